package chart

import (
	"image"

	"github.com/NimbleMarkets/ntcharts/barchart"
	ntcanvas "github.com/NimbleMarkets/ntcharts/canvas"
	"github.com/NimbleMarkets/ntcharts/canvas/runes"
	"github.com/NimbleMarkets/ntcharts/sparkline"

	"github.com/cardiotwin/cardiotwin/tui/internal/canvas"
	"github.com/cardiotwin/cardiotwin/tui/internal/theme"
)

// Bin is a bar of a histogram.
type Bin struct {
	Value float64
	Style theme.Style
}

// Histogram draws bins side by side, each width columns wide. A value of top fills the height of c.
func Histogram(c canvas.Canvas, bins []Bin, width int, top float64) {
	if c.W < 1 || c.H < 1 || width < 1 {
		return
	}
	// The bars' width is given, since ntcharts hangs when its own choice comes to zero.
	chart := barchart.New(c.W, c.H, barchart.WithNoAxis(), barchart.WithNoAutoMaxValue(), barchart.WithMaxValue(1),
		barchart.WithNoAutoBarWidth(), barchart.WithBarWidth(width), barchart.WithBarGap(0))
	for _, bin := range bins {
		chart.Push(barchart.BarData{Values: []barchart.BarValue{{Value: shown(bin.Value/top, c.H)}}})
	}
	chart.Draw()
	copyChart(c, &chart.Canvas, func(x int) theme.Style { return bins[x/width].Style })
}

// Sparkline draws a value in each column of c, from the left. A value of top fills the height of c.
func Sparkline(c canvas.Canvas, values []float64, top float64, style theme.Style) {
	c, _ = c.SplitX(len(values))
	if c.W < 1 || c.H < 1 {
		return
	}
	chart := sparkline.New(c.W, c.H, sparkline.WithNoAutoMaxValue(), sparkline.WithMaxValue(1))
	for _, v := range values[:c.W] {
		chart.Push(shown(v/top, c.H))
	}
	chart.DrawColumnsOnly()
	copyChart(c, &chart.Canvas, func(int) theme.Style { return style })
}

// shown makes a fraction of some rows fit to draw. NaN counts as none, and
// anything above none gets at least the thinnest block, an eighth of a cell.
func shown(fraction float64, rows int) float64 {
	if !(fraction > 0) {
		return 0
	}
	return min(max(fraction, 1/float64(8*rows)), 1)
}

// copyChart copies what ntcharts drew to c, with a style for each column.
// Reading the cells is several times quicker than the chart's own View.
func copyChart(c canvas.Canvas, from *ntcanvas.Model, style func(x int) theme.Style) {
	for y := range c.H {
		for x := range c.W {
			if glyph := from.Cell(image.Pt(x, y)).Rune; glyph != runes.Null {
				c.Set(x, y, glyph, style(x))
			}
		}
	}
}
