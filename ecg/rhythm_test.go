package ecg_test

import (
	"encoding/json"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/cardiotwin/cardiotwin/ecg"
)

// strip simulates a beat for each letter, on a sinus rhythm of 75 a minute with a PR of 160 ms:
//
//	N  a sinus beat
//	B  a sinus beat with a bundle branch block
//	V  a ventricular beat 480 ms after the beat before; its axis is that of swapped arms
//	T  the same after 340 ms, as in a tachycardia
func strip(beats string) *ecg.Recording {
	onsets, last := make([]float64, len(beats)), -300.0
	for i, kind := range beats {
		switch kind {
		case 'V':
			last += 480
		case 'T':
			last += 340
		default:
			last = 500 + 800*math.Ceil((last+100)/800)
		}
		onsets[i] = last
	}
	return simulate(int(last)+500, func(l ecg.Lead, at float64) (mv float64) {
		for i, kind := range beats {
			ms := at - onsets[i]
			if ms < -200 || ms > 500 {
				continue
			}
			p := 0.06 * (1 + math.Cos(float64(l))/2) * (ramp(ms+160, 50) - ramp(ms+110, 50))
			switch kind {
			case 'N':
				mv += p + wave(l, ms, 90) + 0.3*tWave(ms-260)
			case 'B':
				mv += p + broad(l, ms) - 0.3*facing(l)*tWave(ms-300)
			default:
				axis := [ecg.NumLeads]float64{-1, 2, ecg.V1: -1.5, -2.6, -1, 0.8, 1.4, 1.5}[l]
				mv += axis*(ramp(ms, 80)-ramp(ms-80, 70)-0.25*(ramp(ms-150, 100)-ramp(ms-250, 80))) + 0.2*wave(l, ms, 150)
			}
		}
		return mv
	})
}

func TestRhythmTellsEctopicFromConducted(t *testing.T) {
	for beats, want := range map[string]struct {
		ectopics  []int
		conducted int
	}{
		"NNNNNN":       {nil, 1},
		"BBBBBB":       {nil, 1},
		"NNNVNNN":      {[]int{2}, 1},
		"BBBVBBB":      {[]int{2}, 1},
		"NNNBNNN":      {nil, 1},
		"BBNBBNBNB":    {nil, 1},
		"VNVNVNVNV":    {[]int{1}, 2},
		"VBVBVBVBV":    {[]int{1}, 2},
		"NTTTTTTTTNN":  {[]int{1}, 2},
		"TTTTTTTTTTTT": {[]int{1}, 0},
		"V":            {nil, 0},
	} {
		a := analyze(t, strip(beats))
		if got := a.Morphologies[0].Rhythm.Conducted; !slices.Equal(a.Ectopics(), want.ectopics) || got != want.conducted || warns(a, ecg.WarnLeadReversal) {
			t.Errorf("%s: ectopic %v and conducted %d, want %v; %v", beats, a.Ectopics(), got, want, a.Warnings)
		}
	}
}

func TestRhythmFigures(t *testing.T) {
	a := analyze(t, strip("NNNVNNN"))
	usual, ectopic := target(t, a, ecg.Choice{}), target(t, a, ecg.Choice{Morphology: 2})
	if r := usual.Rhythm; r.PWave != ecg.PWaveYes || math.Abs(r.PRMs-160) > 16 || r.Prematurity != 0 || r.RatePerMin != 75 || r.NarrowerShape || usual.Ectopic {
		t.Errorf("the sinus beat: %+v", r)
	}
	r := ectopic.Rhythm
	if r.PWave != ecg.PWaveNo || r.PRMs != 0 || math.Abs(r.Prematurity-0.4) > 0.02 || math.Abs(r.RatePerMin-125) > 3 || !r.NarrowerShape || !ectopic.Ectopic {
		t.Errorf("the ectopic beat: %+v", r)
	}
	var back ecg.Target
	if text, err := json.Marshal(ectopic); err != nil || json.Unmarshal(text, &back) != nil || back.Rhythm != r || back.Morphology != 2 {
		t.Errorf("through JSON: %+v, %v", back.Rhythm, err)
	}
	if lone := target(t, analyze(t, strip("V")), ecg.Choice{}); lone.Rhythm != (ecg.Rhythm{}) {
		t.Errorf("a lone beat: %+v", lone.Rhythm)
	}
}

