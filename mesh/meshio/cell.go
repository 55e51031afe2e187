package meshio

import (
	"fmt"
	"slices"
)

// CellType is the shape of a cell, numbered as in VTK. A cell's corners come
// first among its points, in VTK's order.
type CellType uint8

// The common cell types. A File may hold others.
const (
	Vertex               CellType = 1
	Line                 CellType = 3
	Triangle             CellType = 5
	TriangleStrip        CellType = 6
	Polygon              CellType = 7
	Quadrilateral        CellType = 9
	Tetrahedron          CellType = 10
	Hexahedron           CellType = 12
	Wedge                CellType = 13
	Pyramid              CellType = 14
	QuadraticTetrahedron CellType = 24
)

const (
	polyVertex CellType = 2
	polyLine   CellType = 4
	pixel      CellType = 8
	voxel      CellType = 11
)

// shape describes a cell type. Its points and corners are 0 where they vary.
type shape struct {
	name                       string
	dimension, corners, points int
}

var shapes = [256]shape{
	0: {"empty cell", 0, 0, 0}, Vertex: {"vertex", 0, 1, 1}, polyVertex: {"group of vertices", 0, 0, 0},
	Line: {"line", 1, 2, 2}, polyLine: {"polyline", 1, 0, 0},
	21: {"quadratic line", 1, 2, 3}, 35: {"cubic line", 1, 2, 4}, 68: {"Lagrange line", 1, 2, 0},

	Triangle: {"triangle", 2, 3, 3}, TriangleStrip: {"triangle strip", 2, 0, 0}, Polygon: {"polygon", 2, 0, 0},
	pixel: {"pixel", 2, 4, 4}, Quadrilateral: {"quadrilateral", 2, 4, 4},
	22: {"quadratic triangle", 2, 3, 6}, 34: {"quadratic triangle", 2, 3, 7}, 69: {"Lagrange triangle", 2, 3, 0},
	23: {"quadratic quadrilateral", 2, 4, 8}, 28: {"quadratic quadrilateral", 2, 4, 9}, 70: {"Lagrange quadrilateral", 2, 4, 0},

	Tetrahedron: {"tetrahedron", 3, 4, 4}, QuadraticTetrahedron: {"quadratic tetrahedron", 3, 4, 10}, 71: {"Lagrange tetrahedron", 3, 4, 0},
	voxel: {"voxel", 3, 8, 8}, Hexahedron: {"hexahedron", 3, 8, 8},
	25: {"quadratic hexahedron", 3, 8, 20}, 29: {"quadratic hexahedron", 3, 8, 27}, 72: {"Lagrange hexahedron", 3, 8, 0},
	Wedge: {"wedge", 3, 6, 6}, 26: {"quadratic wedge", 3, 6, 15}, 32: {"quadratic wedge", 3, 6, 18}, 73: {"Lagrange wedge", 3, 6, 0},
	Pyramid: {"pyramid", 3, 5, 5}, 27: {"quadratic pyramid", 3, 5, 13},
}

// String returns the name of the shape.
func (t CellType) String() string {
	if name := shapes[t].name; name != "" {
		return name
	}
	return fmt.Sprintf("cell of VTK type %d", uint8(t))
}

// Dimension returns 0 for vertices, 1 for lines, 2 for faces, and 3 for solids
// and for types that are not known.
func (t CellType) Dimension() int {
	if shapes[t].name == "" {
		return 3
	}
	return shapes[t].dimension
}

// corners returns the corners of cell i, in order round each face.
func (f *File) corners(i int) []int32 {
	kind, p := f.CellTypes[i], f.Cell(i)
	switch n := shapes[kind].corners; {
	case n == 0:
		return p
	case len(p) < n:
		return nil
	case kind == pixel:
		return []int32{p[0], p[1], p[3], p[2]}
	case kind == voxel:
		return []int32{p[0], p[1], p[3], p[2], p[4], p[5], p[7], p[6]}
	default:
		return p[:n]
	}
}

// addCell takes the points added to Connectivity since the last cell as a new
// one. A polygon or polyline of a size that has its own type gets that type.
func (f *File) addCell(kind CellType) {
	if len(f.Offsets) == 0 {
		f.Offsets = []int32{0}
	}
	switch n := len(f.Connectivity) - int(f.Offsets[len(f.Offsets)-1]); {
	case kind == Polygon && n == 3:
		kind = Triangle
	case kind == Polygon && n == 4:
		kind = Quadrilateral
	case kind == polyLine && n == 2:
		kind = Line
	case kind == polyVertex && n == 1:
		kind = Vertex
	}
	f.CellTypes = append(f.CellTypes, kind)
	f.Offsets = append(f.Offsets, int32(len(f.Connectivity)))
}

// cellList is cells as VTK stores them: each ends at an offset among the points.
type cellList struct{ ends, points []int32 }

// addCells appends the cells, all of one kind.
func (f *File) addCells(kind CellType, list cellList) error {
	f.Connectivity = slices.Grow(f.Connectivity, len(list.points))
	f.Offsets, f.CellTypes = slices.Grow(f.Offsets, len(list.ends)), slices.Grow(f.CellTypes, len(list.ends))
	var start int32
	for _, end := range list.ends {
		if end < start || int(end) > len(list.points) {
			return fmt.Errorf("the offset of cell %d is out of order or past the end", len(f.CellTypes))
		}
		f.Connectivity = append(f.Connectivity, list.points[start:end]...)
		f.addCell(kind)
		start = end
	}
	return nil
}
