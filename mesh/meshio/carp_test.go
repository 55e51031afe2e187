package meshio

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/mesh"
)

// SampleHeart is set by the external tests, since package sampledata imports this one.
var SampleHeart func() *mesh.Heart

func TestAnyCARPFileLeadsToItsMesh(t *testing.T) {
	dir := writeFiles(t, t.TempDir(), carpSample)
	const mesh = "{tag 1 [7] true true} {fibre 3 [0 1 0] true false}"
	for name, arrays := range map[string]string{
		"a": mesh, "a.": mesh, "a.pts": mesh, "a.elem": mesh, "a.lon": mesh, "a.act.dat": mesh + " {act 1 [0 1 2 3] false false}", "a.all.surf": "",
	} {
		if f, err := Read(filepath.Join(dir, name)); err != nil || volumeOf(f) != sampleMm3 || fmt.Sprint(f.Arrays) != "["+arrays+"]" {
			t.Errorf("%s: %+v, %v", name, f, err)
		}
	}
	if f := must(Read(filepath.Join(dir, "a.lv.vtx"))); !slices.Equal(f.NodeList, []int32{0, 3}) {
		t.Errorf("the list is %v", f.NodeList)
	}
}

func TestCARPSolidsInEitherNodeOrder(t *testing.T) {
	const cube = "8\n0 0 0\n1 0 0\n1 1 0\n0 1 0\n0 0 1\n1 0 1\n1 1 1\n0 1 1\n"
	for element, want := range map[string]float64{"Hx 0 1 2 3 4 5 6 7": 1, "Hx 4 5 6 7 0 3 2 1": 1, "Pr 0 1 2 4 5 6": 0.5, "Pr 0 1 2 4 6 5": 0.5, "Py 0 1 2 3 4": 1.0 / 3} {
		dir := writeFiles(t, t.TempDir(), map[string]string{"a.pts": cube, "a.elem": "1\n" + element})
		if got := volumeOf(must(Read(filepath.Join(dir, "a")))); math.Abs(got-want) > 1e-12 {
			t.Errorf("%s has the volume %g, want %g", element, got, want)
		}
	}
}

func TestBadCARPFilesNameTheFileAndTheCause(t *testing.T) {
	for _, c := range [][3]string{
		{"a.pts", "5\n" + corners, "a.pts: the file is cut short"},
		{"a.pts", "3\n" + corners, "more than the 3 points"},
		{"a.pts", corners, "must start with the number"},
		{"a.pts", "6000000\n", "over the limit"},
		{"a.elem", "1\nTt 1 2 3 4 7\n", "a.elem: line 2: element 0 uses node 4"},
		{"a.elem", "2\nTt 0 1 2\nTt 0 1 2 3\n", "too few nodes"},
		{"a.elem", "1\nOc 0 1 2 3 0 1\n", "none of Tt"},
		{"a.lon", "1\n0 1 0\n0 1 0\n", "one row for each of the 1 elements"},
		{"a.lon", "2\n0 1 0\n", "too few numbers"},
	} {
		dir := writeFiles(t, writeFiles(t, t.TempDir(), carpSample), map[string]string{c[0]: c[1]})
		if _, err := Read(filepath.Join(dir, "a")); err == nil || !strings.Contains(err.Error(), c[2]) {
			t.Errorf("%q: got %v, want %q", c[1], err, c[2])
		}
	}
	if _, err := readText(t, "a.pts", carpSample["a.pts"]); err == nil || !strings.Contains(err.Error(), "a.elem is missing") {
		t.Errorf("points alone: %v", err)
	}
}

