package labelmap

import (
	"context"
	"math"
	"sync"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/internal/geom"
	"github.com/cardiotwin/cardiotwin/internal/heartshape"
)

// referenceCavities are the distances to the cavities of the family's reference heart.
var referenceCavities = sync.OnceValue(func() [2]*field {
	box := r3.Box{Min: r3.Vec{X: -45, Y: -45, Z: -20}, Max: r3.Vec{X: 92, Y: 75, Z: 120}}
	cavities := [2]*field{newField(box, 2), newField(box, 2)}
	cavities[0].each(func(n int, p r3.Vec) {
		lv, rv := heartshape.Blood(p)
		cavities[lvEndo].values[n], cavities[rvEndo].values[n] = float32(lv), float32(rv)
	})
	for _, f := range cavities {
		f.keepOneSolid()
		f.measureDistances()
	}
	return cavities
})

// warp is a smooth map from a patient's heart to the reference heart, under which their
// cavities match. Beyond the labels, the patient's heart is whatever it maps to the reference.
type warp struct {
	*layout
	samples *[numSurfaces][]sample
	// stretch is the map's first guess, and each level adds finer detail.
	stretch r3.Vec
	levels  []*spline
	// shifts undo each slice's displacement by breathing, in the frame.
	shifts []r3.Vec
	// labelled holds the valves that another label shows.
	labelled [numValves]*heartshape.Valve
}

// The levels of a warp. The first is stiff enough to leave the zigzag of the slices to their shifts.
var warpLevels = []struct {
	stepMm float64
	stiffness
	rounds int
}{
	{45, stiffness{bending: 4000, stretching: 0.3}, 8},
	{20, stiffness{bending: 600, stretching: 1}, 5},
}

// domain is the box within which the heart is built.
func (l *layout) domain() r3.Box {
	const marginMm, outflowMm = 16, 34
	b := geom.Widened(l.box, marginMm)
	b.Min.Z, b.Max.Z = min(b.Min.Z, -marginMm), max(b.Max.Z, l.lengthMm+outflowMm)
	if !math.IsInf(l.knownTo, 0) {
		b.Min.Y, b.Max.Y = min(b.Min.Y, -70), max(b.Max.Y, 75)
	}
	return b
}

// newWarp starts from a heart of the right size. A mirrored one has the anterior wall behind.
func newWarp(l *layout, samples *[numSurfaces][]sample, mirrored bool) *warp {
	ref := heartshape.ReferenceShape()
	narrow := ref.LVDiameterMm / 2 / l.radiusMm
	w := &warp{layout: l, samples: samples, stretch: r3.Vec{X: narrow, Y: narrow, Z: ref.LVLengthMm / l.lengthMm}, shifts: make([]r3.Vec, l.Size[2])}
	if mirrored {
		w.stretch.Y = -narrow
	}
	return w
}

func (w *warp) apply(q r3.Vec) r3.Vec {
	p := r3.Vec{X: q.X * w.stretch.X, Y: q.Y * w.stretch.Y, Z: q.Z * w.stretch.Z}
	for _, level := range w.levels {
		p = r3.Add(p, level.vector(q))
	}
	return p
}

// undo returns the place in the patient's heart that maps to p.
func (w *warp) undo(p r3.Vec) (q r3.Vec) {
	for range 80 {
		d := r3.Sub(p, w.apply(q))
		q = geom.Plus(q, 0.4, r3.Vec{X: d.X / w.stretch.X, Y: d.Y / w.stretch.Y, Z: d.Z / w.stretch.Z})
	}
	return q
}

// place returns where a sample lies once the slices are back in line.
func (w *warp) place(s *sample) r3.Vec {
	return geom.Plus(s.at, 0.5, r3.Add(w.shifts[s.slices[0]], w.shifts[s.slices[1]]))
}

// refine adds the next level and fits it, by Gauss-Newton steps.
func (w *warp) refine(ctx context.Context) error {
	next := warpLevels[len(w.levels)]
	level := newSpline(w.domain(), next.stepMm, 3, next.stiffness)
	w.levels = append(w.levels, level)
	for round := range next.rounds {
		if w.stack && (round >= 2 || len(w.levels) > 1) {
			w.alignSlices()
		}
		demands := w.landmarks()
		w.eachMiss(func(_ int, _ *sample, d demand) { demands = append(demands, d) })
		level.meet(demands, 14)
		if err := ctx.Err(); err != nil {
			return err
		}
	}
	return nil
}

// robust lessens the weight of a miss that is over toleranceMm, to that of its absolute value.
func robust(missMm, toleranceMm float64) float64 {
	return 1 / math.Sqrt(1+missMm*missMm/(toleranceMm*toleranceMm))
}

