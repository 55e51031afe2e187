package voxels

import (
	"bytes"
	"compress/gzip"
	"compress/zlib"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"gonum.org/v1/gonum/spatial/r3"
)

func dense(g Grid, f Frame) []int32 {
	labels := make([]int32, g.Len())
	for _, r := range f {
		for i := range r.Len {
			labels[r.Start+i] = r.Label
		}
	}
	return labels
}

// fixtures lists the headers that testdata/make.py had other programs write.
func fixtures(t testing.TB) (paths []string) {
	all, _ := filepath.Glob("testdata/*")
	for _, path := range all {
		if HasExtension(path) {
			paths = append(paths, path)
		}
	}
	if len(paths) != 16 {
		t.Fatalf("there are %d fixtures, want 16", len(paths))
	}
	return paths
}

func TestOtherProgramsFilesHoldTheSameMap(t *testing.T) {
	want := Grid{Size: [3]int{5, 4, 3}, Origin: r3.Vec{X: -10, Y: 20, Z: 30}, Step: [3]r3.Vec{{X: -1, Y: -1, Z: -0.5}, {X: 2, Y: -1, Z: -2}, {X: -3, Y: 6, Z: -6}}}
	for _, path := range fixtures(t) {
		m, err := Read(t.Context(), path)
		if err != nil || m.Size != want.Size || len(m.Frames) != 1 || !m.Oriented || m.Doubts != nil || !Is(path) {
			t.Errorf("%s: got %+v and %v", path, m, err)
			continue
		}
		for n, label := range dense(m.Grid, m.Frames[0]) {
			at := want.Index(n)
			i, j, k := float64(at[0]), float64(at[1]), float64(at[2])
			if int(label) != (at[0]+2*at[1]+3*at[2])%4 || r3.Norm(r3.Sub(m.At(i, j, k), want.At(i, j, k))) > 1e-3 {
				t.Errorf("%s: voxel %v is %d at %v, want it at %v", path, at, label, m.At(i, j, k), want.At(i, j, k))
				break
			}
		}
	}
}

func decode(data []byte, folder fs.FS) (*Image, error) {
	s := newSource(bytes.NewReader(data), "a.hdr", int64(len(data)))
	s.folder = func() (fs.FS, error) { return folder, nil }
	return s.read(context.Background())
}

const (
	nrrdStart = "NRRD0005\r\n# a comment\r\ntype: uchar\r\n"
	cube      = "dimension: 3\nsizes: 2 2 2\n"
	metaStart = "ObjectType = Image\nNDims = 3\nDimSize = 2 2 2\nElementType = MET_UCHAR\n"
	eight     = "\x00\x01\x01\x02\x00\x00\x03\x03"
)

func compressed[W io.WriteCloser](newWriter func(io.Writer) W, data string) string {
	var out strings.Builder
	w := newWriter(&out)
	io.WriteString(w, data)
	w.Close()
	return out.String()
}

