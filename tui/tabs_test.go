package tui

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/internal/verdict"
	"github.com/cardiotwin/cardiotwin/mesh"
	"github.com/cardiotwin/cardiotwin/tui/internal/screen"
	"github.com/cardiotwin/cardiotwin/tui/internal/screentest"
	"github.com/cardiotwin/cardiotwin/tui/internal/theme"
	"github.com/cardiotwin/cardiotwin/tui/internal/view"
	"github.com/cardiotwin/cardiotwin/twin"
)

// tabDriver works one tab without a session.
type tabDriver struct {
	testing.TB
	tab   screen.Screen
	state *view.State
	w, h  int
	look  theme.Options
	sent  []tea.Msg // all that its commands have returned
}

func driveTab(t testing.TB, title string, s *view.State) *tabDriver {
	tabs := newTabs()
	d := &tabDriver{TB: t, state: s, w: 160, h: 45}
	d.tab = tabs[slices.IndexFunc(tabs, func(tab screen.Screen) bool { return tab.Title() == title })]
	d.text()
	return d
}

func (d *tabDriver) text() string { return screentest.Text(d.tab, d.state, d.w, d.h, d.look) }

func (d *tabDriver) command(name string) tea.Cmd {
	return screen.Dispatch(d.tab.Keys(d.state), key(name))
}

// step runs a command, and returns the command that its message leads to.
func (d *tabDriver) step(cmd tea.Cmd) tea.Cmd {
	msg := cmd()
	d.sent = append(d.sent, msg)
	if receiver, ok := d.tab.(screen.Receiver); ok {
		return receiver.Receive(msg, d.state)
	}
	return nil
}

func (d *tabDriver) settle(cmd tea.Cmd) {
	for cmd != nil {
		cmd = d.step(cmd)
	}
}

func (d *tabDriver) press(names string) {
	for name := range strings.FieldsSeq(names) {
		d.settle(d.command(name))
	}
}

func (d *tabDriver) mouse(x, y int, action tea.MouseAction, button tea.MouseButton) {
	d.settle(d.tab.(screen.Clicker).Click(tea.MouseMsg{X: x, Y: y, Action: action, Button: button}, d.state))
}

func (d *tabDriver) want(texts ...string) {
	d.Helper()
	frame := d.text()
	for _, text := range texts {
		if !strings.Contains(frame, text) {
			d.Fatalf("no %q in\n%s", text, frame)
		}
	}
}

// find returns the cell where a text first starts.
func (d *tabDriver) find(text string) (x, y int) {
	d.Helper()
	d.want(text)
	before, _, _ := strings.Cut(d.text(), text)
	return len([]rune(before[strings.LastIndex(before, "\n")+1:])), strings.Count(before, "\n")
}

// refit presses the key, and returns what it asks for.
func (d *tabDriver) refit() screen.Calibrate {
	d.press("f")
	return d.sent[len(d.sent)-1].(screen.Calibrate)
}

func TestFitCursorReadsTheSamples(t *testing.T) {
	s := screentest.State(1)
	d := driveTab(t, "Fit", s)
	d.press("z down L L L right")
	measured, simulated := s.Target.Leads[ecg.V2][42], s.Focus().Member.Simulated[ecg.V2][42]
	d.want("Lead V2", "at 32 ms", fmt.Sprintf("measured %+.3f  twin %+.3f  residual %+.3f", measured, simulated, measured-simulated))
	d.press("esc esc")
	x, y := d.find("aVL")
	d.mouse(x, y, tea.MouseActionPress, tea.MouseButtonLeft)
	d.want("Lead aVL")
}

func TestWavePlaysOnlyWhileItIsWatched(t *testing.T) {
	d := driveTab(t, "Heart", screentest.State(1))
	tick := d.step(d.command("p"))
	d.want("-9 ms", " 0% active")
	if tick = d.step(tick); tick == nil || d.step(tick) != nil {
		t.Error("the wave must go on after a frame, and stop when none was drawn")
	}
	d.press(strings.Repeat(". ", 300))
	d.settle(d.command("p"))
	if strings.Contains(d.text(), "% active") {
		t.Error("the whole map did not return after the last sample")
	}
}

func TestTheHeartNamesItsLandmarksAndItsView(t *testing.T) {
	d := driveTab(t, "Heart", screentest.State(1))
	for _, d.look = range screentest.Looks {
		d.want("apex", "ant. groove", "RVOT")
	}
	d.press("left left")
	d.want("Activation, LAO 30")
	d.press("z")
	d.want("Activation, RAO 30", "Activation, LAO 45")
}

