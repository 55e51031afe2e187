package ecg_test

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/ecg/ecgio"
	"github.com/cardiotwin/cardiotwin/internal/testenv"
)

// ramp rises smoothly from 0 to 1 over a width.
func ramp(ms, width float64) float64 { return (1 - math.Cos(math.Pi*min(max(ms/width, 0), 1))) / 2 }

// facing is a lead's share of a dipole that points to the left.
func facing(l ecg.Lead) float64 {
	return [ecg.NumLeads]float64{ecg.I: 1, ecg.II: 0.4, ecg.V1: -1.2, ecg.V2: -1.6, ecg.V3: -1, ecg.V4: 0.3, ecg.V5: 1.1, ecg.V6: 1.3}[l]
}

func tWave(ms float64) float64 { return math.Exp(-math.Pow(ms/60, 2)) }

func TestPlateauIsPartOfTheQRS(t *testing.T) {
	const width = 150
	for _, c := range []struct{ rise, fall float64 }{{20, 60}, {25, 80}, {20, 20}, {60, 20}} {
		for _, ms := range []int{800, 8000} {
			m := analyze(t, simulate(ms, func(l ecg.Lead, ms float64) float64 {
				ms = math.Mod(ms, 800) - 250
				return facing(l) * (ramp(ms, c.rise) - ramp(ms-width+c.fall, c.fall) - 0.3*tWave(ms-320))
			})).Morphologies[0]
			if math.Abs(m.QRSMs()-width) > 12 {
				t.Errorf("%+v in %d ms: QRS %g ms, want %d", c, ms, m.QRSMs(), width)
			}
		}
	}
}

func TestSlursArePartOfTheQRS(t *testing.T) {
	const width = 160
	for name, shape := range map[string]func(ms float64) float64{
		"a low, slow R′": func(ms float64) float64 {
			return 2*ramp(ms, 30) - 1.5*ramp(ms-35, 30) - 0.5*min(max(ms-90, 0)/(width-90), 1)
		},
		"a slow start": func(ms float64) float64 {
			return 0.7*min(max(ms, 0)/105, 1) + 1.6*ramp(ms-105, 25) - 2.3*ramp(ms-135, 25)
		},
	} {
		m := analyze(t, simulate(8000, func(l ecg.Lead, ms float64) float64 {
			ms = math.Mod(ms, 800) - 250
			return facing(l) * (shape(ms) - 0.3*tWave(ms-340))
		})).Morphologies[0]
		if math.Abs(m.QRSMs()-width) > 12 {
			t.Errorf("%s: QRS %g ms, want %d", name, m.QRSMs(), width)
		}
	}
}

func TestRaisedSTSegmentIsNoPlateau(t *testing.T) {
	m := analyze(t, simulate(8000, func(l ecg.Lead, ms float64) float64 {
		ms = math.Mod(ms, 800) - 250
		return wave(l, ms, 90) + 0.6*(ramp(ms-50, 40)-ramp(ms-240, 120))
	})).Morphologies[0]
	if math.Abs(m.QRSMs()-90) > 12 {
		t.Errorf("QRS %g ms, want 90", m.QRSMs())
	}
}

func TestLoneTWaveIsNoBeat(t *testing.T) {
	lone := func(mv float64) *ecg.Recording {
		return simulate(500, func(l ecg.Lead, ms float64) float64 { return mv * facing(l) * tWave(ms-250) })
	}
	if _, err := ecg.Analyze(lone(0.4)); !errors.Is(err, ecg.ErrNoBeat) {
		t.Errorf("an ordinary T wave: %v", err)
	}
	if a := analyze(t, lone(1.5)); !warns(a, ecg.WarnDoubtfulQRS) {
		t.Errorf("a giant T wave: %v", a.Warnings)
	}
}

func TestBaselineLiesBeforeThePacingArtefact(t *testing.T) {
	target, err := analyze(t, simulate(8000, func(l ecg.Lead, ms float64) float64 {
		ms = math.Mod(ms, 800) - 300
		switch {
		case ms == -30 || ms == -2:
			return 3
		case ms > -30 && ms < 0:
			return 0.5 // the cart holds its output
		}
		return wave(l, ms, 150)
	})).Target(ecg.Choice{})
	if err != nil {
		t.Fatal(err)
	}
	if x := target.Leads[ecg.V2]; !target.Paced || x[0] != 0 || math.Abs(x[len(x)-1]) > 0.05 {
		t.Errorf("paced %v; V2 runs from %.2f to %.2f mV, want 0", target.Paced, x[0], x[len(x)-1])
	}
}

