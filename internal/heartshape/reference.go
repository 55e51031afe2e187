// Package heartshape describes a family of hearts with all four valve openings
// and both outflow tracts.
//
// One reference heart is built from a few smooth solids and meshed. Every other
// member is a smooth warp of that mesh, so all have the same nodes, and a node
// keeps its anatomical meaning from one to the next.
//
// The frame has its origin at the tip of the LV cavity, z along the LV toward
// its base, x toward the RV, and y toward the anterior wall. Lengths are in mm.
package heartshape

import (
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/internal/geom"
	"github.com/cardiotwin/cardiotwin/internal/lattice"
	"github.com/cardiotwin/cardiotwin/mesh"
)

// The valves of the reference heart. The tricuspid lies nearer to the apex than
// the mitral, the aortic is wedged between them, and the pulmonary is the
// highest, in front of the aortic and to its left.
var (
	Mitral    = newValve(r3.Vec{X: -5, Y: -5, Z: 85}, r3.Vec{X: -0.05, Y: -0.2, Z: 1}, 14.5)
	Aortic    = newValve(r3.Vec{X: 18, Y: 15, Z: 86}, r3.Vec{X: 0.55, Y: 0.25, Z: 0.8}, 10.5)
	Tricuspid = newValve(r3.Vec{X: 45, Y: -10, Z: 77}, r3.Vec{X: 0.1, Y: -0.15, Z: 1}, 15.5)
	Pulmonary = newValve(r3.Vec{X: 17, Y: 45, Z: 95}, r3.Vec{X: -0.45, Y: 0.3, Z: 0.85}, 10.5)
)

// The walls of the reference heart. The RV's is thicker than a real one so that
// a coarse mesh has no holes in it; a warp thins it.
const (
	lvWallMm      = 7.5
	apexWallMm    = 5.5
	septumExtraMm = 1
	outflowWallMm = 4.2
	rvWallMm      = 4
)

var (
	lvBody = egg{centre: r3.Vec{X: -1, Y: 1, Z: 58}, x: 25.5, y: 27.5, below: 58, above: 33, taper: 0.16, tip: r3.Vec{X: 1, Y: -1}}
	lvot   = tube{r3.Vec{X: 4, Y: 7, Z: 66}, Aortic.Centre, 14, Aortic.RadiusMm}
	// rvBody reaches into the LV, which carves the septum out of it.
	rvBody = egg{centre: r3.Vec{X: 26, Y: 1, Z: 61}, x: 47, y: 37, below: 55, above: 22, taper: 0.2, tip: r3.Vec{X: -7, Y: -8}}
	// The infundibulum rises from the anterior RV, and crosses in front of the aortic root.
	infundibulum = [...]tube{
		{r3.Vec{X: 40, Y: 18, Z: 60}, r3.Vec{X: 29, Y: 38, Z: 76}, 17, 13.5},
		{r3.Vec{X: 29, Y: 38, Z: 76}, Pulmonary.Centre, 13.5, Pulmonary.RadiusMm},
	}
	mitralLumen, tricuspidLumen = Mitral.lumen(8, 12), Tricuspid.lumen(8, 12)
	aorticRoot, pulmonaryTrunk  = Aortic.lumen(0, 8), Pulmonary.lumen(0, 8)
)

// lvThickness is that of the wall that a point lies in or beside.
func lvThickness(p r3.Vec) float64 {
	septum := septumExtraMm * septalShare(p)
	wall := apexWallMm + (lvWallMm+septum-apexWallMm)*geom.Ramp(p.Z, -5, 35)
	return wall + (outflowWallMm-wall)*geom.Ramp(p.Z, 68, 96)
}

// septalShare is 1 on the LV's side that faces the RV, and 0 on its free wall.
func septalShare(p r3.Vec) float64 { return geom.Ramp(p.X, -2, 20) }

// distances are those from a point to the three surfaces.
type distances struct{ lvBlood, rvBlood, epicardium float64 }