// eachMiss visits the samples of the cavities that the warped reference contradicts.
func (w *warp) eachMiss(visit func(surface int, s *sample, d demand)) {
	for surface, reference := range referenceCavities() {
		for i := range w.samples[surface] {
			s := &w.samples[surface][i]
			q := w.place(s)
			p := w.apply(q)
			if miss := s.miss(reference.at(p)); miss != 0 {
				visit(surface, s, demand{q, geom.Unit(reference.gradient(p, 1.5)), miss, s.areaMm2 * robust(miss, 3)})
			}
		}
	}
}

// misfitMm is the root mean square distance of the RV's surface from the warped reference's. The LV is too round to tell much.
func (w *warp) misfitMm() float64 {
	var squares, area float64
	w.eachMiss(func(surface int, s *sample, d demand) {
		if surface == rvEndo {
			squares, area = squares+s.areaMm2*d.miss*d.miss, area+s.areaMm2*(1-math.Abs(s.side))
		}
	})
	return math.Sqrt(squares / area)
}

// landmarks hold the ends of the heart, which open slices leave free, and the valves that are known.
func (w *warp) landmarks() (demands []demand) {
	const weightMm2 = 600
	hold := func(q, target r3.Vec, directions ...r3.Vec) {
		for _, d := range directions {
			demands = append(demands, demand{q, d, r3.Dot(r3.Sub(w.apply(q), target), d), weightMm2})
		}
	}
	up := r3.Vec{Z: 1}
	if w.openApex {
		hold(r3.Vec{}, r3.Vec{}, up)
	}
	if w.cutBase {
		hold(r3.Vec{Z: w.lengthMm}, heartshape.Mitral.Centre, up)
	}
	for i, v := range w.labelled {
		if v != nil {
			hold(v.Centre, referenceValves[i].Centre, r3.Vec{X: 1}, r3.Vec{Y: 1}, up)
		}
	}
	return demands
}

// alignSlices moves each slice within its plane toward the warped reference. The stack as a whole
// is not moved, sheared or bent: the scanner's frame is right on average, and a heart has a curve of its own.
func (w *warp) alignSlices() {
	const (
		// priorMm2 holds back the shift of a slice with a short contour.
		priorMm2   = 40
		farthestMm = 12
	)
	type normalEquations struct{ xx, xy, yy, x, y float64 }
	sums := make([]normalEquations, len(w.shifts))
	w.eachMiss(func(surface int, s *sample, d demand) {
		if s.side != 0 || s.slices[0] != s.slices[1] {
			return
		}
		if surface == rvEndo { // whose shape is less regular, and its contours less sure
			d.areaMm2 /= 4
		}
		e, x, y := &sums[s.slices[0]], d.direction.X*w.stretch.X, d.direction.Y*w.stretch.Y
		e.xx, e.xy, e.yy = e.xx+d.areaMm2*x*x, e.xy+d.areaMm2*x*y, e.yy+d.areaMm2*y*y
		e.x, e.y = e.x-d.areaMm2*d.miss*x, e.y-d.areaMm2*d.miss*y
	})
	var used []int
	for k, e := range sums {
		if s := &w.shifts[k]; e.xx+e.yy > 0 {
			e.xx, e.yy, e.x, e.y = e.xx+priorMm2, e.yy+priorMm2, e.x-priorMm2*s.X, e.y-priorMm2*s.Y
			*s = geom.Plus(*s, 1/(e.xx*e.yy-e.xy*e.xy), r3.Vec{X: e.yy*e.x - e.xy*e.y, Y: e.xx*e.y - e.xy*e.x})
			*s = r3.Scale(min(geom.Length(*s), farthestMm), geom.Unit(*s))
			used = append(used, k)
		}
	}
	removeTrend(w.shifts, used)
}

// removeTrend takes from some of the shifts the parabola that fits them best, by Gram-Schmidt.
func removeTrend(shifts []r3.Vec, used []int) {
	var basis [][]float64
	for power := range min(3, len(used)) {
		b := make([]float64, len(used))
		for i, k := range used {
			b[i] = math.Pow(float64(k), float64(power))
		}
		for _, earlier := range basis {
			floats.AddScaled(b, -floats.Dot(b, earlier), earlier)
		}
		floats.Scale(1/floats.Norm(b, 2), b)
		basis = append(basis, b)
		var amount r3.Vec
		for i, k := range used {
			amount = geom.Plus(amount, b[i], shifts[k])
		}
		for i, k := range used {
			shifts[k] = geom.Plus(shifts[k], -b[i], amount)
		}
	}
}
