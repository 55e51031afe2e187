package prepare

import (
	"math"
	"math/cmplx"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat"

	"github.com/cardiotwin/cardiotwin/internal/geom"
	"github.com/cardiotwin/cardiotwin/internal/rank"
	"github.com/cardiotwin/cardiotwin/mesh"
)

// takeCoordinates replaces the computed coordinates with the file's, where those
// describe the same layout once they are scaled, turned or reversed.
func (l *loader) takeCoordinates() {
	h, used := l.Heart, usedNodes(&l.Heart.Mesh)
	var taken, passed []string
	try := func(adopt func(coords []mesh.Coord, values [][]float64) bool, names ...[]string) {
		var found []string
		var values [][]float64
		for _, aliases := range names {
			if a, ok := findArray(l.file, 1, aliases...); ok && !a.OnCells {
				found, values = append(found, a.Name), append(values, a.Values)
			}
		}
		if coords := slices.Clone(h.Coords); len(found) == len(names) && adopt(coords, values) {
			h.Coords, taken = coords, append(taken, found...)
		} else {
			passed = append(passed, found...)
		}
	}
	try(func(coords []mesh.Coord, v [][]float64) bool { return adoptTV(coords, used, h.Surface, v[0]) },
		[]string{"tv", "uvc_intraventricular", "ven", "v"})
	try(func(coords []mesh.Coord, v [][]float64) bool { return adoptTM(coords, used, h.Surface, v[0]) },
		[]string{"tm", "uvc_transmural", "transmural", "rho"})
	// The two share their apex, so neither serves without the other.
	try(func(coords []mesh.Coord, v [][]float64) bool {
		return adoptAB(coords, used, v[0]) && adoptRT(coords, used, h.Surface, v[1]) && l.chartFinds(coords)
	}, []string{"ab", "uvc_longitudinal", "apicobasal", "z"}, []string{"rt", "uvc_rotational", "rotational", "phi"})

	text := "computed"
	if len(taken) > 0 {
		text = strings.Join(taken, ", ") + " from the file"
		if len(taken) < 4 {
			text += ", the rest computed"
		}
	}
	l.notef("Coordinates", "%s", text)
	if len(passed) > 0 {
		l.notef("Not used", "the file's %s, laid out in another way", strings.Join(passed, ", "))
	}
}

// spanning brings the values to 0..1, rising with the computed ones, and returns
// their correlation with those. It is NaN if a value is not finite.
func spanning(values []float64, used []int32, computed func(node int32) float64) (scaled []float64, r float64) {
	given, ours := make([]float64, len(used)), make([]float64, len(used))
	for i, n := range used {
		given[i], ours[i] = values[n], computed(n)
	}
	low, high := slices.Min(given), slices.Max(given)
	if low >= 0 && high <= 1 && high-low > 0.9 {
		low, high = 0, 1
	}
	if r = stat.Correlation(given, ours, nil); r < 0 {
		low, high = high, low
	}
	scaled = make([]float64, len(values))
	for _, n := range used {
		scaled[n] = math.Abs((values[n] - low) / (high - low))
	}
	return scaled, math.Abs(r)
}

// meanOn returns the mean of a field over a surface.
func meanOn(values []float64, labels []mesh.Surface, surface mesh.Surface) float64 {
	var sum, count float64
	for n, label := range labels {
		if label == surface {
			sum, count = sum+values[n], count+1
		}
	}
	return sum / count
}

// adoptTV refuses ventricles that do not meet in the middle of the septum.
func adoptTV(coords []mesh.Coord, used []int32, labels []mesh.Surface, values []float64) bool {
	tv, r := spanning(values, used, func(n int32) float64 { return float64(coords[n].Ventricle) })
	for _, n := range used {
		if coords[n].Ventricle = mesh.LV; tv[n] > 0.5 {
			coords[n].Ventricle = mesh.RV
		}
	}
	return r > 0.9 && meanOn(tv, labels, mesh.LVEndo) < 0.01 && meanOn(tv, labels, mesh.RVEndo) > 0.99
}

// adoptTM refuses a tm that takes the RV side of the septum for epicardium.
func adoptTM(coords []mesh.Coord, used []int32, labels []mesh.Surface, values []float64) bool {
	tm, r := spanning(values, used, func(n int32) float64 { return coords[n].TM })
	for _, n := range used {
		coords[n].TM = tm[n]
	}
	return r > 0.9 && meanOn(tm, labels, mesh.LVEndo) < 0.1 && meanOn(tm, labels, mesh.RVEndo) < 0.1 && meanOn(tm, labels, mesh.Epi) > 0.9
}

func adoptAB(coords []mesh.Coord, used []int32, values []float64) bool {
	ab, r := spanning(values, used, func(n int32) float64 { return coords[n].AB })
	var gap float64
	for _, n := range used {
		gap += math.Abs(ab[n]-coords[n].AB) / float64(len(used))
		coords[n].AB = ab[n]
	}
	return r > 0.9 && gap < 0.12
}

// adoptRT takes turns, radians or degrees. Each ventricle may start anywhere and
// run either way.
func adoptRT(coords []mesh.Coord, used []int32, labels []mesh.Surface, values []float64) bool {
	const sameStart = 0.06 // turns
	var widest float64
	for _, n := range used {
		widest = max(widest, math.Abs(values[n]))
	}
	period := 1.0
	if widest > 7 {
		period = 360
	} else if widest > 1.01 {
		period = 2 * math.Pi
	}
	for v, surface := range endocardia {
		var sense, best float64
		var offset complex128
		for _, s := range []float64{1, -1} {
			var sum, count complex128
			for _, n := range used {
				if labels[n] == surface {
					sum, count = sum+cmplx.Rect(1, 2*math.Pi*(coords[n].RT-s*values[n]/period)), count+1
				}
			}
			if agreement := cmplx.Abs(sum / count); agreement > best {
				sense, best, offset = s, agreement, sum
			}
		}
		if !(best > 0.9) || math.IsNaN(widest) || math.IsInf(widest, 0) {
			return false
		}
		shift := cmplx.Phase(offset) / (2 * math.Pi)
		if math.Abs(shift) < sameStart {
			shift = 0
		}
		for _, n := range used {
			if coords[n].Ventricle == mesh.Ventricle(v) {
				coords[n].RT = wrap(sense*values[n]/period + shift)
			}
		}
	}
	return true
}

// chartFinds reports whether the coordinates lead back to the endocardium.
func (l *loader) chartFinds(coords []mesh.Coord) bool {
	const farMm = 5
	trial := *l.Heart
	trial.Coords = coords
	chart := mesh.NewChart(&trial)
	for v, surface := range endocardia {
		var misses []float64
		for _, n := range labelled(l.boundary, trial.Surface, surface) {
			at := mesh.Coord{Ventricle: mesh.Ventricle(v), AB: coords[n].AB, RT: coords[n].RT}
			misses = append(misses, geom.Distance(chart.Position(at), trial.Nodes[n]))
		}
		if rank.Quantile(misses, 0.9) > farMm {
			return false
		}
	}
	return true
}