func TestVariabilityShowsTheEnsemblesFigures(t *testing.T) {
	s := screentest.State(1)
	d := driveTab(t, "Variability", s)
	d.want(fmt.Sprintf("known to ±%.0f ms", s.Ensemble.Activation.BandWidthMs.Median/2))
	d.press(". .")
	d.want(verdict.Caveat, "σ over 3 runs")
	d.press(",")
	d.want(verdict.Sentence(s.Ensemble)[:100])
	frame := d.text()
	for _, row := range s.Ensemble.Activation.Segments {
		pattern := fmt.Sprintf(`%s +%.0f +%.1f +%v–%.0f`, row.Name, row.MeanMs, row.SigmaMs, int(math.Round(row.LowMs)), row.HighMs)
		if !regexp.MustCompile(pattern).MatchString(frame) {
			t.Fatalf("no %q in\n%s", pattern, frame)
		}
	}
}

func TestBullseyeFiguresNeverRunTogether(t *testing.T) {
	d := driveTab(t, "Variability", screentest.State(1))
	for d.w = 60; d.w < 110; d.w += 3 {
		for _, d.look = range []theme.Options{{}, {Depth: theme.NoColour, ASCII: true}} {
			d.h = d.w / 4
			for _, figure := range regexp.MustCompile(`\d+`).FindAllString(d.text(), -1) {
				if len(figure) > 3 || len(figure) == 3 && figure[0] > '2' {
					t.Fatalf("%s in\n%s", figure, d.text())
				}
			}
		}
	}
}

// scarred returns the finished state with no wave in one segment.
func scarred() *view.State {
	s := view.New(screentest.Case())
	for _, m := range screentest.State(1).Members() {
		m := *m
		m.Activation = slices.Clone(m.Activation)
		for node, segment := range s.Model.Heart().Segment {
			if segment == 11 {
				m.Activation[node] = float32(math.Inf(1))
			}
		}
		s.Apply(twin.Event{Member: &m})
	}
	return s
}

func TestTabsDrawScarAndMissingHistory(t *testing.T) {
	s := scarred()
	table := driveTab(t, "Variability", s)
	table.press(".")
	table.want("no wave")
	driveTab(t, "Swarm", s).want("history was not kept")
	for _, tab := range newTabs() {
		for _, look := range screentest.Looks {
			frame := screentest.Text(tab, s, 160, 45, look)
			if strings.Contains(frame, "NaN") || strings.Contains(frame, "Inf") {
				t.Fatalf("%+v:\n%s", look, frame)
			}
			if i := strings.IndexFunc(frame, func(r rune) bool { return r > '~' }); look.ASCII && i >= 0 {
				t.Errorf("%s shows %.1q with --ascii", tab.Title(), frame[i:])
			}
		}
	}
}

func TestSwarmWithAndWithoutStates(t *testing.T) {
	s := screentest.State(1)
	d := driveTab(t, "Swarm", s)
	d.press("H H H")
	d.want("iteration 0", fmt.Sprintf(" %d ╮", len(s.Focus().Steps[0].Swarm.IDs)), " 14  ", "zoomies")

	d.state = view.New(screentest.Case())
	d.state.Apply(twin.Event{Step: &twin.Step{Swarm: &twin.Swarm{IDs: []uint16{7, 900}, States: []uint8{0, 0}, Diversity: 0.25}}})
	d.want("no states or transitions", "0.250")
}

func TestEditsReachTheRefitAndCanBeUndone(t *testing.T) {
	s := screentest.State(1)
	d := driveTab(t, "Junctions", s)
	untouched, fitted := d.text(), d.refit().Start.Junctions
	d.press("right right right p down d i")
	job := d.refit()
	got, want := job.Start.Junctions, fitted[0]
	want.OnsetMs, want.Pinned = want.OnsetMs+2+2+2, true
	if got[0] != want || got[1] != fitted[2] || len(got) != len(fitted) || job.Case.Settings.Junctions != len(got) {
		t.Fatalf("the refit starts from %+v", got)
	}
	edited := screentest.Must(s.Model.Evaluate(s.Target, s.Settings, *job.Start))
	d.want(fmt.Sprintf("%.3f │", edited.Fit.RMSEMV), "pinned", "6 to undo")

	job.Case.Settings.Runs = 1
	result := screentest.Must(s.Model.Calibrate(t.Context(), twin.Job{Target: s.Target, Settings: job.Case.Settings, Start: job.Start}))
	if !slices.Contains(result.Members[0].Parameters.Junctions, want) {
		t.Error("the refit moved the pinned junction")
	}
	if d.press("u U backspace"); d.text() != untouched {
		t.Errorf("after undoing all:\n%s", d.text())
	}
}

