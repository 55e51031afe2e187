package render

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"
)

// The bust is a head and a chest, drawn beside a heart to show where the viewer
// stands. Its parts are ellipsoids in the body frame, within the unit sphere.
var bust = []struct{ centre, radii r3.Vec }{
	{r3.Vec{Z: 0.66}, r3.Vec{X: 0.26, Y: 0.29, Z: 0.32}}, // the head comes first
	{r3.Vec{Y: -0.3, Z: 0.62}, r3.Vec{X: 0.06, Y: 0.11, Z: 0.07}},
	{r3.Vec{Z: 0.3}, r3.Vec{X: 0.12, Y: 0.12, Z: 0.25}},
	{r3.Vec{Z: 0.03}, r3.Vec{X: 0.66, Y: 0.24, Z: 0.19}},
	{r3.Vec{Z: -0.28}, r3.Vec{X: 0.47, Y: 0.33, Z: 0.48}},
	{r3.Vec{Z: -0.62}, r3.Vec{X: 0.4, Y: 0.28, Z: 0.38}},
	{r3.Vec{X: 0.62, Z: -0.33}, r3.Vec{X: 0.11, Y: 0.13, Z: 0.45}},
	{r3.Vec{X: -0.62, Z: -0.33}, r3.Vec{X: 0.11, Y: 0.13, Z: 0.45}},
}

// BustLeft is beside the bust's left shoulder, where a picture names that side. The right is its mirror image.
var BustLeft = r3.Vec{X: 0.72, Z: 0.45}

// Bust returns the colour of a small figure of the patient as a camera sees it, at x to the
// right and y up, each from -1 to 1. A red patch on the chest lies over the heart.
func Bust(c Camera, x, y float64) (colour RGB, overHeart, hit bool) {
	b := c.basis()
	from := b.unsee(r3.Vec{X: x, Y: y})
	over := func(v, radii r3.Vec) r3.Vec { return r3.Vec{X: v.X / radii.X, Y: v.Y / radii.Y, Z: v.Z / radii.Z} }
	nearest, part := math.Inf(-1), -1
	for i, e := range bust {
		// The line of sight meets the unit sphere, once the ellipsoid is scaled to that.
		o, d := over(r3.Sub(from, e.centre), e.radii), over(b.toward, e.radii)
		half := r3.Dot(o, d)
		if square := half*half - r3.Norm2(d)*(r3.Norm2(o)-1); square >= 0 {
			if t := (math.Sqrt(square) - half) / r3.Norm2(d); t > nearest {
				nearest, part = t, i
			}
		}
	}
	if part < 0 {
		return RGB{}, false, false
	}
	at, e := r3.Add(from, r3.Scale(nearest, b.toward)), bust[part]
	switch colour = Hex(0x8b9bb4); {
	case part == 0 && at.Y+(at.Z-e.centre.Z) > 0.02: // hair
		colour = Hex(0x6b5648)
	case part <= 2:
		colour = Hex(0xe8c4a0)
	case at.Y < 0 && math.Hypot(at.X-0.15, at.Z+0.24) < 0.19:
		colour, overHeart = Hex(0xf0303c), true
	}
	normal := b.see(r3.Unit(over(over(r3.Sub(at, e.centre), e.radii), e.radii)))
	return colour.Mix(RGB{}, 0.45*(1-max(r3.Dot(normal, lamp), 0))), overHeart, true
}
