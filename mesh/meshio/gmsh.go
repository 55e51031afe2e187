package meshio

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
)

// gmshType is a type of element. Gmsh orders the points after the corners in
// its own way, so a curved element is kept whole only where it is common.
type gmshType struct {
	kind   CellType
	points int
}

var gmshTypes = map[int32]gmshType{
	15: {Vertex, 1}, 1: {Line, 2}, 8: {21, 3}, 26: {Line, 4}, 27: {Line, 5}, 28: {Line, 6},
	2: {Triangle, 3}, 9: {22, 6}, 20: {Triangle, 9}, 21: {Triangle, 10}, 22: {Triangle, 12}, 23: {Triangle, 15}, 24: {Triangle, 15}, 25: {Triangle, 21},
	3: {Quadrilateral, 4}, 10: {Quadrilateral, 9}, 16: {Quadrilateral, 8}, 36: {Quadrilateral, 16}, 37: {Quadrilateral, 25},
	4: {Tetrahedron, 4}, 11: {QuadraticTetrahedron, 10}, 29: {Tetrahedron, 20}, 30: {Tetrahedron, 35}, 31: {Tetrahedron, 56},
	5: {Hexahedron, 8}, 12: {Hexahedron, 27}, 17: {Hexahedron, 20}, 92: {Hexahedron, 64}, 93: {Hexahedron, 125},
	6: {Wedge, 6}, 13: {Wedge, 18}, 18: {Wedge, 15},
	7: {Pyramid, 5}, 14: {Pyramid, 14}, 19: {Pyramid, 13},
}

// gmshReader reads versions 2 and 4.1 of the MSH format.
type gmshReader struct {
	scanner
	file            File
	version         float64
	size            scalar // C's size_t
	nodes, elements numbering
	physical        map[[2]int32]int32 // the tag of each dimension and entity
	tags            Array
}

func decodeGmsh(data []byte) (*File, error) {
	r := &gmshReader{scanner: scanner{data: data}, physical: map[[2]int32]int32{}, tags: tagArray()}
	for r.more() {
		name, ok := strings.CutPrefix(string(r.word()), "$")
		if !ok {
			r.failf("found %.20q where a section belongs; the file is damaged", name)
		}
		r.line()
		r.section(name)
		r.expect("$End" + name)
	}
	if r.err == nil && len(r.file.CellTypes) == 0 {
		return nil, errors.New("the file has no elements; it is cut short, or was saved before meshing")
	}
	if slices.ContainsFunc(r.tags.Values, func(tag float64) bool { return tag != 0 }) {
		r.file.Arrays = append(r.file.Arrays, r.tags)
	}
	return &r.file, r.err
}

func (r *gmshReader) section(name string) {
	switch old := r.version < 3; {
	case name == "MeshFormat":
		r.format()
	case name == "PhysicalNames":
		for left := r.count(r.float(), maxArrays, "names"); left > 0; left-- {
			dimension, tag := r.whole(r.float()), r.whole(r.float())
			r.file.TagNames = append(r.file.TagNames, TagName{int(dimension), int(tag), strings.Trim(string(r.line()), `"`)})
		}
	case name == "Nodes" && old:
		r.nodes2()
	case name == "Elements" && old:
		r.elements2()
	case name == "Nodes":
		r.nodes4()
	case name == "Elements":
		r.elements4()
	case !old && (name == "Entities" || name == "PartitionedEntities"):
		r.entities(name != "Entities")
	case name == "NodeData":
		r.field(&r.nodes, len(r.file.Points), false)
	case name == "ElementData":
		r.field(&r.elements, len(r.file.CellTypes), true)
	default:
		if end := bytes.Index(r.data[r.pos:], []byte("$End"+name)); end >= 0 {
			r.pos += end
		} else {
			r.fail(errFileCutShort)
		}
	}
}

