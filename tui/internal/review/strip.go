package review

import (
	"math"
	"slices"
	"strconv"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/tui/internal/canvas"
	"github.com/cardiotwin/cardiotwin/tui/internal/chart"
	"github.com/cardiotwin/cardiotwin/tui/internal/theme"
)

const (
	// beatReachMs is how far on either side of a beat the trace takes its shape's colour.
	beatReachMs = 90
	// leastMV keeps the noise of a flat lead from filling the strip.
	leastMV = 0.1
)

func shapeStyle(t *theme.Theme, shape int) theme.Style {
	if shape == 0 {
		return t.Muted
	}
	return t.Category(shape - 1).With(theme.Bold)
}

// Strip draws one lead of a whole recording under its beats' shape numbers, of
// which the chosen one stands out. It returns the plot, in ms and mV.
func Strip(c canvas.Canvas, a *ecg.Analysis, lead ecg.Lead, chosen int) chart.Plot {
	t, mv := c.Theme, a.Clean[lead]
	marks, c := c.SplitY(1)
	if c.H >= 6 {
		var ruler canvas.Canvas
		c, ruler = c.SplitY(c.H - 1)
		chart.LabelX(ruler, chart.Axis{Max: float64(len(mv)-1) / 1000})
		ruler.Text(1, 0, " s", t.Muted)
	}
	plot := chart.Plot{
		Canvas: c, X: chart.Axis{Max: float64(len(mv) - 1)},
		Y: chart.Axis{Min: min(slices.Min(mv), -leastMV), Max: max(slices.Max(mv), leastMV)},
	}
	plot.Path(chart.Pen{Style: t.Past}, envelope(plot, mv, 0, len(mv)))
	// The commonest shapes go first, so that a rare beat is seen even in a long recording.
	for shape := 1; shape <= len(a.Morphologies)+1; shape++ {
		number := shape % (len(a.Morphologies) + 1)
		var beats [][2]float64
		for _, beat := range a.Beats {
			if beat.Morphology != number {
				continue
			}
			style, at := shapeStyle(t, number), int(beat.TimeMs)
			beats = append(beats, envelope(plot, mv, max(at-beatReachMs, 0), min(at+beatReachMs, len(mv)))...)
			beats = append(beats, chart.Break)
			label := "·"
			if beat.Morphology > 0 {
				label = strconv.Itoa(beat.Morphology)
			}
			if beat.Morphology == chosen && len(a.Morphologies) > 1 {
				style = style.With(theme.Reverse)
			}
			x, _ := plot.Cell(beat.TimeMs, 0)
			marks.Text(x, 0, label, style)
		}
		plot.Path(chart.Pen{Style: theme.Style{Fg: shapeStyle(t, number).Fg}}, beats)
	}
	return plot
}

// envelope returns the least and the greatest sample in each column of dots,
// which loses no peak, and keeps a recording of ten minutes quick.
func envelope(p chart.Plot, mv []float64, from, to int) (points [][2]float64) {
	per := max(int(math.Ceil(float64(len(mv))/float64(max(p.W, 1)*canvas.DotsX))), 1)
	for start := from / per * per; start < to; start += per {
		column := mv[start:min(start+per, len(mv))]
		low, high := 0, 0
		for i, v := range column {
			if v < column[low] {
				low = i
			} else if v > column[high] {
				high = i
			}
		}
		for _, i := range [...]int{start + min(low, high), start + max(low, high)} {
			points = append(points, [2]float64{float64(i), mv[i]})
		}
	}
	return points
}
