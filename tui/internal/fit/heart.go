package fit

import (
	"fmt"

	"github.com/cardiotwin/cardiotwin/tui/internal/canvas"
	"github.com/cardiotwin/cardiotwin/tui/internal/chart"
	"github.com/cardiotwin/cardiotwin/tui/internal/focus"
	"github.com/cardiotwin/cardiotwin/tui/internal/view"
)

// drawHeart shows the ensemble's mean map, or the map of a run that the user
// chose, under the junctions of the run in focus.
func (f *Screen) drawHeart(c canvas.Canvas, s *view.State, run *view.Run) {
	t := c.Theme
	shown := f.focus.Map(s, focus.Activation)
	times, paint := shown.Values, shown.Paint
	inside := chart.Panel(c, shown.String()+", "+f.viewer.Name(s.Surface), canvas.S(shown.Of, t.Muted)).Inset(1, 0)
	picture, legend := inside.SplitY(inside.H - 2)
	f.picture = picture.Bounds()
	f.heart.Draw(picture, f.viewer.Scene(s.Surface, times), paint)

	mark := chart.Label{Text: chart.Junction(t)}
	if run.Member == nil {
		for _, j := range run.Junctions() {
			f.heart.Mark(picture, s.Model.Position(j.Coord), f.viewer.ThroughMM(), mark)
		}
	} else {
		f.viewer.MarkJunctions(picture, &f.heart, f.focus.Cache.Sites(s.Model, run.Member), paint)
	}
	f.heart.Annotate(picture, s.Model.Heart())
	chart.Footnote(c, canvas.S(mark.Text, t.Strong), canvas.S(fmt.Sprintf(" junctions, run %d", run.Number+1), t.Muted))
	if times == nil {
		legend.Centre(1, canvas.S("the map comes with the first run", t.Muted))
		return
	}
	chart.Legend(legend, paint, nil)
}
