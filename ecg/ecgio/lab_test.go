package ecgio_test

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/ecg/ecgio"
)

// labRows writes the eight leads in a unit of so many counts, between some catheters' channels.
func labRows(separator string, unit float64, before, after int) (text string) {
	for i := range cartSamples {
		cells := slices.Repeat([]string{"77"}, before)
		for k := range 8 {
			cells = append(cells, fmt.Sprintf("%.10g", float64(count(k, i))/unit))
		}
		text += strings.Join(append(cells, slices.Repeat([]string{"-5"}, after)...), separator) + "\r\n"
	}
	return text
}

func labSystemFile(before, after []string) string {
	text := "[Header]\r\nFile Type: 1\r\nChannels exported: 8\r\nSamples per channel: 120\r\nMux Block Size: \r\nData Format 1\r\nSample Rate: 500Hz\r\n"
	for i, name := range slices.Concat(before, eightNames, after) {
		scale := "81.92mv " // 2.5 µV for each of 32768 counts
		if i < len(before) || i >= len(before)+8 {
			scale = ".5mv "
		}
		text += fmt.Sprintf("Channel #: %3d\r\nLabel: %s\r\nRange: %s\r\nLow: .5Hz\r\nHigh: 250Hz\r\nSample rate: 500Hz\r\nColor: FFFFFF\r\nScale: -7\r\n", i+1, name, scale)
	}
	return text + "\r\n[Data]\r\n" + labRows(",", 1, len(before), len(after))
}

func labSystemFiles() map[string]string {
	plain := labSystemFile(nil, nil)
	return map[string]string{
		"plain":                   plain,
		"poles named as leads":    labSystemFile([]string{"C1", "D2"}, []string{"II", "CS 1-2"}),
		"many catheters":          labSystemFile(nil, slices.Repeat([]string{"Orion"}, 70)),
		"saved by a spreadsheet":  strings.NewReplacer(",", ";", "81.92", "81,92", "\r\n", ";;;\n").Replace(plain),
		"titled with the patient": patient + "\n" + plain,
	}
}

func cartoFiles() map[string]string {
	names := "M1(1)   MCC Abl BiPolar 1(2)   "
	for k, name := range eightNames {
		names += fmt.Sprintf("%-12s", fmt.Sprintf("%s(%d)", name, 22+k))
	}
	const gain = "Raw ECG to MV (gain) = 0.002500\r\n"
	body := names + "CS1-CS2(101)\r\n" + labRows("      ", 1, 2, 1)
	return map[string]string{
		"4.0": "ECG_Export_4.0\r\n" + gain + "Unipolar Mapping Channel=M1 Bipolar Mapping Channel=M1-M2 Reference Channel=V5\r\n" + body,
		"4.1": "ECG_Export_4.1\r\n" + gain + body,
	}
}

func TestCARTO(t *testing.T) {
	for version, content := range cartoFiles() {
		r, err := readContent(t, content, ecgio.Options{})
		if err != nil || r.Format != "carto" || r.RateHz != 1000 || r.Leads.Len() != cartSamples || len(r.Warnings) > 0 {
			t.Fatalf("%s: %v", version, err)
		}
		wantCounts(t, r, 0, countMV)
		if again, err := readContent(t, strings.Replace(content, "0.002500", "2.5E-03", 1), ecgio.Options{}); err != nil || again.Hash() != r.Hash() {
			t.Errorf("%s with an exponent in its gain is misread: %v", version, err)
		}
		wantError(t, strings.Replace(content, "0.002500", "", 1), "--gain")
		wantError(t, content[:len(content)-20], "truncated")
	}
}

func TestLabExportsWithFewLeadsSaySo(t *testing.T) {
	wantError(t, strings.NewReplacer("Label: V", "Label: HIS ").Replace(labSystemFiles()["plain"]), "only 2 of its 8 signals")
	wantError(t, strings.NewReplacer("Label: V1", "Label: V1", "Label: V", "Label: C").Replace(labSystemFiles()["plain"]), "only 3 of its 8 signals")
}

func cardioLabHeader() string {
	text := "Patient = " + patient + "\r\nDate = 1/10/2013 10:41:57 \r\nNumber of Channel = 9 \r\nPoints for Each Channel = 120 \r\nData Sampling Rate = 977 points/second \r\n" +
		"Units: mmHg for pressure and mV for all others \r\nChannel Number  Channel Label\r\n"
	for k, name := range append(slices.Clone(eightNames), "ABL d") {
		text += fmt.Sprintf("%d              %s\r\n", 1+k*k, name)
	}
	return text
}

func TestCardioLab(t *testing.T) {
	text, numbered := labRows(" ", 1/countMV, 0, 1), ""
	var doubles []byte
	for i, line := range slices.Collect(strings.Lines(text)) {
		numbered += fmt.Sprint(i, " ", line)
		for k := range 9 {
			doubles = le.AppendUint64(doubles, math.Float64bits(float64(count(k, i))*countMV))
		}
	}
	for _, c := range []struct{ name, content string }{
		{"x.txt", text}, {"x.txt", numbered}, {"x.txt", strings.ReplaceAll(text, ".", ",")}, {"x.bin", string(doubles)}, {"x.txt.gz", gzipped(text)},
	} {
		dir := t.TempDir()
		header := save(t, dir, "x.inf", cardioLabHeader())
		if _, err := ecgio.Read(header, ecgio.Options{}); !strings.Contains(fmt.Sprint(err), "missing") || !ecgio.Sniff(header) {
			t.Errorf("a header alone: %v", err)
		}
		samples := save(t, dir, c.name, c.content)
		for _, path := range []string{samples, header} {
			r, err := ecgio.Read(path, ecgio.Options{})
			if err != nil || r.Format != "ge-cardiolab" || r.RateHz != 977 || r.Leads.Len() != cartSamples || len(r.Warnings) > 0 {
				t.Fatalf("%s by %s: %v", c.name, filepath.Base(path), err)
			}
			wantCounts(t, r, 0, countMV)
			if files, _ := ecgio.Files(path); !slices.Equal(files, []string{samples, header}) || ecgio.Sniff(path) != (path == samples) {
				t.Errorf("%s by %s: files %v", c.name, filepath.Base(path), files)
			}
		}
		save(t, dir, "x.inf", strings.Replace(cardioLabHeader(), "= 120", "= 130", 1))
		if r, err := ecgio.Read(samples, ecgio.Options{}); err != nil || !hasWarning(r.Warnings, ecg.WarnGap) {
			t.Errorf("%s with fewer samples than stated: %v", c.name, err)
		}
	}
}

func FuzzCARTO(f *testing.F) { fuzzCart(f, cartoFiles(), strings.Clone) }

func FuzzCardioLab(f *testing.F) {
	f.Add(cardioLabHeader(), labRows(" ", 1/countMV, 0, 1), false)
	f.Add(cardioLabHeader(), strings.Repeat("\x00\x00\x00\x00\x00\x00\xf0\x3f", 9*70), true)
	dir := f.TempDir()
	f.Fuzz(func(t *testing.T, header, samples string, binary bool) {
		save(t, dir, "x.inf", header)
		readAndAnalyze(t, save(t, dir, map[bool]string{false: "x.txt", true: "x.bin"}[binary], samples))
	})
}
