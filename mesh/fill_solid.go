package mesh

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/internal/lattice"
)

// interior tells the inside of a shell from the outside by counting the
// triangles above a point, so it does not depend on which way they face.
type interior struct {
	*shell
	columns *grid // of the triangles' shadows in z = 0
}

func newInterior(s *shell) *interior {
	shadow := func(b r3.Box) r3.Box {
		b.Min.Z, b.Max.Z = 0, 0
		return b
	}
	bounds := func(i int) r3.Box { return shadow(s.boundsOf(s.triangles[i][:])) }
	return &interior{s, newSparingGrid(shadow(s.box), len(s.triangles), bounds)}
}

func (s *shell) boundsOf(nodes []int32) r3.Box { return (&Mesh{Nodes: s.nodes}).boundsOf(nodes) }

// newSparingGrid uses fewer cubes where long items would be filed in too many.
func newSparingGrid(box r3.Box, n int, bounds func(int) r3.Box) *grid {
	cubes := min(max(4*n, 4096), 1<<21)
	for ; cubes > 1; cubes /= 2 {
		empty, entries := emptyGrid(box, cubes), 0
		for i := range n {
			b := bounds(i)
			lo, hi := empty.cubeOf(b.Min), empty.cubeOf(b.Max)
			entries += (hi[0] - lo[0] + 1) * (hi[1] - lo[1] + 1) * (hi[2] - lo[2] + 1)
		}
		if entries < 32*n+1<<20 {
			break
		}
	}
	return newGrid(box, cubes, n, bounds)
}

// crossings appends the heights at which the upright line through p meets the shell.
func (in *interior) crossings(heights []float64, p r3.Vec) []float64 {
	for _, i := range in.columns.at(in.columns.index(in.columns.cubeOf(p))) {
		// A triangle's nodes are sorted, so both triangles on an edge compute
		// the same value for it, and the line passes through exactly one.
		t := &in.triangles[i]
		a, b, c := &in.nodes[t[0]], &in.nodes[t[1]], &in.nodes[t[2]]
		wc, ab := edgeSide(a, b, p)
		wa, bc := edgeSide(b, c, p)
		if ab != bc {
			continue
		}
		if wb, ac := edgeSide(a, c, p); ac != ab && wa-wb+wc != 0 {
			heights = append(heights, (wa*a.Z-wb*b.Z+wc*c.Z)/(wa-wb+wc))
		}
	}
	return heights
}

// edgeSide returns twice the area of the shadow of a, b and p, and whether p is
// to the left of the edge. A point on it is taken as moved a little in y, and less in x.
func edgeSide(a, b *r3.Vec, p r3.Vec) (area float64, left bool) {
	area = float64((a.X-p.X)*(b.Y-p.Y)) - float64((a.Y-p.Y)*(b.X-p.X)) // never fused
	if area != 0 {
		return area, area > 0
	}
	return 0, b.X > a.X || b.X == a.X && b.Y < a.Y
}

func (in *interior) contains(p r3.Vec) bool {
	if distance2ToBox(p, in.box) > 0 {
		return false
	}
	inside := false
	for _, z := range in.crossings(make([]float64, 0, 16), p) {
		inside = inside != (z > p.Z)
	}
	return inside
}

// volume sums the lengths inside along a lattice of upright lines.
func (in *interior) volume() (mm3 float64) {
	const lines = 160
	size := in.box.Size()
	var heights []float64
	for i := range lines * lines {
		// The offsets keep the lines off any lattice that the surface follows.
		x, y := (float64(i%lines)+0.4871)/lines, (float64(i/lines)+0.5213)/lines
		heights = in.crossings(heights[:0], r3.Add(in.box.Min, r3.Vec{X: x * size.X, Y: y * size.Y}))
		slices.Sort(heights)
		for k := 1; k < len(heights); k += 2 {
			mm3 += heights[k] - heights[k-1]
		}
	}
	return mm3 * size.X * size.Y / (lines * lines)
}

// proximity finds the nearest of some triangles or edges.
type proximity struct {
	*grid
	bounds  []r3.Box
	nearest func(item int32, p r3.Vec) r3.Vec
}

func newProximity(box r3.Box, n int, bounds func(int) r3.Box, nearest func(int32, r3.Vec) r3.Vec) *proximity {
	x := &proximity{newSparingGrid(box, n, bounds), make([]r3.Box, n), nearest}
	for i := range n {
		x.bounds[i] = bounds(i)
	}
	return x
}

// within returns the nearest point and its distance, or p and reach if none is nearer.
func (x *proximity) within(p r3.Vec, reach float64) (r3.Vec, float64) {
	found, best := p, reach*reach
	search := func(cube [3]int) {
		items := x.at(x.index(cube))
		if len(items) == 0 || distance2ToBox(p, x.cubeBounds(cube)) >= best {
			return
		}
		for _, item := range items {
			if distance2ToBox(p, x.bounds[item]) < best {
				q := x.nearest(item, p)
				if d := r3.Norm2(r3.Sub(p, q)); d < best {
					found, best = q, d
				}
			}
		}
	}
	for r := 0; r <= slices.Max(x.size[:]) && float64(r-1)*x.step < math.Sqrt(best); r++ {
		x.shell(x.cubeOf(p), r, search)
	}
	if best == reach*reach {
		return p, reach
	}
	return found, math.Sqrt(best)
}

// indexedInterior is an interior with what the mesher needs to find its surface.
type indexedInterior struct {
	*interior
	faces, rims *proximity
}

// longestEdge is the lattice's, in spacings.
const longestEdge = 1.26

func newIndexedInterior(in *interior) *indexedInterior {
	faces := newProximity(in.box, len(in.triangles), func(i int) r3.Box { return in.boundsOf(in.triangles[i][:]) },
		func(i int32, p r3.Vec) r3.Vec {
			q, _ := nearestOnTriangle(p, in.corners(i))
			return q
		})
	rims := newProximity(in.box, len(in.creases), func(i int) r3.Box { return in.boundsOf(in.creases[i][:]) },
		func(i int32, p r3.Vec) r3.Vec {
			a, b := in.nodes[in.creases[i][0]], in.nodes[in.creases[i][1]]
			along := r3.Sub(b, a)
			return lerp(a, b, clamp(r3.Dot(r3.Sub(p, a), along)/r3.Norm2(along), 0, 1))
		})
	return &indexedInterior{in, faces, rims}
}

func (b *indexedInterior) solid(spacingMm float64) lattice.Solid {
	snap := func(x *proximity, reach float64) func(r3.Vec) (r3.Vec, bool) {
		return func(p r3.Vec) (r3.Vec, bool) {
			q, d := x.within(p, reach)
			return q, d < reach
		}
	}
	reach := longestEdge * spacingMm // no edge from further away is cut
	distance := func(p r3.Vec) float64 {
		switch _, d := b.faces.within(p, reach); {
		case d < 1e-9*spacingMm:
			return 0
		case b.contains(p):
			return -d
		default:
			return d
		}
	}
	return lattice.Solid{Distance: distance, Inside: b.contains, Nearest: snap(b.faces, reach), NearestCrease: snap(b.rims, 0.7*spacingMm)}
}
