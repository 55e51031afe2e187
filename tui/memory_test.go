package tui

import (
	"runtime"
	"testing"

	"github.com/cardiotwin/cardiotwin/tui/internal/screen"
	"github.com/cardiotwin/cardiotwin/tui/internal/screentest"
	"github.com/cardiotwin/cardiotwin/tui/internal/theme"
)

// longSession has fitted one short run, and is ready to restart.
func longSession(t testing.TB) *app {
	screentest.Events() // builds the tables
	c := screentest.Case()
	c.Settings.Runs, c.Settings.Iterations, c.Settings.Without.Refinement = 1, 8, true
	a := newApp(t.Context(), Config{Workers: 1, OutDir: t.TempDir()}, noEnv)
	a.theme, a.width, a.height = theme.New(theme.Options{Depth: theme.NoColour}), 160, 48
	a.handle(screen.Calibrate{Case: c})
	t.Cleanup(func() { a.runner.Wait() })
	return a
}

// restart lets the fit end, looks at some tabs and presses r, a number of times. It returns the bytes then in use.
func restart(t testing.TB, a *app, times int, tabs ...string) (liveBytes float64) {
	for range times {
		if _, err := a.runner.Wait(); err != nil {
			t.Fatal(err)
		}
		if settle(a, a.handle(a.feed.Start()())); a.state().Ensemble == nil {
			t.Fatal("the fit has no result")
		}
		for _, tab := range tabs {
			work(a, tab)
			a.View()
		}
		work(a, "1", "r")
	}
	a.runner.Wait()
	var stats runtime.MemStats
	runtime.GC()
	runtime.GC() // the first only retires what the pools hold
	runtime.ReadMemStats(&stats)
	return float64(stats.HeapAlloc)
}

// A run's map alone is four bytes for each node, so a session that kept its old runs would fail.
func TestRestartsKeepNoOldRuns(t *testing.T) {
	const restarts = 8
	a := longSession(t)
	before, goroutines := restart(t, a, 2, "1", "2"), runtime.NumGoroutine()
	growth := (restart(t, a, restarts, "1", "2") - before) / restarts
	if oneMap := 4 * float64(len(a.state().Model.Heart().Nodes)); growth > oneMap {
		t.Errorf("each restart keeps %.0f bytes; a map takes %.0f", growth, oneMap)
	}
	if now := runtime.NumGoroutine(); now-goroutines >= restarts/2 {
		t.Errorf("%d goroutines became %d", goroutines, now)
	}
	if saved, _ := a.runner.Wait(); len(saved) != 2+restarts+1 {
		t.Errorf("the session names %d saved runs", len(saved))
	}
}

// BenchmarkRestarts reports what a restart leaves in memory, with every tab looked at in between.
func BenchmarkRestarts(b *testing.B) {
	tabs := []string{"1", "2", "3", "4", "5", "6", "7"}
	a := longSession(b)
	before := restart(b, a, 3, tabs...)
	b.ResetTimer()
	b.ReportMetric((restart(b, a, b.N, tabs...)-before)/float64(b.N), "kept-B/op")
}
