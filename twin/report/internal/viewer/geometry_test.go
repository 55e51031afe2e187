package viewer

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/mesh"
)

// slab is a square plate about the origin, of cubes that are each cut into six tetrahedra.
func slab(cubes, layers int, cubeMM float64) *mesh.Heart {
	h, side := new(mesh.Heart), cubes+1
	for i := range side * side * (layers + 1) {
		x, y, z := i%side, i/side%side, i/side/side
		h.Nodes = append(h.Nodes, r3.Scale(cubeMM/2, r3.Vec{X: float64(2*x - cubes), Y: float64(2*y - cubes), Z: float64(2*z - layers)}))
		h.Surface = append(h.Surface, map[int]mesh.Surface{0: mesh.RVEndo, layers: mesh.Epi}[z])
		if x == cubes || y == cubes || z == layers {
			continue
		}
		at, steps := int32(i), [3]int32{1, int32(side), int32(side * side)}
		for _, order := range [][2]int{{0, 1}, {0, 2}, {1, 0}, {1, 2}, {2, 0}, {2, 1}} {
			h.Tets = append(h.Tets, [4]int32{at, at + steps[order[0]], at + steps[order[0]] + steps[order[1]], at + steps[0] + steps[1] + steps[2]})
		}
	}
	return h
}

func TestAThinnedShellStaysClosedAndKeepsAThinWall(t *testing.T) {
	h := slab(110, 1, 0.5)
	for i := range h.Nodes {
		h.Nodes[i].Z += 0.3 // both faces then lie in the same cubes
	}
	s := newShell(h, h.Nodes)
	if len(s.nodes) > maxShellPoints || len(s.nodes) < maxShellPoints/2 || len(s.triangles) > maxShellTriangles {
		t.Errorf("%d nodes became %d, with %d triangles", len(h.Nodes), len(s.nodes), len(s.triangles))
	}
	edges, volume := map[[2]int32]int{}, 0.0
	for _, corners := range s.triangles {
		var p [3]r3.Vec
		for k, point := range corners {
			p[k] = h.Nodes[s.nodes[point]]
			edges[[2]int32{point, corners[(k+1)%3]}]++
		}
		volume += r3.Dot(p[0], r3.Cross(p[1], p[2])) / 6
	}
	for edge, n := range edges {
		if back := edges[[2]int32{edge[1], edge[0]}]; back != n {
			t.Fatalf("an edge is passed %d times one way and %d the other", n, back)
		}
	}
	if want := 55 * 55 * 0.5; math.Abs(volume/want-1) > 0.05 {
		t.Errorf("it holds %.0f mm³; want %.0f", volume, want)
	}
}

func TestTheGridHoldsALinearMapExactly(t *testing.T) {
	h := slab(10, 2, 5)
	linear := func(p r3.Vec) float64 { return 3*p.X - 2*p.Y + p.Z }
	values := make([]float32, len(h.Nodes))
	for node, p := range h.Nodes {
		values[node] = float32(linear(p))
	}
	g := newGrid(h.Tets, h.Nodes, 36) // of cells of 1 mm, with corners at whole mm
	next := 0
	for i, filled := range g.filled {
		p := r3.Vec{X: float64(i%g.side - g.side/2), Y: float64(i/g.side%g.side - g.side/2), Z: float64(i/g.side/g.side - g.side/2)}
		if inside := max(math.Abs(p.X), math.Abs(p.Y)) <= 25 && math.Abs(p.Z) <= 5; inside != filled {
			t.Fatalf("at %v, filled is %v", p, filled)
		}
		if filled {
			if got := float64(g.samples[next].of(values)); math.Abs(got-linear(p)) > 1e-3 {
				t.Fatalf("at %v it has %g; want %g", p, got, linear(p))
			}
			next++
		}
	}
}

func TestAScarDoesNotSpreadPastItsNodes(t *testing.T) {
	values := []float32{10, 20, 30, float32(math.Inf(1))}
	healthy, scarred := sample{[4]int32{0, 1, 2, 3}, [4]float32{0.1, 0.6, 0.3, 0}}, sample{[4]int32{0, 1, 2, 3}, [4]float32{0.1, 0.1, 0.2, 0.6}}
	if a, b := healthy.of(values), scarred.of(values); a != 20 || finite(float64(b)) {
		t.Errorf("got %g beside the scar and %g in it", a, b)
	}
}
