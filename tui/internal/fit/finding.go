package fit

import (
	"fmt"
	"strings"

	"github.com/cardiotwin/cardiotwin/internal/verdict"
	"github.com/cardiotwin/cardiotwin/tui/internal/canvas"
	"github.com/cardiotwin/cardiotwin/tui/internal/theme"
	"github.com/cardiotwin/cardiotwin/tui/internal/view"
	"github.com/cardiotwin/cardiotwin/twin"
)

// drawFinding heads the summary with what the twin says of the patient, and returns the rows that it took.
func drawFinding(c canvas.Canvas, s *view.State) (rows int) {
	if s.Ensemble == nil {
		return 0
	}
	t, a := c.Theme, s.Ensemble.Activation
	// say writes the first wording that fits, or else what it can of the last.
	say := func(style theme.Style, wordings ...string) {
		for len(wordings) > 1 && c.Measure(canvas.S(wordings[0], style)) > c.W {
			wordings = wordings[1:]
		}
		c.Text(0, rows, wordings[0], style)
		rows++
	}
	likely := func(text string, probability float64) string { return text + " (" + twin.Percent(probability) + ")" }
	if len(a.Patterns) > 0 {
		p := a.Patterns[0]
		short := p.Name
		if strings.HasSuffix(short, "b") { // a block goes by its initials
			short = strings.ToUpper(short)
		}
		say(t.Accent.With(theme.Bold), likely("Best explained by "+p.Words(), p.Probability), likely("Fits "+p.Words(), p.Probability), likely("Fits "+short, p.Probability))
	}
	if len(a.Origins) > 0 {
		o := a.Origins[0]
		region, _, _ := strings.Cut(o.Words(), ",")
		if o.RadiusMm > 0 {
			say(t.Strong, likely("Starts in the "+o.Words(), o.Probability), likely("Starts in the "+region, o.Probability), likely("From "+region, o.Probability), "From "+region)
		} else {
			say(t.Strong, "Starts in the "+o.Words(), "From "+region)
		}
	} else if l := a.Latest; l != nil {
		say(t.Strong, likely("Latest LV segment: "+l.Segment, l.Probability), likely("Latest: "+l.Segment, l.Probability), "Last "+l.Segment)
	}
	band := fmt.Sprintf("90%% band ±%.0f ms", a.BandWidthMs.Median/2)
	say(t.Strong, band+" at the median node", band)
	if shape := verdict.Ectopics(s.Target); shape > 0 && s.Analysis != nil {
		say(t.Warn, "Ectopic beats too: the Origin tab locates them", "Ectopics too: see Origin")
	} else if shape > 0 {
		say(t.Warn, fmt.Sprintf("Ectopic beats too: locate them with --beat %d", shape), fmt.Sprintf("Ectopics too: --beat %d", shape))
	}
	return rows
}
