package mesh

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"
)

// grid lists, for each cube of a lattice, the items whose bounds touch it.
type grid struct {
	box  r3.Box
	step float64
	size [3]int
	buckets
}

// newGrid files n items in at most about the given number of cubes.
func newGrid(box r3.Box, cubes, n int, bounds func(item int) r3.Box) *grid {
	g := emptyGrid(box, cubes)
	g.file(n, func(item int) (lo, hi [3]int) {
		b := bounds(item)
		return g.cubeOf(b.Min), g.cubeOf(b.Max)
	})
	return g
}

// newTetGrid is newGrid for a mesh's tetrahedra, and finds each node's cube only once.
func newTetGrid(box r3.Box, cubes int, m *Mesh) *grid {
	g, cubeOf := emptyGrid(box, cubes), make([][3]int32, len(m.Nodes))
	for n, p := range m.Nodes {
		c := g.cubeOf(p)
		cubeOf[n] = [3]int32{int32(c[0]), int32(c[1]), int32(c[2])}
	}
	g.file(len(m.Tets), func(tet int) (lo, hi [3]int) {
		t := &m.Tets[tet]
		a, b, c, d := &cubeOf[t[0]], &cubeOf[t[1]], &cubeOf[t[2]], &cubeOf[t[3]]
		for axis := range 3 {
			lo[axis], hi[axis] = int(min(a[axis], b[axis], c[axis], d[axis])), int(max(a[axis], b[axis], c[axis], d[axis]))
		}
		return lo, hi
	})
	return g
}

func emptyGrid(box r3.Box, cubes int) *grid {
	extent := box.Size()
	g := &grid{box: box, step: max(extent.X, extent.Y, extent.Z, 1e-9)}
	sizeAt := func(step float64) [3]int {
		return [3]int{int(extent.X/step) + 1, int(extent.Y/step) + 1, int(extent.Z/step) + 1}
	}
	// Shrinking step by step also suits boxes that are flat or long.
	for range 100 {
		if s := sizeAt(0.85 * g.step); s[0]*s[1]*s[2] > cubes {
			break
		}
		g.step *= 0.85
	}
	g.size = sizeAt(g.step)
	return g
}

// file lists each of n items in the cubes from its lowest to its highest.
func (g *grid) file(n int, span func(item int) (lo, hi [3]int)) {
	g.buckets = newBuckets(g.size[0]*g.size[1]*g.size[2], func(put func(int, int32)) {
		for item := range n {
			lo, hi := span(item)
			for k := lo[2]; k <= hi[2]; k++ {
				for j := lo[1]; j <= hi[1]; j++ {
					for i := lo[0]; i <= hi[0]; i++ {
						put(g.index([3]int{i, j, k}), int32(item))
					}
				}
			}
		}
	})
}

// cubeOf returns the cube that holds p, or the nearest one.
func (g *grid) cubeOf(p r3.Vec) [3]int {
	d := r3.Scale(1/g.step, r3.Sub(p, g.box.Min))
	return [3]int{
		int(clamp(d.X, 0, float64(g.size[0]-1))),
		int(clamp(d.Y, 0, float64(g.size[1]-1))),
		int(clamp(d.Z, 0, float64(g.size[2]-1))),
	}
}

func (g *grid) index(c [3]int) int { return c[0] + g.size[0]*(c[1]+g.size[1]*c[2]) }

// searchNear visits every item that may be nearer to p than the best so far,
// in growing shells of cubes. visit returns the best squared distance so far.
func (g *grid) searchNear(p r3.Vec, visit func(item int32) float64) {
	c, best := g.cubeOf(p), math.Inf(1)
	outside := distance2ToBox(p, g.box)
	for r := range max(g.size[0], g.size[1], g.size[2]) {
		if gap := float64(max(r-1, 0)) * g.step; outside+gap*gap > best {
			return
		}
		g.shell(c, r, func(cube [3]int) {
			items := g.at(g.index(cube))
			if len(items) == 0 || distance2ToBox(p, g.cubeBounds(cube)) > best {
				return
			}
			for _, item := range items {
				best = visit(item)
			}
		})
	}
}

// shell visits the cubes that are r steps from c along their farthest axis.
func (g *grid) shell(c [3]int, r int, visit func(cube [3]int)) {
	for k := max(c[2]-r, 0); k <= min(c[2]+r, g.size[2]-1); k++ {
		for j := max(c[1]-r, 0); j <= min(c[1]+r, g.size[1]-1); j++ {
			stride := 2 * r
			if k == c[2]-r || k == c[2]+r || j == c[1]-r || j == c[1]+r {
				stride = 1
			}
			for i := c[0] - r; i <= min(c[0]+r, g.size[0]-1); i += stride {
				if i >= 0 {
					visit([3]int{i, j, k})
				}
			}
		}
	}
}

func (g *grid) cubeBounds(c [3]int) r3.Box {
	lo := r3.Add(g.box.Min, r3.Scale(g.step, r3.Vec{X: float64(c[0]), Y: float64(c[1]), Z: float64(c[2])}))
	return r3.Box{Min: lo, Max: r3.Add(lo, r3.Vec{X: g.step, Y: g.step, Z: g.step})}
}

func distance2ToBox(p r3.Vec, b r3.Box) float64 {
	x := p.X - clamp(p.X, b.Min.X, b.Max.X)
	y := p.Y - clamp(p.Y, b.Min.Y, b.Max.Y)
	z := p.Z - clamp(p.Z, b.Min.Z, b.Max.Z)
	return x*x + y*y + z*z
}

// clamp takes NaN to lo, so that its result is always safe as an index.
func clamp(x, lo, hi float64) float64 {
	if x > hi {
		return hi
	}
	if x > lo {
		return x
	}
	return lo
}
