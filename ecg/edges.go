package ecg

import (
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

// checkEdges warns of a window that cuts into a wave: at one of its ends the leads are far from
// their baseline, and just outside it they still move. A shifted ST segment is far but
// slow, and the T wave on which an early beat starts is neither. It warns of a spike inside the QRS too.
func (m *Morphology) checkEdges(leads []Lead, onset, offset int) (warnings []Warning) {
	// The shares are of the furthest point and of the top speed within the window.
	const farShare, movingShare = 0.4, 0.15
	if len(leads) == 0 {
		return nil
	}
	speed := spatialSpeed(&m.Median, leads)
	moves := func(from, to int) bool {
		return stat.Mean(speed[from:to+1], nil) > movingShare*floats.Max(speed[onset:offset])
	}
	isFar := func(at int, level func([]float64) float64) bool {
		far := distance(&m.Median, leads, level)
		return far[at] > farShare*floats.Max(far[onset:offset+1])
	}
	// Only a pacing artefact tells where the baseline was, if the onset is in doubt.
	before, opening, cause := levelBefore(m.levelAt(onset)), median, "may lack its start"
	if m.Paced {
		opening, cause = before, "may hold the tail of the pacing spike, or lack a start that came before the spike"
	}
	const doubt = "the QRS window %s while the leads are far from their baseline and still moving, so it %s; check it, and set it with --qrs"
	if moves(onset-MarginMs, onset) && isFar(onset, opening) {
		warnings = append(warnings, Warnf(WarnDoubtfulQRS, doubt, "opens", cause))
	}
	if moves(offset, offset+MarginMs) && isFar(offset, before) && isFar(offset, median) {
		warnings = append(warnings, Warnf(WarnDoubtfulQRS, doubt, "closes", "may lack its end"))
	}
	if m.fusionMs > 0 {
		warnings = append(warnings, Warnf(WarnDoubtfulQRS, "a pacing spike falls %.0f ms into this QRS, as in a fusion or pseudofusion beat, "+
			"so a straight line stands in for that part; fit another shape with --beat if there is one", m.fusionMs))
	}
	return warnings
}