func TestNewestEditWins(t *testing.T) {
	quick, slow := driveTab(t, "Junctions", screentest.State(1)), driveTab(t, "Junctions", screentest.State(1))
	first := quick.command("left")
	for range 4 {
		if quick.command("left") != nil {
			t.Fatal("two simulations run at once")
		}
	}
	quick.settle(first)
	slow.press("left left left left left")
	if len(quick.sent) != 2 || quick.text() != slow.text() {
		t.Errorf("%d simulations gave\n%s\nwant\n%s", len(quick.sent), quick.text(), slow.text())
	}
}

func TestDragIsOneEdit(t *testing.T) {
	d := driveTab(t, "Junctions", screentest.State(1))
	x, y := d.find("[●]")
	right, top := d.find("click and drag")
	d.mouse(x+1, y, tea.MouseActionPress, tea.MouseButtonLeft)
	for dy := 10; dy <= 12; dy++ {
		d.mouse(right, top+dy, tea.MouseActionMotion, tea.MouseButtonLeft)
	}
	d.mouse(right, top+12, tea.MouseActionRelease, tea.MouseButtonLeft)
	d.want("1 to undo")
	if j := d.refit().Start.Junctions[0]; !mesh.SegmentOf(j.Coord).LVFreeWall() {
		t.Errorf("dropped on the lateral wall, it lies at %+v", j)
	}
	if _, at := d.find("["); at != top+12 {
		t.Errorf("dropped in row %d, it is drawn in row %d", top+12, at)
	}
}

func TestLastJunctionStays(t *testing.T) {
	d := driveTab(t, "Junctions", screentest.State(1))
	for range screentest.Case().Settings.Junctions - 1 {
		d.command("d")
	}
	d.press("d")
	if notice, _ := d.sent[0].(screen.Notice); !notice.Failed {
		t.Errorf("got %+v", d.sent)
	}
}

// Each of a tab's keys is pressed in turn, with clicks between, at the least size, the usual ones and mid-fit.
func TestEveryKeyOfEveryTab(t *testing.T) {
	for i, size := range [][2]int{{60, 15}, {80, 21}, {160, 45}} {
		for _, tab := range newTabs() {
			d := driveTab(t, tab.Title(), screentest.State([]float64{0.1, 0.5, 1}[i]))
			d.w, d.h, d.look = size[0], size[1], screentest.Looks[(2*i+3)%len(screentest.Looks)]
			for n := range 40 {
				if keys := d.tab.Keys(d.state); len(keys) > 0 {
					names := keys[n%len(keys)].Names
					d.command(names[n/len(keys)%len(names)])
				}
				d.tab.(screen.Clicker).Click(tea.MouseMsg{X: 37 * n % d.w, Y: 11 * n % d.h, Button: tea.MouseButton(1 + n%5)}, d.state)
				if frame := d.text(); strings.Count(frame, "\n") != d.h-1 || strings.Contains(frame, "NaN") {
					t.Fatalf("%s after %d keys:\n%s", tab.Title(), n, frame)
				}
			}
		}
	}
}

// BenchmarkTabs times a whole 160×48 frame after each key, and for an edit the simulation too.
func BenchmarkTabs(b *testing.B) {
	c, events := fullCase(b)
	s := view.New(c)
	s.Apply(events...)
	for _, test := range []struct{ name, setUp, keys string }{
		{"fit/cursor", "1", "right left"}, {"fit/zoom", "1 z", "down"},
		{"heart/turning", "2", "right"}, {"heart/cut-turning", "2 o o", "right left"}, {"heart/cutting", "2 o o", ") ("},
		{"heart/wave", "2 . . . . . . . . . . . . . . . . . . . .", ". ,"},
		{"heart/biplane-wave", "2 z . . . . . . . . . . . . . . . . . . . .", ". ,"},
		{"variability/turning", "3", "right"}, {"pacing", "6", "c"}, {"origin/turning", "7", "shift+right"},
		{"swarm", "4", "left right"}, {"junctions/select", "5", "down"}, {"junctions/edit", "5 left", "left right"},
	} {
		b.Run(test.name, func(b *testing.B) {
			s := s
			if strings.HasPrefix(test.name, "origin") {
				s = focalOn(c)
			}
			a := showing(s, 160, 48, theme.Options{})
			keys := strings.Fields(test.keys)
			frame := func(name string) {
				if _, cmd := a.Update(key(name)); cmd != nil {
					a.View()
					settle(a, cmd)
				}
				a.View()
			}
			for name := range strings.FieldsSeq(test.setUp) {
				frame(name)
			}
			// On a busy machine the mean counts the waits for a core, and the least does not.
			least := time.Hour
			defer countCPU(b)()
			for i := 0; b.Loop(); i++ {
				start := time.Now()
				frame(keys[i%len(keys)])
				least = min(least, time.Since(start))
			}
			b.ReportMetric(1000*least.Seconds(), "least-ms")
		})
	}
}
