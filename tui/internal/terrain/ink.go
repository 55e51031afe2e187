package terrain

import (
	"image"
	"math"

	"github.com/NimbleMarkets/ntcharts/canvas/graph"

	"github.com/cardiotwin/cardiotwin/tui/internal/canvas"
	"github.com/cardiotwin/cardiotwin/tui/internal/chart"
	"github.com/cardiotwin/cardiotwin/tui/internal/theme"
)

// ink draws over a heat map. Unlike a chart.Plot, it keeps the colour of each cell beneath.
type ink struct {
	canvas.Canvas
	heat *heat
	// The lines wait in grid until showLines, with the style of each cell's last dot.
	grid   *graph.BrailleGrid
	styles []theme.Style
}

func newInk(c canvas.Canvas, h *heat) ink {
	return ink{c, h, graph.NewBrailleGrid(c.W, c.H, 0, 1, 0, 1), make([]theme.Style, c.W*c.H)}
}

// place returns where a point lies, in dots from the top left.
func (w window) place(p []float64) (x, y float64) {
	const inside = 1e-6 // keeps a point on the far wall in the last cell
	return w.x.Fraction(p[0]) * (float64(w.w*canvas.DotsX) - inside), (1 - w.y.Fraction(p[1])) * (float64(w.h*canvas.DotsY) - inside)
}

func (w window) holds(x, y float64) bool {
	return x >= 0 && y >= 0 && x < float64(w.w*canvas.DotsX) && y < float64(w.h*canvas.DotsY)
}

func (k ink) put(x, y int, glyph rune, style theme.Style) {
	if x >= 0 && x < k.W {
		style.Bg = k.heat.ground(k.Theme, x, y)
		k.Set(x, y, glyph, style)
	}
}

// mark puts a glyph some cells to the right of a point, which may be nil.
func (k ink) mark(p []float64, right int, glyph rune, style theme.Style) {
	if p == nil {
		return
	}
	if x, y := k.heat.place(p); k.heat.holds(x, y) {
		k.put(int(x)/canvas.DotsX+right, int(y)/canvas.DotsY, glyph, style)
	}
}

// showLines puts the lines drawn so far on the map.
func (k ink) showLines() {
	for cell, glyph := range chart.Patterns(k.grid) {
		switch {
		case k.Theme.ASCII && k.Theme.Plain():
			glyph = '\'' // the ground has the full stop
		case k.Theme.ASCII:
			glyph = '.'
		}
		k.put(cell.X, cell.Y, glyph, k.styles[cell.Y*k.W+cell.X])
	}
}

// endless is a length of line, in dots, that only a deep zoom could reach.
const endless = 20000

// line follows a path for at most some dots, and draws every stride-th.
func (k ink) line(path [][]float64, length, stride int, style theme.Style) {
	n := 0
	for i := 1; i < len(path) && n < length; i++ {
		x0, y0 := k.heat.place(path[i-1])
		x1, y1 := k.heat.place(path[i])
		steps := max(math.Abs(x1-x0), math.Abs(y1-y0))
		if !(steps > 0 && max(steps, math.Abs(x0), math.Abs(y0)) < math.MaxInt32) {
			continue // the segment has no length, or lies too far off to count in dots
		}
		// ntcharts lists every dot of a line, so a long one is cut to what is left.
		part := min(float64(length-n)/steps, 1)
		dots := chart.DotsBetween(dotAt(x0, y0), dotAt(x0+part*(x1-x0), y0+part*(y1-y0)))
		for _, dot := range dots[:len(dots)-1] { // the last is the first of the next segment
			if n%stride == 0 && k.heat.holds(float64(dot.X), float64(dot.Y)) {
				k.grid.Set(dot)
				k.styles[dot.Y/canvas.DotsY*k.W+dot.X/canvas.DotsX] = style
			}
			n++
		}
	}
}

func dotAt(x, y float64) image.Point { return image.Pt(int(math.Floor(x)), int(math.Floor(y))) }

// ellipse draws a Gaussian at two standard deviations.
func (k ink) ellipse(centre []float64, axes [][]float64, style theme.Style) {
	const corners = 40
	path := make([][]float64, corners+1)
	for i := range path {
		sin, cos := math.Sincos(2 * math.Pi * float64(i) / corners)
		path[i] = []float64{centre[0] + 2*(cos*axes[0][0]+sin*axes[1][0]), centre[1] + 2*(cos*axes[0][1]+sin*axes[1][1])}
	}
	k.line(path, endless, 1, style)
}
