// Package mapview keeps what the tabs work out from whole maps, so that a frame
// never visits every node, and holds the camera that they look through.
package mapview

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

// Cache keeps the drawable maps and the junctions' sites of one heart. The zero value is ready to use.
type Cache struct {
	bullseye  *render.Bullseye
	drawables []*Drawable // the latest last
	origins   map[*twin.Member][]origin.Site
}

// keptMaps is more than any frame shows.
const keptMaps = 8

// Drawable is a map made ready to draw.
type Drawable struct {
	Values twin.Map
	Paint  render.Paint
	Flat   *render.FlatMap
	// Counts is a histogram over the paint's scale.
	Counts []float64

	means [mesh.NumSegments + 1]float64
}

// Activation returns the drawable form of a map of times, with isochrones, or a blank one for nil.
func (c *Cache) Activation(h *mesh.Heart, times twin.Map) *Drawable {
	return c.Times(h, times, render.Activation)
}

// Times is Activation in any colours.
func (c *Cache) Times(h *mesh.Heart, times twin.Map, colours render.Colormap) *Drawable {
	return c.drawable(h, times, func() render.Paint {
		scale := render.Spanning(colours, times)
		return render.Paint{Scale: scale, Contour: render.Isochrones(scale, 14)}
	})
}

// Spread returns the drawable form of a measure of uncertainty, on a scale from zero.
func (c *Cache) Spread(h *mesh.Heart, spread twin.Map) *Drawable {
	return c.drawable(h, spread, func() render.Paint {
		return render.Paint{Scale: render.Scale{Map: render.Uncertainty, Max: max(render.Spanning(nil, spread).Max, 1)}}
	})
}

func (c *Cache) drawable(h *mesh.Heart, values twin.Map, paint func() render.Paint) *Drawable {
	if len(values) == 0 {
		return new(Drawable)
	}
	var d *Drawable
	if i := slices.IndexFunc(c.drawables, func(d *Drawable) bool { return &d.Values[0] == &values[0] }); i >= 0 {
		d = c.drawables[i]
		c.drawables = slices.Delete(c.drawables, i, i+1)
	} else {
		if c.bullseye == nil {
			c.bullseye = render.NewBullseye(h)
		}
		d = &Drawable{Values: values, Paint: paint(), Flat: c.bullseye.Flatten(values)}
		d.Counts = chart.Count(d.Paint.Scale, values)
		d.average(h)
	}
	c.drawables = append(slices.Delete(c.drawables, 0, max(len(c.drawables)+1-keptMaps, 0)), d)
	return d
}

func (d *Drawable) average(h *mesh.Heart) {
	var counts [len(d.means)]float64
	for node, v := range d.Values {
		if v-v == 0 {
			d.means[h.Segment[node]] += float64(v)
			counts[h.Segment[node]]++
		}
	}
	for segment, n := range counts {
		d.means[segment] /= n
	}
}

// Mean is the mean over a segment, or NaN if no wave reaches it.
func (d *Drawable) Mean(segment mesh.Segment) float64 {
	if d.Values == nil {
		return math.NaN()
	}
	return d.means[segment]
}

// Below is the share of the nodes with a value that are under v, to within a bin of Counts.
func (d *Drawable) Below(v float64) float64 {
	bins := int(math.Round(d.Paint.Fraction(v) * float64(len(d.Counts))))
	return floats.Sum(d.Counts[:bins]) / max(floats.Sum(d.Counts), 1)
}

// DrawBullseye draws the map with a paint, and with each segment's mean if asked.
func (d *Drawable) DrawBullseye(c canvas.Canvas, b *chart.Bullseye, paint render.Paint, figures bool) {
	b.Draw(c, d.Flat, paint)
	if figures && d.Values != nil {
		b.Figures(c, d.Mean, "/")
	}
}

// Sites says where a finished run's junctions lie and which of them start a wave.
func (c *Cache) Sites(model *twin.Model, m *twin.Member) []origin.Site {
	if c.origins == nil {
		c.origins = map[*twin.Member][]origin.Site{}
	}
	if c.origins[m] == nil {
		c.origins[m] = origin.Sites(model, m)
	}
	return c.origins[m]
}
