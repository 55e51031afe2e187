package variability

import (
	"fmt"

	"github.com/cardiotwin/cardiotwin/internal/render"
	"github.com/cardiotwin/cardiotwin/tui/internal/canvas"
	"github.com/cardiotwin/cardiotwin/tui/internal/chart"
	"github.com/cardiotwin/cardiotwin/tui/internal/focus"
	"github.com/cardiotwin/cardiotwin/tui/internal/mapview"
	"github.com/cardiotwin/cardiotwin/tui/internal/view"
	"github.com/cardiotwin/cardiotwin/twin"
)

// band returns the map of half the 90% band's width.
func (v *Screen) band(s *view.State) *mapview.Drawable {
	if r := s.Ensemble; v.bandOf != r {
		v.bandOf, v.halfBand = r, make(twin.Map, len(r.Low))
		for node := range v.halfBand {
			v.halfBand[node] = (r.High[node] - r.Low[node]) / 2
		}
	}
	return v.focus.Cache.Spread(s.Model.Heart(), v.halfBand)
}

// drawMap shows one measure of spread on the heart and on the bullseye, over one legend.
func (v *Screen) drawMap(c canvas.Canvas, s *view.State, title string, drawable *mapview.Drawable) {
	t := c.Theme
	inside := chart.Panel(c, title, canvas.S(v.viewer.Name(s.Surface)+" · segment means", t.Muted)).Inset(1, 0)
	pictures, legend := inside.SplitY(inside.H - 2 - inside.H/10)
	heart, bullseye := pictures.SplitX(pictures.W * 9 / 20)
	v.picture = heart.Bounds()
	v.heart.Draw(heart, v.viewer.Scene(s.Surface, drawable.Values), drawable.Paint)
	v.heart.Annotate(heart, s.Model.Heart())
	drawable.DrawBullseye(bullseye.Inset(1, 0), &v.bullseye, drawable.Paint, true)
	chart.Legend(legend.Centred(90, legend.H), drawable.Paint, drawable.Counts)
}

// earlyMs sets apart the junctions that begin the QRS.
const earlyMs = 15

// drawJunctions scatters the runs' junctions on a bare bullseye, where clusters are easy to see.
func (v *Screen) drawJunctions(c canvas.Canvas, s *view.State) {
	t, members := c.Theme, s.Ensemble.Members
	note := focus.Plural(len(members), "run")
	if v.focus.Chosen(s) {
		run := v.focus.Run(s)
		if note, members = fmt.Sprintf("run %d", run.Number+1), nil; run.Member != nil {
			members = []*twin.Member{run.Member}
		}
	}
	inside := chart.Panel(c, "Junctions that start a wave", canvas.S(note, t.Muted)).Inset(1, 0)
	v.bullseye.Draw(inside, nil, render.Paint{})
	early, late := chart.Label{Text: chart.Junction(t), Style: t.Twin}, chart.Label{Text: "+", Style: t.Accent}
	key := []canvas.Span{canvas.S(early.Text, early.Style), canvas.S(fmt.Sprintf(" fires in the first %d ms", earlyMs), t.Muted)}
	marks := []chart.Label{early}
	// The later junctions of several runs would cover the bullseye. The early ones come last, so that they lie on top.
	if len(members) == 1 {
		marks, key = []chart.Label{late, early}, append(key, canvas.S("  "+late.Text, late.Style), canvas.S(" later", t.Muted))
	} else {
		key = append(key, canvas.S("  [ ]", t.Accent), canvas.S(" all of one run", t.Muted))
	}
	for _, mark := range marks {
		for _, m := range members {
			for _, site := range v.focus.Cache.Sites(s.Model, m) {
				if site.Starts && site.OnsetMs < earlyMs == (mark == early) {
					v.bullseye.Mark(inside, site.Coord, mark)
				}
			}
		}
	}
	chart.Footnote(c, key...)
}
