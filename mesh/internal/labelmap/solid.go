package labelmap

import (
	"context"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/internal/geom"
	"github.com/cardiotwin/cardiotwin/internal/heartshape"
	"github.com/cardiotwin/cardiotwin/internal/rank"
)

const (
	// fieldStepMm is fine enough for surfaces that are smooth over a few mm.
	fieldStepMm = 2
	// assumedRVWallMm is the thickness of an RV wall that the map lacks.
	assumedRVWallMm = 3.3
)

// surfaces are a patient's, as they are fitted to the voxels.
type surfaces struct {
	*warp
	// cavities are closed at their valves.
	cavities [2]*field
	// wallMm is the thickness of each ventricle's wall, at any place in or near it.
	wallMm [2]func(r3.Vec) float64
}

// fitSurfaces adds to the warped reference the detail that the voxels show, and measures the walls from there.
func fitSurfaces(ctx context.Context, w *warp) (*surfaces, error) {
	s := &surfaces{warp: w}
	for v, reference := range referenceCavities() {
		warped := func(q r3.Vec) float64 { return reference.at(w.apply(q)) }
		stiff := cavityDetail
		if w.stack { // whose contours differ from slice to slice by more than the heart does, the RV's most
			stiff.bending *= [2]float64{2, 6}[v]
		}
		detail := w.fitOffset(v, warped, stiff)
		s.cavities[v] = tabulate(w.domain(), func(q r3.Vec) float64 { return warped(q) + detail.scalar(q) })
		s.cavities[v].keepOneSolid()
		s.cavities[v].measureDistances()
		if err := ctx.Err(); err != nil {
			return nil, err
		}
	}
	for v, cavity := range s.cavities {
		var measured []float64
		for i := range w.samples[lvEpi+v] {
			if sample := &w.samples[lvEpi+v][i]; sample.side == 0 && (!w.stack || sample.slices[0] == sample.slices[1]) {
				measured = append(measured, cavity.at(w.place(sample)))
			}
		}
		medianMm := assumedRVWallMm
		if len(measured) > 0 {
			medianMm = rank.Quantile(measured, 0.5)
		}
		usual := func(r3.Vec) float64 { return medianMm }
		if v == lvEndo {
			// The LV's wall thins toward its apex and its valves, as the family's does.
			usual = func(q r3.Vec) float64 {
				return medianMm * (0.8 + 0.2*geom.Ramp(q.Z, -5, 25)) * (1 - 0.7*geom.Ramp(q.Z, w.lengthMm-12, w.lengthMm+3))
			}
		}
		detail := w.fitOffset(lvEpi+v, func(q r3.Vec) float64 { return cavity.at(q) - usual(q) }, wallDetail[v])
		s.wallMm[v] = func(q r3.Vec) float64 { return usual(q) - detail.scalar(q) }
	}
	return s, ctx.Err()
}

// tabulate evaluates a distance in full only near its surface, and at a few places elsewhere.
func tabulate(box r3.Box, distance func(r3.Vec) float64) *field {
	const nearMm = 7
	coarse, fine := newField(box, 3*fieldStepMm), newField(box, fieldStepMm)
	coarse.each(func(n int, q r3.Vec) { coarse.values[n] = float32(distance(q)) })
	inner := geom.Widened(box, -fieldStepMm)
	fine.each(func(n int, q r3.Vec) {
		mm := coarse.at(q)
		if -nearMm < mm && mm < nearMm {
			mm = distance(q)
		}
		if !inner.Contains(q) { // so that the solid is closed
			mm = max(mm, fieldStepMm)
		}
		fine.values[n] = float32(mm)
	})
	return fine
}

// How closely the surfaces follow the voxels. An offset fades over a few cm beyond the last of
// them. The RV's wall is too thin for its voxels to say much, so it is smoothed the most.
var (
	cavityDetail = stiffness{bending: 6, stretching: 0.1, fading: 0.001}
	wallDetail   = [2]stiffness{{bending: 12, stretching: 0.2, fading: 0.002}, {bending: 200, stretching: 1, fading: 0.005}}
)

// fitOffset returns what must be added to a distance for it to agree with a surface's samples.
func (w *warp) fitOffset(surface int, distance func(r3.Vec) float64, s stiffness) *spline {
	const stepMm, rounds, nearMm = 7, 3, 8
	offset := newSpline(w.domain(), stepMm, 1, s)
	var samples []sample
	var before []float64
	for _, s := range w.samples[surface] {
		s.at = w.place(&s)
		if mm := distance(s.at); mm*s.side < nearMm {
			samples, before = append(samples, s), append(before, mm)
		}
	}
	for round := 0; round < rounds && len(samples) > 0; round++ {
		var demands []demand
		for i, s := range samples {
			if miss := s.miss(before[i] + offset.scalar(s.at)); miss != 0 {
				demands = append(demands, demand{s.at, r3.Vec{X: 1}, miss, s.areaMm2 * robust(miss, 4)})
			}
		}
		offset.meet(demands, 16)
	}
	return offset
}

// solid is the muscle: all that is inside the epicardium and in neither lumen.
type solid struct {
	*surfaces
	valves [numValves]heartshape.Valve
	// lumens are the cavities with the channels through their valves.
	lumens     [2]*field
	epicardium *field
	// lvOutside is the LV's own epicardium, which includes the septum.
	lvOutside *field
	// thinnestMm is the least thickness of any wall, as it is meshed.
	thinnestMm float64
}

// newSolid puts walls on the cavities, and opens the valves.
func newSolid(s *surfaces, thinnestMm float64) *solid {
	const (
		// farMm is beyond any wall, and valveReachMm beyond any valve's channel.
		farMm, valveReachMm = 45, 36
		channelMm           = 16
	)
	blank := func() *field { return newField(s.domain(), fieldStepMm) }
	m := &solid{s, s.valvesOn(s.cavities, thinnestMm), [2]*field{blank(), blank()}, blank(), blank(), thinnestMm}
	m.epicardium.each(func(n int, q r3.Vec) {
		var closed, lumen, outside [2]float64
		for v := range closed {
			closed[v] = float64(s.cavities[v].values[n])
			if lumen[v], outside[v] = closed[v], closed[v]; closed[v] < farMm {
				outside[v] -= max(s.wallMm[v](q), thinnestMm)
			}
		}
		for i := range m.valves {
			valve, v := &m.valves[i], i/2
			if r3.Norm2(r3.Sub(q, valve.Centre)) > valveReachMm*valveReachMm {
				continue
			}
			// A channel gives way to the other ventricle, and has a collar of muscle.
			lumen[v] = min(lumen[v], max(channel(valve, q, 4, channelMm), thinnestMm-closed[1-v]))
			outside[v] = min(outside[v], channel(valve, q, 4, 1.5-thinnestMm)-thinnestMm)
		}
		m.lumens[lvEndo].values[n], m.lumens[rvEndo].values[n] = float32(lumen[lvEndo]), float32(max(lumen[rvEndo], thinnestMm-lumen[lvEndo]))
		m.lvOutside.values[n], m.epicardium.values[n] = float32(outside[lvEndo]), float32(geom.SmoothMin(outside[lvEndo], outside[rvEndo], 3))
	})
	m.epicardium.keepOneSolid()
	m.lumens[rvEndo].keepOneSolid()
	return m
}

// distance is negative in the muscle. The rims of the valves are rounded, since a sharp one would be meshed ragged.
func (m *solid) distance(q r3.Vec) float64 {
	return geom.SmoothMax(m.epicardium.at(q), -min(m.lumens[lvEndo].at(q), m.lumens[rvEndo].at(q)), 0.85*m.thinnestMm)
}
