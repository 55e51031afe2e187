package fit

import (
	"math"
	"slices"

	"github.com/cardiotwin/cardiotwin/tui/internal/canvas"
	"github.com/cardiotwin/cardiotwin/tui/internal/chart"
	"github.com/cardiotwin/cardiotwin/tui/internal/view"
	"github.com/cardiotwin/cardiotwin/twin"
)

// targetMV is the RMSE that the FCPO paper calls a good fit.
const targetMV = 0.1

func drawLoss(c canvas.Canvas, s *view.State, focus *view.Run) {
	t := c.Theme
	title := "RMSE, mV"
	if c.W >= 56 {
		title += ", by step, a curve for each run"
	}
	inside := chart.Panel(c, title, canvas.S("┄ target", t.Good))
	steps, rmse := lossAxes(s)
	if steps.Max == 0 {
		chart.Placeholder(inside, "waiting for the first step")
		return
	}
	p := chart.Axes(inside.Sub(canvas.Rect{W: inside.W - 1, H: inside.H}), steps, rmse)
	_, row := p.Cell(0, targetMV)
	p.Row(row).Fill('┄', t.Good)
	refine := slices.IndexFunc(focus.Steps, func(step *twin.Step) bool { return step.Stage == twin.StageRefine })
	if refine >= 0 {
		column, _ := p.Cell(float64(focus.Steps[refine].Index), targetMV)
		p.Sub(canvas.Rect{X: column, W: 1, H: p.H}).Fill('┊', t.Border)
	} else {
		refine = len(focus.Steps)
	}
	past := chart.Pen{Style: t.Past, Glyph: '.'}
	if t.Plain() {
		past.Gap = 2
	}
	var curves [][2]float64
	for i := range s.Runs {
		curves = append(appendCurve(curves, p, s.Runs[i].Steps), chart.Break)
	}
	p.Path(past, curves)
	p.Path(chart.Pen{Style: t.Search, Glyph: '*'}, appendCurve(nil, p, focus.Steps[:refine]))
	if refine < len(focus.Steps) {
		p.Path(chart.Pen{Style: t.Refine, Glyph: '*'}, appendCurve(nil, p, focus.Steps[max(refine-1, 0):]))
	}
	chart.Footnote(c, canvas.S("search", t.Search), canvas.S(" ┊ ", t.Muted), canvas.S("refine", t.Refine))
}

// appendCurve appends the points of a run's RMSE by step.
func appendCurve(points [][2]float64, p chart.Plot, steps []*twin.Step) [][2]float64 {
	// More than a few points to a dot would show nothing more.
	n := min(len(steps), 4*p.W*canvas.DotsX)
	for i := range n {
		step := steps[i*(len(steps)-1)/max(n-1, 1)]
		points = append(points, [2]float64{float64(step.Index), step.RMSEMV})
	}
	return points
}

// lossAxes holds every curve and the target. A run's length is foreseen from
// its progress, so that the first curves grow across an axis that stays put.
func lossAxes(s *view.State) (steps, rmse chart.Axis) {
	rmse = chart.Axis{Min: targetMV, Max: targetMV, Log: true}
	for i := range s.Runs {
		for _, step := range s.Runs[i].Steps {
			if step.RMSEMV > 0 && !math.IsInf(step.RMSEMV, 0) {
				rmse.Min, rmse.Max = min(rmse.Min, step.RMSEMV), max(rmse.Max, step.RMSEMV)
			}
			steps.Max = max(steps.Max, float64(step.Index), 1)
		}
	}
	if last := s.Focus().Last(); s.Ensemble == nil && last != nil && last.Fraction > 0 {
		steps.Max = max(steps.Max, 20*math.Ceil(float64(last.Index)/last.Fraction/20))
	}
	rmse.Min, rmse.Max = rmse.Min/1.15, rmse.Max*1.1
	return steps, rmse
}
