// Package cohorttable is the page of a cohort: its records in a table that can be
// sorted and searched, and a histogram of each figure.
package cohorttable

import (
	"cmp"
	"math"
	"slices"
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/tui/internal/canvas"
	"github.com/cardiotwin/cardiotwin/tui/internal/screen"
	"github.com/cardiotwin/cardiotwin/tui/internal/textline"
	"github.com/cardiotwin/cardiotwin/tui/internal/view"
	"github.com/cardiotwin/cardiotwin/twin/cohort"
	"github.com/cardiotwin/cardiotwin/twin/report"
)

// figure is a column of numbers, and a histogram.
type figure struct {
	heading, title string
	decimals       int
	of             func(cohort.Row) float64
}

var figures = []figure{
	{"RMSE", "RMSE, mV", 3, func(r cohort.Row) float64 { return r.RMSEMV }},
	{"r", "Correlation", 3, func(r cohort.Row) float64 { return r.Correlation }},
	{"QRS", "QRS, ms", 0, func(r cohort.Row) float64 { return r.QRSMs }},
	{"Total", "Activation, ms", 0, func(r cohort.Row) float64 { return r.TotalMs }},
	{"LV-RV", "LV less RV, ms", 0, func(r cohort.Row) float64 { return r.LVMinusRVMs }},
	{"σ", "Median σ, ms", 1, func(r cohort.Row) float64 { return r.SigmaMedianMs }},
}

// The table's columns are the input, the figures, the pattern and the notes.
const inputColumn = 0

var patternColumn, notesColumn = len(figures) + 1, len(figures) + 2

// Page implements screen.Screen.
type Page struct {
	dir  string
	rows []cohort.Row
	// prefix is the folder that all the inputs are in.
	prefix string
	// widest is the length of the longest input, less the prefix.
	widest int
	// patternWidth is that of the patterns' column, or 0 if no record has one.
	patternWidth int

	// shown indexes the rows that match the filter, in the table's order.
	shown   []int
	spreads []cohort.Spread // of the rows shown, by figure
	failed  int             // of the rows shown

	column     int
	descending bool
	filter     string
	line       *textline.Line // the filter while it is being typed, or nil
	cursor     int            // in shown
	top        int            // the first row in view

	// As last drawn, for paging and the mouse.
	body     canvas.Rect
	headings []canvas.Rect
}

