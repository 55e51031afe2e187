package mesh_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/internal/lattice"
	"github.com/cardiotwin/cardiotwin/internal/testenv"
	"github.com/cardiotwin/cardiotwin/mesh"
	"github.com/cardiotwin/cardiotwin/mesh/meshio"
)

type closedSurface struct {
	nodes     []r3.Vec
	triangles [][3]int32
}

// withBall adds a sphere whose triangles share no nodes, as in an STL file.
func (s closedSurface) withBall(centre r3.Vec, radius float64) closedSurface {
	cube := mesh.Box(r3.Vec{X: 2, Y: 2, Z: 2}, 0.125)
	for _, t := range cube.Boundary() {
		n := int32(len(s.nodes))
		s.triangles = append(s.triangles, [3]int32{n, n + 1, n + 2})
		for _, corner := range t {
			s.nodes = append(s.nodes, r3.Add(centre, r3.Scale(radius, r3.Unit(r3.Sub(cube.Nodes[corner], r3.Vec{X: 1, Y: 1, Z: 1})))))
		}
	}
	return s
}

func checkFilled(t *testing.T, m *mesh.Mesh, mm3, tolerance float64, euler int) {
	t.Helper()
	worst, onBoundary, boundary := 1.0, map[int32]bool{}, m.Boundary()
	for _, tet := range m.Tets {
		worst = min(worst, lattice.CornersOf(m.Nodes, tet).Quality())
	}
	for _, tri := range boundary {
		onBoundary[tri[0]], onBoundary[tri[1]], onBoundary[tri[2]] = true, true, true
	}
	got := len(onBoundary) - len(boundary)/2
	t.Logf("%d nodes, %d tetrahedra, volume %.4f of the true one, worst quality %.2f", len(m.Nodes), len(m.Tets), m.Volume()/mm3, worst)
	if worst < 0.2 || got != euler || math.Abs(m.Volume()/mm3-1) > tolerance {
		t.Errorf("Euler characteristic %d, want %d; or a poor volume or quality", got, euler)
	}
}

func TestFillKeepsAThinWallWhole(t *testing.T) {
	// The wall is 1.1 mm thick on one side and 8.9 mm on the other.
	outer, inner := r3.Vec{X: 900, Y: -700}, r3.Vec{X: 903.9, Y: -700}
	s := closedSurface{}.withBall(outer, 20).withBall(inner, 15)
	m, err := mesh.Fill(s.nodes, s.triangles, 0)
	if err != nil {
		t.Fatal(err)
	}
	checkFilled(t, m, 4*math.Pi/3*(20*20*20-15*15*15), 0.01, 4)
	for _, tri := range m.Boundary() {
		p := m.Nodes[tri[0]]
		if off := min(math.Abs(r3.Norm(r3.Sub(p, outer))-20), math.Abs(r3.Norm(r3.Sub(p, inner))-15)); off > 0.1 {
			t.Fatalf("a boundary node is %.2f mm off the spheres", off)
		}
	}
	if _, err := mesh.Fill(s.nodes, s.triangles, 2.5); err == nil || !strings.Contains(err.Error(), "too thin") {
		t.Errorf("with a coarse spacing: %v", err)
	}
}

func TestFillFollowsFlatFacesAndSharpEdges(t *testing.T) {
	box := mesh.Box(r3.Vec{X: 20, Y: 10, Z: 10}, 10)
	for _, spacing := range []float64{1, 1 / math.Cbrt(2), 1.7} { // the second puts nodes exactly on faces
		m, err := mesh.Fill(box.Nodes, box.Boundary(), spacing)
		if err != nil {
			t.Fatal(err)
		}
		// Bevelling every edge by half a spacing would lose spacing²/100.
		checkFilled(t, m, 2000, spacing*spacing/200, 2)
	}
}

