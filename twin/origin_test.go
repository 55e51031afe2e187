package twin_test

import (
	"slices"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/mesh"
	"github.com/cardiotwin/cardiotwin/twin"
)

func TestAFocusIsFound(t *testing.T) {
	focus := mesh.Coord{Ventricle: mesh.LV, AB: 0.6, RT: 0.3, TM: 0.9}
	for _, c := range []struct {
		optimizer       string
		junctions, runs int
	}{{"fcpo", 56, 4}, {"sepso", 1, 1}} {
		j := job(c.runs)
		j.Target, _ = simulatedTarget(twin.Junction{Coord: focus})
		j.Target.Ectopic, j.Settings.Optimizer, j.Settings.Junctions = c.junctions > 1, c.optimizer, c.junctions
		r := calibrate(j)
		if origins := r.Activation.Origins; len(origins) == 0 || r3.Norm(r3.Sub(origins[0].PositionMm, model().Position(focus))) > 12 {
			t.Errorf("%+v: %+v", c, origins)
		}
		if tried := len(r.Members[0].Origins); (tried > 1) != (c.optimizer == "sepso") {
			t.Errorf("%+v: %d optima were followed up", c, tried)
		}
	}
}

// summarize pools copies of a real run without its learned prior, each changed by one function.
func summarize(changes ...func(*twin.Member)) *twin.Result {
	var members []*twin.Member
	for run, change := range changes {
		m := *threeRuns().Members[0]
		m.Run, m.Origins, m.Expectation, m.Parameters.Pose, m.Parameters.Slowness = run, nil, nil, mesh.Rigid{}, 1
		change(&m)
		members = append(members, &m)
	}
	return twin.Summarize(model().Heart(), job(1).Target, members)
}

func TestOriginsArePooled(t *testing.T) {
	at := func(x, rmseMV float64) func(*twin.Member) {
		return func(m *twin.Member) { m.Origins = []twin.Origin{{PositionMm: r3.Vec{X: x}, RMSEMV: rmseMV, Runs: 1}} }
	}
	got := summarize(at(60, 0.1), at(0, 0.12), at(4, 0.13), at(9, 0.11), at(-50, 0.2)).Activation.Origins
	want := []twin.Origin{{PositionMm: r3.Vec{X: 4}, RMSEMV: 0.11, Runs: 3}, {PositionMm: r3.Vec{X: 60}, RMSEMV: 0.1, Runs: 1}}
	if !slices.Equal(got, want) {
		t.Errorf("got %+v", got)
	}
	if got := summarize(at(0, 0.1), func(*twin.Member) {}).Activation.Origins; got != nil {
		t.Errorf("with only half the runs focal: %+v", got)
	}
}

func TestWarnings(t *testing.T) {
	for _, c := range []struct {
		want   []string
		change func(*twin.Member)
	}{
		{nil, func(*twin.Member) {}},
		{[]string{twin.WarnPoorFit}, func(m *twin.Member) { m.Fit.RelativeError = 0.3 }},
		{[]string{twin.WarnPoorFit}, func(m *twin.Member) { m.Fit.Correlation = 0.8 }},
		{[]string{twin.WarnAtBound}, func(m *twin.Member) { m.Parameters.Slowness = 2.5 }},
		{[]string{twin.WarnAtBound}, func(m *twin.Member) { m.Parameters.Pose.Shift.Z = -30 }},
	} {
		got := summarize(c.change).Warnings
		if !slices.EqualFunc(got, c.want, func(w ecg.Warning, code string) bool { return w.Code == code }) {
			t.Errorf("got %v, want %v", got, c.want)
		}
	}
}

func TestRunsThatAgreeStillHaveABand(t *testing.T) {
	same := func(*twin.Member) {}
	if a := summarize(same, same, same).Activation; a.SigmaMs.Max > 1e-4 || a.BandWidthMs.Min < 20 {
		t.Errorf("σ %+v, band %+v", a.SigmaMs, a.BandWidthMs)
	}
}
