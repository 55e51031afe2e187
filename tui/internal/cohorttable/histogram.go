package cohorttable

import (
	"fmt"
	"math"
	"slices"

	"github.com/cardiotwin/cardiotwin/tui/internal/canvas"
	"github.com/cardiotwin/cardiotwin/tui/internal/chart"
)

// histogram counts values in even bins. The end bins also take what lies beyond them.
type histogram struct {
	axis   chart.Axis
	counts []int
}

// newHistogram takes sorted values. It spans all but the outer half per cent at
// each end, so that a few wild records cannot squeeze thousands into one bin.
func newHistogram(values []float64, bins int) histogram {
	outer := len(values) / 200
	h := histogram{chart.Axis{Min: values[outer], Max: values[len(values)-1-outer]}, make([]int, bins)}
	if h.axis.Min == h.axis.Max {
		margin := max(math.Abs(h.axis.Min)/10, 0.01)
		h.axis.Min, h.axis.Max = h.axis.Min-margin, h.axis.Max+margin
	}
	for _, x := range values {
		h.counts[h.bin(x)]++
	}
	return h
}

func (h histogram) bin(x float64) int {
	return min(max(int(min(h.axis.Fraction(x), 1)*float64(len(h.counts))), 0), len(h.counts)-1)
}

// drawHistogram marks the bin of the record under the cursor.
func (p *Page) drawHistogram(panel canvas.Canvas, i int) {
	f, spread, t := figures[i], p.spreads[i], panel.Theme
	if len(spread.Values) == 0 {
		chart.Placeholder(chart.Panel(panel, f.title), "no values")
		return
	}
	inside := chart.Panel(panel, f.title).Inset(1, 0)
	chart.Footnote(panel, canvas.S("median "+f.format(spread.Median), t.Muted))
	if inside.W < 1 || inside.H < 2 {
		return
	}
	// Rice's rule for the number of bins, which are all equally wide on the screen.
	width := max(inside.W/int(math.Ceil(2*math.Cbrt(float64(len(spread.Values))))+2), 1)
	h := newHistogram(spread.Values, inside.W/width)
	plot := inside.Centred(len(h.counts)*width, inside.H)
	bars, labels := plot.SplitY(plot.H - 1)
	chart.LabelX(labels, h.axis)

	marked, tallest, style := -1, slices.Max(h.counts), t.Past
	if r, ok := p.selected(); ok && !math.IsNaN(f.of(r)) {
		marked = h.bin(f.of(r))
	}
	if p.column == i+1 || p.column == inputColumn || p.column == notesColumn {
		style = t.Search
	}
	if bars.H > 5 {
		var scale canvas.Canvas
		scale, bars = bars.SplitY(1)
		scale.Text(0, 0, fmt.Sprintf("tallest bar: %d", tallest), t.Muted)
	}
	bins := make([]chart.Bin, len(h.counts))
	for i, count := range h.counts {
		bins[i] = chart.Bin{Value: float64(count), Style: style}
	}
	if marked >= 0 {
		bins[marked].Style = t.Twin
	}
	chart.Histogram(bars, bins, width, float64(tallest))
	if marked >= 0 && t.Plain() {
		bars.Set(marked*width+width/2, bars.H-1, '*', t.Strong)
	}
}
