package ecgio_test

import (
	"bytes"
	"compress/zlib"
	"errors"
	"fmt"
	"math"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/ecg/ecgio"
	"github.com/cardiotwin/cardiotwin/internal/testenv"
)

// leadByLead and sampleBySample pack the eight leads' counts in two bytes each.
func leadByLead() (data string) {
	for k := range 8 {
		data += pack(2, counts(k)...)
	}
	return data
}

func sampleBySample() (data string) {
	for i := range 8 * cartSamples {
		data += pack(2, count(i%8, i/8))
	}
	return data
}

func matElement(kind int, content string) string {
	return pack(4, kind, len(content)) + content + strings.Repeat("\x00", -len(content)&7)
}

func matArray(class int, name string, rows, columns int, content string) string {
	return matElement(14, matElement(6, pack(4, class, 0))+matElement(5, pack(4, rows, columns))+matElement(1, name)+content)
}

func matText(name, text string) string { return matArray(4, name, 1, len(text), matElement(16, text)) }

// matNumber stores a double in a small element of two bytes, as MATLAB does.
func matNumber(name string, v int) string { return matArray(6, name, 1, 1, pack(2, 4, 2, v, 0)) }

func matCompressed(element string) string {
	var packed bytes.Buffer
	w := zlib.NewWriter(&packed)
	w.Write([]byte(element))
	w.Close()
	return pack(4, 15, packed.Len()) + packed.String()
}

var matHeader = fmt.Sprintf("%-124s\x00\x01IM", "MATLAB 5.0 MAT-file")

func matlabFiles() map[string]string {
	var cells, vectors, fields string
	for k, name := range eightNames {
		cells += matText("", name)
		vectors += matArray(10, name, cartSamples, 1, matElement(3, pack(2, counts(k)...)))
	}
	for name := range strings.FieldsSeq("name Fs gain leads data") {
		fields += name + strings.Repeat("\x00", 8-len(name))
	}
	described := matNumber("fs", 500) + matNumber("gain", 400)
	record := matArray(2, "ECG", 1, 1, matElement(5, pack(4, 8))+matElement(1, fields)+matText("", patient)+matNumber("", 500)+matNumber("", 400)+
		matArray(1, "", 1, 8, cells)+matArray(6, "", 8, cartSamples, matElement(3, sampleBySample())))
	level4 := func(kind int, name string, rows, columns int, data string) string {
		return pack(4, kind, rows, columns, 0, len(name)+1) + name + "\x00" + data
	}
	stream := matCompressed(record)
	return map[string]string{
		"no end to the stream": matHeader + pack(4, 15, len(stream)-12) + stream[8:len(stream)-4],
		"plain":                matHeader + described + matText("labels", eight) + matArray(6, "x", cartSamples, 8, matElement(3, leadByLead())),
		"struct":               matHeader + matNumber("fs", 50) + record,
		"compressed":           matHeader + matCompressed(record),
		"a vector for a lead":  matHeader + described + vectors,
		"level 4": level4(30, "fs", 1, 1, pack(2, 500)) + level4(30, "gain", 1, 1, pack(2, 400)) + level4(51, "leads", 1, len(eight), eight) +
			level4(30, "val", 8, cartSamples, sampleBySample()),
	}
}

func npy(kind, order, shape, data string) string {
	header := fmt.Sprintf("{'descr': %s, 'fortran_order': %s, 'shape': %s}\n", kind, order, shape)
	return "\x93NUMPY\x01\x00" + pack(2, len(header)) + header + data
}

