package labelmap

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/internal/geom"
	"github.com/cardiotwin/cardiotwin/internal/voxels"
)

// nearest finds the nearest of some points for every cell of a grid. Each cell takes the best
// of its neighbours' points, in one sweep forward and one back, which is exact but for a
// small part of a cell.
type nearest struct {
	grid   voxels.Grid
	points []r3.Vec
	// own is each cell's place in points, or one of the values below.
	own []int32
}

const (
	unreached = -1
	// within marks a cell that is inside the shape, and needs no point.
	within = -2
)

func newNearest(g voxels.Grid) *nearest {
	return &nearest{grid: g, own: slices.Repeat([]int32{unreached}, g.Len())}
}

// seed gives cell n a point that is close to it.
func (near *nearest) seed(n int, p r3.Vec) {
	near.own[n], near.points = int32(len(near.points)), append(near.points, p)
}

func (near *nearest) spread() {
	near.sweep(1)
	near.sweep(-1)
}

// sweep goes through the slices in one direction, and through each slice in both.
func (near *nearest) sweep(direction int) {
	size := near.grid.Size
	row, slice := size[0], size[0]*size[1]
	for step := range size[2] {
		k := step
		if direction < 0 {
			k = size[2] - 1 - step
		}
		for _, d := range [2]int{1, -1} {
			from := []int{-d, -d * row, -d*row - 1, -d*row + 1}
			if d == 1 {
				from = append(from, -direction*slice)
			}
			for j := (1 - d) / 2 * (size[1] - 1); j >= 0 && j < size[1]; j += d {
				start := near.grid.At(0, float64(j), float64(k))
				for i := (1 - d) / 2 * (row - 1); i >= 0 && i < row; i += d {
					near.improve(i+j*row+k*slice, geom.Plus(start, float64(i), near.grid.Step[0]), from)
				}
			}
		}
	}
}

// improve may look past the end of a row, which does no harm: any point is judged by its distance.
func (near *nearest) improve(n int, p r3.Vec, offsets []int) {
	own, least := near.own[n], math.Inf(1)
	if own == within {
		return
	} else if own >= 0 {
		least = r3.Norm2(r3.Sub(p, near.points[own]))
	}
	for _, offset := range offsets {
		if m := n + offset; uint(m) < uint(len(near.own)) && near.own[m] >= 0 && near.own[m] != own {
			if d := r3.Norm2(r3.Sub(p, near.points[near.own[m]])); d < least {
				own, least = near.own[m], d
			}
		}
	}
	near.own[n] = own
}

// to returns the point nearest to cell n, whose centre is p, and how far it is.
func (near *nearest) to(n int, p r3.Vec) (r3.Vec, float64) {
	switch own := near.own[n]; own {
	case within:
		return p, 0
	case unreached:
		return p, 1e6
	default:
		return near.points[own], geom.Distance(p, near.points[own])
	}
}
