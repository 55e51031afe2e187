package meshio

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"gonum.org/v1/gonum/spatial/r3"
)

// tetgenParts returns the files to read for a path, or none if it is not of a
// TetGen mesh. Like openCARP's, these files have no signature.
func tetgenParts(path string) ([]part, error) {
	extension := strings.ToLower(filepath.Ext(path))
	name := path[:len(path)-len(extension)]
	if !isRegular(path) {
		if name, extension = strings.TrimSuffix(path, "."), ".node"; sibling(name, extension) == "" {
			return nil, nil
		}
	}
	r := new(tetgenReader)
	cells, decode := ".ele", r.elements
	switch extension {
	case ".face":
		cells, decode = extension, r.faces
	case ".node", ".ele":
	default:
		return nil, nil
	}
	for _, needed := range []string{".node", cells} {
		if sibling(name, needed) == "" {
			return nil, fmt.Errorf("%s is missing; a TetGen mesh needs its .node and %s files in one folder", filepath.Base(name)+needed, cells)
		}
	}
	return []part{{sibling(name, ".node"), r.nodes}, {sibling(name, cells), decode}}, nil
}

// tetgenReader reads TetGen's lists. Each has a line of counts, and then a
// numbered line for each item. A # starts a comment.
type tetgenReader struct{ numbers numbering }

// nextLine moves to the next line that has more than a comment, and reports whether there is one.
func (s *scanner) nextLine() bool {
	for s.more() && !s.moreOnLine() {
		s.line()
	}
	return s.pos < len(s.data)
}

// tetgenLine reads the numbers of one line, of which there must be at least some.
func (s *scanner) tetgenLine(values []float64, least int) []float64 {
	if !s.nextLine() {
		s.fail(errFileCutShort)
	}
	for values = values[:0]; len(values) < least || s.moreOnLine(); {
		if values = append(values, s.onLine()); len(values) > maxArrays {
			s.failf("the line has over %d numbers", maxArrays)
		}
	}
	return values
}

func (s *scanner) endTetgenList(count int, things string) error {
	s.nextLine()
	return s.endRows(count, things)
}

// columns returns empty arrays for the numbers that follow an item's own.
func columns(attributes int, onCells bool) (arrays []Array) {
	for i := range attributes {
		arrays = append(arrays, Array{Name: fmt.Sprint("attribute", i+1), Components: 1, OnCells: onCells})
	}
	return arrays
}

// nodes reads "count 3 attributes markers", and then "number x y z attributes... marker".
func (r *tetgenReader) nodes(f *File, data []byte) error {
	s := &scanner{data: data}
	head := append(s.tetgenLine(nil, 1), 0, 0, 0)
	count, arrays := s.count(head[0], maxPoints, "points"), columns(s.count(head[2], maxArrays-1, "attributes"), false)
	if cmp.Or(head[1], 3) != 3 {
		s.failf("the points have %g dimensions, not 3", head[1])
	}
	if head[3] != 0 {
		arrays = append(arrays, Array{Name: "marker", Components: 1, Integer: true})
	}
	r.numbers = numbering{}
	var row []float64
	for len(f.Points) < count && s.err == nil {
		if row = s.tetgenLine(row, 4+len(arrays)); len(row) > 4+len(arrays) {
			s.failf("the line has %d numbers, but the first line gives each node %d", len(row), 4+len(arrays))
		}
		if !r.numbers.addNew(s.whole(row[0]), len(f.Points)) {
			s.failf("node %g is defined twice", row[0])
		}
		f.Points = append(f.Points, r3.Vec{X: row[1], Y: row[2], Z: row[3]})
		for k := range arrays {
			arrays[k].Values = append(arrays[k].Values, row[4+k])
		}
	}
	f.Arrays = append(f.Arrays, arrays...)
	return s.endTetgenList(count, "points")
}

// elements reads "count corners attributes", and then "number nodes... attributes...".
// The last attribute is the region.
func (r *tetgenReader) elements(f *File, data []byte) error {
	s := &scanner{data: data}
	head := append(s.tetgenLine(nil, 1), 0, 0)
	kind, known := map[float64]CellType{0: Tetrahedron, 4: Tetrahedron, 10: QuadraticTetrahedron}[head[1]]
	if !known {
		s.failf("its elements have %g nodes, but tetrahedra have 4 or 10", head[1])
		return s.err
	}
	return r.cells(f, s, s.count(head[0], maxCells, "elements"), kind, s.count(head[2], maxArrays, "attributes"))
}

// faces reads "count markers", and then "number nodes... marker".
func (r *tetgenReader) faces(f *File, data []byte) error {
	s := &scanner{data: data}
	head := append(s.tetgenLine(nil, 1), 0)
	f.Arrays = nil // those of the volume's nodes
	return r.cells(f, s, s.count(head[0], maxCells, "faces"), Triangle, s.count(head[1], 1, "markers"))
}

func (r *tetgenReader) cells(f *File, s *scanner, count int, kind CellType, attributes int) error {
	nodes, arrays := shapes[kind].points, columns(attributes, true)
	var row []float64
	for len(f.CellTypes) < count && s.err == nil {
		// A face may be followed by the tetrahedra beside it.
		if row = s.tetgenLine(row, 1+nodes+attributes); len(row) > 1+nodes+attributes && kind != Triangle {
			s.failf("the line has %d numbers, but the first line gives each element %d", len(row), 1+nodes+attributes)
		}
		for _, number := range row[1 : 1+nodes] {
			n, known := r.numbers.find(s.whole(number))
			if !known {
				s.failf("element %g uses node %g, which the .node file lacks", row[0], number)
			}
			f.Connectivity = append(f.Connectivity, n)
		}
		f.addCell(kind)
		for k := range arrays {
			arrays[k].Values = append(arrays[k].Values, row[1+nodes+k])
		}
	}
	if last := len(arrays) - 1; last >= 0 && !slices.ContainsFunc(arrays[last].Values, func(v float64) bool { return !isInt32(v) }) {
		arrays[last].Name, arrays[last].Integer = TagArray, true
	}
	f.Arrays = append(f.Arrays, arrays...)
	return s.endTetgenList(count, "elements")
}
