package render

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/mesh"
)

// TissueColours are for the slices of a label map. They are Okabe and Ito's, which colour-blind readers can tell apart.
var TissueColours = [...]RGB{
	mesh.LVBlood: Hex(0xe69f00), mesh.LVMuscle: Hex(0x009e73), mesh.RVBlood: Hex(0x56b4e9), mesh.RVMuscle: Hex(0x0072b2),
	mesh.ScarTissue: Hex(0xcc79a7), mesh.OtherTissue: Hex(0x999999),
}

// Tissues lists those that a scan's slices show, for a legend.
func Tissues(scan *mesh.Scan) (tissues []mesh.Tissue) {
	var seen [len(TissueColours)]bool
	for _, s := range scan.Slices {
		for _, t := range s.Pixels {
			seen[t] = true
		}
	}
	for t := mesh.LVBlood; t <= mesh.OtherTissue; t++ {
		if seen[t] {
			tissues = append(tissues, t)
		}
	}
	return tissues
}

// Outlines returns where a heart's surface crosses each slice of its scan: short lines, in pixels from the slice's corner.
func Outlines(h *mesh.Heart) [][][2]r2.Vec {
	faces, places := h.Boundary(), make([]r3.Vec, len(h.Nodes))
	outlines := make([][][2]r2.Vec, len(h.Scan.Slices))
	for i, s := range h.Scan.Slices {
		normal := r3.Cross(s.Right, s.Down)
		for n, p := range h.Nodes {
			p = r3.Sub(p, s.Corner)
			places[n] = r3.Vec{X: r3.Dot(p, s.Right) / r3.Norm2(s.Right), Y: r3.Dot(p, s.Down) / r3.Norm2(s.Down), Z: r3.Dot(p, normal)}
		}
		for _, face := range faces {
			var ends []r2.Vec
			for k := range face {
				if a, b := places[face[k]], places[face[(k+1)%3]]; a.Z > 0 != (b.Z > 0) {
					t := a.Z / (a.Z - b.Z)
					ends = append(ends, r2.Vec{X: a.X + t*(b.X-a.X), Y: a.Y + t*(b.Y-a.Y)})
				}
			}
			inside := func(p r2.Vec) bool {
				return p.X >= 0 && p.X < float64(s.Width) && p.Y >= 0 && p.Y < float64(s.Height())
			}
			if len(ends) == 2 && inside(ends[0]) && inside(ends[1]) {
				outlines[i] = append(outlines[i], [2]r2.Vec(ends))
			}
		}
	}
	return outlines
}

// SliceNames returns a caption for each of a scan's slices.
func SliceNames(scan *mesh.Scan) (names []string) {
	along := []string{"inflow", "outflow"}
	for i, s := range scan.Slices {
		name := ""
		switch {
		case s.LongAxis && len(along) > 0:
			name, along = "long axis, "+along[0], along[1:]
		case s.LongAxis:
			name = "long axis"
		case i == 0:
			name = "short axis, base"
		default:
			first := &scan.Slices[0]
			below := r3.Dot(r3.Sub(first.Corner, s.Corner), r3.Unit(r3.Cross(first.Right, first.Down)))
			name = fmt.Sprintf("%.0f mm below", math.Abs(below))
		}
		names = append(names, name)
	}
	return names
}

// VolumeRow compares one measure of a heart with its label map's.
type VolumeRow struct {
	Name, Unit             string
	Voxels, Covered, Whole float64
}

// OffPercent is how far the heart exceeds the voxels, over the labelled slices.
func (r VolumeRow) OffPercent() float64 { return 100 * (r.Covered/r.Voxels - 1) }

// VolumeRows lists a scan's measures.
func VolumeRows(s *mesh.Scan) []VolumeRow {
	return []VolumeRow{
		{"LV cavity", "mL", s.Voxels.LVCavityML, s.Covered.LVCavityML, s.Whole.LVCavityML},
		{"RV cavity", "mL", s.Voxels.RVCavityML, s.Covered.RVCavityML, s.Whole.RVCavityML},
		{"LV mass", "g", s.Voxels.LVMassG, s.Covered.LVMassG, s.Whole.LVMassG},
	}
}
