package tui

import (
	"github.com/cardiotwin/cardiotwin/mesh"
	"github.com/cardiotwin/cardiotwin/tui/internal/edit"
	"github.com/cardiotwin/cardiotwin/tui/internal/fit"
	"github.com/cardiotwin/cardiotwin/tui/internal/focus"
	"github.com/cardiotwin/cardiotwin/tui/internal/heart"
	"github.com/cardiotwin/cardiotwin/tui/internal/locate"
	"github.com/cardiotwin/cardiotwin/tui/internal/pace"
	"github.com/cardiotwin/cardiotwin/tui/internal/scan"
	"github.com/cardiotwin/cardiotwin/tui/internal/screen"
	"github.com/cardiotwin/cardiotwin/tui/internal/swarm"
	"github.com/cardiotwin/cardiotwin/tui/internal/variability"
)

// newTabs lists the screens of a calibration, in the order of their number keys.
func newTabs() []screen.Screen {
	shared := new(focus.Focus)
	return []screen.Screen{
		fit.New(shared),
		heart.New(shared),
		variability.New(shared),
		swarm.New(shared),
		edit.New(shared),
		pace.New(shared),
		locate.New(),
	}
}

// tabsFor adds the slices of a heart that was made from a label map.
func tabsFor(h *mesh.Heart) []screen.Screen {
	if h.Scan == nil {
		return newTabs()
	}
	return append(newTabs(), scan.New(h))
}
