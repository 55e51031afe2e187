package lattice

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/internal/geom"
)

// warp moves onto the surface each node that is near the cut in one of its
// edges, nearest first, since every move spares the neighbours theirs.
func (m *mesher) warp(spacingMm float64) {
	const near = 0.4 // of the edge
	nearCut := func(a, b int32) bool {
		va, vb := m.value[a], m.value[b]
		return va*vb < 0 && va/(va-vb) < near
	}
	nodes, around := m.nodesWhere(func(n int32, tet [4]int32) bool {
		return nearCut(n, tet[0]) || nearCut(n, tet[1]) || nearCut(n, tet[2]) || nearCut(n, tet[3])
	})
	slices.SortStableFunc(nodes, func(a, b int32) int { return cmp.Compare(math.Abs(m.value[a]), math.Abs(m.value[b])) })
	for _, n := range nodes {
		if !slices.ContainsFunc(around[n], func(tet [4]int32) bool {
			return slices.ContainsFunc(tet[:], func(other int32) bool { return nearCut(n, other) })
		}) {
			continue
		}
		from, value := m.nodes[n], m.value[n]
		to, ok := m.Nearest(from)
		m.nodes[n], m.value[n] = to, 0
		if !ok || slices.ContainsFunc(around[n], m.crushed) || value < 0 && m.pierces(to, around[n]) {
			m.nodes[n], m.value[n] = from, value
			if depth := 0.35 * spacingMm; ok && value < 0 && value > -depth {
				// A node that must stay inside retreats, or its cuts would be slivers.
				if p := Lerp(to, from, -depth/value); p.Z <= m.top && m.Distance(p) < value {
					m.nodes[n], m.value[n] = p, m.Distance(p)
				}
			}
		}
	}
}

// crushed reports whether a tetrahedron that reaches inside is nearly flat, as
// when two nodes move to the tip of a narrow cavity.
func (m *mesher) crushed(t [4]int32) bool {
	return min(m.value[t[0]], m.value[t[1]], m.value[t[2]], m.value[t[3]]) < 0 && CornersOf(m.nodes, t).Quality() < 0.1
}

// pierces reports whether an edge from p, on the surface, passes through a thin
// wall on its way to a node outside. It would not be cut, and would leave a hole.
func (m *mesher) pierces(p r3.Vec, around [][4]int32) bool {
	for _, tet := range around {
		for _, n := range tet {
			if q := m.nodes[n]; m.value[n] > 0 && m.Distance(Lerp(p, q, 0.5)) < -0.15*geom.Distance(p, q) {
				return true
			}
		}
	}
	return false
}

// nodesWhere returns the nodes that pass a test in any of their tetrahedra, and
// all the tetrahedra round each of those nodes.
func (m *mesher) nodesWhere(test func(n int32, tet [4]int32) bool) (nodes []int32, around [][][4]int32) {
	around = make([][][4]int32, len(m.nodes))
	for _, tet := range m.tets {
		for _, n := range tet {
			if around[n] == nil && test(n, tet) {
				nodes, around[n] = append(nodes, n), make([][4]int32, 0, 24)
			}
		}
	}
	for _, tet := range m.tets {
		for _, n := range tet {
			if around[n] != nil {
				around[n] = append(around[n], tet)
			}
		}
	}
	return nodes, around
}
