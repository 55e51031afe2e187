package fit

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/cardiotwin/cardiotwin/internal/verdict"
	"github.com/cardiotwin/cardiotwin/tui/internal/canvas"
	"github.com/cardiotwin/cardiotwin/tui/internal/chart"
	"github.com/cardiotwin/cardiotwin/tui/internal/focus"
	"github.com/cardiotwin/cardiotwin/tui/internal/mapview"
	"github.com/cardiotwin/cardiotwin/tui/internal/theme"
	"github.com/cardiotwin/cardiotwin/tui/internal/view"
	"github.com/cardiotwin/cardiotwin/twin"
)

// line is a row of the summary. Its detail is left out where it does not fit.
type line struct {
	label, value, detail string
	style                theme.Style
}

func drawSummary(c canvas.Canvas, s *view.State, run *view.Run, maps *mapview.Cache) {
	t := c.Theme
	c = chart.Panel(c, "Figures").Inset(1, 0)
	lines := append(fitLines(t, run), line{"QRS", fmt.Sprintf("%.0f ms", s.Target.QRSMs),
		fmt.Sprintf("median of %s", focus.Plural(s.Target.BeatsUsed, "beat")), t.Strong})
	if s.Ensemble != nil {
		lines = append(lines, activationLines(t, s.Ensemble)...)
	}
	if m := run.Member; m != nil && m.Recovery != nil && len(lines) < c.H {
		lines = slices.Insert(lines, 2, line{"T wave", fmt.Sprintf("%.3f mV", m.Recovery.RMSEMV), fmt.Sprintf("r %.3f, QT %.0f ms", m.Recovery.Correlation, s.Target.QTMs), t.Strong})
	}
	if len(lines) > c.H {
		// The variability matters more than the total, which the QRS nearly gives.
		lines = slices.DeleteFunc(lines, func(l line) bool { return l.label == "activation" })
	}
	indent := min(13, c.W/2-1)
	for y, l := range lines {
		c.Text(0, y, l.label, t.Muted)
		x := c.Text(indent, y, l.value, l.style)
		if detail := canvas.S("  "+l.detail, t.Muted); x+c.Measure(detail) <= c.W {
			c.Spans(x, y, detail)
		}
	}
	if _, rest := c.SplitY(len(lines)); rest.H >= 3 && s.Ensemble != nil && len(s.Ensemble.Members) > 1 {
		drawSigma(rest, maps.Spread(s.Model.Heart(), s.Ensemble.Sigma))
	}
}

// fitLines describe the run that is shown. Until it ends, its figure is the table's, and says so.
func fitLines(t *theme.Theme, run *view.Run) []line {
	if run.Member == nil {
		last := run.Last()
		if last == nil {
			return []line{{"RMSE", "–", "", t.Muted}, {"stage", "waiting", "", t.Muted}}
		}
		stage := t.Search
		if last.Stage == twin.StageRefine {
			stage = t.Refine
		}
		return []line{
			{"RMSE", fmt.Sprintf("≈ %.3f mV", last.RMSEMV), "an estimate so far", t.Text},
			{string(last.Stage), fmt.Sprintf("step %d", last.Index+1), focus.Plural(last.Evaluations, "evaluation"), stage},
		}
	}
	fit, style := run.Member.Fit, t.Good
	if !(fit.RMSEMV <= targetMV) {
		style = t.Warn
	}
	return []line{
		{"RMSE", fmt.Sprintf("%.3f mV", fit.RMSEMV), fmt.Sprintf("%.3f with one scale", fit.RMSESingleScaleMV), style.With(theme.Bold)},
		{"mean r", fmt.Sprintf("%.3f", fit.Correlation), fmt.Sprintf("run %d, seed %d", run.Number+1, run.Member.Seed), t.Strong},
	}
}

func activationLines(t *theme.Theme, r *twin.Result) []line {
	a := r.Activation
	later := line{"LV later", chart.Whole(math.Abs(a.LVMinusRVMs)) + " ms", "than the RV free wall", t.Strong}
	if a.LVMinusRVMs < 0 {
		later.label, later.detail = "RV later", "than the LV free wall"
	}
	total := line{"activation", chart.Whole(a.TotalMs) + " ms", "first node to last", t.Strong}
	if len(r.Members) < 2 {
		return []line{total, later, {"σ", "needs 2 runs", "", t.Muted}}
	}
	lines := []line{total, later, {"median σ", fmt.Sprintf("%.1f ms", a.SigmaMs.Median), "over " + focus.Plural(len(r.Members), "run"), t.Strong}}
	if len(a.Segments) > 0 {
		worst := slices.MaxFunc(a.Segments, func(a, b twin.SegmentTime) int { return cmp.Compare(verdict.HalfBand(a), verdict.HalfBand(b)) })
		lines = append(lines, line{"least sure", worst.Name, fmt.Sprintf("±%.0f ms", verdict.HalfBand(worst)), t.Text})
	}
	return lines
}

// drawSigma shows how the variability is spread over the nodes.
func drawSigma(c canvas.Canvas, sigma *mapview.Drawable) {
	name, c := c.SplitX(min(13, c.W/2-1))
	name.Text(0, c.H-2, "σ by node", c.Theme.Muted)
	chart.Legend(c, sigma.Paint, sigma.Counts)
}
