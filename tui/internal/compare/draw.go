package compare

import (
	"fmt"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/tui/internal/canvas"
	"github.com/cardiotwin/cardiotwin/tui/internal/chart"
	"github.com/cardiotwin/cardiotwin/tui/internal/view"
)

// wide is the least width at which two sets of 12 leads can stand side by side.
const wide = 120

// Draw implements screen.Screen.
func (p *Page) Draw(c canvas.Canvas, _ *view.State) {
	tabs, c := c.SplitY(1)
	x := 1
	for i, name := range sheets {
		style := c.Theme.Muted
		if i == p.sheet {
			style = c.Theme.Selected
		}
		x = tabs.Text(x, 0, fmt.Sprintf(" %d %s ", i+1, name), style)
	}
	switch p.sheet {
	case sheetLeads:
		p.drawLeads(c)
	case sheetTables:
		c = chart.Panel(c, "Tables", canvas.S(p.name(0)+"   "+p.name(1), c.Theme.Muted)).Inset(1, 0)
		p.top = max(min(p.top, len(p.all)+1-c.H), 0)
		drawTable(c, p.all, p.top, "↓ %d more")
	default:
		maps, table := c.SplitY(c.H - min(len(p.figures)+3, c.H*9/20))
		p.drawMaps(maps)
		drawTable(chart.Panel(table, "Results, and what differs in the inputs").Inset(1, 0), p.figures, 0, "%d more on sheet 4")
	}
}

func (p *Page) drawMaps(c canvas.Canvas) {
	p.maps = c.Bounds()
	for i, s := range p.sides {
		title, box := "B − A", c.Tile(i, len(p.sides), 0, 1)
		if i < len(letters) {
			title = p.name(i)
		}
		inside := chart.Panel(box, title).Inset(1, 0)
		picture, legend := inside.SplitY(inside.H - 1)
		paint := s.paints[p.sheet]
		s.picture.Draw(picture, s.viewer.Scene(s.surface, s.maps[p.sheet]), paint)
		s.picture.Annotate(picture, p.sides[i%2].Heart)
		chart.ColourBar(legend, c.Theme.Colours(paint.Map), chart.Whole(paint.Min), chart.Whole(paint.Max)+" ms")
		if i == 0 {
			chart.Footnote(box, canvas.S(s.viewer.Name(s.surface), c.Theme.Muted))
		}
	}
}

// drawLeads keeps one voltage scale for both runs. A narrow screen lays them over each other.
func (p *Page) drawLeads(c canvas.Canvas) {
	t, a, b := c.Theme, p.sides[0], p.sides[1]
	frame := []*ecg.Signal{&a.Target.Leads, &b.Target.Leads}
	if c.W >= wide {
		for i, s := range p.sides[:2] {
			leads := chart.Compare(t, s.Target, &s.Reported().Simulated)
			leads.Frame = frame
			leads.Notes = func(lead ecg.Lead, _ bool) []canvas.Span {
				return []canvas.Span{canvas.S(chart.Correlation(s.Reported().Fit.LeadCorrelation[lead]), t.Muted)}
			}
			drawLeadPanel(c.Tile(i, 2, 0, 1), p.name(i), leads, chart.TraceKey(t, "twin")...)
		}
		return
	}
	pens, title := [2]chart.Pen{{Style: t.Measured, Cover: true}, chart.TwinPen(t)}, "The twins of two different beats"
	if p.sameBeat {
		title = "The twins of one beat"
	}
	leads := chart.Leads{Frame: frame, Ignore: a.Target.Unusable, Traces: []chart.Trace{
		{Signal: &a.Reported().Simulated, Pen: pens[0]}, {Signal: &b.Reported().Simulated, Pen: pens[1], Lowered: true},
	}}
	drawLeadPanel(c, title, leads, canvas.S("↑ A  ", t.Measured), canvas.S("↓ B", t.Twin))
}

func drawLeadPanel(c canvas.Canvas, title string, leads chart.Leads, key ...canvas.Span) {
	_, markMV := leads.Draw(chart.Panel(c, title, key...).Inset(1, 0))
	chart.Footnote(c, canvas.S("scale mark "+chart.Number(markMV)+" mV", c.Theme.Muted))
}
