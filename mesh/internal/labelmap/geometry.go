package labelmap

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/internal/heartshape"
)

func clamp(x, low, high float64) float64 { return min(max(x, low), high) }

// ramp goes smoothly from 0 at from to 1 at to.
func ramp(x, from, to float64) float64 {
	t := clamp((x-from)/(to-from), 0, 1)
	return t * t * (3 - 2*t)
}

// plus returns a + k b.
func plus(a r3.Vec, k float64, b r3.Vec) r3.Vec { return r3.Add(a, r3.Scale(k, b)) }

// length is r3.Norm without its slow guard against overflow.
func length(v r3.Vec) float64 { return math.Sqrt(r3.Norm2(v)) }

func distance(a, b r3.Vec) float64 { return length(r3.Sub(a, b)) }

// unit leaves a zero vector as it is.
func unit(v r3.Vec) r3.Vec { return r3.Scale(1/max(length(v), 1e-300), v) }

// across returns the part of v that is square to a unit axis.
func across(v, axis r3.Vec) r3.Vec { return plus(v, -r3.Dot(v, axis), axis) }

func roundTo(v r3.Vec, step float64) r3.Vec {
	return r3.Scale(step, r3.Vec{X: math.Round(v.X / step), Y: math.Round(v.Y / step), Z: math.Round(v.Z / step)})
}

func mean(points []r3.Vec) (sum r3.Vec) {
	for _, p := range points {
		sum = r3.Add(sum, p)
	}
	return r3.Scale(1/float64(max(len(points), 1)), sum)
}

// quantile sorts the values. That of none is 0.
func quantile(values []float64, share float64) float64 {
	if len(values) == 0 {
		return 0
	}
	slices.Sort(values)
	return values[int(share*float64(len(values)-1))]
}

// noBox is the box round no points.
var noBox = r3.Box{Min: r3.Vec{X: 1e9, Y: 1e9, Z: 1e9}, Max: r3.Vec{X: -1e9, Y: -1e9, Z: -1e9}}

func including(b r3.Box, p r3.Vec) r3.Box {
	return r3.Box{
		Min: r3.Vec{X: min(b.Min.X, p.X), Y: min(b.Min.Y, p.Y), Z: min(b.Min.Z, p.Z)},
		Max: r3.Vec{X: max(b.Max.X, p.X), Y: max(b.Max.Y, p.Y), Z: max(b.Max.Z, p.Z)},
	}
}

func widened(b r3.Box, mm float64) r3.Box {
	margin := r3.Vec{X: mm, Y: mm, Z: mm}
	return r3.Box{Min: r3.Sub(b.Min, margin), Max: r3.Add(b.Max, margin)}
}

// smoothMin is the union of two solids, with its crease filled where they are within widthMm.
func smoothMin(a, b, widthMm float64) float64 { return -heartshape.SmoothMax(-a, -b, widthMm) }

// pieces numbers the connected groups of cells that pass a test from 1, and returns the size of each.
func pieces(count int, test func(n int) bool, neighbours func(n int, visit func(m int))) (piece []int32, sizes []int) {
	piece, sizes = make([]int32, count), []int{0}
	var stack []int
	visit := func(m int) {
		if m >= 0 && m < count && piece[m] == 0 && test(m) {
			piece[m], stack = int32(len(sizes)-1), append(stack, m)
			sizes[len(sizes)-1]++
		}
	}
	for start := range count {
		if piece[start] != 0 || !test(start) {
			continue
		}
		sizes = append(sizes, 0)
		for visit(start); len(stack) > 0; {
			n := stack[len(stack)-1]
			stack = stack[:len(stack)-1]
			neighbours(n, visit)
		}
	}
	return piece, sizes
}

// along returns the neighbours of a grid's cells, by some of its strides.
func along(strides ...int) func(n int, visit func(m int)) {
	return func(n int, visit func(m int)) {
		for _, s := range strides {
			visit(n - s)
			visit(n + s)
		}
	}
}

func largest(sizes []int) int32 { return int32(slices.Index(sizes, slices.Max(sizes))) }