func TestWrittenCARPFilesAreReadBack(t *testing.T) {
	h := SampleHeart()
	times := make([]float64, len(h.Nodes))
	for n := range times {
		times[n] = 20
	}
	times[0], times[1], times[2] = 0, math.Inf(1), 10
	if _, err := CARPFiles("my\nheart", h, times, nil); err == nil {
		t.Error("took a name that would break the parameter file")
	}
	files := map[string]string{}
	for _, out := range must(CARPFiles("a", h, times, []Junction{{h.Nodes[5], -2}, {h.Nodes[900], 12.5}, {h.Nodes[2000], 21}})) {
		var text strings.Builder
		if err := out.Write(&text); err != nil {
			t.Fatal(err)
		}
		files[out.Name] = text.String()
	}
	dir := writeFiles(t, t.TempDir(), files)
	f := must(Read(filepath.Join(dir, "a.act.dat")))
	m, unit, err := f.Mesh(InferUnit)
	if err != nil || unit != Micrometre || !slices.Equal(m.Tets, h.Tets) || math.Abs(m.Volume()/h.Volume()-1) > 1e-6 {
		t.Fatalf("the mesh changed, or is in %s: %v", unit, err)
	}
	if act, _ := f.PointArray("act"); !slices.Equal(act.Values[:3], []float64{2, -1, 12}) {
		t.Errorf("the times start %v", act.Values[:3])
	}
	var alignment float64
	fibres, sheets := f.Arrays[1].Vectors(), f.Arrays[2].Vectors()
	for i, fibre := range fibres {
		if math.Abs(r3.Norm(r3.Cross(fibre, sheets[i]))-1) > 1e-5 {
			t.Fatalf("element %d has the fibre %v and the sheet %v", i, fibre, sheets[i])
		}
		alignment += math.Abs(r3.Dot(fibre, h.Fibre[h.Tets[i][0]])) / float64(len(fibres))
	}
	if alignment < 0.85 {
		t.Errorf("the fibres' mean cosine with those at the nodes is %.2f", alignment)
	}
	nodes := must(Read(filepath.Join(dir, "a.junction1.vtx"))).NodeList
	stimulated := mesh.Mesh{Nodes: h.Nodes, Tets: slices.DeleteFunc(slices.Clone(h.Tets), func(tet [4]int32) bool {
		return slices.ContainsFunc(tet[:], func(n int32) bool { return !slices.Contains(nodes, n) })
	})}
	if size := stimulated.Bounds().Size(); !slices.Contains(nodes, 900) || stimulated.Volume() < 50 || r3.Norm(size) > 16 {
		t.Errorf("the second junction has %.0f mm³ in a box of %.0f mm", stimulated.Volume(), size)
	}
	for _, line := range []string{"num_stim = 2", "# Junction 2 is not stimulated: an earlier wave has passed it, or it lies in scar.", "stim[0].ptcl.start = 0.0000", "stim[1].ptcl.start = 14.5000", "stim[1].elec.vtx_file = a.junction1.vtx"} {
		if !strings.Contains(files["a.par"], line+"\n") {
			t.Errorf("no line %q in\n%s", line, files["a.par"])
		}
	}
}

func TestAStimulusStaysOutOfScar(t *testing.T) {
	h := *SampleHeart()
	h.Conduction = make([]float32, len(h.Tets))
	live := map[int32]bool{}
	for i, tet := range h.Tets {
		if h.Nodes[tet[0]].X > h.Nodes[900].X-1 {
			h.Conduction[i], live[tet[0]], live[tet[1]], live[tet[2]], live[tet[3]] = 1, true, true, true, true
		}
	}
	inScar := slices.MinFunc(h.Nodes, func(a, b r3.Vec) int { return cmp.Compare(a.X, b.X) })
	stimuli := carpWriter{Heart: &h}.newStimuli([]Junction{{h.Nodes[900], 0}, {inScar, 0}})
	if !stimuli[0].starts || slices.ContainsFunc(stimuli[0].nodes, func(n int32) bool { return !live[n] }) || stimuli[1].starts {
		t.Errorf("got %v", stimuli)
	}
}

// CARP numbers its types Tt Hx Oc Py Pr Qd Tr Ln. meshtool leaves out Oc, so its triangle has the number of CARP's quadrilateral.
func TestBinaryElementsInEitherNumbering(t *testing.T) {
	header := func(text string) string { return text + strings.Repeat("\x00", carpHeaderBytes-len(text)) }
	for _, c := range []struct {
		elements []int32
		want     []CellType
	}{
		{[]int32{0, 0, 1, 2, 3, 7, 5, 0, 1, 2, 8, 6, 0, 1, 9}, []CellType{Tetrahedron, Triangle, Line}},
		{[]int32{0, 0, 1, 2, 3, 7, 6, 0, 1, 2, 8, 7, 0, 1, 9}, []CellType{Tetrahedron, Triangle, Line}},
		{[]int32{5, 0, 1, 2, 0, 5, 0, 1, 3, 0}, []CellType{Triangle, Triangle}},
		{[]int32{6, 0, 1, 2, 0, 6, 0, 1, 3, 0}, []CellType{Triangle, Triangle}},
		{[]int32{4, 0, 1, 2, 3, 0}, []CellType{Quadrilateral}},
		{[]int32{5, 0, 1, 2, 3, 0}, []CellType{Quadrilateral}},
	} {
		dir := writeFiles(t, t.TempDir(), map[string]string{
			"a.bpts":  header("4 0 666") + packed(binary.LittleEndian, cornerValues),
			"a.belem": header(fmt.Sprint(len(c.want), " 0 666")) + packed(binary.LittleEndian, c.elements),
		})
		if f, err := Read(filepath.Join(dir, "a.belem")); err != nil || !slices.Equal(f.CellTypes, c.want) {
			t.Errorf("%v: %+v, %v", c.elements, f, err)
		}
	}
}
