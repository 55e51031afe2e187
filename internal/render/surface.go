package render

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/mesh"
)

// Surface is the boundary of a heart, ready to be drawn many times. It is not
// changed once built.
type Surface struct {
	heart  *mesh.Heart
	turn   basis   // the rows of Body's rotation
	centre r3.Vec  // of the bounding box, in the body frame
	radius float64 // of the sphere about the centre that holds every point
	axes   axes
	cut    Plane // the zero value removes nothing
	shells bool  // it is the endocardia alone

	landmarks []Landmark
	marked    bool // they are drawn

	points    []point
	triangles [][3]int32 // of points, anticlockwise seen from outside
}

// point is a corner of the surface's triangles.
type point struct {
	at, normal r3.Vec // in the body frame, from the centre
	// It lies a fraction of the way from its nearest node to another.
	node, other int32
	fraction    float32
	onCut       bool
	onVessel    bool
}

// A boundary of more than maxTriangles is thinned to one point in each cube of
// side thinMM, which no picture of a whole heart resolves.
const (
	maxTriangles = 40_000
	thinMM       = 1.5
)

// NewSurface finds the boundary of a heart. It needs Nodes, Tets and Body, and
// takes the heart's axes from Segment if there is one.
func NewSurface(heart *mesh.Heart) *Surface {
	m := heart.Body.Matrix()
	s := &Surface{heart: heart, turn: basis{m.VecRow(0), m.VecRow(1), m.VecRow(2)}, triangles: heart.Boundary()}
	pointOf := make([]int32, len(heart.Nodes)) // 1 more than the index; 0 for none yet
	for i := range s.triangles {
		for k, node := range s.triangles[i] {
			if pointOf[node] == 0 {
				s.points = append(s.points, point{at: s.Place(heart.Nodes[node]), node: node, other: node})
				pointOf[node] = int32(len(s.points))
			}
			s.triangles[i][k] = pointOf[node] - 1
		}
	}
	s.recentre()
	s.findNormals()
	s.axes = s.findAxes()
	s.landmarks = s.findLandmarks()
	if len(s.triangles) > maxTriangles {
		s.thin()
	}
	return s
}

// Place takes a point from the frame of the heart's nodes to the one that
// cameras and planes use: the body's axes, from the middle of the heart.
func (s *Surface) Place(p r3.Vec) r3.Vec {
	return r3.Sub(r3.Add(s.turn.see(p), s.heart.Body.Shift), s.centre)
}

// empty returns a surface in the same frame with nothing in it.
func (s *Surface) empty() *Surface {
	part := *s
	part.points, part.triangles = nil, nil
	return &part
}

// add appends a point and returns its index.
func (s *Surface) add(p point) int32 {
	s.points = append(s.points, p)
	return int32(len(s.points) - 1)
}

func (s *Surface) recentre() {
	if len(s.points) == 0 {
		return
	}
	s.centre = bounds(len(s.points), func(i int) r3.Vec { return s.points[i].at }).Center()
	for i := range s.points {
		p := &s.points[i]
		p.at = r3.Sub(p.at, s.centre)
		s.radius = max(s.radius, r3.Norm(p.at))
	}
}

func bounds(n int, at func(i int) r3.Vec) r3.Box {
	lo, hi := at(0), at(0)
	for i := range n {
		p := at(i)
		lo = r3.Vec{X: min(lo.X, p.X), Y: min(lo.Y, p.Y), Z: min(lo.Z, p.Z)}
		hi = r3.Vec{X: max(hi.X, p.X), Y: max(hi.Y, p.Y), Z: max(hi.Z, p.Z)}
	}
	return r3.Box{Min: lo, Max: hi}
}

// findNormals averages the faces round each point, weighted by area.
func (s *Surface) findNormals() {
	for _, t := range s.triangles {
		normal := r3.Triangle{s.points[t[0]].at, s.points[t[1]].at, s.points[t[2]].at}.Normal()
		for _, p := range t {
			s.points[p].normal = r3.Add(s.points[p].normal, normal)
		}
	}
	for i, p := range s.points {
		if r3.Norm(p.normal) > 0 {
			s.points[i].normal = r3.Unit(p.normal)
		}
	}
}

// thin merges the points of each cube into its first, and drops the triangles that collapse.
func (s *Surface) thin() {
	thinned := s.empty()
	first := map[[3]int32]int32{}
	merged := make([]int32, len(s.points))
	step := func(v float64) int32 { return int32(math.Floor(v / thinMM)) }
	for i, p := range s.points {
		cube := [3]int32{step(p.at.X), step(p.at.Y), step(p.at.Z)}
		if _, known := first[cube]; !known {
			first[cube] = thinned.add(p)
		}
		merged[i] = first[cube]
	}
	for _, t := range s.triangles {
		if a, b, c := merged[t[0]], merged[t[1]], merged[t[2]]; a != b && b != c && a != c {
			thinned.triangles = append(thinned.triangles, [3]int32{a, b, c})
		}
	}
	*s = *thinned
}

// Cavities returns the two endocardia as shells, as a mapping catheter draws
// them. A heart without labelled surfaces is returned whole.
func (s *Surface) Cavities() *Surface {
	labels := s.heart.Surface
	shells := s.empty()
	shells.shells = true
	outer := make([]int32, len(s.points)) // 1 more than the index; the point after it faces the blood
	for i, p := range s.points {
		if labels != nil && (labels[p.node] == mesh.LVEndo || labels[p.node] == mesh.RVEndo) {
			flipped := p
			flipped.normal = r3.Scale(-1, p.normal)
			outer[i] = shells.add(flipped) + 1
			shells.add(p)
		}
	}
	for _, t := range s.triangles {
		if a, b, c := outer[t[0]], outer[t[1]], outer[t[2]]; a > 0 && b > 0 && c > 0 {
			shells.triangles = append(shells.triangles, [3]int32{a - 1, c - 1, b - 1}, [3]int32{a, b, c})
		}
	}
	if len(shells.triangles) == 0 {
		return s
	}
	return shells
}
