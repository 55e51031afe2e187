package review

import (
	"fmt"
	"slices"
	"strings"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/tui/internal/canvas"
	"github.com/cardiotwin/cardiotwin/tui/internal/chart"
	"github.com/cardiotwin/cardiotwin/tui/internal/theme"
)

func (p *Page) drawFacts(c canvas.Canvas) {
	t, target := c.Theme, p.edited.Target
	var count canvas.Span
	if n := len(target.Warnings); n > 0 {
		count = canvas.S(fmt.Sprintf("! %d", n), t.Warn)
	}
	c = chart.Panel(c, "To fit", count).Inset(1, 0)
	y := 0
	fact := func(label, value string, style theme.Style) {
		c.Text(0, y, label, t.Muted)
		c.Text(7, y, value, style)
		y++
	}
	fact("QRS", fmt.Sprintf("%.0f ms", target.QRSMs), t.Strong)
	if p.edited.Analysis != nil {
		onset, offset := p.window()
		fact("onset", moved(onset-p.morphology().OnsetMs), t.Text)
		fact("offset", moved(offset-p.morphology().OffsetMs), t.Text)
	}
	switch {
	case target.QTMs > 0 && p.edited.Beat.TEndMs != 0:
		fact("QT", fmt.Sprintf("%.0f ms, by hand", target.QTMs), t.Strong)
	case target.QTMs > 0:
		fact("QT", fmt.Sprintf("%.0f ms", target.QTMs), t.Strong)
	case target.NoTWave != "":
		fact("QT", "no T wave", t.Warn)
	}
	fact("type", string(beatType(p.edited)), t.Text)
	fact("leads", p.leadList(), t.Text)
	if c.H > 16 {
		fact("noise", fmt.Sprintf("%.0f µV", 1000*target.NoiseMV), t.Text)
		y++
	}
	_, rest := c.SplitY(y)
	_, rest = rest.SplitY(p.drawShapes(rest) + 1)
	if y = 0; len(target.Warnings) == 0 {
		rest.Text(0, 0, "✓ no warnings", t.Good)
	}
	for _, w := range target.Warnings {
		y = rest.Paragraph(y, "! "+w.Message, t.Warn)
	}
}

func moved(ms float64) string {
	if ms == 0 {
		return "as detected"
	}
	return fmt.Sprintf("%+.0f ms", ms)
}

func (p *Page) leadList() string {
	var out []string
	for lead := range ecg.NumLeads {
		if !p.edited.Fitted(lead) {
			out = append(out, lead.String())
		}
	}
	if out == nil {
		return "all 12"
	}
	return "all but " + strings.Join(out, " ")
}

// drawShapes lists the morphologies near the chosen one, and returns the rows that it took.
func (p *Page) drawShapes(c canvas.Canvas) int {
	a, t := p.edited.Analysis, c.Theme
	if a == nil {
		return c.Paragraph(0, "A saved run keeps only this beat.", t.Muted)
	}
	rows := min(len(a.Morphologies), max(c.H/3, 1))
	first := max(p.shape()-rows, 0)
	for y, m := range a.Morphologies[first : first+rows] {
		number := first + y + 1
		label, text := canvas.S(fmt.Sprintf(" %d ", number), shapeStyle(t, number)), canvas.S(fmt.Sprintf(" %d × %.0f ms", m.BeatsUsed, m.QRSMs()), t.Muted)
		if c.W >= 32 {
			text.Text = fmt.Sprintf(" median of %d, QRS %.0f ms", m.BeatsUsed, m.QRSMs())
		}
		kind := ""
		if m.Paced {
			kind = "paced"
		} else if m.Ectopic {
			kind = "ectopic"
		}
		if kind != "" {
			if text.Text += ", " + kind; c.Measure(label, text) > c.W {
				text.Text = fmt.Sprintf(" %d × %s", m.BeatsUsed, kind)
			}
		}
		if number == p.shape() {
			label.Style, text.Style = label.Style.With(theme.Reverse), t.Strong
		}
		c.Spans(0, y, label, text)
	}
	return rows
}

// Warnings implements screen.Warner.
func (p *Page) Warnings() []ecg.Warning { return slices.Clip(p.edited.Target.Warnings) }