func TestFormsOfHeader(t *testing.T) {
	deflated, afterAHeader := compressed(zlib.NewWriter, eight), compressed(gzip.NewWriter, "\x07\x07\x07"+eight)
	folder := fstest.MapFS{
		"s01.raw": {Data: []byte(eight[:4])}, "s03.raw": {Data: []byte(eight[4:])},
		"sub/a b.raw": {Data: []byte("one line\nxy" + eight)}, "a.zraw": {Data: []byte(deflated)}, "a.nii.gz": {Data: []byte(afterAHeader)},
	}
	for name, c := range map[string]struct {
		text  string
		stepX r3.Vec
	}{
		"RAS in cm":                  {nrrdStart + cube + "encoding: raw\nspace: RAS\nspace units: \"cm\" \"cm\" \"cm\"\nspace directions: (0.2,0.1,0) (0, 1, 0) (0,0,1)\n\n" + eight, r3.Vec{X: -2, Y: -1}},
		"LAS":                        {nrrdStart + cube + "encoding: raw\nspace: left-anterior-superior\nspace directions: (2,1,0) (0,1,0) (0,0,1)\n\n" + eight, r3.Vec{X: 2, Y: -1}},
		"spacings":                   {nrrdStart + cube + "encoding: text\nspacings: 2 3 4\n\n0 1 1 2\n0 0 3 3", r3.Vec{X: 2}},
		"edited on Windows":          {"\ufeff" + nrrdStart + cube + "encoding: raw \r\ndata file: LIST\r\ns01.raw\r\ns03.raw\r\n\r\n", r3.Vec{X: 1}},
		"a mark before NDims":        {"\ufeffNDims = 3\r\nObjectType = Image\r\nDimSize = 2 2 2\r\nElementType = MET_UCHAR\r\nElementDataFile = LOCAL\r\n" + eight, r3.Vec{X: 1}},
		"pattern":                    {nrrdStart + cube + "encoding: raw\ndata file: s%02d.raw 1 3 2\n", r3.Vec{X: 1}},
		"list":                       {nrrdStart + cube + "encoding: raw\ndata file: LIST\ns01.raw\n./s03.raw\n", r3.Vec{X: 1}},
		"skips":                      {nrrdStart + cube + "encoding: raw\nline skip: 1\nbyte skip: 2\ndatafile: sub/a b.raw", r3.Vec{X: 1}},
		"from the end":               {metaStart + "HeaderSize = -1\nElementSize = 3 3 3\nElementDataFile = sub\\a b.raw\n", r3.Vec{X: 3}},
		"from the end, gzip":         {nrrdStart + cube + "encoding: gzip\nbyte skip: -1\ndata file: a.nii.gz\n", r3.Vec{X: 1}},
		"from the end, zipped later": {metaStart + "HeaderSize = -1\nElementDataFile = a.nii\n", r3.Vec{X: 1}},
		"from the end, a line skip":  {nrrdStart + cube + "encoding: raw\nline skip: 1\nbyte skip: -1\ndata file: sub/a b.raw\n", r3.Vec{X: 1}},
		"from the end, attached":     {nrrdStart + cube + "encoding: raw\nbyte skip: -1\n\n" + eight, r3.Vec{X: 1}},
		"zlib":                       {metaStart + "CompressedData = True\nElementDataFile = LOCAL\n" + deflated, r3.Vec{X: 1}},
		"zraw":                       {metaStart + "CompressedData = True\nOrientation = 0 1 0 1 0 0 0 0 1\nElementSpacing = 2 3 4\nElementDataFile = a.zraw\n", r3.Vec{Y: 2}},
	} {
		m, err := decode([]byte(c.text), folder)
		if err != nil {
			t.Errorf("%s: %v", name, err)
		} else if got := dense(m.Grid, m.Frames[0]); !slices.Equal(got, []int32{0, 1, 1, 2, 0, 0, 3, 3}) || m.Step[0] != c.stepX {
			t.Errorf("%s: got %v with a first step of %v", name, got, m.Step[0])
		}
	}
}

