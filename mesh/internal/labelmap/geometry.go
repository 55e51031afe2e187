package labelmap

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/internal/geom"
)

// across returns the part of v that is square to a unit axis.
func across(v, axis r3.Vec) r3.Vec { return geom.Plus(v, -r3.Dot(v, axis), axis) }

func roundTo(v r3.Vec, step float64) r3.Vec {
	return r3.Scale(step, r3.Vec{X: math.Round(v.X / step), Y: math.Round(v.Y / step), Z: math.Round(v.Z / step)})
}

func mean(points []r3.Vec) (sum r3.Vec) {
	for _, p := range points {
		sum = r3.Add(sum, p)
	}
	return r3.Scale(1/float64(max(len(points), 1)), sum)
}

// noBox is the box round no points.
var noBox = r3.Box{Min: r3.Vec{X: 1e9, Y: 1e9, Z: 1e9}, Max: r3.Vec{X: -1e9, Y: -1e9, Z: -1e9}}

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
