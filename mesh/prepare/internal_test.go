package prepare

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/internal/geom"
	"github.com/cardiotwin/cardiotwin/mesh"
)

func TestLaplaceAgainstAHarmonicFunction(t *testing.T) {
	m, rng := mesh.Box(r3.Vec{X: 1, Y: 1, Z: 1}, 1.0/16), rand.New(rand.NewPCG(1, 1))
	exact := func(p r3.Vec) float64 { return math.Sin(2*p.X) * math.Exp(2*p.Y-2) }
	field := unknown(len(m.Nodes))
	for n, p := range m.Nodes {
		if min(p.X, p.Y) == 0 || max(p.X, p.Y) == 1 { // the faces in z have no flux
			field[n] = exact(p)
		} else {
			m.Nodes[n].X += 0.02 * rng.Float64()
		}
	}
	if err := newLaplacian(m).solve(t.Context(), field); err != nil {
		t.Fatal(err)
	}
	for n, p := range m.Nodes {
		if !(math.Abs(field[n]-exact(p)) < 2e-3) {
			t.Fatalf("at %v: got %g, want %g", p, field[n], exact(p))
		}
	}
}

func TestMarchingAgainstStraightLines(t *testing.T) {
	s := newBoundary(mesh.Box(r3.Vec{X: 40, Y: 40, Z: 1}, 1))
	mm, _ := s.march([]int32{20}, func(int32) bool { return true })
	for _, n := range s.nodes {
		if want := geom.Distance(s.points[n], s.points[20]); s.points[n].Z == 0 && !(math.Abs(mm[n]-want) <= 0.5+0.04*want) {
			t.Fatalf("at %v: got %g, want %g", s.points[n], mm[n], want)
		}
	}
}

func TestNearestAgainstTryingEveryPoint(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	points := make([]r3.Vec, 500)
	for i := range points {
		points[i] = r3.Vec{X: float64(rng.IntN(5)), Y: rng.Float64(), Z: float64(rng.IntN(2))}
	}
	tree := newNearest(points, nil)
	for range 200 {
		p, want := r3.Vec{X: 3 * rng.NormFloat64(), Y: rng.Float64(), Z: rng.NormFloat64()}, math.Inf(1)
		for _, q := range points {
			want = min(want, geom.Distance(p, q))
		}
		if i, _ := tree.to(p); geom.Distance(p, points[i]) != want {
			t.Fatalf("from %v: got %g, want %g", p, geom.Distance(p, points[i]), want)
		}
	}
}

func FuzzFields(f *testing.F) {
	f.Add(0.0, 1.0, 1e99)
	f.Fuzz(func(t *testing.T, a, b, c float64) {
		found := fields{{Name: fieldSkinFaces, Values: []float64{a, b, c, a}}, {Name: fieldSkinNodes, Values: []float64{a, b, c, b, c, a, c, a, b}}}
		(&mesh.Heart{Torso: found.torso(), Mesh: *mesh.Box(r3.Vec{X: 1, Y: 1, Z: 1}, 1)}).ValidateTorso()
	})
}

func FuzzScanFields(f *testing.F) {
	f.Add(2.0, 3.0, 1.0, 3.0)
	f.Add(2.0, 3.0, 257.0, 3.0)
	f.Add(2.5, 4.0, 1.0, 5.0)
	f.Fuzz(func(t *testing.T, width, height, tissue, run float64) {
		scan := fields{
			{Name: fieldScanVolumes, Values: make([]float64, 9)},
			{Name: fieldScanPlanes, Values: []float64{0, 0, 0, 1, 0, 0, 0, 1, 0, width, height, 0}},
			{Name: fieldScanRuns, Values: []float64{tissue, run, 0, run}},
		}.scan()
		if scan == nil {
			return
		}
		if s := scan.Slices[0]; float64(s.Width) != width || float64(s.Height()) != height || float64(s.Pixels[0]) != tissue {
			t.Errorf("%g × %g pixels of %g are read as %d × %d of %d", width, height, tissue, s.Width, s.Height(), s.Pixels[0])
		}
	})
}

func FuzzParseScars(f *testing.F) {
	f.Add("3,zone=2@0.5,lge")
	f.Fuzz(func(t *testing.T, list string) {
		scars, _ := ParseScars(list)
		for _, s := range scars {
			if !(s.Speed >= 0 && s.Speed <= 1) || s.Array == "" && s.Tags == nil {
				t.Errorf("got %+v", s)
			}
		}
	})
}

// Whatever the triangles, the mended surface must have no open edge.
func FuzzMend(f *testing.F) {
	f.Add([]byte{0, 1, 5, 0, 5, 4, 16, 17, 21, 0, 1, 16, 63, 62, 40})
	var points []r3.Vec
	for n := range 64 {
		points = append(points, r3.Vec{X: float64(n % 4), Y: float64(n / 4 % 4), Z: float64(n / 16 % 3)})
	}
	f.Fuzz(func(t *testing.T, corners []byte) {
		var triangles [][3]int32
		for ; len(corners) >= 3 && len(triangles) < 100; corners = corners[3:] {
			triangles = append(triangles, [3]int32{int32(corners[0] % 64), int32(corners[1] % 64), int32(corners[2] % 64)})
		}
		if m, err := mend(points, triangles, 10); err != nil || len(m.openEdges()) > 0 {
			t.Errorf("%v is left open, or: %v", triangles, err)
		}
	})
}

func TestALidOnAClosedSurfaceIsLeftOut(t *testing.T) {
	box := mesh.Box(r3.Vec{X: 10, Y: 10, Z: 20}, 10)
	m, err := mend(box.Nodes, append(box.Boundary(), [3]int32{4, 5, 7}, [3]int32{4, 7, 6}), 20)
	if err != nil || m.innerWalls != 1 || len(m.triangles) != len(box.Boundary()) || len(m.closed) > 0 {
		t.Errorf("got %+v, %v", m, err)
	}
}
