package core

import "slices"

const (
	// learnedStride thins the slots that the prior is measured on.
	learnedStride = 3
	// learnedReach is how many standard deviations a time may stray before the pull
	// on it stops growing, so that a scar that the prior knows nothing of does not rule the fit.
	learnedReach = 2.5
)

// learnedPrior pulls the map toward the learned one, at each place as far as its
// spread says. It leaves the zero of time to the ECG.
type learnedPrior struct {
	// These have a value for each slot that is measured.
	meanMs, perMs []float32
	// weight is each one's part in the number of independent values that a map counts for.
	weight float32
}

func newLearnedPrior(m *Prepared, o *Observation) mapPrior {
	p, expected := new(learnedPrior), o.Expected.Map
	for slot, last := 0, int(slices.Max(m.table.Slots())); slot <= last; slot += learnedStride {
		node := m.table.Nodes()[slot]
		p.meanMs = append(p.meanMs, float32(expected.Mean.At(m.Heart.Coords[node])))
		p.perMs = append(p.perMs, float32(1/expected.SDMs[max(m.Heart.Segment[node], 1)-1]))
	}
	p.weight = float32(o.trust.mapValues) / float32(len(p.meanMs))
	return p
}

func (p *learnedPrior) energy(timesMs, byTime []float32) float64 {
	var offsetMs, sum, byOffset float32
	for i, ms := range p.meanMs {
		offsetMs += timesMs[i*learnedStride] - ms
	}
	offsetMs /= float32(len(p.meanMs))
	for i, ms := range p.meanMs {
		z := (timesMs[i*learnedStride] - ms - offsetMs) * p.perMs[i]
		slope := z
		if slope > learnedReach {
			slope = learnedReach
		} else if slope < -learnedReach {
			slope = -learnedReach
		}
		sum += slope * (z - slope/2)
		if byTime != nil {
			by := p.weight * slope * p.perMs[i]
			byTime[i*learnedStride] += by
			byOffset += by
		}
	}
	for i := 0; byTime != nil && i < len(p.meanMs); i++ {
		byTime[i*learnedStride] -= byOffset / float32(len(p.meanMs))
	}
	return float64(p.weight * sum)
}
