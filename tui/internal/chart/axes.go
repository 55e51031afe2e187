package chart

import (
	"fmt"
	"image"

	"github.com/NimbleMarkets/ntcharts/canvas/runes"
	"github.com/NimbleMarkets/ntcharts/linechart"

	"github.com/cardiotwin/cardiotwin/tui/internal/canvas"
)

// An ntcharts linechart lays out and draws every axis. Left alone it would
// label evenly spaced cells with whatever values fall there, on a linear scale.
// So it is asked for a label at every cell, and is given one only at round values.

const (
	// abscissaRows is what a linechart takes for the x axis: its line and its labels.
	abscissaRows = 2
	// leastLabelledRows is the height under which a chart leaves out its x axis.
	leastLabelledRows = 8
)

// Axes draws a line chart's y axis down the left of c, and its x axis along
// the bottom if c is tall enough, and returns the plot that is left.
func Axes(c canvas.Canvas, x, y Axis) Plot {
	rows, xStep := c.H, 0
	if c.H >= leastLabelledRows {
		rows, xStep = c.H-abscissaRows, 1
	}
	labels := ordinateLabels(y, rows)
	// The chart never starts a label in its last column, so it gets a spare one, which c clips.
	chart := newLineChart(c.W+1, c.H, xStep, labels, 0)
	origin := chart.Origin()
	p := Plot{c.Sub(canvas.Rect{X: origin.X + 1, W: chart.GraphWidth() - 1, H: chart.GraphHeight()}), x, y}
	if p.W < 1 || p.H < 1 {
		return p
	}
	// The chart counts its x labels from the y axis, one column left of the plot.
	chart.XLabelFormatter = abscissaLabels(x, p.W, 1)
	drawAxes(c, &chart, labels)
	if xStep > 0 {
		for _, v := range abscissaTicks(x, p.W) {
			c.Set(origin.X+1+tickColumn(x, v, p.W), origin.Y, runes.LineHorizontalDown, c.Theme.Border)
		}
	}
	return p
}

// PictureAxes is Axes for a plot that is filled with colour. Its own edge serves
// for the line of the x axis, which leaves it one more row.
func PictureAxes(c canvas.Canvas, x, y Axis) Plot {
	if c.H < leastLabelledRows {
		return Ordinate(c, 0, x, y)
	}
	c, below := c.SplitY(c.H - 1)
	p := Ordinate(c, 0, x, y)
	_, below = below.SplitX(c.W - p.W)
	LabelX(below, x)
	return p
}

// Ordinate labels y in a margin of at least some columns, and returns the plot that is left.
func Ordinate(c canvas.Canvas, margin int, x, y Axis) Plot {
	labels := ordinateLabels(y, c.H)
	for _, label := range labels {
		margin = max(margin, len(label))
	}
	// A chart's cells take much memory, so this one holds the axis alone.
	chart := newLineChart(margin+1, c.H, 0, labels, margin)
	drawAxes(c, &chart, labels)
	_, area := c.SplitX(margin + 1)
	return Plot{area, x, y}
}

// LabelX writes the ticks of an axis along a row as wide as its plot.
func LabelX(row canvas.Canvas, x Axis) {
	chart := linechart.New(row.W, abscissaRows, 0, 1, 0, 1,
		linechart.WithXYSteps(1, 0), linechart.WithXLabelFormatter(abscissaLabels(x, row.W, 0)))
	chart.DrawXYAxisAndLabel()
	for column := range row.W {
		if glyph := chart.Canvas.Cell(image.Pt(column, abscissaRows-1)).Rune; glyph != runes.Null {
			row.Set(column, 0, glyph, row.Theme.Muted)
		}
	}
}

// newLineChart returns a chart with a label for each row of its plot, from the
// top. The labels are padded to margin columns. An xStep of 0 leaves out the x axis.
func newLineChart(w, h, xStep int, labels []string, margin int) linechart.Model {
	// The chart counts rows upwards from the x axis, or else from the plot's last row.
	originRow := len(labels) - 1 + xStep
	return linechart.New(w, h, 0, 1, 0, 1, linechart.WithXYSteps(xStep, 1),
		linechart.WithYLabelFormatter(func(i int, _ float64) string {
			label := ""
			if row := originRow - i; row >= 0 && row < len(labels) {
				label = labels[row]
			}
			return fmt.Sprintf("%*s", margin, label)
		}))
}

// drawAxes copies a chart's axes and labels to c, and marks each labelled row on the y axis.
func drawAxes(c canvas.Canvas, chart *linechart.Model, labels []string) {
	chart.DrawXYAxisAndLabel()
	origin := chart.Origin()
	for y := range chart.Height() {
		width := chart.Width()
		if y < chart.GraphHeight() {
			width = origin.X + 1 // the rest is the plot's
		}
		for x := range width {
			style := c.Theme.Muted
			if x >= origin.X && y <= origin.Y {
				style = c.Theme.Border
			}
			if glyph := chart.Canvas.Cell(image.Pt(x, y)).Rune; glyph != runes.Null {
				c.Set(x, y, glyph, style)
			}
		}
	}
	for y, label := range labels {
		if label != "" {
			c.Set(origin.X, y, runes.LineVerticalLeft, c.Theme.Border)
		}
	}
}

// ordinateLabels returns the label of each row of a plot, from the top. Most are empty.
func ordinateLabels(y Axis, rows int) []string {
	labels := make([]string, rows)
	for _, v := range y.Ticks(min(rows, 3+rows/4, max(rows/2, 4))) {
		labels[min(max(y.row(v, rows), 0), rows-1)] = Number(v)
	}
	return labels
}

func abscissaTicks(x Axis, width int) []float64 { return x.Ticks(max(width/6, 2)) }

func tickColumn(x Axis, v float64, width int) int { return int(x.Fraction(v)*float64(width-1) + 0.5) }

// abscissaLabels centres a label on each tick of a plot that starts indent columns
// after the chart's origin. The chart drops a label that would touch the one before.
func abscissaLabels(x Axis, width, indent int) linechart.LabelFormatter {
	starts := map[int]string{}
	for _, v := range abscissaTicks(x, width) {
		label := Number(v)
		starts[indent+min(max(tickColumn(x, v, width)-len(label)/2, 0), width-len(label))] = label
	}
	return func(column int, _ float64) string { return starts[column] }
}
