package population

import (
	"context"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/internal/heartshape"
	"github.com/cardiotwin/cardiotwin/mesh"
	"github.com/cardiotwin/cardiotwin/mesh/prepare"
)

// DrawAnyBody is DrawBody for the meshes that people bring. They vary far more
// than the family does, and most are cut off below their valves. Each is meshed
// and prepared anew, so that its coordinates have the quirks of a patient's own.
func DrawAnyBody(c Condition, rng *rand.Rand) (b *Body, err error) {
	const tries = 8 // a strong warp may fold a mesh
	for range tries {
		a := Person{}.anatomy(&traits.conditions[c], rng)
		a.widen(rng)
		var h *mesh.Heart
		if h, err = a.anyHeart(rng); err == nil {
			b = NewBody(h, DrawCoarseTorso(rng), "")
			b.Anatomy = a
			break
		}
	}
	return b, err
}

// widen moves the shape and the pose further from the usual ones.
func (a *Anatomy) widen(rng *rand.Rand) {
	factor := func(median, logSD float64) float64 { return (&ratio{median, logSD}).draw(rng) }
	size, wall := factor(1, 0.09), factor(1, 0.15)
	a.LVDiameterMm, a.LVLengthMm = size*a.LVDiameterMm, size*factor(1, 0.07)*a.LVLengthMm
	a.LVWallMm, a.SeptumMm = wall*a.LVWallMm, wall*factor(1, 0.1)*a.SeptumMm
	// Most meshes give the RV a wall of 3 to 6 mm, since an MRI does not show it.
	a.RVWidthMm, a.RVWallMm = size*factor(1.05, 0.1)*a.RVWidthMm, between(rng, 2.8, 6)
	a.Shape = a.Shape.Clamped()
	// The population's hearts lie flatter than published figures say, which suits real ECGs.
	const uprightRad = 0.14
	a.Pose.Turn.Y += uprightRad
	a.Pose.Turn = r3.Add(a.Pose.Turn, scatter(rng, between(rng, 0, 0.18)))
}

func (a Anatomy) anyHeart(rng *rand.Rand) (*mesh.Heart, error) {
	const shareCut = 0.7
	// The plane mostly falls toward the RV, as the tricuspid valve does.
	through, out := r3.Vec{Z: between(rng, 60, 80)}, r3.Unit(r3.Vec{X: between(rng, -0.05, 0.4), Y: between(rng, -0.2, 0.15), Z: 1})
	if rng.Float64() > shareCut {
		through.Z = math.MaxFloat32
	}
	m, labels := heartshape.CutReference(spacingMm, through, out)
	wall, septum, rvWidth, rvWall := drawField(130, rng), drawField(130, rng), drawField(170, rng), drawField(130, rng)
	unevenness, thickerAtBase := between(rng, 0.04, 0.18), between(rng, -0.4, 0.9)
	m.Nodes = heartshape.NewWarp(m.Nodes).Unevenly(func(p r3.Vec) heartshape.Shape {
		s, thickness := a.Shape, math.Exp(unevenness*wall(p)+thickerAtBase*(p.Z/heartshape.Mitral.Centre.Z-0.5))
		s.LVWallMm, s.SeptumMm = thickness*s.LVWallMm, thickness*math.Exp(unevenness*septum(p))*s.SeptumMm
		s.RVWidthMm, s.RVWallMm = math.Exp(unevenness*rvWidth(p))*s.RVWidthMm, math.Exp(unevenness*rvWall(p))*s.RVWallMm
		return s
	})
	depth, twistPerMm := between(rng, 0.92, 1.18), 0.003*deviation(rng)
	for n, p := range m.Nodes {
		sin, cos := math.Sincos(twistPerMm * (p.Z - a.LVLengthMm/2))
		m.Nodes[n] = r3.Vec{X: cos*p.X - sin*p.Y, Y: depth * (sin*p.X + cos*p.Y), Z: p.Z}
	}
	bend(m.Nodes, between(rng, 1, 3), rng)
	prepared, err := prepare.FromLabelledMesh(context.Background(), m, labels, prepare.Options{})
	if err != nil {
		return nil, err
	}
	h := prepared.Heart
	h.Electrodes, h.Body = a.Electrodes, mesh.Rigid{}
	turnFibres(h, traits.body.endoHelixDeg.draw(rng), traits.body.epiHelixDeg.draw(rng))
	PlaceInBody(h, a.Pose)
	KeepBehindChestWall(h)
	return h, nil
}
