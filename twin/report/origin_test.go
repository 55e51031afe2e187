package report_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/internal/testenv"
	"github.com/cardiotwin/cardiotwin/mesh"
	"github.com/cardiotwin/cardiotwin/sampledata"
	"github.com/cardiotwin/cardiotwin/twin"
	"github.com/cardiotwin/cardiotwin/twin/record"
	"github.com/cardiotwin/cardiotwin/twin/report"
)

func focalRun(t *testing.T) *record.Run {
	check := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	shape := sampledata.DefaultShape()
	shape.SpacingMm, shape.RVWallMm = 4, 5
	h, err := sampledata.NewHeart(shape)
	check(err)
	h.Torso.Unbounded = true
	model, settings := twin.NewModel(h, twin.ModelOptions{}), twin.DefaultSettings()
	site := mesh.Coord{Ventricle: mesh.RV, AB: 0.85, RT: 0.55}
	p := twin.Parameters{Speeds: settings.Speeds, Junctions: []twin.Junction{{Coord: site}}}
	times, err := model.Activate(p.Speeds, model.Sources(p.Junctions))
	check(err)
	target := &ecg.Target{QRSMs: 130, Paced: true, Ectopics: []int{3}}
	target.Leads, err = model.ECG(times, p, -ecg.MarginMs, 131+2*ecg.MarginMs)
	check(err)
	m, err := model.Evaluate(target, settings, p)
	check(err)
	m.Expectation = &twin.Expectation{
		Patterns: []twin.Pattern{{Name: "focal", Probability: 0.93}},
		Origins:  []twin.OriginPoint{{PositionMm: model.Position(site), Probability: 1}},
	}
	for i := range m.Expectation.SpreadMs {
		m.Expectation.SpreadMs[i] = 8
	}
	return &record.Run{Heart: h, Target: target, Settings: settings, Result: twin.Summarize(h, target, []*twin.Member{m})}
}

func TestThePaceMapUsesTheCache(t *testing.T) {
	testenv.Slow(t)
	run, exporter := focalRun(t), report.Exporter{CacheDir: t.TempDir()}
	run.Heart.Torso.Unbounded = false // only a torso's lead field is worth keeping
	err := exporter.Export(filepath.Join(t.TempDir(), "report.html"), run)
	if cached, _ := os.ReadDir(exporter.CacheDir); err != nil || len(cached) == 0 {
		t.Errorf("the cache holds %v; %v", cached, err)
	}
}

func TestTheReportLocatesAFocus(t *testing.T) {
	testenv.Slow(t)
	_, page := exported(t, focalRun(t), "report.html")
	if !strings.Contains(page, `"name":"origin"`) {
		t.Error("the viewer has no map of the origin")
	}
	reads(t, page, "Best explained by a focus (93%) Earliest RV outflow tract", "local times ±14 ms",
		"--beat 3", "RV outflow tract, on its free wall over 99%", "95% of the probability", "Pace map of the first candidate: 9", "checked against an ablation")
}
