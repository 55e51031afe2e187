package ecgio_test

import (
	"flag"
	"fmt"
	"maps"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/ecg/ecgio"
	"github.com/cardiotwin/cardiotwin/internal/testenv"
)

// realRecords returns the first 3 s of some PTB-XL records, spread over the folder.
func realRecords(t *testing.T, n int) (records []*ecg.Recording) {
	paths, _ := filepath.Glob(filepath.Join(testenv.Shared(t, "ptb-xl", "records"), "*.hea"))
	for i := range n {
		r, err := ecgio.Read(paths[i*len(paths)/n], ecgio.Options{Window: ecgio.Window{ToMs: 3000}})
		if err != nil {
			t.Fatal(err)
		}
		records = append(records, r)
	}
	return records
}

var standardOrder = []ecg.Lead{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11}

// tableOf writes leads in an order, each times a factor and to the nearest µV.
func tableOf(r *ecg.Recording, order []ecg.Lead, factor func(ecg.Lead) float64) string {
	var text []byte
	for i := range r.Leads.Len() {
		for _, l := range order {
			text = append(strconv.AppendFloat(text, math.Round(1000*r.Leads[l][i])*factor(l)/1000, 'g', 10, 64), ',')
		}
		text[len(text)-1] = '\n'
	}
	return string(text)
}

func unscaled(ecg.Lead) float64 { return 1 }

func headerOf(order []ecg.Lead, name func(column int, l ecg.Lead) string) string {
	var names []string
	for column, l := range order {
		names = append(names, name(column, l))
	}
	return strings.Join(names, ",") + "\n"
}

func ownName(_ int, l ecg.Lead) string { return l.String() }

func TestOrderIsFoundFromTheSignal(t *testing.T) {
	for _, want := range realRecords(t, 4) {
		for name, order := range map[string][]ecg.Lead{
			"usual":              standardOrder,
			"aVF before aVL":     {0, 1, 2, 3, 5, 4, 6, 7, 8, 9, 10, 11},
			"derived leads last": {0, 1, 6, 7, 8, 9, 10, 11, 2, 3, 4, 5},
			"alphabetical":       {5, 4, 3, 0, 1, 2, 6, 7, 8, 9, 10, 11},
			"CARTO":              {6, 7, 8, 9, 10, 11, 0, 1, 2, 4, 3, 5},
			"Cabrera":            {4, 0, 3, 1, 5, 2, 6, 7, 8, 9, 10, 11},
			"nine":               {0, 1, 2, 6, 7, 8, 9, 10, 11},
			"eight":              {0, 1, 6, 7, 8, 9, 10, 11},
			"with other signals": {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 7, 9, 11},
		} {
			table := tableOf(want, order, func(l ecg.Lead) float64 {
				if name == "Cabrera" && l == ecg.AVR {
					return -1
				}
				return 1
			})
			fromR := headerOf(order, func(column int, _ ecg.Lead) string { return fmt.Sprintf(`"V%d"`, column+1) })
			for _, text := range []string{table, fromR + table, strings.ReplaceAll(fromR+table, "\n", ",x\n")} {
				r, err := readContent(t, text, ecgio.Options{RateHz: 500})
				if err != nil || !sameSignal(r, want) || !strings.Contains(fmt.Sprint(r.Warnings), "--leads") {
					t.Errorf("%s under %.10q: %v", name, text, err)
				}
			}
		}
	}
}

