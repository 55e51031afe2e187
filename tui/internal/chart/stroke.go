package chart

import (
	"image"
	"iter"
	"slices"

	ntcanvas "github.com/NimbleMarkets/ntcharts/canvas"
	"github.com/NimbleMarkets/ntcharts/canvas/graph"
	"github.com/NimbleMarkets/ntcharts/canvas/runes"

	"github.com/cardiotwin/cardiotwin/tui/internal/canvas"
)

// place is a point of a plot, as fractions of its width and height from the bottom left.
type place = ntcanvas.Float64Point

// stroke is a line being drawn. ntcharts scales its points to dots, joins them
// and makes braille of them; a stroke adds the clipping and the pen.
//
// A whole line goes into one grid. The linechart's own DrawBrailleLine makes a
// grid for each segment, which is too slow for the thousands in a frame.
type stroke struct {
	canvas canvas.Canvas
	pen    Pen
	grid   *graph.BrailleGrid
	last   image.Point // the latest dot
	count  int         // the dots so far, with those that the pen left out
}

// newStroke needs a canvas that is not empty.
func newStroke(c canvas.Canvas, pen Pen) stroke {
	return stroke{canvas: c, pen: pen, grid: graph.NewBrailleGrid(c.W, c.H, 0, 1, 0, 1)}
}

// segment joins two places, unless one of them is not finite.
func (s *stroke) segment(from, to place) {
	width, height := float64(s.canvas.W*canvas.DotsX-1), float64(s.canvas.H*canvas.DotsY-1)
	step := to.Sub(from)
	from, to, visible := clip(from, to, place{X: 1 / width, Y: 1 / height})
	if !visible {
		return
	}
	first, last := s.grid.GridPoint(from), s.grid.GridPoint(to)
	slope := step.Y * height / (step.X * width)
	if first == last { // most segments of an ECG are shorter than a dot
		s.dot(first, slope)
		return
	}
	for _, dot := range DotsBetween(first, last) {
		s.dot(dot, slope)
	}
}

// clip returns the part of a segment that lies in the plot or a margin round it.
// ntcharts lists every dot of a line, however far off its ends lie.
func clip(from, to, margin place) (start, end place, visible bool) {
	step := to.Sub(from)
	if !finite(step.X + step.Y) {
		return from, to, false
	}
	enter, leave := within(from.X, step.X, margin.X, 0, 1)
	enter, leave = within(from.Y, step.Y, margin.Y, enter, leave)
	at := func(t float64) place {
		// Rounding can leave the cut far outside when an end is huge.
		return place{X: min(max(from.X+t*step.X, -margin.X), 1+margin.X), Y: min(max(from.Y+t*step.Y, -margin.Y), 1+margin.Y)}
	}
	return at(enter), at(leave), enter <= leave
}

// within narrows [enter, leave] to the t for which start + t·step lies in [-margin, 1+margin].
func within(start, step, margin, enter, leave float64) (float64, float64) {
	if step == 0 {
		if start < -margin || start > 1+margin {
			return 1, 0
		}
		return enter, leave
	}
	a, b := (-margin-start)/step, (1+margin-start)/step
	return max(enter, min(a, b)), min(leave, max(a, b))
}

// DotsBetween returns the dots of a straight line in order, both ends included.
func DotsBetween(first, last image.Point) []image.Point {
	dots := graph.GetLinePoints(first, last)
	if dots[0] != first { // ntcharts always goes rightwards or downwards
		slices.Reverse(dots)
	}
	return dots
}

// dot adds a dot to a line that rises slope dots for each one across.
func (s *stroke) dot(dot image.Point, slope float64) {
	if dot.X < 0 || dot.Y < 0 || s.count > 0 && dot == s.last {
		return
	}
	s.last = dot
	s.count++
	column, row := dot.X/canvas.DotsX, dot.Y/canvas.DotsY
	switch {
	case (s.count-1)%(s.pen.Gap+1) != 0:
	case !s.canvas.Theme.ASCII:
		s.grid.Set(dot)
	case !s.pen.yields(column, row): // a cell holds only one character
		s.canvas.Set(column, row, s.pen.letter(slope, dot.Y%canvas.DotsY), s.pen.Style)
	}
}

// finish copies the line's braille to the canvas.
func (s *stroke) finish() {
	for cell, pattern := range Patterns(s.grid) {
		if s.pen.yields(cell.X, cell.Y) {
			s.canvas.BrailleUnder(cell.X, cell.Y, pattern, s.pen.Style)
		} else {
			s.canvas.Braille(cell.X, cell.Y, pattern, s.pen.Style)
		}
	}
}

// Patterns yields each cell of a grid that has dots, with its braille.
func Patterns(grid *graph.BrailleGrid) iter.Seq2[image.Point, rune] {
	return func(yield func(image.Point, rune) bool) {
		for y, row := range grid.BraillePatterns() {
			for x, pattern := range row {
				if pattern != runes.BrailleBlockOffset && !yield(image.Pt(x, y), pattern) {
					return
				}
			}
		}
	}
}