// The T wave overshoots the baseline a little as it ends, which the wander filter also makes it do.
func TestTheTWaveBeforeIsNoPartOfAPWave(t *testing.T) {
	for _, c := range []struct{ cycleMs, qtMs, prMs float64 }{
		{540, 340, 160}, {600, 360, 200}, {800, 380, 160}, {560, 360, 0}, {640, 400, 0},
	} {
		a := analyze(t, withT(6000, c.cycleMs, func(ms float64) float64 {
			mv := 0.5*halfWave(ms, c.qtMs-200, c.qtMs) - 0.02*halfWave(ms, c.qtMs-100, c.qtMs+100)
			if start := c.cycleMs - c.prMs; c.prMs > 0 {
				mv += 0.08 * halfWave(ms, start-10, start+100)
			}
			return mv
		}))
		if r := a.Morphologies[0].Rhythm; (r.PWave == ecg.PWaveYes) != (c.prMs > 0) || math.Abs(r.PRMs-c.prMs) > 20 {
			t.Errorf("%+v: P wave %v, PR %g ms", c, r.PWave, r.PRMs)
		}
	}
}

func TestSwappedArmsAreNoticedInABigeminy(t *testing.T) {
	r := strip("VBVBVBVBV")
	for i := range r.Leads[ecg.I] {
		r.Leads[ecg.I][i], r.Leads[ecg.II][i] = -r.Leads[ecg.I][i], r.Leads[ecg.III][i]
	}
	if r.Leads.Complete(); !warns(analyze(t, r), ecg.WarnLeadReversal) {
		t.Error("no warning")
	}
}

func TestALoneBeatShowsWhatCameJustBefore(t *testing.T) {
	const onsetMs = 120
	for want, before := range map[ecg.LeadIn]func(l ecg.Lead, ms float64) float64{
		"":              func(ecg.Lead, float64) float64 { return 0 },
		ecg.LeadInTWave: func(_ ecg.Lead, ms float64) float64 { return 0.3 * (1 - ramp(ms+130, 90)) },
		ecg.LeadInPWave: func(l ecg.Lead, ms float64) float64 {
			return [ecg.NumLeads]float64{0.07, 0.12, ecg.V1: -0.03, 0.04, 0.05, 0.05, 0.05, 0.05}[l] * (1 - ramp(ms+100, 50))
		},
	} {
		a, err := ecg.Analyze(simulate(560, func(l ecg.Lead, ms float64) float64 { return before(l, ms-onsetMs) + broad(l, ms-onsetMs) }))
		if err != nil {
			t.Fatal(err)
		}
		if got := a.Morphologies[0].Rhythm.LeadIn; got != want {
			t.Errorf("the lead-in is %q, want %q", got, want)
		}
	}
}

func TestChoosingTheEctopicBeat(t *testing.T) {
	for beats, want := range map[string]int{"NNVNN": 2, "NVTTTTNN": 1, "NNBNNBVNN": 3, "NNNN": 0, "NNBNN": 0} {
		got, err := analyze(t, strip(beats)).Target(ecg.Choice{Ectopic: true})
		if want == 0 && (err == nil || !strings.Contains(err.Error(), "no beat that looks ectopic")) || want > 0 && (err != nil || got.Morphology != want || !got.Ectopic) {
			t.Errorf("%s: want shape %d; error %v", beats, want, err)
		}
	}
	whole := strip("NNVNB") // with onsets at 500, 1300, 1780, 2900 and 3700 ms
	for onsetMs, want := range map[float64]bool{1300: false, 1780: true, 3700: false} {
		got, err := analyze(t, crop(whole, onsetMs-240, onsetMs+400)).Target(ecg.Choice{Ectopic: true})
		if (err == nil) != want || want && !slices.ContainsFunc(got.Warnings, func(w ecg.Warning) bool { return w.Code == ecg.WarnAssumed }) {
			t.Errorf("the beat at %g ms alone: error %v", onsetMs, err)
		}
		_, err = analyze(t, whole).Target(ecg.Choice{Ectopic: true, InFile: ecg.QRSWindow{OnsetMs: onsetMs, OffsetMs: onsetMs + 120}})
		if (err == nil) != want {
			t.Errorf("the beat at %g ms by hand: error %v", onsetMs, err)
		}
	}
	if text, _ := json.Marshal(ecg.Choice{Morphology: 1}); string(text) != `{"morphology":1}` {
		t.Errorf("finished cohorts have hashed another choice than %s", text)
	}
}
