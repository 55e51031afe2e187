package meshio

import (
	"errors"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"
)

// solidFaces lists the faces of a pyramid, a wedge and a hexahedron, by their number of corners.
var solidFaces = [9][][]int{
	5: {{0, 1, 2, 3}, {0, 1, 4}, {1, 2, 4}, {2, 3, 4}, {3, 0, 4}},
	6: {{0, 1, 2}, {3, 4, 5}, {0, 1, 4, 3}, {1, 2, 5, 4}, {2, 0, 3, 5}},
	8: {{0, 1, 2, 3}, {4, 5, 6, 7}, {0, 1, 5, 4}, {1, 2, 6, 5}, {2, 3, 7, 6}, {3, 0, 4, 7}},
}

// TetrahedraAndCells returns the file's solid cells as tetrahedra of its Points,
// in the order that Mesh has them, and the cell that each came from, which is its
// index in the cell arrays. Hexahedra, wedges and pyramids are split so that
// neighbours agree on their faces. Curved cells keep their corners.
func (f *File) TetrahedraAndCells() (tets [][4]int32, cells []int32, err error) {
	if err := f.checkCells(); err != nil {
		return nil, nil, err
	}
	tets, cells = make([][4]int32, 0, len(f.CellTypes)), make([]int32, 0, len(f.CellTypes))
	ghosts, _ := f.CellArray("vtkGhostType") // bit 0 marks a copy of another piece's cell
	for i, kind := range f.CellTypes {
		if kind.Dimension() < 3 || i < len(ghosts.Values) && int(ghosts.Values[i])&1 != 0 {
			continue
		}
		switch corners := f.corners(i); shapes[kind].corners {
		case 0: // leaving it out would make a hole in the muscle
			return nil, nil, fmt.Errorf("cell %d is a %v; convert the mesh to tetrahedra (in ParaView: Tetrahedralize)", i, kind)
		case 4:
			tets = append(tets, [4]int32(corners))
		default:
			tets = f.appendSplit(tets, corners)
		}
		if len(tets) > maxCells {
			return nil, nil, errTooLarge
		}
		for len(cells) < len(tets) {
			cells = append(cells, int32(i))
		}
	}
	if len(tets) == 0 {
		return nil, nil, fmt.Errorf("%w, only %s; a volume mesh is needed", ErrNoVolume, f.contents())
	}
	return tets, cells, nil
}

// ErrNoVolume is wrapped by the error for a file with no solid cells, such as a surface.
var ErrNoVolume = errors.New("the file has no tetrahedra")

func (f *File) contents() string {
	if f.NodeList != nil {
		return "a list of another mesh's nodes"
	}
	return [4]string{"points", "lines", "a surface", "collapsed cells"}[f.Dimension()]
}

// appendSplit joins the cell's lowest-numbered corner to each face that it is
// not on. Every four-sided face is thus cut through its own lowest corner, in
// both the cells that share it.
func (f *File) appendSplit(tets [][4]int32, corners []int32) [][4]int32 {
	apex := slices.Min(corners)
	for _, face := range solidFaces[len(corners)] {
		ring := make([]int32, 0, 4)
		for _, k := range face {
			if !slices.Contains(ring, corners[k]) { // a collapsed edge repeats a corner
				ring = append(ring, corners[k])
			}
		}
		if slices.Contains(ring, apex) {
			continue
		}
		low := slices.Index(ring, slices.Min(ring))
		for k := 2; k < len(ring); k++ {
			a, b, c := ring[low], ring[(low+k-1)%len(ring)], ring[(low+k)%len(ring)]
			if r3.Dot(f.areaVector(a, b, c), r3.Sub(f.Points[apex], f.Points[a])) < 0 {
				b, c = c, b
			}
			tets = append(tets, [4]int32{a, b, c, apex})
		}
	}
	return tets
}
