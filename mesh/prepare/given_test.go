package prepare_test

import (
	"fmt"
	"math"
	"os"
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

func TestCoordinatesInOtherConventions(t *testing.T) {
	want := small()
	array := func(name string, value func(mesh.Coord) float64) meshio.Array {
		return pointArray(want, name, func(n int) float64 { return value(want.Coords[n]) })
	}
	got := load(t, prepare.Files{Heart: writeMesh(t, &want.Mesh,
		array("AB", func(c mesh.Coord) float64 { return 1 - c.AB }),
		array("phi", func(c mesh.Coord) float64 { return math.Remainder(-2*math.Pi*(c.RT-5.0/6), 2*math.Pi) }),
		array("tm", func(c mesh.Coord) float64 { return 1 - c.TM }),
		array("tv", func(c mesh.Coord) float64 { return 2*float64(c.Ventricle) - 1 }),
	)}).Heart
	for n, c := range got.Coords {
		if w := want.Coords[n]; c.Ventricle != w.Ventricle || math.Abs(c.AB-w.AB)+math.Abs(c.TM-w.TM) > 1e-9 || turnsApart(c.RT, w.RT) > 0.02 {
			t.Fatalf("node %d is at %v, want %v", n, c, w)
		}
	}
}

func TestCoordinatesThatContradictTheShapeAreNotUsed(t *testing.T) {
	h := small()
	x := func(n int) float64 { return h.Nodes[n].X }
	r := load(t, prepare.Files{Heart: writeMesh(t, &h.Mesh, pointArray(h, "ab", x), pointArray(h, "rt", x), pointArray(h, "tv", x),
		pointArray(h, "tm", func(int) float64 { return math.NaN() }))})
	if !slices.Equal(r.Heart.Coords, fromMesh(t, &h.Mesh).Heart.Coords) || !strings.Contains(fmt.Sprint(r.Notes), "Not used") {
		t.Errorf("the coordinates should be the computed ones, with a note; got %v", r.Notes)
	}
}

func TestFibresInOtherConventions(t *testing.T) {
	testenv.Slow(t)
	want := small()
	// On cells, of any length and sign, with the sheets in the wall.
	var fibres, sheets []r3.Vec
	for tet := range want.Tets {
		f, s := want.TetFrame(tet)
		fibres, sheets = append(fibres, r3.Scale(float64(tet%2*40-20), f)), append(sheets, r3.Cross(f, s))
	}
	arrays := []meshio.Array{meshio.VectorArray("Fiber", fibres), meshio.VectorArray("sheets", sheets)}
	arrays[0].OnCells, arrays[1].OnCells = true, true
	got := load(t, prepare.Files{Heart: writeMesh(t, &want.Mesh, arrays...)}).Heart
	atLeast(t, "the fibres' cosine", mean(got, func(n int) float64 { return math.Abs(r3.Dot(got.Fibre[n], want.Fibre[n])) }), 0.8)
	atLeast(t, "the sheets' cosine", mean(got, func(n int) float64 { return math.Abs(r3.Dot(got.Sheet[n], want.Sheet[n])) }), 0.97)

	holed := slices.Clone(want.Fibre)
	holed[7], holed[8].X = r3.Vec{}, math.NaN()
	for name, fibres := range map[string][]r3.Vec{
		"placeholder": slices.Repeat([]r3.Vec{{X: 1}}, len(want.Nodes)), "at 2 of the nodes": holed, "do not lie in the wall": want.Sheet,
	} {
		if r := load(t, prepare.Files{Heart: writeMesh(t, &want.Mesh, meshio.VectorArray("fibre", fibres))}); !strings.Contains(fmt.Sprint(r.Warnings), name) {
			t.Errorf("got %v, want a warning with %q", r.Warnings, name)
		}
	}
}

// objOf returns the triangles of a surface, each with points of its own.
func objOf(h *mesh.Heart, surface mesh.Surface, move func(r3.Vec) r3.Vec) string {
	var text strings.Builder
	for _, face := range h.Boundary() {
		if h.Surface[face[0]] == surface && h.Surface[face[1]] == surface && h.Surface[face[2]] == surface {
			for _, n := range face {
				p := move(h.Nodes[n])
				fmt.Fprintf(&text, "v %g %g %g\n", p.X, p.Y, p.Z)
			}
			text.WriteString("f -3 -2 -1\n")
		}
	}
	return text.String()
}

func TestLabelsInOtherForms(t *testing.T) {
	testenv.Slow(t)
	want := small()
	bare := writeMesh(t, &want.Mesh)
	// The LV is called the RV here, so that only the labels can give the answer.
	list := func(first int) string {
		var nodes []string
		for n, s := range want.Surface {
			if s == mesh.LVEndo {
				nodes = append(nodes, fmt.Sprint(n+first))
			}
		}
		return writeText(t, "endo.vtx", fmt.Sprintf("%d\nintra\n%s\n", len(nodes), strings.Join(nodes, "\n")))
	}
	class := pointArray(want, "class", func(n int) float64 { return []float64{0, 4, 3, 2, 1}[want.Surface[n]] })
	nudge := func(p r3.Vec) r3.Vec { return r3.Add(p, r3.Vec{X: 0.4}) }
	for name, files := range map[string]prepare.Files{
		"nodes from 0":    {Heart: bare, RVEndo: list(0)},
		"nodes from 1":    {Heart: bare, RVEndo: list(1)},
		"another surface": {Heart: bare, RVEndo: writeText(t, "endo.obj", objOf(want, mesh.LVEndo, nudge))},
		"an array":        {Heart: writeMesh(t, &want.Mesh, class)},
		"a labelled file": {Heart: bare, Surfaces: writeMesh(t, &want.Mesh, class)},
	} {
		r := load(t, files)
		back := slices.Clone(r.Heart.Surface)
		for n, s := range back {
			back[n] = []mesh.Surface{mesh.Interior, mesh.RVEndo, mesh.LVEndo, mesh.Epi, mesh.Base}[s]
		}
		for _, s := range []mesh.Surface{mesh.LVEndo, mesh.RVEndo, mesh.Epi} {
			atLeast(t, name+": Dice of the "+s.String(), dice(back, want.Surface, s), 0.98)
		}
		if !hasWarning(r, prepare.WarnSides) {
			t.Errorf("%s: no warning of the swap", name)
		}
	}

	endo := writeText(t, "endo.obj", objOf(want, mesh.LVEndo, same))
	for cause, files := range map[string]prepare.Files{
		"frame and unit":     {Heart: bare, LVEndo: writeText(t, "far.obj", objOf(want, mesh.LVEndo, func(p r3.Vec) r3.Vec { return r3.Scale(10, p) }))},
		"other ventricle's":  {Heart: bare, LVEndo: endo, RVEndo: endo},
		"on the outside":     {Heart: bare, LVEndo: writeText(t, "epi.obj", objOf(want, mesh.Epi, same))},
		"number of its own":  {Heart: bare, Surfaces: endo},
		"no array of vector": {Heart: bare, Fibres: endo},
	} {
		_, err := prepare.Load(t.Context(), files, prepare.Options{})
		wantError(t, err, cause)
	}
}

func TestLabelsWithAnyNumbers(t *testing.T) {
	want := small()
	septal := func(n int) bool { return want.Coords[n].RT > 2.0/3 }
	for name, number := range map[string]func(n int) float64{
		"tags": func(n int) float64 {
			if want.Surface[n] == mesh.RVEndo && septal(n) {
				return 5
			}
			return []float64{0, 30, 20, 40, 10}[want.Surface[n]]
		},
		"halves of the septum": func(n int) float64 {
			if septal(n) && want.Surface[n] != mesh.Epi {
				return 1 + float64(want.Coords[n].Ventricle)
			}
			return 0
		},
	} {
		r := load(t, prepare.Files{Heart: writeMesh(t, &want.Mesh, pointArray(want, name, number))})
		if used := strings.Contains(fmt.Sprint(r.Notes), name); !slices.Equal(r.Heart.Surface, want.Surface) || used != (name == "tags") {
			t.Errorf("%s: wrong surfaces, or wrong notes: %v", name, r.Notes)
		}
	}
}

func TestElectrodesPlaceTheHeart(t *testing.T) {
	h, pose := small(), randomPose(9)
	inCm := func(p r3.Vec) r3.Vec { return r3.Scale(0.1, pose.Apply(p)) }
	files, opts := prepare.Files{Heart: writeMesh(t, moved(&h.Mesh, inCm))}, prepare.Options{CacheDir: t.TempDir()}
	with := func(e mesh.Electrodes, move func(r3.Vec) r3.Vec) (*prepare.Result, error) {
		files.Electrodes = writeElectrodes(t, e, move)
		return prepare.Load(t.Context(), files, opts)
	}
	got := must(with(h.Electrodes, inCm)).Heart
	atMost(t, "the gap in the body in mm", mean(got, func(n int) float64 { return r3.Norm(r3.Sub(got.Body.Apply(got.Nodes[n]), h.Nodes[n])) }), 1e-6)

	_, err := with(h.Electrodes, pose.Apply)
	wantError(t, err, "electrodes.csv", "seem to be in mm, but the mesh is in cm")
	_, err = with(h.Electrodes, func(p r3.Vec) r3.Vec { return inCm(r3.Add(p, r3.Vec{Z: 900})) })
	wantError(t, err, "from the heart")
	chart := mesh.NewChart(h)
	inWall := chart.Position(mesh.Coord{AB: 0.5, RT: 0.3, TM: 0.5})
	for _, p := range []r3.Vec{inWall, r3.Scale(0.5, r3.Add(inWall, chart.Position(mesh.Coord{AB: 0.5, RT: 0.8})))} {
		e := h.Electrodes
		e[mesh.V3] = p
		_, err = with(e, inCm)
		wantError(t, err, "V3 is inside the heart")
	}
	if r := must(with(h.Electrodes, func(p r3.Vec) r3.Vec { return inCm(r3.Vec{X: -p.X, Y: p.Y, Z: p.Z}) })); !hasWarning(r, prepare.WarnElectrodes) {
		t.Errorf("got %v for mirrored electrodes", r.Warnings)
	}
}

func TestTheCacheChangesNothing(t *testing.T) {
	files, dir := prepare.Files{Heart: writeMesh(t, &small().Mesh)}, t.TempDir()
	run := func() (hash [32]byte, solved bool) {
		r := must(prepare.Load(t.Context(), files, prepare.Options{CacheDir: dir, Progress: func(task string, _ float64) {
			solved = solved || strings.HasPrefix(task, "computing")
		}}))
		return r.Heart.Hash(), solved
	}
	cold, _ := run()
	if warm, solved := run(); warm != cold || solved {
		t.Errorf("warm: the same heart %t, solved again %t", warm == cold, solved)
	}
	for _, path := range must(filepath.Glob(filepath.Join(dir, "*"))) {
		os.Truncate(path, 100)
	}
	if again, solved := run(); again != cold || !solved {
		t.Errorf("damaged: the same heart %t, solved again %t", again == cold, solved)
	}
}
