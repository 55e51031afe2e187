package ecg

import (
	"fmt"
	"math"
	"slices"
)

func notSimultaneous(why string) error {
	return fmt.Errorf("%w, and %s; export simultaneous leads, or the cart's median beat", ErrNotSimultaneous, why)
}

// checkSimultaneous warns if no beat of the commonest shape was recorded in all
// the leads, and refuses leads whose beats do not coincide.
func (a *Analysis) checkSimultaneous() error {
	if a.takeTurns() {
		return notSimultaneous("their beats come at different times")
	}
	whole := func(b Beat) bool {
		for l, m := range a.gaps {
			if !a.Unusable[l] && m.spoils(int(b.TimeMs)) {
				return false
			}
		}
		return b.Morphology == 1
	}
	if !slices.ContainsFunc(a.Beats, whole) {
		a.warn(WarnNotSimultaneous, "the leads were not recorded together; their beats were lined up by %s, so each lead's median rests on few beats", joinLeads(a.timing))
	}
	return nil
}

// takeTurns reports whether the commonest beat is the steepest wave of some leads,
// and hardly shows in others that have steep waves at other times. So it is when
// the columns of a printed layout are all stored from time 0.
func (a *Analysis) takeTurns() bool {
	// A loose electrode disturbs two of the working leads at most.
	const spanMs, lagMs, ratio, leastLeads = 1600, 12, 5, 3
	// What is left in a dead lead is less than any QRS moves in lagMs.
	const leastMV = 0.05
	steepest := func(x []float64) (mv float64) {
		for i := lagMs; i < len(x); i += lagMs / 3 {
			mv = max(mv, math.Abs(x[i]-x[i-lagMs]))
		}
		return mv
	}
	m := &a.Morphologies[0]
	var shown, elsewhere int
	for _, l := range a.workingLeads() {
		var spans []float64
		for x := range slices.Chunk(a.Clean[l], spanMs) {
			spans = append(spans, steepest(x))
		}
		if usual, own := median(spans), steepest(m.Median[l][int(m.OnsetMs):int(m.OffsetMs)]); usual > max(ratio*own, leastMV) {
			elsewhere++
		} else if usual < 1.5*own {
			shown++
		}
	}
	return !m.byHand && min(shown, elsewhere) >= leastLeads
}
