package core

import "context"

// Compare tries every other explanation that suits a beat, one beat at a time,
// and goes on with the hypothesis that has the lowest energy.
//
// A search alone cannot choose among explanations. It does not fit the pose, and
// a focus has so few unknowns that it wins early even where it loses in the end.
type Compare struct {
	// Trial takes a rival as far as the run's own hypothesis has come.
	Trial []Stage
}

// Do implements Stage.
func (s Compare) Do(ctx context.Context, r *Run) error {
	for i, o := range r.Observations {
		rivals := r.Preset.explanationsFor(o)[1:]
		if len(rivals) == 0 {
			continue
		}
		best, lowest := r.Hypothesis, r.energy(r.Hypothesis)+r.Hypothesis.cost()
		for _, explanation := range rivals {
			rival := r.rival(i, explanation)
			if _, err := r.aside(ctx, rival, explanation.CatchUp, s.Trial); err != nil {
				return err
			}
			if energy := r.energy(rival) + rival.cost(); energy < lowest {
				best, lowest = rival, energy
			}
		}
		r.Hypothesis = best
	}
	return nil
}

// rival returns a hypothesis that explains one beat afresh. The other beats keep
// what the run has found of them, and the shared blocks start again.
func (r *Run) rival(beat int, explanation *Explanation) *Hypothesis {
	explanations := r.Hypothesis.explanations()
	explanations[beat] = explanation
	h := r.newHypothesis(explanations)
	for i, b := range h.Beats {
		if i == beat {
			continue
		}
		found := r.Hypothesis.Beats[i].excitation.blocks()
		for k, block := range b.excitation.blocks() {
			if block != h.Patient.muscle.Block {
				block.adopt(found[k])
			}
		}
	}
	return h
}
