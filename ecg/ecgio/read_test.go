package ecgio_test

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/ecg/ecgio"
	"github.com/cardiotwin/cardiotwin/internal/testenv"
)

const eight = "I,II,V1,V2,V3,V4,V5,V6"

func save(t testing.TB, dir, name, content string) string {
	t.Helper()
	path := filepath.Join(dir, name)
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

// value is sample i of the k-th of eight leads, in mV.
func value(k, i int) float64 { return float64((i*7+k*3)%11-5) / 8 }

// rows writes 100 samples 2 ms apart, after their times unless timeFormat is empty.
func rows(timeFormat string, timeScale, scale float64) (text string) {
	for i := range 100 {
		var cells []string
		if timeFormat != "" {
			cells = append(cells, fmt.Sprintf(timeFormat, 2*float64(i)*timeScale))
		}
		for k := range 8 {
			cells = append(cells, fmt.Sprint(value(k, i)*scale))
		}
		text += strings.Join(cells, ",") + "\n"
	}
	return text
}

func transposed(text string) (out string) {
	var columns [9][]string
	for line := range strings.Lines(text) {
		for k, cell := range strings.Split(strings.TrimSpace(line), ",") {
			columns[k] = append(columns[k], cell)
		}
	}
	for _, column := range columns {
		out += strings.Join(column, ",") + "\n"
	}
	return out
}

var plain = "time_ms," + eight + "\n" + rows("%g", 1, 1)

func tables() map[string]string {
	return map[string]string{
		"plain":         plain,
		"seconds":       "t," + eight + "\n" + rows("%.3f", 1e-3, 1),
		"days":          "time," + eight + "\n" + rows("%g", 1e-3/86400, 1),
		"no header":     rows("%g", 1e-3, 1),
		"unmarked µV":   "time," + eight + "\n" + rows("%g", 1, 1000),
		"volts":         "time," + strings.ReplaceAll(eight, ",", " (V),") + " (V)\n" + rows("%g", 1, 1e-3),
		"units row":     "'Elapsed time'," + eight + "\n'mm:ss.mmm'" + strings.Repeat(",'uV'", 8) + "\n" + rows("'0:%06.3f'", 1e-3, 1000),
		"titles":        "Heart rate: 72\nFilter: 0.05-150 Hz\nSampling Rate (Hz): 500\nGain (digit/millivolt): 2048\n" + eight + "\n" + rows("", 0, 2048),
		"resolution":    "# fs=0.5 kHz\n# 2.5 uV/LSB\n# " + eight + "\n" + rows("", 0, 400),
		"decimal comma": strings.NewReplacer(",", ";", ".", ",").Replace(plain),
		"spaces":        strings.ReplaceAll(strings.Replace(plain, "II", "Lead II", 1), ",", "  "),
		"BOM and CR":    "\ufeff" + strings.ReplaceAll(plain, "\n", "\r"),
		"UTF-16":        "\xff\xfe" + strings.Join(strings.Split(plain, ""), "\x00") + "\x00",
		"dashes row":    strings.Replace(plain, "\n", "\n-"+strings.Repeat(",-", 8)+"\n", 1),
		"footer":        plain + ",,,\nEnd of export\n",
		"in rows":       transposed(plain),
	}
}

func TestTablesReadAlike(t *testing.T) {
	for name, text := range tables() {
		r, err := ecgio.Read(save(t, t.TempDir(), "a.txt", text), ecgio.Options{Window: ecgio.Window{FromMs: 20, ToMs: 100}})
		if err != nil {
			t.Errorf("%s: %v", name, err)
			continue
		}
		if r.RateHz != 500 || r.Leads.Len() != 40 || r.StartMs != 20 || math.Abs(r.Leads[ecg.V2][1]-value(3, 11)) > 1e-9 ||
			math.Abs(r.Leads[ecg.III][0]-(value(1, 10)-value(0, 10))) > 1e-9 {
			t.Errorf("%s: %d samples at %g Hz, V2 %v", name, r.Leads.Len(), r.RateHz, r.Leads[ecg.V2][:3])
		}
	}
}

func header(record, format string) string {
	text := record + "\r\n# a comment\r\n"
	for name := range strings.SplitSeq(eight, ",") {
		text += "r.dat " + format + " 12 0 0 0 0 " + name + "\r\n"
	}
	return text
}

func TestErrorsNameTheCause(t *testing.T) {
	for _, c := range []struct{ text, want string }{
		{"", "empty"},
		{"Dear reader,\nhello.\n", "not an ECG"},
		{"\x89PNG\r\n\x1a\n\x00\x00", "not an ECG"},
		{strings.Repeat("record,"+eight+"\n", 30), "not an ECG"},
		{eight + "\n", "no row of samples"},
		{rows("", 0, 1), "--rate"},
		{"time," + eight + "\n" + rows("%g", 0.5, 1), "--rate"},
		{"Sample rate: 250\n" + plain, "--rate"},
		{"time," + eight + "\n" + rows("%g", 1, 80), "--gain"},
		{strings.Replace(plain, "V6", "V5", 1), "twice"},
		{plain[:len(plain)-20], "truncated"},
		{plain + plain, "line 102"},
		{strings.Replace(plain, "0.25", "0.2S", 1), `"-0.2S"`},
		{strings.Replace(plain, "\n0,", "\n#DIV/0!,", 1), "time column"},
		{strings.ReplaceAll(plain, "-0.", "(0.)"), "plain numbers"},
		{"t," + eight + "\n" + strings.ReplaceAll(rows("%g", 1, 1000), ",625", `,"1,625"`), "thousands"},
		{header("r 8 500 5000", "16 200"), "truncated"},
		{header("r 8 500 99999999999", "16 200"), "truncated"},
		{header("r 9 500 2", "16 200"), "cut short"},
		{header("r 99999999 500 2", "16 200"), "limit"},
		{header("r 8 500 2", "516 200"), "FLAC"},
		{header("r 8 500 2", "17 200"), "format 17"},
		{header("r 8 500 2", "16 200/mmHg"), "--units"},
		{strings.ReplaceAll(header("r 8 500 2", "16 200"), "r.dat", "../r.dat"), "own folder"},
		{strings.ReplaceAll(header("r 8 500 2", "16 200"), "r.dat", "s.dat"), "missing"},
	} {
		dir := t.TempDir()
		save(t, dir, "r.dat", strings.Repeat("ab", 16))
		path := save(t, dir, "input", c.text)
		_, err := ecgio.Read(path, ecgio.Options{})
		cause, named := strings.CutPrefix(fmt.Sprint(err), path)
		if !named || !strings.Contains(cause, c.want) || strings.Contains(cause, "\n") || errors.Is(err, ecgio.ErrNotECG) != (c.want == "not an ECG") {
			t.Errorf("%.40q: %v, want %q", c.text, err, c.want)
		}
	}
}

func TestWFDBStorageFormats(t *testing.T) {
	// Each block holds −2 and then 3, over and over, packed as the specification says.
	for format, block := range map[string]string{
		"16": "\xfe\xff\x03\x00", "61": "\xff\xfe\x00\x03", "24": "\xfe\xff\xff\x03\x00\x00", "32": "\xfe\xff\xff\xff\x03\x00\x00\x00",
		"80": "\x7e\x83", "160": "\xfe\x7f\x03\x80", "212": "\xfe\x0f\x03",
		"311": "\xfe\x0f\xe0\x3f\x03\xf8\x3f\x00", "310": "\xfc\xf7\x06\xf8\x06\x18\xfc\x07",
	} {
		dir := t.TempDir()
		save(t, dir, "r.hea", header("r 8 500 6", format+"+2 10(1)/uV"))
		save(t, dir, "r.dat", "xx"+strings.Repeat(block, 24))
		for _, name := range []string{"r", "r.hea", "r.dat"} {
			r, err := ecgio.Read(filepath.Join(dir, name), ecgio.Options{Window: ecgio.Window{FromMs: 2, ToMs: 99}})
			if err != nil {
				t.Fatal(err)
			}
			if r.Leads.Len() != 5 || r.Leads[ecg.I][0] != -0.0003 || r.Leads[ecg.V6][4] != 0.0002 {
				t.Errorf("format %s: I %v, V6 %v", format, r.Leads[ecg.I], r.Leads[ecg.V6])
			}
		}
	}
}

func TestWFDBSkewAndGap(t *testing.T) {
	dir, data := t.TempDir(), ""
	for _, sample := range []string{"\x01\x00", "\x00\x80", "\x03\x00", "\x07\x00"} {
		data += strings.Repeat(sample, 8)
	}
	save(t, dir, "r.dat", data)
	r, err := ecgio.Read(save(t, dir, "r.hea", strings.Replace(header("r 8 500 3", "16 1"), " 16 ", " 16:1 ", 1)), ecgio.Options{})
	if err != nil {
		t.Fatal(err)
	}
	if got := fmt.Sprint(r.Leads[ecg.I], r.Leads[ecg.II]); got != "[3 3 7] [1 2 3]" || r.Warnings[0].Code != ecg.WarnGap {
		t.Error(got, r.Warnings)
	}
}

func TestRealTablesAndRoundTrip(t *testing.T) {
	for file, want := range map[string]float64{"csv-teaching/ECG_12L.csv": 0.170898, "csv-chapman/MUSE_20180111_155115_19000.csv": -0.39339} {
		r, err := ecgio.Read(testenv.Shared(t, "ecg", file), ecgio.Options{RateHz: 500})
		if err != nil || r.Leads.Len() != 5000 || math.Abs(r.Leads[ecg.V2][1000]-want) > 1e-6 {
			t.Fatalf("%s is misread: %v", file, err)
		}
		var out bytes.Buffer
		if err := ecgio.WriteCSV(&out, &r.Leads, 360); err != nil {
			t.Fatal(err)
		}
		back, err := ecgio.Read(save(t, t.TempDir(), "b.csv", out.String()), ecgio.Options{})
		if r.RateHz = 360; err != nil || back.Hash() != r.Hash() {
			t.Errorf("%s changed when written: %v", file, err)
		}
	}
}

func ExampleWriteCSV() {
	var s ecg.Signal
	for l := range s {
		s[l] = []float64{0, 0.5}
	}
	s.Complete()
	if err := ecgio.WriteCSV(os.Stdout, &s, 500); err != nil {
		panic(err)
	}
	// Output:
	// time_ms,I,II,III,aVR,aVL,aVF,V1,V2,V3,V4,V5,V6
	// 0,0,0,0,0,0,0,0,0,0,0,0,0
	// 2,0.5,0.5,0,-0.5,0.25,0.25,0.5,0.5,0.5,0.5,0.5,0.5
}

// readAndAnalyze checks that an error is one line, and that whatever is read can be analysed without a panic.
func readAndAnalyze(t *testing.T, path string) {
	ecgio.Sniff(path)
	r, err := ecgio.Read(path, ecgio.Options{})
	if err == nil && r.DurationMs() < 2000 {
		_, err = ecg.Analyze(r)
	}
	if err != nil && strings.ContainsAny(err.Error(), "\n\x1b") {
		t.Errorf("error is not one plain line: %q", err)
	}
}

func FuzzText(f *testing.F) {
	for _, text := range tables() {
		f.Add(text)
	}
	dir := f.TempDir()
	f.Fuzz(func(t *testing.T, text string) { readAndAnalyze(t, save(t, dir, "a.csv", text)) })
}

func FuzzWFDB(f *testing.F) {
	for _, format := range []string{"16x2:1+4", "212", "8", "310"} {
		f.Add(header("r 8 500 40", format+" 200(3)/mV"), plain[:2000])
	}
	f.Add("r/4 8 500\nlayout 0\na 50\n~ 5\nc 70\n", "")
	dir := saveSegments(f)
	f.Fuzz(func(t *testing.T, header, data string) {
		save(t, dir, "r.dat", data)
		readAndAnalyze(t, save(t, dir, "r.hea", header))
	})
}
