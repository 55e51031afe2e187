package tui

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	tea "github.com/charmbracelet/bubbletea"
	"github.com/charmbracelet/x/exp/teatest"

	"github.com/cardiotwin/cardiotwin/ecg/leadfield"
	"github.com/cardiotwin/cardiotwin/internal/fault"
	"github.com/cardiotwin/cardiotwin/mesh"
	"github.com/cardiotwin/cardiotwin/tui/internal/learn"
	"github.com/cardiotwin/cardiotwin/tui/internal/lesson"
	"github.com/cardiotwin/cardiotwin/tui/internal/screen"
	"github.com/cardiotwin/cardiotwin/tui/internal/screentest"
	"github.com/cardiotwin/cardiotwin/tui/internal/view"
	"github.com/cardiotwin/cardiotwin/twin"
	"github.com/cardiotwin/cardiotwin/twin/pacing"
	"github.com/cardiotwin/cardiotwin/twin/record"
)

// patience bounds a wait for something that should come at once.
const patience = time.Minute

type session struct {
	*teatest.TestModel
	t    *testing.T
	app  *app
	stop func()
}

func newSession(t *testing.T, config Config, begin func(*app)) session {
	ctx, stop := context.WithCancel(t.Context())
	a := newApp(ctx, config, noEnv)
	useSmallHeart(a)
	begin(a)
	return session{teatest.NewTestModel(t, a, teatest.WithInitialTermSize(160, 48)), t, a, stop}
}

func startSession(t *testing.T, runs int, outDir string) session {
	c := screentest.Case()
	c.Settings.Runs = runs
	config := Config{OutDir: outDir, Workers: 1, CacheDir: filepath.Join(filepath.Dir(outDir), "cache")}
	return newSession(t, config, func(a *app) { a.first = screen.Send(screen.Calibrate{Case: c}) })
}

func (s session) await(text string) {
	s.t.Helper()
	teatest.WaitFor(s.t, s.Output(), func(out []byte) bool { return bytes.Contains(out, []byte(text)) },
		teatest.WithDuration(patience), teatest.WithCheckInterval(5*time.Millisecond))
}

// end presses a key that quits, and winds up as Run does.
func (s session) end(name string) ([]string, error) {
	s.Send(key(name))
	s.WaitFinished(s.t, teatest.WithFinalTimeout(patience))
	s.stop()
	return s.app.runner.Wait()
}

func TestConcurrentScreenSavesTheSameFitAsNoScreen(t *testing.T) {
	s := startSession(t, 3, t.TempDir())
	s.await("Saved ")
	saved, err := s.end("q")
	if err != nil || len(saved) != 1 || s.app.interrupted {
		t.Fatalf("saved %v, error %v, interrupted %v", saved, err, s.app.interrupted)
	}
	run := screentest.Must(record.Open(saved[0]))
	if got, want := run.Result.Fit.RMSEMV, screentest.State(1).Ensemble.Fit.RMSEMV; got != want || !run.Complete() {
		t.Errorf("RMSE %v, want %v; complete %v", got, want, run.Complete())
	}
	if got, want := len(s.app.state().Runs[2].Steps), len(screentest.State(1).Runs[2].Steps); got != want {
		t.Errorf("the screen got %d of the last run's %d steps", got, want)
	}
	wantShown(t, s.app, "done 3/3", "LV later")
}

func TestConcurrentPauseAndInterruptSaveTheFinishedRuns(t *testing.T) {
	s := startSession(t, twin.MaxRuns, t.TempDir())
	s.await("mean of ")
	s.Send(key("space"))
	s.await("paused")
	s.Send(key("n"))
	s.Send(tea.WindowSizeMsg{Width: 80, Height: 24})
	saved, err := s.end("ctrl+c")
	if err != nil || len(saved) != 1 || !s.app.interrupted {
		t.Fatalf("saved %v, error %v, interrupted %v", saved, err, s.app.interrupted)
	}
	run := screentest.Must(record.Open(saved[0]))
	if shown := len(s.app.state().Members()); run.Complete() || len(run.Result.Members) < shown {
		t.Errorf("saved %d runs, with %d on the screen", len(run.Result.Members), shown)
	}
}

// brokenConductor panics while the model is prepared.
type brokenConductor struct{}

func (brokenConductor) Prepare(context.Context, *mesh.Heart, leadfield.Options) (leadfield.Field, error) {
	panic("a broken conductor")
}

func TestAPanicSavesTheFinishedRunsAndKeepsItsStack(t *testing.T) {
	c := screentest.Case()
	c.Settings.Runs, c.Model = 3, twin.NewModel(c.Model.Heart(), twin.ModelOptions{Conductor: brokenConductor{}})
	job := screen.Calibrate{Case: c, Finished: screentest.State(1).Ensemble.Members[:2]}
	s := newSession(t, Config{OutDir: t.TempDir(), Workers: 1}, func(a *app) { a.first = screen.Send(job) })
	s.await("failed ")
	saved, err := s.end("ctrl+c")
	if len(saved) != 1 || !strings.Contains(fault.StackOf(err), "brokenConductor.Prepare") {
		t.Fatalf("saved %v, error %v", saved, err)
	}
	if run := screentest.Must(record.Open(saved[0])); len(run.Result.Members) != 2 {
		t.Errorf("saved %d runs of the 2 that had finished", len(run.Result.Members))
	}
}

