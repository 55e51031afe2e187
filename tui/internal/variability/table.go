package variability

import (
	"fmt"
	"slices"

	"github.com/cardiotwin/cardiotwin/internal/render"
	"github.com/cardiotwin/cardiotwin/internal/verdict"
	"github.com/cardiotwin/cardiotwin/tui/internal/canvas"
	"github.com/cardiotwin/cardiotwin/tui/internal/chart"
	"github.com/cardiotwin/cardiotwin/tui/internal/theme"
	"github.com/cardiotwin/cardiotwin/tui/internal/view"
	"github.com/cardiotwin/cardiotwin/twin"
)

const (
	nameWidth  = 22
	tableWidth = nameWidth + 19 // without the plot
)

// ringStarts are the first segments of the basal, mid and apical rings of the LV, of its apex, and of the two rings of the RV.
var ringStarts = []int{1, 7, 13, 17, 18, 21}

// drawTable lists the segments, each with its band drawn on a common time axis.
func (v *Screen) drawTable(c canvas.Canvas, s *view.State) {
	t, rows := c.Theme, s.Ensemble.Activation.Segments
	inside := chart.Panel(c, "Segments, ms").Inset(1, 0)
	v.scroll = max(min(v.scroll, len(rows)-(inside.H-1)), 0)
	note := "● mean  ━ ±σ of the runs  ─ 90% band"
	if hidden := len(rows) - (inside.H - 1); hidden > 0 {
		note = fmt.Sprintf("%s · ↑↓ %d more", note, hidden)
	}
	chart.Footnote(c, canvas.S(note, t.Muted))

	var time chart.Axis
	widest := 0.0
	for _, row := range rows {
		if verdict.Reached(row) {
			time.Min, time.Max, widest = min(time.Min, row.LowMs), max(time.Max, row.HighMs), max(widest, verdict.HalfBand(row))
		}
	}
	text, plot := inside.SplitX(tableWidth + 3)
	cells(text, 0, t.Muted, "", "mean", "σ", "band")
	chart.LabelX(plot.Row(0), time)
	paint := v.focus.Cache.Activation(s.Model.Heart(), s.Ensemble.Mean).Paint
	paint.Map = t.Colours(paint.Map)
	y, roomy := 0, inside.H > len(rows)+len(ringStarts)
	for i, row := range rows[v.scroll:] {
		segment, style := v.scroll+i+1, t.Text
		if y++; roomy && slices.Contains(ringStarts, segment) {
			y++
		}
		name := fmt.Sprintf("%2d %s", segment, row.Name)
		switch {
		case !verdict.Reached(row):
			cells(text, y, t.Muted, name, "–", "–", "no wave")
			continue
		case len(s.Ensemble.Members) < 2:
			cells(text, y, style, name, chart.Whole(row.MeanMs), "–", chart.Whole(row.LowMs)+"–"+chart.Whole(row.HighMs))
		default:
			if verdict.HalfBand(row) == widest {
				style = t.Warn
			}
			cells(text, y, style, name, chart.Whole(row.MeanMs), fmt.Sprintf("%.1f", row.SigmaMs), chart.Whole(row.LowMs)+"–"+chart.Whole(row.HighMs))
		}
		drawInterval(plot.Row(y), time, row, paint.Scale)
	}
}

// cells writes a row of the table, with its figures against the right of their columns.
func cells(c canvas.Canvas, y int, style theme.Style, name, mean, sigma, band string) {
	c.Text(0, y, name, style)
	for i, figure := range [...]string{mean, sigma, band} {
		left, _ := c.SplitX(nameWidth + [...]int{4, 10, 19}[i])
		left.Right(y, canvas.S(figure, style))
	}
}

// drawInterval draws the band as a line, ± σ as a heavier one, and the mean as a dot.
func drawInterval(c canvas.Canvas, time chart.Axis, row twin.SegmentTime, scale render.Scale) {
	column := func(ms float64) int { return int(time.Fraction(ms)*float64(c.W-1) + 0.5) }
	span := func(from, to float64, glyph rune, style theme.Style) {
		c.Sub(canvas.Rect{X: column(from), W: column(to) - column(from) + 1, H: 1}).Fill(glyph, style)
	}
	// Halfway to grey, every colour of the map can be seen on a dark or a light background.
	style := theme.Style{Fg: theme.RGB(scale.Colour(row.MeanMs).Mix(render.Hex(0x9a9a9a), 0.3))}
	span(row.LowMs, row.HighMs, '─', c.Theme.Muted)
	span(row.MeanMs-row.SigmaMs, row.MeanMs+row.SigmaMs, '━', style)
	span(row.MeanMs, row.MeanMs, '●', style)
}
