package viewer

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"
)

// sample is a place within a tetrahedron, as weights of its nodes.
type sample struct {
	nodes   [4]int32
	weights [4]float32
}

func (s sample) nearest() int32 {
	heaviest := 0
	for k, w := range s.weights {
		if w > s.weights[heaviest] {
			heaviest = k
		}
	}
	return s.nodes[heaviest]
}

// of interpolates the nodes' values. Next to a node without one, as at the edge of a scar, it takes the nearest node's.
func (s sample) of(values []float32) (v float32) {
	for k, node := range s.nodes {
		v += s.weights[k] * values[node]
	}
	if !finite(float64(v)) {
		return values[s.nearest()]
	}
	return v
}

const (
	// gridCells along the heart's longest diameter are about 2 mm each in an adult.
	gridCells = 72
	// maxGridSamples is passed only by a very thick heart, which then gets a coarser grid.
	maxGridSamples = 64_000
)

// grid samples the wall at the corners of cubic cells. Every cell that holds
// tissue has all its corners: one outside the wall takes a place in the wall nearby.
type grid struct {
	// side is the number of corners along each axis. The grid is centred on the heart, and x runs fastest.
	side      int
	spacingMM float64
	// filled marks the corners that have a sample, and samples holds those in order.
	filled  []bool
	samples []sample
}

func newGrid(tets [][4]int32, places []r3.Vec, radiusMM float64) *grid {
	for cells := gridCells; ; cells = cells * 7 / 8 {
		// A spare cell on each side keeps rounding from reaching past the edge.
		g := &grid{side: cells + 3, spacingMM: 2 * radiusMM / float64(cells)}
		if g.fill(tets, places); len(g.samples) <= maxGridSamples {
			return g
		}
	}
}

// fill gives each corner its place in the tetrahedron that holds it, or that comes closest.
func (g *grid) fill(tets [][4]int32, places []r3.Vec) {
	best := make([]sample, g.side*g.side*g.side)
	misses := make([]float64, len(best)) // the squared distance from each corner to its sample, in cells
	g.filled = make([]bool, len(best))
	middle := float64(g.side-1) / 2
	span := func(a, b, c, d float64) (first, last int) {
		return max(int(min(a, b, c, d)), 0), min(int(math.Ceil(max(a, b, c, d))), g.side-1)
	}
	for _, tet := range tets {
		var p [4]r3.Vec // in cells
		for k, node := range tet {
			p[k] = r3.Add(r3.Scale(1/g.spacingMM, places[node]), r3.Vec{X: middle, Y: middle, Z: middle})
		}
		t, solid := newTetrahedron(p)
		if !solid {
			continue
		}
		x0, x1 := span(p[0].X, p[1].X, p[2].X, p[3].X)
		y0, y1 := span(p[0].Y, p[1].Y, p[2].Y, p[3].Y)
		z0, z1 := span(p[0].Z, p[1].Z, p[2].Z, p[3].Z)
		for z := z0; z <= z1; z++ {
			for y := y0; y <= y1; y++ {
				for x := x0; x <= x1; x++ {
					i := x + g.side*(y+g.side*z)
					if g.filled[i] && misses[i] == 0 {
						continue
					}
					if weights, miss := t.locate(r3.Vec{X: float64(x), Y: float64(y), Z: float64(z)}); !g.filled[i] || miss < misses[i] {
						best[i], misses[i], g.filled[i] = sample{tet, weights}, miss, true
					}
				}
			}
		}
	}
	for i, filled := range g.filled {
		if filled {
			g.samples = append(g.samples, best[i])
		}
	}
}

// tetrahedron finds barycentric weights.
type tetrahedron struct {
	corners [4]r3.Vec
	// gradients are those of the weights of corners 1 to 3.
	gradients [3]r3.Vec
}

func newTetrahedron(p [4]r3.Vec) (t tetrahedron, solid bool) {
	a, b, c := r3.Sub(p[1], p[0]), r3.Sub(p[2], p[0]), r3.Sub(p[3], p[0])
	inverse := 1 / r3.Dot(a, r3.Cross(b, c))
	return tetrahedron{p, [3]r3.Vec{
		r3.Scale(inverse, r3.Cross(b, c)), r3.Scale(inverse, r3.Cross(c, a)), r3.Scale(inverse, r3.Cross(a, b)),
	}}, finite(inverse)
}

// locate returns a point's weights. For a point outside, they are those of a
// place on the tetrahedron's surface, and miss is the squared distance to it.
func (t *tetrahedron) locate(point r3.Vec) (weights [4]float32, miss float64) {
	from := r3.Sub(point, t.corners[0])
	w := [4]float64{1: r3.Dot(t.gradients[0], from), 2: r3.Dot(t.gradients[1], from), 3: r3.Dot(t.gradients[2], from)}
	w[0] = 1 - w[1] - w[2] - w[3]
	sum := max(w[0], 0) + max(w[1], 0) + max(w[2], 0) + max(w[3], 0)
	var at r3.Vec
	for k := range w {
		weight := max(w[k], 0) / sum
		weights[k], at = float32(weight), r3.Add(at, r3.Scale(weight, t.corners[k]))
	}
	if min(w[0], w[1], w[2], w[3]) >= 0 {
		return weights, 0
	}
	return weights, r3.Norm2(r3.Sub(at, point))
}

type gridData struct {
	Side      int     `json:"side"`
	SpacingMM float64 `json:"spacingMm"`
	// Filled is 1 for each corner that has a sample.
	Filled packed `json:"filled"`
}

func (g *grid) data() gridData {
	return gridData{g.side, g.spacingMM, pack(len(g.filled), 1, func(i int) int {
		if g.filled[i] {
			return 1
		}
		return 0
	})}
}
