package verdict

import (
	"fmt"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/internal/pattern"
	"github.com/cardiotwin/cardiotwin/twin"
)

// Ectopics returns the number of the strip's commonest ectopic shape, or 0 if it has none or the target is itself ectopic.
func Ectopics(t *ecg.Target) int {
	if len(t.Ectopics) == 0 || t.Ectopic {
		return 0
	}
	return t.Ectopics[0]
}

// Candidate names one of some origins. One that shares its name with a likelier one is told apart by its distance from that.
func Candidate(origins []twin.Origin, i int) string {
	name := origins[i].Words()
	for k, likelier := range origins[:i] {
		if likelier.Words() == name {
			return fmt.Sprintf("%s, %.0f mm from no. %d", name, r3.Norm(r3.Sub(origins[i].PositionMm, likelier.PositionMm)), k+1)
		}
	}
	return name
}

// Match writes a pace map's correlation in per cent. Only a perfect match rounds to 100.
func Match(correlation float64) string {
	if correlation < 1 {
		correlation = min(correlation, 0.99)
	}
	if correlation > -0.005 {
		correlation = max(correlation, 0) // no minus sign before a zero
	}
	return fmt.Sprintf("%.0f%%", 100*correlation)
}

// PaceMapCaveat says how far the pace map of an activation can be trusted.
func PaceMapCaveat(a twin.Activation) string {
	if len(a.Patterns) > 0 && a.Patterns[0].Name == pattern.PreExcited.String() {
		return "The site stands for the pathway: its wave fuses with normal conduction."
	}
	return "The twin was fitted from this origin, so a high match does not confirm it."
}
