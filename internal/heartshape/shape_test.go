package heartshape

import (
	"math"
	"math/rand/v2"
	"sync"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/internal/lattice"
	"github.com/cardiotwin/cardiotwin/mesh"
)

var reference = sync.OnceValues(func() (*mesh.Mesh, []mesh.Surface) { return Reference(3) })

// Each ventricle is a tube from its inflow to its outflow, so the muscle's surface has two handles.
func TestTheReferenceHasFourOpeningsAndNoHole(t *testing.T) {
	m, _ := reference()
	boundary, onSurface := m.Boundary(), map[int32]bool{}
	for _, face := range boundary {
		onSurface[face[0]], onSurface[face[1]], onSurface[face[2]] = true, true, true
	}
	if euler := len(onSurface) - len(boundary)/2; euler != -2 {
		t.Errorf("the surface's Euler characteristic is %d, want -2", euler)
	}
	for _, v := range []Valve{Mitral, Aortic, Tricuspid, Pulmonary} {
		for mm := -8.0; mm <= 8; mm++ {
			if Muscle(r3.Add(v.Centre, r3.Scale(mm, v.Out))) < v.RadiusMm/2 {
				t.Errorf("the valve at %v is not open", v.Centre)
			}
		}
	}
}

func TestAWarpGivesTheMeasuresThatItIsAskedFor(t *testing.T) {
	// The walls' faces along a line through both cavities, from the LV's epicardium on.
	var faces []r3.Vec
	at := func(x float64) r3.Vec { return r3.Vec{X: x, Y: 1, Z: 58} }
	for x := -45.0; x < 90; x += 0.05 {
		if Muscle(at(x)) < 0 != (Muscle(at(x+0.05)) < 0) {
			faces = append(faces, at(x))
		}
	}
	for _, s := range []Shape{ReferenceShape(), {42, 75, 6, 6.5, 30, 2.8}, {68, 100, 9, 9, 42, 3.5}, {46, 88, 14, 19, 36, 5}} {
		p := NewWarp(faces).To(s)
		for i, want := range []float64{s.LVWallMm, s.LVDiameterMm, s.SeptumMm, s.RVWidthMm, s.RVWallMm} {
			if got := p[i+1].X - p[i].X; math.Abs(got/want-1) > 0.06 {
				t.Errorf("%v: measure %d is %.1f mm, want %.1f", s, i, got, want)
			}
		}
	}
}

func TestAWarpHardlyFoldsTheMesh(t *testing.T) {
	m, _ := reference()
	warp, rng := NewWarp(m.Nodes), rand.New(rand.NewPCG(1, 2))
	for range 40 {
		r := rng.Float64
		s := Shape{30 + 55*r(), 60 + 60*r(), 4 + 16*r(), 4 + 20*r(), 20 + 45*r(), 2 + 5*r()}
		nodes, folded := warp.To(s), 0
		for _, tet := range m.Tets {
			if lattice.CornersOf(nodes, tet).Volume() <= 0 {
				folded++
			}
		}
		if folded > len(m.Tets)/1000 {
			t.Errorf("%.1f folds %d tetrahedra", s.Clamped(), folded)
		}
	}
}
