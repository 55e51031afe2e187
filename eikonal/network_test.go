package eikonal

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/mesh"
)

// In a bar at 1 m/s, a fibre from 10 mm to 90 mm is a short cut whose times are known exactly.
func TestWavesEnterAndLeaveANetwork(t *testing.T) {
	h := &mesh.Heart{Mesh: *mesh.Box(r3.Vec{X: 100, Y: 2, Z: 2}, 2)}
	s, err := NewSolver(h, Speeds{Fibre: 1, Sheet: 1, Normal: 1})
	if err != nil {
		t.Fatal(err)
	}
	at := func(x float64) int32 {
		for n, p := range h.Nodes {
			if p == (r3.Vec{X: x}) {
				return int32(n)
			}
		}
		panic("no such node")
	}
	inf := math.Inf(1)
	for _, c := range []struct{ startMs, entryMs, slowness, want float64 }{
		{inf, inf, 1, 100},
		{inf, 7, 1, 10 + 7 + 20 + 3 + 10},
		{inf, 7, 2, 20 + 7 + 20 + 3 + 20}, // only the muscle slows
		{4, 7, 1, 4 + 20 + 3 + 10},
	} {
		network := &Network{
			Junctions: []NetworkJunction{{at(10), c.startMs, 3, c.entryMs}, {at(90), inf, 3, c.entryMs}},
			Fibres:    []NetworkFibre{{1, 0, 20}},
		}
		times, err := s.SolveNetwork([]Source{{}}, network, c.slowness)
		if err != nil || math.Abs(float64(times[at(100)])-c.want) > 0.01 {
			t.Errorf("%+v: the far end is at %v ms (%v)", c, times[at(100)], err)
		}
	}
	for _, bad := range []Network{
		{Junctions: []NetworkJunction{{Node: -1}}},
		{Junctions: []NetworkJunction{{ExitMs: math.NaN()}}},
		{Junctions: []NetworkJunction{{}}, Fibres: []NetworkFibre{{0, 1, 1}}},
		{Junctions: []NetworkJunction{{}, {}}, Fibres: []NetworkFibre{{0, 1, -1}}},
	} {
		if _, err := s.SolveNetwork(nil, &bad, 1); err == nil {
			t.Errorf("%+v is taken", bad)
		}
	}
}
