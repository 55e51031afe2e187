// Package lattice fills a solid with well-shaped tetrahedra.
package lattice

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/internal/geom"
)

// Solid is a shape to fill. Only Distance is required.
type Solid struct {
	// Distance is about the signed distance to the surface in mm, negative inside.
	Distance func(r3.Vec) float64
	// Inside is a quicker test than Distance < 0.
	Inside func(r3.Vec) bool
	// Nearest returns the nearest point of the surface, if there is one close by.
	Nearest func(r3.Vec) (r3.Vec, bool)
	// NearestCrease returns the nearest point of a sharp edge, if there is one close by.
	NearestCrease func(r3.Vec) (r3.Vec, bool)
}

// mesher fills a solid with tetrahedra. It starts from a body-centred cubic
// lattice, moves the nodes that are close to the surface onto it, and cuts the
// edges that still cross it, so that no cut leaves a thin piece.
type mesher struct {
	Solid
	top float64 // the height of the flat base

	nodes []r3.Vec
	value []float64 // solid at each node, and exactly 0 on the surface
	tets  [][4]int32
	cuts  map[[2]int32]int32
}

// Mesh meshes the part of a solid that is under the top of the box, and says
// which nodes lie on the solid's surface. There is one node in each spacingMm³.
// The box must be centred on y = 0, and within 512 spacings of the origin.
func Mesh(solid Solid, box r3.Box, spacingMm float64) (nodes []r3.Vec, tets [][4]int32, onSurface []bool) {
	m := &mesher{Solid: solid, top: box.Max.Z, cuts: map[[2]int32]int32{}}
	if m.Inside == nil {
		m.Inside = func(p r3.Vec) bool { return m.Distance(p) < 0 }
	}
	if m.Nearest == nil {
		m.Nearest = m.project
	}
	m.layLattice(box, spacingMm*math.Cbrt(2))
	m.warp(spacingMm)
	lattice := m.tets
	m.tets = make([][4]int32, 0, len(lattice))
	for _, tet := range lattice {
		m.clip(tet)
	}
	m.relax()
	if m.NearestCrease != nil {
		m.sharpen()
	}
	return m.finish(spacingMm)
}

func (m *mesher) addNode(p r3.Vec, value float64) int32 {
	m.nodes, m.value = append(m.nodes, p), append(m.value, value)
	return int32(len(m.nodes) - 1)
}

// layLattice keeps the lattice's tetrahedra that reach into the solid. Four
// surround the line between the centres of each two neighbouring cubes.
func (m *mesher) layLattice(box r3.Box, side float64) {
	size := box.Size()
	nx, ny, nz := int32(size.X/side)+3, int32(size.Y/side)+3, int32(size.Z/side)+3
	dx, dy, dz := int32(2), 2*nx, 2*nx*ny
	m.nodes, m.value = make([]r3.Vec, 0, dz*nz), make([]float64, 0, dz*nz)
	for n := range dz * nz {
		// Even nodes are corners, and odd ones the centres of the cubes above
		// them. The topmost centres are lowered to the base, to make it flat.
		half := float64(n%2) / 2
		p := r3.Vec{
			X: box.Min.X + side*(float64(n%dy/dx)+half-1),
			Y: side * (float64(n%dz/dy) + half - float64(ny/2)),
			Z: m.top + side*min(float64(n/dz-nz+1)+half, 0),
		}
		m.addNode(p, m.Distance(p))
	}
	for n := int32(0); n < dz*nz; n += 2 {
		if n%dy < dx || n%dy >= dy-dx || n%dz < dy || n%dz >= dz-dy || n < dz {
			continue
		}
		m.addAround(n, dz, dx, dy)
		if n < dz*(nz-1) {
			m.addAround(n, dx, dy, dz)
			m.addAround(n, dy, dz, dx)
		}
	}
}

// addAround adds the tetrahedra on the face of a cube that starts at corner n
// and is spanned by the strides u and v.
func (m *mesher) addAround(n, across, u, v int32) {
	ring := [5]int32{n, n + u, n + u + v, n + v, n}
	for k := range 4 {
		t := [4]int32{n + 1 - across, n + 1, ring[k], ring[k+1]}
		if m.value[t[0]] < 0 || m.value[t[1]] < 0 || m.value[t[2]] < 0 || m.value[t[3]] < 0 {
			if CornersOf(m.nodes, t).Volume() < 0 {
				t[0], t[1] = t[1], t[0]
			}
			m.tets = append(m.tets, t)
		}
	}
}

