package prepare

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/internal/geom"
	"github.com/cardiotwin/cardiotwin/mesh"
)

// The helix angles, as in the built-in heart.
const (
	endoHelixDeg = 60
	epiHelixDeg  = -60
)

// fibres follows the rules of Bayer et al., "A novel rule-based algorithm for
// assigning myocardial fiber orientation to computational heart models"
// (doi:10.1007/s10439-012-0593-5): the helix angle turns evenly from each
// endocardium to the epicardium, or to zero in the middle of the septum.
func (s *solver) fibres() (fibre, sheet []r3.Vec) {
	count := len(s.coords)
	fibre, sheet = make([]r3.Vec, count), make([]r3.Vec, count)
	toRV, outward, toBase := s.gradients()
	for n, c := range s.coords {
		if len(s.laplace.edges.at(int32(n))) == 0 {
			continue
		}
		if c.Ventricle == mesh.RV {
			toRV[n] = r3.Scale(-1, toRV[n])
		}
		// The gradient of tm vanishes in the middle of the septum.
		septal := geom.Ramp(s.septal[n], 0.2, 0.8)
		if sheet[n] = geom.Unit(geom.Plus(r3.Scale(1-septal, geom.Unit(outward[n])), septal, geom.Unit(toRV[n]))); sheet[n] == (r3.Vec{}) {
			sheet[n] = across(s.boundary.normal[n], geom.Unit(toBase[n]))
		}
		up := across(toBase[n], sheet[n])
		degrees := endoHelixDeg + c.TM*((1-septal)*epiHelixDeg-endoHelixDeg)
		sin, cos := math.Sincos(degrees * math.Pi / 180)
		fibre[n] = geom.Plus(r3.Scale(cos, r3.Cross(up, sheet[n])), sin, up)
	}
	return fibre, sheet
}

// gradients returns those of side, tm and ab, summed by volume round each node.
func (s *solver) gradients() (side, tm, ab []r3.Vec) {
	count := len(s.coords)
	side, tm, ab = make([]r3.Vec, count), make([]r3.Vec, count), make([]r3.Vec, count)
	for _, tet := range s.mesh.Tets {
		slopes, _ := shape(s.mesh.Nodes, tet)
		var bySide, byTM, byAB r3.Vec
		// The ventricles' ab differ where they meet, so there it counts for little.
		trust := 1.0
		for k, n := range tet {
			bySide, byTM, byAB = geom.Plus(bySide, s.side[n], slopes[k]), geom.Plus(byTM, s.tm[n], slopes[k]), geom.Plus(byAB, s.ab[n], slopes[k])
			if s.coords[n].Ventricle != s.coords[tet[0]].Ventricle {
				trust = 1e-3
			}
		}
		for _, n := range tet {
			side[n], tm[n], ab[n] = r3.Add(side[n], bySide), r3.Add(tm[n], byTM), geom.Plus(ab[n], trust, byAB)
		}
	}
	return side, tm, ab
}
