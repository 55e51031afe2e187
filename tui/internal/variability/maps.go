package variability

import (
	"fmt"
	"strconv"

	"github.com/cardiotwin/cardiotwin/internal/render"
	"github.com/cardiotwin/cardiotwin/tui/internal/canvas"
	"github.com/cardiotwin/cardiotwin/tui/internal/chart"
	"github.com/cardiotwin/cardiotwin/tui/internal/focus"
	"github.com/cardiotwin/cardiotwin/tui/internal/mapview"
	"github.com/cardiotwin/cardiotwin/tui/internal/origin"
	"github.com/cardiotwin/cardiotwin/tui/internal/theme"
	"github.com/cardiotwin/cardiotwin/tui/internal/view"
	"github.com/cardiotwin/cardiotwin/twin"
)

// quantity is one of an ensemble's maps.
type quantity int

const (
	mean quantity = iota
	sigma
	band
	numQuantities
)

var titles = [numQuantities]string{"Mean activation", "σ: repeatability", "90% band, ±: uncertainty"}

// meanings are short enough for half of an 80-column screen.
var meanings = [numQuantities]string{"ms from the QRS onset", "agreement of runs, not accuracy", "with model error: quote this one"}

// pane holds the pictures of one quantity.
type pane struct {
	heart    chart.Heart
	bullseye chart.Bullseye
	picture  canvas.Rect // of the heart in the last frame, for the mouse
}

// drawable returns a quantity's map, or nil for the σ of a single run.
func (v *Screen) drawable(s *view.State, q quantity) *mapview.Drawable {
	r, maps, heart := s.Ensemble, &v.focus.Cache, s.Model.Heart()
	switch {
	case q == mean:
		return maps.Activation(heart, r.Mean)
	case len(r.Members) < 2:
		return nil
	case q == sigma:
		return maps.Spread(heart, r.Sigma)
	}
	if v.bandOf != r {
		v.bandOf, v.halfBand = r, make(twin.Map, len(r.Low))
		for node := range v.halfBand {
			v.halfBand[node] = (r.High[node] - r.Low[node]) / 2
		}
	}
	return maps.Spread(heart, v.halfBand)
}

// panel draws a quantity's frame. The map is nil if there is nothing to put in it.
func (v *Screen) panel(c canvas.Canvas, s *view.State, q quantity, note string) (canvas.Canvas, *mapview.Drawable) {
	inside := chart.Panel(c, titles[q], canvas.S(note, c.Theme.Muted)).Inset(1, 0)
	chart.Footnote(c, canvas.S(meanings[q], c.Theme.Muted))
	drawable := v.drawable(s, q)
	if drawable == nil {
		chart.Placeholder(inside, "needs a second run")
	}
	return inside, drawable
}

// drawRow shows a quantity on the heart, on the bullseye and as a histogram.
func (v *Screen) drawRow(c canvas.Canvas, s *view.State, q quantity) {
	note := ""
	if q == mean {
		note = v.viewer.Name(s.Surface) + " · " + focus.Plural(len(s.Ensemble.Members), "run")
	}
	inside, drawable := v.panel(c, s, q, note)
	if drawable == nil {
		return
	}
	heart, rest := inside.SplitX(inside.W * 3 / 10)
	bullseye, histogram := rest.SplitX(rest.W * 3 / 5)
	v.drawHeart(heart, s, q, drawable)
	v.drawBullseye(bullseye.Inset(1, 0), s, q, drawable)
	_, histogram = histogram.SplitX(1)
	caption, histogram := histogram.SplitY(2)
	caption.Text(0, 0, "nodes", c.Theme.Muted)
	caption.Right(0, canvas.S("median "+chart.Whole(drawable.Median())+" ms", c.Theme.Text))
	chart.Legend(histogram, drawable.Paint, drawable.Counts)
}

// drawLarge shows a quantity in one picture, over its histogram.
func (v *Screen) drawLarge(c canvas.Canvas, s *view.State, q quantity, shown page) {
	note := focus.Plural(len(s.Ensemble.Members), "run")
	if shown == hearts {
		note = v.viewer.Name(s.Surface)
	}
	inside, drawable := v.panel(c, s, q, note)
	if drawable == nil {
		return
	}
	picture, legend := inside.SplitY(inside.H - 2 - inside.H/7)
	chart.Legend(legend, drawable.Paint, drawable.Counts)
	if shown == hearts {
		v.drawHeart(picture, s, q, drawable)
	} else {
		v.drawBullseye(picture, s, q, drawable)
	}
}

func (v *Screen) drawHeart(c canvas.Canvas, s *view.State, q quantity, drawable *mapview.Drawable) {
	p := &v.panes[q]
	p.picture = c.Bounds()
	p.heart.Draw(c, v.viewer.Scene(s.Surface, drawable.Values), drawable.Paint)
	if v.overlay {
		v.eachJunction(s, func(site origin.Site, run int) {
			p.heart.Mark(c, site.Point, v.viewer.ThroughMM(), chart.Label{Text: runMark(run)})
		})
	}
}

func (v *Screen) drawBullseye(c canvas.Canvas, s *view.State, q quantity, drawable *mapview.Drawable) {
	b := &v.panes[q].bullseye
	drawable.DrawBullseye(c, b, drawable.Paint, !v.overlay)
	if v.overlay {
		v.eachJunction(s, func(site origin.Site, run int) { b.Mark(c, site.Coord, chart.Label{Text: runMark(run)}) })
	}
}

// eachJunction visits the junctions that start a wave, in the run that the user chose or else in all.
func (v *Screen) eachJunction(s *view.State, visit func(site origin.Site, run int)) {
	for _, m := range s.Ensemble.Members {
		if v.focus.Chosen(s) && v.focus.Run(s).Member != m {
			continue
		}
		for _, site := range v.focus.Cache.Sites(s.Model, m) {
			if site.Starts {
				visit(site, m.Run)
			}
		}
	}
}

// runMark is the last digit of a run's number.
func runMark(run int) string { return strconv.Itoa((run + 1) % 10) }

// drawJunctions scatters the runs' junctions on a bare bullseye, where clusters are easy to see.
func (v *Screen) drawJunctions(c canvas.Canvas, s *view.State) {
	t, note := c.Theme, "all runs"
	if v.focus.Chosen(s) {
		note = fmt.Sprintf("run %d", v.focus.Run(s).Number+1)
	}
	inside := chart.Panel(c, "Junctions that start a wave", canvas.S(note, t.Muted)).Inset(1, 0)
	v.scatter.Draw(inside, nil, render.Paint{})
	// The early ones come last, so that they lie on top.
	for _, early := range []bool{false, true} {
		v.eachJunction(s, func(site origin.Site, run int) {
			if style := t.Category(run); site.OnsetMs < earlyMs == early {
				if early {
					style = style.With(theme.Reverse)
				}
				v.scatter.Mark(inside, site.Coord, chart.Label{Text: runMark(run), Style: style})
			}
		})
	}
	chart.Footnote(c, canvas.S("by run number · ", t.Muted), canvas.S("1", t.Category(0).With(theme.Reverse)),
		canvas.S(fmt.Sprintf(" fires before %d ms", earlyMs), t.Muted))
}

// earlyMs sets apart the junctions that begin the QRS.
const earlyMs = 15
