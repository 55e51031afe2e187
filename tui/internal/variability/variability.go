// Package variability is the screen that shows where the runs agree and how sure the twin is.
package variability

import (
	"slices"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/cardiotwin/cardiotwin/internal/verdict"
	"github.com/cardiotwin/cardiotwin/tui/internal/canvas"
	"github.com/cardiotwin/cardiotwin/tui/internal/chart"
	"github.com/cardiotwin/cardiotwin/tui/internal/focus"
	"github.com/cardiotwin/cardiotwin/tui/internal/mapview"
	"github.com/cardiotwin/cardiotwin/tui/internal/screen"
	"github.com/cardiotwin/cardiotwin/tui/internal/view"
	"github.com/cardiotwin/cardiotwin/twin"
)

// page is one way to fill the screen.
type page string

const (
	overview  page = "overview"
	bullseyes page = "bullseyes"
	hearts    page = "hearts"
	segments  page = "table"
	junctions page = "junctions"
)

// The least size of the overview.
const overviewW, overviewH = 140, 38

// Screen is the Variability tab.
type Screen struct {
	focus   *focus.Focus
	viewer  mapview.Viewer
	pages   []page // that the last frame had room for
	page    page
	band    bool // the second of two maps is the band, not σ
	overlay bool // junctions are drawn on the maps
	scroll  int  // of the table

	pagePlaces []canvas.Rect // of their names, for the mouse
	panes      [numQuantities]pane
	scatter    chart.Bullseye
	halfBand   twin.Map // of bandOf
	bandOf     *twin.Result
}

// New returns the screen.
func New(f *focus.Focus) *Screen {
	return &Screen{focus: f, page: overview, pages: []page{overview}}
}

// Title implements screen.Screen.
func (v *Screen) Title() string { return "Variability" }

// shown is the page that the user chose, or the first if there is no room for that.
func (v *Screen) shown() page {
	if slices.Contains(v.pages, v.page) {
		return v.page
	}
	return v.pages[0]
}

// Keys implements screen.Screen.
func (v *Screen) Keys(s *view.State) []screen.Key {
	if s.Ensemble == nil {
		return nil
	}
	shown, n := v.shown(), len(v.pages)
	keys := []screen.Key{screen.Pair(", .", "page", "previous or next page: bullseyes, hearts, table, junctions", func(by int) {
		v.page = v.pages[(slices.Index(v.pages, shown)+n+by)%n]
	})}
	if shown == bullseyes || shown == hearts {
		keys = append(keys, screen.Act("g", "σ/band", "show σ or the 90% band beside the mean", func() { v.band = !v.band }))
	}
	if shown == segments {
		return append(keys, screen.Pair("up down k j", "scroll", "scroll the table", func(by int) { v.scroll += by }))
	}
	if shown != junctions {
		keys = append(keys, screen.Act("m", "junctions", "mark each run's junctions on the maps, by the run's number, or not", func() { v.overlay = !v.overlay }))
	}
	if shown == overview || shown == hearts {
		keys = append(keys, v.viewer.Keys(s.Surface)...)
	}
	run := v.focus.RunKey(s)
	run.Help = "show the junctions of one run; past either end, of all"
	return append(keys, run)
}

// Click implements screen.Clicker.
func (v *Screen) Click(msg tea.MouseMsg, s *view.State) tea.Cmd {
	for i, place := range v.pagePlaces {
		if msg.Button == tea.MouseButtonLeft && place.Contains(msg.X, msg.Y) && i < len(v.pages) {
			v.page = v.pages[i]
		}
	}
	over := slices.ContainsFunc(v.panes[:], func(p pane) bool { return p.picture.Contains(msg.X, msg.Y) })
	v.viewer.Click(msg, s.Surface, over)
	return nil
}

// Draw implements screen.Screen.
func (v *Screen) Draw(c canvas.Canvas, s *view.State) {
	if v.pages = []page{overview, bullseyes, hearts, segments, junctions}; c.W < overviewW || c.H < overviewH {
		v.pages = v.pages[1:]
	}
	if s.Ensemble == nil {
		chart.Placeholder(chart.Panel(c, "Variability"), "the maps come with the first run, and their spread with the second")
		return
	}
	for i := range v.panes {
		v.panes[i].picture = canvas.Rect{}
	}
	c = v.drawHeading(c, s)
	switch shown := v.shown(); shown {
	case overview:
		maps, side := c.SplitX(c.W - 58)
		for q := range numQuantities {
			v.drawRow(maps.Tile(0, 1, int(q), int(numQuantities)), s, q)
		}
		table, scatter := side.SplitY(tableRows + 2)
		v.drawTable(table, s)
		v.drawJunctions(scatter, s)
	case segments:
		v.drawTable(c, s)
	case junctions:
		v.drawJunctions(c, s)
	default:
		second := sigma
		if v.band {
			second = band
		}
		v.drawLarge(c.Tile(0, 2, 0, 1), s, mean, shown)
		v.drawLarge(c.Tile(1, 2, 0, 1), s, second, shown)
	}
}

// drawHeading writes the verdict and lists the pages, and returns what is left.
func (v *Screen) drawHeading(c canvas.Canvas, s *view.State) canvas.Canvas {
	t, text := c.Theme, c.Inset(1, 0)
	y := text.Paragraph(0, verdict.Sentence(s.Ensemble), t.Strong)
	var names []canvas.Span
	for _, p := range v.pages {
		name := canvas.S(" "+string(p)+" ", t.Muted)
		if p == v.shown() {
			name.Style = t.Selected
		}
		names = append(names, name)
	}
	left, _ := text.SplitX(text.W - text.Measure(names...) - 1)
	switch {
	case text.Measure(canvas.Span{Text: verdict.Caveat}) <= left.W:
		left.Text(0, y, verdict.Caveat, t.Muted)
	case c.H >= 28:
		y = text.Paragraph(y, verdict.Caveat, t.Muted)
	default:
		left.Text(0, y, "σ is repeatability; quote the band", t.Muted)
	}
	x := left.W + 1
	v.pagePlaces = v.pagePlaces[:0]
	for _, name := range names {
		v.pagePlaces = append(v.pagePlaces, text.Sub(canvas.Rect{X: x, Y: y, W: text.Measure(name), H: 1}).Bounds())
		x = text.Spans(x, y, name)
	}
	_, rest := c.SplitY(y + 1)
	return rest
}
