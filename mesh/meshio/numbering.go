package meshio

// numbering maps a file's own numbers, which may have gaps, to indices. It
// needs no table while they run 1, 2, 3.
type numbering struct {
	run    int32
	others map[int32]int32
}

func (n *numbering) add(number int32, index int) {
	switch {
	case number == n.run+1 && index == int(n.run):
		n.run++
	case n.others == nil:
		n.others = map[int32]int32{number: int32(index)}
	default:
		n.others[number] = int32(index)
	}
}

func (n *numbering) find(number int32) (int32, bool) {
	if number >= 1 && number <= n.run {
		return number - 1, true
	}
	index, ok := n.others[number]
	return index, ok
}

// addNew is add, and reports whether the number was new.
func (n *numbering) addNew(number int32, index int) bool {
	_, known := n.find(number)
	n.add(number, index)
	return !known
}
