// Package geom has the small formulas of space that gonum's r3 lacks, for the
// packages that build hearts.
package geom

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"
)

// Clamp returns the number from low to high that is nearest to x.
func Clamp(x, low, high float64) float64 { return min(max(x, low), high) }

// Ramp goes smoothly from 0 at from to 1 at to.
func Ramp(x, from, to float64) float64 {
	t := Clamp((x-from)/(to-from), 0, 1)
	return t * t * (3 - 2*t)
}

// Plus returns a + k b.
func Plus(a r3.Vec, k float64, b r3.Vec) r3.Vec { return r3.Add(a, r3.Scale(k, b)) }

// Length is r3.Norm without its slow guard against overflow.
func Length(v r3.Vec) float64 { return math.Sqrt(r3.Norm2(v)) }

// Distance returns the Length from one point to another.
func Distance(a, b r3.Vec) float64 { return Length(r3.Sub(a, b)) }

// Unit returns the zero vector for one that has no direction, where r3.Unit gives NaN.
func Unit(v r3.Vec) r3.Vec {
	if l := Length(v); l > 1e-150 && !math.IsInf(l, 0) {
		return r3.Scale(1/l, v)
	}
	return r3.Vec{}
}

// Including returns the smallest box round b and a point. Unlike r3.Box.Union, it takes a box with no volume.
func Including(b r3.Box, p r3.Vec) r3.Box {
	return r3.Box{
		Min: r3.Vec{X: min(b.Min.X, p.X), Y: min(b.Min.Y, p.Y), Z: min(b.Min.Z, p.Z)},
		Max: r3.Vec{X: max(b.Max.X, p.X), Y: max(b.Max.Y, p.Y), Z: max(b.Max.Z, p.Z)},
	}
}

// Widened moves each side of a box outward.
func Widened(b r3.Box, by float64) r3.Box {
	margin := r3.Vec{X: by, Y: by, Z: by}
	return r3.Box{Min: r3.Sub(b.Min, margin), Max: r3.Add(b.Max, margin)}
}

// SmoothMax takes the signed distances to two solids, negative inside, and returns
// that to their intersection. Its edge is rounded where a and b are within width of each other.
func SmoothMax(a, b, width float64) float64 {
	h := max(width-math.Abs(a-b), 0)
	return max(a, b) + h*h/(4*width)
}

// SmoothMin is likewise their union.
func SmoothMin(a, b, width float64) float64 { return -SmoothMax(-a, -b, width) }

// Gradient measures that of f over a step to each side, which smooths its creases.
func Gradient(f func(r3.Vec) float64, p r3.Vec, step float64) r3.Vec {
	slope := func(d r3.Vec) float64 { return (f(r3.Add(p, d)) - f(r3.Sub(p, d))) / (2 * step) }
	return r3.Vec{X: slope(r3.Vec{X: step}), Y: slope(r3.Vec{Y: step}), Z: slope(r3.Vec{Z: step})}
}
