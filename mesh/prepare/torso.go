package prepare

import (
	"cmp"
	"fmt"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/mesh"
	"github.com/cardiotwin/cardiotwin/mesh/meshio"
)

// NoTorso stands in place of a torso's file for an unbounded conductor.
const NoTorso = "none"

// UseTorso replaces r.Heart with a copy inside the skin of a file, which shares
// the heart's frame and unit. The path may be [NoTorso]; an empty one changes nothing.
func (r *Result) UseTorso(path string) error {
	if path == "" {
		return nil
	}
	placed := *r.Heart
	placed.Torso = mesh.Torso{Unbounded: true}
	if path != NoTorso {
		file, err := readMirrored(path, r.mirrored)
		if err != nil {
			return err
		}
		unit := cmp.Or(r.Unit, meshio.Millimetre)
		if placed.Torso = torsoOf(file, unit); !placed.Torso.HasSkin() {
			return fmt.Errorf("%s: the file has no triangles or tetrahedra; give the skin as a closed surface", path)
		}
		if err := placed.ValidateTorso(); err != nil {
			return fmt.Errorf("%s (read in %s): %w", path, unit, err)
		}
	}
	r.Heart = &placed
	return nil
}

// torsoOf returns the outside of a file's tetrahedra or, if it has none, its
// triangles, with only the points that they use.
func torsoOf(file *meshio.File, unit meshio.Unit) (skin mesh.Torso) {
	if volume, _, err := file.Mesh(unit); err == nil {
		skin.Triangles = volume.Boundary()
	} else {
		skin.Triangles = file.Triangles()
	}
	numbers, scale := map[int32]int32{}, unit.Mm()
	for t := range skin.Triangles {
		for i, point := range skin.Triangles[t] {
			if _, seen := numbers[point]; !seen {
				numbers[point] = int32(len(skin.Nodes))
				skin.Nodes = append(skin.Nodes, r3.Scale(scale, file.Points[point]))
			}
			skin.Triangles[t][i] = numbers[point]
		}
	}
	return skin
}
