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

// place is a point of a plot, in dots from its bottom left.
type place = ntcanvas.Float64Point

// stroke is a line being drawn. ntcharts joins its points with dots and makes
// braille of them; a stroke adds the clipping and the pen.
//
// A whole line goes into one BrailleGrid, no larger than the line. The linechart's own
// DrawBrailleLine makes a full grid for each segment, which is too slow for the thousands in a frame.
type stroke struct {
	canvas canvas.Canvas
	pen    Pen
	dots   []image.Point // counted from the top left
	last   image.Point   // the latest dot
	count  int           // the dots so far, with those that the pen left out
}

// size returns the plot's width and height in dots.
func (s *stroke) size() image.Point {
	return image.Pt(s.canvas.W*canvas.DotsX, s.canvas.H*canvas.DotsY)
}

// segment joins two places, unless one of them is not finite.
func (s *stroke) segment(from, to place) {
	step := to.Sub(from)
	from, to, visible := clip(from, to, ntcanvas.NewFloat64PointFromPoint(s.size()))
	if !visible {
		return
	}
	origin, slope := image.Pt(0, s.size().Y-1), step.Y/step.X
	first, last := ntcanvas.CanvasPointFromFloat64Point(origin, from), ntcanvas.CanvasPointFromFloat64Point(origin, to)
	// Most segments of an ECG have no dots between their ends.
	if last.Sub(first).In(image.Rect(-1, -1, 2, 2)) {
		s.dot(first, slope)
		s.dot(last, slope)
		return
	}
	for _, dot := range DotsBetween(first, last) {
		s.dot(dot, slope)
	}
}

// clip returns the part of a segment that lies between -1 and size. ntcharts
// would list every dot of a line, however far off its ends lie.
func clip(from, to, size place) (start, end place, visible bool) {
	inside := func(p place) bool { return p.X >= -1 && p.X <= size.X && p.Y >= -1 && p.Y <= size.Y }
	if inside(from) && inside(to) {
		return from, to, true
	}
	step := to.Sub(from)
	if !finite(step.X + step.Y) {
		return from, to, false
	}
	enter, leave := within(from.X, step.X, size.X, 0, 1)
	enter, leave = within(from.Y, step.Y, size.Y, enter, leave)
	at := func(t float64) place {
		// Rounding can leave the cut far outside when an end is huge.
		return place{X: min(max(from.X+t*step.X, -1), size.X), Y: min(max(from.Y+t*step.Y, -1), size.Y)}
	}
	return at(enter), at(leave), enter <= leave
}

// within narrows [enter, leave] to the t for which start + t·step lies in [-1, size].
func within(start, step, size, enter, leave float64) (float64, float64) {
	if step == 0 {
		if start < -1 || start > size {
			return 1, 0
		}
		return enter, leave
	}
	a, b := (-1-start)/step, (size-start)/step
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
	if !dot.In(image.Rectangle{Max: s.size()}) || s.count > 0 && dot == s.last {
		return
	}
	s.last = dot
	s.count++
	column, row := dot.X/canvas.DotsX, dot.Y/canvas.DotsY
	switch {
	case (s.count-1)%(s.pen.Gap+1) != 0:
	case !s.canvas.Theme.ASCII:
		s.dots = append(s.dots, dot)
	default:
		s.canvas.Set(column, row, s.pen.letter(slope, dot.Y%canvas.DotsY), s.pen.Style)
	}
}

// finish turns the dots into braille on the canvas.
func (s *stroke) finish() {
	if len(s.dots) == 0 {
		return
	}
	low, high := s.dots[0], s.dots[0]
	for _, dot := range s.dots {
		low, high = image.Pt(min(low.X, dot.X), min(low.Y, dot.Y)), image.Pt(max(high.X, dot.X), max(high.Y, dot.Y))
	}
	cells := image.Rect(low.X/canvas.DotsX, low.Y/canvas.DotsY, high.X/canvas.DotsX+1, high.Y/canvas.DotsY+1)
	grid := graph.NewBrailleGrid(cells.Dx(), cells.Dy(), 0, 1, 0, 1)
	for _, dot := range s.dots {
		grid.Set(dot.Sub(image.Pt(cells.Min.X*canvas.DotsX, cells.Min.Y*canvas.DotsY)))
	}
	for cell, pattern := range Patterns(grid) {
		if cell = cell.Add(cells.Min); s.pen.Cover {
			s.canvas.Set(cell.X, cell.Y, pattern, s.pen.Style)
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
