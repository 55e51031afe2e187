package twin

import (
	"context"
	"math"

	"github.com/cardiotwin/cardiotwin/optimizer"
	"github.com/cardiotwin/cardiotwin/twin/internal/core"
)

// plan returns that of one run, which follows from the job and the run's own seed.
func (c *calibration) plan(index int) core.Plan {
	return core.Plan{
		Model: c.prepared, Preset: c.procedure(), Observations: c.observations,
		Seed: c.Settings.Seed + uint64(index), Optimizer: c.Settings.Optimizer, Iterations: c.Settings.Iterations,
	}
}

// run makes one member of the ensemble.
func (c *calibration) run(ctx context.Context, index int) (*Member, error) {
	plan, steps := c.plan(index), stepper{calibration: c, run: index}
	plan.Watch = func(r core.Report) error { return steps.report(ctx, r) }
	run := core.NewRun(plan)
	began := c.Controller.now()
	if err := run.Do(ctx); err != nil {
		return nil, err
	}
	run.Release()
	searched, last := run.Measured[0][0], run.Measured[len(run.Measured)-1][0]
	member := memberOf(last, c.Settings.LeaveOut)
	member.Run, member.Seed, member.Expectation = index, plan.Seed, c.expectation
	if run.Hypothesis.Beats[0].Focal() {
		member.Origins = c.model.originsOf(last, run.Alternatives)
	}
	member.Fit.SearchRMSEMV, member.Fit.Evaluations = searched.RMSEMV, run.Evaluations
	member.Fit.Seconds = c.Controller.now().Sub(began).Seconds()
	if member.Recovery = recoveryOf(run.Recovery, c.Target, c.Settings.LeaveOut); run.NoRecovery != nil {
		member.NoTWave = run.NoRecovery.Error()
	}
	return member, nil
}

// A Step has a preview when the RMSE has changed by both these shares, of itself
// and of the target's size. That keeps a saved history small at any length of search.
const (
	previewChange         = 0.02
	previewChangeOfTarget = 0.002
)

// stepper turns one run's reports into Step events.
type stepper struct {
	*calibration
	run, steps    int
	previewRMSEMV float64 // of the last preview
}

// report emits a Step, once the controller allows it.
func (s *stepper) report(ctx context.Context, r core.Report) error {
	if err := s.Controller.wait(ctx); err != nil || s.Emit == nil {
		return err
	}
	beat := r.Hypothesis.Beats[0]
	step := &Step{Run: s.run, Stage: StageRefine, Index: s.steps, Fraction: r.Fraction, Evaluations: r.Evaluations, RMSEMV: beat.RMSEMV()}
	if r.Search != nil {
		step.Stage, step.Swarm = StageSearch, swarmOf(r.Search.Snapshot())
	}
	if change := math.Abs(step.RMSEMV - s.previewRMSEMV); change > previewChange*step.RMSEMV && change > previewChangeOfTarget*beat.RMSMV() {
		s.previewRMSEMV = step.RMSEMV
		step.Preview = &Preview{Junctions: junctionsOf(beat.Junctions()), Simulated: beat.Simulated()}
	}
	s.steps++
	s.emit(Event{Step: step})
	return nil
}

func swarmOf(s optimizer.Snapshot) *Swarm {
	swarm := &Swarm{StateNames: s.StateNames, Transition: s.Transition, Diversity: s.Diversity}
	for _, p := range s.Particles {
		swarm.IDs, swarm.States = append(swarm.IDs, uint16(p.ID)), append(swarm.States, uint8(p.State))
	}
	return swarm
}