func TestTitlesGiveTheRate(t *testing.T) {
	want := realRecords(t, 1)[0]
	table := headerOf(standardOrder, ownName) + tableOf(want, standardOrder, unscaled)
	const refused, warned = "refused", "warned"
	for title, outcome := range map[string]string{
		"Sampling rate: 500 Hz\nFrequency filter: 150 Hz":         "",
		"Rate: 72 bpm\nSample Rate,500,Hz\nRate: 72":              "",
		"Low pass 250 Hz; sampling frequency 500 Hz; mains 50 Hz": "",
		"Sampling rate (after a 250 Hz filter): 500":              "",
		"Sample rate [kHz]: 0,5":                                  "",
		"Sampling interval: 2 ms":                                 "",
		"Sample period (s),0.002":                                 "",
		"Fréquence d'échantillonnage : 500":                       "",
		"gain=1 fs_hz=500 n=1500":                                 "",
		"Filtered ECG sampled at 500 samples/s":                   "",
		"Sample rate of the 12 leads: 500":                        "",
		"Sample rate,Hz,500,Duration,s,3":                         "",
		"Rate (Hz): 500":                                          "",
		"Sample rate: 500 Hz 16 bit 250 ms":                       "",
		"Sample rate: n/a, speed: 250":                            refused,
		"fs=500 gain=1":                                           "",
		"12 leads, 500 Hz, 0.05-250 Hz band, 25 mm/s":             "",
		"Frequency: 500\nBandwidth: 0.05 - 300 Hz":                "",
		"Sampling rate: 500 Hz\nSampling rate of SpO2: 1 Hz":      "",
		"Sampling rate: 500 Hz\nADC sampling rate: 2000 Hz":       warned,
		"Sampling rate: 500 Hz\nOriginal sampling rate: 400 Hz":   refused,
		"Frequency filter: 250 Hz":                                refused,
		"Rate: 72":                                                refused,
		"250 Hz low-pass":                                         refused,
		"Sampling rate: unknown, filter: 250 Hz":                  refused,
		"Heart rate: 210 /min":                                    refused,
	} {
		r, err := readContent(t, title+"\n"+table, ecgio.Options{})
		if outcome == refused && !strings.Contains(fmt.Sprint(err), "--rate") {
			t.Errorf("%q: %v", title, err)
		} else if outcome != refused && (err != nil || !sameSignal(r, want) || strings.Contains(fmt.Sprint(r.Warnings), "--rate") != (outcome == warned)) {
			t.Errorf("%q is misread: %v", title, err)
		}
	}
	if r, err := readContent(t, "Frequency: 150 Hz\n"+table, ecgio.Options{}); err != nil || !strings.Contains(fmt.Sprint(r.Warnings), "--rate") {
		t.Errorf("a frequency that may be a filter's: %v", err)
	}
}

func TestClockTimesPassMidnight(t *testing.T) {
	text := "Time and date," + eight + "\n"
	for i, line := range slices.Collect(strings.Lines(rows("", 0, 1))) {
		if i < 50 {
			text += fmt.Sprintf("[23:59:59.%03d 31/12/1999],%s", 900+2*i, line)
		} else {
			text += fmt.Sprintf("[00:00:00.%03d 01/01/2000],%s", 2*i-100, line)
		}
	}
	if r, err := readContent(t, text, ecgio.Options{}); err != nil || r.RateHz != 500 || r.Leads.Len() != 100 {
		t.Error(err)
	}
}

// TestChangedColumnsAreReadAlikeOrNamed permutes, renames, rescales and retitles
// real records. The result must be the same, or a message must name the flag that mends it.
func TestChangedColumnsAreReadAlikeOrNamed(t *testing.T) {
	records, dir := realRecords(t, 20), t.TempDir()
	namings := map[string]func(column int, l ecg.Lead) string{
		"own":        ownName,
		"spelled":    func(_ int, l ecg.Lead) string { return "Lead " + strings.ToLower(l.String()) },
		"R":          func(column int, _ ecg.Lead) string { return fmt.Sprint("V", column+1) },
		"channels":   func(column int, _ ecg.Lead) string { return fmt.Sprint("C", column+1) },
		"pandas":     func(column int, _ ecg.Lead) string { return fmt.Sprint(column) },
		"letters":    func(column int, _ ecg.Lead) string { return fmt.Sprintf("col_%c", 'a'+column) },
		"none":       func(int, ecg.Lead) string { return "" },
		"unmodified": func(column int, _ ecg.Lead) string { return ecg.Lead(column).String() },
	}
	type scaling struct {
		factor float64
		title  string
	}
	scalings := []scaling{
		{1, ""}, {1000, ""}, {1e-3, ""}, {1000, "Units: uV"}, {1, "Units: uV"}, {1000, "Amplitude in mV"}, {2000, "Gain: 2000"},
		{1, "Gain: 200 counts/mV"}, {1, "Gain: 10 mm/mV"}, {1, "Resolution: 4.88 uV"}, {4000, "Resolution: 0.25 uV"}, {100, ""}, {1e6, ""},
	}
	others := []string{"Frequency filter: 150 Hz", "Rate: 72 bpm", "Rate: 250", "Notch 50 Hz", "Filter 0.05-300 Hz", "Speed: 25 mm/s", "Samples: 1500", "Frequency: 60 Hz", "ID 1000"}
	if seed := flag.Lookup("rapid.seed").Value; seed.String() == "0" {
		seed.Set(fmt.Sprint(testenv.Seed()))
	}
	rapid.Check(t, func(t *rapid.T) {
		want := records[rapid.IntRange(0, len(records)-1).Draw(t, "record")]
		naming := rapid.SampledFrom(slices.Sorted(maps.Keys(namings))).Draw(t, "naming")
		order := rapid.Permutation(standardOrder).Draw(t, "order")
		if naming == "unmodified" { // no law shows that neighbours on the chest were swapped under a wrong header
			order = append(rapid.Permutation(standardOrder[:6]).Draw(t, "limb order"), standardOrder[6:]...)
		}
		scale := rapid.SampledFrom(scalings).Draw(t, "scale")
		titles := append(rapid.SliceOfN(rapid.SampledFrom(others), 0, 3).Draw(t, "titles"), scale.title, rapid.SampledFrom([]string{"Sampling rate: 500 Hz", "fs = 500", "500 Hz"}).Draw(t, "rate"))
		text := strings.Join(rapid.Permutation(titles).Draw(t, "title order"), "\n") + "\n" + headerOf(order, namings[naming]) + tableOf(want, order, func(ecg.Lead) float64 { return scale.factor })
		path := filepath.Join(dir, "a.csv")
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		r, err := ecgio.Read(path, ecgio.Options{})
		if err != nil {
			if !strings.Contains(err.Error(), " --") {
				t.Fatal(err)
			}
			return
		}
		if sameSignal(r, want) {
			return
		}
		a, err := ecg.Analyze(r)
		said := fmt.Sprint(err, r.Warnings)
		if err == nil {
			said = fmt.Sprint(a.Warnings)
		}
		// Each flag is looked for only if what it sets is wrong.
		flag := "--leads"
		if ratio := size(r) / size(want); r.RateHz != want.RateHz {
			flag = "--rate"
		} else if math.Abs(ratio-1) > 0.01 {
			flag = "--units"
		}
		if !strings.Contains(said, flag) {
			t.Fatalf("misread, and %s is not named in %s", flag, said)
		}
	})
}

