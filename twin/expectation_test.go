package twin_test

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/mesh"
	"github.com/cardiotwin/cardiotwin/sampledata"
	"github.com/cardiotwin/cardiotwin/twin"
)

func sampleTarget(name string, morphology int) *ecg.Target {
	analysis := must(ecg.Analyze(must(must(sampledata.FindPatient(name)).Recording())))
	return must(analysis.Target(ecg.Choice{Morphology: morphology}))
}

// expected is a calibration that stops at the learned map.
func expected(target *ecg.Target, change func(*twin.Settings)) *twin.Result {
	j := job(1)
	j.Target, j.Settings.Without = target, twin.Ablation{Search: true, Refinement: true}
	if change != nil {
		change(&j.Settings)
	}
	return calibrate(j)
}

func TestTheSamplePatientsGetTheirPatterns(t *testing.T) {
	for name, want := range map[string]string{"normal": "normal", "lbbb": "lbbb", "rbbb": "rbbb", "paced": "focal", "pvc": "normal"} {
		for _, leaveOut := range [][]ecg.Lead{nil, {ecg.I, ecg.V3}} {
			a := expected(sampleTarget(name, 1), func(s *twin.Settings) { s.LeaveOut = leaveOut }).Activation
			var sum float64
			for _, p := range a.Patterns {
				sum += p.Probability
			}
			if a.Patterns[0].Name != want || math.Abs(sum-1) > 1e-9 || (a.Origins != nil) != (want == "focal") || a.Finding() == "" {
				t.Errorf("%s without %v: %v, with %d origins", name, leaveOut, a.Patterns, len(a.Origins))
			}
		}
	}
}

func TestALeadThatIsLeftOutDoesNotReachThePrior(t *testing.T) {
	leaveOut, spoilt := func(s *twin.Settings) { s.LeaveOut = []ecg.Lead{ecg.V1} }, sampleTarget("lbbb", 1)
	slices.Reverse(spoilt.Leads[ecg.V1])
	if a, b := expected(sampleTarget("lbbb", 1), leaveOut), expected(spoilt, leaveOut); !slices.Equal(a.Mean, b.Mean) {
		t.Error("the map depends on V1")
	}
}

func TestTheBeatTypeRules(t *testing.T) {
	for known, target := range map[twin.BeatType]*ecg.Target{twin.BeatFocal: sampleTarget("lbbb", 1), twin.BeatConducted: sampleTarget("pvc", 2)} {
		a := expected(target, func(s *twin.Settings) { s.BeatType = known }).Activation
		hasFocal := slices.ContainsFunc(a.Patterns, func(p twin.Pattern) bool { return p.Name == "focal" })
		if known == twin.BeatFocal && (len(a.Patterns) != 1 || !hasFocal || a.Origins == nil) || known == twin.BeatConducted && hasFocal {
			t.Errorf("%s: %v", known, a.Patterns)
		}
	}
}

func TestAScrambledECGIsUnfamiliarAndGetsAWiderBand(t *testing.T) {
	plain, scrambled := sampleTarget("normal", 1), sampleTarget("normal", 1)
	l := &scrambled.Leads
	l[ecg.V1], l[ecg.V5], l[ecg.V3], l[ecg.V6] = l[ecg.V5], l[ecg.V1], l[ecg.V6], l[ecg.V3]
	unfamiliar := func(r *twin.Result) bool {
		return slices.ContainsFunc(r.Warnings, func(w ecg.Warning) bool { return w.Code == twin.WarnUnfamiliar })
	}
	a, b := expected(plain, nil), expected(scrambled, nil)
	if unfamiliar(a) || !unfamiliar(b) || b.Activation.BandWidthMs.Median < 1.5*a.Activation.BandWidthMs.Median {
		t.Errorf("plain: %v and a band of %v; scrambled: %v and %v", a.Warnings, a.Activation.BandWidthMs, b.Warnings, b.Activation.BandWidthMs)
	}
}

func TestAnOriginMapFollowsItsPointsAndRuns(t *testing.T) {
	h := model().Heart()
	near, far := model().Position(mesh.Coord{AB: 0.5, RT: 0.3}), model().Position(mesh.Coord{Ventricle: mesh.RV, AB: 0.9, RT: 0.55})
	on := func(ownAnatomy bool) *twin.Result {
		return summarize(func(m *twin.Member) {
			m.Origins, m.Expectation = []twin.Origin{{PositionMm: near, RMSEMV: 0.1}}, new(*threeRuns().Members[0].Expectation)
			m.Expectation.Origins = []twin.OriginPoint{{PositionMm: far, Probability: 0.6}, {PositionMm: near, Probability: 0.4}}
			m.Expectation.OwnAnatomy = ownAnatomy
		})
	}
	r := on(true)
	// On the patient's own anatomy, the run counts for as much as the prior: 0.5 + 0.2 against 0.3.
	o := r.Activation.Origins
	if len(o) != 2 || math.Abs(o[0].Probability-0.7)+math.Abs(o[1].Probability-0.3) > 1e-9 || o[0].Runs != 1 || o[1].Site != "rvot" || r3.Norm(r3.Sub(o[0].PositionMm, near)) > 3 {
		t.Fatalf("%+v", o)
	}
	// On a stand-in it counts for less, 0.3 + 0.28 against 0.42, and the place is less sure.
	if standIn := on(false).Activation.Origins[0]; math.Abs(standIn.Probability-0.58) > 1e-9 || standIn.RadiusMm < o[0].RadiusMm+5 {
		t.Errorf("on a stand-in: %+v", standIn)
	}
	var all, within float64
	for node, chance := range r.OriginProbability(h) {
		if all += float64(chance); r3.Norm(r3.Sub(h.Nodes[node], near)) < 15 {
			within += float64(chance)
		}
	}
	if math.Abs(all-1) > 1e-4 || math.Abs(within-0.7) > 0.01 {
		t.Errorf("the map holds %g, and %g near the first candidate", all, within)
	}
}

// ellipsoids is a family whose hearts only differ in name, and that counts them.
type ellipsoids struct{ made *int }

func (ellipsoids) Allow(s twin.Shape) twin.Shape { return s }

func (e ellipsoids) Reshape(s twin.Shape) *mesh.Heart {
	h := *sampledata.Heart()
	h.Name, *e.made = s.String(), *e.made+1
	return &h
}

func TestTheECGChoosesTheShape(t *testing.T) {
	var made int
	m, s := twin.NewModel(sampledata.Heart(), twin.ModelOptions{Family: ellipsoids{&made}}), twin.DefaultSettings()
	dilated := sampleTarget("lbbb", 1)
	shaped := m.For(dilated, s)
	if shaped == m || shaped.For(dilated, s) != shaped || m.For(dilated, s) != shaped || made != 1 {
		t.Errorf("the dilated patient got %q, and %d hearts were made", shaped.Heart().Name, made)
	}
	if s.Without.Shape = true; shaped.For(dilated, s) != m || m.For(dilated, twin.PaperSettings()) != m || model().For(dilated, twin.DefaultSettings()) != model() {
		t.Error("a heart was reshaped that should not be")
	}
}
