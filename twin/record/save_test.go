package record_test

import (
	"bytes"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"sync"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/twin"
	"github.com/cardiotwin/cardiotwin/twin/internal/testrun"
	"github.com/cardiotwin/cardiotwin/twin/record"
)

func encoded(t testing.TB, run *record.Run) []byte {
	t.Helper()
	var file bytes.Buffer
	if err := record.Write(&file, run); err != nil {
		t.Fatal(err)
	}
	return file.Bytes()
}

func decode(file []byte) (*record.Run, error) {
	return record.Read(bytes.NewReader(file), int64(len(file)))
}

func reopened(t *testing.T, run *record.Run) *record.Run {
	t.Helper()
	got, err := decode(encoded(t, run))
	if err != nil {
		t.Fatal(err)
	}
	return got
}

func saved(t *testing.T, dir string, run *record.Run) string {
	t.Helper()
	path, err := record.Save(dir, run)
	if err != nil {
		t.Error(err)
	}
	return path
}

func TestRoundTrip(t *testing.T) {
	want := testrun.New(testrun.Tiny)
	want.Parts = map[string][]byte{"pacing.json": []byte("{}"), "torso/nodes.f64": {1, 2}}
	want.Result.Mean[0] = float32(math.Inf(1))
	want.HeartWarnings = []ecg.Warning{{Code: "mesh-islands", Message: "left out"}}
	got, err := record.Open(saved(t, filepath.Join(t.TempDir(), "new", "folder"), want))
	if err != nil {
		t.Fatal(err)
	}
	if diff := cmp.Diff(want, got, cmpopts.IgnoreFields(record.Run{}, "History")); diff != "" {
		t.Errorf("all but the history must keep every bit:\n%s", diff)
	}
	// Half a count of 16 bits, at a peak of 2 mV.
	if diff := cmp.Diff(want.History, got.History, cmpopts.EquateApprox(0, 3.1e-5)); diff != "" {
		t.Error(diff)
	}
}

// These types are saved field by field. The round trip covers a field only if it is set.
func TestRoundTripCoversEveryField(t *testing.T) {
	run := testrun.New(testrun.Tiny)
	step := run.History[1].Step
	for _, value := range []any{*run.Heart, *step.Swarm, *step.Preview, *run.History[0].Progress} {
		for field, v := range reflect.ValueOf(value).Fields() {
			if v.IsZero() {
				t.Errorf("%T.%s: save it in this package and set it in testrun", value, field.Name)
			}
		}
	}
}

func TestInterruptedRun(t *testing.T) {
	run := testrun.New(testrun.Tiny)
	run.Result.Members, run.Result.Reported = run.Result.Members[1:], 0
	got := reopened(t, run)
	if got.Complete() || got.Reported().Run != 1 || len(got.History) != len(run.History)-1 {
		t.Errorf("complete %v, reported run %d, %d of %d events", got.Complete(), got.Reported().Run, len(got.History), len(run.History))
	}
	run.Result = nil
	if _, err := record.Save(t.TempDir(), run); err == nil {
		t.Error("saved a run with no result")
	}
}

func TestUndefinedFigureLosesNoResult(t *testing.T) {
	run := testrun.New(testrun.Tiny)
	run.Result.Activation.LVMinusRVMs = math.NaN()
	run.History[1].Step.RMSEMV = math.Inf(1)
	if got := reopened(t, run); got.Result.Fit.RMSEMV != run.Result.Fit.RMSEMV {
		t.Errorf("RMSE %g, want %g", got.Result.Fit.RMSEMV, run.Result.Fit.RMSEMV)
	}
}

func TestNoFolderIsSaved(t *testing.T) {
	run := testrun.New(testrun.Tiny)
	run.Name, run.Input, run.Heart.Name = "", `/data/Jane Doe/a.b.hea`, `C:\Jane Doe\heart.vtu`
	for name, data := range entries(t, encoded(t, run)) {
		if bytes.Contains(data, []byte("Jane")) {
			t.Errorf("%s holds the folder's name", name)
		}
	}
	if got := reopened(t, run); got.Name != "a.b" || got.Input != "a.b.hea" || got.Heart.Name != "heart.vtu" {
		t.Errorf("name %q, input %q, heart %q", got.Name, got.Input, got.Heart.Name)
	}
}

func TestSaveNeverReplacesADifferentFile(t *testing.T) {
	dir := t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, "case.twin"), []byte("notes"), 0o666); err != nil {
		t.Fatal(err)
	}
	for _, step := range []struct {
		want   string
		change func(*record.Run)
	}{
		{"case-2.twin", func(*record.Run) {}},
		{"case-2.twin", func(r *record.Run) { r.Result.Fit.Seconds, r.History[1].Seconds = 9, 9 }},
		{"case-3.twin", func(r *record.Run) { r.Settings.Seed++ }},
		{"case-4.twin", func(r *record.Run) { r.Target.Leads[3][3]++ }},
		{"case-5.twin", func(r *record.Run) { r.Reported().Parameters.Junctions[0].Pinned = true }},
		{"case-6.twin", func(r *record.Run) { r.Parts = map[string][]byte{"a": nil} }},
		{"case-3.twin", func(r *record.Run) { r.Settings.Seed++ }},
		{"_[31m.twin", func(r *record.Run) { r.Name = "../\x1b[31m" }},
	} {
		run := testrun.New(testrun.Tiny)
		step.change(run)
		if got := saved(t, dir, run); got != filepath.Join(dir, step.want) {
			t.Errorf("saved as %q, want %q", got, step.want)
		}
	}
	if notes, _ := os.ReadFile(filepath.Join(dir, "case.twin")); string(notes) != "notes" {
		t.Error("the file that was there has changed")
	}
}

func TestConcurrentSavesDoNotCollide(t *testing.T) {
	dir := t.TempDir()
	var saves sync.WaitGroup
	for seed := range uint64(8) {
		saves.Go(func() {
			run := testrun.New(testrun.Tiny)
			run.Settings.Seed = seed
			saved(t, dir, run)
		})
	}
	saves.Wait()
	if files, _ := os.ReadDir(dir); len(files) != 8 {
		t.Errorf("%d files for 8 runs", len(files))
	}
}

func TestLongHistoryIsThinned(t *testing.T) {
	run := testrun.New(testrun.Tiny)
	for i := range 60_000 {
		run.History = append(run.History, twin.Event{Step: &twin.Step{Index: i}})
	}
	history := reopened(t, run).History
	finished := slices.DeleteFunc(slices.Clone(history), func(e twin.Event) bool { return e.Member == nil })
	if len(history) < 25_000 || len(history) > 50_000 || len(finished) != 2 {
		t.Errorf("%d events, of which %d finish a run", len(history), len(finished))
	}
}

func TestDefaultRunIsUnder5MB(t *testing.T) {
	if size := len(encoded(t, testrun.New(testrun.Default))); size > 5e6 {
		t.Errorf("%d bytes", size)
	}
}

func BenchmarkSave(b *testing.B) {
	run, dir := testrun.New(testrun.Default), b.TempDir()
	for b.Loop() {
		if _, err := record.Save(dir, run); err != nil {
			b.Fatal(err)
		}
	}
	b.ReportMetric(float64(len(encoded(b, run)))/1e6, "MB")
}

func BenchmarkRead(b *testing.B) {
	file := encoded(b, testrun.New(testrun.Default))
	for b.Loop() {
		if _, err := decode(file); err != nil {
			b.Fatal(err)
		}
	}
}
