package prepare_test

import (
	"os/exec"
	"reflect"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/internal/testenv"
	"github.com/cardiotwin/cardiotwin/mesh"
	"github.com/cardiotwin/cardiotwin/mesh/meshio"
	"github.com/cardiotwin/cardiotwin/mesh/prepare"
)

// scarred has the tag 3 in the apex and 4 in the base of the RV, and a mask on the same nodes as 3.
func scarred(t *testing.T) string {
	h := small()
	tags := meshio.Array{Name: "tag", OnCells: true}
	for _, tet := range h.Tets {
		tags.Values = append(tags.Values, map[mesh.Segment]float64{17: 3, 19: 4}[h.Segment[tet[0]]])
	}
	return writeMesh(t, &h.Mesh, tags,
		pointArray(h, "lge", func(n int) float64 { return map[mesh.Segment]float64{17: 1}[h.Segment[n]] }),
		pointArray(h, "zone", func(n int) float64 { return float64(h.Segment[n]) }))
}

func TestScarTakesTheTagsThatKeepDoes(t *testing.T) {
	slab := mesh.Box(r3.Vec{X: 40, Y: 40, Z: 40}, 40)
	tags := meshio.Array{Name: "medit:ref", OnCells: true, Values: make([]float64, len(slab.Tets))}
	tags.Values[0], tags.Values[1] = 3, 4
	files := prepare.Files{Heart: writeMesh(t, slab, tags), Keep: []int{3, 4}, Scars: must(prepare.ParseScars("4@0.5"))}
	if r, err := prepare.LoadTissue(t.Context(), files, prepare.Options{}); err != nil || !slices.Equal(r.Heart.Conduction, []float32{1, 0.5}) {
		t.Errorf("got %+v, %v", r, err)
	}
}

func TestScars(t *testing.T) {
	h, path := small(), scarred(t)
	for list, want := range map[string]map[mesh.Segment]float32{
		"3, 4@0.25": {17: 0, 19: 0.25, 5: 1}, "lge@0.5": {17: 0.5, 19: 1}, "zone=5,19@0.5,lge": {5: 0, 19: 0.5, 17: 0, 1: 1},
	} {
		got := must(prepare.LoadTissue(t.Context(), prepare.Files{Heart: path, Scars: must(prepare.ParseScars(list))}, prepare.Options{})).Heart
		for i, tet := range h.Tets {
			s := h.Segment[tet[0]]
			if c, ok := want[s]; ok && h.Segment[tet[1]] == s && h.Segment[tet[2]] == s && got.Conduction[i] != c {
				t.Fatalf("%s: segment %d conducts at %g, want %g", list, s, got.Conduction[i], c)
			}
		}
	}
	for list, cause := range map[string]string{
		"7": "nowhere 7", "scar": "name one of lge, zone, tag", "zone": "runs from 0 to 1", "0": "blocks 9",
		"3@2": "from 0", "3@NaN": "from 0", "": "give region tags", "zone=": "give region tags",
	} {
		scars, err := prepare.ParseScars(list)
		if err == nil {
			_, err = prepare.LoadTissue(t.Context(), prepare.Files{Heart: path, Scars: scars}, prepare.Options{})
		}
		wantError(t, err, cause)
	}
}

func TestCellArraysFollowCellsThatAreSplit(t *testing.T) {
	path := writeText(t, "bricks.vtk", `# vtk DataFile Version 3.0
a triangle and two hexahedra
ASCII
DATASET UNSTRUCTURED_GRID
POINTS 12 float
0 0 0 40 0 0 40 40 0 0 40 0 0 0 40 40 0 40 40 40 40 0 40 40 0 0 80 40 0 80 40 40 80 0 40 80
CELLS 3 22
3 0 1 2
8 0 1 2 3 4 5 6 7
8 4 5 6 7 8 9 10 11
CELL_TYPES 3
5 12 12
CELL_DATA 3
SCALARS tag int
LOOKUP_TABLE default
9 1 2
`)
	h := must(prepare.LoadTissue(t.Context(), prepare.Files{Heart: path, Scars: []prepare.Scar{{Tags: []int{2}}}}, prepare.Options{})).Heart
	for i, tet := range h.Tets {
		if z := centreOf(&h.Mesh, tet).Z; (h.Conduction[i] == 0) != (z > 40) {
			t.Errorf("the tetrahedron at z = %g conducts at %g", z, h.Conduction[i])
		}
	}
}

