package fit

import (
	"fmt"
	"math"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/tui/internal/canvas"
	"github.com/cardiotwin/cardiotwin/tui/internal/chart"
	"github.com/cardiotwin/cardiotwin/tui/internal/view"
)

// drawZoom shows one lead on its own axes, over its residual.
func (f *Screen) drawZoom(c canvas.Canvas, s *view.State, run *view.Run) {
	t := c.Theme
	leads := f.leads(t, s)
	above, below := c.SplitY(c.H - max(c.H*3/10, 7))
	inside := chart.Panel(above, "Lead "+f.lead.String()+", mV", f.legend(above, run, leads)...).Inset(1, 0)
	f.drawLeadNames(inside.Row(0), s, run)
	_, inside = inside.SplitY(1)

	pair := f.focus.Compare(t, s).Traces
	measured := pair[0].Signal[f.lead]
	series := [][]float64{measured}
	if leads.Low != nil {
		series = append(series, leads.Low[f.lead], leads.High[f.lead])
	}
	var residual []float64
	if simulated := pair[len(pair)-1].Signal; len(pair) > 1 && len(simulated[f.lead]) == len(measured) {
		for i, v := range simulated[f.lead] {
			residual = append(residual, measured[i]-v)
		}
	}
	time := chart.Axis{Min: -ecg.MarginMs, Max: f.focus.LastMs(s)}
	f.plots = chart.LeadPlots{}
	axes, _ := inside.SplitY(inside.H - leads.Drop())
	plot := chart.Ordinate(axes, zoomMargin, time, holding(0.05, series...))
	_, plot.Canvas = inside.SplitX(inside.W - plot.W) // with the row below the axes
	f.plots[f.lead] = plot
	leads.DrawLead(f.plots[f.lead], f.lead)
	if at := f.focus.Sample(); f.focus.Cursor && at < len(residual) {
		chart.Footnote(above, canvas.S("at "+chart.Whole(f.focus.CursorMs)+" ms ", t.Good),
			canvas.S(fmt.Sprintf(" measured %+.3f ", measured[at]), t.Measured),
			canvas.S(fmt.Sprintf(" twin %+.3f ", measured[at]-residual[at]), t.Twin),
			canvas.S(fmt.Sprintf(" residual %+.3f mV", residual[at]), t.Text))
	}
	f.drawResidual(below, time, residual)
}

// zoomMargin is the width of the voltage labels, the same in both plots so that they line up.
const zoomMargin = 5

// holding returns an axis that holds some series and reaches least to either side of zero.
func holding(least float64, series ...[]float64) chart.Axis {
	a := chart.Axis{Min: -least, Max: least}
	for _, values := range series {
		for _, v := range values {
			if v-v == 0 {
				a.Min, a.Max = min(a.Min, 1.08*v), max(a.Max, 1.08*v)
			}
		}
	}
	return a
}

func (f *Screen) drawLeadNames(row canvas.Canvas, s *view.State, run *view.Run) {
	t, x := row.Theme, 0
	for lead := range ecg.Lead(ecg.NumLeads) {
		name := canvas.S(" "+lead.String()+" ", t.Muted)
		if lead == f.lead {
			name.Style = t.Selected
		}
		f.names[lead] = row.Sub(canvas.Rect{X: x, W: row.Measure(name), H: 1}).Bounds()
		x = row.Spans(x, 0, name)
	}
	var notes []canvas.Span
	for _, note := range f.leadNotes(t, s, run, f.lead, false) {
		notes = append(notes, canvas.S(" ", t.Text), note)
	}
	_, rest := row.SplitX(x)
	rest.Right(0, notes...)
}

func (f *Screen) drawResidual(c canvas.Canvas, time chart.Axis, residual []float64) {
	t := c.Theme
	var note canvas.Span
	if residual != nil {
		squares, worst := 0.0, 0
		for i, v := range residual {
			if squares += v * v; math.Abs(v) > math.Abs(residual[worst]) {
				worst = i
			}
		}
		note = canvas.S(fmt.Sprintf("RMSE %.3f · worst %+.2f at %d ms", math.Sqrt(squares/float64(len(residual))), residual[worst], worst-ecg.MarginMs), t.Muted)
	}
	inside := chart.Panel(c, "Measured less twin, mV", note).Inset(1, 0)
	inside, ruler := inside.SplitY(inside.H - 1)
	p := chart.Ordinate(inside, zoomMargin, time, holding(targetMV, residual))
	unit, ruler := ruler.SplitX(zoomMargin + 1)
	unit.Text(0, 0, "ms", t.Muted)
	chart.LabelX(ruler, time)
	p.Level(chart.GridPen(t), 0)
	if f.focus.Cursor {
		p.Rule(f.focus.CursorMs, t.Good)
	}
	p.Series(chart.Pen{Style: t.Category(3)}, -ecg.MarginMs, residual)
}
