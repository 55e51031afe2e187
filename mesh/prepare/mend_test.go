package prepare_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/internal/testenv"
	"github.com/cardiotwin/cardiotwin/mesh"
	"github.com/cardiotwin/cardiotwin/mesh/meshio"
	"github.com/cardiotwin/cardiotwin/mesh/prepare"
)

// writeSurface turns every other triangle over, since none needs to face any way.
func writeSurface(t testing.TB, nodes []r3.Vec, triangles [][3]int32) string {
	var text strings.Builder
	for _, p := range nodes {
		fmt.Fprintln(&text, "v", p.X, p.Y, p.Z)
	}
	for i, face := range triangles {
		fmt.Fprintln(&text, "f", face[i%2]+1, face[1-i%2]+1, face[2]+1)
	}
	return writeText(t, "surface.obj", text.String())
}

// patchesOf writes the triangles that lie wholly on each surface, which leaves a gap
// of one triangle wherever two surfaces meet.
func patchesOf(t testing.TB, h *mesh.Heart, surfaces ...mesh.Surface) (files prepare.Files) {
	for _, surface := range surfaces {
		files.Patches = append(files.Patches, writeSurface(t, h.Nodes, slices.DeleteFunc(h.Boundary(), func(face [3]int32) bool {
			return slices.ContainsFunc(face[:], func(n int32) bool { return h.Surface[n] != surface })
		})))
	}
	return prepare.Files{Heart: files.Patches[0], Patches: files.Patches[1:], SpacingMm: 3}
}

func checkRebuilt(t *testing.T, want *mesh.Heart, r *prepare.Result, warnings ...string) {
	t.Helper()
	atMost(t, "the change in volume", math.Abs(r.Heart.Volume()/want.Volume()-1), 0.06)
	atMost(t, "the gap in ab", abGap(want, r.Heart), 0.06)
	for _, code := range []string{prepare.WarnHole, prepare.WarnAtria, prepare.WarnMirror, prepare.WarnSides} {
		if hasWarning(r, code) != slices.Contains(warnings, code) {
			t.Errorf("got %v, want %v", r.Warnings, warnings)
		}
	}
}

func TestPatchesWithGapsBetweenThem(t *testing.T) {
	testenv.Slow(t)
	files := patchesOf(t, valved(), mesh.LVEndo, mesh.Epi, mesh.RVEndo)
	files.SpacingMm = 3.3
	checkRebuilt(t, valved(), load(t, files))
}

func TestPatchesThatAreMissing(t *testing.T) {
	testenv.Slow(t)
	checkRebuilt(t, small(), load(t, patchesOf(t, small(), mesh.Epi, mesh.LVEndo, mesh.RVEndo)), prepare.WarnHole) // the base
	for _, surfaces := range [][]mesh.Surface{{mesh.Epi}, {mesh.LVEndo, mesh.RVEndo}, {mesh.Epi, mesh.LVEndo}} {
		_, err := prepare.Load(t.Context(), patchesOf(t, small(), surfaces...), prepare.Options{})
		wantError(t, err, "has an opening", "prepare FILE FILE")
	}
}

