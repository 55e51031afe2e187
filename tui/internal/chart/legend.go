package chart

import (
	"gonum.org/v1/gonum/floats"

	"github.com/cardiotwin/cardiotwin/internal/render"
	"github.com/cardiotwin/cardiotwin/tui/internal/canvas"
	"github.com/cardiotwin/cardiotwin/tui/internal/theme"
)

// Legend draws a paint's colours over a row of ticks in ms, in the last two
// rows of c. Any rows above show how counts, in even bins, spread over the scale.
func Legend(c canvas.Canvas, paint render.Paint, counts []float64) {
	paint.Banded, paint.Map = true, c.Theme.Colours(paint.Map)
	c, unit := c.SplitX(c.W - 3)
	unit.Text(1, c.H-1, "ms", c.Theme.Muted)
	value := func(x int) float64 { return paint.Min + (paint.Max-paint.Min)*(float64(x)+0.5)/float64(c.W) }
	for x := range c.W {
		if c.Theme.Plain() {
			c.Set(x, c.H-2, plainGlyph(c.Theme, &paint, value(x)), c.Theme.Text)
		} else {
			c.Set(x, c.H-2, ' ', theme.Style{Bg: theme.RGB(paint.Tint(value(x)))})
		}
	}
	LabelX(c.Row(c.H-1), Axis{Min: paint.Min, Max: paint.Max})
	if len(counts) == 0 || c.H <= 2 {
		return
	}
	columns, most := make([]Bin, c.W), 0.0
	for x := range columns {
		from := x * len(counts) / c.W
		bins := counts[from:max((x+1)*len(counts)/c.W, from+1)]
		columns[x] = Bin{floats.Sum(bins) / float64(len(bins)), theme.Style{Fg: theme.RGB(paint.Tint(value(x)).Mix(render.NoValue, 0.45))}}
		most = max(most, columns[x].Value)
	}
	bars, _ := c.SplitY(c.H - 2)
	// The headroom keeps the tallest bar clear of the picture above.
	Histogram(bars, columns, 1, most/0.9)
}

// Sample is a patch of the colour or the glyph that a paint gives a value, for a key.
func Sample(t *theme.Theme, paint render.Paint, v float64) canvas.Span {
	if t.Plain() {
		glyph := plainGlyph(t, &paint, v)
		return canvas.S(string([]rune{glyph, glyph}), t.Text)
	}
	return canvas.S("  ", theme.Style{Bg: theme.RGB(paint.Tint(v))})
}

// Count returns how many of the values fall in each of 240 even bins of a scale.
func Count(scale render.Scale, values []float32) []float64 {
	counts := make([]float64, 240)
	for _, v := range values {
		if t := scale.Fraction(float64(v)); finite(t) {
			counts[min(int(t*float64(len(counts))), len(counts)-1)]++
		}
	}
	return counts
}
