package render

import "gonum.org/v1/gonum/spatial/r3"

// Plane cuts a heart. What lies more than OffsetMM from the heart's centre
// along Normal, a unit vector of the body frame, is removed.
type Plane struct {
	Normal   r3.Vec
	OffsetMM float64
}

// beyond is how far a point of the surface's frame lies on the side that is removed.
func (p Plane) beyond(at r3.Vec) float64 { return r3.Dot(p.Normal, at) - p.OffsetMM }

// Cut returns what a plane leaves of a whole heart. The cut face takes its
// values from the nodes inside the wall. It visits every tetrahedron, so keep the result.
func (s *Surface) Cut(plane Plane) *Surface {
	part := s.empty()
	part.cut = plane
	part.clip(s)
	part.close()
	return part
}

// clip adds the near side of a surface's triangles.
func (s *Surface) clip(whole *Surface) {
	kept := make([]int32, len(whole.points)) // -1 for a point that is removed
	for i, p := range whole.points {
		if kept[i] = -1; s.cut.beyond(p.at) <= 0 {
			kept[i] = s.add(p)
		}
	}
	var corners []int32
	for _, t := range whole.triangles {
		corners = corners[:0]
		for k, from := range t {
			to := t[(k+1)%3]
			if kept[from] >= 0 {
				corners = append(corners, kept[from])
			}
			if kept[from] >= 0 != (kept[to] >= 0) {
				corners = append(corners, s.add(s.crossing(whole.points[from], whole.points[to])))
			}
		}
		for k := 2; k < len(corners); k++ {
			s.triangles = append(s.triangles, [3]int32{corners[0], corners[k-1], corners[k]})
		}
	}
}

// crossing is where the plane meets the edge between two nodes.
func (s *Surface) crossing(a, b point) point {
	da, db := s.cut.beyond(a.at), s.cut.beyond(b.at)
	t := da / (da - db)
	if t > 0.5 {
		a, b, t = b, a, 1-t
	}
	between := func(u, v r3.Vec) r3.Vec { return r3.Add(u, r3.Scale(t, r3.Sub(v, u))) }
	return point{at: between(a.at, b.at), normal: between(a.normal, b.normal), node: a.node, other: b.node, fraction: float32(t)}
}

// close adds the plane's section through each tetrahedron.
func (s *Surface) close() {
	removed := make([]uint8, len(s.heart.Nodes))
	for node, p := range s.heart.Nodes {
		if s.cut.beyond(s.Place(p)) > 0 {
			removed[node] = 1
		}
	}
	corner := func(node int32) point {
		return point{at: s.Place(s.heart.Nodes[node]), normal: s.cut.Normal, node: node}
	}
	for _, tet := range s.heart.Tets {
		if n := removed[tet[0]] + removed[tet[1]] + removed[tet[2]] + removed[tet[3]]; n == 0 || n == 4 {
			continue
		}
		first := int32(len(s.points))
		for _, a := range tet {
			for _, b := range tet {
				if removed[a] < removed[b] {
					p := s.crossing(corner(a), corner(b))
					p.onCut = true
					s.add(p)
				}
			}
		}
		// Four crossings come in the order of a Z, so this is a strip.
		for p := first; int(p)+2 < len(s.points); p++ {
			t := [3]int32{p, p + 1, p + 2}
			if r3.Dot(r3.Triangle{s.points[p].at, s.points[p+1].at, s.points[p+2].at}.Normal(), s.cut.Normal) < 0 {
				t[1], t[2] = t[2], t[1]
			}
			s.triangles = append(s.triangles, t)
		}
	}
}
