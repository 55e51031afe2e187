// Package ecgplot draws an analysed ECG as text, for printing on a terminal.
package ecgplot

import (
	"fmt"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/floats"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/tui/internal/canvas"
	"github.com/cardiotwin/cardiotwin/tui/internal/chart"
	"github.com/cardiotwin/cardiotwin/tui/internal/theme"
)

// Terminal is where a picture is to be printed.
type Terminal struct {
	Width int
	// Getenv reads the environment, for its colours, NO_COLOR and the like.
	Getenv func(string) string
	// ASCII is set for a font with no braille or box lines.
	ASCII bool
}

const (
	narrowest, widest    = 40, 120
	rhythmRows, beatRows = 8, 14
	// sideBySide is the width from which the median beat stands beside the leads.
	sideBySide = 76
	// stripMs is how much of a long recording is drawn.
	stripMs = 10_000
	// aroundMs is how much of the median beat is drawn either side of the QRS.
	aroundMs = 70
)

// Draw returns the lines of a picture: the rhythm with each beat's morphology,
// and one morphology, counted from 1, with its QRS window. It is empty if the terminal is too narrow.
func Draw(a *ecg.Analysis, morphology int, terminal Terminal) (string, error) {
	target, err := a.Target(ecg.Choice{Morphology: morphology})
	if err != nil || terminal.Width < narrowest {
		return "", err
	}
	morphology = max(morphology, 1)
	look := theme.Detect(terminal.Getenv)
	look.ASCII = look.ASCII || terminal.ASCII
	top := rhythmRows
	if len(a.Beats) == 1 {
		top = 0
	}
	all := canvas.New(min(terminal.Width, widest), top+beatRows, theme.New(look))
	strip, leads := all.SplitY(top)
	if top > 0 {
		drawRhythm(strip, a)
	}
	style := all.Theme.Category(morphology - 1)
	if all.W >= sideBySide {
		var beat canvas.Canvas
		beat, leads = leads.SplitX(all.W * 3 / 10)
		drawMedian(beat, a, &a.Morphologies[morphology-1], style)
	}
	drawLeads(leads, target, style)
	return all.String() + "\n", nil
}

// rhythmLead is the usual one, II, unless that is of no use.
func rhythmLead(a *ecg.Analysis) ecg.Lead {
	lead := ecg.II
	for l := ecg.NumLeads - 1; a.Unusable[lead] && l >= 0; l-- {
		lead = l
	}
	return lead
}

func drawRhythm(c canvas.Canvas, a *ecg.Analysis) {
	lead := rhythmLead(a)
	x := a.Clean[lead][:min(a.Clean.Len(), stripMs)]
	span := fmt.Sprintf("%.3g s", float64(len(x))/1000)
	if len(x) < a.Clean.Len() {
		span = "the first " + span
	}
	inside := chart.Panel(c, fmt.Sprintf("Lead %v, %s", lead, span), canvas.S("beats by shape", c.Theme.Muted))
	above, marks := inside.SplitY(inside.H - 1)
	p := chart.Plot{Canvas: above, X: chart.Axis{Max: float64(len(x) - 1)}, Y: chart.Axis{Min: floats.Min(x), Max: floats.Max(x)}}
	p.Series(chart.Pen{Style: c.Theme.Muted}, 0, x)
	for _, b := range a.Beats {
		label, style, middle := "?", c.Theme.Muted, b.TimeMs
		if b.Morphology > 0 {
			label, style = strconv.Itoa(b.Morphology), c.Theme.Category(b.Morphology-1)
			m := a.Morphologies[b.Morphology-1]
			from, to := max(int(b.TimeMs+m.OnsetMs-m.CentreMs), 0), min(int(b.TimeMs+m.OffsetMs-m.CentreMs), len(x))
			p.Series(chart.Pen{Style: style}, float64(from), x[min(from, to):to])
			middle += (m.OnsetMs+m.OffsetMs)/2 - m.CentreMs
		}
		column, _ := p.Cell(middle, 0)
		marks.Text(column, 0, label, style)
	}
	if slices.ContainsFunc(a.Beats, func(b ecg.Beat) bool { return b.Morphology == 0 && b.TimeMs < stripMs }) {
		chart.Footnote(c, canvas.S("? is cut off or in no shape", c.Theme.Muted))
	}
}

// drawMedian lays the leads over each other, which shows best whether the window holds the whole QRS.
func drawMedian(c canvas.Canvas, a *ecg.Analysis, m *ecg.Morphology, style theme.Style) {
	inside := chart.Panel(c, "QRS window", canvas.S(fmt.Sprintf("%.0f ms", m.QRSMs()), c.Theme.Strong))
	onset, offset := int(m.OnsetMs), int(m.OffsetMs)
	from, to := max(onset-aroundMs, 0), min(offset+aroundMs, m.Median.Len())
	p := chart.Plot{Canvas: inside, X: chart.Axis{Min: float64(from), Max: float64(to - 1)}}
	level := onset
	if m.Paced {
		level = int(m.ArtefactMs)
	}
	var traces [][]float64
	for _, lead := range []ecg.Lead{ecg.II, ecg.V1, ecg.V5} {
		if a.Unusable[lead] {
			continue
		}
		x := append([]float64{}, m.Median[lead][from:to]...)
		floats.AddConst(-m.Median[lead][max(level-ecg.MarginMs/2, 0)], x)
		p.Y.Min, p.Y.Max = min(p.Y.Min, floats.Min(x)), max(p.Y.Max, floats.Max(x))
		traces = append(traces, x)
	}
	p.Rule(m.OnsetMs, c.Theme.Good)
	p.Rule(m.OffsetMs, c.Theme.Good)
	for _, x := range traces {
		p.Series(chart.Pen{Style: c.Theme.Muted}, float64(from), x)
		p.Series(chart.Pen{Style: style}, m.OnsetMs, x[onset-from:offset-from])
	}
	chart.Footnote(c, canvas.S("II, V1 and V5", c.Theme.Muted))
}

func drawLeads(c canvas.Canvas, t *ecg.Target, style theme.Style) {
	leads := chart.Leads{
		Traces: []chart.Trace{{Signal: &t.Leads, Pen: chart.Pen{Style: style}}},
		Frame:  []*ecg.Signal{&t.Leads}, Ignore: t.Unusable,
		Notes: func(lead ecg.Lead, _ bool) []canvas.Span {
			if t.Unusable[lead] {
				return []canvas.Span{canvas.S("out", c.Theme.Warn)}
			}
			return nil
		},
	}
	_, markMV := leads.Draw(chart.Panel(c, "The QRS to fit"))
	chart.Footnote(c, canvas.S(fmt.Sprintf("bracket %s mV", chart.Number(markMV)), c.Theme.Muted))
}
