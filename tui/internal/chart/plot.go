package chart

import (
	"image"
	"math"

	"github.com/cardiotwin/cardiotwin/tui/internal/canvas"
	"github.com/cardiotwin/cardiotwin/tui/internal/theme"
)

// Pen is a way to draw a line.
type Pen struct {
	Style theme.Style
	// Gap is the number of dots left out after each one drawn.
	Gap int
	// Cover replaces the dots of a line beneath, which would otherwise take this one's colour.
	Cover bool
	// Glyph stands for the dots in ASCII. Zero picks one by the line's slope and height.
	Glyph rune
}

// MeasuredPen draws a recorded ECG on the same axes as a twin's: dotted where colour cannot tell it from the twin's.
func MeasuredPen(t *theme.Theme) Pen {
	if t.Plain() && !t.ASCII {
		return Pen{Style: t.Measured, Gap: 2}
	}
	return Pen{Style: t.Measured, Glyph: 'o'}
}

// TwinPen draws a simulated ECG.
func TwinPen(t *theme.Theme) Pen { return Pen{Style: t.Twin} }

// GridPen draws a line that gives way to any other.
func GridPen(t *theme.Theme) Pen { return Pen{Style: t.Grid, Gap: 1, Glyph: ' '} }

// Key returns a sample of the pen's line, for a legend.
func (p Pen) Key(t *theme.Theme) canvas.Span {
	switch {
	case t.ASCII && p.Glyph != 0:
		return canvas.S(string([]rune{p.Glyph, p.Glyph}), p.Style)
	case t.ASCII:
		return canvas.S("--", p.Style)
	case p.Gap > 0:
		return canvas.S("⠂⠂", p.Style)
	}
	return canvas.S("⠒⠒", p.Style)
}

// letter is the ASCII for a line that rises slope dots for each one across, in a row of its cell's dots.
func (p Pen) letter(slope float64, dotRow int) rune {
	switch {
	case p.Glyph != 0:
		return p.Glyph
	case slope > 1:
		return '/'
	case slope < -1:
		return '\\'
	}
	return rune("'-._"[dotRow])
}

// Plot draws lines in braille. Points off its axes are clipped, and a point
// that is not finite breaks the line.
type Plot struct {
	canvas.Canvas
	X, Y Axis
}

// Cell returns the cell of a point, which may lie outside the plot.
func (p Plot) Cell(x, y float64) (column, row int) { return p.X.column(x, p.W), p.Y.row(y, p.H) }

// Line joins n points.
func (p Plot) Line(pen Pen, n int, point func(i int) (x, y float64)) {
	s := stroke{canvas: p.Canvas, pen: pen, dots: make([]image.Point, 0, p.W*canvas.DotsX)}
	width, height := float64(p.W*canvas.DotsX-1), float64(p.H*canvas.DotsY-1)
	from := place{X: math.NaN()}
	for i := range n {
		x, y := point(i)
		to := place{X: p.X.Fraction(x) * width, Y: p.Y.Fraction(y) * height}
		if !finite(from.X + from.Y) {
			from = to
		}
		s.segment(from, to)
		from = to
	}
	s.finish()
}

// Path joins points, given as x and y. A Break among them lifts the pen, which
// is quicker than a Line for each of many pieces.
func (p Plot) Path(pen Pen, points [][2]float64) {
	p.Line(pen, len(points), func(i int) (float64, float64) { return points[i][0], points[i][1] })
}

// Break parts the pieces of a Path.
var Break = [2]float64{math.NaN(), math.NaN()}

// Series joins values that lie one unit of x apart, from x0.
func (p Plot) Series(pen Pen, x0 float64, values []float64) {
	p.Line(pen, len(values), func(i int) (float64, float64) { return x0 + float64(i), values[i] })
}

// Segment joins two points.
func (p Plot) Segment(pen Pen, x0, y0, x1, y1 float64) {
	p.Path(pen, [][2]float64{{x0, y0}, {x1, y1}})
}

// Level draws a horizontal line across the plot.
func (p Plot) Level(pen Pen, y float64) { p.Segment(pen, p.X.Min, y, p.X.Max, y) }

// Cursor draws a vertical line across the plot.
func (p Plot) Cursor(pen Pen, x float64) { p.Segment(pen, x, p.Y.Min, x, p.Y.Max) }

func finite(v float64) bool { return v-v == 0 }
