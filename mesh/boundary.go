package mesh

import (
	"cmp"
	"runtime"
	"slices"

	"github.com/cardiotwin/cardiotwin/internal/parallel"
)

// faceCorners lists the face opposite each corner, facing out of a tetrahedron
// of positive volume.
var faceCorners = [4][3]int{{1, 2, 3}, {0, 3, 2}, {0, 1, 3}, {0, 2, 1}}

// face is 4 × a tetrahedron + the corner that the face leaves out.
type face = int32

func (m *Mesh) faceNodes(f face) [3]int32 {
	t, c := &m.Tets[f/4], &faceCorners[f%4]
	return [3]int32{t[c[0]], t[c[1]], t[c[2]]}
}

// Boundary returns the triangles that belong to one tetrahedron only. Seen from
// outside, their nodes run anticlockwise.
func (m *Mesh) Boundary() [][3]int32 {
	faces := m.boundaryFaces()
	triangles := make([][3]int32, len(faces))
	for i, f := range faces {
		t := m.faceNodes(f)
		if m.signedVolume(int(f/4)) < 0 {
			t[1], t[2] = t[2], t[1]
		}
		triangles[i] = t
	}
	return triangles
}

// boundaryFaces files each face under its lowest node, and chains those of one node
// by their middle node, so that matching faces needs no hash table. It returns
// them in the order of their nodes.
func (m *Mesh) boundaryFaces() []face {
	byNode := newBuckets(len(m.Nodes), func(put func(bucket int, item int32)) {
		for t, tet := range m.Tets {
			low01, low23 := min(tet[0], tet[1]), min(tet[2], tet[3])
			put(int(min(tet[1], low23)), face(4*t))
			put(int(min(tet[0], low23)), face(4*t+1))
			put(int(min(low01, tet[3])), face(4*t+2))
			put(int(min(low01, tet[2])), face(4*t+3))
		}
	})
	parts := make([][]face, runtime.GOMAXPROCS(0))
	parallel.Ranges(len(parts), func(from, to int) {
		parts[from] = m.loneFaces(byNode, from*len(m.Nodes)/len(parts), to*len(m.Nodes)/len(parts))
	})
	return slices.Concat(parts...)
}

// loneFaces returns those that are filed once only, under a range of nodes.
func (m *Mesh) loneFaces(byNode buckets, from, to int) []face {
	type filed struct {
		middle, high int32
		face         face
		earlier      int32 // the last before it with the same middle node, counted from 1
		shared       bool
	}
	var lone []face
	var group []filed
	latest := make([]int32, len(m.Nodes)) // in the group, for each middle node
	for node := from; node < to; node++ {
		group = group[:0]
		for _, f := range byNode.at(node) {
			t := &m.Tets[f/4]
			a, b, c := t[(f+1)&3], t[(f+2)&3], t[(f+3)&3]
			high := max(a, b, c)
			middle := a ^ b ^ c ^ high ^ int32(node)
			i := latest[middle]
			for i > 0 && group[i-1].high != high {
				i = group[i-1].earlier
			}
			if i > 0 {
				group[i-1].shared = true
			} else {
				group = append(group, filed{middle: middle, high: high, face: f, earlier: latest[middle]})
				latest[middle] = int32(len(group))
			}
		}
		for _, g := range group {
			latest[g.middle] = 0
		}
		group = slices.DeleteFunc(group, func(g filed) bool { return g.shared })
		slices.SortFunc(group, func(a, b filed) int { return cmp.Or(cmp.Compare(a.middle, b.middle), cmp.Compare(a.high, b.high)) })
		for _, g := range group {
			lone = append(lone, g.face)
		}
	}
	return lone
}

// buckets holds many short lists in one allocation.
type buckets struct {
	start []int
	items []int32
}

// newBuckets calls fill twice: to count the items, and to store them.
func newBuckets(n int, fill func(put func(bucket int, item int32))) buckets {
	start := make([]int, n+2)
	fill(func(b int, _ int32) { start[b+2]++ })
	for i := 2; i < len(start); i++ {
		start[i] += start[i-1]
	}
	items := make([]int32, start[n+1])
	fill(func(b int, item int32) {
		items[start[b+1]] = item
		start[b+1]++
	})
	return buckets{start, items}
}

func (b buckets) at(i int) []int32 { return b.items[b.start[i]:b.start[i+1]] }
