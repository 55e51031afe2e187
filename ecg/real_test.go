package ecg_test

import (
	"errors"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/ecg/ecgio"
	"github.com/cardiotwin/cardiotwin/internal/testenv"
)

func TestAwkwardFiles(t *testing.T) {
	for file, wantMs := range map[string]float64{
		"csv-single-raw-beat.csv": 79, "philips-st-elevation.xml": 97, "wfdb-3x4-gaps.hea": 79, "csv-clipped.csv": 79,
	} {
		a := analyze(t, read(t, "ecg-cases", file))
		if qrs := a.Morphologies[0].QRSMs(); math.Abs(qrs-wantMs) > 15 {
			t.Errorf("%s: QRS %g ms, want %g", file, qrs, wantMs)
		}
		if warns(a, ecg.WarnClipped) != (file == "csv-clipped.csv") || warns(a, ecg.WarnNotSimultaneous) != (file == "wfdb-3x4-gaps.hea") || warns(a, ecg.WarnLimbLeads) {
			t.Errorf("%s: %v", file, a.Warnings)
		}
	}
	r, err := ecgio.Read(testenv.Shared(t, "ecg-cases", "csv-qrs-only.csv"), ecgio.Options{RateHz: 1000})
	if err != nil {
		t.Fatal(err)
	}
	if qrs := target(t, analyze(t, r), ecg.Choice{}).QRSMs; math.Abs(qrs-r.DurationMs()) > 5 {
		t.Errorf("a QRS alone of %g ms has a window of %g ms", r.DurationMs(), qrs)
	}
}

// labelled is a record of PTB-XL with the database's statements.
type labelled struct {
	*ecg.Recording
	*ecg.Analysis
	name, group, codes string
}

func (r labelled) states(codes ...string) bool {
	return slices.ContainsFunc(codes, func(code string) bool { return strings.Contains(" "+r.codes, " "+code+":") })
}

// tally counts the cases of each check that came out right, and all of them.
type tally map[string][2]int

func (c tally) add(check string, right bool) {
	n := c[check]
	if n[1]++; right {
		n[0]++
	}
	c[check] = n
}

// addWindow counts whether a changed recording keeps a QRS duration, and returns its analysis if it has one.
func (c tally) addWindow(check string, r *ecg.Recording, wantMs float64) *ecg.Analysis {
	a, err := ecg.Analyze(r)
	c.add(check, err == nil && math.Abs(a.Morphologies[0].QRSMs()-wantMs) <= 15)
	return a
}

// crop returns a part of a recording, or nil if it is not all there.
func crop(r *ecg.Recording, fromMs, toMs float64) *ecg.Recording {
	from, to := int(math.Round(fromMs*r.RateHz/1000)), int(math.Round(toMs*r.RateHz/1000))
	if from < 0 || to > r.Leads.Len() {
		return nil
	}
	part := &ecg.Recording{RateHz: r.RateHz, Stored: r.Stored}
	for l, x := range r.Leads {
		part.Leads[l] = x[from:to]
	}
	return part
}

// TestPTBXL looks for false warnings in every record. Its figures are of the
// patients whose number is not a multiple of 4; the others served for tuning.
func TestPTBXL(t *testing.T) {
	testenv.Slow(t)
	c := tally{}
	for i, row := range testenv.SharedTable(t, "ptb-xl", "labels.tsv") {
		r := labelled{Recording: read(t, "ptb-xl", "records", row["record"]+".hea"), name: row["record"], group: row["group"], codes: row["scp_codes"]}
		r.Analysis = analyze(t, r.Recording)
		for _, code := range []string{ecg.WarnClipped, ecg.WarnNotSimultaneous, ecg.WarnGap, ecg.WarnDoubtfulQRS, ecg.WarnLeadReversal} {
			if warns(r.Analysis, code) {
				t.Errorf("%s: %v", r.name, r.Analysis.Warnings)
			}
		}
		if patient, _ := strconv.Atoi(row["patient"]); patient%4 == 0 {
			continue
		}
		c.addRhythm(r)
		c.addEctopics(r)
		if r.Morphologies[0].Paced {
			slow := &ecg.Recording{RateHz: 250, Leads: r.Leads.Resample(r.RateHz, 250)}
			c.addWindow("paced, at 250 Hz", slow, r.Morphologies[0].QRSMs())
		} else if i%3 == 0 {
			c.addChanges(t, r)
		}
	}
	for check, least := range map[string]float64{
		"sinus rhythm has a P wave": 0.95, "atrial fibrillation has none": 0.75,
		"PVC stated: an ectopic shape": 0.8, "none stated: no ectopic shape": 0.93, "the commonest shape of a block is not ectopic": 0.95,
		"lone ectopic beat": 0.9, "lone ectopic beat: no reversal": 0.97, "tachycardia": 0.75, "tachycardia is ectopic": 0.8,
		"bigeminy": 0.85, "paced, at 250 Hz": 0.6, "raw beat": 0.9, "QRS alone": 0.9, "ST elevation": 0.9,
		"3 x 4": 0.9, "columns from time 0 are refused": 0.75, "clipped": 0.95,
	} {
		atLeast(t, check, c[check][0], c[check][1], least)
	}
}

func (c tally) addRhythm(r labelled) {
	if r.group == "paced" {
		return
	}
	usual := r.Morphologies[max(1, r.Morphologies[0].Rhythm.Conducted)-1]
	if r.states("AFIB") {
		c.add("atrial fibrillation has none", usual.Rhythm.PWave == ecg.PWaveNo)
	} else if r.states("SR", "SARRH", "STACH", "SBRAD") {
		c.add("sinus rhythm has a P wave", usual.Rhythm.PWave == ecg.PWaveYes)
	}
	if found := len(r.Ectopics()) > 0; r.states("PVC") {
		c.add("PVC stated: an ectopic shape", found)
	} else {
		c.add("none stated: no ectopic shape", !found)
	}
	if r.states("CLBBB", "CRBBB", "IVCD", "WPW") {
		c.add("the commonest shape of a block is not ectopic", !r.Morphologies[0].Ectopic)
	}
}

