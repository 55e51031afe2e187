package heartshape

import (
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/internal/geom"
)

// The solids here give about the signed distance to their surface in mm, negative inside.

// egg is an ellipsoid whose halves below and above its centre have their own
// lengths. Toward its lower end it narrows as a cone does, and leans sideways.
type egg struct {
	centre       r3.Vec
	x, y         float64 // the semi-axes at the centre
	below, above float64
	// taper is the share of its width that it would have lost at its lower end.
	taper float64
	// tip is how far its lower end lies to the side of its centre.
	tip r3.Vec
}

func (e *egg) distance(p r3.Vec) float64 {
	d, length, width := r3.Sub(p, e.centre), e.above, 1.0
	if d.Z < 0 {
		// The square makes the two halves meet without a crease.
		down := d.Z * d.Z / (e.below * e.below)
		d, length, width = r3.Sub(d, r3.Scale(down, e.tip)), e.below, 1-e.taper*2*down/(1+down)
	}
	u := r3.Vec{X: d.X / (e.x * width), Y: d.Y / (e.y * width), Z: d.Z / length}
	slope := r3.Vec{X: u.X / (e.x * width), Y: u.Y / (e.y * width), Z: u.Z / length}
	level := geom.Length(u)
	if level == 0 {
		return -min(e.x, e.y)
	}
	return level * (level - 1) / geom.Length(slope)
}

// tube is a round cone: all the spheres between one at each end.
type tube struct {
	from, to             r3.Vec
	fromRadius, toRadius float64
}

func (t *tube) distance(p r3.Vec) float64 {
	axis, d := r3.Sub(t.to, t.from), r3.Sub(p, t.from)
	along := geom.Clamp(r3.Dot(d, axis)/r3.Norm2(axis), 0, 1)
	return geom.Distance(d, r3.Scale(along, axis)) - t.fromRadius - along*(t.toRadius-t.fromRadius)
}

// Valve is the ring of one of the four openings.
type Valve struct {
	Centre r3.Vec
	// Out is the unit normal that points out of the ventricle.
	Out      r3.Vec
	RadiusMm float64
}

func newValve(centre, out r3.Vec, radiusMm float64) Valve {
	return Valve{centre, r3.Unit(out), radiusMm}
}

// beyond returns how far a point lies outside the valve's plane.
func (v *Valve) beyond(p r3.Vec) float64 { return r3.Dot(r3.Sub(p, v.Centre), v.Out) }

// lumen is the channel through the valve, from insideMm before it to outsideMm after it.
func (v *Valve) lumen(insideMm, outsideMm float64) tube {
	return tube{r3.Add(v.Centre, r3.Scale(-insideMm, v.Out)), r3.Add(v.Centre, r3.Scale(outsideMm, v.Out)), v.RadiusMm, v.RadiusMm}
}
