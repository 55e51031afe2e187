package mapview

import (
	tea "github.com/charmbracelet/bubbletea"
	"gonum.org/v1/gonum/spatial/r2"

	"github.com/cardiotwin/cardiotwin/tui/internal/screen"
)

// Grip is the mouse's hold on a site of a bullseye. The zero value holds nothing.
type Grip struct{ held bool }

// Site is what the mouse can do to one. Grab and MoveTo report whether they took the point.
type Site struct {
	Grab, MoveTo func(r2.Vec) bool
	Wheel        func(by int)
}

// Click grabs a site or turns the wheel if the mouse is over the bullseye, and
// moves a site that is held. The mouse is at point, in the bullseye's units.
func (g *Grip) Click(msg tea.MouseMsg, point r2.Vec, over bool, site Site) {
	switch {
	case msg.Action == tea.MouseActionRelease:
		g.held = false
	case msg.Action == tea.MouseActionMotion:
		if g.held {
			site.MoveTo(point)
		}
	case over && screen.Wheel(msg) != 0:
		site.Wheel(screen.Wheel(msg))
	case over && screen.IsClick(msg):
		g.held = site.Grab(point)
	}
}
