package labelmap

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/internal/geom"
	"github.com/cardiotwin/cardiotwin/internal/rank"
)

// shape is what tells one label from another, whatever their numbers.
type shape struct {
	volumeMm3, surfaceMm2 float64
	centre                r3.Vec
	// spreadMm is the root mean square distance from the centre.
	spreadMm float64
	// contactMm2 is the area that it shares with each other label, the background first.
	contactMm2 []float64
}

// shapesOf measures each of a volume's labels, in their order. The background is left empty.
func shapesOf(v *volume) []shape {
	shapes := make([]shape, len(v.labels))
	for i := range shapes {
		shapes[i].contactMm2 = make([]float64, len(shapes))
	}
	voxelMm3 := v.VoxelMm3()
	for _, cell := range v.cells {
		if cell != 0 {
			shapes[cell].volumeMm3, shapes[cell].spreadMm = shapes[cell].volumeMm3+voxelMm3, math.Inf(1)
		}
	}
	for range 3 {
		findCentres(v, shapes)
	}
	areas := [3]float64{geom.Length(v.faceNormal(0)), geom.Length(v.faceNormal(1)), geom.Length(v.faceNormal(2))}
	eachFace(v, v.cells, func(n, m, axis int) {
		for _, pair := range [2][2]uint8{{v.cells[n], v.cells[m]}, {v.cells[m], v.cells[n]}} {
			shapes[pair[0]].contactMm2[pair[1]] += areas[axis]
			shapes[pair[0]].surfaceMm2 += areas[axis]
		}
	})
	return shapes
}

// findCentres sets each centre and spread. It leaves out the voxels that lie far from the last
// ones, so that a stray piece of a label soon counts for nothing.
func findCentres(v *volume, shapes []shape) {
	const strayAt = 1.8 // spreads; no part of a heart reaches so far
	sums := make([]struct {
		count, squares float64
		points         r3.Vec
	}, len(shapes))
	for n, cell := range v.cells {
		if cell == 0 {
			continue
		}
		if p, sum := v.Centre(n), &sums[cell]; geom.Distance(p, shapes[cell].centre) <= strayAt*shapes[cell].spreadMm {
			sum.count, sum.squares, sum.points = sum.count+1, sum.squares+r3.Norm2(p), r3.Add(sum.points, p)
		}
	}
	for i, sum := range sums {
		if s := &shapes[i]; sum.count > 0 {
			s.centre = r3.Scale(1/sum.count, sum.points)
			s.spreadMm = math.Sqrt(max(sum.squares/sum.count-r3.Norm2(s.centre), 0))
		}
	}
}

// share returns how much of the surface touches any of some labels.
func (s *shape) share(others ...int) (sum float64) {
	for _, other := range others {
		sum += s.contactMm2[other] / max(s.surfaceMm2, 1)
	}
	return sum
}

// bulkMm is large for a chamber and small for a wall: it is about the thickness of a sheet.
func (s *shape) bulkMm() float64 { return 3 * s.volumeMm3 / max(s.surfaceMm2, 1) }

// roundness is 1 for a ball, and less for any other shape.
func (s *shape) roundness() float64 {
	return math.Sqrt(0.6) * math.Cbrt(s.volumeMm3*3/(4*math.Pi)) / max(s.spreadMm, 1)
}

// surrounds reports whether a label lies round another, as a wall does round its cavity.
func surrounds(shapes []shape, wall, cavity int) bool {
	w, c := &shapes[wall], &shapes[cavity]
	return c.share(wall) > 0.15 && w.spreadMm > c.spreadMm && geom.Distance(w.centre, c.centre) < 0.7*w.spreadMm
}

// wallDepths returns the median thickness of each wall label over each label that it touches, as
// [cavity][wall]. It is measured along the voxels' two finer axes.
func wallDepths(v *volume) map[[2]int]float64 {
	runs, strides, mm := map[[2]int][]float64{}, v.Strides(), v.SpacingMm()
	eachFace(v, v.cells, func(n, m, axis int) {
		if axis == 2 || v.cells[n] == 0 || v.cells[m] == 0 {
			return
		}
		for _, way := range [2][2]int{{n, strides[axis]}, {m, -strides[axis]}} {
			from, step := way[0], way[1]
			wall, count := v.cells[from+step], 1
			for v.cells[from+(count+1)*step] == wall {
				count++
			}
			pair := [2]int{int(v.cells[from]), int(wall)}
			runs[pair] = append(runs[pair], float64(count)*mm[axis])
		}
	})
	depths := map[[2]int]float64{}
	for pair, lengths := range runs {
		depths[pair] = rank.Quantile(lengths, 0.5)
	}
	return depths
}
