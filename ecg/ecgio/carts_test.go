package ecgio_test

import (
	"encoding/binary"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/ecg/ecgio"
)

// Every generated file holds the same eight leads: 120 samples at 500 Hz, in counts of 2.5 µV.
const (
	cartSamples = 120
	countMV     = 0.0025
	// patient stands wherever a format has room for a name.
	patient = "Nomen Nescio"
)

var (
	le         = binary.LittleEndian
	eightNames = strings.Split(eight, ",")
)

// count has small steps and large ones, so that every kind of compressed code is needed.
func count(lead, i int) int {
	if i >= 60 && i < 64 {
		return (i - 62) * 90 * (lead + 1)
	}
	return (i*i/40+lead*3)%9 - 4 + 10*lead
}

func counts(lead int) []int {
	x := make([]int, cartSamples)
	for i := range x {
		x[i] = count(lead, i)
	}
	return x
}

// pack writes integers of a size in bytes, the lowest byte first.
func pack(size int, values ...int) string {
	var b []byte
	for _, v := range values {
		b = append(b, le.AppendUint64(nil, uint64(v))[:size]...)
	}
	return string(b)
}

// cartFiles lists each format's variants. One with "median" in its name has no usable rhythm.
func cartFiles() map[string]map[string]string {
	return map[string]map[string]string{
		"dicom": dicomFiles(), "edf": edfFiles(), "bdf": {"plain": edfFile{size: 3}.String()}, "scp-ecg": scpFiles(),
		"hl7-aecg": aecgFiles(), "ge-muse": museFiles(), "philips-sierra": sierraFiles(),
		"ge-cardiosoft": cardioSoftFiles(), "mortara": mortaraFiles(), "labsystem-pro": labSystemFiles(),
		"matlab": matlabFiles(), "numpy": numpyFiles(),
	}
}

func readContent(t *testing.T, content string, opts ecgio.Options) (*ecg.Recording, error) {
	return ecgio.Read(save(t, t.TempDir(), "input", content), opts)
}

// wantCounts checks the eight leads and the derived III, from a first sample on.
func wantCounts(t *testing.T, r *ecg.Recording, first int, mv float64) {
	t.Helper()
	for i := range r.Leads.Len() {
		want := map[ecg.Lead]int{ecg.III: count(1, first+i) - count(0, first+i)}
		for k, name := range eightNames {
			lead, _ := ecg.ParseLead(name)
			want[lead] = count(k, first+i)
		}
		for lead, n := range want {
			if got := r.Leads[lead][i]; math.Abs(got-float64(n)*mv) > 1e-9 {
				t.Fatalf("%v[%d] = %g mV, want %g", lead, first+i, got, float64(n)*mv)
			}
		}
	}
}

func TestCartVariantsReadAlike(t *testing.T) {
	for format, files := range cartFiles() {
		for name, content := range files {
			t.Run(format+"/"+name, func(t *testing.T) {
				path := save(t, t.TempDir(), "input", content)
				r, err := ecgio.Read(path, ecgio.Options{})
				if err != nil {
					t.Fatal(err)
				}
				if r.Format != format || r.RateHz != 500 || r.Leads.Len() != cartSamples || r.Averaged != strings.Contains(name, "median") || len(r.Warnings) > 0 {
					t.Fatalf("%s: %d samples at %g Hz, averaged %v, %v", r.Format, r.Leads.Len(), r.RateHz, r.Averaged, r.Warnings)
				}
				wantCounts(t, r, 0, countMV)
				if strings.Contains(fmt.Sprint(r), "Nescio") || !ecgio.Sniff(path) {
					t.Error("the patient's name was kept, or the file was not sniffed")
				}
				r, err = ecgio.Read(path, ecgio.Options{Window: ecgio.Window{FromMs: 70, ToMs: 170}, GainPerMV: 200})
				if err != nil || r.Leads.Len() != 50 || r.StartMs != 70 {
					t.Fatalf("window: %v", err)
				}
				wantCounts(t, r, 35, 1.0/200)
			})
		}
	}
}

// A file that has lost only the last of its records may be read, with a warning.
func TestTruncatedCartFilesAreNamedSo(t *testing.T) {
	for format, files := range cartFiles() {
		content := files["plain"]
		for _, keep := range []int{len(content) / 4, len(content) / 2, len(content) - 40} {
			r, err := readContent(t, content[:keep], ecgio.Options{})
			if err == nil && keep > len(content)/2 && hasWarning(r.Warnings, ecg.WarnGap) {
				wantCounts(t, r, 0, countMV)
			} else if !strings.Contains(fmt.Sprint(err), "truncated") {
				t.Errorf("%s cut to %d of %d bytes: %v", format, keep, len(content), err)
			}
		}
	}
}

func wantError(t *testing.T, content, cause string) {
	t.Helper()
	if _, err := readContent(t, content, ecgio.Options{}); !strings.Contains(fmt.Sprint(err), cause) {
		t.Errorf("got %v, want %q", err, cause)
	}
}

func wantWarning(t *testing.T, content, code string) *ecg.Recording {
	t.Helper()
	r, err := readContent(t, content, ecgio.Options{})
	if err != nil {
		t.Fatal(err)
	}
	if len(r.Warnings) != 1 || r.Warnings[0].Code != code {
		t.Errorf("got %v, want %s", r.Warnings, code)
	}
	return r
}

// fuzzCart starts from a format's variants. mend may put right what would stop most inputs early.
func fuzzCart(f *testing.F, files map[string]string, mend func(string) string) {
	for _, name := range slices.Sorted(maps.Keys(files)) {
		f.Add(files[name])
	}
	dir := f.TempDir()
	f.Fuzz(func(t *testing.T, content string) { readAndAnalyze(t, save(t, dir, "input", mend(content))) })
}

func FuzzDICOM(f *testing.F)      { fuzzCart(f, dicomFiles(), strings.Clone) }
func FuzzEDF(f *testing.F)        { fuzzCart(f, edfFiles(), strings.Clone) }
func FuzzAECG(f *testing.F)       { fuzzCart(f, aecgFiles(), strings.Clone) }
func FuzzMUSE(f *testing.F)       { fuzzCart(f, museFiles(), strings.Clone) }
func FuzzSierra(f *testing.F)     { fuzzCart(f, sierraFiles(), strings.Clone) }
func FuzzCardioSoft(f *testing.F) { fuzzCart(f, cardioSoftFiles(), strings.Clone) }
func FuzzMortara(f *testing.F)    { fuzzCart(f, mortaraFiles(), strings.Clone) }
func FuzzLabSystem(f *testing.F)  { fuzzCart(f, labSystemFiles(), strings.Clone) }
func FuzzMATLAB(f *testing.F)     { fuzzCart(f, matlabFiles(), strings.Clone) }
func FuzzNumPy(f *testing.F)      { fuzzCart(f, numpyFiles(), strings.Clone) }
func FuzzSCP(f *testing.F) {
	f.Add(scpFile{bimodal: true}.String())
	fuzzCart(f, scpFiles(), func(content string) string { return withCRC(content[min(2, len(content)):]) })
}