// project finds the surface near p by Newton's method. A point of the base stays in it.
func (m *mesher) project(p r3.Vec) (r3.Vec, bool) {
	const h, longestStepMm = 1e-5, 2
	for range 12 {
		f := m.Distance(p)
		if math.Abs(f) < 1e-4 {
			return p, p.Z <= m.top
		}
		slope := func(d r3.Vec) float64 { return (m.Distance(r3.Add(p, d)) - f) / h }
		g := r3.Vec{X: slope(r3.Vec{X: h}), Y: slope(r3.Vec{Y: h})}
		if p.Z != m.top {
			g.Z = slope(r3.Vec{Z: h})
		}
		step := r3.Scale(f/r3.Norm2(g), g)
		p = r3.Sub(p, r3.Scale(min(1, longestStepMm/geom.Length(step)), step))
	}
	return p, false
}

// clip keeps the part of a tetrahedron that is inside, by splitting one crossing
// edge at a time. Neighbours agree on their shared face because the order depends
// on the edges alone; the shallowest cut goes first, to give short diagonals.
func (m *mesher) clip(tet [4]int32) {
	in, out, outside := -1, -1, false
	var first [3]float64
	for i, a := range tet {
		outside = outside || m.value[a] > 0
		for o, b := range tet {
			if m.value[a] < 0 && m.value[b] > 0 {
				rank := [3]float64{m.value[a] / (m.value[a] - m.value[b]), float64(a), float64(b)}
				if in < 0 || slices.Compare(rank[:], first[:]) < 0 {
					in, out, first = i, o, rank
				}
			}
		}
	}
	if in >= 0 {
		inner, outer, cut := tet, tet, m.cut(tet[in], tet[out])
		inner[out], outer[in] = cut, cut
		m.clip(inner)
		m.clip(outer)
	} else if !outside && !m.isSkin(tet) {
		m.tets = append(m.tets, tet)
	}
}

// isSkin reports whether all of a tetrahedron's nodes are on the surface, and
// it is a flat piece that lies along it, or spans a hollow.
func (m *mesher) isSkin(tet [4]int32) bool {
	for _, n := range tet {
		if m.value[n] != 0 {
			return false
		}
	}
	c := CornersOf(m.nodes, tet)
	return m.Distance(c.Centre()) > -0.1*math.Sqrt(c.meanSquareEdge())
}

func (m *mesher) cut(in, out int32) int32 {
	n, ok := m.cuts[[2]int32{in, out}]
	if !ok {
		a, b := m.nodes[in], m.nodes[out]
		t := bisect(0, 1, func(t float64) bool { return m.Inside(Lerp(a, b, t)) })
		n = m.addNode(Lerp(a, b, t), 0)
		m.cuts[[2]int32{in, out}] = n
	}
	return n
}

// finish drops the unused nodes and puts the rest in Morton order, so that
// neighbours in space are mostly neighbours in memory.
func (m *mesher) finish(spacingMm float64) (nodes []r3.Vec, tets [][4]int32, onSurface []bool) {
	var order []uint64 // the Morton code, then the old index
	index := make([]int32, len(m.nodes))
	for _, tet := range m.tets {
		for _, n := range tet {
			if index[n] == 0 {
				index[n] = -1
				order = append(order, morton(r3.Scale(1/spacingMm, m.nodes[n]))<<32|uint64(n))
			}
		}
	}
	slices.Sort(order)
	for i, key := range order {
		n := uint32(key)
		index[n] = int32(i)
		nodes, onSurface = append(nodes, m.nodes[n]), append(onSurface, m.value[n] == 0)
	}
	order = make([]uint64, len(m.tets))
	for i, t := range m.tets {
		order[i] = uint64(min(index[t[0]], index[t[1]], index[t[2]], index[t[3]]))<<32 | uint64(i)
	}
	slices.Sort(order)
	tets = make([][4]int32, len(order))
	for i, key := range order {
		t := m.tets[uint32(key)]
		tets[i] = [4]int32{index[t[0]], index[t[1]], index[t[2]], index[t[3]]}
	}
	return nodes, tets, onSurface
}

// morton interleaves the bits of a point whose coordinates are within ±512.
func morton(p r3.Vec) (code uint64) {
	x, y, z := uint64(p.X+512), uint64(p.Y+512), uint64(p.Z+512)
	for bit := range 10 {
		code |= (x>>bit&1 | y>>bit&1<<1 | z>>bit&1<<2) << (3 * bit)
	}
	return code
}

// Crossing bisects between a point where f is negative and one where it is not.
func Crossing(in, out float64, f func(float64) float64) float64 {
	return bisect(in, out, func(t float64) bool { return f(t) < 0 })
}

func bisect(in, out float64, inside func(float64) bool) float64 {
	for range 16 {
		if mid := (in + out) / 2; inside(mid) {
			in = mid
		} else {
			out = mid
		}
	}
	return (in + out) / 2
}

// Lerp returns the point a fraction t of the way from a to b.
func Lerp(a, b r3.Vec, t float64) r3.Vec { return r3.Add(a, r3.Scale(t, r3.Sub(b, a))) }
