package core_test

import (
	"context"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/ecg/leadfield"
	"github.com/cardiotwin/cardiotwin/eikonal"
	"github.com/cardiotwin/cardiotwin/internal/testenv"
	"github.com/cardiotwin/cardiotwin/mesh"
	"github.com/cardiotwin/cardiotwin/sampledata"
	"github.com/cardiotwin/cardiotwin/twin/internal/core"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

var speeds = eikonal.Speeds{Fibre: 0.65, Sheet: 0.4, Normal: 0.45, Endo: 0.85}

// ectopicBeat simulates a beat from one focus, and observes it.
func ectopicBeat(m *core.Model, focus mesh.Coord, p core.Projection) *core.Observation {
	activation := must(m.Activate(speeds.Scaled(1.25), m.Sources([]core.Junction{{Coord: focus}})))
	qrsMs := int(slices.Max(activation))
	leads := leadfield.Signal(must(m.Render(activation, p, -ecg.MarginMs, qrsMs+1+2*ecg.MarginMs)))
	return must(core.NewObservation(&ecg.Target{Leads: leads, Ectopic: true}, core.SmoothLoss, nil))
}

func TestTwoBeatsShareOnePose(t *testing.T) {
	testenv.Slow(t)
	ctx, model := context.Background(), core.NewModel(sampledata.Heart(), leadfield.Unbounded{}, "")
	truth := core.Projection{Pose: mesh.Rigid{Turn: r3.Vec{X: 0.15, Z: -0.25}}, Anisotropy: 3, DroopPerMs: 0.001}
	foci := []mesh.Coord{{Ventricle: mesh.LV, AB: 0.6, RT: 0.3}, {Ventricle: mesh.RV, AB: 0.6, RT: 0.4}}
	plan := core.Plan{
		Model:  must(model.Prepare(ctx, speeds, 2, func(string, float64) {})),
		Preset: core.Default(1), Seed: testenv.Seed(), Optimizer: "fcpo", Iterations: 60,
		Observations: []*core.Observation{ectopicBeat(model, foci[0], truth), ectopicBeat(model, foci[1], truth)},
	}
	checkGradient(t, core.NewRun(plan).Hypothesis)

	// A run may end in a local minimum. Its ECGs show that, so the next seed is tried.
	const mostRuns, fitsWithin = 8, 0.15
	var outcomes []*core.Outcome
	for range mostRuns {
		run := core.NewRun(plan)
		if err := run.Do(ctx); err != nil {
			t.Fatal(err)
		}
		outcomes = run.Measured[len(run.Measured)-1]
		if max(outcomes[0].RelativeError, outcomes[1].RelativeError) <= fitsWithin {
			break
		}
		plan.Seed++
	}
	if a, b := outcomes[0], outcomes[1]; a.Projection != b.Projection || a.Slowness != b.Slowness {
		t.Errorf("the beats have different hearts: %+v and %+v", a.Twin, b.Twin)
	}
	turnErrorRad := r3.Norm(r3.Sub(outcomes[0].Pose.Turn, truth.Pose.Turn))
	t.Logf("the turn is off by %.2f rad; unturned it would be off by %.2f", turnErrorRad, r3.Norm(truth.Pose.Turn))
	if turnErrorRad > r3.Norm(truth.Pose.Turn)/2 || math.Abs(outcomes[0].Slowness-0.8) > 0.08 {
		t.Errorf("got %+v, want %+v and a slowness of 0.8", outcomes[0].Twin, truth)
	}
	for i, o := range outcomes {
		offMm := r3.Norm(r3.Sub(model.Chart().Position(o.Junctions[0].Coord), model.Chart().Position(foci[i])))
		t.Logf("beat %d: the focus is off by %.1f mm, and the ECG by %.0f%%", i+1, offMm, 100*o.RelativeError)
		if offMm > 10 || o.RelativeError > fitsWithin {
			t.Errorf("beat %d is not recovered", i+1)
		}
	}
}

// checkGradient compares the gradient with finite differences, where a shared
// block must collect the derivatives of every beat.
func checkGradient(t *testing.T, h *core.Hypothesis) {
	t.Helper()
	start := h.Values()
	defer h.SetValues(start)
	for _, v := range h.Variables {
		*v.X = v.Low + 0.63*(v.High-v.Low)
	}
	var got, want []float64
	for _, v := range h.Variables {
		at, step := *v.X, 0.002*(v.High-v.Low)
		h.Gradient()
		got = append(got, *v.ByX*step)
		*v.X = at + step/2
		above := h.Energy()
		*v.X = at - step/2
		want = append(want, above-h.Energy())
		*v.X = at
	}
	if len(got) != 9 || !(floats.Distance(got, want, 2) < 0.1*floats.Norm(want, 2)) {
		t.Errorf("two foci and one slowness have the gradient\n%.4f, want\n%.4f", got, want)
	}
}
