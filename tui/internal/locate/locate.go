// Package locate is the screen that shows where a focal or pre-excited beat
// starts, and on which any site can be paced and compared with that beat.
package locate

import (
	tea "github.com/charmbracelet/bubbletea"

	"github.com/cardiotwin/cardiotwin/internal/render"
	"github.com/cardiotwin/cardiotwin/mesh"
	"github.com/cardiotwin/cardiotwin/tui/internal/canvas"
	"github.com/cardiotwin/cardiotwin/tui/internal/chart"
	"github.com/cardiotwin/cardiotwin/tui/internal/mapview"
	"github.com/cardiotwin/cardiotwin/tui/internal/view"
	"github.com/cardiotwin/cardiotwin/twin"
	"github.com/cardiotwin/cardiotwin/twin/pacing"
)

// Screen is the Origin tab.
type Screen struct {
	result    *twin.Result   // that the regions are of
	regions   render.Regions // zero for a fit without the learned prior
	predictor *pacing.Predictor

	// site is what is paced. It stays on the chosen candidate, as runs finish, until it is moved.
	site      mesh.Coord
	candidate int
	moved     bool

	shown  paced
	pacing bool

	viewer   mapview.Viewer
	heart    chart.Heart
	bullseye chart.Bullseye
	grip     mapview.Grip
	wideECG  bool
	// heartFirst shows the heart in place of the bullseye, where there is room for only one.
	heartFirst, oneMap bool

	// Where things were last drawn, for the mouse.
	picture, disc, rows canvas.Rect
}

// paced is a site's pace map, and the message that brings it.
type paced struct {
	screen *Screen
	member *twin.Member
	site   mesh.Coord
	*pacing.PaceMap
	err error
}

// New returns the screen.
func New() *Screen { return new(Screen) }

// Title implements screen.Screen.
func (o *Screen) Title() string { return "Origin" }

// ready reports whether the beat has an origin, and takes up the latest ensemble.
func (o *Screen) ready(s *view.State) bool {
	r := s.Ensemble
	if r == nil || len(r.Activation.Origins) == 0 {
		return false
	}
	if r != o.result {
		o.result, o.regions = r, render.Regions{}
		if chances := r.OriginProbability(s.Model.Heart()); chances != nil {
			o.regions = render.NewRegions(s.Model.Heart(), chances)
		}
		if o.candidate = min(o.candidate, len(o.origins())-1); !o.moved {
			o.goTo(s, o.candidate)
		}
	}
	return true
}

func (o *Screen) origins() []twin.Origin { return o.result.Activation.Origins }

// goTo puts the site on a candidate, and turns the heart to show it.
func (o *Screen) goTo(s *view.State, candidate int) {
	origin := o.origins()[candidate]
	o.site, o.candidate, o.moved = origin.Coord, candidate, false
	o.viewer.Face(s.Surface, origin.PositionMm)
}

func (o *Screen) place(at mesh.Coord) { o.site, o.moved = at, true }

// Refresh implements screen.Refresher. Only one site is paced at a time, and the
// moves made meanwhile are paced together after it.
func (o *Screen) Refresh(s *view.State) tea.Cmd {
	if o.pacing || !o.ready(s) {
		return nil
	}
	next := paced{screen: o, member: o.result.Members[o.result.Reported], site: o.site}
	if next.member == o.shown.member && next.site == o.shown.site {
		return nil
	}
	if o.predictor == nil {
		o.predictor = pacing.New(s.Model)
	}
	o.pacing = true
	predictor, target := o.predictor, s.Target
	return func() tea.Msg {
		next.PaceMap, next.err = predictor.PaceMap(next.member, target, next.site)
		return next
	}
}

// Receive implements screen.Receiver.
func (o *Screen) Receive(msg tea.Msg, _ *view.State) tea.Cmd {
	if p, ok := msg.(paced); ok && p.screen == o {
		o.shown, o.pacing = p, false
	}
	return nil
}
