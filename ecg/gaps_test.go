package ecg_test

import (
	"errors"
	"math"
	"slices"
	"testing"

	"github.com/cardiotwin/cardiotwin/ecg"
)

// restore stores the given leads of a recording anew, or all 12, with each sample passed through a change.
func restore(t *testing.T, r *ecg.Recording, change func(l ecg.Lead, ms, mv float64) float64, leads ...ecg.Lead) *ecg.Recording {
	t.Helper()
	var channels []ecg.Channel
	for l := range ecg.NumLeads {
		if len(leads) > 0 && !slices.Contains(leads, l) {
			continue
		}
		c := ecg.Channel{StoredLead: ecg.StoredLead{Lead: l}}
		for i, v := range r.Leads[l] {
			c.MV = append(c.MV, change(l, float64(i)*1000/r.RateHz, v))
		}
		channels = append(channels, c)
	}
	out, err := ecg.NewRecording("simulated", r.RateHz, channels)
	if err != nil {
		t.Fatal(err)
	}
	return out
}

var independent = []ecg.Lead{ecg.I, ecg.II, ecg.V1, ecg.V2, ecg.V3, ecg.V4, ecg.V5, ecg.V6}

// layout keeps each lead of 10 s only in its column, but for the rhythm lead.
func layout(columns int, rhythm ecg.Lead, fill float64) func(ecg.Lead, float64, float64) float64 {
	return func(l ecg.Lead, ms, mv float64) float64 {
		if l == rhythm || int(ms)*columns/10_000 == int(l)*columns/12 {
			return mv
		}
		return fill
	}
}

func target(t *testing.T, a *ecg.Analysis, c ecg.Choice) *ecg.Target {
	t.Helper()
	target, err := a.Target(c)
	if err != nil {
		t.Fatal(err)
	}
	return target
}

// strayMV is how far the usable leads of the commonest beat lie from the simulated sinus beat.
func strayMV(t *testing.T, a *ecg.Analysis) (most float64) {
	onset, _ := window(a, slices.IndexFunc(a.Beats, func(b ecg.Beat) bool { return b.Morphology == 1 }))
	got, want := target(t, a, ecg.Choice{}), simulate(800, func(l ecg.Lead, ms float64) float64 { return sinus(l, onset-ecg.MarginMs+ms) })
	for l, x := range got.Leads {
		for i := 0; i < len(x) && !got.Unusable[l]; i += 2 {
			most = max(most, math.Abs(x[i]-want.Leads[l][i/2]))
		}
	}
	return most
}

func TestLayoutsAreLinedUpByARhythmLead(t *testing.T) {
	whole := simulate(10_000, sinus)
	for _, c := range []struct {
		columns int
		rhythm  ecg.Lead
		fill    float64
		stored  []ecg.Lead
	}{
		{4, ecg.II, math.NaN(), nil}, {4, ecg.II, 0, nil}, {4, ecg.AVF, -32.768, nil},
		{2, ecg.V1, 0, nil}, {2, ecg.V5, math.NaN(), independent}, {4, ecg.II, 0, independent},
	} {
		a := analyze(t, restore(t, whole, layout(c.columns, c.rhythm, c.fill), c.stored...))
		if stray := strayMV(t, a); stray > 0.06 || !warns(a, ecg.WarnNotSimultaneous) || a.Unusable != [ecg.NumLeads]bool{} {
			t.Errorf("%+v: %.2f mV from the true beat; %v", c, stray, a.Warnings)
		}
		if _, err := ecg.Analyze(restore(t, whole, layout(c.columns, -1, c.fill), c.stored...)); !errors.Is(err, ecg.ErrNotSimultaneous) {
			t.Errorf("%+v with no rhythm lead: %v", c, err)
		}
	}
}

