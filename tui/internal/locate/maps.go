package locate

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/cardiotwin/cardiotwin/internal/render"
	"github.com/cardiotwin/cardiotwin/tui/internal/canvas"
	"github.com/cardiotwin/cardiotwin/tui/internal/chart"
	"github.com/cardiotwin/cardiotwin/tui/internal/theme"
	"github.com/cardiotwin/cardiotwin/tui/internal/view"
)

// label stands out from any map.
func label(t *theme.Theme, text string, colour uint32) chart.Label {
	if t.Plain() {
		return chart.Label{Text: text, Style: t.Selected}
	}
	return chart.Label{Text: text, Style: chart.Over(render.Hex(colour))}
}

func candidateLabel(t *theme.Theme, i int) chart.Label { return label(t, strconv.Itoa(i+1), 0xffffff) }

// siteLabel keeps the number of a candidate that the site covers.
func (o *Screen) siteLabel(t *theme.Theme) chart.Label {
	if o.moved {
		return label(t, "+", 0x7df9ff)
	}
	return label(t, strconv.Itoa(o.candidate+1), 0x7df9ff)
}

// drawKey names the regions on a panel's lower border.
func (o *Screen) drawKey(c canvas.Canvas) {
	if o.regions.Nodes == nil {
		chart.Footnote(c, canvas.S("this fit has no probabilities", c.Theme.Muted))
		return
	}
	var key []canvas.Span
	for i, share := range render.RegionShares {
		key = append(key, chart.Sample(c.Theme, render.RegionPaint, render.RegionValue(i)), canvas.S(fmt.Sprintf(" %.0f%% ", 100*share), c.Theme.Muted))
	}
	words := canvas.S("of the probability", c.Theme.Muted)
	if c.Measure(append(key, words)...) > c.W-4 {
		words.Text = "likely"
	}
	chart.Footnote(c, append(key, words)...)
}

func (o *Screen) drawHeart(c canvas.Canvas, s *view.State) {
	t := c.Theme
	inside := chart.Panel(c, "Origin, "+o.viewer.Name(s.Surface), canvas.S("right-click to pace", t.Muted)).Inset(1, 0)
	o.picture = inside.Bounds()
	o.heart.Draw(inside, o.viewer.Scene(s.Surface, o.regions.Nodes), render.RegionPaint)
	for i, origin := range slices.Backward(o.origins()) {
		o.heart.Mark(inside, origin.PositionMm, o.viewer.ThroughMM(), candidateLabel(t, i))
	}
	at, site := s.Model.Position(o.site), o.siteLabel(t)
	if !o.heart.Mark(inside, at, o.viewer.ThroughMM(), site) {
		site.Text = "(" + site.Text + ")" // behind the near wall
		o.heart.Mark(inside, at, math.Inf(1), site)
	}
	o.heart.Annotate(inside, s.Model.Heart())
	o.drawKey(c)
}

func (o *Screen) drawBullseye(c canvas.Canvas) {
	t := c.Theme
	inside := chart.Panel(c, "Bullseye", canvas.S("click and drag", t.Muted)).Inset(1, 0)
	o.disc = inside.Bounds()
	o.bullseye.Draw(inside, o.regions.Flat, render.RegionPaint)
	if t.Plain() && o.regions.Flat != nil {
		o.bullseye.Shade(inside, o.regions.Flat, render.RegionPaint)
	}
	for i, origin := range slices.Backward(o.origins()) {
		o.bullseye.Mark(inside, origin.Coord, candidateLabel(t, i))
	}
	o.bullseye.Mark(inside, o.site, o.siteLabel(t))
	o.drawKey(c)
}
