package twin_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/mesh"
	"github.com/cardiotwin/cardiotwin/twin"
)

func calibrate(j twin.Job) *twin.Result { return must(model().Calibrate(context.Background(), j)) }

var threeRuns = sync.OnceValue(func() *twin.Result { return calibrate(job(3)) })

// difference compares all but the timings.
func difference[T any](a, b T) string {
	return cmp.Diff(a, b, cmpopts.IgnoreFields(twin.Fit{}, "Seconds"), cmp.Comparer(slices.Equal[twin.Map]))
}

func TestRecoversAKnownBeat(t *testing.T) {
	_, truth := lateLeft()
	r := threeRuns()
	if r.Fit.RelativeError > 0.12 || r.Fit.Correlation < 0.98 || r.Fit.RMSEMV >= r.Fit.SearchRMSEMV {
		t.Errorf("%+v", r.Fit)
	}
	if got, want := r.Activation.LVMinusRVMs, truth.LVMinusRVMs(model().Heart()); math.Abs(got-want) > 15 {
		t.Errorf("the LV is later by %.0f ms, want %.0f", got, want)
	}
}

func TestResultsComeFromTheMarchingSolver(t *testing.T) {
	j, r := job(3), threeRuns()
	got := r.Members[r.Reported]
	if want := must(model().Activate(got.Parameters.Speeds, model().Sources(got.Parameters.Junctions))); !slices.Equal(got.Activation, want) {
		t.Error("the map is not the solver's")
	}
	var sum float64
	for lead := range ecg.NumLeads {
		for i, y := range j.Target.Leads[lead] {
			sum += math.Pow(y-got.Simulated[lead][i], 2)
		}
	}
	if want := math.Sqrt(sum / float64(12*j.Target.Leads.Len())); math.Abs(r.Fit.RMSEMV-want) > 1e-12 {
		t.Errorf("RMSE %g, want %g", r.Fit.RMSEMV, want)
	}
	if again := must(model().Evaluate(j.Target, j.Settings, got.Parameters)); again.Fit.RMSEMV != got.Fit.RMSEMV {
		t.Errorf("the parameters give %g mV, not %g", again.Fit.RMSEMV, got.Fit.RMSEMV)
	}
}

func TestSigmaIsTheSampleStandardDeviation(t *testing.T) {
	r := threeRuns()
	for _, node := range []int{0, 1234, 5000} {
		a, b, c := float64(r.Members[0].Activation[node]), float64(r.Members[1].Activation[node]), float64(r.Members[2].Activation[node])
		want := math.Sqrt(((a-b)*(a-b) + (b-c)*(b-c) + (a-c)*(a-c)) / 6)
		if math.Abs(float64(r.Sigma[node])-want) > 1e-4 || math.Abs(float64(r.Mean[node])-(a+b+c)/3) > 1e-4 {
			t.Errorf("node %d: %g ± %g from %g, %g and %g", node, r.Mean[node], r.Sigma[node], a, b, c)
		}
	}
}

func TestConcurrentRunsAndWatchingChangeNothing(t *testing.T) {
	for _, workers := range []int{1, 5} {
		j := job(3)
		steps := map[int]int{}
		var last *twin.Result
		j.Workers, j.Emit = workers, func(e twin.Event) {
			if s := e.Step; s != nil {
				if s.Index != steps[s.Run] || (s.Swarm != nil) != (s.Stage == twin.StageSearch) {
					t.Errorf("step %d of run %d is %+v", steps[s.Run], s.Run, s)
				}
				steps[s.Run]++
			}
			if e.Member != nil {
				last = e.Ensemble
			}
		}
		if d := difference(calibrate(j), threeRuns()) + difference(last, threeRuns()); d != "" || len(steps) != 3 {
			t.Errorf("%d workers, steps %v:\n%s", workers, steps, d)
		}
	}
}

func TestAnInterruptedCalibrationGoesOnToTheSameResult(t *testing.T) {
	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()
	j := job(3)
	j.Workers, j.Emit = 1, func(e twin.Event) {
		if e.Step != nil && e.Step.Run == 1 {
			cancel()
		}
	}
	partial, err := model().Calibrate(ctx, j)
	if !errors.Is(err, context.Canceled) || len(partial.Members) != 1 {
		t.Fatalf("got %v", err)
	}
	j = job(3)
	j.Finished = partial.Members
	if d := difference(calibrate(j), threeRuns()); d != "" {
		t.Error(d)
	}
}

