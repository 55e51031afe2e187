package prepare

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/internal/geom"
	"github.com/cardiotwin/cardiotwin/internal/voxels"
	"github.com/cardiotwin/cardiotwin/mesh"
	"github.com/cardiotwin/cardiotwin/mesh/meshio"
)

// scanner is what a label map tells of how its heart lies in the body.
type scanner struct {
	// oriented is set if its header claims the patient's axes.
	oriented bool
	// mirrorEvidence is as for labelmap.Heart, and slow.
	mirrorEvidence func() (float64, error)
}

const (
	// plausibleDegrees is the farthest that a real heart is taken to lie from the usual.
	// The long axis varies by about 10° either way in each plane, and the turn about it by more.
	plausibleDegrees = 50
	// likelyMirror is the least mirrorEvidence that earns a warning.
	likelyMirror = 0.1
)

// isAxial reports whether a grid's axes are the patient's own. A heart that lies along one was resampled, or has lost its header.
func isAxial(g voxels.Grid) bool {
	for _, step := range g.Step {
		if d := geom.Unit(step); max(math.Abs(d.X), math.Abs(d.Y), math.Abs(d.Z)) < 0.999 {
			return false
		}
	}
	return true
}

// isUpright reports whether the heart's frame is the patient's, so that it needs no turn into the body.
// byAxes is the turn that would make it lie as usual.
func (l *loader) isUpright(byAxes r3.Vec) bool {
	if l.scanner == nil {
		return l.extra.has(fieldUpright) && !l.files.Mirror
	}
	return l.scanner.oriented && degreesBetween(r3.Vec{}, byAxes) <= plausibleDegrees
}

// keepsTilt is isUpright for a heart without electrodes. It warns of a label map that is not.
func (l *loader) keepsTilt(byAxes r3.Vec) (bool, error) {
	if upright := l.isUpright(byAxes); upright || l.scanner == nil {
		return upright, nil
	}
	if degrees := degreesBetween(r3.Vec{}, byAxes); l.scanner.oriented {
		l.warnf(WarnAssumed, "by the image's axes the heart is turned %.0f° from the usual, so they are not taken for the patient's; it is given the usual tilt", degrees)
	} else {
		l.warnf(WarnAssumed, "the image's axes are not the patient's, so the heart is given the usual tilt")
	}
	evidence, err := l.scanner.mirrorEvidence()
	if evidence > likelyMirror {
		advice := "give --mirror"
		if l.files.Mirror {
			advice = "leave out --mirror"
		}
		l.warnf(WarnMirror, "the RV has the shape of a mirror image, which would swap the front and the back of the heart; unless the patient has situs inversus, %s", advice)
	}
	return false, err
}

// A prepared heart keeps its scan as three fields: the nine volumes, the plane of each slice, and the runs of all pixels.
const (
	fieldUpright     = fieldPrefix + "upright"
	fieldScanVolumes = fieldPrefix + "scan_volumes"
	fieldScanPlanes  = fieldPrefix + "scan_planes"
	fieldScanRuns    = fieldPrefix + "scan_runs"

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
	v, planes, runs := f.values(fieldScanVolumes), f.values(fieldScanPlanes), f.values(fieldScanRuns)
	if len(v) != 9 || len(planes) > mostPlanes*valuesPerPlane {
		return nil
	}
	volumes := func(v []float64) mesh.Volumes { return mesh.Volumes{LVCavityML: v[0], RVCavityML: v[1], LVMassG: v[2]} }
	scan := &mesh.Scan{Voxels: volumes(v), Covered: volumes(v[3:]), Whole: volumes(v[6:])}
	for ; len(planes) >= valuesPerPlane; planes = planes[valuesPerPlane:] {
		axes := meshio.Array{Components: 3, Values: planes[:9]}.Vectors()
		s := mesh.Slice{Corner: axes[0], Right: axes[1], Down: axes[2], Width: int(planes[9]), LongAxis: planes[11] != 0}
		for left := planes[9] * planes[10]; left > 0; runs = runs[2:] {
			if len(runs) < 2 || !(runs[1] >= 1 && runs[1] <= left && left <= mostPixels) {
				return nil
			}
			for range int(runs[1]) {
				s.Pixels, left = append(s.Pixels, mesh.Tissue(runs[0])), left-1
			}
		}
		scan.Slices = append(scan.Slices, s)
	}
	if scan.Validate() != nil {
		return nil
	}
	return scan
}