// addEctopics cuts each ectopic beat out as an EP lab would, and makes rhythms of the first.
func (c tally) addEctopics(r labelled) {
	if r.group != "PVC" {
		return
	}
	first := true
	for i, b := range r.Beats {
		if !slices.Contains(r.Ectopics(), b.Morphology) {
			continue
		}
		onset, offset := window(r.Analysis, i)
		lone := crop(r.Recording, onset-120, offset+300)
		if lone == nil {
			continue
		}
		a := c.addWindow("lone ectopic beat", lone, offset-onset)
		c.add("lone ectopic beat: no reversal", a != nil && !warns(a, ecg.WarnLeadReversal))
		if !first || offset-onset < 120 || i < 2 || r.Beats[i-1].Morphology != 1 {
			continue
		}
		first = false
		for _, cycleMs := range []int{320, 400} {
			a := c.addWindow("tachycardia", run(&r.Morphologies[b.Morphology-1], cycleMs), offset-onset)
			c.add("tachycardia is ectopic", a != nil && a.Morphologies[0].Ectopic)
		}
		if before, _ := window(r.Analysis, i-1); i+1 < len(r.Beats) && r.Beats[i+1].Morphology == 1 {
			after, _ := window(r.Analysis, i+1)
			a, err := ecg.Analyze(bigeminy(&r.Clean, int(before), int(onset), int(after)))
			c.add("bigeminy", err == nil && slices.Equal(a.Ectopics(), []int{1}) && a.Morphologies[0].Rhythm.Conducted == 2)
		}
	}
}

// run repeats a median beat for 5 s, with its ST segment and T wave squeezed into the cycle.
func run(m *ecg.Morphology, cycleMs int) *ecg.Recording {
	r := &ecg.Recording{RateHz: 1000}
	onset, offset := int(m.OnsetMs), int(m.OffsetMs)
	end := min(offset+300, m.Median.Len()-1)
	for l, x := range m.Median {
		for ms := 100; ms < 5100; ms++ {
			at, share := onset+ms%cycleMs, 0.0
			if at > offset {
				share = float64(at-offset) / float64(onset+cycleMs-offset)
				at = offset + int(share*float64(end-offset))
			}
			r.Leads[l] = append(r.Leads[l], x[at]-x[onset]-share*(x[end]-x[onset]))
		}
	}
	return r
}

// bigeminy repeats the time from one sinus onset to the next, which holds an
// ectopic beat, so that there are five ectopic beats and four sinus ones.
func bigeminy(s *ecg.Signal, before, ectopic, after int) *ecg.Recording {
	r := &ecg.Recording{RateHz: 1000}
	period := after - before
	for l, x := range s {
		for ms := ectopic - before - 150; ms < 5*period-50; ms++ {
			at := ms % period
			r.Leads[l] = append(r.Leads[l], x[before+at]-(x[after]-x[before])*float64(at)/float64(period))
		}
	}
	return r
}

// addChanges does to a record what files do, and asks for the same QRS or the right complaint.
func (c tally) addChanges(t *testing.T, r labelled) {
	m := &r.Morphologies[0]
	var offsets []float64
	for i, b := range r.Beats {
		if b.Morphology != 1 {
			continue
		}
		onset, offset := window(r.Analysis, i)
		if offsets = append(offsets, offset); len(offsets) == 3 {
			c.addWindow("raw beat", crop(r.Recording, onset-300, offset+400), m.QRSMs())
			c.addWindow("QRS alone", crop(r.Recording, onset, offset), m.QRSMs())
		}
	}
	raisedMV := [ecg.NumLeads]float64{0.1, -0.1, ecg.V1: 0.3, 0.7, 0.8, 0.6, 0.3, 0.1}
	c.addWindow("ST elevation", restore(t, r.Recording, func(l ecg.Lead, ms, mv float64) float64 {
		if i, _ := slices.BinarySearch(offsets, ms+35); i > 0 {
			ms -= offsets[i-1]
			mv += 0.6 * raisedMV[l] * (ramp(ms+35, 40) + math.Sin(math.Pi/2*min(max(ms/130, 0), 1)) - 2*ramp(ms-140, 130))
		}
		return mv
	}, independent...), m.QRSMs())
	c.addWindow("3 x 4", restore(t, r.Recording, layout(4, ecg.II, 0)), m.QRSMs())

	columns := &ecg.Recording{RateHz: r.RateHz}
	for l, x := range r.Leads {
		columns.Leads[l] = x[l/3*len(x)/4:][:len(x)/4]
	}
	_, err := ecg.Analyze(columns)
	c.add("columns from time 0 are refused", errors.Is(err, ecg.ErrNotSimultaneous))

	// The rail cuts a third off V2's deepest wave.
	qrs, level := target(t, r.Analysis, ecg.Choice{}).Leads[ecg.V2], slices.Sorted(slices.Values(r.Leads[ecg.V2]))[r.Leads.Len()/2]
	rail := max(slices.Max(qrs), -slices.Min(qrs)) * 2 / 3
	a, err := ecg.Analyze(restore(t, r.Recording, func(l ecg.Lead, _, mv float64) float64 {
		if l == ecg.V2 {
			return min(max(mv, level-rail), level+rail)
		}
		return mv
	}))
	c.add("clipped", err == nil && a.Unusable[ecg.V2] && warns(a, ecg.WarnClipped))
}