func TestConcurrentPauseMovesOneStepAtATime(t *testing.T) {
	j, steps, done := job(2), make(chan *twin.Step, 1000), make(chan *twin.Result)
	j.Controller = new(twin.Controller)
	j.Emit = func(e twin.Event) {
		if e.Step != nil {
			steps <- e.Step
		}
	}
	j.Controller.Pause()
	go func() { done <- calibrate(j) }()
	for range 3 {
		j.Controller.Step()
		<-steps
		select {
		case <-steps:
			t.Fatal("a second step came")
		case <-time.After(30 * time.Millisecond):
		}
	}
	j.Controller.Resume()
	if d := difference((<-done).Members, threeRuns().Members[:2]); d != "" {
		t.Error(d)
	}
}

func TestARefitHoldsPinnedJunctions(t *testing.T) {
	j, start := job(1), threeRuns().Members[0].Parameters
	start.Junctions = append(slices.Clone(start.Junctions),
		twin.Junction{Coord: mesh.Coord{Ventricle: mesh.LV, AB: 0.8, RT: 0.3}, OnsetMs: 45, Pinned: true})
	j.Start = &start
	got := calibrate(j).Members[0]
	if last := len(start.Junctions) - 1; got.Parameters.Junctions[last] != start.Junctions[last] {
		t.Errorf("the pinned junction moved to %+v", got.Parameters.Junctions[last])
	}
	if edited := must(model().Evaluate(j.Target, j.Settings, start)); got.Fit.RMSEMV >= edited.Fit.RMSEMV {
		t.Errorf("%g mV after the refit, %g before", got.Fit.RMSEMV, edited.Fit.RMSEMV)
	}
}

func TestThePapersPresetOnlySearches(t *testing.T) {
	j := job(1)
	j.Settings = twin.PaperSettings()
	j.Settings.Runs, j.Settings.Junctions, j.Settings.Iterations = 1, 4, 40
	j.Emit = func(e twin.Event) {
		if e.Step != nil && e.Step.Stage != twin.StageSearch {
			t.Errorf("stage %s", e.Step.Stage)
		}
	}
	r := calibrate(j)
	if r.Fit.RMSEMV != r.Fit.SearchRMSEMV || r.Fit.RMSEMV != r.Fit.RMSESingleScaleMV || r.Fit.RelativeError > 0.5 || r.Members[0].Parameters.Pose != (mesh.Rigid{}) {
		t.Errorf("%+v", r.Fit)
	}
}

func TestBadJobsAreNamed(t *testing.T) {
	for want, spoil := range map[string]func(*twin.Job){
		"0 runs":            func(j *twin.Job) { j.Settings.Runs = 0 },
		"unknown optimizer": func(j *twin.Job) { j.Settings.Optimizer = "luck" },
		"fibre speed":       func(j *twin.Job) { j.Settings.Speeds.Fibre = math.NaN() },
		"no beat":           func(j *twin.Job) { j.Target = nil },
		"QRS lasts":         func(j *twin.Job) { j.Target = &ecg.Target{} },
		"0 junctions":       func(j *twin.Job) { j.Start = &twin.Parameters{} },
		"another heart":     func(j *twin.Job) { j.Finished = []*twin.Member{{}} },
		"nothing to fit": func(j *twin.Job) {
			for lead := range ecg.NumLeads {
				j.Settings.LeaveOut = append(j.Settings.LeaveOut, lead)
			}
		},
	} {
		j := job(1)
		spoil(&j)
		if _, err := model().Calibrate(context.Background(), j); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func ExampleModel_Calibrate() {
	target, _ := lateLeft() // in a program, from ecg.Analyze
	settings := twin.DefaultSettings()
	settings.Runs = 2
	result, err := model().Calibrate(context.Background(), twin.Job{Target: target, Settings: settings})
	if err != nil {
		fmt.Println(err)
		return
	}
	fmt.Println("the LV is late:", result.Activation.LVMinusRVMs > 20)
	// Output: the LV is late: true
}
