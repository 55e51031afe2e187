package twin_test

import (
	"context"
	"errors"
	"strings"
	"testing"

	"github.com/cardiotwin/cardiotwin/ecg/leadfield"
	"github.com/cardiotwin/cardiotwin/mesh"
	"github.com/cardiotwin/cardiotwin/twin"
)

// wantFault checks that an error names a panic's cause and keeps its stack.
func wantFault(t *testing.T, err error, cause, frame string) {
	t.Helper()
	var fault interface{ Stack() []byte }
	if !errors.As(err, &fault) || !strings.Contains(err.Error(), cause) || !strings.Contains(string(fault.Stack()), frame) {
		t.Errorf("got %v, want a fault with %q and %s on its stack", err, cause, frame)
	}
}

func TestAPanicInOneRunKeepsTheRunsThatFinished(t *testing.T) {
	j := job(3)
	j.Workers, j.Finished = 1, threeRuns().Members[:1]
	j.Emit = func(e twin.Event) {
		if e.Step != nil && e.Step.Run == 2 {
			panic("a broken watcher")
		}
	}
	result, err := model().Calibrate(context.Background(), j)
	wantFault(t, err, "run 3: a fault in the program: a broken watcher", "core.Search.Do")
	if result == nil {
		t.Fatal("the finished runs are lost")
	}
	if d := difference(result.Members, threeRuns().Members[:2]); d != "" {
		t.Error(d)
	}
}

// brokenConductor fails with its error, or panics if it has none.
type brokenConductor struct{ err error }

func (c brokenConductor) Prepare(context.Context, *mesh.Heart, leadfield.Options) (leadfield.Field, error) {
	if c.err == nil {
		panic("a broken conductor")
	}
	return nil, c.err
}

func TestConcurrentPreparationThatFailsKeepsTheRunsThatFinished(t *testing.T) {
	for _, cause := range []error{nil, errors.New("no torso")} {
		j := job(3)
		j.Workers, j.Finished = 2, threeRuns().Members[:2]
		result, err := twin.NewModel(model().Heart(), twin.ModelOptions{Conductor: brokenConductor{cause}}).Calibrate(context.Background(), j)
		if cause == nil {
			wantFault(t, err, "a broken conductor", "brokenConductor.Prepare")
		} else if !errors.Is(err, cause) {
			t.Errorf("got %v, want %v", err, cause)
		}
		if result == nil || len(result.Members) != 2 {
			t.Errorf("%v: the finished runs are lost", err)
		}
	}
}

func TestConcurrentRunsStopWhenOnePanics(t *testing.T) {
	j := job(3)
	j.Workers, j.Finished = 2, threeRuns().Members[:1]
	j.Emit = func(e twin.Event) {
		if e.Step != nil && e.Step.Run == 2 && e.Step.Index == 3 {
			panic("a broken watcher")
		}
	}
	result, err := model().Calibrate(context.Background(), j)
	wantFault(t, err, "a broken watcher", "core.Search.Do")
	if result == nil || difference(result.Members, threeRuns().Members[:len(result.Members)]) != "" {
		t.Error("the finished runs are lost or changed")
	}
}
