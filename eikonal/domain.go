package eikonal

import (
	"errors"
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/internal/parallel"
	"github.com/cardiotwin/cardiotwin/mesh"
)

// domain is the part of a Solver that does not depend on the speeds.
type domain struct {
	heart   *mesh.Heart
	locator *mesh.Locator
	// edges holds, for each tetrahedron, the edges from its first corner to the
	// others in its (fibre, sheet, normal) frame, stretched where it conducts slowly.
	edges [][3][3]float32
	// shortEdgeMm is about the lower quartile of their lengths.
	shortEdgeMm float64
	// corners lists 4·tetrahedron + corner for each node, and endoCorners
	// 4·triangle + corner. Tissue that blocks is in neither.
	corners, endoCorners lists
	endo                 []triangle
	neighbours           lists
	// conduction is Heart.Conduction averaged to the nodes.
	conduction []float32

	cellStore cellStore
	marches   sync.Pool
}

// triangle is a face of the endocardium.
type triangle struct {
	nodes [3]int32
	// opposite holds the squared length of the side that faces each corner, in
	// mm², stretched where it conducts slowly.
	opposite [3]float64
}

// lists holds a list of numbers for each node.
type lists struct{ start, items []int32 }

func (l lists) of(node int32) []int32 { return l.items[l.start[node]:l.start[node+1]] }

// newLists calls each twice: it must add the same items both times.
func newLists(nodes int, each func(add func(node, item int32))) lists {
	start := make([]int32, nodes+2)
	each(func(node, _ int32) { start[node+2]++ })
	for i := 2; i < len(start); i++ {
		start[i] += start[i-1]
	}
	items := make([]int32, start[nodes+1])
	each(func(node, item int32) {
		items[start[node+1]] = item
		start[node+1]++
	})
	return lists{start[:nodes+1], items}
}

func newDomain(h *mesh.Heart) (*domain, error) {
	if err := h.Mesh.Validate(); err != nil {
		return nil, err
	}
	for _, n := range []int{len(h.Fibre), len(h.Sheet), len(h.Surface)} {
		if n != 0 && n != len(h.Nodes) {
			return nil, errors.New("the fibres, sheets and surface labels need one value per node")
		}
	}
	if h.Conduction != nil && len(h.Conduction) != len(h.Tets) {
		return nil, errors.New("the conduction factors need one value per tetrahedron")
	}
	d := &domain{heart: h, edges: make([][3][3]float32, len(h.Tets))}
	parallel.Do(
		func() { d.locator = mesh.NewLocator(&h.Mesh) },
		func() { parallel.Ranges(len(h.Tets), d.measureEdges) },
		func() { d.listCorners(); d.linkNodes() },
		d.findEndocardium)
	d.shortEdgeMm = d.shortEdge()
	return d, nil
}

func (d *domain) listCorners() {
	h := d.heart
	d.corners = newLists(len(h.Nodes), func(add func(node, item int32)) {
		for t, tet := range h.Tets {
			if d.tetConduction(t) > 0 {
				for corner, node := range tet {
					add(node, int32(4*t+corner))
				}
			}
		}
	})
}

func (d *domain) tetConduction(tet int) float64 {
	if d.heart.Conduction == nil {
		return 1
	}
	return float64(d.heart.Conduction[tet])
}

// measureEdges sets the edges of a range of the tetrahedra.
func (d *domain) measureEdges(from, to int) {
	h := d.heart
	for t := from; t < to; t++ {
		tet := h.Tets[t]
		if d.tetConduction(t) <= 0 {
			continue
		}
		fibre, sheet := r3.Vec{X: 1}, r3.Vec{Y: 1}
		if h.Fibre != nil {
			fibre, sheet = h.TetFrame(t)
		}
		normal := r3.Cross(fibre, sheet)
		for i := range 3 {
			e := r3.Scale(1/d.tetConduction(t), r3.Sub(h.Nodes[tet[i+1]], h.Nodes[tet[0]]))
			d.edges[t][i] = [3]float32{float32(r3.Dot(e, fibre)), float32(r3.Dot(e, sheet)), float32(r3.Dot(e, normal))}
		}
	}
}

func (d *domain) shortEdge() float64 {
	const samples = 500
	var lengths []float64
	for t := 0; t < len(d.edges); t += len(d.edges)/samples + 1 {
		for _, e := range d.edges[t] {
			if mm := math.Sqrt(float64(e[0]*e[0] + e[1]*e[1] + e[2]*e[2])); mm > 0 && mm < never {
				lengths = append(lengths, mm)
			}
		}
	}
	if len(lengths) == 0 { // hardly anything conducts
		return 1
	}
	slices.Sort(lengths)
	return lengths[len(lengths)/4]
}

func (d *domain) linkNodes() {
	n := len(d.heart.Nodes)
	d.conduction = make([]float32, n)
	d.neighbours = lists{start: make([]int32, 1, n+1), items: make([]int32, 0, 14*n)}
	seenFrom := make([]int32, n)
	for node := range int32(n) {
		seenFrom[node] = node + 1
		corners := d.corners.of(node)
		var sum float64
		for _, corner := range corners {
			sum += d.tetConduction(int(corner / 4))
			for _, other := range d.heart.Tets[corner/4] {
				if seenFrom[other] != node+1 {
					seenFrom[other] = node + 1
					d.neighbours.items = append(d.neighbours.items, other)
				}
			}
		}
		d.conduction[node] = float32(sum / float64(max(1, len(corners))))
		d.neighbours.start = append(d.neighbours.start, int32(len(d.neighbours.items)))
	}
}

// endoOf returns the endocardium that a node lies on, or mesh.Interior.
func (d *domain) endoOf(node int32) mesh.Surface {
	if s := d.heart.Surface; s != nil && (s[node] == mesh.LVEndo || s[node] == mesh.RVEndo) {
		return s[node]
	}
	return mesh.Interior
}

// findEndocardium collects the faces of conducting tetrahedra whose nodes all
// lie on one endocardium.
func (d *domain) findEndocardium() {
	h := d.heart
	for t, tet := range h.Tets {
		if d.endoOf(tet[0]) == mesh.Interior && d.endoOf(tet[1]) == mesh.Interior { // every face has one of the two
			continue
		}
		for skip := range tet {
			face := triangle{nodes: [3]int32{tet[(skip+1)%4], tet[(skip+2)%4], tet[(skip+3)%4]}}
			side := d.endoOf(face.nodes[0])
			if side == mesh.Interior || side != d.endoOf(face.nodes[1]) || side != d.endoOf(face.nodes[2]) || d.tetConduction(t) <= 0 {
				continue
			}
			for i := range 3 {
				edge := r3.Sub(h.Nodes[face.nodes[(i+1)%3]], h.Nodes[face.nodes[(i+2)%3]])
				face.opposite[i] = r3.Norm2(edge) / math.Pow(d.tetConduction(t), 2)
			}
			d.endo = append(d.endo, face)
		}
	}
	d.endoCorners = newLists(len(h.Nodes), func(add func(node, item int32)) {
		for t, face := range d.endo {
			for corner, node := range face.nodes {
				add(node, int32(4*t+corner))
			}
		}
	})
}
