package bench

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"sync/atomic"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/cardiotwin/cardiotwin/optimizer"
)

func ExamplePlan_Compare() {
	problem, _ := Classic("goldstein-price", 0)
	plan := Plan{Optimizers: []string{"fcpo", "de"}, Runs: 3, Seed: 1, Budget: 5000}
	result, _ := plan.Compare(context.Background(), problem)
	for _, series := range result.Series {
		fmt.Printf("%s: %.3f\n", series.Optimizer, series.Runs[0].Best)
	}
	// Output:
	// fcpo: 3.000
	// de: 3.000
}

func TestEveryOptimizerIsHeldToTheBudget(t *testing.T) {
	p := must(Niching(4, ""))
	var calls atomic.Int64
	value := p.Value
	p.Value, p.Peaks = func(x []float64) float64 { calls.Add(1); return value(x) }, 0
	const budget = 2345
	c := must(Plan{Optimizers: optimizer.Names(), Runs: 1, Budget: budget}.Compare(t.Context(), p))
	for _, s := range c.Series {
		run := s.Runs[0]
		calls.Add(-int64(run.Evaluations))
		if run.Evaluations > budget || run.Evaluations < budget*95/100 {
			t.Errorf("%s used %d evaluations of %d", s.Optimizer, run.Evaluations, budget)
		}
		rising := slices.IsSortedFunc(run.Curve, func(a, b Sample) int { return int(math.Copysign(1, a.Best-b.Best)) })
		if last := run.Curve[len(run.Curve)-1]; run.Best != value(run.Point) || last != (Sample{run.Evaluations, run.Best}) || !rising {
			t.Errorf("%s: best %g at %v, with the curve %v", s.Optimizer, run.Best, run.Point, run.Curve)
		}
	}
	if calls.Load() != 0 {
		t.Errorf("%d evaluations were not counted", calls.Load())
	}
}

func TestConcurrentRunsChangeNothing(t *testing.T) {
	p := must(CEC2022(10, 10, ""))
	var progress []float64
	plan := Plan{Optimizers: []string{"fcpo", "cmaes"}, Runs: 4, Seed: 7, Budget: 1000, Workers: 1}
	one := must(plan.Compare(t.Context(), p))
	plan.Workers, plan.Progress = 5, func(f float64) { progress = append(progress, f) }
	five := must(plan.Compare(t.Context(), p))
	if diff := cmp.Diff(one.Series, five.Series, cmpopts.IgnoreFields(Run{}, "Seconds")); diff != "" {
		t.Error(diff)
	}
	if runs := one.Series[1].Runs; runs[3].Seed != 10 || runs[0].Best == runs[1].Best {
		t.Errorf("the runs do not take a seed each: %v", runs)
	}
	if !slices.IsSorted(progress) || !near(progress[len(progress)-1], 1, 1e-9) {
		t.Errorf("progress was %v", progress)
	}
}

func TestInterruptionKeepsWholeRounds(t *testing.T) {
	ctx, stop := context.WithCancel(t.Context())
	plan := Plan{Optimizers: []string{"fcpo", "pso"}, Runs: 10, Budget: 500, Workers: 1}
	plan.Progress = func(fraction float64) {
		if fraction > 0.27 { // in the second optimizer's third run
			stop()
		}
	}
	c, err := plan.Compare(ctx, must(Classic("sphere", 0)))
	if !errors.Is(err, context.Canceled) || len(c.Series[0].Runs) != 2 || len(c.Series[1].Runs) != 2 {
		t.Errorf("got %v and %+v, want two runs of each", err, c)
	}
	if c, err := plan.Compare(ctx, must(Classic("sphere", 0))); c != nil || err == nil {
		t.Errorf("after the end: got %v, %v", c, err)
	}
}

func TestScoresAndPeakRatio(t *testing.T) {
	c := Case{Problem: &Problem{Optimum: 300}}
	got := c.Scores(Series{Runs: []Run{{Best: 302}, {Best: 300 + 1e-9}, {Best: math.NaN()}}})
	if want := []float64{2, 0, math.Inf(1)}; !slices.Equal(got, want) {
		t.Errorf("scores are %v, want %v", got, want)
	}
	c.Problem.Peaks = 4
	s := Series{Runs: []Run{{Peaks: []int{4, 4, 4, 1, 0}}, {Peaks: []int{4, 3, 1, 1, 0}}}}
	if ratio, rate := c.PeakRatio(s, 1e-3); ratio != 5.0/8 || rate != 0.5 || !slices.Equal(c.Scores(s), []float64{0, 0.75}) {
		t.Errorf("peak ratio %g, success rate %g, scores %v", ratio, rate, c.Scores(s))
	}
}
