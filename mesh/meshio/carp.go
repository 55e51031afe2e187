package meshio

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"
)

// carpHeaderBytes is the size of the text that starts each binary openCARP file.
const carpHeaderBytes = 1024

// carpType is a type of element. Their order in carpTypes numbers them in binary files.
type carpType struct {
	code string
	kind CellType
}

var carpTypes = []carpType{
	{"Tt", Tetrahedron}, {"Hx", Hexahedron}, {"Oc", 0}, {"Py", Pyramid}, {"Pr", Wedge}, {"Qd", Quadrilateral}, {"Tr", Triangle}, {"Ln", Line},
}

// meshtoolTypes are carpTypes as meshtool numbers them: it has no octahedra.
var meshtoolTypes = slices.DeleteFunc(slices.Clone(carpTypes), func(t carpType) bool { return t.kind == 0 })

// binaryTypes tells which program numbered the elements of a binary file, by which
// numbering makes them end where the file does. CARP's goes first, because its
// triangles with the tag 0 can pass for meshtool's lines and tetrahedra.
func binaryTypes(start scanner, count int) []carpType {
	fits := func(types []carpType) bool {
		s := start
		for left := count; left > 0 && s.err == nil; left-- {
			i := int(s.number(int32Scalar))
			if i < 0 || i >= len(types) || types[i].kind == 0 {
				return false
			}
			s.take(4 * (shapes[types[i].kind].points + 1)) // the nodes and the tag
		}
		return s.err == nil && s.pos == len(s.data)
	}
	if !fits(carpTypes) && fits(meshtoolTypes) {
		return meshtoolTypes
	}
	return carpTypes
}

// openCARPFile starts on a text file or, for a binary one, returns the counts in its header.
func openCARPFile(data []byte, counts int) (*scanner, []float64) {
	s := &scanner{data: data}
	end := bytes.IndexByte(data[:min(len(data), carpHeaderBytes)], 0)
	if end < 0 {
		return s, nil
	}
	head := &scanner{data: data[:end]}
	numbers := make([]float64, counts)
	for i := range numbers {
		numbers[i] = head.float()
	}
	if s.order = binary.LittleEndian; head.float() != 0 {
		s.order = binary.BigEndian
	}
	if head.err != nil {
		s.fail(errors.New("the header is not that of a binary openCARP file; export the mesh again"))
	}
	s.take(carpHeaderBytes)
	return s, numbers
}

// carpCount opens a file that starts with the number of its rows.
func carpCount(data []byte, limit int, things string) (*scanner, int) {
	s, header := openCARPFile(data, 1)
	if header != nil {
		return s, s.count(header[0], limit, things)
	}
	count := s.count(s.float(), limit, things)
	if s.moreOnLine() {
		if _, err := parseNumber(s.word()); err == nil { // a surface may have a name here
			s.failf("the file must start with the number of its %s", things)
		}
	}
	s.line()
	return s, count
}

func (s *scanner) endRows(count int, things string) error {
	if s.more() {
		s.fail(fmt.Errorf("the file has more than the %d %s that it should; correct its count or export it again", count, things))
	}
	return s.err
}

// row reads n numbers, which in a text file must make up a line.
func (s *scanner) row(values []float64, n int) []float64 {
	if s.order == nil && !s.more() {
		s.fail(errFileCutShort)
	}
	for range n {
		if s.order == nil {
			values = append(values, s.onLine())
		} else {
			values = append(values, s.number(float32Scalar))
		}
	}
	if s.order == nil {
		if s.moreOnLine() {
			s.failf("the line has more than %d numbers", n)
		}
		s.line()
	}
	return values
}

// numbersOnLine counts the words of the next line without moving.
func (s *scanner) numbersOnLine() (n int) {
	ahead := *s
	for ahead.more(); ahead.moreOnLine(); ahead.word() {
		n++
	}
	return n
}

// carpPoints reads .pts, .bpts and .pts_t, whose second line counts its time steps.
func (f *File) carpPoints(data []byte) error {
	s, count := carpCount(data, maxPoints, "points")
	if s.order == nil && s.numbersOnLine() == 1 && s.float() != 1 {
		s.failf("the points move over several time steps; keep one")
	}
	var p []float64
	for len(f.Points) < count && s.err == nil {
		p = s.row(p[:0], 3)
		f.Points = append(f.Points, r3.Vec{X: p[0], Y: p[1], Z: p[2]})
	}
	return s.endRows(count, "points")
}

