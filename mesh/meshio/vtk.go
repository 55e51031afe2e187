package meshio

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"net/url"
	"strings"
)

var vtkScalars = map[string]string{
	"char": "Int8", "signed_char": "Int8", "unsigned_char": "UInt8", "short": "Int16", "unsigned_short": "UInt16",
	"int": "Int32", "unsigned_int": "UInt32", "long": "Int64", "unsigned_long": "UInt64", "vtkidtype": "Int32",
	"float": "Float32", "double": "Float64", "vtktypefloat32": "Float32", "vtktypefloat64": "Float64",
	"vtktypeint8": "Int8", "vtktypeint16": "Int16", "vtktypeint32": "Int32", "vtktypeint64": "Int64",
	"vtktypeuint8": "UInt8", "vtktypeuint16": "UInt16", "vtktypeuint32": "UInt32", "vtktypeuint64": "UInt64",
}

// vtkComponents has the attributes whose keyword fixes their size.
var vtkComponents = map[string]int{"VECTORS": 3, "NORMALS": 3, "TENSORS": 9, "TENSORS6": 6, "GLOBAL_IDS": 1, "PEDIGREE_IDS": 1, "EDGE_FLAGS": 1}

// polyKinds are the cells of polydata, in the order that its cell arrays follow.
var polyKinds = [4]CellType{polyVertex, polyLine, Polygon, TriangleStrip}

// vtkReader reads the legacy format, whose sections come in any order.
type vtkReader struct {
	scanner
	file    File
	lists   map[string]cellList
	types   []int32
	tuples  int // of the current POINT_DATA or CELL_DATA; -1 before either
	onCells bool
}

func decodeVTK(data []byte) (*File, error) {
	r := &vtkReader{scanner: scanner{data: data}, lists: map[string]cellList{}, tuples: -1}
	r.header()
	for r.more() {
		r.section(strings.ToUpper(string(r.word())))
	}
	if r.err != nil {
		return nil, r.err
	}
	return &r.file, r.assemble()
}

func (r *vtkReader) header() {
	r.more()
	r.line() // the version
	r.line() // the title
	if r.accept("BINARY") {
		r.order = binary.BigEndian
	} else {
		r.expect("ASCII")
	}
	r.expect("DATASET")
	if !r.accept("UNSTRUCTURED_GRID") && !r.accept("POLYDATA") {
		r.fail(fmt.Errorf("the VTK file holds %.40q; save the mesh as an unstructured grid or as polydata", r.word()))
	}
}

func (r *vtkReader) section(keyword string) {
	switch keyword {
	case "POINTS":
		count, kind := r.count(r.float(), maxPoints, "points"), r.scalar()
		r.startData()
		r.file.Points = Array{Components: 3, Values: r.numbers(count, 3, kind)}.Vectors()
	case "CELLS", "VERTICES", "LINES", "POLYGONS", "TRIANGLE_STRIPS":
		r.lists[keyword] = r.cells()
	case "CELL_TYPES":
		count := r.count(r.float(), maxCells, "cells")
		r.startData()
		r.types = r.indices(count, int32Scalar)
	case "POINT_DATA", "CELL_DATA":
		r.tuples, r.onCells = r.count(r.float(), maxCells, "points or cells"), keyword == "CELL_DATA"
	case "FIELD":
		r.field()
	case "METADATA":
		r.skipMetadata()
	default:
		r.attribute(keyword)
	}
}

// startData moves to where binary data begins: just after the line's end.
func (r *vtkReader) startData() {
	if r.order != nil {
		r.line()
	}
}

func (r *vtkReader) scalar() scalar {
	word := r.word()
	kind, ok := vtuScalars[vtkScalars[strings.ToLower(string(word))]]
	if !ok {
		r.failf("an array has the type %.20q; save the mesh without it, or as .vtu", word)
	}
	return kind
}

// cells reads offsets and connectivity (version 5), or each cell after its size.
func (r *vtkReader) cells() (list cellList) {
	count, size := r.count(r.float(), maxCells+1, "cells"), r.count(r.float(), maxValues, "values")
	r.startData()
	if r.accept("OFFSETS") {
		kind := r.scalar()
		r.startData()
		offsets := r.indices(count, kind)
		if r.accept("METADATA") {
			r.skipMetadata()
		}
		r.expect("CONNECTIVITY")
		kind = r.scalar()
		r.startData()
		return cellList{offsets[min(1, len(offsets)):], r.indices(size, kind)}
	}
	rest := r.indices(size, int32Scalar)
	for len(rest) > 0 && rest[0] >= 0 && int(rest[0]) < len(rest) && len(list.ends) < count {
		list.points = append(list.points, rest[1:1+rest[0]]...)
		list.ends = append(list.ends, int32(len(list.points)))
		rest = rest[1+rest[0]:]
	}
	if len(rest) > 0 || len(list.ends) != count {
		r.failf("%d cells do not fill the %d numbers given for them; export the file again", count, size)
	}
	return list
}

