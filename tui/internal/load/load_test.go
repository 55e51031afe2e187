package load

import (
	"context"
	"slices"
	"sync/atomic"
	"testing"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/internal/testenv"
	"github.com/cardiotwin/cardiotwin/mesh/prepare"
	"github.com/cardiotwin/cardiotwin/sampledata"
	"github.com/cardiotwin/cardiotwin/tui/internal/screentest"
	"github.com/cardiotwin/cardiotwin/tui/internal/view"
	"github.com/cardiotwin/cardiotwin/twin"
)

func TestPickedHeartTakesTheTorso(t *testing.T) {
	result, err := Files(prepare.Files{Heart: sampledata.EllipsoidName}, sampledata.Person{}).InTorso(prepare.NoTorso)(t.Context(), prepare.Options{})
	if err != nil || !result.Heart.Torso.Unbounded {
		t.Errorf("the heart is not in an unbounded conductor: %v", err)
	}
}

func TestHeartWarningsReachTheRunAndItsReplay(t *testing.T) {
	c := screentest.Case()
	warning := prepare.Warning{Code: prepare.WarnSides, Message: "check"}
	heart := new(Hearts).New(&prepare.Result{Heart: c.Model.Heart(), Warnings: []prepare.Warning{warning}})
	state := view.New(heart.Give(c))
	state.Ensemble = new(twin.Result)
	run := state.Record()
	for _, got := range [][]ecg.Warning{state.Warnings(), run.Warnings(), view.Saved(run, c.Model, c.Surface).Warnings()} {
		if !slices.Equal(got, []ecg.Warning{ecg.Warning(warning)}) {
			t.Errorf("the warnings are %v", got)
		}
	}
}

func TestConcurrentCallersLoadTheFirstHeartOnce(t *testing.T) {
	var loads atomic.Int32
	hearts := &Hearts{First: func(context.Context, prepare.Options) (*prepare.Result, error) {
		loads.Add(1)
		return &prepare.Result{Heart: screentest.Case().Model.Heart()}, nil
	}}
	got := testenv.Together(4, func(int) *Heart {
		if h := hearts.Loaded(); h != nil {
			return h
		}
		return screentest.Must(hearts.Current(t.Context(), func(twin.Progress) {}))
	})
	if loads.Load() != 1 || len(slices.Compact(got)) != 1 {
		t.Errorf("%d loads gave the hearts %v", loads.Load(), got)
	}
}