// carpElements reads .elem, .belem and .surf, which may hold several lists.
func (f *File) carpElements(data []byte) error {
	s, count := carpCount(data, maxCells, "elements")
	tags, tagged, types := tagArray(), false, carpTypes
	if s.order != nil {
		types = binaryTypes(*s, count)
	}
	for len(f.CellTypes) < count && s.err == nil {
		f.carpElement(s, types)
		tag := 0.0
		if s.order != nil || s.moreOnLine() {
			tag, tagged = float64(s.whole(s.number(int32Scalar))), true
		}
		tags.Values = append(tags.Values, tag)
		if s.order == nil && s.moreOnLine() {
			s.failf("the line has too many numbers for its type of element")
		}
		if s.order == nil {
			s.line()
			if len(f.CellTypes) == count && s.more() && s.data[s.pos] <= '9' {
				count += s.count(s.float(), maxCells-count, "elements")
				s.line()
			}
		}
	}
	if tagged {
		f.Arrays = append(f.Arrays, tags)
	}
	return s.endRows(count, "elements")
}

func (f *File) carpElement(s *scanner, types []carpType) {
	var i int
	if s.order != nil {
		i = int(s.number(int32Scalar))
	} else {
		code := s.word()
		i = slices.IndexFunc(types, func(t carpType) bool { return bytes.EqualFold(code, []byte(t.code)) })
	}
	if i < 0 || i >= len(types) || types[i].kind == 0 {
		s.failf("element %d is none of Tt, Hx, Py, Pr, Qd, Tr and Ln; convert the mesh to tetrahedra", len(f.CellTypes))
		return
	}
	kind := types[i].kind
	for range shapes[kind].points {
		if s.order == nil && !s.moreOnLine() {
			s.failf("the line has too few nodes for a %v", kind)
		}
		n := s.whole(s.number(int32Scalar))
		if n < 0 || int(n) >= len(f.Points) {
			s.failf("element %d uses node %d, but the %d nodes are numbered from 0", len(f.CellTypes), n, len(f.Points))
		}
		f.Connectivity = append(f.Connectivity, n)
	}
	if f.addCell(kind); s.err == nil && (kind == Hexahedron || kind == Wedge) {
		f.alignCaps(f.Cell(len(f.CellTypes) - 1))
	}
}

// alignCaps makes a hexahedron's or a wedge's second face run round the same way
// as its first, as in VTK. Programs that write openCARP files differ in this.
func (f *File) alignCaps(p []int32) {
	top := p[len(p)/2:]
	if r3.Dot(f.areaVector(p[0], p[1], p[2]), f.areaVector(top[0], top[1], top[2])) < 0 {
		slices.Reverse(top[1:])
	}
}

// carpFibres reads .lon and .blon: one or two directions for each element.
func (f *File) carpFibres(data []byte) error {
	s, header := openCARPFile(data, 2)
	directions := float64(s.numbersOnLine()) / 3 // old files have no first line
	if header != nil {
		directions = header[0]
	} else if s.numbersOnLine() == 1 {
		directions = s.float()
	}
	if directions != 1 && directions != 2 {
		s.fail(errors.New("the file must start with 1 (fibres) or 2 (fibres and sheets)"))
		return s.err
	}
	arrays := []Array{{Name: "fibre", Components: 3, OnCells: true}, {Name: "sheet", Components: 3, OnCells: true}}[:int(directions)]
	var row []float64
	rows := 0
	for ; rows < len(f.CellTypes) && s.err == nil && (s.order != nil || s.more()); rows++ {
		row = s.row(row[:0], 3*len(arrays))
		for k := range arrays {
			arrays[k].Values = append(arrays[k].Values, row[3*k:3*k+3]...)
		}
	}
	if s.err == nil && (rows < len(f.CellTypes) || s.more()) {
		return fmt.Errorf("it does not have one row for each of the %d elements; correct it, or move it away to do without", len(f.CellTypes))
	}
	f.Arrays = append(f.Arrays, arrays...)
	return s.err
}

// carpNodeList reads a .vtx file. A weight after a node's number is passed over.
func (f *File) carpNodeList(data []byte) error {
	s, count := carpCount(data, maxValues, "nodes")
	_ = s.accept("intra") || s.accept("extra")
	for f.NodeList = []int32{}; len(f.NodeList) < count && s.err == nil; s.line() {
		n := s.whole(s.float())
		if n < 0 {
			s.failf("node %d is negative", n)
		}
		f.NodeList = append(f.NodeList, n)
	}
	return s.endRows(count, "nodes")
}

// carpValues reads a .dat file, which has a line for each node or each element.
func (f *File) carpValues(name string, data []byte) error {
	s, a := &scanner{data: data}, Array{Name: name, Components: 1}
	for len(a.Values) <= max(len(f.Points), len(f.CellTypes)) && s.more() {
		a.Values = s.row(a.Values, 1)
	}
	a.OnCells = len(a.Values) != len(f.Points)
	if s.err == nil && a.OnCells && len(a.Values) != len(f.CellTypes) {
		return fmt.Errorf("it does not have one value for each of the mesh's %d nodes or %d elements", len(f.Points), len(f.CellTypes))
	}
	f.Arrays = append(f.Arrays, a)
	return s.err
}