func (r *vtkReader) attribute(keyword string) {
	colour := float32Scalar
	if r.order != nil {
		colour = scalar{size: 1}
	}
	switch components := vtkComponents[keyword]; {
	case r.tuples < 0:
		r.failf("found %.20q where a section belongs; the file is damaged or a count in it is wrong", keyword)
	case components > 0:
		r.array(r.word(), components, r.tuples, r.scalar())
	case keyword == "SCALARS":
		name, kind := r.word(), r.scalar()
		if components = 1; r.moreOnLine() {
			components = r.components()
		}
		if r.accept("LOOKUP_TABLE") {
			r.word()
		}
		r.array(name, components, r.tuples, kind)
	case keyword == "TEXTURE_COORDINATES":
		r.array(r.word(), r.components(), r.tuples, r.scalar())
	case keyword == "COLOR_SCALARS":
		r.array(r.word(), r.components(), r.tuples, colour)
	case keyword == "LOOKUP_TABLE":
		r.word()
		count := r.count(r.float(), maxValues, "values")
		r.startData()
		r.numbers(count, 4, colour)
	default:
		r.failf("found %.20q where an array belongs; the file is damaged or a count in it is wrong", keyword)
	}
}

func (r *vtkReader) components() int { return max(1, r.count(r.float(), maxValues, "values")) }

// array takes data that comes before that of the points and the cells for the whole file's.
func (r *vtkReader) array(name []byte, components, tuples int, kind scalar) {
	r.startData()
	a := Array{Name: string(name), Components: components, Values: r.numbers(tuples, components, kind), OnCells: r.onCells, Integer: !kind.float}
	if plain, err := url.PathUnescape(a.Name); err == nil { // a space is written as %20
		a.Name = plain
	}
	if r.tuples >= 0 {
		r.file.Arrays = append(r.file.Arrays, a)
	} else {
		r.file.Fields = append(r.file.Fields, a)
	}
	r.fail(r.file.checkSize())
}

func (r *vtkReader) field() {
	r.word()
	for left := r.count(r.float(), maxArrays, "arrays"); left > 0 && r.err == nil; left-- {
		if r.accept("METADATA") {
			r.skipMetadata()
		}
		if r.accept("NULL_ARRAY") {
			continue
		}
		name, components, tuples := r.word(), r.components(), r.count(r.float(), maxValues, "values")
		if r.accept("string") || r.accept("utf8_string") {
			r.skipStrings(components * tuples)
		} else {
			r.array(name, components, tuples, r.scalar())
		}
	}
}

// skipStrings passes lines or, in a binary file, strings that follow a length
// whose top two bits say whether it takes 8, 4, 2 or 1 bytes.
func (r *vtkReader) skipStrings(count int) {
	for r.line(); count > 0 && r.pos < len(r.data); count-- {
		if r.order == nil {
			r.line()
			continue
		}
		var length uint64
		width := 8 >> (r.data[r.pos] >> 6)
		for _, b := range r.take(width) {
			length = length<<8 | uint64(b)
		}
		r.take(int(length & (1<<(8*width-2) - 1)))
	}
}

// skipMetadata passes a block that a blank line ends. Components without names
// leave blank lines inside it.
func (r *vtkReader) skipMetadata() {
	for r.line(); r.pos < len(r.data); {
		line := r.line()
		if bytes.EqualFold(line, []byte("COMPONENT_NAMES")) {
			components := 3 // of the points
			if n := len(r.file.Arrays); n > 0 {
				components = r.file.Arrays[n-1].Components
			}
			for ; components > 0 && r.pos < len(r.data); components-- {
				r.line()
			}
		}
		if len(line) == 0 {
			return
		}
	}
}

func (r *vtkReader) assemble() error {
	f, cells := &r.file, r.lists["CELLS"]
	if len(cells.ends) != len(r.types) {
		return fmt.Errorf("the file has %d cells but %d cell types; it is damaged or cut short", len(cells.ends), len(r.types))
	}
	err := f.addCells(0, cells)
	if err == nil {
		err = f.setTypes(r.types)
	}
	for i, keyword := range []string{"VERTICES", "LINES", "POLYGONS", "TRIANGLE_STRIPS"} {
		if err == nil {
			err = f.addCells(polyKinds[i], r.lists[keyword])
		}
	}
	return err
}
