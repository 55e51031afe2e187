package prepare

import (
	"math"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/spatial/r3"
)

func clamp(x, low, high float64) float64 { return min(max(x, low), high) }

// ramp rises smoothly from 0 at low to 1 at high.
func ramp(x, low, high float64) float64 {
	t := clamp((x-low)/(high-low), 0, 1)
	return t * t * (3 - 2*t)
}

// wrap brings a number of turns into [0, 1).
func wrap(turns float64) float64 {
	if turns -= math.Floor(turns); turns < 1 {
		return turns
	}
	return 0
}

func length(v r3.Vec) float64 { return math.Sqrt(r3.Norm2(v)) }

func distance(a, b r3.Vec) float64 { return length(r3.Sub(a, b)) }

// unit returns the zero vector for one that has no direction.
func unit(v r3.Vec) r3.Vec {
	if l := length(v); l > 1e-150 && !math.IsInf(l, 0) {
		return r3.Scale(1/l, v)
	}
	return r3.Vec{}
}

// plus returns a + t b.
func plus(a r3.Vec, t float64, b r3.Vec) r3.Vec { return r3.Add(a, r3.Scale(t, b)) }

// across returns the unit vector nearest to v that is at a right angle to the
// unit vector axis, or any such vector if v lies along the axis.
func across(v, axis r3.Vec) r3.Vec {
	for _, v := range [...]r3.Vec{unit(v), {X: 1}} {
		if w := plus(v, -r3.Dot(v, axis), axis); r3.Norm2(w) > 1e-8 {
			return unit(w)
		}
	}
	return unit(plus(r3.Vec{Y: 1}, -axis.Y, axis))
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
