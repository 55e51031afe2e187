// Package heart is the screen that shows the activation and the recovery on the ventricles, and plays the wave.
package heart

import (
	"fmt"
	"slices"
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/internal/render"
	"github.com/cardiotwin/cardiotwin/tui/internal/canvas"
	"github.com/cardiotwin/cardiotwin/tui/internal/chart"
	"github.com/cardiotwin/cardiotwin/tui/internal/focus"
	"github.com/cardiotwin/cardiotwin/tui/internal/mapview"
	"github.com/cardiotwin/cardiotwin/tui/internal/screen"
	"github.com/cardiotwin/cardiotwin/tui/internal/view"
)

// Screen is the Heart tab.
type Screen struct {
	focus    *focus.Focus
	viewer   mapview.Viewer
	heart    chart.Heart
	bullseye chart.Bullseye
	bare     bool // no junctions are marked
	player   player
	quantity focus.Quantity
	// biplane shows the RAO and LAO views side by side, in place of all else.
	biplane bool
	planes  [2]chart.Heart

	// Where things were last drawn, for the mouse.
	picture canvas.Rect
	plots   chart.LeadPlots
}

// New returns the screen.
func New(f *focus.Focus) *Screen { return &Screen{focus: f} }

// Title implements screen.Screen.
func (h *Screen) Title() string { return "Heart" }

// Keys implements screen.Screen.
func (h *Screen) Keys(s *view.State) []screen.Key {
	biplane := screen.Act("z", "RAO+LAO", "show the RAO and LAO views side by side, or not", func() { h.biplane = !h.biplane })
	viewing := slices.Concat(h.focus.BeatKeys(s), h.viewer.Keys(s.Surface))
	if h.biplane {
		biplane.Hint, viewing = "one view", h.viewer.OpeningKeys(s.Surface)
	}
	return slices.Concat(h.waveKeys(s), h.quantityKeys(s), []screen.Key{biplane}, viewing, []screen.Key{
		h.focus.RunKey(s),
		screen.Act("m", "", "mark the junctions, or not", func() { h.bare = !h.bare }),
	})
}

// quantityKeys has the key that changes the map, if there is a recovery to show.
func (h *Screen) quantityKeys(s *view.State) []screen.Key {
	if s.Ensemble == nil || s.Ensemble.Repolarisation == nil {
		return nil
	}
	next := (h.quantity + 1) % focus.NumQuantities
	return []screen.Key{screen.Act("c", strings.ToLower(next.String()), "colour by activation, recovery or the action potential's duration", func() {
		h.finish()
		h.quantity = next
	})}
}

// Click implements screen.Clicker.
func (h *Screen) Click(msg tea.MouseMsg, s *view.State) tea.Cmd {
	h.viewer.Click(msg, s.Surface, h.picture.Contains(msg.X, msg.Y))
	if _, ms, on := h.plots.At(msg.X, msg.Y); on && msg.Button == tea.MouseButtonLeft {
		h.player.stop()
		h.focus.SetCursor(s, ms)
	}
	return nil
}

// Draw implements screen.Screen.
func (h *Screen) Draw(c canvas.Canvas, s *view.State) {
	h.player.seen = true
	if h.focus.Suit(c.W); h.quantity != focus.Activation {
		h.focus.SuitRecovery()
	}
	shown := h.focus.Map(s, h.quantity)
	scene := h.viewer.Scene(s.Surface, shown.Values)
	if h.biplane {
		for i, camera := range [...]render.Camera{render.RAO, render.LAO} {
			scene.Camera = camera
			h.drawHeart(c.Tile(i, 2, 0, 1), s, shown, &h.planes[i], scene, camera.Angles())
		}
		h.picture, h.plots = canvas.Rect{}, chart.LeadPlots{}
		return
	}
	left, right := c.SplitX(c.W - max(c.W*9/20, 26))
	h.drawHeart(left, s, shown, &h.heart, scene, h.viewer.Name(s.Surface))
	if rows := min(chart.BullseyeRows(right.W-4)+2, right.H*9/20); rows >= 12 {
		var below canvas.Canvas
		right, below = right.SplitY(right.H - rows)
		inside := chart.Panel(below, "Segments", canvas.S("mean time, ms", c.Theme.Muted)).Inset(1, 0)
		shown.DrawBullseye(inside, &h.bullseye, shown.Paint, true)
	}
	h.drawLeads(right, s)
}

