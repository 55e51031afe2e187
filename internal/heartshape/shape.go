package heartshape

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/internal/geom"
)

// Shape picks a member of the family by what an echocardiogram would measure at
// the end of diastole, halfway up the ventricles.
type Shape struct {
	LVDiameterMm float64 // of the cavity, from the septum to the lateral wall
	LVLengthMm   float64 // from the tip of the cavity to the mitral valve
	LVWallMm     float64 // the free wall
	SeptumMm     float64
	RVWidthMm    float64 // of the cavity, from the septum to the free wall
	RVWallMm     float64
}

// ReferenceShape returns the shape that a Warp leaves unchanged.
func ReferenceShape() Shape {
	return Shape{
		LVDiameterMm: 2 * lvBody.x, LVLengthMm: Mitral.Centre.Z, LVWallMm: lvWallMm, SeptumMm: lvWallMm + septumExtraMm,
		RVWidthMm: rvBody.centre.X + rvBody.x - (lvBody.centre.X + lvBody.x + lvWallMm + septumExtraMm), RVWallMm: rvWallMm,
	}
}

// Clamped returns the nearest shape that a Warp can make without folding the mesh.
func (s Shape) Clamped() Shape {
	s.LVDiameterMm = geom.Clamp(s.LVDiameterMm, MinLVDiameterMm, MaxLVDiameterMm)
	s.LVLengthMm = geom.Clamp(s.LVLengthMm, 1.15*s.LVDiameterMm, 2.2*s.LVDiameterMm)
	s.LVWallMm = geom.Clamp(s.LVWallMm, MinLVWallMm, MaxLVWallMm)
	s.SeptumMm = geom.Clamp(s.SeptumMm, 0.8*s.LVWallMm, 1.6*s.LVWallMm)
	s.RVWidthMm = geom.Clamp(s.RVWidthMm, 0.5*s.LVDiameterMm, 1.15*s.LVDiameterMm)
	s.RVWallMm = geom.Clamp(s.RVWallMm, 0.06*s.RVWidthMm, 7)
	return s
}

// The range of the LV's measures.
const (
	MinLVDiameterMm, MaxLVDiameterMm = 30, 85
	MinLVWallMm, MaxLVWallMm         = 4, 20
)

// Warp moves some points of the reference heart to their places in any other.
type Warp []mover

// mover is a point, with how far it would move if each measure were doubled.
type mover struct{ at, lvWall, septum, rvWidth, rvWall r3.Vec }

// NewWarp takes points in or near the reference heart.
func NewWarp(points []r3.Vec) Warp {
	const smoothingMm = 2.5
	w := make(Warp, len(points))
	for i, p := range points {
		m := &w[i]
		m.at = p
		// A thicker LV wall grows outward, and carries all beyond it along.
		depth, wall, outward := max(lvBody.distance(p), 0), lvThickness(p), geom.Gradient(lvBody.distance, p, smoothingMm)
		m.lvWall = r3.Scale(min(depth, wall), outward)
		m.septum = r3.Scale(septalShare(p), m.lvWall)
		m.rvWidth = r3.Scale(max(depth-wall, 0), r3.Vec{X: outward.X, Y: outward.Y, Z: outward.Z / 2})
		if beyondLV := geom.Ramp(depth-wall, -1, 12); beyondLV > 0 {
			m.rvWall = r3.Scale(beyondLV*geom.Clamp(rvClosed(p), 0, 1.5*rvWallMm), geom.Gradient(rvClosed, p, smoothingMm))
		}
	}
	return w
}

// To returns the points in a heart of the given shape, which is clamped first.
func (w Warp) To(s Shape) []r3.Vec { return w.Unevenly(func(r3.Vec) Shape { return s }) }

// Unevenly is To for a shape that changes smoothly over the reference heart, as a wall that is thick in one place does.
func (w Warp) Unevenly(shapeAt func(r3.Vec) Shape) []r3.Vec {
	points, ref := make([]r3.Vec, len(w)), ReferenceShape()
	for i := range w {
		m := &w[i]
		s := shapeAt(m.at).Clamped()
		across, along := s.LVDiameterMm/ref.LVDiameterMm, s.LVLengthMm/ref.LVLengthMm
		// Each is the change that is still needed once the whole heart has been scaled.
		change := func(wanted, reference float64) float64 { return wanted/(across*reference) - 1 }
		lvWall, rvWidth := change(s.LVWallMm, ref.LVWallMm), change(s.RVWidthMm, ref.RVWidthMm)
		septum, rvWall := change(s.SeptumMm, ref.SeptumMm)-lvWall, change(s.RVWallMm, ref.RVWallMm)-rvWidth
		rvWall = math.Max(rvWall, -0.55*(1+rvWidth)) // the wall is not stretched evenly, so more would fold it
		p := r3.Add(r3.Add(m.at, r3.Scale(lvWall, m.lvWall)), r3.Scale(septum, m.septum))
		p = r3.Add(r3.Add(p, r3.Scale(rvWidth, m.rvWidth)), r3.Scale(rvWall, m.rvWall))
		points[i] = r3.Vec{X: across * p.X, Y: across * p.Y, Z: along * p.Z}
	}
	return points
}
