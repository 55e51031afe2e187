package edit

import (
	tea "github.com/charmbracelet/bubbletea"
	"gonum.org/v1/gonum/spatial/r2"

	"github.com/cardiotwin/cardiotwin/internal/render"
	"github.com/cardiotwin/cardiotwin/tui/internal/screen"
	"github.com/cardiotwin/cardiotwin/tui/internal/view"
)

// drag is a junction held by the mouse.
type drag struct {
	draft *draft // nil when nothing is held
	// edits is how many there were when it was taken up. All of a drag is one more.
	edits int
}

// Click implements screen.Clicker.
func (e *Screen) Click(msg tea.MouseMsg, s *view.State) tea.Cmd {
	if !e.follow(s) {
		return nil
	}
	d := e.draft
	e.viewer.Click(msg, s.Surface, e.picture.Contains(msg.X, msg.Y))
	p, overBullseye := e.bullseye.Point(msg.X, msg.Y)
	var refusal tea.Cmd
	switch {
	case msg.Action == tea.MouseActionMotion:
		if e.drag.draft == d && e.moveTo(p) && len(d.done) == e.drag.edits+2 {
			d.merge()
		}
	case msg.Action == tea.MouseActionRelease:
		e.drag = drag{}
	case e.list.Contains(msg.X, msg.Y):
		if msg.Button == tea.MouseButtonLeft {
			d.selected = e.top + msg.Y - e.list.Y
		}
		d.selected = min(max(d.selected+screen.Wheel(msg), 0), len(d.junctions)-1)
	case !overBullseye:
	case msg.Button == tea.MouseButtonLeft:
		e.grab(p)
	case msg.Button == tea.MouseButtonRight:
		if at, on := render.BullseyeCoord(p); on {
			refusal = e.add(s, at)
		}
	default:
		e.delay(s, screen.Wheel(msg))
	}
	return tea.Batch(refusal, d.simulate(s))
}

// grab selects the junction nearest to a point, and holds it if it is within a cell or two.
func (e *Screen) grab(p r2.Vec) {
	d, cell := e.draft, e.bullseye.CellHeight()
	distance := func(i int) float64 {
		gap := r2.Norm(r2.Sub(render.BullseyePoint(d.junctions[i].Coord), p))
		// Of those in one cell, the selected one wins, and then any that starts a wave.
		if i != d.selected {
			gap += cell / 4
		}
		if !d.starts(i) {
			gap += cell / 4
		}
		return gap
	}
	nearest := d.selected
	for i := range d.junctions {
		if distance(i) < distance(nearest) {
			nearest = i
		}
	}
	if d.selected, e.drag = nearest, (drag{}); distance(nearest) < 2*cell {
		e.drag = drag{d, len(d.done)}
	}
}
