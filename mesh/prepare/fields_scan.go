package prepare

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/mesh"
	"github.com/cardiotwin/cardiotwin/mesh/meshio"
)

// A prepared heart keeps its scan as three fields: the nine volumes, the plane of each slice, and the runs of all pixels.
// A fourth says that it lies in the body as it lay in the scanner.
const (
	fieldUpright     = fieldPrefix + "upright"
	fieldScanVolumes = fieldPrefix + "scan_volumes"
	fieldScanPlanes  = fieldPrefix + "scan_planes"
	fieldScanRuns    = fieldPrefix + "scan_runs"

	// A plane is its corner, a step right and a step down, its width and height, and 1 if it is a long axis.
	valuesPerPlane = 12
)

func scannerFields(h *mesh.Heart) (f fields) {
	if h.Scan == nil {
		return nil
	}
	if h.Body.Turn == (r3.Vec{}) {
		f = append(f, meshio.Array{Name: fieldUpright, Values: []float64{1}})
	}
	var volumes, planes, runs []float64
	for _, v := range []mesh.Volumes{h.Scan.Voxels, h.Scan.Covered, h.Scan.Whole} {
		volumes = append(volumes, v.LVCavityML, v.RVCavityML, v.LVMassG)
	}
	for _, s := range h.Scan.Slices {
		planes = append(append(planes, meshio.VectorArray("", []r3.Vec{s.Corner, s.Right, s.Down}).Values...), float64(s.Width), float64(s.Height()), 0)
		if s.LongAxis {
			planes[len(planes)-1] = 1
		}
		for i, t := range s.Pixels {
			if i == 0 || t != s.Pixels[i-1] {
				runs = append(runs, float64(t), 0)
			}
			runs[len(runs)-1]++
		}
	}
	return append(f, meshio.Array{Name: fieldScanVolumes, Components: 3, Values: volumes},
		meshio.Array{Name: fieldScanPlanes, Components: valuesPerPlane, Values: planes}, meshio.Array{Name: fieldScanRuns, Components: 2, Values: runs})
}

// scan returns nil unless the fields hold a whole one. It is only for display, so a heart can do without.
func (f fields) scan() *mesh.Scan {
	const mostPlanes, mostPixels = 32, 1 << 18
	isCount := func(x, most float64) bool { return x >= 0 && x <= most && x == math.Trunc(x) }
	v, planes, runs := f.values(fieldScanVolumes), f.values(fieldScanPlanes), f.values(fieldScanRuns)
	if len(v) != 9 || len(planes) > mostPlanes*valuesPerPlane {
		return nil
	}
	volumes := func(v []float64) mesh.Volumes { return mesh.Volumes{LVCavityML: v[0], RVCavityML: v[1], LVMassG: v[2]} }
	scan := &mesh.Scan{Voxels: volumes(v), Covered: volumes(v[3:]), Whole: volumes(v[6:])}
	for ; len(planes) >= valuesPerPlane; planes = planes[valuesPerPlane:] {
		axes := meshio.Array{Components: 3, Values: planes[:9]}.Vectors()
		s := mesh.Slice{Corner: axes[0], Right: axes[1], Down: axes[2], Width: int(planes[9]), LongAxis: planes[11] != 0}
		if !isCount(planes[9], mostPixels) || !isCount(planes[10], mostPixels) || planes[9]*planes[10] > mostPixels {
			return nil
		}
		for pixels := s.Width * int(planes[10]); len(s.Pixels) < pixels; runs = runs[2:] {
			if len(runs) < 2 || !isCount(runs[0], float64(mesh.OtherTissue)) || !isCount(runs[1], float64(pixels-len(s.Pixels))) {
				return nil
			}
			s.Pixels = append(s.Pixels, slices.Repeat([]mesh.Tissue{mesh.Tissue(runs[0])}, int(runs[1]))...)
		}
		scan.Slices = append(scan.Slices, s)
	}
	if scan.Validate() != nil {
		return nil
	}
	return scan
}
