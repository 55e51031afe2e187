package sampledata

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/internal/lattice"
	"github.com/cardiotwin/cardiotwin/internal/testenv"
	"github.com/cardiotwin/cardiotwin/mesh"
)

// checkSolid requires well-shaped tetrahedra inside one closed surface with no
// tunnel, which a hole in a wall or a strand across a cavity would make.
func checkSolid(t *testing.T, h *mesh.Heart, leastQuality float64) {
	t.Helper()
	worst := 1.0
	for _, tet := range h.Tets {
		worst = min(worst, lattice.CornersOf(h.Nodes, tet).Quality())
	}
	if worst < leastQuality {
		t.Errorf("worst quality %.3f, want at least %g", worst, leastQuality)
	}
	boundary := h.Boundary()
	edges, nodes := map[[2]int32]int{}, map[int32]bool{}
	for _, tri := range boundary {
		for k, n := range tri {
			edges[[2]int32{n, tri[(k+1)%3]}]++
			nodes[n] = true
		}
	}
	for e, count := range edges {
		if count != 1 || edges[[2]int32{e[1], e[0]}] != 1 {
			t.Errorf("the surface is pinched or open at edge %v", e)
			break
		}
	}
	if euler := len(nodes) - len(edges)/2 + len(boundary); euler != 2 {
		t.Errorf("Euler characteristic %d, want a sphere's 2", euler)
	}
	for n, s := range h.Surface {
		if nodes[int32(n)] && s == mesh.Interior {
			t.Fatalf("node %d is on the boundary but has no label", n)
		}
	}
}

func TestHeartIsASoundSolid(t *testing.T) {
	h := Heart()
	t.Logf("%d nodes, %d tetrahedra, %.1f mL", len(h.Nodes), len(h.Tets), h.Volume()/1000)
	checkSolid(t, h, 0.25)
	if n := len(h.Nodes); n < 8000 || n > 9500 {
		t.Errorf("%d nodes, want 8000 to 9500", n)
	}
	if c := h.Centre(); r3.Norm(c) > 1e-9 {
		t.Errorf("centred at %v", c)
	}
}

func TestOtherShapesAreSoundSolids(t *testing.T) {
	testenv.Slow(t)
	rng := rand.New(rand.NewPCG(1, 2))
	between := func(lo, hi float64) float64 { return lo + (hi-lo)*rng.Float64() }
	for range 12 {
		s := Shape{
			LVRadiusMm: between(15, 45), LVLengthMm: between(40, 90), BaseMm: between(0, 25),
			LVWallMm: between(6, 20), ApexWallMm: between(5.2, 20), RVWallMm: between(3.5, 9),
			RVWidthMm: between(15, 50), RVReach: between(0.8, 0.97),
		}
		s.SpacingMm = min(between(2.8, 4), s.RVWallMm/1.21)
		h, err := NewHeart(s)
		if err != nil {
			t.Fatalf("%+v: %v", s, err)
		}
		if checkSolid(t, h, 0.15); t.Failed() {
			t.Fatalf("with %+v", s)
		}
	}
}

func TestChartInvertsTheCoordinates(t *testing.T) {
	h := Heart()
	chart := mesh.NewChart(h)
	var sum, count, worst [2]float64
	for n, c := range h.Coords {
		d, v := r3.Norm(r3.Sub(chart.Position(c), h.Nodes[n])), c.Ventricle
		sum[v], count[v], worst[v] = sum[v]+d, count[v]+1, math.Max(worst[v], d)
	}
	for v := range sum {
		t.Logf("%v: mean %.2f mm, worst %.2f mm", mesh.Ventricle(v), sum[v]/count[v], worst[v])
		if sum[v]/count[v] > 0.8 || worst[v] > 7 {
			t.Error("the chart is too far from the nodes")
		}
	}
}

func BenchmarkNewHeart(b *testing.B) {
	for b.Loop() {
		if _, err := NewHeart(DefaultShape()); err != nil {
			b.Fatal(err)
		}
	}
}

func BenchmarkNewChart(b *testing.B) {
	h := Heart()
	for b.Loop() {
		mesh.NewChart(h)
	}
}
