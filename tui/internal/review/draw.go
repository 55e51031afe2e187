package review

import (
	"fmt"
	"slices"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/tui/internal/canvas"
	"github.com/cardiotwin/cardiotwin/tui/internal/chart"
	"github.com/cardiotwin/cardiotwin/tui/internal/theme"
	"github.com/cardiotwin/cardiotwin/tui/internal/view"
)

// contextMs is how much of the median beat is shown on either side of the QRS.
const contextMs = 50

// Draw implements screen.Screen.
func (p *Page) Draw(c canvas.Canvas, _ *view.State) {
	sideWidth := min(max(c.W*3/10, 22), 44)
	if p.whole = (chart.Plot{}); p.edited.Analysis != nil {
		var top, whole canvas.Canvas
		a := p.edited.Analysis
		if top, c = c.SplitY(min(max(c.H*2/7, 4), 11)); top.H >= 6 {
			top, whole = top.SplitX(c.W - sideWidth)
			p.drawWhole(whole)
		}
		beats := canvas.S(fmt.Sprintf("%d beats in %.1f s, numbered by shape", len(a.Beats), float64(a.Clean.Len())/1000), c.Theme.Muted)
		p.strip = Strip(chart.Panel(top, "Recording, lead "+p.lead.String(), beats).Inset(1, 0), a, p.lead, p.shape())
	}
	leads, side := c.SplitX(c.W - sideWidth)
	p.drawLeads(leads)
	p.drawFacts(side)
}

// beat returns the part of the median beat to show, the time of its first sample, and the QRS within it.
func (p *Page) beat() (s ecg.Signal, fromMs, onsetMs, offsetMs float64) {
	if target := p.edited.Target; p.edited.Analysis == nil {
		return target.Leads, -ecg.MarginMs, 0, target.QRSMs
	}
	m := p.morphology()
	if onsetMs, offsetMs = p.window(); p.moving == tEnd {
		return p.edited.Target.Whole, onsetMs - ecg.MarginMs, onsetMs, offsetMs
	}
	// The picture holds still until an edge nears the end of it.
	from := max(int(min(m.OnsetMs-contextMs, onsetMs-ecg.MarginMs)), 0)
	to := min(int(max(m.OffsetMs+contextMs, offsetMs+ecg.MarginMs))+1, m.Median.Len())
	for lead, mv := range m.Median {
		s[lead] = mv[from:to]
	}
	return s, float64(from), onsetMs, offsetMs
}

func (p *Page) drawLeads(c canvas.Canvas) {
	t := c.Theme
	beat, from, onset, offset := p.beat()
	edges, key := p.edgePens(t)
	inside := chart.Panel(c, "Median beat", key...).Inset(1, 0)
	shown, arrange := p.order(inside.W), p.apart
	if p.zoomed {
		// The selected lead is drawn last, and so on top.
		shown, arrange = append(p.order(allLeadsWidth), p.lead), p.together
	}
	var note string
	p.plots, note = arrange(inside, &beat, shown)
	bottom := p.plots[shown[2]].Bounds()
	_, ruler := inside.SplitY(bottom.Y + bottom.H - inside.Bounds().Y)
	ruler.Fill(' ', t.Text) // that of chart.Leads starts at a target's margin, and this beat starts earlier
	ruler.Text(0, 0, "ms", t.Muted)
	for i, lead := range shown {
		plot := &p.plots[lead]
		plot.X = chart.Axis{Min: from, Max: from + float64(beat.Len()-1)}
		if i == 0 || !p.zoomed {
			plot.Cursor(edges[0], onset)
			plot.Cursor(edges[1], offset)
			if p.moving == tEnd {
				plot.Cursor(edges[tEnd], p.edges()[tEnd])
			}
			under := ruler.Sub(canvas.Rect{X: plot.Bounds().X - ruler.Bounds().X, W: plot.W, H: 1})
			chart.LabelX(under, chart.Axis{Min: plot.X.Min - onset, Max: plot.X.Max - onset})
		}
		if !p.zoomed || lead == p.lead || p.edited.Fitted(lead) {
			plot.Series(p.pen(t, lead), from, beat[lead])
		}
	}
	if p.zoomed { // a click then keeps the selection
		plot := p.plots[p.lead]
		p.plots = chart.LeadPlots{}
		p.plots[p.lead] = plot
	}
	chart.Footnote(c, canvas.S(note, t.Muted))
}

