package focus

import (
	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/tui/internal/chart"
	"github.com/cardiotwin/cardiotwin/tui/internal/screen"
	"github.com/cardiotwin/cardiotwin/tui/internal/theme"
	"github.com/cardiotwin/cardiotwin/tui/internal/view"
	"github.com/cardiotwin/cardiotwin/twin"
)

// hasTWave reports whether the run to show has one. While the tabs follow a fit
// they keep to the QRS, which is all that its steps change.
func (f *Focus) hasTWave(s *view.State) bool {
	m := f.Run(s).Member
	return m != nil && m.Recovery != nil && s.Ensemble != nil && s.Ensemble.Repolarisation != nil &&
		(f.Chosen(s) || len(s.Ensemble.Members) == len(s.Runs) || len(s.History) == 0)
}

// Whole reports whether the tabs show the whole beat, as against its QRS.
func (f *Focus) Whole(s *view.State) bool { return !f.qrsOnly && f.hasTWave(s) }

// Suit shows the QRS alone on a screen so narrow that a whole beat would leave it a few cells, until the user chooses.
func (f *Focus) Suit(width int) {
	const wholeBeatColumns = 110
	if !f.asked {
		f.qrsOnly = width < wholeBeatColumns
	}
}

// SuitRecovery shows the T wave however narrow the screen is, until the user chooses.
func (f *Focus) SuitRecovery() { f.qrsOnly = f.qrsOnly && f.asked }

// BeatKeys has the key that goes between the two, if there is a T wave.
func (f *Focus) BeatKeys(s *view.State) []screen.Key {
	if !f.hasTWave(s) {
		return nil
	}
	hint := "QRS"
	if f.qrsOnly {
		hint = "T wave"
	}
	return []screen.Key{screen.Act("t", hint, "show the whole beat, or its QRS alone", func() {
		f.qrsOnly, f.asked = !f.qrsOnly, true
		f.CursorMs = min(f.CursorMs, f.LastMs(s))
	})}
}

// Measured returns the target's beat, as much of it as is shown.
func (f *Focus) Measured(s *view.State) *ecg.Signal {
	if f.Whole(s) {
		return new(s.Target.WholeBeat())
	}
	return &s.Target.Leads
}

// Simulated returns as much of a member's beat as is shown.
func (f *Focus) Simulated(s *view.State, m *twin.Member) *ecg.Signal {
	if f.Whole(s) {
		return &m.Recovery.Simulated
	}
	return &m.Simulated
}

// LastMs is the time of the last sample that is shown.
func (f *Focus) LastMs(s *view.State) float64 { return float64(f.Measured(s).Len() - 1 - ecg.MarginMs) }

// Compare returns the measured leads under those of the run to show, with the cursor.
func (f *Focus) Compare(t *theme.Theme, s *view.State) chart.Leads {
	run, target := f.Run(s), *s.Target
	simulated := run.Simulated()
	if target.Leads = *f.Measured(s); run.Member != nil {
		simulated = f.Simulated(s, run.Member)
	}
	leads := chart.Compare(t, &target, simulated)
	leads.Cursor, leads.CursorMs = f.Cursor, f.CursorMs
	return leads
}
