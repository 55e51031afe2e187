package core

import (
	"context"
	"slices"

	"github.com/cardiotwin/cardiotwin/optimizer"
)

// Stage is one step of a run. It improves or measures the run's hypothesis.
type Stage interface {
	Do(ctx context.Context, r *Run) error
}

// Plan says what a run fits and how. All that the run computes follows from it.
type Plan struct {
	Model        *Prepared
	Preset       *Preset
	Observations []*Observation
	Seed         uint64
	// Optimizer names the search's method, and Iterations is its length.
	Optimizer  string
	Iterations int
	// Watch, if set, hears of the run's progress. The run waits for it, and ends if it fails.
	Watch func(Report) error
}

// Report describes a run in progress. It is valid until Watch returns.
type Report struct {
	// Fraction is how much of the run is done.
	Fraction    float64
	Evaluations int
	// Hypothesis has just been evaluated.
	Hypothesis *Hypothesis
	// Search is the optimizer during a search, and otherwise nil.
	Search optimizer.Optimizer
}

// Run takes a hypothesis through a preset's stages.
type Run struct {
	Plan
	Hypothesis *Hypothesis
	// Evaluations counts those by the table, of this hypothesis and of its rivals.
	Evaluations int
	// Measured has an outcome for each observation, from each Measure stage in turn.
	// The last are the run's result.
	Measured [][]*Outcome
	// Alternatives has an outcome for each observation, from each further optimum of the search.
	Alternatives [][]*Outcome
	// Recovery is that of the first observation, after a Recover stage. NoRecovery says why one failed.
	Recovery   *Recovery
	NoRecovery error

	weigher *weigher
	// optima holds the variables' values at the search's further optima.
	optima [][]float64
}

// NewRun gives each observation the first of the preset's explanations that suits it.
func NewRun(plan Plan) *Run {
	if plan.Model.coarse != nil {
		plan.Preset = plan.Preset.onCoarseCopy()
	}
	r := &Run{Plan: plan, weigher: plan.Model.weighers.Get().(*weigher)}
	var first []*Explanation
	for _, o := range plan.Observations {
		first = append(first, plan.Preset.explanationsFor(o)[0])
	}
	r.Hypothesis = r.newHypothesis(first)
	return r
}

// Release leaves the run's working memory to another. Only its results may be used afterwards.
func (r *Run) Release() { r.Model.weighers.Put(r.weigher) }

// Do runs the preset's stages.
func (r *Run) Do(ctx context.Context) error { return r.do(ctx, r.Preset.Stages) }

func (r *Run) do(ctx context.Context, stages []Stage) error {
	for _, stage := range stages {
		if err := stage.Do(ctx, r); err != nil {
			return err
		}
	}
	return nil
}

// aside takes another hypothesis through some stages, unwatched, and counts its evaluations.
func (r *Run) aside(ctx context.Context, h *Hypothesis, stages ...[]Stage) (*Run, error) {
	other := &Run{Plan: r.Plan, weigher: r.weigher, Hypothesis: h}
	other.Watch = nil
	h.slopes = r.Hypothesis.slopes // they serve again if the projection is the same
	err := other.do(ctx, slices.Concat(stages...))
	r.Evaluations += other.Evaluations
	return other, err
}

// energy evaluates a hypothesis, and counts that.
func (r *Run) energy(h *Hypothesis) float64 {
	r.Evaluations++
	return h.Energy()
}

// report tells the watcher of the hypothesis's latest evaluation.
func (r *Run) report(ctx context.Context, fraction float64, search optimizer.Optimizer) error {
	if r.Watch == nil {
		return ctx.Err()
	}
	return r.Watch(Report{Fraction: fraction, Evaluations: r.Evaluations, Hypothesis: r.Hypothesis, Search: search})
}
