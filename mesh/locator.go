package mesh

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"
)

// Place is a point of a mesh.
type Place struct {
	Tet     int32
	Weights [4]float64 // of the nodes of Tet: none is negative, and they sum to 1
	Point   r3.Vec
	// DistanceMm is how far Point is from the point that was sought: 0 inside.
	DistanceMm float64
}

// Locator finds points in a mesh. It is safe for concurrent use.
type Locator struct {
	mesh     *Mesh
	tets     *grid
	faces    []face
	boundary *grid // of indices into faces
}

// NewLocator indexes a valid mesh, which must not change afterwards.
func NewLocator(m *Mesh) *Locator {
	box := m.Bounds()
	l := &Locator{mesh: m, faces: m.boundaryFaces()}
	l.tets = newTetGrid(box, len(m.Tets)/4+1, m)
	l.boundary = newGrid(box, 2*len(l.faces), len(l.faces), func(i int) r3.Box {
		nodes := m.faceNodes(l.faces[i])
		return m.boundsOf(nodes[:])
	})
	return l
}

// Locate returns p within the tetrahedron that holds it, or else the point of
// the mesh that is nearest to p. If p is not finite, it returns a node of the
// first tetrahedron at an infinite distance.
func (l *Locator) Locate(p r3.Vec) Place {
	if distance2ToBox(p, l.tets.box) == 0 {
		for _, tet := range l.tets.at(l.tets.index(l.tets.cubeOf(p))) {
			if w, ok := l.mesh.weightsInside(tet, p); ok {
				return Place{Tet: tet, Weights: w, Point: p}
			}
		}
	}
	return l.nearestOnBoundary(p)
}

func (l *Locator) nearestOnBoundary(p r3.Vec) Place {
	m, best := l.mesh, math.Inf(1)
	place := Place{Weights: [4]float64{1}, Point: m.Nodes[m.Tets[0][0]]}
	l.boundary.searchNear(p, func(item int32) float64 {
		f := l.faces[item]
		n := m.faceNodes(f)
		q, w := nearestOnTriangle(p, [3]r3.Vec{m.Nodes[n[0]], m.Nodes[n[1]], m.Nodes[n[2]]})
		if d := r3.Norm2(r3.Sub(p, q)); d < best {
			best, place = d, Place{Tet: f / 4, Point: q}
			for k, corner := range faceCorners[f%4] {
				place.Weights[corner] = w[k]
			}
		}
		return best
	})
	place.DistanceMm = math.Sqrt(best)
	return place
}

// weightsInside returns the barycentric coordinates of p, if the tetrahedron holds it.
func (m *Mesh) weightsInside(tet int32, p r3.Vec) (w [4]float64, ok bool) {
	// Rounding must not lose a point on the face between two tetrahedra.
	const slack = 1e-10
	t := m.Tets[tet]
	o := m.Nodes[t[0]]
	a, b, c, d := r3.Sub(m.Nodes[t[1]], o), r3.Sub(m.Nodes[t[2]], o), r3.Sub(m.Nodes[t[3]], o), r3.Sub(p, o)
	bc, da := r3.Cross(b, c), r3.Cross(d, a)
	det := r3.Dot(a, bc)
	w[1], w[2], w[3] = r3.Dot(d, bc)/det, -r3.Dot(c, da)/det, r3.Dot(b, da)/det
	w[0] = 1 - w[1] - w[2] - w[3]
	if !(w[0] >= -slack && w[1] >= -slack && w[2] >= -slack && w[3] >= -slack) {
		return w, false
	}
	if det*det <= 1e-20*r3.Norm2(a)*r3.Norm2(b)*r3.Norm2(c) {
		return w, false // flat, so the weights are rounding noise
	}
	sum := max(w[0], 0) + max(w[1], 0) + max(w[2], 0) + max(w[3], 0)
	for k := range w {
		w[k] = max(w[k], 0) / sum
	}
	return w, true
}

// nearestOnTriangle returns the point of t nearest to p, and its weights.
func nearestOnTriangle(p r3.Vec, t [3]r3.Vec) (q r3.Vec, w [3]float64) {
	a, b, d := r3.Sub(t[1], t[0]), r3.Sub(t[2], t[0]), r3.Sub(p, t[0])
	n := r3.Cross(a, b)
	u, v := r3.Dot(r3.Cross(d, b), n)/r3.Norm2(n), r3.Dot(r3.Cross(a, d), n)/r3.Norm2(n)
	if u >= 0 && v >= 0 && u+v <= 1 {
		return r3.Add(t[0], r3.Add(r3.Scale(u, a), r3.Scale(v, b))), [3]float64{1 - (u + v), u, v}
	}
	best := math.Inf(1)
	for i := range t {
		j := (i + 1) % 3
		edge := r3.Sub(t[j], t[i])
		s := clamp(r3.Dot(r3.Sub(p, t[i]), edge)/r3.Norm2(edge), 0, 1)
		on := lerp(t[i], t[j], s)
		if d := r3.Norm2(r3.Sub(p, on)); d < best {
			best, q, w = d, on, [3]float64{}
			w[i], w[j] = 1-s, s
		}
	}
	return q, w
}
