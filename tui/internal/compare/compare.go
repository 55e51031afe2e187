// Package compare is the page that shows two saved runs side by side.
package compare

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/cardiotwin/cardiotwin/internal/render"
	"github.com/cardiotwin/cardiotwin/tui/internal/canvas"
	"github.com/cardiotwin/cardiotwin/tui/internal/chart"
	"github.com/cardiotwin/cardiotwin/tui/internal/mapview"
	"github.com/cardiotwin/cardiotwin/tui/internal/screen"
	"github.com/cardiotwin/cardiotwin/tui/internal/view"
	"github.com/cardiotwin/cardiotwin/twin"
	"github.com/cardiotwin/cardiotwin/twin/record"
)

var (
	letters = [2]string{"A", "B"}
	sheets  = []string{"Activation", "Variability", "Leads", "Tables"}
)

// The sheets. The first two index the maps.
const (
	sheetMean = iota
	sheetSigma
	sheetLeads
	sheetTables
)

// side is a run and its heart's picture. The third side is the difference, on A's heart.
type side struct {
	*record.Run
	path    string
	surface *render.Surface
	maps    [2]twin.Map
	paints  [2]render.Paint
	viewer  mapview.Viewer
	picture chart.Heart
}

// Page compares two runs, which may have different ECGs and hearts.
type Page struct {
	sides    []*side
	sameBeat bool
	figures  []row
	all      []row // the figures, then the segments

	sheet, top int
	maps       canvas.Rect // as last drawn, for the mouse
}

// Open reads two runs. It is slow, and belongs in a command.
func Open(paths [2]string) (*Page, error) {
	p := new(Page)
	for _, path := range paths {
		run, err := record.Open(path)
		if err != nil {
			return nil, err
		}
		p.sides = append(p.sides, &side{Run: run, path: path, surface: render.NewSurface(run.Heart), maps: [2]twin.Map{run.Result.Mean, run.Result.Sigma}})
	}
	a, b := p.sides[0], p.sides[1]
	for i, colours := range []render.Colormap{render.Activation, render.Uncertainty} {
		a.paints[i].Scale = render.Spanning(colours, slices.Concat(a.maps[i], b.maps[i]))
	}
	a.paints[sheetMean].Contour = 20
	b.paints = a.paints
	if slices.Equal(a.Heart.Nodes, b.Heart.Nodes) {
		p.sides = append(p.sides, difference(a, b))
	}
	p.sameBeat = slices.EqualFunc(a.Target.Leads[:], b.Target.Leads[:], slices.Equal)
	p.figures = figures(a.Run, b.Run)
	p.all = slices.Concat(p.figures, []row{{}, {"mean ± 90% band, ms"}}, segments(a.Result, b.Result))
	return p, nil
}

func difference(a, b *side) *side {
	d := &side{surface: a.surface}
	for i := range d.maps {
		d.maps[i] = make(twin.Map, len(a.maps[i]))
		for node := range d.maps[i] {
			d.maps[i][node] = b.maps[i][node] - a.maps[i][node]
		}
		span := render.Spanning(render.Difference, d.maps[i])
		reach := math.Ceil(max(-span.Min, span.Max, 1))
		d.paints[i].Scale = render.Scale{Map: render.Difference, Min: -reach, Max: reach}
	}
	return d
}

// Title implements screen.Screen.
func (p *Page) Title() string { return "Compare" }

// Keys implements screen.Screen.
func (p *Page) Keys(*view.State) []screen.Key {
	n := len(sheets)
	keys := []screen.Key{
		screen.Act("tab", "next", "go to the next sheet", func() { p.sheet = (p.sheet + 1) % n }),
		screen.Act("shift+tab", "", "go to the previous sheet", func() { p.sheet = (p.sheet + n - 1) % n }),
		{Names: []string{"1", "2", "3", "4"}, Help: "go to a sheet", Do: func(i int) tea.Cmd { p.sheet = i; return nil }},
		{Names: []string{"a", "b"}, Hint: "replay", Help: "open run A or B", Do: func(i int) tea.Cmd { return screen.Send(screen.Open{Path: p.sides[i].path}) }},
	}
	switch p.sheet {
	case sheetTables:
		return append(keys, screen.Pair("up down k j", "scroll", "scroll", func(by int) { p.top += by }))
	case sheetLeads:
		return keys
	}
	// The hearts move together: each key goes to every viewer.
	for row, key := range p.sides[0].viewer.Keys(p.sides[0].surface) {
		key.Do = func(i int) tea.Cmd {
			for _, s := range p.sides {
				s.viewer.Keys(s.surface)[row].Do(i)
			}
			return nil
		}
		keys = append(keys, key)
	}
	return keys
}

// Click turns all the hearts.
func (p *Page) Click(msg tea.MouseMsg, _ *view.State) tea.Cmd {
	for _, s := range p.sides {
		s.viewer.Click(msg, s.surface, p.sheet <= sheetSigma && p.maps.Contains(msg.X, msg.Y))
	}
	return nil
}

func (p *Page) name(i int) string {
	return fmt.Sprintf("%s  %s", letters[i], filepath.Base(p.sides[i].path))
}