func numpyFiles() map[string]string {
	number := func(v int) string { return npy("'<i4'", "False", "(), ", pack(4, v)) }
	archive := func(compress bool, signals string) string {
		return zipped(compress, "fs.npy", number(500), "adc_gain.npy", number(400), "id.npy", npy("'|S12'", "False", "()", patient),
			"leads.npy", npy("'|S2'", "False", "(8,), ", "I\x00IIV1V2V3V4V5V6"), "notes.npy", npy("'|O'", "False", "(), ", "\x80\x04."), "ecg.npy", signals)
	}
	return map[string]string{
		"plain":             archive(false, npy("'<i2'", "False", "(120, 8), ", sampleBySample())),
		"compressed":        archive(true, npy("'<i2'", "False", "(8, 120), ", leadByLead())),
		"no comma, Fortran": archive(false, npy("'<i2'", "True", "(8, 120)", sampleBySample())),
		"Python 2, stacked": archive(false, npy("'<i2'", "False", "(1L, 8L, 120L), ", leadByLead())),
		"records":           archive(false, npy("[('"+strings.Join(eightNames, "', '<i2'), ('")+"', '<i2')]", "False", "(120,), ", sampleBySample())),
	}
}

func TestObjectsAreNeverLoaded(t *testing.T) {
	dir := t.TempDir()
	pickle := "\x80\x02cos\nmkdir\n(V" + filepath.ToSlash(filepath.Join(dir, "ran")) + "\ntR."
	for content, advice := range map[string]string{
		npy("'|O'", "False", "(), ", pickle): "numpy.save", pickle: "numpy.save",
		matHeader + matArray(17, "T", 1, 1, ""): "table2array",
	} {
		if _, err := readContent(t, content, ecgio.Options{}); !errors.Is(err, errors.ErrUnsupported) || !strings.Contains(err.Error(), advice) {
			t.Errorf("%.20q: %v", content, err)
		}
	}
}

func TestArraysThatClaimTooMuch(t *testing.T) {
	wantError(t, npy("'<f8'", "False", "(12, 4611686018427387904), ", ""), "truncated")
	wantError(t, "\x93NUMPY\x02\x00\xff\xff\xff\xff{", "damaged")
	wantError(t, matHeader+matArray(6, "x", 12, 1<<30, matElement(9, "")), "truncated")
	nested := matNumber("", 1)
	for range 100 {
		nested = matArray(1, "c", 1, 1, nested)
	}
	wantError(t, matHeader+nested, "limit")
}

// timedRecords is an .npy file of the eight leads in whole µV, too small to tell that unit by, after a column of times.
// They step by 2 ms, and pause before one sample.
func timedRecords(samples, pauseAt int) string {
	var data strings.Builder
	for i := range samples {
		data.WriteString(pack(2, 2*i+10*(i/pauseAt)))
		for k := range 8 {
			data.WriteString(pack(2, i%20*(k+1)))
		}
	}
	return npy("[('time_ms', '<i2'), ('"+strings.Join(eightNames, "_uV', '<i2'), ('")+"_uV', '<i2')]", "False", fmt.Sprintf("(%d,), ", samples), data.String())
}

func TestArraysWithTimesAndUnitsInTheirNames(t *testing.T) {
	r, err := readContent(t, timedRecords(120, 120), ecgio.Options{})
	if err != nil || r.RateHz != 500 || r.Leads[ecg.II][10] != 0.02 {
		t.Errorf("even times: %v", err)
	}
	wantError(t, timedRecords(120, 60), "do not step evenly")
	wantError(t, timedRecords(5200, 5100), "do not step evenly") // past the times that the rate is measured over
}

