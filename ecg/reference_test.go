package ecg_test

import (
	"encoding/binary"
	"math"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/ecg/ecgio"
	"github.com/cardiotwin/cardiotwin/internal/testenv"
)

// reference is a recording with its row of expected.tsv.
type reference struct {
	*ecg.Recording
	row map[string]string
}

func references(t *testing.T, prefix string) (refs []reference) {
	for _, row := range testenv.SharedTable(t, "ecg", "expected.tsv") {
		if strings.HasPrefix(row["file"], prefix) {
			refs = append(refs, reference{read(t, "ecg", row["file"]), row})
		}
	}
	return refs
}

func read(t *testing.T, elem ...string) *ecg.Recording {
	r, err := ecgio.Read(testenv.Shared(t, elem...), ecgio.Options{})
	if err != nil && strings.Contains(err.Error(), "--rate 500") {
		r, err = ecgio.Read(testenv.Shared(t, elem...), ecgio.Options{RateHz: 500})
	}
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func (r reference) number(column string) float64 {
	v, _ := strconv.ParseFloat(r.row[column], 64)
	return v
}

func atLeast(t *testing.T, what string, n, of int, share float64) {
	t.Helper()
	t.Logf("%s: %d of %d", what, n, of)
	if of == 0 || float64(n) < share*float64(of) {
		t.Errorf("%s: want at least %.0f%%", what, 100*share)
	}
}

func TestSamplesMatchAnIndependentReader(t *testing.T) {
	for _, r := range references(t, "") {
		if r.RateHz != r.number("fs_hz") || float64(r.Leads.Len()) != r.number("n_samples") {
			t.Errorf("%s: %d samples at %g Hz", r.row["file"], r.Leads.Len(), r.RateHz)
		}
		for _, l := range []ecg.Lead{ecg.I, ecg.II, ecg.V2} {
			for _, i := range []int{0, 1000} {
				if want := r.number(l.String() + "_" + strconv.Itoa(i) + "_mV"); math.Abs(r.Leads[l][i]-want) > 1e-5 {
					t.Errorf("%s: %v[%d] = %g, want %g", r.row["file"], l, i, r.Leads[l][i], want)
				}
			}
		}
	}
}

// mark is an entry of a WFDB annotation file.
type mark struct {
	code int
	ms   float64
}

// The codes of the marks at the top of a QRS and of a P wave. The mark before each is the wave's onset.
const qrsMark, pMark = 1, 24

// annotations reads LUDB's marks on one lead, which are at 500 Hz.
func annotations(t *testing.T, header string, lead ecg.Lead) (marks []mark) {
	data, err := os.ReadFile(testenv.Shared(t, "ecg", strings.Replace(header, ".hea", "."+strings.ToLower(lead.String()), 1)))
	if err != nil {
		t.Fatal(err)
	}
	const skip, aux = 59, 63
	word := func(i int) int { return int(binary.LittleEndian.Uint16(data[i:])) }
	for i, sample := 0, 0; i+1 < len(data); i += 2 {
		switch code, value := word(i)>>10, word(i)&1023; {
		case code == skip:
			sample += int(int32(word(i+2)<<16 | word(i+4)))
			i += 4
		case code == aux:
			i += value + value%2
		case code < skip:
			sample += value
			marks = append(marks, mark{code, 2 * float64(sample)})
		}
	}
	return marks
}

func TestAgreesWithLUDBCardiologists(t *testing.T) {
	refs := references(t, "ludb/")
	var inBand, marked, found, matched int
	for _, r := range refs {
		a := analyze(t, r.Recording)
		low, high := r.number("annotated_single_lead_qrs_ms"), r.number("annotated_qrs_ms")
		if qrs := a.Morphologies[0].QRSMs(); qrs >= low-10 && qrs <= high+10 {
			inBand++
		} else {
			t.Logf("%s: QRS %g ms, annotated %g to %g", r.row["file"], qrs, low, high)
		}
		var marks []float64
		for _, m := range annotations(t, r.row["file"], ecg.II) {
			if m.code == qrsMark {
				marks = append(marks, m.ms)
			}
		}
		marked += len(marks)
		for _, b := range a.Beats {
			if b.TimeMs > marks[0]-100 && b.TimeMs < marks[len(marks)-1]+100 {
				found++
			}
		}
		for _, ms := range marks {
			if slices.ContainsFunc(a.Beats, func(b ecg.Beat) bool { return math.Abs(b.TimeMs-ms) < 100 }) {
				matched++
			}
		}
	}
	atLeast(t, "QRS within 10 ms of the band", inBand, len(refs), 0.9)
	atLeast(t, "sensitivity", matched, marked, 0.99)
	atLeast(t, "precision", matched, found, 0.99)
}

func TestAgreesWithTheCarts(t *testing.T) {
	stated := regexp.MustCompile(`cart QRS (\d+) ms`)
	var agreed, all int
	for _, r := range references(t, "") {
		m := stated.FindStringSubmatch(r.row["note"])
		if m == nil {
			continue
		}
		a := analyze(t, r.Recording)
		want, _ := strconv.ParseFloat(m[1], 64)
		t.Logf("%s: QRS %g ms, the cart's %g", r.row["file"], a.Morphologies[0].QRSMs(), want)
		if all++; math.Abs(a.Morphologies[0].QRSMs()-want) <= 15 {
			agreed++
		}
		if warns(a, ecg.WarnLeadReversal) || warns(a, ecg.WarnChecksum) || len(a.SpikesMs) > 0 && !warns(a, ecg.WarnPaced) {
			t.Errorf("%s: %v, spikes at %v", r.row["file"], a.Warnings, a.SpikesMs)
		}
	}
	// The one known miss is 129DYPRG, whose 135 ms is that of lead II alone.
	atLeast(t, "within 15 ms of the cart", agreed, all, 0.85)
}

func TestBundleBranchBlocksAreWideAndNormalsAreNot(t *testing.T) {
	for _, r := range slices.Concat(references(t, "ptb-xl/"), references(t, "c")) {
		a := analyze(t, r.Recording)
		qrs, group := a.Morphologies[0].QRSMs(), r.row["group"]
		if strings.HasSuffix(group, "BBB") && qrs < 120 || group == "normal" && (qrs > 110 || qrs < 70 || len(a.Warnings) > 0) {
			t.Errorf("%s, %s: QRS %g ms, %v", r.row["file"], group, qrs, a.Warnings)
		}
		// This LBBB runs into a steep ST segment.
		if r.row["file"] == "ptb-xl/00180_hr.hea" && qrs > 190 {
			t.Errorf("%s: a QRS of %g ms reaches into the T wave", r.row["file"], qrs)
		}
		if paced := warns(a, ecg.WarnPaced); paced != (group == "paced") {
			t.Errorf("%s, %s: paced is %v", r.row["file"], group, paced)
		}
	}
}

func TestSwappedArmsAreNoticed(t *testing.T) {
	var noticed, all int
	for _, r := range references(t, "") {
		if r.row["group"] != "normal" {
			continue
		}
		if warns(analyze(t, r.Recording), ecg.WarnLeadReversal) {
			t.Errorf("%s: warned though untouched", r.row["file"])
		}
		s := &r.Leads
		for i := range s[ecg.I] {
			s[ecg.I][i] *= -1
		}
		s[ecg.II], s[ecg.III], s[ecg.AVR], s[ecg.AVL] = s[ecg.III], s[ecg.II], s[ecg.AVL], s[ecg.AVR]
		if all++; warns(analyze(t, r.Recording), ecg.WarnLeadReversal) {
			noticed++
		}
	}
	atLeast(t, "swaps noticed", noticed, all, 0.9)
}

func TestQRSHoldsUnderDisturbance(t *testing.T) {
	testenv.Slow(t)
	resampled := func(hz float64) func(*ecg.Recording) *ecg.Recording {
		return func(r *ecg.Recording) *ecg.Recording {
			return &ecg.Recording{RateHz: hz, Leads: r.Leads.Resample(r.RateHz, hz)}
		}
	}
	changes := map[string]func(*ecg.Recording) *ecg.Recording{
		"50 Hz hum": withSine(0.2, 50), "60 Hz hum": withSine(0.2, 60), "wander": withSine(1, 0.3),
		"250 Hz": resampled(250), "1000 Hz": resampled(1000),
	}
	refs, held := references(t, ""), map[string]int{}
	for _, r := range refs {
		want := analyze(t, r.Recording).Morphologies[0].QRSMs()
		for name, change := range changes {
			if math.Abs(analyze(t, change(r.Recording)).Morphologies[0].QRSMs()-want) <= 6 {
				held[name]++
			}
		}
	}
	for name := range changes {
		atLeast(t, name, held[name], len(refs), 0.9)
	}
}

func TestSingleBeats(t *testing.T) {
	for heart, want := range map[string]float64{"oxford": 98, "crtdemo": 40} {
		a := analyze(t, read(t, "hearts", heart, "ecg.csv"))
		m := a.Morphologies[0]
		if onset := a.Beats[0].TimeMs + m.OnsetMs - m.CentreMs; len(a.Beats) != 1 || math.Abs(onset-want) > 10 || len(a.Warnings) > 0 {
			t.Errorf("%s: %d beats, onset at %g ms, want %g; %v", heart, len(a.Beats), onset, want, a.Warnings)
		}
	}
	if !warns(analyze(t, read(t, "hearts", "crtdemo", "ecg-inverted.csv")), ecg.WarnLeadReversal) {
		t.Error("an inverted beat raised no warning")
	}
}

func TestPWavesAgreeWithLUDBCardiologists(t *testing.T) {
	var agreed, all, near, withP int
	for _, r := range references(t, "ludb/") {
		var prs []float64
		beats, marks := 0, annotations(t, r.row["file"], ecg.II)
		for i, m := range marks {
			if m.code == qrsMark {
				if beats++; i >= 4 && marks[i-3].code == pMark {
					prs = append(prs, marks[i-1].ms-marks[i-4].ms)
				}
			}
		}
		if r.row["group"] == "paced" {
			continue
		}
		rhythm, marked := analyze(t, r.Recording).Morphologies[0].Rhythm, 2*len(prs) > beats
		if all++; marked == (rhythm.PWave == ecg.PWaveYes) {
			agreed++
		}
		if slices.Sort(prs); marked && rhythm.PWave == ecg.PWaveYes {
			if withP++; math.Abs(rhythm.PRMs-prs[len(prs)/2]) <= 25 {
				near++
			}
		}
	}
	atLeast(t, "a P wave where one is marked, and nowhere else", agreed, all, 0.9)
	atLeast(t, "PR within 25 ms of that in lead II", near, withP, 0.8)
}
