package verdict

import (
	"math"
	"testing"
	"unicode/utf8"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/internal/pattern"
	"github.com/cardiotwin/cardiotwin/mesh"
	"github.com/cardiotwin/cardiotwin/sampledata"
	"github.com/cardiotwin/cardiotwin/twin"
)

// beat is all that a finding is made from.
type beat struct {
	heart    mesh.Heart
	target   ecg.Target
	settings twin.Settings
	twin.Result
}

func (b *beat) find() Finding { return Find(&b.heart, &b.target, b.settings, &b.Result) }

func (b *beat) set(s mesh.Segment, ms float64) {
	b.Activation.Segments[s-1] = twin.SegmentTime{Name: s.String(), MeanMs: ms, LowMs: ms - 12, HighMs: ms + 12}
}

func leftBlock() *beat {
	b := &beat{heart: mesh.Heart{Name: sampledata.BuiltInName}, target: ecg.Target{BeatsUsed: 9}, settings: twin.DefaultSettings()}
	b.Activation = twin.Activation{
		Patterns: []twin.Pattern{{Name: "lbbb", Probability: 0.97}}, Latest: &twin.Latest{Segment: "basal inferolateral", Probability: 0.4},
		LVMinusRVMs: 60, BandWidthMs: twin.Spread{Median: 30}, Segments: make([]twin.SegmentTime, mesh.NumSegments),
	}
	for s := range mesh.Segment(mesh.NumSegments) {
		b.set(s+1, 70)
	}
	b.set(21, 20)
	b.set(5, 130)
	return b
}

func TestFinding(t *testing.T) {
	for _, test := range []struct {
		label  string
		change func(*beat)
		want   string
	}{
		{"Finding", func(*beat) {}, "Best explained by left bundle branch block (97%)"},
		{"Finding", func(b *beat) { b.Activation.Patterns = nil }, "No pattern is named without the learned prior; the LV free wall is 60 ms behind the RV's"},
		{"Earliest", func(*beat) {}, "RV apical anterior wall, mean 20 ± 12 ms from the QRS onset"},
		{"Earliest", func(b *beat) { b.set(8, 10); b.set(1, math.NaN()); b.Activation.Segments[2] = twin.SegmentTime{} }, "mid anteroseptum, mean 10 ± 12 ms from the QRS onset"},
		{"Earliest", func(b *beat) {
			b.Activation.Origins = []twin.Origin{{Coord: mesh.Coord{Ventricle: mesh.RV, AB: 0.1}, Probability: 0.8, RadiusMm: 14}}
		}, "RV apex (80%), to within 14 mm"},
		{"Latest", func(*beat) {}, "LV basal inferolateral wall, mean 130 ± 12 ms (40% likely to be the LV's latest)"},
		{"Latest", func(b *beat) { b.set(18, 140) }, "RV basal anterior wall, mean 140 ± 12 ms; in the LV, the basal inferolateral segment (40%)"},
		{"Latest", func(b *beat) { b.Activation.Segments = nil }, ""},
		{"How sure", func(*beat) {}, "the pattern is clear; local times ±15 ms (90% band); a model's estimate, not a diagnosis"},
		{"How sure", func(b *beat) { b.Activation.Patterns[0].Probability = 0.5 }, "the pattern is open; local times ±15 ms (90% band); a model's estimate, not a diagnosis"},
		{"How sure", func(b *beat) { b.Warnings = []ecg.Warning{{Code: twin.WarnPoorFit}} }, "do not rely on it: the twin fits this ECG poorly"},
		{"How sure", func(b *beat) { b.Warnings = []ecg.Warning{{Code: ecg.WarnAmplitude}} }, "do not rely on it: the ECG's voltages are implausible"},
		{"How sure", func(b *beat) { b.Warnings = []ecg.Warning{{Code: ecg.WarnLimbLeads}} }, "do not rely on it: the limb leads contradict each other"},
		{"How sure", func(b *beat) { b.Activation.Origins = make([]twin.Origin, 1) }, "the pattern is clear; the site is approximate; local times ±15 ms (90% band)"},
		{"Surer with", func(b *beat) { b.Warnings = []ecg.Warning{{Code: ecg.WarnAmplitude}} }, "the right unit (--units, --gain), the patient's MRI or CT (--heart)"},
		{"Surer with", func(*beat) {}, "the patient's MRI or CT (--heart)"},
		{"Surer with", func(b *beat) { b.heart.Name = sampledata.EllipsoidName }, "the patient's MRI or CT (--heart)"},
		{"Surer with", func(b *beat) { b.heart.Name, b.target.Unusable[ecg.V3] = "heart.vtu", true }, "a clean V3, measured electrodes (--electrodes)"},
		{"Surer with", func(b *beat) { b.heart = mesh.Heart{ElectrodesMeasured: true} }, ""},
	} {
		b, got := leftBlock(), ""
		test.change(b)
		for _, line := range b.find().Lines() {
			if line.Label == test.label {
				got = line.Text
			}
		}
		if got != test.want {
			t.Errorf("%s is %q, want %q", test.label, got, test.want)
		}
	}
}

func TestCandidatesOfOneNameAreToldApart(t *testing.T) {
	apex := mesh.Coord{Ventricle: mesh.RV, AB: 0.1}
	origins := []twin.Origin{{Coord: apex}, {Coord: apex, PositionMm: r3.Vec{X: 18, Y: 24}}}
	if first, second := Candidate(origins, 0), Candidate(origins, 1); first != "RV apex" || second != "RV apex, 30 mm from no. 1" {
		t.Errorf("they are %q and %q", first, second)
	}
}

func TestEveryPairOfPatternsIsBrief(t *testing.T) {
	b := leftBlock()
	for first := range pattern.Count {
		for second := range pattern.Count {
			b.Activation.Patterns = []twin.Pattern{{Name: first.String(), Probability: 0.6}, {Name: second.String(), Probability: 0.3}}
			if brief := b.find().Pattern.Brief; utf8.RuneCountInString(brief) > 65 {
				t.Errorf("%q is too long", brief)
			}
		}
	}
}