func TestFlawsOfRealSurfaces(t *testing.T) {
	testenv.Slow(t)
	want, rng := valved(), rand.New(rand.NewPCG(1, 2))
	closed := want.Boundary()
	lateral := mesh.NewChart(want).Position(mesh.Coord{AB: 0.5, RT: 0.33, TM: 1})
	fill := func(t *testing.T, nodes []r3.Vec, triangles [][3]int32) *prepare.Result {
		return load(t, prepare.Files{Heart: writeSurface(t, nodes, triangles), SpacingMm: 3})
	}
	t.Run("lost triangles", func(t *testing.T) {
		checkRebuilt(t, want, fill(t, want.Nodes, slices.DeleteFunc(slices.Clone(closed), func([3]int32) bool { return rng.IntN(30) == 0 })))
	})
	t.Run("a large hole", func(t *testing.T) {
		checkRebuilt(t, want, fill(t, want.Nodes, slices.DeleteFunc(slices.Clone(closed), func(face [3]int32) bool {
			return want.Surface[face[0]] == mesh.Epi && r3.Norm(r3.Sub(want.Nodes[face[0]], lateral)) < 12
		})), prepare.WarnHole)
	})
	t.Run("loose triangles, rounded apart", func(t *testing.T) {
		var nodes []r3.Vec
		var triangles [][3]int32
		for _, face := range closed {
			n := int32(len(nodes))
			for _, corner := range face {
				nodes = append(nodes, r3.Add(want.Nodes[corner], r3.Vec{X: 1e-3 * rng.Float64(), Y: 1e-3 * rng.Float64()}))
			}
			triangles = append(triangles, [3]int32{n, n + 1, n + 2})
		}
		checkRebuilt(t, want, fill(t, nodes, triangles))
	})
	t.Run("a wall between two regions", func(t *testing.T) {
		var triangles [][3]int32
		for _, below := range []bool{true, false} {
			half := mesh.Mesh{Nodes: want.Nodes, Tets: slices.DeleteFunc(slices.Clone(want.Tets), func(tet [4]int32) bool { return centreOf(&want.Mesh, tet).Z < 40 == below })}
			triangles = append(triangles, half.Boundary()...)
		}
		checkRebuilt(t, want, fill(t, want.Nodes, triangles))
	})
	t.Run("an endocardium that pokes through", func(t *testing.T) {
		at := mesh.NewChart(want).Position(mesh.Coord{Ventricle: mesh.RV, AB: 0.6, RT: 0.3})
		nodes := slices.Clone(want.Nodes)
		for n, p := range nodes {
			if want.Surface[n] == mesh.RVEndo {
				nodes[n].X += 6.5 * math.Exp(-r3.Norm2(r3.Sub(p, at))/300)
			}
		}
		checkRebuilt(t, want, fill(t, nodes, closed))
	})
}

func TestAdviceOnSpacingIsInMmAndCanBeFollowed(t *testing.T) {
	testenv.Slow(t)
	h := small()
	inCm := moved(&h.Mesh, func(p r3.Vec) r3.Vec { return r3.Scale(0.1, p) })
	files := prepare.Files{Heart: writeSurface(t, inCm.Nodes, h.Boundary()), SpacingMm: 10}
	_, err := prepare.Load(t.Context(), files, prepare.Options{})
	wantError(t, err, "spacing of 10 mm", "--spacing")
	files.SpacingMm = 3.5
	if r := load(t, files); r.Unit != meshio.Centimetre || math.Abs(r.Heart.Volume()/h.Volume()-1) > 0.1 {
		t.Errorf("got %s and %.0f mm³", r.Unit, r.Heart.Volume())
	}
	_, err = prepare.Load(t.Context(), prepare.Files{Heart: writeMesh(t, &h.Mesh), SpacingMm: 2}, prepare.Options{})
	wantError(t, err, "leave out --spacing")
}

func TestASmallSlabsSurfaceIsTissue(t *testing.T) {
	slab := mesh.Box(r3.Vec{X: 10, Y: 5, Z: 2}, 10)
	r, err := prepare.LoadTissue(t.Context(), prepare.Files{Heart: writeSurface(t, slab.Nodes, slab.Boundary()), Unit: meshio.Millimetre, SpacingMm: 0.7}, prepare.Options{})
	if err != nil || math.Abs(r.Heart.Volume()/100-1) > 0.03 {
		t.Errorf("got %+v, %v", r, err)
	}
}

func TestRealPatches(t *testing.T) {
	testenv.Slow(t)
	// The volume of joined.vtp is VTK's. That of the patches is ours, and only guards against change.
	for pattern, mL := range map[string]float64{"four-valves/*.vtk": 177.9, "four-valves/joined.vtp": 177.9, "patches/*.ply": 255} {
		paths := must(filepath.Glob(filepath.Join(testenv.Shared(t, "anatomy"), pattern)))
		r := load(t, prepare.Files{Heart: paths[0], Patches: paths[1:]})
		if got := r.Heart.Volume() / 1000; len(r.Warnings) > 0 || len(r.Heart.Nodes) > 60_000 || math.Abs(got/mL-1) > 0.03 {
			t.Errorf("%s: %d nodes, %.1f mL, %v", pattern, len(r.Heart.Nodes), got, r.Warnings)
		}
		checkChart(t, r.Heart, 5)
	}
}
