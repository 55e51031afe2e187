package cohort

import (
	"bytes"
	"context"
	"errors"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/google/go-cmp/cmp"
	"golang.org/x/sync/errgroup"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/ecg/ecgio"
	"github.com/cardiotwin/cardiotwin/internal/atomicfile"
	"github.com/cardiotwin/cardiotwin/mesh"
	"github.com/cardiotwin/cardiotwin/sampledata"
	"github.com/cardiotwin/cardiotwin/twin"
	"github.com/cardiotwin/cardiotwin/twin/record"
	"github.com/cardiotwin/cardiotwin/twin/report"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

var coarseModel = sync.OnceValue(func() *twin.Model {
	shape := sampledata.DefaultShape()
	shape.SpacingMm, shape.RVWallMm = 4, 5
	heart := must(sampledata.NewHeart(shape))
	heart.Torso = mesh.Torso{Unbounded: true}
	return twin.NewModel(heart, twin.ModelOptions{})
})

var recordings = sync.OnceValue(func() map[string]*ecg.Recording {
	return map[string]*ecg.Recording{
		"lbbb": must(must(sampledata.FindPatient("sample:lbbb")).Recording()),
		"rbbb": must(must(sampledata.FindPatient("sample:rbbb")).Recording()),
	}
})

// openNamed reads a file that holds the name of a sample patient.
func openNamed(input string, _ ecgio.Options) (*ecg.Recording, error) {
	text, _ := os.ReadFile(input)
	if string(text) == "panic" {
		panic("odd")
	} else if r := recordings()[string(text)]; r != nil {
		return r, nil
	}
	return nil, errors.New(input + ": damaged")
}

// newJob has three good records, two of them with one name and content, and a bad one.
func newJob(t *testing.T) Job {
	t.Chdir(t.TempDir())
	writeFiles(t, "in", map[string]string{"=1.edf": "lbbb", "bad.edf": "?", "x/e.edf": "rbbb", "y/e.edf": "rbbb"})
	settings := twin.DefaultSettings()
	settings.Runs, settings.Iterations, settings.Without.Refinement = 1, 1, true
	return Job{
		Listing: find(t, "in"), Dir: "out", Settings: settings, Open: openNamed, Workers: 2,
		Prepare: func(context.Context, Heart) (*twin.Model, []ecg.Warning, error) { return coarseModel(), nil, nil },
	}
}

func wantTally(t *testing.T, job Job, skipped, done, failed int) {
	t.Helper()
	tally, err := job.Run(t.Context())
	if err != nil || tally.Skipped != skipped || tally.Done != done || tally.Failed != failed {
		t.Fatalf("got %+v and %v, want %d skipped, %d done and %d failed", tally, err, skipped, done, failed)
	}
}

func summaryIn(dir string) []byte { return must(os.ReadFile(filepath.Join(dir, SummaryName))) }

func runsIn(dir string) []string { return must(filepath.Glob(filepath.Join(dir, "*.twin"))) }

func TestEveryRecordGetsARowAndARun(t *testing.T) {
	job := newJob(t)
	var reported []report.Summary
	job.Report = func(s report.Summary) error { reported = append(reported, s); return nil }
	wantTally(t, job, 0, 4, 1)
	rows := must(Open("out"))
	if len(rows) != 4 || len(runsIn("out")) != 3 {
		t.Fatalf("%d rows, and the runs %v", len(rows), runsIn("out"))
	}
	for i, r := range rows {
		if r.Input != job.Listing.Records[i].Input || reported[i].Input != r.Input || reported[i].RunFile != r.RunFile {
			t.Errorf("row %d is %+v, and was reported as %+v", i, r, reported[i])
		}
		if i == 1 {
			if r.Status != report.StatusError || !strings.HasSuffix(r.Error, "damaged") || !math.IsNaN(r.RMSEMV) {
				t.Errorf("the bad record's row is %+v", r)
			}
		} else if run := must(record.Open(r.RunFile)); run.Result.Fit.RMSEMV != r.RMSEMV || len(run.Result.Warnings) != len(r.Warnings) {
			t.Errorf("row %+v disagrees with its run", r)
		}
	}
	if !bytes.Contains(summaryIn("out"), []byte(",'=1.twin,'=1,")) {
		t.Error("a spreadsheet would take a name for a formula")
	}
	first := reported
	reported = nil
	wantTally(t, job, 3, 1, 1)
	if diff := cmp.Diff(first, reported); diff != "" {
		t.Error(diff)
	}
}

func TestOnlyWhatChangedIsRedone(t *testing.T) {
	job := newJob(t)
	wantTally(t, job, 0, 4, 1)

	writeFiles(t, "in", map[string]string{"=1.edf": "rbbb", "bad.edf": "lbbb"})
	wantTally(t, job, 2, 2, 0)

	os.Remove("out/bad.twin")
	wantTally(t, job, 3, 1, 0)

	writeFiles(t, "in", map[string]string{"z/bad.edf": "panic"})
	job.Listing = find(t, "in")
	wantTally(t, job, 4, 1, 1)
	if stacks := must(filepath.Glob("out/" + stackFile("*"))); len(stacks) != 1 || !strings.Contains(string(must(os.ReadFile(stacks[0]))), "openNamed") {
		t.Errorf("the panic's stack is not in %v", stacks)
	}

	job.Listing = find(t, "in/=1.edf")
	job.Force = true
	wantTally(t, job, 0, 1, 0)
	job.Force = false
	job.Settings.Seed++
	wantTally(t, job, 0, 1, 0)

	for _, mesh := range []string{"one", "other"} {
		writeFiles(t, ".", map[string]string{"h.pts": "", "h.elem": mesh})
		job.Listing.Records[0].Heart.Mesh = "h.pts"
		wantTally(t, job, 0, 1, 0)
	}
}

func TestConcurrentShardsAndInterruptionsChangeNothing(t *testing.T) {
	job := newJob(t)
	wantTally(t, job, 0, 4, 1)

	var shards errgroup.Group
	for index := range 3 {
		shard := job
		shard.Dir, shard.Shard = "shards", Shard{index + 1, 3}
		shards.Go(func() error { _, err := shard.Run(t.Context()); return err })
	}
	if err := shards.Wait(); err != nil {
		t.Fatal(err)
	}

	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	job.Dir, job.Workers = "stopped", 1
	job.Report = func(report.Summary) error { stop(); return nil }
	if tally, err := job.Run(ctx); !errors.Is(err, context.Canceled) || tally.Rows != 1 {
		t.Fatalf("got %+v and %v", tally, err)
	}
	if tally := must(job.Merge(t.Context())); tally.Failed != 3 || bytes.Count(summaryIn("stopped"), []byte("not finished")) != 3 {
		t.Errorf("the merge gave %+v and\n%s", tally, summaryIn("stopped"))
	}
	leftover := filepath.Join("stopped", atomicfile.TempPrefix+"X")
	writeFiles(t, ".", map[string]string{leftover: "PK"})
	wantTally(t, job, 1, 3, 1)
	if _, err := os.Stat(leftover); err == nil {
		t.Error("a half-written file is still there")
	}
	for _, dir := range []string{"shards", "stopped"} {
		if diff := cmp.Diff(string(summaryIn("out")), string(summaryIn(dir))); diff != "" {
			t.Error(dir, diff)
		}
		if !bytes.Equal(pageIn("out"), pageIn(dir)) {
			t.Errorf("%s has another page", dir)
		}
	}
}

func TestConcurrentRecordsPrepareEachHeartOnce(t *testing.T) {
	job := newJob(t)
	writeFiles(t, ".", map[string]string{"m.csv": "ecg,heart\nin/=1.edf,a\nin/=1.edf,b\nin/x/e.edf,a\nin/x/e.edf,b\n"})
	var calls atomic.Int32
	job.Listing, job.NoRuns = find(t, "m.csv"), true
	job.Prepare = func(_ context.Context, h Heart) (*twin.Model, []ecg.Warning, error) {
		if calls.Add(1); h.Mesh == "b" {
			return nil, nil, errors.New("b: no mesh")
		}
		return coarseModel(), []ecg.Warning{{Code: "assumed", Message: "in cm"}}, nil
	}
	wantTally(t, job, 0, 4, 2)
	if calls.Load() != 2 || len(runsIn("out")) > 0 {
		t.Errorf("%d hearts were prepared, and the runs %v saved", calls.Load(), runsIn("out"))
	}
	if rows := must(Open("out")); !slices.Contains(rows[2].Warnings, ecg.Warning{Code: "assumed", Message: "in cm"}) {
		t.Errorf("the heart's warning is not among %v", rows[2].Warnings)
	}
	wantTally(t, job, 2, 2, 2)
	job.NoRuns = false
	wantTally(t, job, 0, 4, 2)
}

func TestAFolderThatTakesNothingStopsTheJob(t *testing.T) {
	job := newJob(t)
	writeFiles(t, ".", map[string]string{"file": "", "own/summary.csv": "ecg\na.hea\n"})
	for dir, want := range map[string]string{"file/out": "cannot save there", "own": "would be replaced"} {
		job.Dir = dir
		if tally, err := job.Run(t.Context()); err == nil || !strings.Contains(err.Error(), want) || tally.Done > 0 {
			t.Errorf("%s: got %+v and %v", dir, tally, err)
		}
	}

	job.Dir, job.Workers = "out", 1
	job.Report = func(report.Summary) error { return os.RemoveAll("out") }
	if tally, err := job.Run(t.Context()); err == nil || !strings.Contains(err.Error(), "cannot save there") || tally.Done != 1 {
		t.Errorf("got %+v and %v", tally, err)
	}
}

func TestSpreadHasNumPysQuartiles(t *testing.T) {
	s := SpreadOf([]Row{{QRSMs: 10}, {QRSMs: math.NaN()}, {QRSMs: 1}, {QRSMs: 4}, {QRSMs: 2}}, func(r Row) float64 { return r.QRSMs })
	if s.Q1 != 1.75 || s.Median != 3 || s.Q3 != 5.5 {
		t.Errorf("got %+v", s)
	}
}

func TestARowSaysHowToReadItsECG(t *testing.T) {
	job := newJob(t)
	list := func(rows string) {
		writeFiles(t, ".", map[string]string{"m.csv": "ecg,rate,ecg_rate,ecg_beat\n" + rows})
		job.Listing = find(t, "m.csv")
	}
	var rates []float64
	job.Read.RateHz, job.Workers, job.NoRuns = 500, 1, true
	job.Open = func(input string, o ecgio.Options) (*ecg.Recording, error) {
		rates = append(rates, o.RateHz)
		return openNamed(input, o)
	}
	list("in/x/e.edf,72,,\nin/x/e.edf,72,250,\nin/x/e.edf,72,,9\nin/x/e.edf,72,fast,\nin/x/e.edf,80,250,\n")
	wantTally(t, job, 0, 4, 2)
	rows := must(Open("out"))
	if !slices.Equal(rates, []float64{500, 250, 500}) || !strings.Contains(rows[2].Error, `ecg_beat "9"`) || !strings.Contains(rows[3].Error, `ecg_rate is "fast"`) {
		t.Errorf("read at %v Hz, with the rows %+v", rates, rows)
	}
	name := job.Listing.Records[1].Name
	list("in/x/e.edf,72,250,\nin/x/e.edf,72,,\n")
	if wantTally(t, job, 2, 0, 0); job.Listing.Records[0].Name != name {
		t.Errorf("the order of the rows renamed %s to %s", name, job.Listing.Records[0].Name)
	}

	// Without a namesake the name stays, so only the fingerprint can tell of a changed cell.
	job.Listing = find(t, "in/x/e.edf")
	wantTally(t, job, 0, 1, 0)
	list("in/x/e.edf,72,,\n")
	wantTally(t, job, 1, 0, 0)
	list("in/x/e.edf,72,NA,nan\n")
	wantTally(t, job, 1, 0, 0)
	list("in/x/e.edf,72,,1.0\n")
	wantTally(t, job, 0, 1, 0)
	list("in/x/e.edf,72,,9\n")
	wantTally(t, job, 0, 1, 1)
}

func TestARunThatCannotBeEncodedIsOneErrorRow(t *testing.T) {
	job := newJob(t)
	writeFiles(t, ".", map[string]string{"m.csv": "ecg,heart\nin/=1.edf,wordy\nin/x/e.edf,plain\n"})
	job.Listing = find(t, "m.csv")
	job.Prepare = func(_ context.Context, h Heart) (_ *twin.Model, warnings []ecg.Warning, _ error) {
		if h.Mesh == "wordy" {
			warnings = []ecg.Warning{{Message: strings.Repeat("{", 1<<20)}}
		}
		return coarseModel(), warnings, nil
	}
	wantTally(t, job, 0, 2, 1)
	if r := must(Open("out"))[0]; !strings.Contains(r.Error, record.ErrTooLarge.Error()) || strings.Contains(r.Error, "space") || r.RunFile != "" {
		t.Errorf("its row is %+v", r)
	}
}
