package core

import "slices"

const (
	// lateCostPerMs2 is the energy of finishing after the QRS, were the whole heart late.
	lateCostPerMs2 = 5
	// maxLateMs is where that energy levels off, so that an island behind a scar does not rule the fit.
	maxLateMs = 40
	// earliestEnd is the share of the QRS after which the ventricles may finish at no cost.
	earliestEnd   = 0.9
	earlySpreadMs = 6
	// durationStride thins the slots that the prior is measured on.
	durationStride = 4
)

// durationPrior is the belief that the ventricles finish activating when the QRS
// ends. The loss cannot say so, since it sees little beyond the QRS.
type durationPrior struct {
	slots                      int // those before the table's padding
	earlyBeforeMs, lateAfterMs float32
	lateCost                   float32 // per slot and ms²
}

func newDurationPrior(m *Prepared, o *Observation) mapPrior {
	slots := int(slices.Max(m.table.Slots())) + 1
	return &durationPrior{
		slots: slots, earlyBeforeMs: float32(earliestEnd * o.qrsMs), lateAfterMs: float32(o.qrsMs),
		lateCost: float32(lateCostPerMs2*durationStride) / float32(slots),
	}
}

func (p *durationPrior) energy(timesMs, byTime []float32) float64 {
	var squares float32
	last, lastMs := 0, float32(0)
	for slot := 0; slot < p.slots; slot += durationStride {
		if timesMs[slot] > lastMs {
			last, lastMs = slot, timesMs[slot]
		}
		if late := timesMs[slot] - p.lateAfterMs; late >= maxLateMs {
			squares += maxLateMs * maxLateMs
		} else if late > 0 {
			squares += late * late
			if byTime != nil {
				byTime[slot] += 2 * late * p.lateCost
			}
		}
	}
	early, slope := normal(0, earlySpreadMs).energy(float64(max(0, p.earlyBeforeMs-lastMs)))
	if byTime != nil {
		byTime[last] -= float32(slope)
	}
	return float64(squares*p.lateCost) + early
}
