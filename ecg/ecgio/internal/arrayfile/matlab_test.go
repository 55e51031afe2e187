package arrayfile

import (
	"encoding/json"
	"math"
	"os"
	"os/exec"
	"slices"
	"testing"

	"github.com/cardiotwin/cardiotwin/internal/testenv"
)

// listMatrices prints the real matrices, at any depth, that SciPy finds in the
// files of its own tests. MATLAB 4 to 8 wrote them, on machines of both byte orders.
const listMatrices = `
import glob, json, os, numpy as np, scipy.io as io
def walk(name, v, out):
    if type(v) is not np.ndarray or v.size == 0: return
    flat = v.ravel("F")
    if v.dtype.names:
        for i, item in enumerate(flat):
            for field in v.dtype.names: walk((name if v.size == 1 else f"{name}({i+1})") + "." + field, item[field], out)
    elif v.dtype.kind == "O":
        for i, item in enumerate(flat): walk(f"{name}{{{i+1}}}", item, out)
    elif v.dtype.kind in "fiu" and v.ndim == 2: out[name] = v.tolist()
files = {}
for path in glob.glob(os.path.dirname(io.matlab.__file__) + "/tests/data/test*_*_*.mat"):
    if "hdf5" in path or "bool" in path: continue
    files[path] = {}
    for name, v in io.loadmat(path).items():
        if not name.startswith("__"): walk(name, v, files[path])
print(json.dumps(files))
`

func TestFilesThatMATLABWrote(t *testing.T) {
	out, err := exec.Command(testenv.Python(t, "scipy"), "-c", listMatrices).Output()
	var files map[string]map[string][][]float64
	if err != nil || json.Unmarshal(out, &files) != nil {
		t.Fatal(err)
	}
	if len(files) == 0 {
		testenv.Missing(t, "the data of SciPy's tests")
	}
	compared := 0
	for path, matrices := range files {
		data, _ := os.ReadFile(path)
		read := ReadMAT4
		if IsMAT5(data) {
			read = ReadMAT5
		}
		file, err := read(inMemory(data))
		if err != nil {
			t.Errorf("%s: %v", path, err)
			continue
		}
		for name, rows := range matrices {
			i := slices.IndexFunc(file.Arrays, func(a Array) bool { return a.Name == name })
			if i < 0 || !slices.Equal(file.Arrays[i].Shape, []int64{int64(len(rows)), int64(len(rows[0]))}) {
				t.Errorf("%s: %s is missing or misshapen", path, name)
				continue
			}
			for k, want := range rows {
				if got, _ := file.Arrays[i].Index(0, int64(k)).Floats(0, int64(len(want))); !slices.Equal(got, want) {
					t.Errorf("%s: %s has %v, want %v", path, name, got, want)
				}
			}
			compared++
		}
	}
	t.Logf("%d matrices in %d files", compared, len(files))
}

func TestHalfPrecision(t *testing.T) {
	for bits, want := range map[uint16]float64{0x3c00: 1, 0xc000: -2, 0x7bff: 65504, 0x0001: math.Ldexp(1, -24), 0x0400: math.Ldexp(1, -14), 0: 0} {
		if got := half(bits); got != want {
			t.Errorf("%#x: got %g, want %g", bits, got, want)
		}
	}
}