// allLeadsWidth is the least width at which the QRS can be judged in four columns of leads.
const allLeadsWidth = 72

// order returns all the leads or, where room is short, the limb or the chest leads.
func (p *Page) order(width int) (leads []ecg.Lead) {
	for lead := range ecg.NumLeads {
		if width >= allLeadsWidth || (lead <= ecg.AVF) == (p.lead <= ecg.AVF) {
			leads = append(leads, lead)
		}
	}
	return leads
}

func (p *Page) apart(c canvas.Canvas, beat *ecg.Signal, order []ecg.Lead) (plots chart.LeadPlots, note string) {
	plots, markMV := chart.Leads{Frame: []*ecg.Signal{p.framed(beat)}, Order: order, Ignore: p.edited.Target.Unusable, Notes: p.notes(c.Theme)}.Draw(c)
	if note = "scale mark " + chart.Number(markMV) + " mV"; len(order) < len(plots) {
		note += " · ↑↓ reach the other 6"
	}
	return plots, note
}

// together gives every lead the same plot, on which the earliest onset and the latest offset are easiest to see.
func (p *Page) together(c canvas.Canvas, beat *ecg.Signal, order []ecg.Lead) (plots chart.LeadPlots, note string) {
	mv := p.voltages(p.framed(beat), order)
	c, _ = c.SplitY(c.H - 1)
	plot := chart.Ordinate(c, 4, chart.Axis{}, mv)
	for lead := range plots {
		plots[lead] = plot
	}
	return plots, "mV · lead " + p.lead.String() + " over the others"
}

// voltages returns an axis that holds the fitted ones of some leads.
func (p *Page) voltages(beat *ecg.Signal, leads []ecg.Lead) chart.Axis {
	mv := chart.Axis{Min: -leastMV, Max: leastMV}
	for _, lead := range leads {
		if p.edited.Fitted(lead) {
			mv.Min, mv.Max = min(mv.Min, slices.Min(beat[lead])), max(mv.Max, slices.Max(beat[lead]))
		}
	}
	return mv
}

// edgePens returns the pens of the edges, and their legend. The one that the arrows move stands out.
func (p *Page) edgePens(t *theme.Theme) (pens [numEdges]chart.Pen, key []canvas.Span) {
	for i, name := range edgeNames {
		pens[i], key = chart.Pen{Style: t.Muted, Gap: 1, Glyph: ':'}, append(key, canvas.S(" "+name+" ", t.Muted))
		if p.edited.Analysis != nil && p.moving == edge(i) {
			pens[i], key[i].Style = chart.Pen{Style: t.Twin, Glyph: '|'}, t.Twin.With(theme.Reverse)
		}
	}
	return pens, key
}

func (p *Page) pen(t *theme.Theme, lead ecg.Lead) chart.Pen {
	switch {
	case !p.edited.Fitted(lead):
		return chart.Pen{Style: t.Past, Gap: 2, Glyph: '.'}
	case lead == p.lead:
		return chart.Pen{Style: t.Good}
	case p.zoomed:
		return chart.Pen{Style: t.Past, Glyph: '.'}
	}
	return chart.Pen{Style: t.Measured}
}

func (p *Page) notes(t *theme.Theme) func(ecg.Lead, bool) []canvas.Span {
	return func(lead ecg.Lead, _ bool) []canvas.Span {
		mark, note := "", canvas.Span{Style: t.Good.With(theme.Bold)}
		if lead == p.lead {
			mark = "▶"
		}
		if p.edited.Target.Unusable[lead] {
			note = canvas.S("bad", t.Warn)
		} else if !p.edited.Fitted(lead) {
			note = canvas.S("out", t.Accent)
		}
		note.Text = mark + note.Text
		return []canvas.Span{note}
	}
}
