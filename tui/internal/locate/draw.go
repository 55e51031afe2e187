package locate

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/internal/pattern"
	"github.com/cardiotwin/cardiotwin/internal/verdict"
	"github.com/cardiotwin/cardiotwin/tui/internal/canvas"
	"github.com/cardiotwin/cardiotwin/tui/internal/chart"
	"github.com/cardiotwin/cardiotwin/tui/internal/focus"
	"github.com/cardiotwin/cardiotwin/tui/internal/theme"
	"github.com/cardiotwin/cardiotwin/tui/internal/view"
	"github.com/cardiotwin/cardiotwin/twin"
)

// Draw implements screen.Screen.
func (o *Screen) Draw(c canvas.Canvas, s *view.State) {
	o.picture, o.disc, o.rows, o.oneMap = canvas.Rect{}, canvas.Rect{}, canvas.Rect{}, false
	if !o.ready(s) {
		drawNothing(chart.Panel(c, "Origin"), s)
		return
	}
	roomy := c.W >= 110 && c.H >= 28
	if roomy && !o.wideECG {
		var maps canvas.Canvas
		c, maps = c.SplitX(c.W - c.W*2/5)
		heart, disc := maps.SplitY(maps.H - min(chart.BullseyeRows(maps.W-4)+2, maps.H/2))
		o.drawHeart(heart, s)
		o.drawBullseye(disc)
	}
	_, c = c.SplitY(o.drawCandidates(c, roomy))
	if o.oneMap = !roomy && !o.wideECG; o.oneMap {
		var side canvas.Canvas
		if c, side = c.SplitX(c.W - c.W*9/20); o.heartFirst {
			o.drawHeart(side, s)
		} else {
			o.drawBullseye(side)
		}
	}
	o.drawPaceMap(c, s, roomy)
}

// drawNothing says why there is no origin, and what the user can do.
func drawNothing(c canvas.Canvas, s *view.State) {
	t := c.Theme
	if s.Ensemble == nil {
		chart.Placeholder(c, "a beat's origin can be shown once a run has finished")
		return
	}
	why, next := "The twin explains this beat by the conduction system, which starts it in many places at once.", ""
	if patterns := s.Ensemble.Activation.Patterns; len(patterns) > 0 {
		why = fmt.Sprintf("It is best explained by %s (%s). Only an ectopic, paced or pre-excited beat starts in one place.",
			patterns[0].Words(), pattern.Percent(patterns[0].Probability))
	}
	switch shape := verdict.Ectopics(s.Target); {
	case shape > 0 && s.Analysis != nil:
		next = "The strip also has ectopic beats. Press Enter to locate them."
	case shape > 0:
		next = fmt.Sprintf("The strip also has ectopic beats. To locate them, fit its ECG file again with --beat %d.", shape)
	}
	if s.Settings.Preset == twin.PresetPaper {
		why = "The paper's preset does not look for one. Press e to choose the default preset."
	} else if next == "" {
		next = "If you know that it is focal, press b and then t to say so."
	}
	c = c.Centred(min(c.W-4, 64), 8)
	y := c.Paragraph(0, "This beat has no origin to show.", t.Strong)
	y = c.Paragraph(y+1, why, t.Text)
	c.Paragraph(y+1, next, t.Accent)
}

// drawCandidates draws at the top of c, and returns the rows that it took.
func (o *Screen) drawCandidates(c canvas.Canvas, roomy bool) int {
	t, origins := c.Theme, o.origins()
	finding, findingRows := o.result.Activation.Finding(), 0
	if roomy && finding != "" {
		findingRows = len(c.Inset(2, 0).Wrap(finding)) + 1
	}
	c, _ = c.SplitY(findingRows + min(len(origins), c.H/4) + 2)
	heading := "runs that ended here"
	if origins[0].RadiusMm > 0 {
		heading = "probability, 90% radius"
	}
	words, rows := chart.Panel(c, "Where the beat starts", canvas.S(heading, t.Muted)).Inset(1, 0).SplitY(findingRows)
	words.Paragraph(0, finding, t.Strong)
	o.rows = rows.Bounds()
	for y, origin := range origins {
		style := t.Text
		if y == o.candidate && !o.moved {
			style = t.Selected
			rows.Row(y).Fill(' ', style)
		}
		figures := focus.Plural(origin.Runs, "run")
		if origin.RadiusMm > 0 {
			figures = fmt.Sprintf("%s  within %2.0f mm", pattern.Percent(origin.Probability), origin.RadiusMm)
		}
		name, _ := rows.SplitX(rows.Right(y, canvas.S(" "+figures, style)))
		name.Text(0, y, fmt.Sprintf("%d %s", y+1, verdict.Candidate(origins, y)), style)
	}
	return c.H
}

