package prepare

import (
	"math"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/internal/geom"
)

// wrap brings a number of turns into [0, 1).
func wrap(turns float64) float64 {
	if turns -= math.Floor(turns); turns < 1 {
		return turns
	}
	return 0
}

// across returns the unit vector nearest to v that is at a right angle to the
// unit vector axis, or any such vector if v lies along the axis.
func across(v, axis r3.Vec) r3.Vec {
	for _, v := range [...]r3.Vec{geom.Unit(v), {X: 1}} {
		if w := geom.Plus(v, -r3.Dot(v, axis), axis); r3.Norm2(w) > 1e-8 {
			return geom.Unit(w)
		}
	}
	return geom.Unit(geom.Plus(r3.Vec{Y: 1}, -axis.Y, axis))
}

// leastDirection returns the direction in which some vectors point least, with either sign.
func leastDirection(vectors []r3.Vec) r3.Vec {
	moments := mat.NewSymDense(3, nil)
	for _, v := range vectors {
		moments.SymRankOne(moments, 1, mat.NewVecDense(3, []float64{v.X, v.Y, v.Z}))
	}
	var eigen mat.EigenSym
	if !eigen.Factorize(moments, true) {
		return r3.Vec{Z: 1}
	}
	var axes mat.Dense
	eigen.VectorsTo(&axes)
	return r3.Vec{X: axes.At(0, 0), Y: axes.At(1, 0), Z: axes.At(2, 0)}
}

// boxOf returns the box round some of the points.
func boxOf(points []r3.Vec, nodes []int32) (box r3.Box) {
	for i, n := range nodes {
		if i == 0 {
			box = r3.Box{Min: points[n], Max: points[n]}
		}
		box = geom.Including(box, points[n])
	}
	return box
}
