package fit

import (
	"slices"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/tui/internal/screen"
	"github.com/cardiotwin/cardiotwin/tui/internal/view"
)

// Keys implements screen.Screen.
func (f *Screen) Keys(s *view.State) []screen.Key {
	move := func(stepMs float64) func(int) {
		return func(by int) { f.focus.SetCursor(s, f.focus.CursorMs+stepMs*float64(by)) }
	}
	zoom := screen.Act("z enter", "zoom", "zoom into one lead and its residual; or click on its name", func() { f.zoomed = !f.zoomed })
	lead := screen.Pair("up down k j", "", "zoom into the previous or next lead", func(by int) {
		if f.zoomed {
			f.lead = (f.lead + ecg.NumLeads + ecg.Lead(by)) % ecg.NumLeads
		}
		f.zoomed = true
	})
	if f.zoomed {
		zoom.Hint, zoom.Help, lead.Hint = "12 leads", "show all 12 leads", "lead"
	}
	keys := []screen.Key{
		zoom, lead,
		screen.Act("o", [numTraces]string{"overlay", "measured", "both"}[f.traces], "draw the twin a row below the measured ECG, over it, or not at all", func() { f.traces = (f.traces + 1) % numTraces }),
		screen.Pair("left right h l", "cursor", "move the time cursor by 2 ms; or click on a trace", move(2)),
		screen.Pair("shift+left shift+right H L", "", "move it by 10 ms", move(10)),
		f.focus.RunKey(s),
	}
	if f.cramped && !f.zoomed && s.Ensemble != nil {
		hint := "curves"
		if f.curves {
			hint = "finding"
		}
		keys = slices.Insert(keys, 1, screen.Act("c", hint, "show the finding, or the fit's curves and figures", func() { f.curves = !f.curves }))
	}
	keys = append(keys, f.focus.BeatKeys(s)...)
	if !f.zoomed {
		keys = append(keys, screen.Act("g", "scale", "one voltage scale, or one for each lead", func() { f.ownScales = !f.ownScales }))
	}
	if len(s.Members()) > 1 {
		keys = append(keys, screen.Act("m", "", "shade the range of the runs' ECGs, or not", func() { f.noSpread = !f.noSpread }))
	}
	if f.picture.W > 0 {
		keys = append(keys, f.viewer.ViewKey(s.Surface))
	}
	if f.focus.Cursor {
		keys = append(keys, screen.Act("esc", "", "hide the cursor", func() { f.focus.Cursor = false }))
	} else if f.zoomed {
		keys[0].Names = append(keys[0].Names, "esc")
	}
	return keys
}

// Click implements screen.Clicker.
func (f *Screen) Click(msg tea.MouseMsg, s *view.State) tea.Cmd {
	f.viewer.Click(msg, s.Surface, f.picture.Contains(msg.X, msg.Y))
	if msg.Button != tea.MouseButtonLeft || msg.Action == tea.MouseActionRelease {
		return nil
	}
	if lead, ms, on := f.plots.At(msg.X, msg.Y); on {
		f.lead = lead
		f.focus.SetCursor(s, ms)
		return nil
	}
	for lead, name := range f.names {
		if msg.Action == tea.MouseActionPress && name.Contains(msg.X, msg.Y) {
			f.lead, f.zoomed = ecg.Lead(lead), true
		}
	}
	return nil
}
