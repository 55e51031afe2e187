package terrain

import (
	"math"

	"github.com/cardiotwin/cardiotwin/tui/internal/canvas"
	"github.com/cardiotwin/cardiotwin/tui/internal/chart"
	"github.com/cardiotwin/cardiotwin/tui/internal/lab"
	"github.com/cardiotwin/cardiotwin/tui/internal/theme"
)

// Scene is a moment of a run, and how to look at it.
type Scene struct {
	Run   *lab.Run
	Frame int
	// Selected is the ID of the particle to point out, or -1.
	Selected int
	// Zoom magnifies the ground round the best point. Up to 1, all of it shows.
	Zoom float64
	// TailDots is the length of the trails.
	TailDots int
}

// Map draws scenes. Keep one for each view: it samples again only when the ground or the size has changed.
type Map struct {
	heat   heat
	bounds canvas.Rect
}

// axis is the range of a coordinate that shows. Zoomed, it moves in jumps, so that the picture mostly holds still.
func (s Scene) axis(d int) chart.Axis {
	lower, upper := s.Run.Land.Lower[d], s.Run.Land.Upper[d]
	if s.Zoom <= 1 {
		return chart.Axis{Min: lower, Max: upper}
	}
	width := (upper - lower) / s.Zoom
	middle := math.Round(s.Run.Frames[s.Frame].Best[d]/(width/4)) * width / 4
	from := min(max(middle-width/2, lower), upper-width)
	return chart.Axis{Min: from, Max: from + width}
}

// Draw fills c with a scene and its axes.
func (m *Map) Draw(c canvas.Canvas, s Scene) {
	x, y := s.axis(0), s.axis(1)
	if land := s.Run.Land; land.XNames != nil && s.Zoom <= 1 {
		c = nameAxes(c, land, x, y)
	} else {
		c = chart.PictureAxes(c, x, y).Canvas
	}
	if m.bounds = c.Bounds(); c.W < 1 || c.H < 1 {
		return
	}
	m.heat.sample(window{s.Run.Land, x, y, c.W, c.H})
	m.heat.draw(c)
	k := newInk(c, &m.heat)
	kinds := Kinds(c.Theme, s.Run.Method)
	s.drawTrails(k, kinds)
	s.drawMechanism(k)
	k.showLines()
	s.drawMarks(k, kinds)
}

// nameAxes writes those landmarks that fit, the first ones first, and returns the room that is left.
func nameAxes(c canvas.Canvas, land *lab.Landscape, x, y chart.Axis) canvas.Canvas {
	const margin = 10
	c, below := c.SplitY(c.H - 1)
	left, c := c.SplitX(margin)
	_, below = below.SplitX(margin)
	for _, l := range land.YNames {
		left.Right(min(int((1-y.Fraction(l.At))*float64(c.H)), c.H-1), canvas.S(l.Name, c.Theme.Muted), canvas.S("┤", c.Theme.Border))
	}
	for _, l := range land.XNames[:min(len(land.XNames), max(3, below.W/11))] {
		below.Text(min(max(int(x.Fraction(l.At)*float64(c.W))-len(l.Name)/2, 0), c.W-len(l.Name)), 0, l.Name, c.Theme.Muted)
	}
	return c
}

// remembered is the number of steps that a trail can show.
const remembered = 8

func (s Scene) drawTrails(k ink, kinds []Kind) {
	f, gait := &s.Run.Frames[s.Frame], s.Run.Gait()
	if gait == lab.Crawls {
		return
	}
	for _, p := range f.Particles {
		k.line(s.Run.Trail(s.Frame, p.ID, remembered), s.TailDots, 1, theme.Style{Fg: kinds[p.State].Style.Fg})
	}
	if s.TailDots > 0 {
		k.line(s.Run.Trail(s.Frame, s.Selected, 3), endless, 2, k.Theme.Text)
	}
}

// drawMechanism shows what a method has besides its particles: a simplex or a Gaussian.
func (s Scene) drawMechanism(k ink) {
	t, frames := k.Theme, s.Run.Frames
	switch f := &frames[s.Frame]; s.Run.Gait() {
	case lab.Crawls:
		for i := max(s.Frame-s.TailDots, 0); i <= s.Frame; i++ {
			var corners [][]float64
			for _, p := range frames[i].Particles {
				corners = append(corners, p.Position)
			}
			style := t.Past
			if i == s.Frame {
				style = t.Text
			}
			k.line(append(corners, corners[0]), endless, 1, style)
		}
	case lab.Samples:
		var centres [][]float64
		for i := s.Frame; i >= max(s.Frame-s.TailDots, 0) && frames[i].Centre != nil; i-- {
			centres = append(centres, frames[i].Centre)
		}
		k.line(centres, endless, 2, t.Muted)
		if len(f.Axes) == 2 && f.Centre != nil {
			k.ellipse(f.Centre, f.Axes, t.Text)
		}
	}
}

func (s Scene) drawMarks(k ink, kinds []Kind) {
	t, f := k.Theme, &s.Run.Frames[s.Frame]
	if s.Run.Gait() == lab.Tries { // its members stay put while their trials move
		for _, p := range f.Particles {
			k.mark(p.Best, 0, Member(t), t.Text)
		}
	}
	for _, minimum := range s.Run.Land.Minima {
		k.mark(minimum, 0, '+', t.Strong)
	}
	for _, p := range f.Particles {
		k.mark(p.Position, 0, kinds[p.State].Glyph, kinds[p.State].Style)
	}
	chosen := f.Find(s.Selected)
	if chosen != nil {
		k.mark(chosen.Target, 0, '×', t.Strong)
		if s.Run.Gait() == lab.Flies {
			k.mark(chosen.Best, 0, 'p', t.Strong)
		}
		k.mark(chosen.Position, -1, '[', t.Strong)
		k.mark(chosen.Position, 1, ']', t.Strong)
		kind := kinds[chosen.State]
		if t.Plain() || t.ASCII {
			kind.Style = kind.Style.With(theme.Reverse) // among letters, brackets are easily missed
		}
		k.mark(chosen.Position, 0, kind.Glyph, kind.Style)
	}
	for _, optimum := range f.Optima {
		k.mark(optimum.Position, 0, Star(t), t.Strong)
	}
}

// Nearest returns the ID of the particle nearest to a cell of the terminal, and whether the map as last drawn holds that cell.
func (m *Map) Nearest(f *lab.Frame, column, row int) (id int, on bool) {
	if !m.bounds.Contains(column, row) {
		return 0, false
	}
	least := math.Inf(1)
	for _, p := range f.Particles {
		x, y := m.heat.place(p.Position)
		if d := math.Hypot(x-(float64(column-m.bounds.X)+0.5)*canvas.DotsX, y-(float64(row-m.bounds.Y)+0.5)*canvas.DotsY); d < least {
			id, least = p.ID, d
		}
	}
	return id, true
}
