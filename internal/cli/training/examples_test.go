package training

import (
	"math"
	"testing"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/internal/learned"
	"github.com/cardiotwin/cardiotwin/internal/population"
	"github.com/cardiotwin/cardiotwin/internal/testenv"
)

func TestOnsetOfFindsAKnownWindow(t *testing.T) {
	var beat ecg.Signal
	target := new(ecg.Target)
	for lead := range beat {
		for ms := range population.BeatMs {
			beat[lead] = append(beat[lead], math.Exp(-math.Pow(float64(ms-90-lead)/12, 2)))
		}
		target.Leads[lead] = beat[lead][population.BeatOnsetMs+7-ecg.MarginMs:][:130]
	}
	if onsetMs, matches := onsetOf(target, beat); onsetMs != 7 || !matches {
		t.Errorf("the onset is at %g ms, and the match is %v", onsetMs, matches)
	}
	target.Leads[ecg.V2] = make([]float64, 130)
	if _, matches := onsetOf(target, beat); matches {
		t.Error("another beat matches")
	}
}

func TestConcurrentBodiesGiveWholeExamples(t *testing.T) {
	testenv.Slow(t)
	bodies, err := Simulation{Seed: 1, Bodies: 2, PatientsPerBody: 3, Workers: 2}.Run(t.Context())
	if err != nil || len(bodies[0]) != 3 || len(bodies[1]) != 3 {
		t.Fatal(err, bodies)
	}
	for _, e := range append(bodies[0], bodies[1]...) {
		if (e.Origin == nil) != (learned.KindOf(e.Pattern) == learned.Conducted) || e.Anatomy == nil || math.Abs(e.OnsetMs) > 30 {
			t.Errorf("%v: origin %v, anatomy %v, onset %g ms", e.Pattern, e.Origin != nil, e.Anatomy, e.OnsetMs)
		}
	}
}
