package core

import "context"

// Correct solves each beat exactly, and from then on adds the table's difference
// from that solution to the table's answers. The correction holds only near the
// values at which it was measured.
type Correct struct{}

// Do implements Stage.
func (Correct) Do(_ context.Context, r *Run) error {
	h := r.Hypothesis
	for _, b := range h.Beats {
		exact, err := h.march(b)
		if err != nil {
			return err
		}
		b.surrogate.correct(b.excitation.starts(), h.Patient.muscle.slowness(), exact, h.nodeWeights())
	}
	return nil
}
