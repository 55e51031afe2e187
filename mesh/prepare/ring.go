package prepare

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/internal/geom"
	"github.com/cardiotwin/cardiotwin/mesh"
)

// ring is a closed contour of ab on an endocardium, in the direction of rt.
type ring struct {
	stops []stop
	mm    float64
	// The middle and the width of the septum, as shares of the way round.
	middle, width float64
}

// stop is where a ring crosses an edge.
type stop struct {
	edge   edge
	t      float64 // from the edge's lower end
	point  r3.Vec
	septal float64
	along  float64 // the share of the way round
}

// edge holds the node below a contour, then the one above.
type edge [2]int32

// ringAt returns the contour at a level, or nil if it is not mainly one loop, as
// where it has split to go round two valves.
func (en *endocardium) ringAt(level float64, septal []float64) *ring {
	next := map[edge]edge{}
	var starts []edge
	for _, f := range en.lining {
		face := en.faces[f]
		var in, out edge
		for k, a := range face {
			b := face[(k+1)%3]
			if en.ab[a] < level && en.ab[b] >= level {
				in = edge{a, b}
			} else if en.ab[b] < level && en.ab[a] >= level {
				out = edge{b, a}
			}
		}
		if in != out {
			next[in], starts = out, append(starts, in)
		}
	}
	var longest []edge
	for _, e := range starts {
		var loop []edge
		first := e
		for to, ok := next[e]; ok; to, ok = next[e] {
			delete(next, e)
			loop, e = append(loop, e), to
		}
		if e == first && len(loop) > len(longest) {
			longest = loop
		}
	}
	if len(longest) < 3 || 4*len(longest) < 3*len(starts) {
		return nil
	}
	r := &ring{stops: make([]stop, len(longest))}
	for i, e := range longest {
		t := (level - en.ab[e[0]]) / (en.ab[e[1]] - en.ab[e[0]])
		point := geom.Plus(r3.Scale(1-t, en.points[e[0]]), t, en.points[e[1]])
		r.stops[i] = stop{edge: e, t: t, point: point, septal: (1-t)*septal[e[0]] + t*septal[e[1]]}
	}
	// As traced, a ring runs anticlockwise seen from the base. That takes the
	// RV's from its posterior junction over its free wall.
	if en.ventricle == mesh.LV {
		slices.Reverse(r.stops)
	}
	r.measure()
	return r
}

func (r *ring) measure() {
	for i := range r.stops {
		r.stops[i].along = r.mm
		r.mm += geom.Distance(r.stops[i].point, r.stops[(i+1)%len(r.stops)].point)
	}
	for i := range r.stops {
		r.stops[i].along /= r.mm
	}
}

// findSeptum sets the septum to the ring's longest septal stretch, and returns
// its middle. A ring that passes beyond the septum follows that of its
// neighbour, near; if that is nil too, so is the result.
func (r *ring) findSeptum(near *r3.Vec) *r3.Vec {
	const narrowest, widest = 0.25, 0.55
	count, from := len(r.stops), math.NaN()
	for i := range 2 * count {
		a, b := r.stops[i%count], r.stops[(i+1)%count]
		if a.septal > 0.5 == (b.septal > 0.5) {
			continue
		}
		crossing := a.along + wrap(b.along-a.along)*(0.5-a.septal)/(b.septal-a.septal)
		if b.septal > 0.5 {
			from = crossing
		} else if width := wrap(crossing - from); !math.IsNaN(from) && width > r.width {
			r.middle, r.width = wrap(from+width/2), width
		}
	}
	if r.width < 0.08 || r.width > 0.8 {
		if near == nil {
			return nil
		}
		r.middle = r.closest(func(s stop) float64 { return geom.Distance(s.point, *near) }).along
	}
	r.width = geom.Clamp(r.width, narrowest, widest)
	return &r.closest(func(s stop) float64 { return math.Abs(wrap(s.along-r.middle+0.5) - 0.5) }).point
}

func (r *ring) closest(gap func(stop) float64) *stop {
	best := &r.stops[0]
	for i := range r.stops {
		if gap(r.stops[i]) < gap(*best) {
			best = &r.stops[i]
		}
	}
	return best
}

// spread adds the direction of each stop's rt to the two nodes beside it, as X
// and Y of their sums. Z sums the weights.
func (r *ring) spread(sums []r3.Vec) {
	const freeWall = 2.0 / 3
	for _, s := range r.stops {
		along := wrap(s.along - r.middle - r.width/2)
		rt := freeWall * along / (1 - r.width)
		if rt > freeWall {
			rt = 1 - (1-freeWall)*(1-along)/r.width
		}
		sin, cos := math.Sincos(2 * math.Pi * rt)
		for end, share := range [2]float64{1 - s.t, s.t} {
			sums[s.edge[end]] = geom.Plus(sums[s.edge[end]], share*share, r3.Vec{X: cos, Y: sin, Z: 1})
		}
	}
}
