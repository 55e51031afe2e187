// Package simscan cuts a known heart into a label map, as a scanner and a segmentation would.
package simscan

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/internal/voxels"
	"github.com/cardiotwin/cardiotwin/mesh"
)

// The labels that Cut writes.
const (
	LV = iota + 1
	Muscle
	RV
	RVWall
)

// Protocol says how to cut a heart.
type Protocol struct {
	PixelMm, SliceMm float64
	// Axial slices lie across the body, and others across the LV.
	Axial bool
	// ShiftMm is the standard deviation of each slice's displacement along each of its axes.
	ShiftMm float64
	// BelowMitralMm leaves out the short-axis slices that are less far below the mitral valve. Far below zero it keeps them all.
	BelowMitralMm float64
	Seed          uint64
}

// UsualMRI is a routine short-axis stack: thick slices, each moved a little by
// breathing, that stop below the mitral valve.
var UsualMRI = Protocol{PixelMm: 1.8, SliceMm: 10, ShiftMm: 2, BelowMitralMm: 3}

// Image is a label map in the body frame.
type Image struct {
	voxels.Grid
	Labels []int16
}

// Cut returns the label map of a heart as it lies in the body.
func Cut(h *mesh.Heart, p Protocol) *Image {
	nodes := make([]r3.Vec, len(h.Nodes))
	for n, node := range h.Nodes {
		nodes[n] = h.Body.Apply(node)
	}
	up, top := r3.Vec{Z: 1}, math.Inf(1)
	if !p.Axial {
		var mitral r3.Vec
		up, mitral = longAxis(h, nodes)
		top = r3.Dot(mitral, up) - p.BelowMitralMm
	}
	u := r3.Unit(r3.Cross(r3.Vec{Y: 1}, up))
	v := r3.Cross(up, u)
	for n, node := range nodes {
		nodes[n] = r3.Vec{X: r3.Dot(node, u), Y: r3.Dot(node, v), Z: r3.Dot(node, up)}
	}
	const marginMm = 16
	random, box := rand.New(rand.NewPCG(p.Seed, 17)), (&mesh.Mesh{Nodes: nodes, Tets: h.Tets}).Bounds()
	corner, size := r3.Sub(box.Min, r3.Vec{X: marginMm, Y: marginMm, Z: (1 + random.Float64()) * p.SliceMm}), box.Size()
	m := &Image{Grid: voxels.Grid{
		Size:   [3]int{int((size.X + 2*marginMm) / p.PixelMm), int((size.Y + 2*marginMm) / p.PixelMm), int(size.Z/p.SliceMm) + 4},
		Origin: r3.Add(r3.Add(r3.Scale(corner.X, u), r3.Scale(corner.Y, v)), r3.Scale(corner.Z, up)),
		Step:   [3]r3.Vec{r3.Scale(p.PixelMm, u), r3.Scale(p.PixelMm, v), r3.Scale(p.SliceMm, up)},
	}}
	faces := h.Boundary()
	for k := range m.Size[2] {
		z, shift := corner.Z+float64(k)*p.SliceMm, r2.Scale(p.ShiftMm, r2.Vec{X: random.NormFloat64(), Y: random.NormFloat64()})
		var lines []line
		if z < top {
			lines = cross(h, nodes, faces, z)
		}
		for i := range m.Size[0] * m.Size[1] {
			at := r2.Vec{X: corner.X + float64(i%m.Size[0])*p.PixelMm, Y: corner.Y + float64(i/m.Size[0])*p.PixelMm}
			m.Labels = append(m.Labels, labelAt(r2.Add(at, shift), lines))
		}
	}
	return m
}

// longAxis leads from the LV's apical half to its basal half, and to the top of its lateral wall.
func longAxis(h *mesh.Heart, nodes []r3.Vec) (up, mitral r3.Vec) {
	centre := func(test func(mesh.Coord) bool) (sum r3.Vec) {
		count := 0.0
		for n, c := range h.Coords {
			if h.Surface[n] == mesh.LVEndo && test(c) {
				sum, count = r3.Add(sum, nodes[n]), count+1
			}
		}
		return r3.Scale(1/count, sum)
	}
	up = r3.Unit(r3.Sub(centre(func(c mesh.Coord) bool { return c.AB > 0.5 && c.AB < 0.7 }), centre(func(c mesh.Coord) bool { return c.AB < 0.2 })))
	return up, centre(func(c mesh.Coord) bool { return c.AB > 0.95 && c.RT > 0.1 && c.RT < 0.5 })
}

// line is where a face of the heart crosses a slice. The muscle is on one side of all.
type line struct {
	from, to r2.Vec
	surface  mesh.Surface
	rvWall   bool
}

func cross(h *mesh.Heart, nodes []r3.Vec, faces [][3]int32, z float64) (lines []line) {
	for _, face := range faces {
		l, crosses := line{surface: h.Surface[face[0]], rvWall: h.Segment[face[0]].RVFreeWall()}, false
		for k := range face {
			if a, b := nodes[face[k]], nodes[face[(k+1)%3]]; a.Z > z != (b.Z > z) {
				t := (z - a.Z) / (b.Z - a.Z)
				if p := (r2.Vec{X: a.X + t*(b.X-a.X), Y: a.Y + t*(b.Y-a.Y)}); a.Z > z {
					l.from, crosses = p, true
				} else {
					l.to = p
				}
			}
		}
		if crosses {
			lines = append(lines, l)
		}
	}
	return lines
}

// labelAt tells the inside of a contour by the angle that it spans, so that a valve's gap is closed too.
func labelAt(p r2.Vec, lines []line) int16 {
	var left, right int
	for _, l := range lines {
		if l.from.Y > p.Y != (l.to.Y > p.Y) {
			if l.from.X+(p.Y-l.from.Y)/(l.to.Y-l.from.Y)*(l.to.X-l.from.X) > p.X {
				right++
			} else {
				left++
			}
		}
	}
	if right%2 == 1 {
		nearest := slices.MinFunc(lines, func(a, b line) int {
			return int(math.Copysign(1, r2.Norm2(r2.Sub(a.from, p))-r2.Norm2(r2.Sub(b.from, p))))
		})
		if nearest.rvWall {
			return RVWall
		}
		return Muscle
	} else if left+right == 0 {
		return 0
	}
	var angles [mesh.Base + 1]float64
	for _, l := range lines {
		if l.surface == mesh.LVEndo || l.surface == mesh.RVEndo {
			a, b := r2.Sub(l.from, p), r2.Sub(l.to, p)
			angles[l.surface] += math.Atan2(r2.Cross(a, b), r2.Dot(a, b))
		}
	}
	if math.Abs(angles[mesh.LVEndo]) > math.Pi {
		return LV
	} else if math.Abs(angles[mesh.RVEndo]) > math.Pi {
		return RV
	}
	return 0
}