func TestCalibrationPulseIsRemoved(t *testing.T) {
	for _, c := range []struct{ ms, pulseMs float64 }{{8000, 20}, {8000, 7850}, {800, 20}} {
		a := analyze(t, simulate(int(c.ms), func(l ecg.Lead, ms float64) float64 {
			switch {
			case ms >= c.pulseMs && ms < c.pulseMs+200:
				return 1
			case l == ecg.V4, math.Abs(ms-c.pulseMs) < 20:
				return 0
			}
			return 0.4 * sinus(l, ms)
		}))
		if len(a.Beats) != int(c.ms/800) || len(a.Morphologies) != 1 || len(a.SpikesMs) > 0 || !a.Unusable[ecg.V4] {
			t.Errorf("%+v: %d beats of %d shapes, spikes at %v, %v", c, len(a.Beats), len(a.Morphologies), a.SpikesMs, a.Warnings)
		}
	}
}

// broad is a wide beat whose QRS begins at 0 and lasts 150 ms.
func broad(l ecg.Lead, ms float64) float64 {
	return facing(l)*(ramp(ms, 70)-ramp(ms-70, 80)) + 0.3*wave(l, ms, 150)
}

func TestQRSAlone(t *testing.T) {
	for _, margin := range []float64{0, 10, 40} {
		a := analyze(t, simulate(int(150+2*margin), func(l ecg.Lead, ms float64) float64 { return broad(l, ms-margin) }))
		if onset, offset := window(a, 0); math.Abs(onset-margin) > 8 || math.Abs(offset-margin-150) > 8 {
			t.Errorf("with %g ms either side: the QRS is at %g to %g ms", margin, onset, offset)
		}
	}
}

// window returns the QRS of a beat in the time of the recording.
func window(a *ecg.Analysis, beat int) (onsetMs, offsetMs float64) {
	b := a.Beats[beat]
	m := a.Morphologies[b.Morphology-1]
	return b.TimeMs - m.CentreMs + m.OnsetMs, b.TimeMs - m.CentreMs + m.OffsetMs
}

// tachycardia is a run of broad beats whose T waves fill the time between them.
func tachycardia(cycleMs float64) func(ecg.Lead, float64) float64 {
	return func(l ecg.Lead, ms float64) float64 {
		ms = math.Mod(ms+100, cycleMs)
		half := (cycleMs - 150) / 2
		return broad(l, ms) - 0.5*facing(l)*(ramp(ms-150, half)-ramp(ms-150-half, half))
	}
}

func TestWideTachycardia(t *testing.T) {
	for _, cycleMs := range []float64{280, 330, 400} {
		a := analyze(t, simulate(4000, tachycardia(cycleMs)))
		if qrs := a.Morphologies[0].QRSMs(); math.Abs(qrs-150) > 15 || !warns(a, ecg.WarnDoubtfulQRS) {
			t.Errorf("a cycle of %g ms: QRS %g ms, want 150; %v", cycleMs, qrs, a.Warnings)
		}
	}
}

func TestBlurredSpikeIsLeftOut(t *testing.T) {
	for _, c := range []struct{ mv, sigmaMs float64 }{{0.5, 3}, {4, 3}, {4, 4}} {
		for _, ms := range []int{800, 4000} {
			r := simulate(ms, func(l ecg.Lead, ms float64) float64 {
				ms = math.Mod(ms, 800) - 300
				return broad(l, ms) + c.mv*math.Cos(float64(l))*math.Exp(-math.Pow((ms+15)/c.sigmaMs, 2)/2) - 0.3*facing(l)*tWave(ms-320)
			})
			a := analyze(t, &ecg.Recording{RateHz: 250, Leads: r.Leads.Resample(500, 250)})
			if m := a.Morphologies[0]; !m.Paced || math.Abs(m.QRSMs()-150) > 12 {
				t.Errorf("%+v in %d ms: paced %v, QRS %g ms, want 150", c, ms, m.Paced, m.QRSMs())
			}
		}
	}
}

