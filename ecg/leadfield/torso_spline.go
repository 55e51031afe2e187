package leadfield

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/mesh"
)

// lattice is a block of evenly spaced points, numbered with x fastest.
type lattice struct {
	corner  [3]float64
	spacing float64
	size    [3]int
}

// latticeOver covers a box, with the margin that a spline needs. The spacing
// grows for a large box, which bounds the cost.
func latticeOver(box r3.Box, spacingMm float64) lattice {
	const usualMm = 125 // across a large heart
	size := box.Size()
	l := lattice{spacing: spacingMm * max(1, (size.X+size.Y+size.Z)/(3*usualMm))}
	for axis, length := range components(size) {
		l.size[axis] = int(math.Ceil(length/l.spacing)) + 4
		l.corner[axis] = components(box.Center())[axis] - l.spacing*float64(l.size[axis]-1)/2
	}
	return l
}

func (l lattice) len() int        { return l.size[0] * l.size[1] * l.size[2] }
func (l lattice) strides() [3]int { return [3]int{1, l.size[0], l.size[0] * l.size[1]} }

func (l lattice) indices(point int) [3]int {
	return [3]int{point % l.size[0], point / l.size[0] % l.size[1], point / (l.size[0] * l.size[1])}
}

func (l lattice) position(point int) r3.Vec {
	at := l.indices(point)
	along := func(axis int) float64 { return l.corner[axis] + l.spacing*float64(at[axis]) }
	return r3.Vec{X: along(0), Y: along(1), Z: along(2)}
}

// spline is a quadratic B-spline on a lattice. Its gradient is continuous,
// which that of the finite elements is not: their steps would be noise in the
// weights, and in the derivatives by the pose. The values serve as they are for
// coefficients, since blurring a harmonic function evenly leaves it unchanged.
type spline struct {
	lattice
	values []Channels
}

// fit makes the spline follow a solution, on a grid whose core is its lattice.
func (s *spline) fit(n *network, z []Channels) {
	known := make([]bool, s.len())
	for i := range s.values {
		at := s.indices(i)
		node := n.index(n.core[0]+at[0], n.core[1]+at[1], n.core[2]+at[2])
		s.values[i], known[i] = z[node], n.live[node]
	}
	s.extend(known)
}

// neighbours visits the points next to point i.
func (l lattice) neighbours(i int, visit func(j int)) {
	for axis, stride := range l.strides() {
		at := i / stride % l.size[axis]
		if at > 0 {
			visit(i - stride)
		}
		if at < l.size[axis]-1 {
			visit(i + stride)
		}
	}
}

// extend carries the values out into the air, a layer at a time, for poses
// that take the heart through the skin.
func (s *spline) extend(known []bool) {
	var air []int
	for i := range known {
		if !known[i] {
			air = append(air, i)
		}
	}
	for {
		var layer, beyond []int
		for _, i := range air {
			var sum Channels
			var count float32
			s.neighbours(i, func(j int) {
				if known[j] {
					addScaled(&sum, &s.values[j], 1)
					count++
				}
			})
			if count == 0 {
				beyond = append(beyond, i)
				continue
			}
			s.values[i] = Channels{}
			addScaled(&s.values[i], &sum, 1/count)
			layer = append(layer, i)
		}
		if len(layer) == 0 {
			return
		}
		for _, i := range layer {
			known[i] = true
		}
		air = beyond
	}
}

// sample sets out to the spline at the points, once a pose has moved them.
func (s *spline) sample(out []Channels, points []r3.Vec, pose mesh.Rigid) {
	m := motionOf(pose)
	scale, strides := 1/s.spacing, s.strides()
	lastX, lastY, lastZ := float64(s.size[0])-2.001, float64(s.size[1])-2.001, float64(s.size[2])-2.001
	// A batch is placed before any of it is blended, so that neither step waits for the other.
	const batch = 32
	var weights [batch][3][3]float32
	var firsts [batch]int
	for some := range slices.Chunk(points, batch) {
		for n, p := range some {
			x, inX := cellOf((m.along(0, p)-s.corner[0])*scale-0.5, lastX)
			y, inY := cellOf((m.along(1, p)-s.corner[1])*scale-0.5, lastY)
			z, inZ := cellOf((m.along(2, p)-s.corner[2])*scale-0.5, lastZ)
			setWeights(&weights[n][0], inX)
			setWeights(&weights[n][1], inY)
			setWeights(&weights[n][2], inZ)
			firsts[n] = x + y*strides[1] + z*strides[2]
		}
		for n := range some {
			blend(&out[n], s.values[firsts[n]:], &weights[n], strides[1], strides[2])
		}
		out = out[len(some):]
	}
}

// cellOf splits a place along an axis, in steps from 0 to last, into its whole steps and the rest.
func cellOf(u, last float64) (int, float32) {
	if !(u < last) {
		u = last
	} else if u < 0 {
		u = 0
	}
	return int(u), float32(u - float64(int(u)))
}

func setWeights(w *[3]float32, t float32) { w[0], w[1], w[2] = (1-t)*(1-t)/2, 0.5+t*(1-t), t*t/2 }

// motion is a Rigid as the rows of a matrix, which moves points without allocating.
type motion struct {
	rows  [3]r3.Vec
	shift [3]float64
}

func motionOf(g mesh.Rigid) motion {
	m := motion{[3]r3.Vec{{X: 1}, {Y: 1}, {Z: 1}}, components(g.Shift)}
	if angle := r3.Norm(g.Turn); angle > 1e-100 {
		back := r3.NewRotation(-angle, g.Turn)
		for i, row := range m.rows {
			m.rows[i] = back.Rotate(row)
		}
	}
	return m
}

func (m *motion) along(axis int, p r3.Vec) float64 { return r3.Dot(m.rows[axis], p) + m.shift[axis] }

func moveAll(points []r3.Vec, g mesh.Rigid) []r3.Vec {
	m := motionOf(g)
	moved := make([]r3.Vec, len(points))
	for n, p := range points {
		moved[n] = r3.Vec{X: m.along(0, p), Y: m.along(1, p), Z: m.along(2, p)}
	}
	return moved
}

func components(p r3.Vec) [3]float64 { return [3]float64{p.X, p.Y, p.Z} }

// noBounds holds no point.
var noBounds = r3.Box{
	Min: r3.Vec{X: math.Inf(1), Y: math.Inf(1), Z: math.Inf(1)},
	Max: r3.Vec{X: math.Inf(-1), Y: math.Inf(-1), Z: math.Inf(-1)},
}

func including(b r3.Box, p r3.Vec) r3.Box {
	return r3.Box{
		Min: r3.Vec{X: min(b.Min.X, p.X), Y: min(b.Min.Y, p.Y), Z: min(b.Min.Z, p.Z)},
		Max: r3.Vec{X: max(b.Max.X, p.X), Y: max(b.Max.Y, p.Y), Z: max(b.Max.Z, p.Z)},
	}
}