// A match is good from goodMatch, and poor under poorMatch.
const goodMatch, poorMatch = 0.9, 0.7

func matchStyle(t *theme.Theme, correlation float64) theme.Style {
	switch {
	case correlation >= goodMatch:
		return t.Good
	case correlation >= poorMatch:
		return t.Warn
	}
	return t.Bad
}

func (o *Screen) drawPaceMap(c canvas.Canvas, s *view.State, roomy bool) {
	t, p := c.Theme, o.shown
	inside := chart.Panel(c, "Pace map", chart.TraceKey(t, "paced")...).Inset(1, 0)
	headRows := 2
	if roomy {
		headRows = 3
	}
	head, inside := inside.SplitY(headRows)
	o.drawSite(head, s)
	leads := chart.Compare(t, s.Target, nil)
	if p.PaceMap != nil {
		leads = chart.Compare(t, s.Target, &p.ECG)
		leads.Frame = append(leads.Frame, &p.ECG)
		leads.Notes = func(lead ecg.Lead, _ bool) []canvas.Span {
			if s.Target.Unusable[lead] {
				return []canvas.Span{canvas.S("bad", t.Warn)}
			}
			return []canvas.Span{canvas.S(verdict.Match(p.LeadMatch[lead]), matchStyle(t, p.LeadMatch[lead]))}
		}
	}
	if leads.Order = chart.LeadsFor(inside.W, false); leads.Order != nil {
		chart.Footnote(c, canvas.S("z", t.Accent), canvas.S(" all 12 leads", t.Muted))
	} else {
		chart.Footnote(c, canvas.S(verdict.PaceMapCaveat(o.result.Activation), t.Muted))
	}
	leads.Draw(inside)
}

// drawSite gives the match in one row, and the site in the next.
func (o *Screen) drawSite(c canvas.Canvas, s *view.State) {
	t, p := c.Theme, o.shown
	place := fmt.Sprintf("at candidate %d", o.candidate+1)
	if o.moved {
		mm := r3.Norm(r3.Sub(s.Model.Position(o.site), o.origins()[o.candidate].PositionMm))
		place = fmt.Sprintf("%.0f mm from candidate %d", mm, o.candidate+1)
	}
	switch {
	case p.err != nil:
		c.Paragraph(0, "No pace map: "+p.err.Error()+".", t.Bad)
		return
	case p.PaceMap == nil:
		c.Text(0, 0, "pacing…", t.Muted) // the first beat of a saved run may have to solve the lead field
	default:
		style := matchStyle(t, p.Match)
		x := c.Spans(0, 0, canvas.S(fmt.Sprintf("%3s match", verdict.Match(p.Match)), style.With(theme.Bold)), canvas.S("  "+place, t.Text))
		if bar := c.W / 2; x < c.W-bar {
			chart.Progress(c.Sub(canvas.Rect{X: c.W - bar, W: bar, H: 1}), max(p.Match, 0), style)
		}
	}
	x := c.Text(0, 1, twin.Origin{Coord: o.site}.Words(), t.Text)
	if depth := canvas.S(" · "+depthWords(o.site.TM), t.Muted); x+c.Measure(depth) <= c.W {
		c.Spans(x, 1, depth)
	}
}

// depthWords says how far out through the wall a site lies.
func depthWords(tm float64) string {
	switch percent := math.Round(100 * tm); percent {
	case 0:
		return "inner surface"
	case 100:
		return "outer surface"
	default:
		return fmt.Sprintf("%.0f%% through the wall", percent)
	}
}
