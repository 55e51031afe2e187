package core

import "context"

// Measure simulates each beat with the marching solver on the full mesh, and
// adds the outcomes to the run's.
type Measure struct{}

// Do implements Stage.
func (Measure) Do(_ context.Context, r *Run) error {
	h := r.Hypothesis
	r.energy(h) // finds the shift in time, if the loss has one
	var outcomes []*Outcome
	for _, b := range h.Beats {
		outcome, err := h.evaluate(b.Observation, h.twin(b), h.nodeWeights())
		if err != nil {
			return err
		}
		outcomes = append(outcomes, outcome)
	}
	r.Measured = append(r.Measured, outcomes)
	return nil
}
