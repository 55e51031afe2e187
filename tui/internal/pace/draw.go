package pace

import (
	"math"
	"slices"

	"github.com/cardiotwin/cardiotwin/internal/render"
	"github.com/cardiotwin/cardiotwin/tui/internal/canvas"
	"github.com/cardiotwin/cardiotwin/tui/internal/chart"
	"github.com/cardiotwin/cardiotwin/tui/internal/theme"
	"github.com/cardiotwin/cardiotwin/tui/internal/view"
	"github.com/cardiotwin/cardiotwin/twin"
)

// The sizes of the panels below, in cells.
const (
	deviceW, rankingW, heartW = 44, 46, 24
	deviceH, effectH          = 6, 7
	// leastAboveH is the least height at which the ECG and the bullseye can be read over those panels.
	leastAboveH = 10
)

// Draw implements screen.Screen.
func (p *Screen) Draw(c canvas.Canvas, s *view.State) {
	p.pictures, p.disc, p.leadRows, p.rankingRows = [2]canvas.Rect{}, canvas.Rect{}, canvas.Rect{}, canvas.Rect{}
	if !p.ready(s) {
		chart.Placeholder(chart.Panel(c, "Pacing"), "the twin can be paced once a run has finished")
		return
	}
	p.focus.Suit(c.W)
	b := p.beats(s)
	maps := mapsOf(b)
	c = p.drawAnswer(c, s, b)
	roomy := c.H >= 27 && c.W >= deviceW+rankingW
	belowH := min(max(c.H*2/5, effectH), effectH+3)
	if roomy {
		belowH = max(c.H*2/5, deviceH+effectH)
	}
	if c.H-belowH < leastAboveH {
		p.drawLow(c, s, b, maps)
		return
	}
	above, below := c.SplitY(c.H - belowH)
	if !p.wideECG {
		var disc canvas.Canvas
		above, disc = above.SplitX(max(c.W*12/25, min(c.W-44, 66)))
		p.drawBullseye(disc, s, maps)
	}
	drawECG(above, b, p.focus.Whole(s))

	ranked := p.layer == benefitLayer
	if !roomy {
		left, right := below.SplitX(min(c.W/2, deviceW))
		if p.drawDevice(left, b); ranked {
			p.drawRanking(right, s)
		} else {
			p.drawEffect(right, b)
		}
		return
	}
	left, rest := below.SplitX(deviceW)
	top, bottom := left.SplitY(deviceH)
	p.drawDevice(top, b)
	p.drawEffect(bottom, b)
	if ranked || rest.W >= rankingW+2*heartW {
		var list canvas.Canvas
		if rest, list = rest.SplitX(rest.W - rankingW); rest.W < heartW {
			_, list = below.SplitX(deviceW)
		}
		p.drawRanking(list, s)
	}
	if rest.W >= 2*heartW {
		var baseline canvas.Canvas
		baseline, rest = rest.SplitX(rest.W / 2)
		p.drawHeart(baseline, s, maps, 0)
	}
	if rest.W >= heartW {
		p.drawHeart(rest, s, maps, 1)
	}
}

// drawLow gives the bullseye all the height of a low screen, and leaves the ECG to its key.
func (p *Screen) drawLow(c canvas.Canvas, s *view.State, b prediction, m maps) {
	if p.wideECG {
		drawECG(c, b, p.focus.Whole(s))
		return
	}
	left, right := c.SplitX(min(c.W/2, deviceW))
	top, bottom := left.SplitY(deviceH)
	if c.H < deviceH+effectH { // the lowest screens have room only for the figures
		top, bottom, right = left, right, right.Sub(canvas.Rect{})
	}
	if p.drawDevice(top, b); p.layer == benefitLayer {
		p.drawRanking(bottom, s)
	} else {
		p.drawEffect(bottom, b)
		defer hints(right, "z", "ECG")
	}
	if right.W > 0 {
		p.drawBullseye(right, s, m)
	}
}

// maps are the baseline's and the paced beat's, on one scale. The second is the first again if nothing is paced.
type maps struct {
	times [2]twin.Map
	names [2]string
	paint render.Paint
}

func mapsOf(b prediction) maps {
	m := maps{times: [2]twin.Map{b.member.Activation, b.member.Activation}, names: [2]string{"Baseline", "Not paced"}}
	if b.paced != nil {
		m.times[1], m.names[1] = b.paced.Activation, "Paced"
	}
	scale, paced := render.Spanning(render.Activation, m.times[0]), render.Spanning(nil, m.times[1])
	scale.Min, scale.Max = min(scale.Min, paced.Min), max(scale.Max, paced.Max)
	m.paint = render.Paint{Scale: scale, Contour: render.Isochrones(scale, 14)}
	return m
}

