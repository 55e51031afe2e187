// Package variability is the screen that shows where the runs agree and how sure the twin is.
package variability

import (
	"fmt"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/cardiotwin/cardiotwin/internal/verdict"
	"github.com/cardiotwin/cardiotwin/tui/internal/canvas"
	"github.com/cardiotwin/cardiotwin/tui/internal/chart"
	"github.com/cardiotwin/cardiotwin/tui/internal/focus"
	"github.com/cardiotwin/cardiotwin/tui/internal/mapview"
	"github.com/cardiotwin/cardiotwin/tui/internal/screen"
	"github.com/cardiotwin/cardiotwin/tui/internal/theme"
	"github.com/cardiotwin/cardiotwin/tui/internal/view"
	"github.com/cardiotwin/cardiotwin/twin"
)

// page shows one thing.
type page int

const (
	uncertainty page = iota
	segments
	agreement
	junctions
	numPages
)

var pageNames = [numPages]string{"uncertainty", "segments", "agreement of runs", "junctions"}

// Screen is the Variability tab.
type Screen struct {
	focus    *focus.Focus
	viewer   mapview.Viewer
	page     page
	scroll   int // of the table
	heart    chart.Heart
	bullseye chart.Bullseye
	halfBand twin.Map // of bandOf
	bandOf   *twin.Result

	// Where things were last drawn, for the mouse.
	pagePlaces [numPages]canvas.Rect
	picture    canvas.Rect
}

// New returns the screen.
func New(f *focus.Focus) *Screen { return &Screen{focus: f} }

// Title implements screen.Screen.
func (v *Screen) Title() string { return "Variability" }

// Keys implements screen.Screen.
func (v *Screen) Keys(s *view.State) []screen.Key {
	if s.Ensemble == nil {
		return nil
	}
	keys := []screen.Key{screen.Pair(", .", "page", "previous or next page: uncertainty, segments, agreement of runs, junctions", func(by int) {
		v.page = (v.page + numPages + page(by)) % numPages
	})}
	switch v.page {
	case segments:
		return append(keys, screen.Pair("up down k j", "scroll", "scroll the table", func(by int) { v.scroll += by }))
	case junctions:
		run := v.focus.RunKey(s)
		run.Help = "show the junctions of one run; past either end, of all"
		return append(keys, run)
	}
	return append(keys, v.viewer.Keys(s.Surface)...)
}

// Click implements screen.Clicker.
func (v *Screen) Click(msg tea.MouseMsg, s *view.State) tea.Cmd {
	for i, place := range v.pagePlaces {
		if msg.Button == tea.MouseButtonLeft && place.Contains(msg.X, msg.Y) {
			v.page = page(i)
		}
	}
	v.viewer.Click(msg, s.Surface, v.picture.Contains(msg.X, msg.Y))
	return nil
}

// Draw implements screen.Screen.
func (v *Screen) Draw(c canvas.Canvas, s *view.State) {
	if v.picture = (canvas.Rect{}); s.Ensemble == nil {
		chart.Placeholder(chart.Panel(c, "Variability"), "the uncertainty comes with the first run")
		return
	}
	switch c = v.drawHeading(c, s); v.page {
	case uncertainty:
		v.drawMap(c, s, "90% band, ± ms", v.band(s))
	case segments:
		v.drawTable(c, s)
	case agreement:
		if len(s.Ensemble.Members) < 2 {
			chart.Placeholder(chart.Panel(c, "σ over the runs"), "needs a second run")
		} else {
			v.drawMap(c, s, "σ over "+focus.Plural(len(s.Ensemble.Members), "run"), v.focus.Cache.Spread(s.Model.Heart(), s.Ensemble.Sigma))
		}
	case junctions:
		v.drawJunctions(c, s)
	}
}

// drawHeading lists the pages and says what this one shows, and returns what is left.
func (v *Screen) drawHeading(c canvas.Canvas, s *view.State) canvas.Canvas {
	t, text, x := c.Theme, c.Inset(1, 0), 0
	for i, name := range pageNames {
		label := canvas.S(" "+name+" ", t.Muted)
		if page(i) == v.page {
			label = canvas.S("‹"+name+"›", t.Accent.With(theme.Bold))
		}
		v.pagePlaces[i] = text.Sub(canvas.Rect{X: x, W: text.Measure(label), H: 1}).Bounds()
		x = text.Spans(x, 0, label) + 1
	}
	_, rest := c.SplitY(text.Paragraph(1, v.sentence(s.Ensemble), t.Strong))
	return rest
}

func (v *Screen) sentence(r *twin.Result) string {
	switch v.page {
	case uncertainty:
		return fmt.Sprintf("A typical place's time is known to ±%.0f ms, 9 times in 10. This is the uncertainty to quote.", r.Activation.BandWidthMs.Median/2)
	case segments:
		return verdict.Sentence(r)
	case agreement:
		return verdict.Caveat
	}
	return "Runs with different junctions fit equally well: trust only where they cluster."
}
