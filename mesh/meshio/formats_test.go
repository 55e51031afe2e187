package meshio

import (
	"encoding/binary"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"golang.org/x/text/encoding/unicode"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/internal/testenv"
)

// Each sample is the tetrahedron of tetrahedron.vtu, or its surface.
const (
	sampleMm3 = 9 * 9 * 9 / 6.0
	corners   = "0 0 0\n9 0 0\n0 9 0\n0 0 9\n"
	faces     = "3 0 2 1\n3 0 1 3\n3 0 3 2\n3 1 2 3\n"
	vtkHead   = "# vtk DataFile Version 5.1\n\nASCII\nDATASET "
	plyHead   = "ply\nformat ascii 1.0\ncomment a\nelement vertex 4\nproperty float x\nproperty float y\nproperty float z\n" +
		"element face 4\nproperty list uchar int vertex_indices\nend_header\n"
)

var samples = map[string]string{
	"old.vtk": vtkHead + "UNSTRUCTURED_GRID\nFIELD FieldData 2\nTIME 1 1 double\n3\nnote 1 1 string\na%20b\nPOINTS 4 float\n" + corners +
		"CELLS 1 5\n4 0 1 2 3\nCELL_TYPES 1\n10\nCELL_DATA 1\nSCALARS my%20tag int\nLOOKUP_TABLE default\n7\n",
	"new.vtk": vtkHead + "UNSTRUCTURED_GRID\nPOINTS 4 float\n" + corners + "METADATA\nCOMPONENT_NAMES\nx\n\nz\nINFORMATION 0\n\n" +
		"CELLS 2 4\nOFFSETS vtktypeint64\n0 4\nCONNECTIVITY vtktypeint64\n0 1 2 3\nCELL_TYPES 1\n10\n",
	"polygons.vtk": vtkHead + "POLYDATA\nPOINTS 4 float\n" + corners + "POLYGONS 4 16\n" + faces,
	"strip.vtk":    vtkHead + "POLYDATA\nPOINTS 4 float\n" + corners + "TRIANGLE_STRIPS 1 7\n6 0 2 1 3 0 2\n",
	"a.vtp": `<VTKFile type="PolyData"><PolyData><Piece NumberOfPoints="4" NumberOfStrips="1"><Points>
<DataArray type="Float32" NumberOfComponents="3" format="ascii">` + corners + `</DataArray></Points><Strips>
<DataArray type="Int32" Name="connectivity" format="ascii">0 2 1 3 0 2</DataArray>
<DataArray type="Int32" Name="offsets" format="ascii">6</DataArray></Strips></Piece></PolyData></VTKFile>`,
	"a.obj": "# a\nv 0 0 0\nv 9 0 0 1\nv 0 9 0\nvn 0 0 1\nv 0 0 9\ng wall\nf 1 3 2 # base\nf 1/1 2/1 4/1\nf 1//1 \\\n4//1 3//1\nf -3 -2 -1\n",
	"a.inp": "** a\n*Heading\n a, b\n*Node\n1, 0., 0., 0.\n20, 9., 0., 0.\n2, 0, 0.9D1, 0\n** b\n4, , , 9\n*Node Output\nU, RF\n" +
		"*Element, type=T3D2\n5, 1, 2\n*ELEMENT, ELSET=All,\n TYPE=C3D4H\n3, 1, 20,\n2, 4\n*Step\n",
	"a.ply": plyHead + corners + faces,
	"a.stl": "solid a\n" + facets("0 0 0,0 9 0,9 0 0", "0 0 0,9 0 0,0 0 9") + "endsolid\nsolid b\n" + facets("0 0 0,0 0 9,0 9 0", "9 0 0,0 9 0,0 0 9") + "endsolid b\n",
	"2.msh": "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$PhysicalNames\n1\n3 7 \"left wall\"\n$EndPhysicalNames\n" +
		"$Nodes\n4\n1 0 0 0\n20 9 0 0\n2 0 9 0\n4 0 0 9\n$EndNodes\n$Elements\n2\n1 4 2 7 1 1 20 2 4\n2 4 2 8 1 1 20 2 4\n$EndElements\n" +
		"$NodeData\n1\n\"t\"\n1\n0\n3\n0\n1\n1\n20 5\n$EndNodeData\n",
	"4.msh": "$MeshFormat\n4.1 0 8\n$EndMeshFormat\n$Entities\n0 0 0 1\n1 0 0 0 9 9 9 1 7 0\n$EndEntities\n" +
		"$Nodes\n1 4 1 4\n3 1 0 4\n1\n2\n3\n4\n" + corners + "$EndNodes\n$Elements\n1 1 1 1\n3 1 4 1\n1 1 2 3 4\n$EndElements\n",
}

