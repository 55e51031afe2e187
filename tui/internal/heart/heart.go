// Package heart is the screen that shows the activation on the ventricles, and plays the wave.
package heart

import (
	"fmt"
	"slices"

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
	return slices.Concat(h.waveKeys(s), h.viewer.Keys(s.Surface), []screen.Key{
		h.focus.RunKey(s),
		screen.Act("m", "", "mark the junctions, or not", func() { h.bare = !h.bare }),
	})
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
	times, name := h.focus.Activation(s)
	drawable := h.focus.Cache.Activation(s.Model.Heart(), times)
	paint := drawable.Paint
	paint.Wave, paint.WaveMs = h.focus.Cursor, h.focus.CursorMs

	left, right := c.SplitX(c.W - max(c.W*9/20, 26))
	h.drawHeart(left, s, drawable, paint, name)
	if rows := min(chart.BullseyeRows(right.W-4)+2, right.H*9/20); rows >= 12 {
		var below canvas.Canvas
		right, below = right.SplitY(right.H - rows)
		inside := chart.Panel(below, "Segments", canvas.S("mean time, ms", c.Theme.Muted)).Inset(1, 0)
		drawable.DrawBullseye(inside, &h.bullseye, paint, true)
	}
	h.drawLeads(right, s)
}

func (h *Screen) drawHeart(c canvas.Canvas, s *view.State, drawable *mapview.Drawable, paint render.Paint, name string) {
	t := c.Theme
	inside := chart.Panel(c, "Activation, "+h.viewer.Name(s.Surface), canvas.S(name, t.Muted)).Inset(1, 0)
	picture, legend := inside.SplitY(inside.H - 3)
	h.picture = picture.Bounds()
	h.heart.Draw(picture, h.viewer.Scene(s.Surface, drawable.Values), paint)
	h.heart.NameVentricles(picture, s.Model.Heart())
	h.viewer.DrawCompass(picture, s.Surface)
	if drawable.Values == nil {
		legend.Centre(2, canvas.S("the map comes with the first run", t.Muted))
		return
	}
	chart.Legend(legend, paint, nil)
	if paint.Wave {
		picture.Right(0, canvas.S(chart.Whole(paint.WaveMs)+" ms", t.Good.With(t.Strong.Attr)))
		picture.Right(1, canvas.S(fmt.Sprintf("%.0f%% active", 100*drawable.Below(paint.WaveMs)), t.Muted))
	}
	var note []canvas.Span
	if !t.Plain() {
		note = append(note, canvas.S("isochrones "+chart.Number(paint.Contour)+" ms ", t.Muted))
	}
	if !h.bare {
		member := h.focus.Member(s)
		h.viewer.MarkJunctions(picture, &h.heart, h.focus.Cache.Sites(s.Model, member), paint)
		note = append(note, canvas.S(chart.Junction(t), t.Strong), canvas.S(fmt.Sprintf(" junctions, run %d", member.Run+1), t.Muted))
	}
	chart.Footnote(c, note...)
}

func (h *Screen) drawLeads(c canvas.Canvas, s *view.State) {
	t, run := c.Theme, h.focus.Run(s)
	inside := chart.Panel(c, "ECG", chart.TraceKey(t, "twin")...).Inset(1, 0)
	leads := chart.Compare(t, s.Target, run.Simulated())
	leads.Order, leads.Cursor, leads.CursorMs = chart.LeadsFor(inside.W), h.focus.Cursor, h.focus.CursorMs
	leads.Notes = func(lead ecg.Lead, _ bool) []canvas.Span { return leads.Readings(lead) }
	h.plots, _ = leads.Draw(inside)
	chart.Footnote(c, canvas.S("p", t.Accent), canvas.S(" play  ", t.Muted), canvas.S(", .", t.Accent), canvas.S(" step the wave", t.Muted))
}