func TestFramesAndLayers(t *testing.T) {
	const start = nrrdStart + "dimension: 4\nencoding: ascii\nspace: LPS\n"
	const first = start + "sizes: 2 2 2 2\nkinds: list domain domain domain\nspace directions: none (1,0,0) (0,1,0) (0,0,1)\n"
	for name, c := range map[string]struct {
		text string
		want [][]int32
	}{
		"time last": {start + "sizes: 2 2 2 2\nspace directions: (1,0,0) (0,1,0) (0,0,1) none\n\n1 2 0 0 0 0 0 3 3 1 0 0 0 0 0 0",
			[][]int32{{1, 2, 0, 0, 0, 0, 0, 3}, {3, 1, 0, 0, 0, 0, 0, 0}}},
		"time first": {first + "\n1 3 2 1 0 0 0 0 0 0 0 0 0 0 3 0", [][]int32{{1, 2, 0, 0, 0, 0, 0, 3}, {3, 1, 0, 0, 0, 0, 0, 0}}},
		// The cavity, in a layer of its own, lies inside a filled epicardium.
		"Slicer's layers": {first + "Segment0_Layer:=0\nSegment0_LabelValue:=1\nSegment1_Layer:=1\nSegment1_LabelValue:=1\nSegment2_Layer:=0\nSegment2_LabelValue:=2\n\n" +
			"1 0 1 1 1 1 1 0 2 0 0 0 0 0 0 0", [][]int32{{1, 2, 2, 1, 3, 0, 0, 0}}},
		"Slicer's own labels": {first + "Segment0_Layer:=0\nSegment0_LabelValue:=7\nSegment1_Layer:=1\nSegment1_LabelValue:=9\n\n7 0 7 9 7 0 0 0 0 0 0 0 0 0 0 0",
			[][]int32{{7, 9, 7, 0, 0, 0, 0, 0}}},
		"older Slicer":      {first + "Segment0_ID:=a\nSegment1_ID:=b\n\n1 0 1 0 0 1 0 0 0 0 0 0 0 0 0 0", [][]int32{{1, 1, 2, 0, 0, 0, 0, 0}}},
		"a background mask": {first + "\n1 0 1 0 0 1 1 0 1 0 1 0 1 0 1 0", [][]int32{{0, 0, 1, 0, 0, 0, 0, 0}}},
	} {
		m, err := decode([]byte(c.text), nil)
		if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		if !slices.EqualFunc(m.Frames, c.want, func(f Frame, want []int32) bool { return slices.Equal(dense(m.Grid, f), want) }) {
			t.Errorf("%s: got %v, want %v", name, m.Frames, c.want)
		}
	}
	// Binary values come in long repeats, which must be dealt out to the frames.
	m, err := decode([]byte(strings.Replace(first, "ascii", "raw", 1)+"\n\x00\x01\x01\x01\x01\x01\x01\x02\x00\x00\x00\x00\x00\x00\x00\x00"), nil)
	if err != nil || !slices.Equal(dense(m.Grid, m.Frames[0])[:5], []int32{0, 1, 1, 1, 0}) || !slices.Equal(dense(m.Grid, m.Frames[1])[:5], []int32{1, 1, 1, 2, 0}) {
		t.Errorf("got %v and %v", m, err)
	}
}

// edited returns an uncompressed NIfTI-1 fixture with some of its header's numbers replaced.
func edited(t *testing.T, shorts map[int]int, floats map[int]float32) []byte {
	data, err := os.ReadFile("testdata/qform.nii")
	if err != nil {
		t.Fatal(err)
	}
	for at, v := range shorts {
		binary.LittleEndian.PutUint16(data[at:], uint16(v))
	}
	for at, v := range floats {
		binary.LittleEndian.PutUint32(data[at:], math.Float32bits(v))
	}
	return data
}

func TestNIfTIHeadersThatContradictThemselves(t *testing.T) {
	const qformCode, sformCode, srow = 252, 254, 280
	for name, c := range map[string]struct {
		data             []byte
		spacing          [3]float64
		oriented, doubts bool
	}{
		"neither form":          {edited(t, map[int]int{qformCode: 0}, nil), [3]float64{1.5, 3, 9}, false, false},
		"an identity for sform": {edited(t, map[int]int{qformCode: 0, sformCode: 2}, nil), [3]float64{1.5, 3, 9}, false, true},
		"the same, and a qform": {edited(t, map[int]int{sformCode: 2}, nil), [3]float64{1.5, 3, 9}, true, false},
		"a singular sform":      {edited(t, map[int]int{sformCode: 1}, map[int]float32{srow: 0}), [3]float64{1.5, 3, 9}, true, false},
		"mirror images":         {edited(t, map[int]int{sformCode: 1}, map[int]float32{srow: 2}), [3]float64{2, 1, 1}, true, true},
		"microns":               {edited(t, map[int]int{122: 3 << 8}, nil), [3]float64{0.0015, 0.003, 0.009}, true, false},
	} {
		m, err := decode(c.data, nil)
		if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		if got := m.SpacingMm(); r3.Norm(r3.Sub(vector(got[:]), vector(c.spacing[:]))) > 1e-5 || m.Oriented != c.oriented || m.Doubts != nil != c.doubts {
			t.Errorf("%s: spacing %v, oriented %t, doubts %q", name, got, m.Oriented, m.Doubts)
		}
	}
}

