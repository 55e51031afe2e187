package population

import (
	"math"
	"math/rand/v2"

	"github.com/cardiotwin/cardiotwin/eikonal"
	"github.com/cardiotwin/cardiotwin/internal/pattern"
	"github.com/cardiotwin/cardiotwin/mesh"
)

// DrawAnyPatient is DrawPatient with far wider spreads, which cover other
// modellers' assumptions and the odd real heart. Few of their ECGs look real.
func (b *Body) DrawAnyPatient(p pattern.Pattern, rng *rand.Rand) *Patient {
	fibre, kind := between(rng, 0.48, 0.88)*traits.patterns[p].muscleSpeed.draw(rng), choose(rng, []float64{trees: 0.48, web: 0.17, rootsOnly: 0.35})
	v := eikonal.Speeds{Fibre: fibre, Sheet: fibre * between(rng, 0.33, 0.72)}
	v.Normal = v.Sheet * max(between(rng, 0.6, 1.45), 1)
	switch {
	case kind == rootsOnly:
		v.Endo = fibre * between(rng, 1.7, 3.2)
	case rng.IntN(2) == 0: // the other half have no fast layer
		v.Endo = fibre * between(rng, 0.8, 1.7)
	}
	patient := &Patient{Body: b, Pattern: p, Membrane: drawAnyMembrane(rng), Speeds: v}
	system := drawAnyPlan(rng).build(b.Heart, kind, rng)
	if kind != rootsOnly {
		system.delayExits(b.Heart, rng)
	}
	entryMs := math.Exp(between(rng, math.Log(4), math.Log(50)))
	if rng.IntN(4) == 0 { // many models let no wave enter the network
		entryMs = math.Inf(1)
	}
	patient.network = system.with(patient.drawAnyLesions(rng), entryMs)
	patient.drawOrigin(rng)
	return patient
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
	top, speed := between(rng, 0.7, 1.1), between(rng, 1.4, 3.6)
	// In some systems the junctions cover the septum as high as the free walls.
	lower := max(between(rng, -0.6, 1), 0)
	p.topAB, p.speeds = [2][2]float64{{top, top - 0.3*lower}, {top - 0.1*lower, top - 0.5*lower}}, [2]float64{speed, speed}
	return p
}

// delayExits makes the junctions pass their waves on unevenly. Those near a
// fascicle's end may wait, as on a trunk that is still insulated, and whole regions may be a little late.
func (s *conductionSystem) delayExits(h *mesh.Heart, rng *rand.Rand) {
	trunkMm, trunkMs := between(rng, 10, 30), max(between(rng, -8, 16), 0)
	regionMs, region := max(between(rng, -2, 5), 0), drawField(80, rng)
	for i := range s.Junctions {
		nearestMm := math.Inf(1)
		for f := range numFascicles {
			nearestMm = min(nearestMm, s.distanceMm(h, i, int(f)))
		}
		j := &s.Junctions[i]
		j.ExitMs += trunkMs*max(1-nearestMm/trunkMm, 0) + regionMs*max(1.5+region(h.Nodes[j.Node]), 0)
	}
}

// drawAnyLesions mostly draws a block as other models have it: a delay, with a healthy network beyond it.
func (p *Patient) drawAnyLesions(rng *rand.Rand) *[numFascicles]lesion {
	const shareOfDelays, bundleBlockMs = 0.65, 70
	lesions := p.drawLesions(rng)
	if p.Pattern == pattern.Diffuse || rng.Float64() > shareOfDelays {
		return lesions
	}
	shorter := between(rng, 0.45, 1.1)
	for f, l := range lesions {
		if lesions[f] = (lesion{delayMs: l.delayMs}); l.delayMs > bundleBlockMs {
			lesions[f].delayMs = max(shorter*l.delayMs, 0.7*bundleBlockMs)
		}
	}
	return lesions
}

// drawAnyMembrane draws one from all that modellers assume.
func drawAnyMembrane(rng *rand.Rand) Membrane {
	return Membrane{
		Strength: math.Exp(between(rng, -0.5, 0.3)), Anisotropy: math.Exp(between(rng, 0, 2.5)), RoughnessMs: max(between(rng, -2, 6), 0),
		PlateauMs: between(rng, 275, 330), Sag: max(between(rng, -0.1, 0.25), 0),
	}
}
