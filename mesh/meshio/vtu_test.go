package meshio

import (
	"bytes"
	"compress/zlib"
	"encoding/base64"
	"encoding/binary"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/cardiotwin/cardiotwin/internal/testenv"
	"github.com/cardiotwin/cardiotwin/mesh"
	"github.com/google/go-cmp/cmp"
	"gonum.org/v1/gonum/spatial/r3"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func sample() string { return string(must(os.ReadFile("testdata/tetrahedron.vtu"))) }

func decode(text string) (*File, error) { return format{decode: decodeVTU}.read([]byte(text)) }

// encoding is one way to store the sample's arrays, chosen by its bits.
type encoding int

const (
	bigEndian encoding = 1 << iota
	wideHeader
	zipped
	appended
	raw       // only when appended
	headerPad // the header is encoded in base64 on its own
	encodings
)

func choose[T any](e, bit encoding, set, unset T) T {
	if e&bit != 0 {
		return set
	}
	return unset
}

func (e encoding) pack(values any) string {
	order := choose[binary.ByteOrder](e, bigEndian, binary.BigEndian, binary.LittleEndian)
	data := must(binary.Append(nil, order, values))
	sizes := []int{len(data)}
	if e&zipped != 0 {
		sizes = []int{(len(data) + 15) / 16, 16, len(data) % 16}
		var blocks bytes.Buffer
		for block := range slices.Chunk(data, 16) {
			before, z := blocks.Len(), zlib.NewWriter(&blocks)
			z.Write(block)
			z.Close()
			sizes = append(sizes, blocks.Len()-before)
		}
		data = blocks.Bytes()
	}
	var head []byte
	for _, size := range sizes {
		head = must(binary.Append(head, order, choose[any](e, wideHeader, uint64(size), uint32(size))))
	}
	text, both := base64.StdEncoding.EncodeToString, slices.Concat(head, data)
	if e&appended != 0 && e&raw != 0 {
		return string(both)
	}
	return choose(e, headerPad, text(head)+text(data), text(both))
}

func (e encoding) file() string {
	arrays := []any{[]float32{0, 0, 0, 9, 0, 0, 0, 9, 0, 0, 0, 9}, []int64{0, 1, 2, 3}, uint32(4), uint8(10), []int16{-2, 0, 1, 300}}
	var tail string
	text := regexp.MustCompile(`"ascii">[^<]*`).ReplaceAllStringFunc(sample(), func(string) string {
		data, offset := e.pack(arrays[0]), len(tail)
		arrays, tail = arrays[1:], tail+data
		return choose(e, appended, fmt.Sprintf(`"appended" offset="%d">`, offset), "\"binary\">\n "+data+"\n")
	})
	tail = choose(e, appended, fmt.Sprintf("<AppendedData encoding=%q>\n _%s\n</AppendedData>", choose(e, raw, "raw", "base64"), tail), "")
	head := choose(e, bigEndian, ` byte_order="BigEndian"`, "") + choose(e, wideHeader, ` header_type="UInt64"`, "") +
		choose(e, zipped, ` compressor="vtkZLibDataCompressor"`, "")
	return strings.NewReplacer("<VTKFile", "<VTKFile"+head, "</VTKFile>", tail+"</VTKFile>").Replace(text)
}

func TestEveryEncodingReadsAlikeAndNoCutIsMisread(t *testing.T) {
	want := must(decode(sample()))
	for e := range encodings {
		text := e.file()
		if got, err := decode(text); err != nil || !cmp.Equal(got, want) {
			t.Fatalf("encoding %06b: %+v, %v", e, got, err)
		}
		for cut := int(e) % 7; cut < len(text); cut += 7 {
			if got, err := decode(text[:cut]); err == nil && !cmp.Equal(got, want) {
				t.Fatalf("encoding %06b cut at %d: %+v", e, cut, got)
			}
		}
	}
}

func TestPiecesAreJoined(t *testing.T) {
	text := regexp.MustCompile(`(?s)<Piece.*</Piece>`).ReplaceAllStringFunc(sample(), func(piece string) string {
		return piece + strings.NewReplacer("0 0 9<", "0 0 -9<", "300", "7").Replace(piece)
	})
	f := must(decode(text))
	if !slices.Equal(f.Cell(1), []int32{0, 1, 2, 4}) || !slices.Equal(f.Arrays[0].Values, []float64{-2, 0, 1, 300, 7}) {
		t.Errorf("got %+v", f)
	}
}

func TestBadFilesNameTheCause(t *testing.T) {
	for _, c := range [][3]string{
		{sample(), "", "empty"},
		{sample(), "solid heart", "not a known mesh format"},
		{"</VTKFile>", "", "cut short"},
		{`"UnstructuredGrid"`, `"ImageData"`, "ImageData"},
		{`Points="4"`, `Points="5000001"`, "over the limit"},
		{`Points="4"`, `Points="5"`, "12 values, but the mesh needs 15"},
		{`Name="label"`, `NumberOfComponents="4611686018427387904"`, "over the limit"},
		{"<VTKFile", `<VTKFile compressor="vtkLZ4DataCompressor"`, "save it with zlib"},
		{"0 1 2 3", "1 2 3 4", "uses point 4"},
		{"0 1 2 3", "0 1 2 2.5", "not an index"},
		{"300", "3,5", `"3,5" is not a number`},
		{">10<", ">9<", "no tetrahedra"},
		{">10<", ">12<", "hexahedron with 4 points"},
		{">10<", ">42<", "VTK type 42"},
		{"0 0 9<", "0 0 -nan<", "not a finite position"},
		{"0 0 9<", "0 0 900<", "state its units"},
	} {
		path := filepath.Join(t.TempDir(), "heart.vtu")
		if err := os.WriteFile(path, []byte(strings.Replace(sample(), c[0], c[1], 1)), 0o600); err != nil {
			t.Fatal(err)
		}
		f, err := Read(path)
		if err == nil {
			_, _, err = f.Mesh(InferUnit)
		}
		if err == nil || !strings.Contains(err.Error(), c[2]) {
			t.Errorf("with %q: got %v, want %q", c[1], err, c[2])
		}
	}
}

func TestFilesOfOtherPrograms(t *testing.T) {
	for _, c := range []struct {
		path        string
		given, unit Unit
		tets        int
		mm3         float64
	}{
		{"hearts/oxford/heart.vtu", InferUnit, Centimetre, 191680, 107e3},
		{"mesh-formats/pyansys-heart/heart_model.vtu", InferUnit, Millimetre, 24206, 164.8e3},
		{"mesh-formats/meshtool/ref_block.vtu", Micrometre, Micrometre, 40, 1},
	} {
		m, unit, err := must(Read(testenv.Shared(t, c.path))).Mesh(c.given)
		if err != nil {
			t.Fatal(err)
		}
		if unit != c.unit || len(m.Tets) != c.tets || math.Abs(m.Volume()/c.mm3-1) > 1e-3 {
			t.Errorf("%s: %d tetrahedra, %g mm³, in %s", c.path, len(m.Tets), m.Volume(), unit)
		}
	}
	want := must(Read(testenv.Shared(t, "mesh-formats/monoalg3d/gold_vtu_mesh.vtu")))
	for _, form := range []string{"binary", "compressed"} {
		got := must(Read(testenv.Shared(t, "mesh-formats/monoalg3d/gold_vtu_mesh_"+form+".vtu")))
		if len(got.CellTypes) != 500 || !slices.Equal(got.Points, want.Points) || !slices.Equal(got.Connectivity, want.Connectivity) {
			t.Errorf("the %s file differs from the ASCII one", form)
		}
	}
}

func TestConcurrentDecodingReadsAWrittenFileBack(t *testing.T) {
	m := mesh.Box(r3.Vec{X: 30, Y: 20, Z: 20}, 1) // several compressed blocks
	tag := Array{Name: `a<"&">`, Components: 1, Values: slices.Repeat([]float64{-3}, len(m.Tets)), OnCells: true, Integer: true}
	arrays := []Array{VectorArray("place", m.Nodes), tag}
	var out bytes.Buffer
	if err := WriteVTU(&out, m, Array{Name: "short"}); err == nil || out.Len() > 0 {
		t.Error("wrote an array that does not fit")
	}
	if err := WriteVTU(&out, m, arrays...); err != nil {
		t.Fatal(err)
	}
	f := must(decode(out.String()))
	back, _, err := f.Mesh(Millimetre)
	if err != nil || !slices.Equal(back.Nodes, m.Nodes) || !slices.Equal(back.Tets, m.Tets) || !cmp.Equal(f.Arrays, arrays) {
		t.Errorf("the mesh changed: %v", err)
	}

	python, path := testenv.Python(t, "meshio"), filepath.Join(t.TempDir(), "slab.vtu")
	if err := os.WriteFile(path, out.Bytes(), 0o600); err != nil {
		t.Fatal(err)
	}
	got, err := exec.Command(python, "-c", `
import sys, meshio, numpy
m = meshio.read(sys.argv[1])
t = m.points[m.cells_dict["tetra"]]
print(round(numpy.linalg.det(t[:, 1:] - t[:, :1]).sum() / 6), (m.point_data["place"] == m.points).all(), m.cell_data['a<"&">'][0].sum())
`, path).CombinedOutput()
	if err != nil || strings.TrimSpace(string(got)) != "12000 True -216000" {
		t.Errorf("meshio: %s, %v", got, err)
	}
}

func FuzzVTU(f *testing.F) {
	f.Add(sample())
	for _, e := range []encoding{0, zipped | headerPad, appended | wideHeader, appended | raw, appended | raw | zipped | bigEndian} {
		f.Add(e.file())
	}
	f.Fuzz(func(t *testing.T, text string) {
		file, err := decode(text)
		if err == nil {
			_, _, err = file.Mesh(InferUnit)
		}
		if err != nil && strings.ContainsAny(err.Error(), "\n\x1b") {
			t.Errorf("the error is not one plain line: %q", err)
		}
	})
}
