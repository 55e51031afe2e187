package pace

import (
	tea "github.com/charmbracelet/bubbletea"
	"gonum.org/v1/gonum/spatial/r2"

	"github.com/cardiotwin/cardiotwin/internal/render"
	"github.com/cardiotwin/cardiotwin/tui/internal/mapview"
	"github.com/cardiotwin/cardiotwin/tui/internal/screen"
	"github.com/cardiotwin/cardiotwin/tui/internal/view"
)

// Click implements screen.Clicker.
func (p *Screen) Click(msg tea.MouseMsg, s *view.State) tea.Cmd {
	if !p.ready(s) {
		return nil
	}
	p.viewer.Click(msg, s.Surface, p.pictures[0].Contains(msg.X, msg.Y) || p.pictures[1].Contains(msg.X, msg.Y))
	point, _ := p.bullseye.Point(msg.X, msg.Y)
	p.grip.Click(msg, point, p.disc.Contains(msg.X, msg.Y), mapview.Site{Grab: p.grab, MoveTo: p.moveTo, Wheel: p.delay})
	switch {
	case msg.Button == tea.MouseButtonRight && msg.Action != tea.MouseActionRelease:
		p.pick(msg.X, msg.Y, s)
	case !screen.IsClick(msg):
	case p.leadRows.Contains(msg.X, msg.Y):
		p.clickRow(msg.Y - p.leadRows.Y)
	case p.rankingRows.Contains(msg.X, msg.Y):
		p.goTo(min(p.firstRanked(p.rankingRows.H)+msg.Y-p.rankingRows.Y, len(p.found.Sites)-1))
	}
	return p.predict(s)
}

// clickRow selects a lead, or switches the selected one or the patient's own conduction.
func (p *Screen) clickRow(row int) {
	switch {
	case row == p.selected:
		p.on[row] = !p.on[row]
	case row < numLeads:
		p.selected = row
	case row == numLeads:
		p.ownOff = !p.ownOff
	}
}

// anyLead selects the first lead, from the selected one on, for which try succeeds.
func (p *Screen) anyLead(try func() bool) bool {
	for range numLeads {
		if try() {
			return true
		}
		p.selected = (p.selected + 1) % numLeads
	}
	return false
}

// grab selects a lead whose mark is at a point, or else moves there the first that may go.
func (p *Screen) grab(point r2.Vec) bool {
	return p.anyLead(func() bool {
		return p.on[p.selected] && r2.Norm(r2.Sub(render.BullseyePoint(p.leads[p.selected].Coord()), point)) < 1.2*p.bullseye.CellHeight()
	}) || p.anyLead(func() bool { return p.moveTo(point) })
}

// pick moves a lead to the part of the heart that a cell shows.
func (p *Screen) pick(x, y int, s *view.State) {
	for i, picture := range p.pictures {
		if !picture.Contains(x, y) {
			continue
		}
		if pixel := p.hearts[i].At(x-picture.X, y-picture.Y); pixel.Hit() {
			p.anyLead(func() bool { return p.place(s.Model.Heart().Coords[pixel.Node]) })
		}
	}
}
