package tui

import (
	"fmt"
	"regexp"
	"strings"
	"testing"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/internal/testenv"
	"github.com/cardiotwin/cardiotwin/tui/internal/canvas"
	"github.com/cardiotwin/cardiotwin/tui/internal/screen"
	"github.com/cardiotwin/cardiotwin/tui/internal/screentest"
	"github.com/cardiotwin/cardiotwin/tui/internal/theme"
	"github.com/cardiotwin/cardiotwin/tui/internal/view"
	"github.com/cardiotwin/cardiotwin/twin"
)

func TestEveryLookKeepsToWhatTheTerminalHas(t *testing.T) {
	testenv.Slow(t)
	for _, look := range screentest.Looks {
		for _, size := range [][2]int{{minWidth, minHeight}, {80, 24}, {160, 48}} {
			for _, fraction := range []float64{0, 0.5, 1} {
				a := showing(screentest.State(fraction), size[0], size[1], look)
				wantShown(t, a, disclaimer, "q quit", "aVF")
				frames := a.View()
				press(a, "?")
				frames += a.View()
				if i := strings.IndexFunc(frames, func(r rune) bool { return r > '~' }); look.ASCII && i >= 0 {
					t.Errorf("%+v at %v draws %.1q", look, size, frames[i:])
				}
				trueColour, palette := strings.Contains(frames, "38;2;"), strings.Contains(frames, "38;5;")
				if trueColour != (look.Depth == theme.TrueColour) || look.Depth != theme.TrueColour && palette != (look.Depth == theme.Colours256) {
					t.Errorf("%+v at %v: true colour %v, 256 colours %v", look, size, trueColour, palette)
				}
			}
		}
	}
}

func TestHelpListsTheKeyTables(t *testing.T) {
	a := showing(screentest.State(1), 160, 60, theme.Options{})
	a.View()
	groups := a.keyGroups()
	press(a, "?")
	for _, group := range groups {
		for _, k := range group.keys {
			wantShown(t, a, k.Label(), fmt.Sprintf("%.30s", k.Help))
		}
	}
	if press(a, "esc"); !a.onTab() {
		t.Error("Esc left the help open")
	}
}

func TestWarningsAndNamesStayText(t *testing.T) {
	s := screentest.State(0)
	s.Name = "a\x1b[2Jb"
	s.Target = &ecg.Target{Leads: s.Target.Leads, Warnings: []ecg.Warning{{Code: "noisy", Message: "V2 is noisy"}, {Code: "paced", Message: "second\a"}}}
	a := showing(s, 80, 24, theme.Options{})
	wantShown(t, a, `a\x1b[2Jb`, "! 1 of 2 warnings: V2 is noisy")
	press(a, "w")
	wantShown(t, a, `second\a`)
}

func TestASmallScreenNamesItsTabsAndGivesAWarningWhole(t *testing.T) {
	s := screentest.State(0)
	words := strings.Repeat("a long warning ", 11) + "that ends here"
	s.Target = &ecg.Target{Leads: s.Target.Leads, Warnings: []ecg.Warning{{Code: "noisy", Message: words}}}
	for _, size := range [][2]int{{80, 24}, {160, 48}} {
		a := showing(s, size[0], size[1], theme.Options{})
		wantShown(t, a, "1 Fit", "3 Variability", "7 Origin", "ends here", "not a medical device")
	}
	wantShown(t, showing(s, minWidth, minHeight, theme.Options{}), "Variability", "Origin")
}

func TestTheMappingColoursAreAChoice(t *testing.T) {
	a := showing(screentest.State(1), 160, 48, theme.Options{})
	// The middle of that scale is green, which the usual one lacks.
	green := regexp.MustCompile(`48;2;\d\d;2\d\d;\d\dm`)
	for _, tab := range []string{"2", "5"} {
		press(a, tab)
		before := a.View()
		press(a, "M")
		if green.MatchString(before) || !green.MatchString(a.View()) {
			t.Errorf("tab %s keeps its colours", tab)
		}
		press(a, "M")
	}
}

func TestTablesShowABar(t *testing.T) {
	s := screentest.State(0)
	s.Apply(twin.Event{Progress: &twin.Progress{Task: "Building the table", Fraction: 0.4}})
	wantShown(t, showing(s, 80, 24, theme.Options{}), "Building the table", "40%", "━━━━")
}