// size is the root of the sum of all squares, which no order of the leads changes.
func size(r *ecg.Recording) float64 { return floats.Norm(slices.Concat(r.Leads[:]...), 2) }

func TestMisnamedLeadsAreNoticed(t *testing.T) {
	want := realRecords(t, 1)[0]
	for cause, order := range map[string][]ecg.Lead{
		"aVF is really aVL":  {0, 1, 2, 3, 5, 4, 6, 7, 8, 9, 10, 11},
		"aVR is really aVL":  {0, 1, 2, 4, 3, 5, 6, 7, 8, 9, 10, 11},
		"II is really I":     {1, 0, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11},
		"do not change smoo": {0, 1, 2, 3, 4, 5, 10, 7, 8, 9, 6, 11},
	} {
		_, a, _, err := readTarget(save(t, t.TempDir(), "a.csv", headerOf(standardOrder, ownName)+tableOf(want, order, unscaled)), ecgio.Options{RateHz: 500})
		if err != nil || !strings.Contains(fmt.Sprint(a.Warnings), cause) {
			t.Errorf("%s: %v", cause, err)
		}
	}
}

// TestUntouchedRecordsRaiseNoDoubt reads each real record as it is, and again as a
// table with no header, whose order must be found and whose chest leads must pass.
func TestUntouchedRecordsRaiseNoDoubt(t *testing.T) {
	testenv.Slow(t)
	paths, _ := filepath.Glob(filepath.Join(testenv.Shared(t, "ptb-xl", "records"), "*.hea"))
	for _, row := range testenv.SharedTable(t, "ecg", "expected.tsv") {
		paths = append(paths, testenv.Shared(t, "ecg", row["file"]))
	}
	dir := t.TempDir()
	for _, path := range paths {
		var opts ecgio.Options
		if strings.Contains(path, "ludb") {
			opts.GainPerMV = 1000
		} else if strings.Contains(path, "chapman") {
			continue // it names nothing, and each lead was denoised on its own, so its warnings are true
		}
		r, a, _, err := readTarget(path, opts)
		if err != nil {
			t.Errorf("%s: %v", path, err)
			continue
		}
		doubts := r.Warnings
		if opts.GainPerMV != 0 { // which contradicts the header, and must say so
			if len(doubts) == 0 || doubts[0].Code != ecg.WarnOverridden {
				t.Fatalf("%s: %v", path, doubts)
			}
			doubts = doubts[1:]
		}
		if said := fmt.Sprint(a.Warnings); len(doubts) > 0 || hasWarning(a.Warnings, ecg.WarnLimbLeads) || strings.Contains(said, "hardly possible") || strings.Contains(said, "shorter than") {
			t.Errorf("%s: %s", path, said)
		}
		again, err := ecgio.Read(save(t, dir, "a.csv", tableOf(r, standardOrder, unscaled)), ecgio.Options{RateHz: r.RateHz, Units: "mV"})
		if err != nil {
			t.Errorf("%s as a table: %v", path, err)
		} else if !sameSignal(again, r) || len(again.Warnings) != 1 {
			t.Errorf("%s as a table is misread, or doubted: %v", path, again.Warnings)
		}
	}
}
