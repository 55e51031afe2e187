package ecg

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// excludeSpike marks the morphology as paced if a spike starts a third of its
// beats (at 500 Hz many fall between samples), and then begins its QRS no
// earlier than the end of that spike. A QRS that had begun before the spike keeps its onset.
func (m *Morphology) excludeSpike(leads []Lead, times []int, spikes []spike) {
	var starts, ends []float64
	for _, at := range times {
		shift := m.CentreMs - float64(at)
		// A cart that blanks the spike leaves two edges.
		near := slices.DeleteFunc(slices.Clone(spikes), func(sp spike) bool {
			return sp.toMs+shift <= m.OnsetMs-spikeLeadMs || sp.toMs+shift >= m.OnsetMs+m.QRSMs()/3
		})
		if len(near) > 0 {
			starts, ends = append(starts, near[0].fromMs+shift), append(ends, near[len(near)-1].toMs+shift)
		}
	}
	if 3*len(ends) < len(times) {
		return
	}
	start := math.Floor(quantile(starts, 0.25))
	if m.isUnderWay(leads, int(start)) {
		m.fusionMs = start - m.OnsetMs
		return
	}
	m.Paced, m.ArtefactMs = true, min(m.OnsetMs, start)
	m.OnsetMs = min(max(m.OnsetMs, math.Round(median(ends))), m.OffsetMs-minQRSMs)
}

// isUnderWay reports whether the leads have left the baseline and are still moving away when
// a spike begins. A filter's ringing before a spike leads nowhere, and a cart's held output is level.
func (m *Morphology) isUnderWay(leads []Lead, spikeStart int) bool {
	const leastMs, blurMs, stepMs, leastShare, leastGrowth = 15, 3, 8, 0.1, 1.2
	onset, at := int(m.OnsetMs), spikeStart-blurMs
	if spikeStart-onset < leastMs {
		return false
	}
	far := distance(&m.Median, leads, levelBefore(onset))
	return far[at] > leastShare*floats.Max(far[onset:int(m.OffsetMs)]) && far[at] > leastGrowth*far[at-stepMs]
}

// skipLatency moves the onset past the tail of a spike, if the signal comes back
// to rest at the baseline before the muscle answers.
func (m *Morphology) skipLatency(leads []Lead) {
	const latencyMs, restShare = 25, 0.1
	artefact, onset, offset := max(levelMs, int(m.ArtefactMs)), int(m.OnsetMs), int(m.OffsetMs)
	far := distance(&m.Median, leads, levelBefore(artefact))
	speed := spatialSpeed(&m.Median, leads)
	rest := onset + floats.MinIdx(far[onset:onset+min(latencyMs, offset-minQRSMs-onset)+1])
	if speed[rest] < steepShare*floats.Max(speed[onset:offset]) && far[rest] < restShare*floats.Max(far[onset:offset]) {
		m.OnsetMs = float64(rest)
	}
}
