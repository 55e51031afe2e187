package render

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"
)

// vessel sketches an artery that leaves a valve's ring squarely, and turns a share of the way toward the head.
func (s *Surface) vessel(ring []r3.Vec, name, short string, lengthMM, rise float64) Landmark {
	const steps = 6
	at := middleOf(ring[1:])
	var area r3.Vec
	for i := 1; i < len(ring); i++ {
		area = r3.Add(area, r3.Scale(0.5, r3.Cross(r3.Sub(ring[i-1], at), r3.Sub(ring[i], at))))
	}
	out := r3.Unit(area)
	if r3.Dot(out, s.axes.base) < 0 {
		out = r3.Scale(-1, out)
	}
	l := Landmark{Kind: Vessel, Name: name, Short: short, Line: []r3.Vec{at}, RadiusMM: math.Sqrt(r3.Norm(area) / math.Pi)}
	for i := range steps {
		share := rise * float64(i) / (steps - 1)
		at = r3.Add(at, r3.Scale(lengthMM/steps, r3.Unit(r3.Add(r3.Scale(1-share, out), r3.Vec{Z: share}))))
		l.Line = append(l.Line, at)
	}
	l.At = l.Line[steps-2]
	return l
}

// Marked returns the same surface with its landmarks in the picture. Only a whole heart has
// its vessels. It copies every point, so keep the result.
func (s *Surface) Marked() *Surface {
	marked := *s
	marked.marked = true
	if s.cut != (Plane{}) || s.shells {
		return &marked
	}
	marked.points, marked.triangles = slices.Clip(s.points), slices.Clip(s.triangles)
	for _, l := range s.landmarks {
		if l.Kind == Vessel {
			marked.addTube(l)
		}
	}
	return &marked
}

// Shows reports whether a landmark is part of the surface's picture. The
// endocardia have no grooves, and an opened heart has no vessels.
func (s *Surface) Shows(l Landmark) bool {
	return s.marked && !(s.shells && l.Kind == Groove) && !(l.Kind == Vessel && (s.shells || s.cut != Plane{}))
}

// addTube adds the outside and the inside of a vessel.
func (s *Surface) addTube(l Landmark) {
	const sides = 20
	// Whoever picks a point of the vessel gets the node nearest to its valve.
	root, node, nearest := s.Place(l.Line[0]), int32(0), math.Inf(1)
	for _, p := range s.points {
		if d := r3.Norm2(r3.Sub(p.at, root)); d < nearest {
			node, nearest = p.node, d
		}
	}
	first, across := int32(len(s.points)), r3.Vec{X: 0.3, Y: 0.9, Z: 0.1}
	for i, middle := range l.Line {
		along := r3.Unit(r3.Sub(s.Place(l.Line[min(i+1, len(l.Line)-1)]), s.Place(l.Line[max(i-1, 0)])))
		side := r3.Unit(r3.Cross(along, across))
		across = r3.Cross(side, along) // carried from ring to ring, so that the tube does not twist
		for k := range sides {
			normal, _ := spin(across, side, 360*float64(k)/sides)
			p := point{at: r3.Add(s.Place(middle), r3.Scale(l.RadiusMM, normal)), normal: normal, node: node, other: node, onVessel: true}
			s.add(p)
			p.normal = r3.Vec{} // the inside is in shadow
			s.add(p)
		}
	}
	corner := func(ring, k int) int32 { return first + int32(2*(ring*sides+k%sides)) }
	for i := range len(l.Line) - 1 {
		for k := range sides {
			a, b, c, d := corner(i, k), corner(i, k+1), corner(i+1, k+1), corner(i+1, k)
			s.triangles = append(s.triangles, [3]int32{a, b, c}, [3]int32{a, c, d}, [3]int32{a + 1, c + 1, b + 1}, [3]int32{a + 1, d + 1, c + 1})
		}
	}
}