func (h *Screen) drawHeart(c canvas.Canvas, s *view.State, shown focus.Map, heart *chart.Heart, scene render.Scene, name string) {
	t, drawable, paint := c.Theme, shown.Drawable, shown.Paint
	inside := chart.Panel(c, shown.String()+", "+name, canvas.S(shown.Of, t.Muted)).Inset(1, 0)
	picture, legend := inside.SplitY(inside.H - 2 - inside.H/30)
	h.picture = picture.Bounds()
	heart.Draw(picture, scene, paint)
	defer heart.Annotate(picture, s.Model.Heart()) // round the junctions
	if drawable.Values == nil {
		legend.Centre(1, canvas.S("the map comes with the first run", t.Muted))
		return
	}
	chart.Legend(legend, paint, nil)
	corner := func(y int, spans ...canvas.Span) {
		x := picture.Right(y, spans...)
		heart.Reserve(canvas.Rect{X: x, Y: y, W: picture.W - x, H: 1})
	}
	if paint.Wave {
		corner(0, canvas.S(chart.Whole(paint.WaveMs)+" ms", t.Good.With(t.Strong.Attr)))
		state := "active"
		if paint.Recovering {
			state = "recovered"
		}
		corner(1, canvas.S(fmt.Sprintf("%.0f%% %s", 100*drawable.Below(paint.WaveMs), state), t.Muted))
	} else if shown.Quantity != focus.Activation {
		p := s.Ensemble.Repolarisation
		corner(0, canvas.S("mean duration ", t.Muted), canvas.S(chart.Whole(p.MeanAPDMs)+" ms", t.Strong))
		corner(1, canvas.S("dispersion ", t.Muted), canvas.S(chart.Whole(p.DispersionMs)+" ms", t.Strong))
		corner(2, canvas.S("90% band ", t.Muted), canvas.S("±"+chart.Whole(p.BandWidthMs.Median/2)+" ms", t.Strong))
	}
	var note []canvas.Span
	if !t.Plain() && shown.Quantity == focus.Activation {
		note = append(note, canvas.S("M", t.Accent), canvas.S(" colours  ", t.Muted))
	}
	if !t.Plain() && (len(note) == 0 || c.W >= 60) { // a narrow panel has room for one of the two
		note = append(note, canvas.S("isochrones "+chart.Number(paint.Contour)+" ms ", t.Muted))
	}
	if !h.bare && shown.Quantity == focus.Activation {
		member := h.focus.Member(s)
		h.viewer.MarkJunctions(picture, heart, h.focus.Cache.Sites(s.Model, member), paint)
		note = append(note, canvas.S(chart.Junction(t), t.Strong), canvas.S(fmt.Sprintf(" junctions, run %d", member.Run+1), t.Muted))
	}
	chart.Footnote(c, note...)
}

func (h *Screen) drawLeads(c canvas.Canvas, s *view.State) {
	t := c.Theme
	inside := chart.Panel(c, "ECG", chart.TraceKey(t, "twin")...).Inset(1, 0)
	leads := h.focus.Compare(t, s)
	leads.Order = chart.LeadsFor(inside.W, h.focus.Whole(s))
	leads.Notes = func(lead ecg.Lead, _ bool) []canvas.Span { return leads.Readings(lead) }
	h.plots, _ = leads.Draw(inside)
	chart.Footnote(c, canvas.S("p", t.Accent), canvas.S(" play  ", t.Muted), canvas.S(", .", t.Accent), canvas.S(" step the wave", t.Muted))
}
