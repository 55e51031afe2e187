package population

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/mesh"
)

// Heart builds the heart, in the body frame. It shares the arrays that all the family has in common.
func (a Anatomy) Heart() *mesh.Heart { return a.heart(nil) }

// heart also makes it irregular, unless rng is nil.
func (a Anatomy) heart(rng *rand.Rand) *mesh.Heart {
	ref := reference()
	h := &mesh.Heart{
		Name: "simulated patient", Mesh: mesh.Mesh{Nodes: ref.warp.To(a.Shape), Tets: ref.Tets},
		Coords: ref.Coords, Surface: ref.Surface, Segment: ref.Segment,
		Fibre: slices.Clone(ref.Fibre), Sheet: slices.Clone(ref.Sheet), Electrodes: a.Electrodes,
	}
	if rng != nil {
		const bendMm = 1.5
		bend(h.Nodes, bendMm, rng)
		turnFibres(h, traits.body.endoHelixDeg.draw(rng), traits.body.epiHelixDeg.draw(rng))
	}
	PlaceInBody(h, a.Pose)
	KeepBehindChestWall(h)
	return h
}

// bend adds a few long waves to a shape, for all that its measures leave out.
func bend(nodes []r3.Vec, heightMm float64, rng *rand.Rand) {
	const waves, wavelengthMm = 4, 150
	for range waves {
		along, by, phase := r3.Scale(2*math.Pi/wavelengthMm, r3.Unit(scatter(rng, 1))), scatter(rng, heightMm), between(rng, 0, 2*math.Pi)
		for n, p := range nodes {
			nodes[n] = r3.Add(p, r3.Scale(math.Sin(r3.Dot(along, p)+phase), by))
		}
	}
}

// turnFibres adds to the helix angle at each side of the wall.
func turnFibres(h *mesh.Heart, endoDeg, epiDeg float64) {
	for n, c := range h.Coords {
		sin, cos := math.Sincos((endoDeg + c.TM*(epiDeg-endoDeg)) * math.Pi / 180)
		h.Fibre[n] = r3.Add(r3.Scale(cos, h.Fibre[n]), r3.Scale(sin, r3.Cross(h.Sheet[n], h.Fibre[n])))
	}
}

// PlaceInBody moves a heart from the frame of package heartshape to the body's,
// with its centre of volume at the origin before the pose moves it.
func PlaceInBody(h *mesh.Heart, pose mesh.Rigid) {
	axes, offset := mesh.UsualAxes(), pose.Matrix()
	x, y, z := offset.MulVec(axes.ToRV), offset.MulVec(axes.ToAnterior), offset.MulVec(axes.ToBase)
	turn := func(p r3.Vec) r3.Vec { return r3.Add(r3.Scale(p.X, x), r3.Add(r3.Scale(p.Y, y), r3.Scale(p.Z, z))) }

	centre := h.Centre()
	for n, p := range h.Nodes {
		h.Nodes[n] = r3.Add(turn(r3.Sub(p, centre)), pose.Shift)
		h.Fibre[n], h.Sheet[n] = turn(h.Fibre[n]), turn(h.Sheet[n])
	}
}

// KeepBehindChestWall pushes a large heart back from the chest leads.
func KeepBehindChestWall(h *mesh.Heart) {
	const thinnestMm = 22
	for _, electrode := range h.Electrodes[mesh.V1:] {
		inward, depthMm := r3.Unit(r3.Vec{X: chestAxis.X - electrode.X, Y: 2 * (chestAxis.Y - electrode.Y)}), math.Inf(1)
		for _, p := range h.Nodes {
			depthMm = min(depthMm, r3.Dot(r3.Sub(p, electrode), inward))
		}
		for n := 0; depthMm < thinnestMm && n < len(h.Nodes); n++ {
			h.Nodes[n] = r3.Add(h.Nodes[n], r3.Scale(thinnestMm-depthMm, inward))
		}
	}
}
