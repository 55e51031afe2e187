package ecg

import "gonum.org/v1/gonum/floats"

// Briskness is how fast a wave turns for its size, in 1/ms. The broadest paced
// beats have 0.043, and nine T waves in ten have less.
const (
	// driftBriskness is less than even a QRS of 350 ms has.
	driftBriskness = 0.017
	tBriskness     = 0.04
	doubtBriskness = 0.05
)

const (
	// A T wave is at least this broad, and seldom steeper than this.
	minTWaveMs  = 180
	maxTMVPerMs = 0.015
	// wideMs is the bedside limit of a wide QRS.
	wideMs = 120
	// longestLikelyQRSMs is passed by few hearts, and by many wrong windows.
	longestLikelyQRSMs = 250
)

// briskness returns that of a median beat's middle, and its steepest slope in any lead.
func briskness(beat *Signal, leads []Lead) (perMs, steepestMVPerMs float64) {
	var turn, size float64
	for _, l := range leads {
		s := slope(beat[l][beforeMs-reachMs:beforeMs+reachMs], 4)
		turn += span(s)
		size += span(beat[l])
		steepestMVPerMs = max(steepestMVPerMs, floats.Max(s), -floats.Min(s))
	}
	return turn / (size + 1e-12), steepestMVPerMs
}

// isQRS refuses a drift, and a T wave that has no QRS beside it to be dwarfed by.
func (a *Analysis) isQRS(m *Morphology, alone bool) bool {
	brisk, steepest := briskness(&m.Median, a.workingLeads())
	isT := alone && m.QRSMs() > minTWaveMs && brisk < tBriskness && steepest < maxTMVPerMs
	return brisk > driftBriskness && !isT
}

// checkWidth warns of a dominant beat that may be no QRS, or more than one.
func (a *Analysis) checkWidth() {
	m := &a.Morphologies[0]
	brisk, _ := briskness(&m.Median, a.workingLeads())
	switch {
	case m.byHand:
	case len(a.Beats) == 1 && m.QRSMs() > minTWaveMs && brisk < doubtBriskness:
		a.warn(WarnDoubtfulQRS, "the only wave is as broad and smooth as a T wave (%.0f ms); check that the file or --window holds a QRS", m.QRSMs())
	case m.QRSMs() > longestLikelyQRSMs:
		a.warn(WarnDoubtfulQRS, "a QRS of %.0f ms is rare; check --rate, and set the window with --qrs if it takes in the T wave", m.QRSMs())
	case m.cycleMs < tachycardiaMs && m.QRSMs() >= wideMs:
		a.warn(WarnDoubtfulQRS, "at %.0f beats a minute a wide QRS runs into the T waves, so its %.0f ms are unsure; check the window, and set it with --qrs if need be", 60_000/m.cycleMs, m.QRSMs())
	}
}
