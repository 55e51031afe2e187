package tui

import (
	"regexp"
	"strconv"
	"strings"
	"testing"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/mesh"
	"github.com/cardiotwin/cardiotwin/tui/internal/screen"
	"github.com/cardiotwin/cardiotwin/tui/internal/screentest"
	"github.com/cardiotwin/cardiotwin/tui/internal/theme"
	"github.com/cardiotwin/cardiotwin/tui/internal/view"
	"github.com/cardiotwin/cardiotwin/twin"
)

// focal returns the exact twin of a beat from the RV outflow tract, with a rival candidate in the LV.
func focal() *view.State { return focalOn(screentest.Case()) }

func focalOn(c view.Case) *view.State {
	site, rival := mesh.Coord{Ventricle: mesh.RV, AB: 0.85, RT: 0.55}, mesh.Coord{AB: 0.5, RT: 0.25, TM: 1}
	p := twin.Parameters{Speeds: c.Settings.Speeds, Junctions: []twin.Junction{{Coord: site}}}
	times := screentest.Must(c.Model.Activate(p.Speeds, c.Model.Sources(p.Junctions)))
	c.Target = &ecg.Target{QRSMs: 130, Ectopic: true, Leads: screentest.Must(c.Model.ECG(times, p, -ecg.MarginMs, 131+2*ecg.MarginMs))}
	m := screentest.Must(c.Model.Evaluate(c.Target, c.Settings, p))
	m.Expectation = &twin.Expectation{
		Patterns: []twin.Pattern{{Name: "focal", Probability: 0.93}},
		Origins:  []twin.OriginPoint{{PositionMm: c.Model.Position(site), Probability: 0.7}, {PositionMm: c.Model.Position(rival), Probability: 0.3}},
	}
	for i := range m.Expectation.SpreadMs {
		m.Expectation.SpreadMs[i] = 8
	}
	s := view.New(c)
	s.Apply(twin.Event{Member: m})
	return s
}

func TestThePaceMapFollowsTheSite(t *testing.T) {
	d := driveTab(t, "Origin", focal())
	match := func(keys string) int {
		t.Helper()
		d.press(keys)
		d.settle(d.tab.(screen.Refresher).Refresh(d.state))
		found := regexp.MustCompile(`(-?\d+)% match`).FindStringSubmatch(d.text())
		if found == nil {
			t.Fatalf("no match in\n%s", d.text())
		}
		return screentest.Must(strconv.Atoi(found[1]))
	}
	at := match("")
	d.want("1 RV outflow tract, on its free wall", "70%  within", "30%  within", "at candidate 1", "of the probability")
	near, far := match("down down down"), match("down down down down down down down down down down down down")
	if d.want("mm from candidate 1"); at < 90 || near >= at || far >= near-10 {
		t.Errorf("the match goes from %d%% by %d%% to %d%%", at, near, far)
	}
	if back, rival := match("g"), match("g"); back != at || rival > 50 {
		t.Errorf("the candidates match by %d%% and %d%%", back, rival)
	}
	match("( ( ( (")
	d.want("endocardial · inner surface")
	d.tab.(screen.Clicker).Click(tea.MouseMsg{X: 106, Y: 36, Button: tea.MouseButtonLeft}, d.state)
	if match(""); !regexp.MustCompile(`(RV|tricuspid)[^│]* · inner surface`).MatchString(d.text()) {
		t.Errorf("a click did not move the site to the RV:\n%s", d.text())
	}
	for i, look := range screentest.Looks {
		size := [][2]int{{60, 15}, {80, 21}, {160, 45}}[i%3]
		d.w, d.h, d.look = size[0], size[1], look
		if d.press("m o s"); look.ASCII && strings.ContainsFunc(d.text(), func(r rune) bool { return r > '~' }) {
			t.Errorf("with --ascii:\n%s", d.text())
		}
	}
}

func TestConcurrentPaceMapsFollowTheKeys(t *testing.T) {
	state := focal()
	state.Settings.Runs = 1
	job := screen.Calibrate{Case: state.Case, Finished: state.Ensemble.Members}
	s := newSession(t, Config{OutDir: t.TempDir()}, func(a *app) { a.first = screen.Send(job) })
	s.await("Saved ")
	s.press("7", "down", "down", "down")
	s.await("mm from candidate 1")
	if _, err := s.end("ctrl+c"); err != nil {
		t.Error(err)
	}
}

func TestTheFirstTabLeadsWithTheFinding(t *testing.T) {
	d := driveTab(t, "Fit", focal())
	for _, size := range [][2]int{{160, 45}, {80, 20}} {
		d.w, d.h = size[0], size[1]
		d.want("RV outflow tract, on its free wall (70%)", "Latest      LV ", "the pattern is clear; the site is approximate; ", "times ±14 ms", "MRI or CT", "RMSE")
		if _, y := d.find("Best explained by a focus (93%)"); y != 1 {
			t.Errorf("at %v the finding is in row %d", size, y)
		}
	}
	d.press("c")
	d.want("Figures", "Swarm")
	d.press("c")
	d.state.Ensemble.Warnings, d.w, d.h = []ecg.Warning{{Code: twin.WarnPoorFit}}, 60, 13
	d.want("do not rely on it")
}

func TestAConductedBeatLeadsToItsStripsEctopics(t *testing.T) {
	s := screentest.State(1)
	target := *s.Target
	target.Ectopics, s.Target, s.Ensemble = []int{2}, &target, new(*s.Ensemble)
	s.Ensemble.Activation.Origins = nil
	driveTab(t, "Origin", s).want("no origin to show", "--beat 2")
	driveTab(t, "Fit", s).want("--beat 2")

	inFolderOfFiles(t)
	a := reach("Review · ", theme.Options{})
	defer a.runner.Wait()
	work(a, "t", "t", "enter", "7") // a conducted beat
	if work(a, "enter"); !a.state().Target.Ectopic {
		t.Fatalf("Enter did not fit the ectopic beat:\n%s", a.View())
	}
}