var carpSample = map[string]string{
	"a.pts": "4\n" + corners, "a.elem": "1\nTt 0 1 2 3 7\n", "a.lon": "1\n0 1 0\n", "a.lv.vtx": "2\nintra\n0\n3 0.5\n", "a.act.dat": "0\n1\n2\n3\n",
	"a.all.surf": "2 lv\nTr 0 2 1\nTr 0 1 3\n2 rv\nTr 0 3 2\nTr 1 2 3\n",
}

func facets(triangles ...string) (text string) {
	for _, t := range triangles {
		text += "facet normal 0 0 0\nouter loop\nvertex " + strings.ReplaceAll(t, ",", "\nvertex ") + "\nendloop\nendfacet\n"
	}
	return text
}

func packed(order binary.ByteOrder, values ...any) string {
	var data []byte
	for _, v := range values {
		data = must(binary.Append(data, order, v))
	}
	return string(data)
}

var (
	cornerValues  = []float32{0, 0, 0, 9, 0, 0, 0, 9, 0, 0, 0, 9}
	binarySamples = map[string]string{
		"b.vtk": strings.Replace(vtkHead, "ASCII", "BINARY", 1) + "UNSTRUCTURED_GRID\nFIELD f 1\nnote 1 1 string\n\xc2a\n\nPOINTS 4 float\n" + packed(binary.BigEndian, cornerValues) +
			"\nCELLS 1 5\n" + packed(binary.BigEndian, []int32{4, 0, 1, 2, 3}) + "\nCELL_TYPES 1\n\x00\x00\x00\n\n",
		"b.ply": strings.Replace(plyHead, "ascii", "binary_big_endian", 1) + packed(binary.BigEndian, cornerValues,
			uint8(3), []int32{0, 2, 1}, uint8(3), []int32{0, 1, 3}, uint8(3), []int32{0, 3, 2}, uint8(3), []int32{1, 2, 3}),
		"b.stl": fmt.Sprintf("%-80s", "solid facet ") + packed(binary.LittleEndian, uint32(1), cornerValues, uint16(0)),
		"b.msh": "$MeshFormat\n4.1 1 8\n\x00\x00\x00\x01\n$EndMeshFormat\n$Nodes\n" +
			packed(binary.BigEndian, []uint64{1, 4, 1, 4}, []int32{3, 1, 0}, []uint64{4, 1, 2, 3, 4}, []float64{0, 0, 0, 9, 0, 0, 0, 9, 0, 0, 0, 9}) +
			"\n$EndNodes\n$Elements\n" + packed(binary.BigEndian, []uint64{1, 1, 1, 1}, []int32{3, 1, 4}, []uint64{1, 1, 1, 2, 3, 4}) + "\n$EndElements\n",
	}
)

