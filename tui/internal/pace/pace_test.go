package pace

import (
	"math"
	"strings"
	"testing"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/cardiotwin/cardiotwin/internal/render"
	"github.com/cardiotwin/cardiotwin/sampledata"
	"github.com/cardiotwin/cardiotwin/tui/internal/canvas"
	"github.com/cardiotwin/cardiotwin/tui/internal/focus"
	"github.com/cardiotwin/cardiotwin/tui/internal/screen"
	"github.com/cardiotwin/cardiotwin/tui/internal/screentest"
	"github.com/cardiotwin/cardiotwin/tui/internal/theme"
	"github.com/cardiotwin/cardiotwin/tui/internal/view"
	"github.com/cardiotwin/cardiotwin/twin"
	"github.com/cardiotwin/cardiotwin/twin/pacing"
)

// user works the tab without a session.
type user struct {
	testing.TB
	*Screen
	state *view.State
}

func newUser(t testing.TB, s *view.State) user {
	u := user{t, New(new(focus.Focus)), s}
	u.text()
	return u
}

func (u user) text() string { return screentest.Text(u.Screen, u.state, 160, 45, theme.Options{}) }

func (u user) settle(cmd tea.Cmd) {
	if cmd == nil {
		return
	}
	switch msg := cmd().(type) {
	case tea.BatchMsg:
		for _, cmd := range msg {
			u.settle(cmd)
		}
	case screen.SavePart:
		u.state.Parts = view.WithPart(u.state.Parts, msg.Name, msg.Data)
	default:
		u.settle(u.Receive(msg, u.state))
	}
}

func (u user) command(key string) tea.Cmd {
	return screen.Dispatch(u.Keys(u.state), tea.KeyMsg{Type: tea.KeyRunes, Runes: []rune(key)})
}

func (u user) press(keys string) {
	for key := range strings.FieldsSeq(keys) {
		u.settle(u.command(key))
	}
}

func (u user) click(in canvas.Rect, across, down float64, button tea.MouseButton) {
	u.settle(u.Click(tea.MouseMsg{X: in.X + int(across*float64(in.W)), Y: in.Y + int(down*float64(in.H)), Button: button}, u.state))
}

func (u user) want(texts ...string) {
	u.Helper()
	for _, want := range texts {
		if text := u.text(); !strings.Contains(text, want) {
			u.Fatalf("no %q in\n%s", want, text)
		}
	}
}

func TestTheBeatFollowsTheLeads(t *testing.T) {
	newUser(t, screentest.State(0)).want("once a run has finished")
	u := newUser(t, screentest.State(1))
	u.want("Nothing is paced")
	u.press("p")
	u.want("QRS area", "Over all 3 runs", "[L]")
	first := u.shown.paced.TotalMs

	// Keys that come while a prediction runs are predicted together after it.
	pending := u.command("k")
	u.press("k , , o")
	u.settle(pending)
	want := screentest.Must(pacing.New(u.state.Model).Predict(u.shown.member, u.setting()))
	if got := u.shown.paced.TotalMs; math.Abs(got-want.TotalMs) > 1e-3 || got == first || u.leads[lv].DelayMs != -10 {
		t.Errorf("shows %g ms, after %g; want %g", got, first, want.TotalMs)
	}
	u.press("enter c c enter")
	u.want("nothing starts a beat")
}

func TestTheTabOpensOnAnAnswer(t *testing.T) {
	s := screentest.State(1)
	s.Runs, s.Ensemble = s.Runs[:1], twin.Summarize(s.Model.Heart(), s.Target, s.Members()[:1])
	u := newUser(t, s)
	opening := u.Refresh(s)
	u.want("Trying the LV lead")
	u.settle(opening)
	u.want(u.found.Verdict()[:60], "QRS area", "[L]")
	if u.leads[lv] != u.found.Sites[0].LV || u.Refresh(s) != nil {
		t.Errorf("the LV lead is at %+v, or the tab goes on working", u.leads[lv])
	}

	// A lead that is moved during the search stays where the user put it.
	late := newUser(t, s)
	late.Refresh(s)
	found := *u.found
	found.screen, found.from = late.Screen, late.device
	late.command("k")
	moved := late.device
	if late.Receive(&found, s); late.device != moved || late.found == nil {
		t.Errorf("the search moved the leads to %+v", late.device)
	}
}

func TestLeadsStayWhereTheyBelong(t *testing.T) {
	u := newUser(t, screentest.State(1))
	for range numLeads {
		for _, key := range strings.Fields("h j l k") {
			for range 40 {
				u.command(key)
			}
			if err := u.setting().Validate(); err != nil {
				t.Fatal(err)
			}
		}
		u.command("c")
	}
}

func TestMouse(t *testing.T) {
	u := newUser(t, screentest.State(1))
	if u.click(u.disc, 0.2, 0.5, tea.MouseButtonLeft); u.selected != rv || !strings.Contains(u.leads[rv].Place(), "lateral") {
		t.Errorf("a click on the RV free wall gave %+v", u.device)
	}
	if u.click(u.pictures[1], 0.6, 0.5, tea.MouseButtonRight); !u.on[lv] || u.leads[lv] == pacing.MidLateral() || u.shown.device != u.device {
		t.Errorf("a click on the LV gave %+v", u.device)
	}
}

func TestSearchIsSavedAndReadAgain(t *testing.T) {
	u := newUser(t, screentest.State(1))
	u.press("f g")
	u.want("Benefit", "with RV, 3 runs", "save with the run")
	if u.leads[lv] != u.found.Sites[1].LV || u.shown.all[1].TotalMs-u.found.Sites[1].TotalMs > 0.01 {
		t.Errorf("the second site is %+v, and the screen shows %+v", u.found.Sites[1], u.shown.all[1])
	}
	for _, look := range screentest.Looks {
		for _, size := range [][2]int{{60, 15}, {80, 21}, {100, 30}, {125, 40}} {
			if text := screentest.Text(u.Screen, u.state, size[0], size[1], look); !strings.Contains(text, "LV sites") {
				t.Errorf("no ranking in\n%s", text)
			}
		}
	}
	u.press("s")
	newUser(t, u.state).want("Benefit", u.found.Sites[0].Name)
	u.state.Parts = map[string][]byte{pacing.PartName: []byte("{}")}
	newUser(t, u.state).want("is damaged")
}

// BenchmarkMove times a key that moves a lead to a new place, its prediction and both frames, on the built-in heart with ten runs.
func BenchmarkMove(b *testing.B) {
	c, h := screentest.Case(), sampledata.Heart()
	c.Model, c.Surface, c.Settings.Runs = twin.NewModel(h, twin.ModelOptions{}), render.NewSurface(h), 10
	s := view.New(c)
	for run := range c.Settings.Runs {
		m := screentest.Must(c.Model.Evaluate(c.Target, c.Settings, screentest.State(1).Members()[run%3].Parameters))
		m.Run = run
		s.Apply(twin.Event{Member: m})
	}
	u, look := newUser(b, s), theme.New(theme.Options{})
	frame := func() string {
		c := canvas.New(160, 45, look)
		u.Draw(c, s)
		return c.String()
	}
	u.press("p")
	for i := 0; b.Loop(); i++ {
		u.leads[lv].RT += 1e-6 // no place repeats
		cmd := u.command([]string{"k", "j"}[i%2])
		frame()
		u.settle(cmd)
		frame()
	}
}
