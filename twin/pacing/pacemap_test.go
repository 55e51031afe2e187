package pacing

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/mesh"
	"github.com/cardiotwin/cardiotwin/twin"
	"github.com/cardiotwin/cardiotwin/twin/internal/core"
)

// The target's wave keeps to the muscle, so it is not the very beat that pacing its origin gives.
func TestPaceMapIsBestAtTheOrigin(t *testing.T) {
	const onsetMs, qrsMs = -12, 130
	model := coarse()
	m, p := blocked(model, 1), New(model)
	origin := mesh.Coord{AB: 0.6, RT: 0.3, TM: 1}
	times := must(model.Activate(m.Parameters.Speeds, model.Sources([]twin.Junction{{Coord: origin, OnsetMs: onsetMs}})))
	target := &ecg.Target{Leads: must(model.ECG(times, m.Parameters, -ecg.MarginMs, qrsMs+1+2*ecg.MarginMs)), QRSMs: qrsMs}

	at := must(p.PaceMap(m, target, origin))
	if at.Match < 0.9 || math.Abs(at.StimulusMs-onsetMs) > 10 || at.ECG.Len() != target.Leads.Len() {
		t.Errorf("at the origin the match is %.3f, for a stimulus at %g ms", at.Match, at.StimulusMs)
	}
	last := at.Match
	for _, rt := range []float64{0.38, 0.5, 0.65} {
		away := must(p.PaceMap(m, target, mesh.Coord{AB: origin.AB, RT: rt, TM: 1}))
		if away.Match >= last {
			t.Errorf("at rt %g the match is %.3f, and nearer it was %.3f", rt, away.Match, last)
		}
		last = away.Match
	}
	if last > 0.7 {
		t.Errorf("a wall away the match is still %.3f", last)
	}

	floats.Scale(-1, target.Leads[ecg.V1])
	target.Unusable[ecg.V1] = true
	if got := must(p.PaceMap(m, target, origin)); got.LeadMatch[ecg.V1] != 0 || math.Abs(got.Match-at.Match) > 0.03 {
		t.Errorf("an unusable lead takes the match from %.3f to %.3f", at.Match, got.Match)
	}
	if _, err := p.PaceMap(m, target, mesh.Coord{AB: math.NaN()}); err == nil {
		t.Error("a site outside the heart was paced")
	}
}

func TestPacingATwinsOwnFocusGivesItsOwnBeat(t *testing.T) {
	model, settings := coarse(), twin.DefaultSettings()
	focus := mesh.Coord{Ventricle: mesh.RV, AB: 0.8, RT: 0.5}
	m := blocked(model, 1)
	m.Parameters.Junctions = []twin.Junction{{Coord: mesh.Coord{AB: 0.5, RT: 0.3}, OnsetMs: 35}, {Coord: focus, OnsetMs: -5}}
	m.Origins = []twin.Origin{{Coord: focus}}
	times := must(model.Activate(settings.Speeds, model.Sources(m.Parameters.Junctions)))
	target := &ecg.Target{Leads: must(model.ECG(times, m.Parameters, -ecg.MarginMs, 140))}
	p := New(model)
	if at := must(p.PaceMap(m, target, focus)); at.Match < 0.999 || at.StimulusMs != -5 {
		t.Errorf("the match is %.4f, for a stimulus at %g ms", at.Match, at.StimulusMs)
	}
	// From farther off the junction fires later, unless it is the conduction system that fires it.
	node, farther := core.NearestNode(model.Heart(), model.Position(m.Parameters.Junctions[0].Coord)), mesh.Coord{Ventricle: mesh.RV, AB: 1, RT: 0.3, TM: 1}
	if got := must(p.paceSite(m, farther))[node]; got < times[node]+5+2 {
		t.Errorf("the junction's node is reached at %g ms, and from the focus at %g", got, times[node]+5)
	}
	m.Expectation = &twin.Expectation{Patterns: []twin.Pattern{{Name: "pre-excited"}}}
	if got := must(p.paceSite(m, farther))[node]; math.Abs(float64(got-times[node]-5)) > 0.1 {
		t.Errorf("in a pre-excited beat it is reached at %g ms, not %g", got, times[node]+5)
	}
}
