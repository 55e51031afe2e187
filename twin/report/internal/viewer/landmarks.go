package viewer

import (
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/internal/render"
)

// anatomyData is what tells a reader which way round the heart is.
type anatomyData struct {
	Landmarks []landmark `json:"landmarks"`
	// VesselPoints and VesselTriangles are the stumps of the great arteries, which are no part of the mesh.
	VesselPoints    []vector   `json:"vesselPoints"`
	VesselTriangles [][3]int32 `json:"vesselTriangles"`
	// BustCentres and BustRadii are the ellipsoids of a small figure of the patient, within the unit sphere.
	BustCentres []vector `json:"bustCentres"`
	BustRadii   []vector `json:"bustRadii"`
}

type landmark struct {
	Kind     string   `json:"kind"`
	Name     string   `json:"name"`
	Short    string   `json:"short"`
	Colour   string   `json:"colour"`
	At       vector   `json:"at"`
	Line     []vector `json:"line"`
	RadiusMM float64  `json:"radiusMm"`
}

var kindNames = map[render.LandmarkKind]string{render.Ring: "ring", render.Groove: "groove", render.Spot: "spot", render.Vessel: "vessel"}

func newAnatomy(s *render.Surface) anatomyData {
	points, triangles := s.Vessels()
	centres, radii := render.BustParts()
	d := anatomyData{[]landmark{}, newVectors(points), append([][3]int32{}, triangles...), newVectors(centres), newVectors(radii)}
	for _, l := range s.Landmarks() {
		var line []r3.Vec
		for _, p := range l.Line {
			line = append(line, s.Place(p))
		}
		d.Landmarks = append(d.Landmarks, landmark{
			kindNames[l.Kind], l.Name, l.Short, l.Kind.Colour().String(), newVector(s.Place(l.At)), newVectors(line), rounded(l.RadiusMM),
		})
	}
	return d
}

// newVectors never returns nil, which JSON would write as null.
func newVectors(list []r3.Vec) []vector {
	vectors := make([]vector, len(list))
	for i, v := range list {
		vectors[i] = newVector(v)
	}
	return vectors
}
