// Package focus holds what the tabs have in common: the run that they show and the time cursor.
package focus

import (
	"fmt"
	"math"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/tui/internal/mapview"
	"github.com/cardiotwin/cardiotwin/tui/internal/screen"
	"github.com/cardiotwin/cardiotwin/tui/internal/view"
	"github.com/cardiotwin/cardiotwin/twin"
)

// Focus is shared by the tabs of one feed. The zero value follows the fit, with no cursor.
type Focus struct {
	// Cursor says whether CursorMs, a time from the QRS onset, is shown.
	Cursor   bool
	CursorMs float64
	// Cache keeps what the tabs work out from the maps.
	Cache mapview.Cache

	chosen  int  // the run that the user asked for, from 1; 0 follows the fit
	qrsOnly bool // the QRS is shown in place of the whole beat
	asked   bool // the user has chosen which
	// durations is that of one member, kept so that Cache knows it again.
	durations   twin.Map
	durationsOf *twin.Member
}

// RunKey chooses the run.
func (f *Focus) RunKey(s *view.State) screen.Key {
	choices := len(s.Runs) + 1
	return screen.Pair("[ ]", "run", "show the previous or next run; past either end, follow the fit",
		func(by int) { f.chosen = (f.chosen + choices + by) % choices })
}

// Chosen reports whether the user has asked for a run.
func (f *Focus) Chosen(s *view.State) bool { return f.chosen > 0 && f.chosen <= len(s.Runs) }

// Run returns the run to show.
func (f *Focus) Run(s *view.State) *view.Run {
	if f.Chosen(s) {
		return &s.Runs[f.chosen-1]
	}
	return s.Focus()
}

// Member returns the run to show if it has finished, or else the reported one, or nil.
func (f *Focus) Member(s *view.State) *twin.Member {
	if m := f.Run(s).Member; m != nil || s.Ensemble == nil {
		return m
	}
	return s.Ensemble.Members[s.Ensemble.Reported]
}

// Activation returns the map of the run that the user chose, or else the ensemble's mean, or nil; and its name.
func (f *Focus) Activation(s *view.State) (twin.Map, string) {
	switch run := f.Run(s); {
	case f.Chosen(s) && run.Member != nil:
		return run.Member.Activation, fmt.Sprintf("run %d", run.Number+1)
	case s.Ensemble != nil:
		return s.Ensemble.Mean, "mean of " + Plural(len(s.Ensemble.Members), "run")
	}
	return nil, ""
}

// LastMs is the time of the last sample of the target's QRS window.
func LastMs(s *view.State) float64 { return float64(s.Target.Leads.Len() - 1 - ecg.MarginMs) }

// SetCursor shows the cursor on the sample nearest to a time.
func (f *Focus) SetCursor(s *view.State, ms float64) {
	f.Cursor, f.CursorMs = true, min(max(math.Round(ms), -ecg.MarginMs), f.LastMs(s))
}

// Sample is the index of the cursor in the target and in a simulated ECG.
func (f *Focus) Sample() int { return int(f.CursorMs) + ecg.MarginMs }

// Plural counts a noun.
func Plural(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprintf("%d %s", n, noun)
}