// writeArrays has NumPy and SciPy save a record in the ways that scripts do.
const writeArrays = `
import sys, numpy as np, scipy.io as io
x = np.loadtxt(sys.argv[1], delimiter=",", skiprows=1)
t, x = x[:, 0], x[:, 1:]
names = "I II III aVR aVL aVF V1 V2 V3 V4 V5 V6".split()
other = np.roll(x, 100, 0)
uv = np.round(1000 * x)
np.save("rate-rows", x.T)
np.save("rate-half", x.astype("f2"))
np.save("rate-big-endian", np.asfortranarray(uv.astype(">i4")))
np.save("rate-volts", x[:, [0, 1, 6, 7, 8, 9, 10, 11, 2, 3, 4, 5]].astype("f4") / 1000)
np.save("rate-batch-of-one", x[None])
np.save("timed", np.c_[t / 1000, x])
np.save("timed-records", np.rec.fromarrays([t, *x.T], names=["time_ms"] + names))
np.save("timed-records-with-units", np.rec.fromarrays([t, *uv.T], names=["time (ms)"] + [n + " (uV)" for n in names]))
lacking = np.stack([x, other, other] + 9 * [other])
lacking[1, :, 1], lacking[2, 100:200] = 0, np.nan
np.save("rate-first-beside-flat-leads-and-gaps", lacking)
np.save("rate-second-of-twelve", np.stack([other, x] + 10 * [other]))
np.save("rate-second-of-forty", np.stack([other.T, x.T] + 38 * [other.T]))
np.save("rate-second-of-a-sweep", np.stack([x.T * (0.99 + k / 100) + (k - 1) / 1000 for k in range(60)]))
np.savez("named", signal=x[:, ::-1], sig_name=names[::-1], fs=500.0, units=12 * ["mV"], weights=np.random.rand(12, 64))
np.savez_compressed("vectors", sampling_rate=[500], **dict(zip(names, uv.T)), unit="uV")
io.savemat("struct.mat", {"ECG": {"sex": "Male", "age": 60, "data": x.T}, "Fs": 500}, do_compression=True)
io.savemat("rate-challenge.mat", {"val": uv.T.astype("i2")}, format="4")
io.savemat("padded-names.mat", {"s": {"inner": {"sig": x[:, ::-1], "labels": names[::-1]}, "t": t / 1000}})
io.savemat("rate-second-last-axis.mat", {"beats": np.stack([other, x, other], 2)})
cells = np.empty(12, object)
cells[:] = list(x.T)
io.savemat("rate-cells.mat", {"leads": cells})
records = np.array([(other, 250), (x, 500)], dtype=[("data", object), ("fs", object)])
io.savemat("two-structs.mat", {"ecgs": records})
`

func TestArraysFromNumPyAndSciPy(t *testing.T) {
	python, want, dir := testenv.Python(t, "scipy"), realRecords(t, 1)[0], t.TempDir()
	var table bytes.Buffer
	if err := ecgio.WriteCSV(&table, &want.Leads, want.RateHz); err != nil {
		t.Fatal(err)
	}
	cmd := exec.Command(python, "-c", writeArrays, save(t, t.TempDir(), "in.csv", table.String()))
	cmd.Dir = dir
	if out, err := cmd.CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	paths, _ := filepath.Glob(filepath.Join(dir, "*"))
	for _, path := range paths {
		name := filepath.Base(path)
		var opts ecgio.Options
		refused := func(flag string) {
			if _, err := ecgio.Read(path, opts); !strings.Contains(fmt.Sprint(err), flag) {
				t.Errorf("%s without %s: %v", name, flag, err)
			}
		}
		for place, number := range map[string]string{"first": "1", "second": "2"} {
			if strings.Contains(name, place) {
				refused("--select")
				opts.Select = number
			}
		}
		if strings.HasPrefix(name, "rate") {
			refused("--rate")
			opts.RateHz = 500
		}
		if name == "two-structs.mat" {
			if r, err := ecgio.Read(path, opts); err != nil || r.RateHz != 250 || !strings.Contains(fmt.Sprint(r.Warnings), "--select") {
				t.Errorf("%s without --select: %v", name, err)
			}
			opts.Select = "ecgs(2).data"
		}
		if r, err := ecgio.Read(path, opts); err != nil || !sameSignal(r, want) || !ecgio.Sniff(path) {
			t.Errorf("%s is misread: %v", name, err)
		}
	}
}

// sameSignal allows for rounding to 1 µV, or to three digits.
func sameSignal(got, want *ecg.Recording) bool {
	if got.RateHz != want.RateHz || got.Leads.Len() != want.Leads.Len() {
		return false
	}
	for l, x := range want.Leads {
		for i, v := range x {
			if math.Abs(got.Leads[l][i]-v) > 0.002 {
				return false
			}
		}
	}
	return true
}
