package meshio

import (
	"fmt"
	"path/filepath"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"
)

// abaqusAssembly is laid out as Abaqus/CAE writes. Each part numbers from 1.
const abaqusAssembly = `*Heading
*Part, name=Wall
*Node
1, 0., 0., 0.
2, 9., 0., 0.
3, 0., 9., 0.
4, 0., 0., 9.
5, 0., 0., -9.
*Element, type=C3D4
1, 1, 2, 3, 4
2, 1, 3, 2, 5
*Elset, elset=Both, generate
1, 2, 1
*Elset, elset="Left wall"
2,
*End Part
*Part, name=Lid
*End Part
*Assembly, name=Assembly
*Instance, name=Wall-1, part=Wall
10., 0., 0.
10., 0., 0., 10., 0., 1., 90.
*End Instance
*Instance, name=Lid-1, part=Lid
*Node
1, 0., 0., 20.
2, 9., 0., 20.
3, 0., 9., 20.
*Element, type=S3R
1, 1, 2, 3
*End Instance
*Elset, elset=_Surf-1_S1, internal, instance=Wall-1
1,
*End Assembly
`

func TestAnAbaqusAssemblyIsPutTogether(t *testing.T) {
	f := must(readText(t, "a.inp", abaqusAssembly))
	const want = "[0 1 2 3 0 2 1 4 5 6 7] [{tag 1 [1 2 3] true true}] [{3 1 BOTH} {3 2 LEFTWALL} {2 3 LID}]"
	if got := fmt.Sprint(f.Connectivity, f.Arrays, f.TagNames); got != want {
		t.Errorf("got %s", got)
	}
	// It is shifted first, and then turned.
	if r3.Norm(r3.Sub(f.Points[1], r3.Vec{X: 10, Y: 9})) > 1e-12 {
		t.Errorf("node 2 is at %v", f.Points[1])
	}
}

func TestAbaqusIncludes(t *testing.T) {
	dir := writeFiles(t, t.TempDir(), map[string]string{
		"a.inp": "*HEADING\n*NODE, INPUT=nodes.txt\n*INCLUDE, INPUT=\"my cells.inp\"\n*STEP\n", "nodes.txt": "1,0,0,0\n2,9,0,0\n3,0,9,0\n4,0,0,9",
		"my cells.inp": "\ufeff*ELEMENT, TYPE=DC3D4\r\n1,1,2,3,4\r\n",
	})
	if f, err := Read(filepath.Join(dir, "a.inp")); err != nil || volumeOf(f) != sampleMm3 {
		t.Errorf("%+v, %v", f, err)
	}
}

func TestMeshesAreToldFromOtherFiles(t *testing.T) {
	dir := writeFiles(t, t.TempDir(), map[string]string{
		"bare": samples["a.inp"], "a.xdmf": "<Xdmf/>", "ruined.vtu": "x", "b.pts": "", "b.elem": "", "a.csv": "I,II\n1,2\n", "a.bdf": "\xffBIOSEMI",
	})
	for name, want := range map[string]bool{"bare": true, "a.xdmf": true, "ruined.vtu": true, "b": true, "a.csv": false, "a.bdf": false, "lost.vtu": false} {
		if IsMesh(filepath.Join(dir, name)) != want {
			t.Errorf("%s: want %t", name, want)
		}
	}
}
