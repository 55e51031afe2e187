package labelmap

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/internal/geom"
	"github.com/cardiotwin/cardiotwin/internal/voxels"
)

// field is a function tabulated on a grid of cubes, mostly a distance in mm that is negative inside a solid.
type field struct {
	voxels.Grid
	stepMm float64
	values []float32
}

func newField(box r3.Box, stepMm float64) *field {
	size := r3.Scale(1/stepMm, box.Size())
	f := &field{stepMm: stepMm, Grid: voxels.Grid{
		Size: [3]int{int(size.X) + 2, int(size.Y) + 2, int(size.Z) + 2}, Origin: box.Min,
		Step: [3]r3.Vec{{X: stepMm}, {Y: stepMm}, {Z: stepMm}},
	}}
	f.values = make([]float32, f.Len())
	return f
}

// each visits every cell with its position.
func (f *field) each(visit func(n int, p r3.Vec)) {
	n := 0
	for k := range f.Size[2] {
		for j := range f.Size[1] {
			for i := range f.Size[0] {
				visit(n, geom.Plus(f.Origin, f.stepMm, r3.Vec{X: float64(i), Y: float64(j), Z: float64(k)}))
				n++
			}
		}
	}
}

// at interpolates. Outside the grid it adds the distance to the grid.
func (f *field) at(p r3.Vec) float64 {
	u := r3.Scale(1/f.stepMm, r3.Sub(p, f.Origin))
	in := r3.Vec{X: geom.Clamp(u.X, 0, float64(f.Size[0])-1.001), Y: geom.Clamp(u.Y, 0, float64(f.Size[1])-1.001), Z: geom.Clamp(u.Z, 0, float64(f.Size[2])-1.001)}
	i, j, k := int(in.X), int(in.Y), int(in.Z)
	x, y, z := in.X-float64(i), in.Y-float64(j), in.Z-float64(k)
	row, slice := f.Size[0], f.Size[0]*f.Size[1]
	v := f.values[i+j*row+k*slice:]
	edge := func(n int) float64 { return float64(v[n]) + x*(float64(v[n+1])-float64(v[n])) }
	value := (1-z)*((1-y)*edge(0)+y*edge(row)) + z*((1-y)*edge(slice)+y*edge(slice+row))
	if in != u {
		value += f.stepMm * geom.Distance(in, u)
	}
	return value
}

func (f *field) gradient(p r3.Vec, stepMm float64) r3.Vec { return geom.Gradient(f.at, p, stepMm) }

// keepOneSolid removes all pieces of the solid but the largest, and fills its voids.
func (f *field) keepOneSolid() {
	strides := f.Strides()
	for _, sign := range []float32{1, -1} {
		piece, sizes := pieces(len(f.values), func(n int) bool { return sign*f.values[n] < 0 }, along(strides[:]...))
		keep := largest(sizes)
		for n, p := range piece {
			if p != 0 && p != keep {
				f.values[n] = sign * float32(f.stepMm)
			}
		}
	}
}

// measureDistances keeps the solid, and makes each value the distance to its surface.
func (f *field) measureDistances() {
	near, strides, v := newNearest(f.Grid), f.Strides(), f.values
	f.each(func(n int, p r3.Vec) {
		if n < strides[2] || n+strides[2] >= len(v) {
			return
		}
		// A cell beside the surface finds it along the gradient, but no farther than an edge crosses it.
		var slope [3]float64
		reach := math.Inf(1)
		for a, s := range strides {
			slope[a] = float64(v[n+s]-v[n-s]) / (2 * f.stepMm)
			for _, other := range [2]float32{v[n-s], v[n+s]} {
				if other < 0 != (v[n] < 0) {
					reach = min(reach, f.stepMm*float64(v[n]/(v[n]-other)))
				}
			}
		}
		if !math.IsInf(reach, 0) {
			g := r3.Vec{X: slope[0], Y: slope[1], Z: slope[2]}
			near.seed(n, geom.Plus(p, -geom.Clamp(float64(v[n])/max(geom.Length(g), 1e-9), -reach, reach), geom.Unit(g)))
		}
	})
	near.spread()
	f.each(func(n int, p r3.Vec) {
		_, mm := near.to(n, p)
		v[n] = float32(math.Copysign(mm, float64(v[n])))
	})
}