func TestBadFilesAreRefusedWithTheirCauseAndLittleMemory(t *testing.T) {
	zipped, err := os.ReadFile("testdata/both.nii.gz")
	if err != nil {
		t.Fatal(err)
	}
	wrongSum := slices.Clone(zipped)
	wrongSum[len(wrongSum)-6]++
	var scan strings.Builder
	for n := range 216 {
		fmt.Fprintln(&scan, n)
	}
	for name, c := range map[string]struct{ data, want string }{
		"text":           {"time,I,II\n0,1,2\n", "not a NIfTI"},
		"huge NIfTI":     {string(edited(t, map[int]int{42: 32767, 44: 32767, 46: 32767}, nil)), "over the limit"},
		"large NIfTI":    {string(edited(t, map[int]int{42: 800, 44: 800, 46: 800}, nil)), "ends before"},
		"negative size":  {string(edited(t, map[int]int{42: -5}, nil)), "damaged"},
		"colours":        {string(edited(t, map[int]int{70: 128}, nil)), "colours"},
		"no spacing":     {string(edited(t, nil, map[int]float32{84: 0})), "with its spacing"},
		"probabilities":  {string(edited(t, nil, map[int]float32{112: 0.3})), "holds 0.3"},
		"cut short":      {string(zipped[:len(zipped)-20]), "ends before"},
		"wrong sum":      {string(wrongSum), "damaged"},
		"huge NRRD":      {nrrdStart + "dimension: 3\nsizes: 4294967296 4294967296 2\nencoding: gzip\n\n", "over the limit"},
		"many frames":    {nrrdStart + "dimension: 4\nsizes: 2 2 2 1000000\nencoding: gzip\n\n", "over the limit"},
		"large NRRD":     {nrrdStart + "dimension: 3\nsizes: 800 800 800\nencoding: gzip\n\n", "ends before"},
		"one slice":      {nrrdStart + "dimension: 3\nsizes: 2 4 1\nencoding: raw\n\n" + eight, "single slice"},
		"a scan":         {nrrdStart + "dimension: 3\nsizes: 6 6 6\nencoding: ascii\n\n" + scan.String(), "it is a scan"},
		"no endian":      {"NRRD0004\ntype: short\n" + cube + "encoding: raw\n\n" + eight + eight, "endian"},
		"flat axes":      {nrrdStart + cube + "encoding: raw\nspace directions: (1,0,0) (1,0,0) (0,0,1)\n\n" + eight, "no real scan"},
		"padded":         {nrrdStart + cube + "encoding: raw\nbyte skip: -1\n\n\x07" + eight, "at the end"},
		"bad origin":     {nrrdStart + cube + "encoding: raw\nspace origin: (1;2;3)\n\n" + eight, "space origin"},
		"endless header": {nrrdStart + strings.Repeat("x", 2<<20), "over the limit"},
		"huge MetaImage": {"NDims = 3\nDimSize = 99999 99999 99999\nElementType = MET_UCHAR\nElementDataFile = LOCAL\n", "over the limit"},
		"no data file":   {metaStart, "no ElementDataFile"},
		"short spacing":  {metaStart + "ElementSpacing = 1 2\nElementDataFile = LOCAL\n" + eight, "ElementSpacing"},
		"missing voxels": {metaStart + "ElementDataFile = gone.raw\n", "missing"},
	} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		_, err := decode([]byte(c.data), fstest.MapFS{})
		runtime.ReadMemStats(&after)
		if err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: got %v, want %q", name, err, c.want)
		}
		if mb := (after.TotalAlloc - before.TotalAlloc) >> 20; mb > 16 {
			t.Errorf("%s: %d MiB were allocated", name, mb)
		}
	}
}

