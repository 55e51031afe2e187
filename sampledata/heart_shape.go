package sampledata

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/internal/geom"
	"github.com/cardiotwin/cardiotwin/mesh"
)

// Shape describes a heart made of truncated ellipsoids. Start from DefaultShape;
// NewHeart accepts the ranges in brackets.
type Shape struct {
	LVRadiusMm float64 // the short semi-axis of the LV cavity [15, 45]
	LVLengthMm float64 // its long semi-axis [40, 90]
	BaseMm     float64 // how far above the widest level the base is cut [0, 25]

	LVWallMm   float64 // the LV free wall and the septum [6, 20]
	ApexWallMm float64 // [4, 20]
	RVWallMm   float64 // [3, 9], and at least 1.2 × SpacingMm

	RVWidthMm float64 // the RV cavity, from the septum to the free wall [15, 50]
	RVReach   float64 // the RV's long semi-axis over the LV's, at the epicardium [0.8, 0.97]

	SpacingMm float64 // the mesh has one node in a cube of this side [1, 4]

	// The helix angles [-90, 90]. A positive one is a right-handed helix.
	EndoFibreDeg, EpiFibreDeg float64

	// Pose moves the heart from its usual place; the electrodes stay.
	Pose mesh.Rigid
}

// DefaultShape returns the shape of the ellipsoid heart: an ordinary adult's at
// the end of diastole.
func DefaultShape() Shape {
	return Shape{
		LVRadiusMm: 25, LVLengthMm: 58, BaseMm: 15,
		LVWallMm: 9, ApexWallMm: 7, RVWallMm: 4.5,
		RVWidthMm: 29, RVReach: 0.92,
		SpacingMm:    3,
		EndoFibreDeg: 60, EpiFibreDeg: -60,
	}
}

func (s Shape) validate() error {
	for _, f := range []struct {
		name          string
		value, lo, hi float64
	}{
		{"LVRadiusMm", s.LVRadiusMm, 15, 45}, {"LVLengthMm", s.LVLengthMm, 40, 90}, {"BaseMm", s.BaseMm, 0, 25},
		{"LVWallMm", s.LVWallMm, 6, 20}, {"ApexWallMm", s.ApexWallMm, 4, 20}, {"RVWallMm", s.RVWallMm, 3, 9},
		{"RVWidthMm", s.RVWidthMm, 15, 50}, {"RVReach", s.RVReach, 0.8, 0.97}, {"SpacingMm", s.SpacingMm, 1, 4},
		{"EndoFibreDeg", s.EndoFibreDeg, -90, 90}, {"EpiFibreDeg", s.EpiFibreDeg, -90, 90},
		{"the length of Pose.Turn", r3.Norm(s.Pose.Turn), 0, 2 * math.Pi},
		{"the length of Pose.Shift", r3.Norm(s.Pose.Shift), 0, 100},
	} {
		if !(f.value >= f.lo && f.value <= f.hi) {
			return fmt.Errorf("%s is %g; it must be from %g to %.3g", f.name, f.value, f.lo, f.hi)
		}
	}
	if thinnest := min(s.RVWallMm, s.ApexWallMm); thinnest < 1.2*s.SpacingMm {
		return fmt.Errorf("a wall of %g mm would have holes; set SpacingMm to %g or less", thinnest, math.Floor(thinnest/0.12)/10)
	}
	return nil
}

// anatomy is a Shape as signed distances in mm, negative inside. Its frame has
// z along the LV's axis toward the base, x toward the RV, and y anterior.
type anatomy struct {
	Shape
	lvEndo, lvEpi, rvEndo, rvEpi ovoid
}

func newAnatomy(s Shape) *anatomy {
	radius, length := s.LVRadiusMm+s.LVWallMm, s.LVLengthMm+s.ApexWallMm
	// These proportions give the septum about a third of the LV's circumference.
	centre, w := 0.47*radius, s.RVWallMm
	rv := ovoid{centre, radius + s.RVWidthMm - centre, 0.75 * radius, 0.93 * radius, s.RVReach*length - w}
	return &anatomy{
		Shape:  s,
		lvEndo: ovoid{0, s.LVRadiusMm, s.LVRadiusMm, s.LVRadiusMm, s.LVLengthMm},
		lvEpi:  ovoid{0, radius, radius, radius, length},
		rvEndo: rv,
		rvEpi:  ovoid{centre, rv.right + w, rv.left + w, rv.y + w, rv.z + w},
	}
}

// bounds holds the muscle with room to spare, except that its top is the base.
func (a *anatomy) bounds() r3.Box {
	const spareMm = 3
	y := max(a.lvEpi.y, a.rvEpi.y) + spareMm
	return r3.Box{
		Min: r3.Vec{X: -a.lvEpi.left - spareMm, Y: -y, Z: -a.lvEpi.z - spareMm},
		Max: r3.Vec{X: a.rvEpi.centre + a.rvEpi.right + spareMm, Y: y, Z: a.BaseMm},
	}
}

// epicardium joins the ventricles with a shallow groove between them.
func (a *anatomy) epicardium(p r3.Vec) float64 {
	const grooveMm = 4
	return geom.SmoothMin(a.lvEpi.distance(p), a.rvEpi.distance(p), grooveMm)
}

// rvCavity is a crescent with rounded tips.
func (a *anatomy) rvCavity(p r3.Vec) float64 {
	const roundingMm = 7
	return geom.SmoothMax(a.rvEndo.distance(p), -a.lvEpi.distance(p), roundingMm)
}

func (a *anatomy) muscle(p r3.Vec) float64 {
	return max(a.epicardium(p), -a.lvEndo.distance(p), -a.rvCavity(p))
}

// ovoid is an ellipsoid centred on the x axis, whose halves toward +x (right)
// and -x (left) have their own semi-axes.
type ovoid struct{ centre, right, left, y, z float64 }

// level returns a function that is 1 on the surface, and its gradient's direction.
func (o *ovoid) level(p r3.Vec) (k float64, slope r3.Vec) {
	x, a := p.X-o.centre, o.right
	if x < 0 {
		a = o.left
	}
	slope = r3.Vec{X: x / (a * a), Y: p.Y / (o.y * o.y), Z: p.Z / (o.z * o.z)}
	return math.Sqrt(x*slope.X + p.Y*slope.Y + p.Z*slope.Z), slope
}

// distance is exact to first order near the surface.
func (o *ovoid) distance(p r3.Vec) float64 {
	k, slope := o.level(p)
	if k == 0 {
		return -min(o.left, o.y)
	}
	return k * (k - 1) / geom.Length(slope)
}

func (o *ovoid) normal(p r3.Vec) r3.Vec {
	_, slope := o.level(p)
	return r3.Unit(slope)
}
