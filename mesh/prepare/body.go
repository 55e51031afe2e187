package prepare

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/internal/geom"
	"github.com/cardiotwin/cardiotwin/mesh"
)

// turnByAxes returns the rotation that makes a heart lie as an ordinary one does.
func turnByAxes(s *boundary, h *mesh.Heart) r3.Vec {
	lv := labelled(s, h.Surface, mesh.LVEndo)
	rim := slices.DeleteFunc(slices.Clone(lv), func(n int32) bool { return h.Coords[n].AB < 0.9 })
	toBase := geom.Unit(r3.Sub(s.centre(rim), s.centre(lv)))
	toRV := across(r3.Sub(s.centre(labelled(s, h.Surface, mesh.RVEndo)), s.centre(lv)), toBase)
	usual := mesh.UsualAxes()
	turn, _ := bestTurn([]r3.Vec{toBase, toRV}, []r3.Vec{usual.ToBase, usual.ToRV})
	return turn
}

// turnByElectrodes returns the rotation that best lays electrodes on the standard
// ones, and whether a mirror image would do so far better.
func turnByElectrodes(e mesh.Electrodes) (turn r3.Vec, mirrored bool) {
	from, to := centred(e), centred(mesh.StandardElectrodes())
	turn, fit := bestTurn(from, to)
	for i := range from {
		from[i].X = -from[i].X
	}
	_, mirrorFit := bestTurn(from, to)
	return turn, 1-mirrorFit < 0.6*(1-fit)
}

// centred returns the directions from the middle of the chest leads, with the
// limbs at a fixed distance, since those may be anywhere from the trunk to the wrists.
func centred(e mesh.Electrodes) []r3.Vec {
	const limbMm = 150
	var centre r3.Vec
	for _, p := range e[mesh.V1:] {
		centre = geom.Plus(centre, 1.0/6, p)
	}
	offsets := make([]r3.Vec, len(e))
	for i, p := range e {
		if offsets[i] = r3.Sub(p, centre); mesh.Electrode(i) < mesh.V1 {
			offsets[i] = r3.Scale(limbMm, geom.Unit(offsets[i]))
		}
	}
	return offsets
}

// bestTurn returns the rotation that takes one set of vectors nearest to another,
// by Horn's quaternion method (doi:10.1364/JOSAA.4.000629), and their cosine after it.
func bestTurn(from, to []r3.Vec) (turn r3.Vec, cosine float64) {
	var x, y, z r3.Vec
	var fromSquares, toSquares float64
	for i, a := range from {
		x, y, z = geom.Plus(x, a.X, to[i]), geom.Plus(y, a.Y, to[i]), geom.Plus(z, a.Z, to[i])
		fromSquares, toSquares = fromSquares+r3.Norm2(a), toSquares+r3.Norm2(to[i])
	}
	var eigen mat.EigenSym
	if math.IsNaN(fromSquares) || !eigen.Factorize(mat.NewSymDense(4, []float64{
		x.X + y.Y + z.Z, y.Z - z.Y, z.X - x.Z, x.Y - y.X,
		0, x.X - y.Y - z.Z, x.Y + y.X, z.X + x.Z,
		0, 0, y.Y - x.X - z.Z, y.Z + z.Y,
		0, 0, 0, z.Z - x.X - y.Y,
	}), true) {
		return r3.Vec{}, 0
	}
	var q mat.Dense
	eigen.VectorsTo(&q)
	axis, w := r3.Vec{X: q.At(1, 3), Y: q.At(2, 3), Z: q.At(3, 3)}, q.At(0, 3)
	angle := math.Copysign(2*math.Atan2(geom.Length(axis), math.Abs(w)), w)
	return r3.Scale(angle, geom.Unit(axis)), eigen.Values(nil)[3] / math.Sqrt(fromSquares*toSquares)
}

// bodyFrame turns the heart about its centre of volume, which becomes the origin.
func bodyFrame(m *mesh.Mesh, turn r3.Vec) mesh.Rigid {
	g := mesh.Rigid{Turn: turn}
	g.Shift = r3.Scale(-1, g.Apply(m.Centre()))
	return g
}

// degreesBetween returns the angle of the rotation from one turn to another.
func degreesBetween(a, b r3.Vec) float64 {
	ma, mb := mesh.Rigid{Turn: a}.Matrix(), mesh.Rigid{Turn: b}.Matrix()
	var trace float64
	for i := range 3 {
		trace += r3.Dot(ma.VecRow(i), mb.VecRow(i))
	}
	return math.Acos(geom.Clamp((trace-1)/2, -1, 1)) * 180 / math.Pi
}