// New returns the page of the cohort in dir, sorted by input.
func New(dir string, rows []cohort.Row) *Page {
	p := &Page{dir: dir, rows: rows}
	for i, r := range rows {
		if i == 0 {
			p.prefix = r.Input
		}
		for !strings.HasPrefix(r.Input, p.prefix) {
			p.prefix = p.prefix[:len(p.prefix)-1]
		}
	}
	p.prefix = p.prefix[:strings.LastIndexAny(p.prefix, `/\`)+1]
	for _, r := range rows {
		p.widest = max(p.widest, len(r.Input)-len(p.prefix))
		if r.Pattern != "" {
			p.patternWidth = max(p.patternWidth, min(len(r.Pattern), len("pre-excited"))+1, len("Pattern^ "))
		}
	}
	p.search("")
	return p
}

// Title implements screen.Screen.
func (p *Page) Title() string { return "Cohort " + p.dir }

// Keys implements screen.Screen.
func (p *Page) Keys(*view.State) []screen.Key {
	move := screen.Pair("up down k j", "record", "previous or next record", p.move)
	if p.Editing() {
		return []screen.Key{
			screen.Act("enter", "keep", "keep the search", func() { p.line = nil }),
			screen.Act("esc", "clear", "show all records", p.clear), move,
		}
	}
	keys := []screen.Key{
		screen.Bind("enter", "open", "open the record's run", p.open),
		screen.Pair("left right h l", "sort", "sort by the previous or next column", func(by int) {
			next := (p.column + by + notesColumn + 1) % (notesColumn + 1)
			if next == patternColumn && p.patternWidth == 0 {
				next += by
			}
			p.sortBy(next)
		}),
		screen.Act("r", "reverse", "reverse the order", func() { p.sortBy(p.column) }),
		screen.Act("/", "search", "search the inputs, patterns, warnings and errors", func() { p.line = textline.New(p.filter) }),
		move,
		screen.Pair("pgup pgdown", "", "a page up or down", func(by int) { p.move(by * max(p.body.H-1, 1)) }),
		screen.Pair("home end g G", "", "first or last record", func(by int) { p.move(by * len(p.shown)) }),
	}
	if p.filter != "" {
		keys = append(keys, screen.Act("esc", "all", "show all records", p.clear))
	}
	return keys
}

// Editing implements screen.Editor.
func (p *Page) Editing() bool { return p.line != nil }

// Type implements screen.Typist.
func (p *Page) Type(msg tea.KeyMsg, _ *view.State) (tea.Cmd, bool) {
	if !p.Editing() || !p.line.Edit(msg) {
		return nil, false
	}
	if text := p.line.Text(); text != p.filter {
		p.search(text)
	}
	return nil, true
}

// Click implements screen.Clicker. A heading sorts, and a second click on a row opens it.
func (p *Page) Click(msg tea.MouseMsg, _ *view.State) tea.Cmd {
	const wheelRows = 3
	switch at := p.top + msg.Y - p.body.Y; {
	case screen.Wheel(msg) != 0:
		p.move(wheelRows * screen.Wheel(msg))
	case !screen.IsClick(msg):
	case !p.body.Contains(msg.X, msg.Y):
		if column := slices.IndexFunc(p.headings, func(r canvas.Rect) bool { return r.Contains(msg.X, msg.Y) }); column >= 0 {
			p.sortBy(column)
		}
	case at == p.cursor:
		return p.open()
	case at < len(p.shown):
		p.cursor = at
	}
	return nil
}

// Warnings implements screen.Warner, for the record under the cursor.
func (p *Page) Warnings() []ecg.Warning {
	r, ok := p.selected()
	if ok && r.Status != report.StatusOK {
		return []ecg.Warning{{Code: "error", Message: reason(r)}}
	}
	return r.Warnings
}

func (p *Page) selected() (cohort.Row, bool) {
	if len(p.shown) == 0 {
		return cohort.Row{}, false
	}
	return p.rows[p.shown[p.cursor]], true
}

func (p *Page) move(by int) { p.cursor = max(min(p.cursor+by, len(p.shown)-1), 0) }

func (p *Page) open() tea.Cmd {
	switch r, ok := p.selected(); {
	case !ok:
		return nil
	case r.Status != report.StatusOK:
		return screen.Send(screen.Notice{Text: "It has no run: " + reason(r), Failed: true})
	case r.RunFile == "":
		return screen.Send(screen.Notice{Text: "No run was kept; run the cohort again without --no-runs", Failed: true})
	default:
		return screen.Send(screen.Open{Path: r.RunFile})
	}
}

func (p *Page) clear() {
	p.line = nil
	p.search("")
}

func (p *Page) search(filter string) {
	p.filter, p.shown, p.spreads, p.failed = filter, nil, nil, 0
	var matches []cohort.Row
	filter = strings.ToLower(filter)
	for i, r := range p.rows {
		if filter == "" || strings.Contains(strings.ToLower(r.Input+"\n"+r.Pattern+"\n"+notes(r)), filter) {
			p.shown, matches = append(p.shown, i), append(matches, r)
			if r.Status != report.StatusOK {
				p.failed++
			}
		}
	}
	for _, f := range figures {
		p.spreads = append(p.spreads, cohort.SpreadOf(matches, f.of))
	}
	p.sort()
}

// sortBy reverses the order if the table is sorted by that column already.
func (p *Page) sortBy(column int) {
	p.column, p.descending = column, column == p.column && !p.descending
	p.sort()
}

// sort goes to the top, since the point of sorting is to see the extremes.
func (p *Page) sort() {
	sign := 1
	if p.descending {
		sign = -1
	}
	slices.SortFunc(p.shown, func(i, j int) int {
		a, b := p.rows[i], p.rows[j]
		switch p.column {
		case inputColumn:
			return cmp.Or(sign*cmp.Compare(a.Input, b.Input), i-j)
		case patternColumn:
			return cmp.Or(sign*cmp.Compare(a.Pattern, b.Pattern), i-j)
		case notesColumn: // errors, then the most warnings
			return cmp.Or(sign*cmp.Or(cmp.Compare(a.Status, b.Status), len(b.Warnings)-len(a.Warnings)), i-j)
		}
		x, y := figures[p.column-1].of(a), figures[p.column-1].of(b)
		if math.IsNaN(x) || math.IsNaN(y) { // last, in either order
			return cmp.Or(cmp.Compare(y, x), i-j)
		}
		return cmp.Or(sign*cmp.Compare(x, y), i-j)
	})
	p.cursor = 0
}

// reason is a row's error, without the input that it starts with.
func reason(r cohort.Row) string { return strings.TrimPrefix(r.Error, r.Input+": ") }

func notes(r cohort.Row) string {
	if r.Status != report.StatusOK {
		return "error: " + reason(r)
	}
	codes := make([]string, len(r.Warnings))
	for i, w := range r.Warnings {
		codes[i] = w.Code
	}
	return strings.Join(slices.Compact(codes), ", ")
}