func (s session) press(names ...string) {
	for _, name := range names {
		s.Send(key(name))
	}
}

func TestFailedSaveLosesNothing(t *testing.T) {
	for name, test := range map[string]struct {
		mend    func(s session)
		wantIn  string
		wantErr bool
	}{
		"mended":       {func(session) { os.Remove("runs") }, "runs", false},
		"elsewhere":    {func(s session) { s.press("S", "ctrl+u", "other", "enter"); s.await("Saved other") }, "other", false},
		"asked first":  {func(s session) { s.press("q"); s.await("quit anyway"); s.press("2", "enter") }, "runs2", false},
		"spare folder": {func(session) {}, filepath.Join("cache", "unsaved"), true},
	} {
		t.Run(name, func(t *testing.T) {
			t.Chdir(t.TempDir())
			if err := os.WriteFile("runs", nil, 0o600); err != nil {
				t.Fatal(err)
			}
			s := startSession(t, 1, "runs")
			s.await("Not saved")
			test.mend(s)
			last := "ctrl+c"
			if name == "asked first" {
				last = "f1" // the save itself quits
			}
			saved, err := s.end(last)
			if len(saved) != 1 || filepath.Dir(saved[0]) != test.wantIn || (err != nil) != test.wantErr {
				t.Fatalf("saved %v, error %v", saved, err)
			}
			screentest.Must(record.Open(saved[0]))
		})
	}
}

func TestConcurrentWorkFromAFileToAnExport(t *testing.T) {
	inFolderOfFiles(t)
	s := newSession(t, smallConfig(), func(a *app) { a.beginWith("") })
	s.await("trace.csv")
	for _, step := range []struct{ keys, shows string }{
		{"shift+tab end enter", "How to read trace"}, {"1000 enter", "Median beat"}, {"x enter", "Saved "},
		{"e 4 enter", "done 4/4"}, {"x down ctrl+u out.json enter", "Exported out.json"}, {"esc", "Recent runs"},
	} {
		s.press(strings.Fields(step.keys)...)
		s.await(step.shows)
	}
	saved, err := s.end("q")
	if err != nil || len(saved) != 2 {
		t.Fatalf("saved %v, error %v", saved, err)
	}
	three, four := screentest.Must(record.Open(saved[0])), screentest.Must(record.Open(saved[1]))
	if kept := four.Result.Members[2].Fit; kept.Seconds != three.Result.Members[2].Fit.Seconds || len(kept.LeftOut) != 1 {
		t.Errorf("the third run was made again, or saw every lead: %+v", kept)
	}
	if text := string(screentest.Must(os.ReadFile("out.json"))); !strings.Contains(text, fmt.Sprint(four.Result.Members[3].Fit.RMSEMV)) {
		t.Error("the export lacks the fourth run")
	}
}

func TestGoingOnEndsAsAnUndisturbedFitDoes(t *testing.T) {
	inFolderOfFiles(t)
	s := newSession(t, Config{OutDir: "more"}, func(a *app) { a.first = screen.Send(screen.Open{Path: "runs/late-lv-2.twin"}) })
	s.await("go on")
	s.press("a")
	s.await("Saved ")
	saved, err := s.end("q")
	if err != nil || len(saved) != 1 {
		t.Fatalf("saved %v, error %v", saved, err)
	}
	got, want := screentest.Must(record.Open(saved[0])), screentest.State(1)
	if !slices.Equal(got.Result.Sigma, want.Ensemble.Sigma) || len(got.History) != len(view.HistoryOf(want.Members(), want.History)) {
		t.Errorf("another σ map, or %d events for %d", len(got.History), len(want.History))
	}
	if !slices.IsSortedFunc(got.History, func(a, b twin.Event) int { return cmp.Compare(a.Seconds, b.Seconds) }) {
		t.Error("the history's clock goes back")
	}
}

// Keys go on arriving, and frames are drawn, while each tab's command runs.
func TestConcurrentTabsWorkInTheBackground(t *testing.T) {
	c := screentest.Case()
	c.Settings.Runs = 3
	job := screen.Calibrate{Case: c, Finished: screentest.State(1).Ensemble.Members[:2]}
	s := newSession(t, Config{OutDir: t.TempDir()}, func(a *app) { a.first = screen.Send(job) })
	s.await("Saved ")
	s.press("5", "left", "left", "down", "right")
	s.await("3 to undo")
	s.press("6", "p", "k", "k", "f", "j")
	s.await("save with the run")
	s.press("s", "j")
	s.await("Saved ")
	saved, err := s.end("ctrl+c")
	if err != nil || len(saved) != 1 {
		t.Fatalf("saved %v, error %v", saved, err)
	}
	if run := screentest.Must(record.Open(saved[0])); run.Parts[pacing.PartName] == nil {
		t.Error("the pacing search is not in the saved run")
	}
}

func TestConcurrentLessonLoadsAndTalliesInTheBackground(t *testing.T) {
	s := newSession(t, Config{}, func(a *app) {
		menu := learn.NewMenu(a.ctx, cheapECG)
		l, page, _ := lesson.Find("ecg")
		menu.BeginWith(l, page)
		a.begin(menu)
	})
	s.await("septum")
	s.press("a", "n", "n")
	s.await("   median")
	if _, err := s.end("ctrl+c"); err != nil {
		t.Error(err)
	}
}
