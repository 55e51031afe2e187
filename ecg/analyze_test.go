package ecg_test

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/cardiotwin/cardiotwin/ecg"
)

// simulate samples a function of lead and ms at 500 Hz.
func simulate(ms int, mv func(ecg.Lead, float64) float64) *ecg.Recording {
	r := &ecg.Recording{RateHz: 500}
	for l := range ecg.NumLeads {
		for i := range ms / 2 {
			r.Leads[l] = append(r.Leads[l], mv(l, 2*float64(i)))
		}
	}
	r.Leads.Complete()
	return r
}

// wave is one or two humps that begin at 0 and end at width.
func wave(l ecg.Lead, ms, width float64) float64 {
	if ms < 0 || ms > width {
		return 0
	}
	return math.Sin(math.Pi*ms/width) + 0.6*math.Cos(float64(l))*math.Sin(2*math.Pi*ms/width)
}

// sinus has a QRS of 90 ms at 300 ms in every 800, and a tall T wave.
func sinus(l ecg.Lead, ms float64) float64 {
	ms = math.Mod(ms, 800)
	return wave(l, ms-300, 90) + 0.7*math.Exp(-math.Pow((ms-580)/60, 2))
}

func withSine(mv, hz float64) func(*ecg.Recording) *ecg.Recording {
	return func(r *ecg.Recording) *ecg.Recording {
		out := &ecg.Recording{RateHz: r.RateHz}
		for l, x := range r.Leads {
			for i, v := range x {
				out.Leads[l] = append(out.Leads[l], v+mv*math.Sin(2*math.Pi*hz*float64(i)/r.RateHz+float64(l)))
			}
		}
		return out
	}
}

func analyze(t testing.TB, r *ecg.Recording) *ecg.Analysis {
	t.Helper()
	a, err := ecg.Analyze(r)
	if err != nil {
		t.Fatal(err)
	}
	return a
}

func warns(a *ecg.Analysis, code string) bool {
	return slices.ContainsFunc(a.Warnings, func(w ecg.Warning) bool { return w.Code == code })
}

func Example() {
	analysis, err := ecg.Analyze(simulate(8000, sinus))
	if err != nil {
		panic(err)
	}
	target, err := analysis.Target(ecg.Choice{})
	if err != nil {
		panic(err)
	}
	fmt.Println(target.BeatsUsed, "beats; wide QRS:", target.QRSMs >= 120)
	// Output: 10 beats; wide QRS: false
}

func TestTargetIsTheTrueQRS(t *testing.T) {
	clean := simulate(8000, sinus)
	for name, r := range map[string]*ecg.Recording{
		"clean": clean, "hum": withSine(0.2, 50.1)(clean), "wander": withSine(1, 0.3)(clean),
		"one beat": simulate(800, sinus),
		"paced": simulate(8000, func(l ecg.Lead, ms float64) float64 {
			if math.Mod(ms, 800) == 292 {
				return 3
			}
			return sinus(l, ms)
		}),
	} {
		a := analyze(t, r)
		target, err := a.Target(ecg.Choice{})
		if err != nil {
			t.Fatal(err)
		}
		if math.Abs(target.QRSMs-90) > 12 || target.Leads.Len() != int(target.QRSMs)+21 || target.Paced != (name == "paced") {
			t.Errorf("%s: QRS %g ms in %d samples, paced %v", name, target.QRSMs, target.Leads.Len(), target.Paced)
		}
		start := a.Beats[0].TimeMs - a.Morphologies[0].CentreMs + a.Morphologies[0].OnsetMs - ecg.MarginMs
		for i, got := range target.Leads[ecg.V2] {
			if want := sinus(ecg.V2, start+float64(i)); math.Abs(got-want) > 0.04 {
				t.Errorf("%s: sample %d is %.3f mV, want %.3f", name, i, got, want)
				break
			}
		}
	}
}

func TestChoice(t *testing.T) {
	a := analyze(t, simulate(8000, func(l ecg.Lead, ms float64) float64 {
		if ms < 800 {
			return -2 * wave(l, ms-300, 150)
		}
		return sinus(l, ms)
	}))
	got, err := a.Target(ecg.Choice{Morphology: 2})
	if err != nil || !got.Ectopic || got.BeatsUsed != 1 || got.BeatsFound != 10 || math.Abs(got.QRSMs-150) > 12 {
		t.Errorf("ectopic beat: %+v, %v", got, err)
	}
	if got, err := a.Target(ecg.Choice{OnsetMs: 300, OffsetMs: 420}); err != nil || got.QRSMs != 120 || got.Ectopic {
		t.Errorf("moved markers: %+v, %v", got, err)
	}
	for _, c := range []ecg.Choice{{Morphology: 3}, {Morphology: -1}, {OnsetMs: 2}, {OffsetMs: 5000}, {OnsetMs: 400, OffsetMs: 300}, {OnsetMs: math.NaN()}} {
		if _, err := a.Target(c); err == nil {
			t.Errorf("%+v was accepted", c)
		}
	}
}

