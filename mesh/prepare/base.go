package prepare

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/internal/geom"
	"github.com/cardiotwin/cardiotwin/mesh"
)

// findBase returns the nodes where ab is 1, given those where the cavities open.
func findBase(s *boundary, labels []mesh.Surface, rims []int32) []int32 {
	base := slices.Clone(rims)
	for _, surface := range endocardia {
		base = append(base, seam(s, labels, surface, base)...)
	}
	closed := sealed(labels, base)
	if len(closed) == 0 {
		return base
	}
	// The roof of a sealed cavity stands in for its valves.
	const roofShare = 0.1
	axis := s.towardBluntEnd(labelled(s, labels, mesh.LVEndo))
	if len(base) > 0 {
		axis = geom.Unit(s.mouth(s.where(func(n int32) bool { return isEndo(labels[n]) })))
	}
	for _, surface := range closed {
		wall := labelled(s, labels, surface)
		low, high := s.extent(wall, axis)
		base = append(base, slices.DeleteFunc(wall, func(n int32) bool { return r3.Dot(s.points[n], axis) < high-roofShare*(high-low) })...)
	}
	return base
}

// openings returns the nodes labelled as base and those where two surfaces
// meet, unless that is at a hole in a wall.
func openings(s *boundary, labels []mesh.Surface) []int32 {
	rims := s.patches(onRim(s, labels))
	if len(rims) == 0 {
		return nil
	}
	top := s.centre(rims[0].nodes)
	down := r3.Sub(s.centre(s.nodes), top)
	var base []int32
	for _, rim := range rims {
		depth := r3.Dot(r3.Sub(s.centre(rim.nodes), top), down) / r3.Norm2(down) // 1 at the heart's centre
		if share := rim.area / rims[0].area; share > 0.25 && depth < 1 || share > 0.05 && depth < 0.5 {
			base = append(base, rim.nodes...)
		}
	}
	return base
}

// onRim returns a test for the nodes that are labelled as base, or lie where two surfaces meet.
func onRim(s *boundary, labels []mesh.Surface) func(node int32) bool {
	on := make([]bool, len(labels))
	for _, face := range s.faces {
		a, b, c := labels[face[0]], labels[face[1]], labels[face[2]]
		if min(a, b, c) != mesh.Interior && (a != b || a != c || a == mesh.Base) {
			on[face[0]], on[face[1]], on[face[2]] = true, true, true
		}
	}
	return func(n int32) bool { return on[n] }
}

// seam returns the shortest path over an endocardium between its inflow and its
// outflow valve, or nil if it has one opening. Cut along that path the wall is a
// disc, so that ab and rt can tell all its places apart, the outflow tract's too.
func seam(s *boundary, labels []mesh.Surface, surface mesh.Surface, base []int32) (path []int32) {
	own := make([]bool, len(labels))
	for _, n := range base {
		own[n] = labels[n] == surface
	}
	rims := s.patches(func(n int32) bool { return own[n] })
	if len(rims) < 2 {
		return nil
	}
	mm, _ := s.march(rims[0].nodes, func(f int32) bool {
		return !slices.ContainsFunc(s.faces[f][:], func(n int32) bool { return labels[n] != surface })
	})
	at := slices.MinFunc(rims[1].nodes, func(a, b int32) int { return cmp.Compare(mm[a], mm[b]) })
	for !math.IsInf(mm[at], 0) {
		// Of the nodes nearer to the first rim, take the one on the steepest way down.
		next, steepest := at, 0.0
		for _, f := range s.around.at(at) {
			for _, n := range s.faces[f] {
				if slope := (mm[at] - mm[n]) / geom.Distance(s.points[at], s.points[n]); slope > steepest {
					next, steepest = n, slope
				}
			}
		}
		if next == at {
			break
		}
		at, path = next, append(path, next)
	}
	return path
}

// sealed lists the endocardia that do not reach the base.
func sealed(labels []mesh.Surface, base []int32) []mesh.Surface {
	return slices.DeleteFunc(slices.Clone(endocardia[:]), func(surface mesh.Surface) bool {
		return slices.ContainsFunc(base, func(n int32) bool { return labels[n] == surface })
	})
}

// towardBluntEnd returns the long axis of a wall, pointing away from its narrower end.
func (s *boundary) towardBluntEnd(wall []int32) r3.Vec {
	centre := s.centre(wall)
	farthest := slices.MaxFunc(wall, func(a, b int32) int {
		return cmp.Compare(geom.Distance(s.points[a], centre), geom.Distance(s.points[b], centre))
	})
	// The narrow end reaches farthest from the centre, and power iteration keeps that sign.
	axis := geom.Unit(r3.Sub(centre, s.points[farthest]))
	for range 20 {
		var sum r3.Vec
		for _, n := range wall {
			p := r3.Sub(s.points[n], centre)
			sum = geom.Plus(sum, s.area[n]*r3.Dot(p, axis), p)
		}
		axis = geom.Unit(sum)
	}
	return axis
}
