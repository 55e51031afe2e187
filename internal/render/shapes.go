package render

import "gonum.org/v1/gonum/spatial/r3"

// These give shapes to a picture that is drawn elsewhere, as by the report's script.

// Vessels returns the tubes that Marked adds, inside and out, in the frame of Place.
func (s *Surface) Vessels() (points []r3.Vec, triangles [][3]int32) {
	tubes := s.empty().Marked()
	for _, p := range tubes.points {
		points = append(points, p.at)
	}
	return points, tubes.triangles
}

// BustParts returns the ellipsoids that Bust draws: the head, the nose, the neck, and then the rest.
func BustParts() (centres, radii []r3.Vec) {
	for _, part := range bust {
		centres, radii = append(centres, part.centre), append(radii, part.radii)
	}
	return centres, radii
}