func TestFillNamesTheFault(t *testing.T) {
	box := mesh.Box(r3.Vec{X: 10, Y: 10, Z: 10}, 10)
	sides := box.Boundary()
	flat := slices.Clone(box.Nodes)
	for n := range flat {
		flat[n] = r3.Vec{X: flat[n].X + flat[n].Z/3, Y: flat[n].Y + flat[n].Z/7}
	}
	for want, c := range map[string]struct {
		closedSurface
		spacing float64
	}{
		"not closed: 3 edges": {closedSurface{box.Nodes, sides[1:]}, 0},
		"no triangles":        {closedSurface{box.Nodes, nil}, 0},
		"uses node":           {closedSurface{box.Nodes[:7], sides}, 0},
		"not a finite":        {closedSurface{append(box.Nodes[:7:7], r3.Vec{X: math.NaN()}), sides}, 0},
		"no volume":           {closedSurface{flat, sides}, 0},
		"over the limit":      {closedSurface{box.Nodes, sides}, 1e-3},
		"give a positive":     {closedSurface{box.Nodes, sides}, math.NaN()},
		"give a finer":        {closedSurface{box.Nodes, sides}, 50},
	} {
		if _, err := mesh.Fill(c.nodes, c.triangles, c.spacing); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func realSurface(t testing.TB) closedSurface {
	f, err := meshio.Read(testenv.Shared(t, "hearts/kit-surface/heart.vtp"))
	if err != nil {
		t.Fatal(err)
	}
	return closedSurface{f.Points, f.Triangles()}
}

func TestFillARealHeart(t *testing.T) {
	testenv.Slow(t)
	s := realSurface(t)
	m, err := mesh.Fill(s.nodes, s.triangles, 0)
	if err != nil {
		t.Fatal(err)
	}
	var mm3 float64 // by the divergence theorem, which Fill does not use
	for _, tri := range s.triangles {
		mm3 += r3.Dot(s.nodes[tri[0]], r3.Cross(s.nodes[tri[1]], s.nodes[tri[2]])) / 6
	}
	checkFilled(t, m, math.Abs(mm3), 0.005, 2)
	locator, furthest := mesh.NewLocator(m), 0.0
	for _, p := range s.nodes {
		furthest = max(furthest, r3.Norm(r3.Sub(locator.Locate(p).Point, p)))
	}
	if t.Logf("the surface is at most %.2f mm from the mesh", furthest); furthest > 1.5 {
		t.Error("a part of the heart is missing")
	}
}

func BenchmarkFill(b *testing.B) {
	s := realSurface(b)
	for _, spacing := range []float64{0, 0.8} {
		b.Run(fmt.Sprint(spacing, "mm"), func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				m, err := mesh.Fill(s.nodes, s.triangles, spacing)
				if err != nil {
					b.Fatal(err)
				}
				b.ReportMetric(float64(len(m.Nodes)), "nodes")
			}
		})
	}
}

func TestFillRefusesSurfacesThatCross(t *testing.T) {
	s := closedSurface{}.withBall(r3.Vec{}, 20).withBall(r3.Vec{X: 8}, 15)
	if _, err := mesh.Fill(s.nodes, s.triangles, 2); err == nil || !strings.Contains(err.Error(), "crosses itself") {
		t.Errorf("got %v", err)
	}
}

func TestFillWallsThickensAThinSpotAndDoesNotRefine(t *testing.T) {
	// The wall is 0.1 mm thick on one side and 9.9 mm on the other.
	s := closedSurface{}.withBall(r3.Vec{}, 20).withBall(r3.Vec{X: 4.9}, 15)
	f, err := mesh.FillWalls(s.nodes, s.triangles, 2)
	if err != nil {
		t.Fatal(err)
	}
	// The wall is 5 - 4.9 cos θ thick, so that much is lacking over a cap, at a radius of about 19 mm.
	cos := (5 - f.WallMm) / 4.9
	lack := 2 * math.Pi * 19 * 19 * (1 - cos) * (f.WallMm - 0.1) / 2
	checkFilled(t, f.Mesh, 4*math.Pi/3*(20*20*20-15*15*15)+lack, 0.03, 4)
}

func TestFillWallsRefusesOnlyDeepCrossings(t *testing.T) {
	shallow := closedSurface{}.withBall(r3.Vec{}, 20).withBall(r3.Vec{X: 6}, 15)
	if f, err := mesh.FillWalls(shallow.nodes, shallow.triangles, 2); err != nil || f.CrossingMm < 40 {
		t.Errorf("poking through by 1 mm: %+v, %v", f, err)
	}
	for _, x := range []float64{14, 25} {
		deep := closedSurface{}.withBall(r3.Vec{}, 20).withBall(r3.Vec{X: x}, 15)
		if _, err := mesh.FillWalls(deep.nodes, deep.triangles, 2); err == nil || !strings.Contains(err.Error(), "crosses itself") {
			t.Errorf("poking through by %g mm: %v", x-5, err)
		}
	}
}
