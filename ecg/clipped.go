package ecg

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// clippedTimes returns the middle, in ms, of each flat top at a lead's highest or
// lowest value. Rounding flattens a smooth peak too, but leaves it no corners.
func clippedTimes(x []float64, rateHz float64) (times []float64) {
	const leastSamples, cornerMs, cornerShare = 5, 4, 0.02
	low, high := floats.Min(x), floats.Max(x)
	side := max(2, int(cornerMs*rateHz/1000))
	for _, rail := range []float64{low, high} {
		var found []float64
		var samples int
		var quantum float64
		for from := side; from < len(x)-side; from++ {
			if x[from] != rail {
				continue
			}
			to := from + 1
			for to < len(x)-side && x[to] == rail {
				to++
			}
			if to-from > 1 {
				if quantum == 0 {
					quantum = smallestStep(x)
				}
				// A parabola that stays within one step over the top falls by this much beside it.
				half := float64(to-from-1) / 2
				rounded := quantum * math.Pow(1+float64(side)/half, 2)
				if min(math.Abs(x[from-side]-rail), math.Abs(x[to-1+side]-rail)) > max(2*rounded, cornerShare*(high-low)) {
					found, samples = append(found, (float64(from)+half)*1000/rateHz), samples+to-from
				}
			}
			from = to
		}
		// The baseline of a simulated signal can be its lowest value, and flat.
		if samples >= leastSamples && math.Abs(rail-median(x)) > 0.1*(high-low) {
			times = append(times, found...)
		}
	}
	slices.Sort(times)
	return times
}

// smallestStep estimates the resolution of x.
func smallestStep(x []float64) float64 {
	step := math.Inf(1)
	for i := 1; i < len(x); i++ {
		if d := math.Abs(x[i] - x[i-1]); d > 0 {
			step = min(step, d)
		}
	}
	return step
}

// clippedLeads lists the leads that are clipped in the QRS of more of a morphology's beats than its median can ignore.
func (a *Analysis) clippedLeads(number int, clippedMs *[NumLeads][]float64) (leads []Lead) {
	const mostShare = 0.25
	m, beats := &a.Morphologies[number-1], a.beatsOf(number)
	for l, times := range clippedMs {
		var clipped, recorded float64
		for _, i := range beats {
			at := a.Beats[i].TimeMs
			if !a.gaps[l].spoils(int(at)) {
				recorded++
			}
			if k, _ := slices.BinarySearch(times, at-m.CentreMs+m.OnsetMs); k < len(times) && times[k] <= at-m.CentreMs+m.OffsetMs {
				clipped++
			}
		}
		if !a.Unusable[l] && clipped > mostShare*recorded {
			leads = append(leads, Lead(l))
		}
	}
	return leads
}

// leaveOutLeads marks in each morphology the leads that are clipped or missing in
// its beats. Those of the commonest are left out of the whole analysis.
func (a *Analysis) leaveOutLeads(clippedMs *[NumLeads][]float64, stored []StoredLead) {
	for i := range a.Morphologies {
		m := &a.Morphologies[i]
		var missing []Lead
		for l := range NumLeads {
			if m.Unusable[l] && !a.Unusable[l] {
				missing = append(missing, l)
			}
		}
		if len(missing) > 0 {
			m.warnings = append(m.warnings, Warnf(WarnGap, "not recorded in any whole beat of this shape, and left out of the fit: %s", joinLeads(missing)))
		}
		if clipped := a.clippedLeads(i+1, clippedMs); len(clipped) > 0 {
			clipped = withDerived(clipped, measuredLeads(m, stored))
			for _, l := range clipped {
				m.Unusable[l] = true
			}
			m.warnings = append(m.warnings, Warnf(WarnClipped, "cut off at the limit of the recorder's range, and left out of the fit: %s; export the ECG with a wider range", joinLeads(clipped)))
		}
		if i == 0 {
			a.Warnings, m.warnings = append(a.Warnings, m.warnings...), nil
			for l, out := range m.Unusable {
				a.Unusable[l] = a.Unusable[l] || out
			}
		}
	}
}

// measuredLeads drops from the stored leads those that the cart worked out from I
// and II after clipping. Einthoven's relation then holds in spite of it.
func measuredLeads(m *Morphology, stored []StoredLead) []StoredLead {
	qrs := m.qrs()
	if floats.Distance(mix(1, qrs[I], 1, qrs[III]), qrs[II], 2) > 0.03*floats.Norm(qrs[II], 2) {
		return stored
	}
	return slices.DeleteFunc(slices.Clone(stored), func(s StoredLead) bool { return s.Lead >= III && s.Lead <= AVF })
}