func TestADetachedHeaderReadsOnlyItsOwnFolder(t *testing.T) {
	dir := t.TempDir()
	outside, folder := filepath.Join(dir, "other.raw"), filepath.Join(dir, "scan")
	if err := errors.Join(os.Mkdir(folder, 0o777), os.WriteFile(outside, []byte(eight), 0o666), os.WriteFile(filepath.Join(folder, "own.raw"), []byte(eight), 0o666)); err != nil {
		t.Fatal(err)
	}
	names := []string{"own.raw", outside, "../other.raw", `..\other.raw`, "sub/../../other.raw", "LIST\n../other.raw", `C:\other.raw`}
	if os.Symlink(outside, filepath.Join(folder, "link.raw")) == nil && os.Symlink(dir, filepath.Join(folder, "up")) == nil {
		names = append(names, "link.raw", "up/other.raw")
	}
	for _, name := range names {
		for _, start := range []string{metaStart + "ElementDataFile = ", nrrdStart + cube + "encoding: raw\ndata file: "} {
			path := filepath.Join(folder, "header")
			if err := os.WriteFile(path, []byte(start+name+"\n"), 0o666); err != nil {
				t.Fatal(err)
			}
			_, err := Read(t.Context(), path)
			if own, files := name == "own.raw", DataFiles(path); own && (err != nil || len(files) != 1) || !own && (!errors.Is(err, errOutside) || files != nil) {
				t.Errorf("%q: got %v, and the data files %q", name, err, files)
			}
		}
	}
}

// fuzz starts from the fixtures of one format, uncompressed so that their headers can be varied.
func fuzz(f *testing.F, format string, more ...string) {
	for _, path := range fixtures(f) {
		if m, _ := Read(f.Context(), path); strings.HasPrefix(m.Format, format) {
			data, _ := os.ReadFile(path)
			var plain bytes.Buffer
			plain.ReadFrom(newSource(bytes.NewReader(data), "", 0))
			f.Add(plain.Bytes())
		}
	}
	for _, text := range more {
		f.Add([]byte(text))
	}
	folder := os.DirFS("testdata")
	f.Fuzz(func(t *testing.T, data []byte) {
		m, err := decode(data, folder)
		if err != nil {
			return
		}
		for _, frame := range m.Frames {
			end := int32(0)
			for _, r := range frame {
				if r.Start < end || r.Len < 1 || r.Label == 0 || int(r.Start+r.Len) > m.Len() {
					t.Fatalf("run %v follows voxel %d of %d", r, end, m.Len())
				}
				end = r.Start + r.Len
			}
			if len(frame.Counts()) > MaxLabels {
				t.Fatal("a frame has too many labels")
			}
		}
	})
}

func FuzzNIfTI(f *testing.F) { fuzz(f, "NIfTI") }

func FuzzNRRD(f *testing.F) {
	fuzz(f, "NRRD", nrrdStart+"dimension: 4\nsizes: 2 2 2 2\nkinds: list domain domain domain\nencoding: raw\nSegment0_Layer:=1\nSegment0_LabelValue:=1\n\n"+eight+eight,
		nrrdStart+cube+"encoding: raw\nbyte skip: -1\ndata file: s%02d.raw 1 3 2\n")
}

func FuzzMetaImage(f *testing.F) {
	fuzz(f, "MetaImage", metaStart+"ElementNumberOfChannels = 2\nElementDataFile = LOCAL\n"+eight+eight, metaStart+"HeaderSize = -1\nElementDataFile = LIST\npair.img\n")
}
