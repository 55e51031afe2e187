package prepare

import (
	"cmp"
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/internal/geom"
	"github.com/cardiotwin/cardiotwin/mesh"
)

// boundary is the surface of a mesh. Its arrays are indexed by the mesh's nodes.
type boundary struct {
	points []r3.Vec
	faces  [][3]int32
	around lists   // the faces of each node
	nodes  []int32 // those on the boundary
	area   []float64
	normal []r3.Vec // outward
	total  float64  // mm²
	// openness is the share of the sky that each node sees. It is worked out on first use.
	openness func() []float64
}

func newBoundary(m *mesh.Mesh) *boundary {
	s := &boundary{points: m.Nodes, faces: m.Boundary(), area: make([]float64, len(m.Nodes)), normal: make([]r3.Vec, len(m.Nodes))}
	s.around = newLists(len(m.Nodes), func(put func(list, item int32)) {
		for f, face := range s.faces {
			for _, n := range face {
				put(n, int32(f))
			}
		}
	})
	for f, face := range s.faces {
		v := s.areaVector(int32(f))
		s.total += geom.Length(v)
		for _, n := range face {
			s.area[n] += geom.Length(v) / 3
			s.normal[n] = r3.Add(s.normal[n], v)
		}
	}
	for n := range int32(len(m.Nodes)) {
		if s.has(n) {
			s.nodes = append(s.nodes, n)
			s.normal[n] = geom.Unit(s.normal[n])
		}
	}
	s.openness = sync.OnceValue(s.castShadows)
	return s
}

func (s *boundary) has(node int32) bool { return len(s.around.at(node)) > 0 }

func (s *boundary) areaVector(f int32) r3.Vec {
	face := s.faces[f]
	a := s.points[face[0]]
	return r3.Scale(0.5, r3.Cross(r3.Sub(s.points[face[1]], a), r3.Sub(s.points[face[2]], a)))
}

// where lists the boundary nodes that pass a test.
func (s *boundary) where(keep func(node int32) bool) []int32 {
	var nodes []int32
	for _, n := range s.nodes {
		if keep(n) {
			nodes = append(nodes, n)
		}
	}
	return nodes
}

// patch is a connected part of the boundary.
type patch struct {
	nodes []int32
	area  float64
}

// patches splits the nodes that pass a test into connected parts, the largest first.
func (s *boundary) patches(keep func(node int32) bool) []patch {
	g := newGroups(len(s.points))
	for _, face := range s.faces {
		for k, a := range face {
			if b := face[(k+1)%3]; keep(a) && keep(b) {
				g.join(a, b)
			}
		}
	}
	var patches []patch
	index := map[int32]int{}
	for _, n := range s.where(keep) {
		i, ok := index[g.root(n)]
		if !ok {
			i, patches = len(patches), append(patches, patch{})
			index[g.root(n)] = i
		}
		patches[i].nodes = append(patches[i].nodes, n)
		patches[i].area += s.area[n]
	}
	slices.SortStableFunc(patches, func(a, b patch) int { return cmp.Compare(b.area, a.area) })
	return patches
}

func (s *boundary) patchOf(nodes []int32) patch {
	p := patch{nodes: nodes}
	for _, n := range nodes {
		p.area += s.area[n]
	}
	return p
}

func (s *boundary) centre(nodes []int32) r3.Vec {
	var sum r3.Vec
	for _, n := range nodes {
		sum = geom.Plus(sum, s.area[n], s.points[n])
	}
	return r3.Scale(1/s.patchOf(nodes).area, sum)
}

// mouth returns the area vector of a cavity's openings, pointing out of them.
// A closed surface has none, so it equals that of the cavity's wall.
func (s *boundary) mouth(wall []int32) r3.Vec {
	var sum r3.Vec
	for _, n := range wall {
		for _, f := range s.around.at(n) {
			sum = geom.Plus(sum, 1.0/3, s.areaVector(f))
		}
	}
	return sum
}

func labelled(s *boundary, labels []mesh.Surface, surface mesh.Surface) []int32 {
	return s.where(func(n int32) bool { return labels[n] == surface })
}

// extent returns the least and the greatest height of some nodes along an axis.
func (s *boundary) extent(nodes []int32, axis r3.Vec) (low, high float64) {
	low, high = math.Inf(1), math.Inf(-1)
	for _, n := range nodes {
		low, high = min(low, r3.Dot(s.points[n], axis)), max(high, r3.Dot(s.points[n], axis))
	}
	return low, high
}

// widthAlong returns the area of a cavity's widest section across an axis, which
// is that of the wall that looks along it.
func (s *boundary) widthAlong(wall []int32, axis r3.Vec) (mm2 float64) {
	for _, n := range wall {
		mm2 += s.area[n] * max(r3.Dot(s.normal[n], axis), 0)
	}
	return mm2
}