func writeFiles(t *testing.T, dir string, files map[string]string) string {
	t.Helper()
	for name, text := range files {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	return dir
}

func readText(t *testing.T, name, text string) (*File, error) {
	return Read(filepath.Join(writeFiles(t, t.TempDir(), map[string]string{name: text}), name))
}

// volumeOf returns the volume of the solids or else, with its sign, that inside the surface.
func volumeOf(f *File) (volume float64) {
	if m, _, err := f.Mesh(Millimetre); err == nil {
		return m.Volume()
	}
	for _, t := range f.Triangles() {
		volume += r3.Dot(f.Points[t[0]], r3.Cross(f.Points[t[1]], f.Points[t[2]])) / 6
	}
	return volume
}

func TestEveryFormatHoweverItWasSaved(t *testing.T) {
	utf16 := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder()
	check := func(name, text string) {
		if f, err := readText(t, "no-extension", text); err != nil || len(f.Points) != 4 || volumeOf(f) != sampleMm3 {
			t.Errorf("%s as %.30q: %+v, %v", name, text, f, err)
		}
	}
	for name, text := range samples {
		for _, saved := range []string{
			text, "\ufeff" + text, strings.ReplaceAll(text, "\n", " \r\n"), strings.ReplaceAll(text, "\n", "\r"), must(utf16.String(text)), strings.TrimSpace(text),
		} {
			check(name, saved)
		}
	}
	for name, data := range binarySamples {
		if name != "b.stl" {
			check(name, data)
		}
	}
	if f, err := readText(t, "a", binarySamples["b.stl"]); err != nil || f.Points[2] != (r3.Vec{Z: 9}) {
		t.Errorf("a binary STL file that starts like a text one: %+v, %v", f, err)
	}
}

func TestTagsAndArraysAreKept(t *testing.T) {
	for name, want := range map[string]string{
		"old.vtk": "[{my tag 1 [7] true true}] []",
		"2.msh":   "[{t 1 [NaN 5 NaN NaN] false false} {tag 1 [7] true true}] [{3 7 left wall}]",
		"4.msh":   "[{tag 1 [7] true true}] []",
		"a.stl":   "[{tag 1 [1 1 2 2] true true}] [{2 1 a} {2 2 b}]",
	} {
		if f := must(readText(t, name, samples[name])); fmt.Sprint(f.Arrays, f.TagNames) != want {
			t.Errorf("%s: %v %v", name, f.Arrays, f.TagNames)
		}
	}
}

func TestDamageIsNamed(t *testing.T) {
	for _, c := range [][4]string{
		{"old.vtk", "POINTS 4", "POINTS 5000001", "over the limit of 5000000 points"},
		{"old.vtk", "POINTS 4", "POINTS 4000000", "cut short"},
		{"old.vtk", "UNSTRUCTURED_GRID", "STRUCTURED_POINTS", "STRUCTURED_POINTS"},
		{"old.vtk", "4 0 1 2 3", "4 1 2 3 4", "uses point 4"},
		{"old.vtk", "4 0 1 2 3", "3 0 1 2 3", "do not fill"},
		{"old.vtk", "CELL_DATA 1", "POINT_DATA 1", "is for 1 points, but the mesh has 4"},
		{"new.vtk", "CELL_TYPES 1\n10\n", "", "0 cell types"},
		{"a.obj", "f 1 3 2", "f 0 2 1", `line 8: "0" is not one of the 4 vertices`},
		{"a.obj", "v 0 9 0", "v 0 9", "line 4: the line has too few numbers"},
		{"a.inp", "2, 4", "2, 44", "uses node 44"},
		{"a.inp", "\n2, 4", "", "its number and 4 nodes"},
		{"a.inp", "20, 9.", "1, 9.", "line 6: node 1 is defined twice"},
		{"a.inp", "C3D4H", "C3D11", "C3D11 is not read"},
		{"a.inp", "*Step", "*NGEN", "*NGEN is not read"},
		{"a.inp", "*Step", "*Include, input=../b.inp", "same folder"},
		{"a.inp", "*Step", "*Include, input=a.inp", "or itself"},
		{"a.inp", "*Step", "*Elset, elset=a, generate\n1, 2000000000", "over the limit"},
		{"a.ply", "face 4", "face 3", "more data"},
		{"a.ply", "face 4", "face 99999999", "over the limit"},
		{"a.ply", "float z", "float w", "lack one of x, y and z"},
		{"a.stl", "endsolid b\n", "", "cut short"},
		{"2.msh", "1 20 2 4", "1 21 2 4", "uses node 21"},
		{"2.msh", "20 9", "1 9", "defined twice"},
		{"4.msh", "4.1", "4.0", "-format msh41"},
		{"4.msh", "3 1 4 1", "3 1 99 1", "element type 99"},
	} {
		if _, err := readText(t, c[0], strings.Replace(samples[c[0]], c[1], c[2], 1)); err == nil || !strings.Contains(err.Error(), c[3]) {
			t.Errorf("%s with %q: got %v, want %q", c[0], c[2], err, c[3])
		}
	}
	for name, data := range binarySamples {
		if _, err := readText(t, name, data[:len(data)-20]); err == nil || !strings.Contains(err.Error(), "cut short") {
			t.Errorf("%s cut short: %v", name, err)
		}
	}
}

func TestFilesThatMeshioWrites(t *testing.T) {
	dir := t.TempDir()
	out, err := exec.Command(testenv.Python(t, "meshio"), "-c", `
import os, sys, meshio, numpy as np
os.chdir(sys.argv[1])
p = np.array([[0, 0, 0], [9, 0, 0], [0, 9, 0], [0, 0, 9.]])
solid = meshio.Mesh(p, [("tetra", [[0, 1, 2, 3]])], cell_data={"gmsh:physical": [[7]], "gmsh:geometrical": [[1]]})
shell = meshio.Mesh(p, [("triangle", np.array([[0, 2, 1], [0, 1, 3], [0, 3, 2], [1, 2, 3]], "i4"))])
shell.write("a.obj")
shell.write("shell.inp")
meshio.write("a.node", meshio.Mesh(p, solid.cells, cell_data={"tetgen:ref": [[7]]}))
for b in True, False:
    shell.write(f"{b}.stl", binary=b)
    shell.write(f"{b}.ply", binary=b)
    meshio.gmsh.write(f"{b}-2.msh", solid, "2.2", b)
    meshio.gmsh.write(f"{b}-4.msh", meshio.Mesh(p, solid.cells, {"gmsh:dim_tags": np.array([[3, 1]] * 4)}, solid.cell_data), "4.1", b)
    for v in "4.2", "5.1":
        meshio.vtk.write(f"{b}-{v}.vtk", solid, v, binary=b)
`, dir).CombinedOutput()
	paths := must(filepath.Glob(filepath.Join(dir, "*")))
	if err != nil || len(paths) != 16 {
		t.Fatalf("%d files: %s, %v", len(paths), out, err)
	}
	for _, path := range paths {
		f, err := Read(path)
		if err != nil {
			t.Error(err)
		} else if len(f.Points) != 4 || volumeOf(f) != sampleMm3 || len(f.Triangles()) == 0 && f.Arrays[0].Values[0] != 7 {
			t.Errorf("%s: %+v", path, f)
		}
	}
}

func TestEverySharedFile(t *testing.T) {
	// The counts and volumes are those stated with the files, or meshio's.
	type facts struct {
		prefix       string
		points, tets int
		volume       float64
		refusal      string
	}
	table := []facts{
		{"lv_ellipsoid", 417, 1260, 64.8e3, ""}, {"block.ref.", 1029, 4302, 1e9, ""}, {"block.surf.vtx", 0, 0, 0, "a list of"},
		{"block.", 27, 40, 1e9, ""}, {"ref_block.", 27, 40, 1e9, ""}, {"tag2.", 16, 16, 3.958e8, ""},
		{"gold_vtu", 726, 6 * 500, 1e9, ""}, {"simple_purkinje", 8, 0, 0, "only lines"}, {"heart_model", 5442, 24206, 164.8e3, ""},
		{"beams", 289, 851, 0.12, ""}, {"box", 358, 1105, 1, ""}, {"cube_oriented", 81, 184, 0.125, ""}, {"cuubat", 419, 1391, 2, ""},
		{"cylinder", 171, 0, 0, "only a surface"}, {"quadratic", 1310, 722, 0.5054, ""}, {"troublesome", 404, 0, 0, "only a surface"},
		{"Case_1", 0, 0, 0, "a list of"}, {"rotatedElectrodes", 10, 0, 0, "only points"},
	}
	for _, path := range must(filepath.Glob(filepath.Join(testenv.Shared(t, "mesh-formats"), "*", "*.*"))) {
		i := slices.IndexFunc(table, func(c facts) bool { return strings.HasPrefix(filepath.Base(path), c.prefix) })
		f, err := Read(path)
		if i < 0 || err != nil {
			t.Errorf("%s is not expected, or: %v", path, err)
			continue
		}
		want := table[i]
		m, _, err := f.Mesh(Millimetre)
		switch {
		case len(f.Points) != want.points || (err != nil) != (want.refusal != ""):
			t.Errorf("%s: %d points, %v", path, len(f.Points), err)
		case err != nil && !strings.Contains(err.Error(), want.refusal):
			t.Errorf("%s: %v", path, err)
		case err == nil && (len(m.Tets) != want.tets || math.Abs(m.Volume()/want.volume-1) > 1e-3):
			t.Errorf("%s: %d tetrahedra, volume %g", path, len(m.Tets), m.Volume())
		}
	}
	want := must(Read(testenv.Shared(t, "mesh-formats/meshtool/ref_block.vtk")))
	got := must(Read(testenv.Shared(t, "mesh-formats/meshtool/ref_block.blon")))
	for i, a := range want.Arrays {
		if !cmp.Equal(got.Arrays[i].Values, a.Values) || !slices.Equal(got.Connectivity, want.Connectivity) {
			t.Errorf("binary openCARP differs from VTK in its cells or in %s", a.Name)
		}
	}
	if list := must(Read(testenv.Shared(t, "mesh-formats/torchcor/Case_1.vtx"))).NodeList; len(list) != 2168 || list[0] != 112991 {
		t.Errorf("the node list has %d nodes", len(list))
	}
}