func drawECG(c canvas.Canvas, b prediction, whole bool) {
	t := c.Theme
	leads := chart.Leads{Traces: []chart.Trace{{Signal: &b.member.Simulated, Pen: chart.Pen{Style: t.Measured, Cover: true}}}}
	key := []canvas.Span{canvas.S("baseline", t.Measured)}
	if b.paced != nil {
		leads.Traces = append(leads.Traces, chart.Trace{Signal: &b.paced.ECG, Pen: chart.TwinPen(t), Lowered: true})
		key = []canvas.Span{canvas.S("↑ baseline  ", t.Measured), canvas.S("↓ paced", t.Twin)}
	}
	if whole && b.member.Recovery != nil {
		if leads.Traces[0].Signal = &b.member.Recovery.Simulated; b.paced != nil {
			leads.Traces[1].Signal = &b.paced.Whole
		}
	}
	for _, trace := range leads.Traces {
		leads.Frame = append(leads.Frame, trace.Signal)
	}
	inside := chart.Panel(c, "ECG", key...).Inset(1, 0)
	if leads.Order = chart.LeadsFor(inside.W, whole); leads.Order != nil {
		chart.Footnote(c, canvas.S("z", t.Accent), canvas.S(" all 12 leads", t.Muted))
	}
	leads.Draw(inside)
}

var marks = [numLeads]string{"R", "L", "B"}

// mark is a lead's label, which stands out from any map.
func (p *Screen) mark(t *theme.Theme, i int) chart.Label {
	l := chart.Label{Text: marks[i], Style: chart.Over(render.Hex(0xffffff))}
	if i == p.selected {
		l = chart.Label{Text: "[" + marks[i] + "]", Style: chart.Over(render.Hex(0x7df9ff))}
	}
	if t.Plain() {
		l.Style = t.Selected
	}
	return l
}

// marked lists the leads that are on, with the selected one last, so that it is drawn on top.
func (p *Screen) marked() []int {
	order := []int{(p.selected + 1) % numLeads, (p.selected + 2) % numLeads, p.selected}
	return slices.DeleteFunc(order, func(i int) bool { return !p.on[i] })
}

func (p *Screen) drawBullseye(c canvas.Canvas, s *view.State, m maps) {
	t, shown := c.Theme, 1
	if p.layer == baselineLayer {
		shown = 0
	}
	title, values, paint := m.names[shown]+": activation, ms", m.times[shown], m.paint
	if p.layer == benefitLayer {
		scale := render.Spanning(render.Uncertainty, p.found.benefit)
		scale.Min, scale.Max = min(scale.Min, 0), max(scale.Max, 10)
		title, values, paint = "Benefit: ms saved by an LV lead", p.found.benefit, render.Paint{Scale: scale, Contour: render.Isochrones(scale, 14)}
	}
	inside := chart.Panel(c, title, canvas.S("click and drag", t.Muted)).Inset(1, 0)
	if p.layer == benefitLayer {
		chart.Footnote(c, canvas.S("only the LV free wall is searched", t.Muted))
	}
	if inside.H >= 16 && !t.Plain() {
		var legend canvas.Canvas
		inside, legend = inside.SplitY(inside.H - 2)
		chart.Legend(legend, paint, nil)
	}
	p.disc = inside.Bounds()
	p.maps.Activation(s.Model.Heart(), values).DrawBullseye(inside, &p.bullseye, paint, t.Plain() && p.layer != benefitLayer)
	if p.layer == benefitLayer {
		p.bullseye.Figures(inside, p.found.Shortening, "")
	}
	for _, i := range p.marked() {
		p.bullseye.Mark(inside, p.leads[i].Coord(), p.mark(t, i))
	}
}

func (p *Screen) drawHeart(c canvas.Canvas, s *view.State, m maps, which int) {
	t, heart := c.Theme, &p.hearts[which]
	inside := chart.Panel(c, m.names[which], canvas.S(p.viewer.Name(s.Surface), t.Muted)).Inset(1, 0)
	p.pictures[which] = inside.Bounds()
	heart.Draw(inside, p.viewer.Scene(s.Surface, m.times[which]), m.paint)
	defer heart.Annotate(inside, s.Model.Heart())
	if which == 0 {
		return
	}
	chart.Footnote(c, canvas.S("right-click to place", t.Muted))
	for _, i := range p.marked() {
		at, label := s.Model.Position(p.leads[i].Coord()), p.mark(t, i)
		if !heart.Mark(inside, at, render.WallMM, label) {
			label.Text = "(" + marks[i] + ")" // behind the near wall
			heart.Mark(inside, at, math.Inf(1), label)
		}
	}
}
