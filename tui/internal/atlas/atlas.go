// Package atlas keeps what the tabs work out from whole maps, so that a frame
// never visits every node, and holds the camera that they look through.
package atlas

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/cardiotwin/cardiotwin/internal/render"
	"github.com/cardiotwin/cardiotwin/mesh"
	"github.com/cardiotwin/cardiotwin/tui/internal/canvas"
	"github.com/cardiotwin/cardiotwin/tui/internal/chart"
	"github.com/cardiotwin/cardiotwin/tui/internal/origin"
	"github.com/cardiotwin/cardiotwin/twin"
)

// Atlas serves one heart. The zero value is ready to use.
type Atlas struct {
	bullseye *render.Bullseye
	plates   []*Plate // the latest last
	origins  map[*twin.Member][]origin.Site
}

// keptPlates is more than any frame shows.
const keptPlates = 8

// Plate is a map made ready to draw.
type Plate struct {
	Values twin.Map
	Paint  render.Paint
	Flat   *render.FlatMap
	// Counts is a histogram over the paint's scale.
	Counts []float64

	means [mesh.NumSegments + 1]float64
}

// Activation returns the plate of a map of times, with isochrones, or a blank one for nil.
func (a *Atlas) Activation(h *mesh.Heart, times twin.Map) *Plate {
	return a.plate(h, times, func() render.Paint {
		scale := render.Spanning(render.Activation, times)
		return render.Paint{Scale: scale, Contour: render.Isochrones(scale, 14)}
	})
}

// Spread returns the plate of a measure of uncertainty, on a scale from zero.
func (a *Atlas) Spread(h *mesh.Heart, spread twin.Map) *Plate {
	return a.plate(h, spread, func() render.Paint {
		return render.Paint{Scale: render.Scale{Map: render.Uncertainty, Max: max(render.Spanning(nil, spread).Max, 1)}}
	})
}

func (a *Atlas) plate(h *mesh.Heart, values twin.Map, paint func() render.Paint) *Plate {
	if len(values) == 0 {
		return new(Plate)
	}
	var p *Plate
	if i := slices.IndexFunc(a.plates, func(p *Plate) bool { return &p.Values[0] == &values[0] }); i >= 0 {
		p = a.plates[i]
		a.plates = slices.Delete(a.plates, i, i+1)
	} else {
		if a.bullseye == nil {
			a.bullseye = render.NewBullseye(h)
		}
		p = &Plate{Values: values, Paint: paint(), Flat: a.bullseye.Flatten(values)}
		p.Counts = chart.Count(p.Paint.Scale, values)
		p.average(h)
	}
	a.plates = append(slices.Delete(a.plates, 0, max(len(a.plates)+1-keptPlates, 0)), p)
	return p
}

func (p *Plate) average(h *mesh.Heart) {
	var counts [len(p.means)]float64
	for node, v := range p.Values {
		if v-v == 0 {
			p.means[h.Segment[node]] += float64(v)
			counts[h.Segment[node]]++
		}
	}
	for segment, n := range counts {
		p.means[segment] /= n
	}
}

// Mean is the mean over a segment, or NaN if no wave reaches it.
func (p *Plate) Mean(segment mesh.Segment) float64 {
	if p.Values == nil {
		return math.NaN()
	}
	return p.means[segment]
}

// Below is the share of the nodes with a value that are under v, to within a bin of Counts.
func (p *Plate) Below(v float64) float64 {
	bins := int(math.Round(p.Paint.Fraction(v) * float64(len(p.Counts))))
	return floats.Sum(p.Counts[:bins]) / max(floats.Sum(p.Counts), 1)
}

// Median is the middle of the nodes' values, to within a bin of Counts.
func (p *Plate) Median() float64 {
	sums := floats.CumSum(make([]float64, len(p.Counts)), p.Counts)
	bin, _ := slices.BinarySearch(sums, sums[len(sums)-1]/2)
	return p.Paint.Min + (p.Paint.Max-p.Paint.Min)*(float64(bin)+0.5)/float64(len(sums))
}

// DrawBullseye draws the plate with a paint, and with each segment's mean if asked.
func (p *Plate) DrawBullseye(c canvas.Canvas, b *chart.Bullseye, paint render.Paint, figures bool) {
	b.Draw(c, p.Flat, paint)
	if figures && p.Values != nil {
		b.Figures(c, p.Mean)
	}
}

// Sites says where a finished run's junctions lie and which of them start a wave.
func (a *Atlas) Sites(model *twin.Model, m *twin.Member) []origin.Site {
	if a.origins == nil {
		a.origins = map[*twin.Member][]origin.Site{}
	}
	if a.origins[m] == nil {
		a.origins[m] = origin.Sites(model, m)
	}
	return a.origins[m]
}
