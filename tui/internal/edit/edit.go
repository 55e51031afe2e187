// Package edit is the screen on which a twin's junctions are changed by hand,
// with the ECG following at once.
package edit

import (
	"fmt"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/internal/render"
	"github.com/cardiotwin/cardiotwin/tui/internal/canvas"
	"github.com/cardiotwin/cardiotwin/tui/internal/chart"
	"github.com/cardiotwin/cardiotwin/tui/internal/focus"
	"github.com/cardiotwin/cardiotwin/tui/internal/mapview"
	"github.com/cardiotwin/cardiotwin/tui/internal/theme"
	"github.com/cardiotwin/cardiotwin/tui/internal/view"
)

// Screen is the Junctions tab.
type Screen struct {
	focus *focus.Focus
	draft *draft // nil until a run has finished
	// maps is apart from the shared cache, which each edit would otherwise flush.
	maps     mapview.Cache
	viewer   mapview.Viewer
	heart    chart.Heart
	bullseye chart.Bullseye
	drag     drag
	top      int // the first row of the list

	// Where things were last drawn, for the mouse.
	list, picture canvas.Rect
}

// New returns the screen.
func New(f *focus.Focus) *Screen {
	return &Screen{focus: f, viewer: mapview.Viewer{Opening: mapview.Shells}}
}

// Title implements screen.Screen.
func (e *Screen) Title() string { return "Junctions" }

// follow takes up the run in focus, unless that would lose an edit. It reports whether there is a draft.
func (e *Screen) follow(s *view.State) bool {
	switch m := e.focus.Member(s); {
	case e.draft != nil && (e.draft.touched() || e.draft.fitted.member == m):
	case m == nil:
		e.draft = nil
	default:
		e.draft = newDraft(s.Model.Heart(), m, e.focus.Cache.Sites(s.Model, m))
	}
	return e.draft != nil
}

// Receive implements screen.Receiver.
func (e *Screen) Receive(msg tea.Msg, s *view.State) tea.Cmd {
	if o, ok := msg.(outcome); ok && o.draft == e.draft {
		return e.draft.receive(o, s)
	}
	return nil
}

// Draw implements screen.Screen.
func (e *Screen) Draw(c canvas.Canvas, s *view.State) {
	if !e.follow(s) {
		chart.Placeholder(chart.Panel(c, "Junctions"), "junctions can be edited once a run has finished")
		return
	}
	drawable := e.maps.Activation(s.Model.Heart(), e.draft.shown.member.Activation)
	above, below := c.SplitY(c.H - max(c.H*2/5-1, 7))
	leads, bullseye := above.SplitX(c.W * 12 / 25)
	e.drawLeads(leads, s)
	e.drawBullseye(bullseye, drawable)

	list, effect := below.SplitX(c.W - min(max(c.W*2/5, 28), 45))
	if e.picture = (canvas.Rect{}); list.W >= 95 {
		var heart canvas.Canvas
		list, heart = list.SplitX(max(leads.W, 64))
		e.drawHeart(heart, s, drawable)
	}
	e.drawList(list)
	e.drawEffect(effect)
}

func (e *Screen) drawLeads(c canvas.Canvas, s *view.State) {
	t, d := c.Theme, e.draft
	leads := chart.Compare(t, s.Target, &d.shown.member.Simulated)
	name := "twin"
	if d.shown.member != d.fitted.member {
		name = "edited"
		if before := (chart.Pen{Style: t.Past, Glyph: '.'}); !t.Plain() {
			leads.Traces = append([]chart.Trace{{Signal: &d.fitted.member.Simulated, Pen: before, Lowered: true}}, leads.Traces...)
			defer chart.Footnote(c, before.Key(t), canvas.S(" as fitted", t.Muted))
		}
	}
	inside := chart.Panel(c, "ECG", chart.TraceKey(t, name)...).Inset(1, 0)
	leads.Order = chart.LeadsFor(inside.W, false)
	leads.Notes = func(lead ecg.Lead, _ bool) []canvas.Span {
		if s.Target.Unusable[lead] {
			return []canvas.Span{canvas.S("bad", t.Warn)}
		}
		return []canvas.Span{canvas.S(chart.Correlation(d.shown.member.Fit.LeadCorrelation[lead]), t.Muted)}
	}
	leads.Draw(inside)
}

// mark is a junction's symbol.
func (e *Screen) mark(t *theme.Theme, i int) string {
	switch {
	case e.draft.junctions[i].Pinned:
		return "■"
	case e.draft.starts(i):
		return chart.Junction(t)
	}
	return "×"
}

// selection is the label of the selected junction, which stands out from any map.
func (e *Screen) selection(t *theme.Theme) chart.Label {
	style := chart.Over(render.Hex(0x7df9ff))
	if t.Plain() {
		style = t.Selected
	}
	return chart.Label{Text: "[" + e.mark(t, e.draft.selected) + "]", Style: style}
}

func (e *Screen) drawBullseye(c canvas.Canvas, drawable *mapview.Drawable) {
	t, d := c.Theme, e.draft
	inside := chart.Panel(c, fmt.Sprintf("Junctions of run %d", d.fitted.member.Run+1), canvas.S("click and drag", t.Muted)).Inset(1, 0)
	if inside.H >= 20 && !t.Plain() {
		var legend canvas.Canvas
		inside, legend = inside.SplitY(inside.H - 3)
		chart.Legend(legend, drawable.Paint, nil)
	}
	drawable.DrawBullseye(inside, &e.bullseye, drawable.Paint, false)
	for i := len(d.junctions) - 1; i >= 0; i-- {
		e.bullseye.Mark(inside, d.junctions[i].Coord, chart.Label{Text: e.mark(t, i)})
	}
	e.bullseye.Mark(inside, d.current().Coord, e.selection(t))
	chart.Footnote(c, canvas.S(chart.Junction(t), t.Strong), canvas.S(" starts a wave ", t.Muted),
		canvas.S("×", t.Strong), canvas.S(" hidden ", t.Muted), canvas.S("■", t.Strong), canvas.S(" pinned", t.Muted))
}

func (e *Screen) drawHeart(c canvas.Canvas, s *view.State, drawable *mapview.Drawable) {
	t, d := c.Theme, e.draft
	inside := chart.Panel(c, "Heart", canvas.S(e.viewer.Name(s.Surface), t.Muted)).Inset(1, 0)
	e.picture = inside.Bounds()
	e.heart.Draw(inside, e.viewer.Scene(s.Surface, drawable.Values), drawable.Paint)
	for i, j := range d.junctions {
		if d.starts(i) {
			e.heart.Mark(inside, s.Model.Position(j.Coord), e.viewer.ThroughMM(), chart.Label{Text: e.mark(t, i)})
		}
	}
	if !e.heart.Mark(inside, s.Model.Position(d.current().Coord), e.viewer.ThroughMM(), e.selection(t)) {
		chart.Footnote(c, canvas.S("the selected one is behind", t.Muted))
	}
	e.heart.Annotate(inside, s.Model.Heart())
}
