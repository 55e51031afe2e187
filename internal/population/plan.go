package population

import (
	"math/rand/v2"

	"github.com/cardiotwin/cardiotwin/eikonal"
	"github.com/cardiotwin/cardiotwin/mesh"
)

// plan is how a conduction system is laid out, before its junctions are placed.
type plan struct {
	// roots are the ends of the fascicles, with the times at which the impulse reaches them.
	roots [numFascicles]eikonal.Start
	// topAB is the level that the junctions reach: in each ventricle, on its free wall and on its septum.
	topAB [2][2]float64
	// speeds are the fibres' in each ventricle, in m/s.
	speeds [2]float64
}

// drawPlan draws one whose ECG is like a real patient's.
func drawPlan(rng *rand.Rand) (p plan) {
	t := &traits.purkinje
	// Most systems lie near the usual one, and a few far from it.
	oddness := [...]float64{0.65, 1.3}[choose(rng, []float64{0.75, 0.25})]
	draw := func(s *spread) float64 { return s.drawScaled(rng, oddness) }
	bundleMs := [2]float64{mesh.RV: draw(&t.rightDelayMs)}
	for f := range numFascicles {
		root, v := &t.roots[f], f.ventricle()
		p.roots[f] = eikonal.Start{Coord: mesh.Coord{Ventricle: v, AB: min(max(draw(&root.ab), 0.08), 0.95), RT: draw(&root.rt)}, OnsetMs: bundleMs[v] + draw(&root.onsetMs)}
	}
	p.topAB = [2][2]float64{{draw(&t.lvWallTopAB), draw(&t.lvSeptumTopAB)}, {draw(&t.rvWallTopAB), draw(&t.rvSeptumTopAB)}}
	speed := t.speed.draw(rng)
	p.speeds = [2]float64{speed, speed * t.rightOverLeftSpeed.draw(rng)}
	return p
}

// drawAnyPlan draws one from all that the textbooks allow, whatever its ECG.
func drawAnyPlan(rng *rand.Rand) (p plan) {
	limits := [numFascicles]struct{ ab, rt [2]float64 }{
		leftSeptal:    {[2]float64{0.25, 0.75}, [2]float64{0.72, 0.94}},
		leftAnterior:  {[2]float64{0.35, 0.9}, [2]float64{0.36, 0.66}},
		leftPosterior: {[2]float64{0.2, 0.75}, [2]float64{0, 0.26}},
		rightSeptal:   {[2]float64{0.1, 0.6}, [2]float64{0.7, 0.94}},
		rightFreeWall: {[2]float64{0.2, 0.7}, [2]float64{0.15, 0.58}},
	}
	bundleMs, spreadMs := [2]float64{mesh.RV: between(rng, -4, 12)}, between(rng, 2, 18)
	for f := range numFascicles {
		l, v := limits[f], f.ventricle()
		p.roots[f] = eikonal.Start{Coord: mesh.Coord{Ventricle: v, AB: between(rng, l.ab[0], l.ab[1]), RT: between(rng, l.rt[0], l.rt[1])}, OnsetMs: bundleMs[v] + spreadMs*rng.Float64()}
	}
	top, speed := between(rng, 0.7, 1.05), between(rng, 1.4, 3.4)
	p.topAB, p.speeds = [2][2]float64{{top, top - 0.3*rng.Float64()}, {top - 0.1*rng.Float64(), top - 0.5*rng.Float64()}}, [2]float64{speed, speed}
	return p
}