func written(t *testing.T, h *mesh.Heart) string {
	var text strings.Builder
	if err := prepare.WriteVTU(&text, h); err != nil {
		t.Fatal(err)
	}
	return text.String()
}

func TestAPreparedHeartLoadsBackTheSame(t *testing.T) {
	plain := load(t, prepare.Files{Heart: scarred(t)}).Heart
	plain.Torso.Unbounded = true
	// Electrodes on the top of a box that serves as the skin.
	box := moved(mesh.Box(r3.Vec{X: 400, Y: 300, Z: 500}, 500), func(p r3.Vec) r3.Vec { return r3.Sub(p, r3.Vec{X: 220, Y: 80, Z: 280}) })
	full := load(t, prepare.Files{
		Heart: scarred(t), Scars: must(prepare.ParseScars("3,4@0.3")),
		Electrodes: writeElectrodes(t, small().Electrodes, func(p r3.Vec) r3.Vec { return r3.Vec{X: p.X, Y: -80, Z: p.Z} }),
	}).Heart
	full.Torso = mesh.Torso{Nodes: box.Nodes, Triangles: box.Boundary()}
	for _, want := range []*mesh.Heart{plain, full} {
		files := prepare.Files{Heart: writeText(t, "mesh.vtu", written(t, want))}
		got := must(prepare.Load(t.Context(), files, prepare.Options{Progress: func(task string, _ float64) {
			if strings.HasPrefix(task, "computing") {
				t.Error("it was solved again")
			}
		}}))
		if !reflect.DeepEqual(got.Heart, want) || len(got.Warnings) > 0 {
			t.Errorf("the heart has changed, or has warnings: %v", got.Warnings)
		}
	}

	text := written(t, full)
	for cause, damaged := range map[string]string{
		"lost its point array tm": strings.Replace(text, `Name="tm"`, `Name="depth"`, 1),
		"update the program":      strings.Replace(text, "ascii\">\n1\n", "ascii\">\n2\n", 1),
		"no number":               strings.Replace(text, "\n-190 ", "\nabc ", 1),
		"8 electrodes":            strings.Replace(text, "\n-190 ", "\n", 1),
	} {
		_, err := prepare.Load(t.Context(), prepare.Files{Heart: writeText(t, "damaged.vtu", damaged)}, prepare.Options{})
		wantError(t, err, "damaged.vtu", cause)
	}
	// Its anatomy is not used here, but its electrodes would be.
	later := writeText(t, "later.vtu", strings.Replace(text, "ascii\">\n1\n", "ascii\">\n2\n", 1))
	_, err := prepare.Load(t.Context(), prepare.Files{Heart: later, Mirror: true}, prepare.Options{})
	wantError(t, err, "later.vtu", "update the program")
}

func TestPythonReadsAPreparedHeart(t *testing.T) {
	python := testenv.Python(t, "meshio")
	h := load(t, prepare.Files{Heart: scarred(t), Scars: must(prepare.ParseScars("3")), Electrodes: writeElectrodes(t, small().Electrodes, same)}).Heart
	out, err := exec.Command(python, "-c", `import meshio, sys
m = meshio.read(sys.argv[1])
print(*sorted(m.point_data), *m.cell_data, *m.field_data["cardiotwin_electrodes"][3])`, writeText(t, "heart.vtu", written(t, h))).CombinedOutput()
	if want := "ab endo fibre rt segment sheet site surface tm tv conduction -60.0 -78.0 18.0"; err != nil || strings.TrimSpace(string(out)) != want {
		t.Errorf("got %s (%v), want %s", out, err, want)
	}
}