func (r *gmshReader) format() {
	r.version = r.float()
	isBinary, size := r.float() != 0, r.float()
	if math.Floor(r.version) != 2 && r.version != 4.1 {
		r.fail(fmt.Errorf("the file is in Gmsh's format %g; convert it with gmsh FILE -save -format msh41", r.version))
	}
	if r.size = (scalar{size: 8}); size == 4 && r.version > 3 {
		r.size.size = 4
	} else if size != 8 && isBinary {
		r.failf("the data size is %g, not 8; save the mesh as ASCII", size)
	}
	if isBinary {
		r.line()
		if r.order = binary.BigEndian; bytes.Equal(r.take(4), []byte{1, 0, 0, 0}) {
			r.order = binary.LittleEndian
		}
	}
}

func (r *gmshReader) integer() int32 { return r.whole(r.number(int32Scalar)) }

func (r *gmshReader) addNode(number int32, index int) {
	if _, twice := r.nodes.find(number); twice {
		r.failf("node %d is defined twice; export the file again", number)
	}
	r.nodes.add(number, index)
	r.fail(r.file.checkSize())
}

func (r *gmshReader) elementType(number int32) gmshType {
	t, ok := gmshTypes[number]
	if !ok {
		r.failf("element type %d is not read; save the mesh with elements of first or second order", number)
	}
	return t
}

// element reads an element's nodes. Version 2 repeats an element for each
// physical group that it is in; a solid is kept once, or it would overlap itself.
func (r *gmshReader) element(number int32, t gmshType, tag int32, index scalar) {
	f, start := &r.file, len(r.file.Connectivity)
	for k := range t.points {
		node := r.whole(r.number(index))
		n, ok := r.nodes.find(node)
		if !ok {
			r.failf("element %d uses node %d, which the file does not define", number, node)
		}
		if k < shapes[t.kind].points {
			f.Connectivity = append(f.Connectivity, n)
		}
	}
	points, last := f.Connectivity[start:], len(f.CellTypes)-1
	if t.kind == QuadraticTetrahedron {
		points[8], points[9] = points[9], points[8]
	}
	if t.kind.Dimension() == 3 && last >= 0 && slices.Equal(f.Cell(last), points) && f.CellTypes[last] == t.kind {
		f.Connectivity = f.Connectivity[:start]
	} else {
		f.addCell(t.kind)
		r.tags.Values = append(r.tags.Values, float64(tag))
	}
	r.elements.add(number, len(f.CellTypes)-1)
	r.fail(f.checkSize())
}

// field reads a view as an array, which is NaN where the view has no value.
func (r *gmshReader) field(numbers *numbering, total int, onCells bool) {
	a := Array{Name: "view", OnCells: onCells}
	for i := range r.count(r.float(), maxArrays, "names") {
		if r.more() && i == 0 {
			a.Name = strings.Trim(string(r.line()), `"`)
		} else {
			r.line()
		}
	}
	var header [3]int // the time step, the components and the number of values
	for range r.count(r.float(), maxArrays, "values") {
		r.float()
	}
	for i := range r.count(r.float(), maxArrays, "values") {
		if v := r.float(); i == 1 || i == 2 {
			header[i] = r.count(v, maxCells, "values")
		}
	}
	r.line()
	a.Components = max(header[1], 1)
	if r.values += total * a.Components; r.values > maxValues {
		r.fail(errTooManyValues)
	}
	if a.Components > 9 {
		r.failf("view %.40q has %d components, where 9 is the most", a.Name, a.Components)
	}
	if r.err != nil {
		return
	}
	a.Values = slices.Repeat([]float64{math.NaN()}, total*a.Components)
	for left := header[2]; left > 0 && r.err == nil; left-- {
		i, ok := numbers.find(r.integer())
		for k := range a.Components {
			if v := r.number(float64Scalar); ok && int(i) < total {
				a.Values[int(i)*a.Components+k] = v
			}
		}
	}
	r.file.Arrays = append(r.file.Arrays, a)
	r.fail(r.file.checkSize())
}