func TestColumnsStoredFromTimeZeroAreRefused(t *testing.T) {
	r := simulate(5000, func(l ecg.Lead, ms float64) float64 {
		if l >= ecg.V1 {
			ms += 400
		}
		return 0.7*wave(l, math.Mod(ms, 800)-300, 90) + 0.01*math.Sin(ms/50+float64(l))
	})
	if _, err := ecg.Analyze(r); !errors.Is(err, ecg.ErrNotSimultaneous) {
		t.Error(err)
	}
}

func TestGapsStayOutOfTheMedianBeat(t *testing.T) {
	whole := simulate(8000, sinus)
	for name, c := range map[string]struct {
		missing func(l ecg.Lead, ms float64) bool
		leftOut [ecg.NumLeads]bool
	}{
		"an electrode is off for most beats": {missing: func(l ecg.Lead, ms float64) bool { return l == ecg.V3 && ms > 1900 }},
		"all leads lack most beats' tops": {missing: func(_ ecg.Lead, ms float64) bool {
			return ms > 2400 && math.Abs(math.Mod(ms, 800)-345) < 25
		}},
		"one lead lacks every top": {
			missing: func(l ecg.Lead, ms float64) bool { return l == ecg.V3 && math.Abs(math.Mod(ms, 800)-345) < 4 },
			leftOut: [ecg.NumLeads]bool{ecg.V3: true},
		},
	} {
		a := analyze(t, restore(t, whole, func(l ecg.Lead, ms, mv float64) float64 {
			if c.missing(l, ms) {
				return math.NaN()
			}
			return mv
		}))
		if stray := strayMV(t, a); stray > 0.06 || a.Unusable != c.leftOut || !warns(a, ecg.WarnGap) || warns(a, ecg.WarnNotSimultaneous) {
			t.Errorf("%s: %.2f mV from the true beat, unusable %v; %v", name, stray, a.Unusable, a.Warnings)
		}
	}
}

func TestClippedLeadsAreLeftOut(t *testing.T) {
	clip := func(lead ecg.Lead, railMV float64) func(ecg.Lead, float64, float64) float64 {
		return func(l ecg.Lead, _, mv float64) float64 {
			if mv = math.Round(mv*200) / 200; l == lead { // steps of 5 µV flatten every top a little
				return min(max(mv, -railMV), railMV)
			}
			return mv
		}
	}
	for name, c := range map[string]struct {
		r       *ecg.Recording
		leftOut [ecg.NumLeads]bool
	}{
		"none":     {r: restore(t, simulate(4000, sinus), clip(-1, 0))},
		"V2":       {restore(t, simulate(4000, sinus), clip(ecg.V2, 0.9)), [ecg.NumLeads]bool{ecg.V2: true}},
		"one beat": {restore(t, simulate(800, sinus), clip(ecg.V2, 0.9)), [ecg.NumLeads]bool{ecg.V2: true}},
		"II, and what comes of it": {
			restore(t, simulate(4000, sinus), clip(ecg.II, 0.9), independent...),
			[ecg.NumLeads]bool{ecg.II: true, ecg.III: true, ecg.AVR: true, ecg.AVL: true, ecg.AVF: true},
		},
	} {
		if a := analyze(t, c.r); a.Unusable != c.leftOut || warns(a, ecg.WarnClipped) != (name != "none") || warns(a, ecg.WarnLimbLeads) {
			t.Errorf("%s: unusable %v; %v", name, a.Unusable, a.Warnings)
		}
	}
	// Only the ectopic beat is large enough to reach the rail.
	a := analyze(t, restore(t, strip("NNNVNN"), clip(ecg.V2, 2)))
	usual, ectopic := target(t, a, ecg.Choice{}), target(t, a, ecg.Choice{Morphology: 2})
	if usual.Unusable[ecg.V2] || len(usual.Warnings) > 0 || !ectopic.Unusable[ecg.V2] || len(ectopic.Warnings) != 1 {
		t.Errorf("the usual beat has %v, and the ectopic one %v", usual.Warnings, ectopic.Warnings)
	}
}
