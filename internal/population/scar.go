package population

import (
	"math"
	"math/rand/v2"

	"github.com/cardiotwin/cardiotwin/mesh"
)

// scar is an oval patch of the LV in which the muscle conducts slowly, and so is a weak source.
type scar struct {
	ab, rt         float64 // its middle
	halfAB, halfRT float64
	depthTM        float64
	// speed is the share of the healthy speeds that its core has.
	speed float64
}

// withInfarct returns the body with a scar in the territory of one coronary artery.
func (b *Body) withInfarct(rng *rand.Rand) *Body {
	middles := [...]struct{ ab, rt float64 }{{0.35, 0.68}, {0.6, 0.06}, {0.58, 0.32}} // anteroseptal, inferior, lateral
	middle, size := middles[choose(rng, []float64{0.42, 0.4, 0.18})], between(rng, 0.6, 1.3)
	return b.withScar(scar{
		ab: middle.ab + 0.1*deviation(rng), rt: middle.rt + 0.05*deviation(rng),
		halfAB: 0.33 * size, halfRT: 0.15 * size, depthTM: between(rng, 0.5, 1.6), speed: between(rng, 0.35, 0.65),
	})
}

// withLineOfBlock returns the body with a narrow, slow band from the base toward
// the apex. A wave from the septum must go round it, which moves the latest region.
func (b *Body) withLineOfBlock(rng *rand.Rand) *Body {
	return b.withScar(scar{ab: between(rng, 0.65, 0.9), rt: between(rng, 0, 0.64), halfAB: between(rng, 0.4, 0.7), halfRT: 0.04, depthTM: 2, speed: between(rng, 0.18, 0.35)})
}

func (b *Body) withScar(s scar) *Body {
	h := *b.Heart
	speeds := make([]float64, len(h.Nodes))
	for n, c := range h.Coords {
		away := math.Hypot((c.AB-s.ab)/s.halfAB, math.Remainder(c.RT-s.rt, 1)/s.halfRT)
		// The border zone takes the outer third of the patch.
		core := min(max(3*(1-away), 0), 1) * min(max(3*(s.depthTM-c.TM), 0), 1)
		if speeds[n] = 1; c.Ventricle == mesh.LV {
			speeds[n] -= core * (1 - s.speed)
		}
	}
	h.Conduction = make([]float32, len(h.Tets))
	for t, tet := range h.Tets {
		h.Conduction[t] = float32(speeds[tet[0]]+speeds[tet[1]]+speeds[tet[2]]+speeds[tet[3]]) / 4
	}
	return b.with(&h)
}

// WithUsualScars returns the body as it is, or with a scar as often as its condition has one.
func (b *Body) WithUsualScars(c Condition, rng *rand.Rand) *Body {
	t := &traits.conditions[c]
	switch choose(rng, []float64{t.infarcts, t.linesOfBlock, 1 - t.infarcts - t.linesOfBlock}) {
	case 0:
		return b.withInfarct(rng)
	case 1:
		return b.withLineOfBlock(rng)
	}
	return b
}