func TestTooSmallStillQuits(t *testing.T) {
	a := showing(screentest.State(1), 30, 5, theme.Options{})
	wantShown(t, a, "too small")
	if _, cmd := a.Update(key("q")); cmd == nil || cmd() != tea.Quit() {
		t.Error("q did not quit")
	}
}

// notes is a screen that takes text.
type notes struct{ title, typed string }

func (n *notes) Title() string                 { return n.title }
func (n *notes) Keys(*view.State) []screen.Key { return nil }
func (n *notes) Draw(c canvas.Canvas, _ *view.State) {
	c.Text(0, 0, n.title+": "+n.typed, c.Theme.Text)
}
func (n *notes) Type(msg tea.KeyMsg, _ *view.State) (tea.Cmd, bool) {
	n.typed += string(msg.Runes)
	return nil, msg.Type == tea.KeyRunes
}

func TestTabsAndPages(t *testing.T) {
	a := showing(screentest.State(1), 80, 24, theme.Options{})
	a.tabs = append(a.tabs[:1], &notes{title: "Notes"})
	press(a, "2", "q?")
	wantShown(t, a, "Notes: q?")
	press(a, "tab")
	wantShown(t, a, "12 leads")
	a.Update(tea.MouseMsg{X: a.tabPlaces[1].X, Button: tea.MouseButtonLeft})
	wantShown(t, a, "Notes: q?")

	page := &notes{title: "Page"}
	a.Update(screen.Push{Page: page})
	press(a, "1")
	wantShown(t, a, "cardiotwin  Page", "Page: 1")
	a.Update(screen.Close{Page: page})
	wantShown(t, a, "Notes: q?")
	if press(a, "ctrl+c"); !a.interrupted {
		t.Error("a screen that takes text kept Ctrl-C")
	}
}

func TestBackgroundAnswerIsNotKeys(t *testing.T) {
	for _, test := range []struct {
		pieces []string
		light  bool
	}{
		{[]string{"alt+]", "11;rgb:ffff/ffff/dddd", `alt+\`}, true},
		{[]string{"alt+]", "11;r", "g", "b:fd/f6/e3", "ctrl+g"}, true},
		{[]string{"alt+]", "11;rgb:1414/1616/1b1b", `alt+\`}, false},
	} {
		a := showing(screentest.State(1), 80, 24, theme.Options{Light: !test.light})
		page := &notes{}
		a.push(page)
		a.background.asked = true
		press(a, append(test.pieces, "z")...)
		if a.theme.Light != test.light || page.typed != "z" {
			t.Errorf("%q: light %v, typed %q", test.pieces, a.theme.Light, page.typed)
		}
	}
}

func TestThemeOverridesTheEnvironment(t *testing.T) {
	light := func(name string) string { return map[string]string{"COLORFGBG": "0;15"}[name] }
	for choice, want := range map[Theme]bool{"": true, ThemeAuto: true, ThemeDark: false} {
		if got := newApp(t.Context(), Config{Theme: choice}, light).theme.Light; got != want {
			t.Errorf("theme %q: light is %v", choice, got)
		}
	}
	if _, err := Run(t.Context(), Config{Theme: "pink"}); err == nil || !strings.Contains(err.Error(), "pink") {
		t.Errorf("an unknown theme gave %v", err)
	}
}

func TestSavedEventsGiveTheLiveState(t *testing.T) {
	live, replay := view.New(screentest.Case()), view.New(screentest.Case())
	for i, e := range screentest.Events() {
		before := live.Fraction()
		live.Apply(e)
		e.Ensemble = nil
		replay.Apply(e)
		if live.Fraction() < before || live.Focus().Number != replay.Focus().Number {
			t.Fatalf("event %d: fraction %v after %v; focus %d and %d", i, live.Fraction(), before, live.Focus().Number, replay.Focus().Number)
		}
		if e.Member != nil && live.Ensemble.Activation.SigmaMs != replay.Ensemble.Activation.SigmaMs {
			t.Fatalf("event %d: the ensembles differ", i)
		}
	}
	if live.Fraction() != 1 || live.Focus().Member != live.Ensemble.Members[live.Ensemble.Reported] {
		t.Errorf("at the end, %v is done and the focus is on run %d", live.Fraction(), live.Focus().Number)
	}
}
