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
