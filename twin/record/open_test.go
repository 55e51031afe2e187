package record_test

import (
	"archive/zip"
	"bytes"
	"errors"
	"io/fs"
	"maps"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/cardiotwin/cardiotwin/twin/internal/testrun"
	"github.com/cardiotwin/cardiotwin/twin/record"
)

func entries(t testing.TB, file []byte) map[string][]byte {
	t.Helper()
	z, err := zip.NewReader(bytes.NewReader(file), int64(len(file)))
	if err != nil {
		t.Fatal(err)
	}
	all := make(map[string][]byte)
	for _, entry := range z.File {
		if all[entry.Name], err = fs.ReadFile(z, entry.Name); err != nil {
			t.Fatal(err)
		}
	}
	return all
}

// zipped returns a sound zip of the entries, with one of them replaced or, for nil, left out.
func zipped(all map[string][]byte, name string, data []byte) []byte {
	all = maps.Clone(all)
	all[name] = data
	var file bytes.Buffer
	z := zip.NewWriter(&file)
	for _, name := range slices.Sorted(maps.Keys(all)) {
		if data := all[name]; data != nil {
			w, _ := z.CreateHeader(&zip.FileHeader{Name: name})
			w.Write(data)
		}
	}
	z.Close()
	return file.Bytes()
}

func TestEditedEntries(t *testing.T) {
	all := entries(t, encoded(t, testrun.New(testrun.Tiny)))
	for _, c := range []struct {
		entry, pattern, with string
		want                 error
	}{
		{"manifest.json", `"format_version":1`, `"format_version":2`, record.ErrNewer},
		{"manifest.json", `"format_version":1,"id":"\w+"`, `"format_version":2,"id":[]`, record.ErrNewer},
		{"manifest.json", `"format_version":1`, `"format_version":1,"later":true`, nil},
		{"manifest.json", `"format_version":1,`, ``, record.ErrDamaged},
		{"manifest.json", `cardiotwin-run`, `other`, record.ErrNotRun},
		{"settings.json", `"fcpo"`, `"of-a-later-version"`, nil},
		{"settings.json", `"runs":2`, `"runs":1`, record.ErrDamaged},
		{"target.json", `\[\[[^,]*,`, `[[`, record.ErrDamaged},
		{"target.json", `\[\[[^,]*,`, `[[1e300,`, record.ErrDamaged},
		{"result.json", `"reported":1`, `"reported":2`, record.ErrDamaged},
		{"result.json", `"members":\[`, `"members":[null,`, record.ErrDamaged},
		{"result.json", `"members":\[`, `"members":[` + strings.Repeat("{},", 500_000), record.ErrTooLarge},
		{"result.json", `"segments":\[[^]]*\]`, `"segments":[]`, record.ErrDamaged},
		{"result.json", `"rmse_mv":[^,]*`, `"rmse_mv":1e300`, record.ErrDamaged},
		{"history.json", `"finished":1`, `"finished":7`, record.ErrDamaged},
		{"history.json", `"run":1`, `"run":-1`, record.ErrDamaged},
		{"history.json", `"states":\[\d`, `"states":[9`, record.ErrDamaged},
		{"history.json", `"junctions":2`, `"junctions":4611686018427387904`, record.ErrDamaged},
		{"heart/tets.i32", `^\x00`, "\x06", record.ErrDamaged},
		{"heart/surface.u8", `^\x00`, "\x05", record.ErrDamaged},
	} {
		data := regexp.MustCompile(c.pattern).ReplaceAllLiteral(all[c.entry], []byte(c.with))
		if bytes.Equal(data, all[c.entry]) {
			t.Errorf("%s has no %s", c.entry, c.pattern)
		}
		if _, err := decode(zipped(all, c.entry, data)); !errors.Is(err, c.want) {
			t.Errorf("%s with %.40q: got %v, want %v", c.entry, c.with, err, c.want)
		}
	}
}

func TestShortOrMissingEntries(t *testing.T) {
	all := entries(t, encoded(t, testrun.New(testrun.Tiny)))
	for name, data := range all {
		if _, err := decode(zipped(all, name, data[:len(data)-1])); !errors.Is(err, record.ErrDamaged) {
			t.Errorf("%s cut short: %v", name, err)
		}
		if _, err := decode(zipped(all, name, nil)); err == nil {
			t.Errorf("opened without %s", name)
		}
	}
}

func TestDamagedBytesAreNeverMisread(t *testing.T) {
	file := encoded(t, testrun.New(testrun.Tiny))
	want, _ := decode(file)
	for i := 4; i < len(file); i += 131 {
		if _, err := decode(file[:i]); !errors.Is(err, record.ErrDamaged) {
			t.Fatalf("cut at %d: %v", i, err)
		}
		file[i] ^= 0x10
		if got, err := decode(file); err == nil && !cmp.Equal(got, want) {
			t.Fatalf("a wrong bit in byte %d went unnoticed", i)
		}
		file[i] ^= 0x10
	}
}

func TestDeclaredSizes(t *testing.T) {
	for size, want := range map[uint64]error{record.MaxBytes + 1: record.ErrTooLarge, 1 << 63: record.ErrTooLarge, record.MaxBytes: record.ErrDamaged} {
		var file bytes.Buffer
		z := zip.NewWriter(&file)
		w, _ := z.CreateRaw(&zip.FileHeader{Name: "manifest.json", Method: zip.Deflate, CompressedSize64: 2, UncompressedSize64: size})
		w.Write([]byte{3, 0})
		z.Close()
		if _, err := decode(file.Bytes()); !errors.Is(err, want) {
			t.Errorf("%d bytes: got %v, want %v", size, err, want)
		}
	}
}

func TestOpenNamesTheFile(t *testing.T) {
	dir := t.TempDir()
	for path, want := range map[string]error{dir: record.ErrNotRun, "open_test.go": record.ErrNotRun, filepath.Join(dir, "a.twin"): fs.ErrNotExist} {
		if _, err := record.Open(path); !errors.Is(err, want) || !strings.HasPrefix(err.Error(), path+": ") {
			t.Errorf("%s: got %v, want %v", path, err, want)
		}
	}
}

// FuzzRead changes one entry inside a sound zip, since the CRCs would stop
// nearly any change to the file itself. Past the last entry it is the whole file.
func FuzzRead(f *testing.F) {
	whole := encoded(f, testrun.New(testrun.Tiny))
	all := entries(f, whole)
	names := slices.Sorted(maps.Keys(all))
	for i, name := range names {
		f.Add(uint8(i), all[name])
	}
	f.Add(uint8(len(names)), whole)
	f.Fuzz(func(t *testing.T, entry uint8, data []byte) {
		if i := int(entry) % (len(names) + 1); i < len(names) {
			data = zipped(all, names[i], data)
		}
		run, err := decode(data)
		if err != nil {
			return
		}
		for _, tet := range run.Heart.Tets {
			_ = run.Reported().Activation[tet[3]] + run.Result.High[tet[0]]
		}
		if again := reopened(t, run); len(again.History) != len(run.History) {
			t.Errorf("%d events became %d", len(run.History), len(again.History))
		}
	})
}
