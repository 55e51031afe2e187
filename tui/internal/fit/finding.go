package fit

import (
	"fmt"

	"github.com/cardiotwin/cardiotwin/internal/verdict"
	"github.com/cardiotwin/cardiotwin/tui/internal/canvas"
	"github.com/cardiotwin/cardiotwin/tui/internal/chart"
	"github.com/cardiotwin/cardiotwin/tui/internal/focus"
	"github.com/cardiotwin/cardiotwin/tui/internal/theme"
	"github.com/cardiotwin/cardiotwin/tui/internal/view"
)

// findingRows holds the five lines of a finding, and a border.
const findingRows = 7

// drawFinding says what the twin says of the patient.
func (f *Screen) drawFinding(c canvas.Canvas, s *view.State, run *view.Run) {
	t := c.Theme
	inside := chart.Panel(c, "Finding", findingNote(t, s)).Inset(1, 0)
	if s.Ensemble == nil {
		chart.Placeholder(inside, "the finding comes with the first run")
		return
	}
	finding := verdict.Find(s.Model.Heart(), s.Target, s.Settings, s.Ensemble)
	lines := finding.Lines()
	if finding.Doubtful && len(lines) > inside.H {
		lines = []verdict.Line{finding.Pattern, finding.Certainty, finding.Surer} // the doubt matters more than the places
	}
	for y, line := range lines {
		label, row := inside.Row(y).SplitX(12)
		style := t.Text
		switch {
		case line == finding.Pattern:
			row, style = inside.Row(y), t.Accent.With(theme.Bold)
		case line == finding.Certainty && finding.Doubtful:
			style = t.Bad
		case line == finding.Earliest || line == finding.Latest:
			style = t.Strong
		}
		if line != finding.Pattern {
			label.Text(0, 0, line.Label, t.Muted)
		}
		if row.Measure(canvas.Span{Text: line.Text}) > row.W {
			line.Text = line.Brief
		}
		row.Text(0, 0, line.Text, style)
	}
	if m := run.Member; f.cramped && m != nil {
		chart.Footnote(c, canvas.S(fmt.Sprintf("QRS %.0f ms · RMSE %.3f mV · r %.3f", s.Target.QRSMs, m.Fit.RMSEMV, m.Fit.Correlation), t.Muted))
	}
}

// findingNote says that the finding may yet change, or that the strip has more to find.
func findingNote(t *theme.Theme, s *view.State) canvas.Span {
	switch shape := verdict.Ectopics(s.Target); {
	case s.Ensemble != nil && len(s.Ensemble.Members) < len(s.Runs):
		return canvas.S(fmt.Sprintf("from %d of %s", len(s.Ensemble.Members), focus.Plural(len(s.Runs), "run")), t.Muted)
	case shape > 0 && s.Analysis != nil:
		return canvas.S("ectopic beats too: see Origin", t.Warn)
	case shape > 0:
		return canvas.S(fmt.Sprintf("ectopic beats too: locate them with --beat %d", shape), t.Warn)
	}
	return canvas.Span{}
}
