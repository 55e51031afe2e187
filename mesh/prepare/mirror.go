package prepare

import (
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/mesh/meshio"
)

// read reads one of the files that share the heart's frame.
func (l *loader) read(path string) (*meshio.File, error) { return readMirrored(path, l.files.Mirror) }

// readMirrored reads a file and, if asked, changes the sign of x in its points and vectors.
func readMirrored(path string, mirrored bool) (*meshio.File, error) {
	f, err := meshio.Read(path)
	if err != nil || !mirrored {
		return f, err
	}
	mirror(f.Points)
	for _, a := range f.Arrays {
		for i := 0; a.Components == 3 && i < len(a.Values); i += 3 {
			a.Values[i] = -a.Values[i]
		}
	}
	// A tetrahedron would be left inside out, which other programs refuse.
	for i, kind := range f.CellTypes {
		if corners := f.Cell(i); kind == meshio.Tetrahedron || kind == meshio.QuadraticTetrahedron {
			corners[0], corners[1] = corners[1], corners[0]
		}
	}
	return f, nil
}

func mirror(points []r3.Vec) {
	for i := range points {
		points[i].X = -points[i].X
	}
}
