package figure

import (
	"math"

	"github.com/cardiotwin/cardiotwin/internal/render"
	"github.com/cardiotwin/cardiotwin/internal/verdict"
	"github.com/cardiotwin/cardiotwin/mesh"
	"github.com/cardiotwin/cardiotwin/twin"
	"github.com/cardiotwin/cardiotwin/twin/internal/typeset"
)

// Quantity is a time in ms all over the heart, with its colours.
type Quantity struct {
	label string // beside the colour bar
	paint render.Paint
	nodes []float32
	// segments has NaN for a segment that no wave reaches.
	segments [mesh.NumSegments]float64
}

// Activation is the ensemble's mean, with isochrones.
func Activation(r *twin.Result) Quantity {
	q := newQuantity(r, "activation, ms", render.Activation, r.Mean, func(s twin.SegmentTime) float64 { return s.MeanMs })
	q.paint.Contour = render.Isochrones(q.paint.Scale, 20)
	return q
}

// Paint is how the quantity is coloured.
func (q Quantity) Paint() render.Paint { return q.paint }

// Nodes has its value at each node of the heart.
func (q Quantity) Nodes() []float32 { return q.nodes }

// IsochroneMs is the time between the lines on a map.
func (q Quantity) IsochroneMs() float64 { return q.paint.Contour }

// Sigma is the runs' standard deviation.
func Sigma(r *twin.Result) Quantity {
	q := newQuantity(r, "σ, ms", render.Uncertainty, r.Sigma, func(s twin.SegmentTime) float64 { return s.SigmaMs })
	q.paint.Min = 0
	return q
}

// HalfBand is half the width of the 90% band.
func HalfBand(r *twin.Result) Quantity {
	half := make([]float32, len(r.High))
	for node := range half {
		half[node] = (r.High[node] - r.Low[node]) / 2
	}
	q := newQuantity(r, "± ms", render.Uncertainty, half, verdict.HalfBand)
	q.paint.Min = 0
	return q
}

func newQuantity(r *twin.Result, label string, colours render.Colormap, nodes []float32, of func(twin.SegmentTime) float64) Quantity {
	q := Quantity{label: label, paint: render.Paint{Scale: render.Spanning(colours, nodes), Flatten: 0.25}, nodes: nodes}
	q.paint.Max = max(q.paint.Max, q.paint.Min+1)
	for i := range q.segments {
		if q.segments[i] = math.NaN(); i < len(r.Activation.Segments) && verdict.Reached(r.Activation.Segments[i]) {
			q.segments[i] = of(r.Activation.Segments[i])
		}
	}
	return q
}

// bar is the colour bar, in the middle of a width and with its label on the left.
func (q Quantity) bar(widthMM float64) Panel {
	return newPanel(widthMM, 8, func(p pen) { q.drawBar(p, widthMM) })
}

func (q Quantity) drawBar(p pen, widthMM float64) {
	labelWidth := note.widthMM(q.label) + 2.5
	barMM := math.Floor(min(widthMM-labelWidth-6, 60))
	left := (widthMM + labelWidth - barMM) / 2
	p.text(note, left-labelWidth, 2, q.label)
	columns := int(barMM) * pixelsPerMM
	p.picture(left, 1, columns, 2*pixelsPerMM, func(column, _ int) render.RGB { return q.paint.Map.At(float64(column) / float64(columns-1)) })
	step := render.Isochrones(q.paint.Scale, int(barMM/5))
	if step == 0 {
		return
	}
	for k := math.Ceil(q.paint.Min / step); k*step <= q.paint.Max; k++ {
		x := left + barMM*q.paint.Fraction(k*step)
		p.stroke(stroke{colour: muted, widthMM: 0.15}, line(x, 3, x, 3.7))
		p.text(note.anchored(centred), x, 5.2, typeset.Number(k*step, max(0, -int(math.Floor(math.Log10(step))))))
	}
}
