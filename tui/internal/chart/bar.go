package chart

import (
	"math"

	"github.com/cardiotwin/cardiotwin/internal/render"
	"github.com/cardiotwin/cardiotwin/tui/internal/canvas"
	"github.com/cardiotwin/cardiotwin/tui/internal/theme"
)

// share returns a fraction of n, rounded. NaN counts as none.
func share(fraction float64, n int) int {
	if !(fraction > 0) {
		return 0
	}
	return int(math.Round(min(fraction, 1) * float64(n)))
}

// Progress fills a fraction of a row, over a track.
func Progress(row canvas.Canvas, fraction float64, style theme.Style) {
	halves := share(fraction, 2*row.W)
	for x := range row.W {
		switch {
		case 2*x+1 < halves:
			row.Set(x, 0, '━', style)
		case 2*x < halves:
			row.Set(x, 0, '╸', style)
		default:
			row.Set(x, 0, '─', row.Theme.Grid)
		}
	}
}

// Bar draws a bar along a fraction of a row. It leaves a gap above, so that bars
// can be stacked; the level bars of ntcharts fill their rows, and would merge.
func Bar(row canvas.Canvas, fraction float64, style theme.Style) {
	cells := share(fraction, row.W)
	if fraction > 0 {
		cells = max(cells, 1)
	}
	bar, _ := row.SplitX(cells)
	bar.Fill('▆', style)
}

// swatch fills a cell with a map's colour at t or, without colour, with a glyph
// that is denser as t grows.
func swatch(c canvas.Canvas, x, y int, m render.Colormap, t float64) {
	if !c.Theme.Plain() {
		c.Set(x, y, ' ', theme.Style{Bg: theme.RGB(m.At(t))})
		return
	}
	c.Set(x, y, density(c.Theme, t), c.Theme.Text)
}

func density(th *theme.Theme, t float64) rune {
	ramp := blockRamp
	if th.ASCII {
		ramp = asciiRamp
	}
	if !finite(t) {
		return '/'
	}
	return ramp[min(max(int(t*float64(len(ramp))), 0), len(ramp)-1)]
}

var blockRamp, asciiRamp = []rune("·░▒▓█"), []rune(".:-=+*#@")

// ColourBar draws a scale along a row, between two labels.
func ColourBar(row canvas.Canvas, m render.Colormap, low, high string) {
	from := row.Text(0, 0, low+" ", row.Theme.Muted)
	to := row.Right(0, canvas.S(" "+high, row.Theme.Muted))
	for x := from; x < to; x++ {
		swatch(row, x, 0, m, (float64(x-from)+0.5)/float64(to-from))
	}
}
