package labelmap

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/internal/geom"
	"github.com/cardiotwin/cardiotwin/internal/heartshape"
	"github.com/cardiotwin/cardiotwin/mesh"
)

// The valves. Half of each number is that of its ventricle.
const (
	mitral = iota
	aortic
	tricuspid
	pulmonary
	numValves
)

var (
	referenceValves = [numValves]*heartshape.Valve{&heartshape.Mitral, &heartshape.Aortic, &heartshape.Tricuspid, &heartshape.Pulmonary}
	valveNames      = [numValves]string{"mitral", "aortic", "tricuspid", "pulmonary"}
)

// opening is where a cavity touches a label that is no part of the ventricles, in the patient's frame.
type opening struct {
	place int // of the label
	// centre is that of the faces, and outward the sum of their areas as vectors.
	centre, outward r3.Vec
}

// openings lists each ventricle's.
func (p *parts) openings() (found [2][]opening) {
	const smallestMm2, largestMm2 = 100, 3000
	var sums [2][256]opening
	var areas [2][256]float64
	eachFace(p.volume, p.tissue, func(n, m, axis int) {
		normal := p.faceNormal(axis)
		if p.tissue[n] == mesh.OtherTissue {
			n, m, normal = m, n, r3.Scale(-1, normal)
		}
		for v := range sums {
			if p.tissue[m] == mesh.OtherTissue && encloses(v, p.tissue[n]) {
				o := &sums[v][p.cells[m]]
				o.centre, o.outward = geom.Plus(o.centre, geom.Length(normal)/2, r3.Add(p.Centre(n), p.Centre(m))), r3.Add(o.outward, normal)
				areas[v][p.cells[m]] += geom.Length(normal)
			}
		}
	})
	for v := range sums {
		for place, o := range sums[v] {
			// A valve is flat, and a wall or an organ that lies round the RV is not.
			if mm2 := geom.Length(o.outward); mm2 > max(smallestMm2, 0.35*areas[v][place]) && mm2 < largestMm2 {
				found[v] = append(found[v], opening{place, r3.Scale(1/areas[v][place], o.centre), o.outward})
			}
		}
	}
	return found
}

// findLabelledValves takes for each valve the large opening that lies nearest to where the
// family has it. One label serves one valve: the aorta also touches the side of the RV.
func (w *warp) findLabelledValves() {
	const toleranceMm, leastScoreMm2 = 20, 20
	openings, taken := w.openings(), map[int]bool{}
	for {
		var best opening
		valve, most := -1, float64(leastScoreMm2)
		for i, reference := range referenceValves {
			for _, o := range openings[i/2] {
				off := geom.Distance(w.apply(w.in(o.centre)), reference.Centre) / toleranceMm
				if score := geom.Length(o.outward) * math.Exp(-off*off); w.labelled[i] == nil && !taken[o.place] && off < 1.5 && score > most {
					best, valve, most = o, i, score
				}
			}
		}
		if valve < 0 {
			return
		}
		taken[best.place] = true
		w.labelled[valve] = &heartshape.Valve{
			Centre: w.in(best.centre), Out: geom.Unit(w.turnIn(best.outward)), RadiusMm: math.Sqrt(geom.Length(best.outward)/math.Pi) / w.scale,
		}
	}
}

// valvesOn returns the valves on the fitted cavities: those that are labelled, and the family's for the rest.
func (w *warp) valvesOn(cavities [2]*field, wallMm float64) (valves [numValves]heartshape.Valve) {
	for i, reference := range referenceValves {
		v, cavity := &valves[i], cavities[i/2]
		if w.labelled[i] != nil {
			*v = *w.labelled[i]
		} else {
			// The warp carries a cross that lies in the valve.
			u := r3.Scale(reference.RadiusMm, geom.Unit(r3.Cross(reference.Out, r3.Vec{X: 1})))
			span := func(d r3.Vec) r3.Vec {
				return r3.Sub(w.undo(r3.Add(reference.Centre, d)), w.undo(r3.Sub(reference.Centre, d)))
			}
			normal := r3.Cross(span(u), span(r3.Cross(reference.Out, u)))
			*v = heartshape.Valve{Centre: w.undo(reference.Centre), Out: geom.Unit(normal), RadiusMm: math.Sqrt(geom.Length(normal)) / 2}
			v.RadiusMm = geom.Clamp(v.RadiusMm, 0.8*reference.RadiusMm, 1.25*reference.RadiusMm)
			for range 4 {
				v.Centre = geom.Plus(v.Centre, -cavity.at(v.Centre), geom.Unit(cavity.gradient(v.Centre, 3)))
			}
			v.Out = geom.Unit(r3.Add(v.Out, cavity.gradient(v.Centre, v.RadiusMm/2)))
		}
		v.RadiusMm = geom.Clamp(v.RadiusMm, 0.6*reference.RadiusMm, 1.5*reference.RadiusMm)
	}
	// Some muscle must stay between a ventricle's two valves.
	for i := 0; i < numValves; i += 2 {
		a, b := &valves[i], &valves[i+1]
		shrink := geom.Clamp((geom.Distance(a.Centre, b.Centre)-wallMm)/(a.RadiusMm+b.RadiusMm), 0.5, 1)
		a.RadiusMm, b.RadiusMm = shrink*a.RadiusMm, shrink*b.RadiusMm
	}
	return valves
}

// channel returns about the distance to a cylinder through a valve, from insideMm before it to outsideMm after it.
func channel(v *heartshape.Valve, q r3.Vec, insideMm, outsideMm float64) float64 {
	d := r3.Sub(q, v.Centre)
	beyond := r3.Dot(d, v.Out)
	side, end := geom.Length(geom.Plus(d, -beyond, v.Out))-v.RadiusMm, max(-insideMm-beyond, beyond-outsideMm)
	if side > 0 && end > 0 {
		return math.Sqrt(side*side + end*end)
	}
	return max(side, end)
}