func TestNoBeat(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	var walk float64
	signals := map[string]func(ecg.Lead, float64) float64{
		"flat":   func(ecg.Lead, float64) float64 { return 0.3 },
		"noise":  func(ecg.Lead, float64) float64 { return 0.1 * rng.NormFloat64() },
		"drift":  func(ecg.Lead, float64) float64 { walk += 0.02 * rng.NormFloat64(); return walk },
		"square": func(_ ecg.Lead, ms float64) float64 { return float64(int(ms/500) % 2) },
	}
	for _, hz := range []float64{0.3, 1, 1.2, 2, 5, 10, 50} {
		signals[fmt.Sprint(hz, " Hz")] = func(l ecg.Lead, ms float64) float64 { return float64(l+1) / 6 * math.Sin(2*math.Pi*hz*ms/1000) }
	}
	for name, mv := range signals {
		for _, ms := range []int{20, 300, 700, 10000} {
			if _, err := ecg.Analyze(simulate(ms, mv)); !errors.Is(err, ecg.ErrNoBeat) {
				t.Errorf("%s for %d ms: %v", name, ms, err)
			}
		}
	}
}

func TestBadLeadsAreLeftOut(t *testing.T) {
	r, rng := simulate(8000, sinus), rand.New(rand.NewPCG(3, 4))
	for i := range r.Leads[ecg.V3] {
		r.Leads[ecg.V3][i], r.Leads[ecg.V5][i] = 0.1, 0.5*rng.NormFloat64()
	}
	a := analyze(t, r)
	if a.Unusable != [ecg.NumLeads]bool{ecg.V3: true, ecg.V5: true} || !warns(a, ecg.WarnFlatLead) || !warns(a, ecg.WarnNoisy) || len(a.Beats) != 10 {
		t.Errorf("unusable %v, %d beats, %v", a.Unusable, len(a.Beats), a.Warnings)
	}
}

func TestParseLead(t *testing.T) {
	for name, want := range map[string]ecg.Lead{
		"i": ecg.I, "DII": ecg.II, "Lead III": ecg.III, "AVR": ecg.AVR, "Lead I (Einthoven)": ecg.I,
		"ECG V1": ecg.V1, "MDC_ECG_LEAD_aVF": ecg.AVF, "V3 [mV]": ecg.V3, "v6_uV": ecg.V6,
	} {
		if got, ok := ecg.ParseLead(name); !ok || got != want {
			t.Errorf("%q is %v, %v", name, got, ok)
		}
	}
	for _, name := range []string{"", "1", "V7", "V4R", "vx", "-aVR", "time", "ECG"} {
		if got, ok := ecg.ParseLead(name); ok {
			t.Errorf("%q is %v", name, got)
		}
	}
}

func BenchmarkAnalyze(b *testing.B) {
	r := withSine(0.1, 50)(simulate(10000, sinus))
	for b.Loop() {
		analyze(b, r)
	}
}

func TestImplausibleVoltages(t *testing.T) {
	for _, c := range []struct {
		factor, unitMV float64
		refused        bool
		advice         string
	}{
		{1e3, 1, false, "--units uV"}, {1e-3, 1, false, "--units V"}, {1e-3, 1e-3, false, "--units mV"},
		{30, 1, false, "check --units and --gain"}, {1e3, 0, false, "check --units and --gain"},
		{1e6, 1e3, true, "--units uV"}, {1e6, 1, true, "check --units and --gain"},
	} {
		r := simulate(1600, func(l ecg.Lead, ms float64) float64 { return c.factor * sinus(l, ms) })
		r.UnitMV = c.unitMV
		a := analyze(t, r)
		_, err := a.Target(ecg.Choice{})
		if errors.Is(err, ecg.ErrVoltage) != c.refused || !warns(a, ecg.WarnAmplitude) || !strings.Contains(fmt.Sprint(a.Warnings), c.advice) || c.refused && !strings.Contains(err.Error(), c.advice) {
			t.Errorf("%+v: error %v, %v", c, err, a.Warnings)
		}
	}
}
