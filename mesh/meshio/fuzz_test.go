package meshio

import (
	"encoding/binary"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// checkUsable requires a plain error, or a file that every method can take.
func checkUsable(t *testing.T, f *File, err error) {
	if err == nil {
		f.Triangles()
		_, _, err = f.Mesh(InferUnit)
	}
	if err != nil && strings.ContainsAny(err.Error(), "\n\x1b") {
		t.Errorf("the error is not one plain line: %q", err)
	}
}

func fuzzFormat(f *testing.F, extension string, decoders ...func([]byte) (*File, error)) {
	for _, set := range []map[string]string{samples, binarySamples} {
		for name, text := range set {
			if filepath.Ext(name) == extension {
				f.Add([]byte(text))
			}
		}
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		sniff(data, int64(len(data)), extension)
		for _, decode := range decoders {
			file, err := format{decode: decode}.read(data)
			checkUsable(t, file, err)
		}
	})
}

func FuzzVTK(f *testing.F)  { fuzzFormat(f, ".vtk", decodeVTK) }
func FuzzVTP(f *testing.F)  { fuzzFormat(f, ".vtp", decodeVTU) }
func FuzzGmsh(f *testing.F) { fuzzFormat(f, ".msh", decodeGmsh) }
func FuzzOBJ(f *testing.F)  { fuzzFormat(f, ".obj", decodeOBJ) }
func FuzzPLY(f *testing.F)  { fuzzFormat(f, ".ply", decodePLY) }
func FuzzSTL(f *testing.F)  { fuzzFormat(f, ".stl", decodeTextSTL, decodeBinarySTL) }

func FuzzAbaqus(f *testing.F) {
	f.Add([]byte(abaqusAssembly))
	fuzzFormat(f, ".inp", decodeAbaqus, func(data []byte) (*File, error) {
		before, _, after, _ := cutAtInput(data)
		return decodeAbaqus(slices.Concat(before, after))
	})
}

func FuzzTetGen(f *testing.F) {
	f.Add(tetgenSample["a.1.node"], tetgenSample["a.1.ele"])
	f.Add(tetgenSample["a.1.node"], tetgenSample["a.1.face"])
	f.Fuzz(func(t *testing.T, nodes, cells string) {
		var r tetgenReader
		for _, decode := range []func(*File, []byte) error{r.elements, r.faces} {
			file := &File{}
			err := r.nodes(file, []byte(nodes))
			if err == nil {
				err = decode(file, []byte(cells))
			}
			if checkUsable(t, file, err); err == nil && file.checkArrays() != nil {
				t.Error(file.checkArrays())
			}
		}
	})
}

func FuzzCARP(f *testing.F) {
	header := func(text string) string { return text + strings.Repeat("\x00", carpHeaderBytes-len(text)) }
	for _, name := range []string{"a.lon", "a.lv.vtx", "a.act.dat"} {
		f.Add(carpSample["a.pts"], carpSample["a.elem"], carpSample[name])
	}
	f.Add(carpSample["a.pts"], carpSample["a.all.surf"], "")
	f.Add(carpSample["a.pts"], "2\nHx 0 1 2 3 0 1 2 3\nPr 0 1 2 3 3 3\n", "")
	f.Add(header("4 1 666")+packed(binary.BigEndian, cornerValues), header("1 0 666")+packed(binary.LittleEndian, []int32{0, 0, 1, 2, 3, 7}),
		header("1 1 0 666")+packed(binary.LittleEndian, []float32{0, 1, 0}))
	f.Fuzz(func(t *testing.T, points, elements, other string) {
		file := &File{}
		err := file.carpPoints([]byte(points))
		if err == nil {
			err = file.carpElements([]byte(elements))
		}
		if checkUsable(t, file, err); err == nil {
			checkUsable(t, file, file.carpFibres([]byte(other)))
			checkUsable(t, file, file.carpValues("a", []byte(other)))
			checkUsable(t, file, file.carpNodeList([]byte(other)))
		}
	})
}

func FuzzElectrodes(f *testing.F) {
	f.Add("name,x,y,z\n" + electrodeText("%s,%g,%g,%g\n", "RA LA LL "+chestOrder))
	f.Add("10\n1\n" + electrodeText("%.0s%g %g %g\n", chestOrder+" RA LA RL LL"))
	f.Fuzz(func(t *testing.T, text string) {
		_, err := decodeElectrodes(text)
		checkUsable(t, &File{}, err)
	})
}