func TestWindowByHand(t *testing.T) {
	r := strip("NNNVNN") // the ectopic beat begins at 2580 ms
	r.StartMs = 60_000
	choose := func(morphology int, onsetMs, offsetMs float64) (*ecg.Analysis, *ecg.Target, error) {
		c := ecg.Choice{Morphology: morphology, InFile: ecg.QRSWindow{OnsetMs: onsetMs, OffsetMs: offsetMs}}
		a, err := ecg.AnalyzeFor(r, c)
		if err != nil {
			return nil, nil, err
		}
		target, err := a.Target(c)
		return a, target, err
	}
	a, got, err := choose(0, 62_570, 62_750)
	if err != nil {
		t.Fatal(err)
	}
	if onset, offset := window(a, 3); onset != 2570 || offset != 2750 || got.QRSMs != 180 || got.Morphology != 2 || len(got.Warnings) > 0 {
		t.Errorf("the ectopic beat: %g to %g ms of shape %d; %v", onset, offset, got.Morphology, got.Warnings)
	}
	if _, got, err := choose(1, 61_295, 61_395); err != nil || got.QRSMs != 100 || got.BeatsUsed != 5 {
		t.Errorf("a sinus beat: %+v, %v", got, err)
	}
	if a, got, err := choose(0, 60_700, 60_820); err != nil || got.QRSMs != 120 || got.BeatsUsed != 1 || !warns(a, ecg.WarnDoubtfulQRS) {
		t.Errorf("a T wave: %+v, %v", got, err)
	}
	for _, c := range [][3]float64{{1, 62_570, 62_750}, {0, 2570, 2750}, {0, 70_000, 70_100}, {0, 62_750, 62_570}, {0, 61_000, 62_000}, {0, math.NaN(), 62_750}} {
		if _, _, err := choose(int(c[0]), c[1], c[2]); err == nil {
			t.Errorf("%v was accepted", c)
		}
	}
}

func TestParseQRSWindow(t *testing.T) {
	if w, err := ecg.ParseQRSWindow("0, 88.5"); err != nil || w != (ecg.QRSWindow{OffsetMs: 88.5}) {
		t.Errorf("%+v, %v", w, err)
	}
	for _, text := range []string{"", "100", "100,", "a,b", "1,2,3", "0,0", "-5,80", "0.41,0.53", "NaN,NaN", "Inf,Inf"} {
		if w, err := ecg.ParseQRSWindow(text); err == nil {
			t.Errorf("%q is %+v", text, w)
		}
	}
}

func doubted(t *ecg.Target, words string) bool {
	return slices.ContainsFunc(t.Warnings, func(w ecg.Warning) bool { return w.Code == ecg.WarnDoubtfulQRS && strings.Contains(w.Message, words) })
}

func TestAWindowThatCutsIntoAWaveIsDoubted(t *testing.T) {
	a := analyze(t, strip("NBB"))
	m := a.Morphologies[0]
	for _, c := range []struct {
		ecg.Choice
		opens, closes bool
	}{
		{ecg.Choice{}, false, false},
		{ecg.Choice{OnsetMs: m.OnsetMs + 8, OffsetMs: m.OffsetMs + 30}, false, false},
		{ecg.Choice{OnsetMs: m.OnsetMs + 40}, true, false},
		{ecg.Choice{OffsetMs: m.OffsetMs - 45}, false, true},
	} {
		if got := target(t, a, c.Choice); doubted(got, "opens") != c.opens || doubted(got, "closes") != c.closes {
			t.Errorf("%+v: %v", c, got.Warnings)
		}
	}
}

func TestASpikeInsideAQRSDoesNotStartIt(t *testing.T) {
	for spikeMs, fused := range map[float64]bool{-4: false, 4: false, 26: true, 36: true} {
		a := analyze(t, simulate(2400, func(l ecg.Lead, ms float64) float64 {
			if ms = math.Mod(ms, 800) - 300; ms == spikeMs {
				return broad(l, ms) + 3
			}
			return broad(l, ms)
		}))
		got := target(t, a, ecg.Choice{})
		if onset, _ := window(a, 0); math.Abs(onset-300) > 12 || got.Paced == fused || doubted(got, "fusion") != fused || !warns(a, ecg.WarnPaced) {
			t.Errorf("a spike at %g ms: onset %g ms, want 300; paced %v, %v", spikeMs, onset, got.Paced, got.Warnings)
		}
	}
}

// The cart lets a burst of noise through on the first slope of this PVC, in a strip that is otherwise paced.
func TestNoiseOnASlopeIsNoSpike(t *testing.T) {
	r, err := ecgio.Read(testenv.Shared(t, "ecg", "ludb", "45.hea"), ecgio.Options{GainPerMV: 1000})
	if err != nil {
		t.Fatal(err)
	}
	a := analyze(t, r)
	got := target(t, a, ecg.Choice{Ectopic: true})
	onset, offset := window(a, slices.IndexFunc(a.Beats, func(b ecg.Beat) bool { return b.Morphology == got.Morphology }))
	if got.Paced || doubted(got, "") || math.Abs(onset-1795) > 10 || math.Abs(offset-1925) > 10 {
		t.Errorf("the QRS is at %g to %g ms, want 1795 to 1925; paced %v, %v", onset, offset, got.Paced, got.Warnings)
	}
}
