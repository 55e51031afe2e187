package cohorttable

import (
	"fmt"
	"math"
	"strings"

	"github.com/cardiotwin/cardiotwin/internal/pattern"
	"github.com/cardiotwin/cardiotwin/tui/internal/canvas"
	"github.com/cardiotwin/cardiotwin/tui/internal/chart"
	"github.com/cardiotwin/cardiotwin/tui/internal/view"
	"github.com/cardiotwin/cardiotwin/twin/cohort"
	"github.com/cardiotwin/cardiotwin/twin/report"
)

const figureWidth = 7

// Draw implements screen.Screen. A wide terminal has every histogram beside the
// table, and a narrow one those round the sorted column above it.
func (p *Page) Draw(c canvas.Canvas, _ *view.State) {
	const narrowest, shortest = 26, 6 // of a histogram
	if c.W >= 140 && c.H >= 3*shortest {
		table, side := c.SplitX(c.W - max(2*narrowest, 2*c.W/5))
		for i := range figures {
			p.drawHistogram(side.Tile(i%2, 2, i/2, 3), i)
		}
		p.drawTable(table)
		return
	}
	above, table := c.SplitY(min(max(c.H/3, shortest), 12))
	n := min(max(c.W/narrowest, 1), 3)
	first := min(max(min(p.column, len(figures))-1, 0)/n*n, len(figures)-n)
	for i := range n {
		p.drawHistogram(above.Tile(i, n, 0, 1), first+i)
	}
	p.drawTable(table)
}

func (p *Page) drawTable(panel canvas.Canvas) {
	t := panel.Theme
	counts := []canvas.Span{canvas.S(fmt.Sprintf("%d ok", len(p.shown)-p.failed), t.Good)}
	if p.failed > 0 {
		counts = append(counts, canvas.S(fmt.Sprintf("  %d failed", p.failed), t.Bad))
	}
	title := []canvas.Span{canvas.S("Records", t.Strong)}
	half := panel.Sub(canvas.Rect{W: panel.W / 2, H: 1})
	if p.Editing() {
		title = append([]canvas.Span{canvas.S("Search: ", t.Strong)}, p.line.Spans(half)...)
	} else if p.filter != "" {
		title[0].Text += " with " + p.filter
	} else if p.prefix != "" {
		title[0].Text += " in " + half.Tail(p.prefix)
	}
	head, body := chart.Frame(panel, t.Panel, title, counts).Inset(1, 0).SplitY(1)
	p.body = body.Bounds()
	p.drawHeadings(head)
	if len(p.shown) == 0 {
		chart.Placeholder(body, "No record to show.")
		return
	}
	chart.Footnote(panel, canvas.S(fmt.Sprintf("%d of %d", p.cursor+1, len(p.shown)), t.Muted))
	p.top = max(min(p.top, p.cursor, len(p.shown)-body.H), p.cursor-body.H+1, 0)
	for y := 0; y < body.H && p.top+y < len(p.shown); y++ {
		p.drawRow(body.Row(y), p.rows[p.shown[p.top+y]], p.top+y == p.cursor)
	}
}

// cells cuts a row into the table's columns. The input and the notes share what the figures leave.
func (p *Page) cells(row canvas.Canvas) []canvas.Canvas {
	spare := row.W - len(figures)*figureWidth - p.patternWidth
	input, rest := row.SplitX(max(min(spare*3/5, p.widest+1), min(10, spare-3)))
	cells := []canvas.Canvas{input}
	for range figures {
		var cell canvas.Canvas
		cell, rest = rest.SplitX(figureWidth)
		cells = append(cells, cell)
	}
	_, rest = rest.SplitX(2)
	patterns, rest := rest.SplitX(p.patternWidth)
	return append(cells, patterns, rest)
}

func (p *Page) drawHeadings(row canvas.Canvas) {
	p.headings = p.headings[:0]
	for column, cell := range p.cells(row) {
		p.headings = append(p.headings, cell.Bounds())
		arrow, style := "", row.Theme.Muted
		if column == p.column {
			arrow, style = "↑", row.Theme.Accent.With(row.Theme.Strong.Attr)
			if p.descending {
				arrow = "↓"
			}
		}
		switch column {
		case inputColumn:
			cell.Text(0, 0, "Input"+arrow, style)
		case patternColumn:
			cell.Text(0, 0, "Pattern"+arrow, style)
		case notesColumn:
			cell.Text(0, 0, "Notes"+arrow, style)
		default:
			cell.Right(0, canvas.S(arrow+figures[column-1].heading, style))
		}
	}
}

func (p *Page) drawRow(row canvas.Canvas, r cohort.Row, selected bool) {
	t := row.Theme
	text, note := t.Text, t.Warn
	if r.Status != report.StatusOK {
		note = t.Bad
	}
	if selected {
		text, note = t.Selected, t.Selected
		row.Fill(' ', text)
	}
	cells := p.cells(row)
	cells[inputColumn].Text(0, 0, cells[inputColumn].Tail(strings.TrimPrefix(r.Input, p.prefix)), text)
	if r.Status != report.StatusOK { // it has no figures, so the error takes their place
		_, rest := row.SplitX(cells[inputColumn].W + 2)
		rest.Text(0, 0, notes(r), note)
		return
	}
	for i, f := range figures {
		cells[i+1].Right(0, canvas.S(f.format(f.of(r)), text))
	}
	cells[patternColumn].Text(0, 0, pattern.Label(r.Pattern), text)
	cells[notesColumn].Text(0, 0, notes(r), note)
}

func (f figure) format(x float64) string {
	switch {
	case math.IsNaN(x):
		return "-"
	case f.decimals == 0:
		return chart.Whole(x)
	}
	return fmt.Sprintf("%.*f", f.decimals, x)
}
