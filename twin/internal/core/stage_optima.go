package core

import "context"

// FollowOptima takes each further optimum that the search kept through some
// stages, and adds what they last measure to the run's alternatives.
type FollowOptima struct{ Stages []Stage }

// Do implements Stage.
func (s FollowOptima) Do(ctx context.Context, r *Run) error {
	for _, start := range r.optima {
		h := r.newHypothesis(r.Hypothesis.explanations())
		h.SetValues(start)
		other, err := r.aside(ctx, h, s.Stages)
		if err != nil {
			return err
		}
		r.Alternatives = append(r.Alternatives, other.Measured[len(other.Measured)-1])
	}
	return nil
}