// rvClosed is the RV cavity with no openings, before the LV is carved out of it.
func rvClosed(p r3.Vec) float64 {
	// The inferior wall lies flat on the diaphragm.
	body := geom.SmoothMax(rvBody.distance(p), -p.Y-21-0.1*p.Z, 8)
	return geom.SmoothMin(body, min(infundibulum[0].distance(p), infundibulum[1].distance(p)), 9)
}

func distancesAt(p r3.Vec) (d distances) {
	body, outflow := lvBody.distance(p), lvot.distance(p)
	d.lvBlood = geom.SmoothMin(geom.SmoothMin(geom.SmoothMin(body, outflow, 6), mitralLumen.distance(p), 2), aorticRoot.distance(p), 0.1)
	sleeve := geom.SmoothMax(outflow-outflowWallMm-1.5, Aortic.beyond(p)-2, 3)
	lvOutside := geom.SmoothMin(body-lvThickness(p), sleeve, 7)

	rv := rvClosed(p)
	rvOutside := geom.SmoothMax(rv-rvWallMm, Pulmonary.beyond(p)-1, 3)
	d.epicardium = geom.SmoothMin(lvOutside, rvOutside, 5)

	open := geom.SmoothMin(geom.SmoothMin(rv, tricuspidLumen.distance(p), 2), pulmonaryTrunk.distance(p), 0.1)
	d.rvBlood = geom.SmoothMax(open, -min(lvOutside, aorticRoot.distance(p)-outflowWallMm), 6)
	return d
}

// Muscle returns about the signed distance to the surface of the reference
// heart's muscle, negative inside it.
func Muscle(p r3.Vec) float64 {
	d := distancesAt(p)
	return geom.SmoothMax(d.epicardium, -min(d.lvBlood, d.rvBlood), 2)
}

// Blood returns about the signed distances to the reference heart's cavities, each closed at its valves.
func Blood(p r3.Vec) (lv, rv float64) {
	d := distancesAt(p)
	closed := func(blood float64, valves ...*Valve) float64 {
		for _, v := range valves {
			if r3.Norm(r3.Sub(p, v.Centre)) < 2*v.RadiusMm {
				blood = max(blood, min(v.beyond(p), 1.2*v.RadiusMm-r3.Norm(r3.Cross(r3.Sub(p, v.Centre), v.Out))))
			}
		}
		return max(blood, d.epicardium)
	}
	return closed(d.lvBlood, &Mitral, &Aortic), closed(d.rvBlood, &Tricuspid, &Pulmonary)
}

// Reference meshes the reference heart with one node in each spacingMm³, and labels
// its surfaces. A spacing over 3.3 mm would leave holes in the RV's wall.
func Reference(spacingMm float64) (*mesh.Mesh, []mesh.Surface) {
	return CutReference(spacingMm, r3.Vec{Z: 1000}, r3.Vec{Z: 1})
}

// CutReference is Reference without the muscle beyond a plane, as most meshes
// from an MRI are. The plane passes through a point, and out is its unit normal.
func CutReference(spacingMm float64, through, out r3.Vec) (*mesh.Mesh, []mesh.Surface) {
	beyond := func(p r3.Vec) float64 { return r3.Dot(r3.Sub(p, through), out) }
	solid := lattice.Solid{Distance: func(p r3.Vec) float64 { return geom.SmoothMax(Muscle(p), beyond(p), 1) }}
	nodes, tets, onSurface := lattice.Mesh(solid, r3.Box{Min: r3.Vec{X: -38, Y: -64, Z: -9}, Max: r3.Vec{X: 80, Y: 64, Z: 110}}, spacingMm)
	labels := make([]mesh.Surface, len(nodes))
	for n, p := range nodes {
		if !onSurface[n] {
			continue
		}
		switch d := distancesAt(p); min(d.lvBlood, d.rvBlood, -d.epicardium, -beyond(p)) {
		case d.lvBlood:
			labels[n] = mesh.LVEndo
		case d.rvBlood:
			labels[n] = mesh.RVEndo
		case -d.epicardium:
			labels[n] = mesh.Epi
		default:
			labels[n] = mesh.Base
		}
	}
	return &mesh.Mesh{Nodes: nodes, Tets: tets}, labels
}
