package viewer

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/mesh"
)

// A shell has at most this many points and triangles, which leaves about 2 mm between the points of an adult heart.
const (
	maxShellPoints    = 20_000
	maxShellTriangles = 48_000
)

// shell is the boundary of a heart. Its points are nodes of the mesh, so their values are exact.
type shell struct {
	places   []r3.Vec // of all the heart's nodes
	surfaces []mesh.Surface
	radiusMM float64

	nodes     []int32
	triangles [][3]int32 // of indices into nodes, anticlockwise seen from outside
}

func newShell(h *mesh.Heart, places []r3.Vec) *shell {
	s := &shell{places: places, surfaces: h.Surface, radiusMM: 1e-3}
	boundary := h.Boundary()
	s.connect(boundary, func(node int32) int32 { return node })
	all := s.nodes
	for _, node := range all {
		s.radiusMM = max(s.radiusMM, r3.Norm(places[node]))
	}
	for cubeMM := s.radiusMM / 50; len(s.nodes) > maxShellPoints || len(s.triangles) > maxShellTriangles; cubeMM *= 1.15 {
		s.connect(boundary, s.cluster(all, cubeMM))
	}
	return s
}

// connect rebuilds the shell with each node replaced by the one that stands for
// it. Triangles that collapse are dropped, which leaves a closed surface closed.
func (s *shell) connect(boundary [][3]int32, standIn func(node int32) int32) {
	s.nodes, s.triangles = nil, nil
	pointOf := make([]int32, len(s.places)) // 1 more than the index; 0 for none yet
	for _, t := range boundary {
		t = [3]int32{standIn(t[0]), standIn(t[1]), standIn(t[2])}
		if t[0] == t[1] || t[1] == t[2] || t[0] == t[2] {
			continue
		}
		for k, node := range t {
			if pointOf[node] == 0 {
				s.nodes = append(s.nodes, node)
				pointOf[node] = int32(len(s.nodes))
			}
			t[k] = pointOf[node] - 1
		}
		s.triangles = append(s.triangles, t)
	}
}

// cluster lets the most central node of each cube stand for the others. Nodes
// of different surfaces stay apart, so that the two sides of a thin wall do not fuse.
func (s *shell) cluster(nodes []int32, cubeMM float64) (standIn func(node int32) int32) {
	type cube struct {
		x, y, z int32
		surface mesh.Surface
	}
	step := func(mm float64) int32 { return int32(math.Floor(mm / cubeMM)) }
	members := map[cube][]int32{}
	for _, node := range nodes {
		p := s.places[node]
		c := cube{step(p.X), step(p.Y), step(p.Z), s.surfaces[node]}
		members[c] = append(members[c], node)
	}
	chosen := make([]int32, len(s.places))
	for _, group := range members {
		var middle r3.Vec
		for _, node := range group {
			middle = r3.Add(middle, r3.Scale(1/float64(len(group)), s.places[node]))
		}
		best := group[0]
		for _, node := range group {
			if r3.Norm2(r3.Sub(s.places[node], middle)) < r3.Norm2(r3.Sub(s.places[best], middle)) {
				best = node
			}
		}
		for _, node := range group {
			chosen[node] = best
		}
	}
	return func(node int32) int32 { return chosen[node] }
}

func (s *shell) samples() []sample {
	samples := make([]sample, len(s.nodes))
	for i, node := range s.nodes {
		samples[i] = sample{nodes: [4]int32{node, node, node, node}, weights: [4]float32{1}}
	}
	return samples
}

type shellData struct {
	// Points has x, y and z of each point, in steps of StepMM.
	Points    packed  `json:"points"`
	StepMM    float64 `json:"stepMm"`
	Triangles packed  `json:"triangles"`
	// Endocardial is 1 for a point that lines a cavity.
	Endocardial packed `json:"endocardial"`
}

func (s *shell) data() shellData {
	stepMM := s.radiusMM / 4000
	return shellData{
		Points: pack(3*len(s.nodes), 3, func(i int) int {
			return int(math.Round(newVector(s.places[s.nodes[i/3]])[i%3] / stepMM))
		}),
		StepMM:    stepMM,
		Triangles: pack(3*len(s.triangles), 3, func(i int) int { return int(s.triangles[i/3][i%3]) }),
		Endocardial: pack(len(s.nodes), 1, func(i int) int {
			if surface := s.surfaces[s.nodes[i]]; surface == mesh.LVEndo || surface == mesh.RVEndo {
				return 1
			}
			return 0
		}),
	}
}
