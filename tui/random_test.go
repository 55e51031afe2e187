package tui

import (
	"context"
	"os"
	"reflect"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"testing"
	"unicode"

	tea "github.com/charmbracelet/bubbletea"
	"github.com/charmbracelet/x/ansi"
	"pgregory.net/rapid"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/ecg/ecgio"
	"github.com/cardiotwin/cardiotwin/internal/testenv"
	"github.com/cardiotwin/cardiotwin/tui/internal/screen"
	"github.com/cardiotwin/cardiotwin/tui/internal/screentest"
	"github.com/cardiotwin/cardiotwin/tui/internal/theme"
	"github.com/cardiotwin/cardiotwin/tui/internal/view"
)

// The keys come from the live tables, so every screen that is added is tried too.
func TestRandomKeysAndSizes(t *testing.T) {
	inTempFolder(t)
	events := screentest.Events()
	rapid.Check(t, func(t *rapid.T) {
		c := screentest.Case()
		target := *c.Target
		target.Warnings = []ecg.Warning{{Code: "noisy", Message: rapid.String().Draw(t, "warning")}}
		c.Name, c.Target = rapid.String().Draw(t, "name"), &target
		s, applied := view.New(c), 0
		a := offline(rapid.SampledFrom(screentest.Looks).Draw(t, "look"))
		defer a.runner.Wait()
		a.follow(still{s})
		a.tab = rapid.IntRange(0, len(a.tabs)-1).Draw(t, "tab")
		for range 8 {
			if rapid.IntRange(0, 5).Draw(t, "advance") == 0 {
				to := rapid.IntRange(applied, len(events)).Draw(t, "events")
				s.Apply(events[applied:to]...)
				applied = to
			}
			randomInput(t, a)
		}
	})
}

// ways lead from the start page to each of the others, by its title.
var ways = map[string][]string{
	"Start": nil, "Open": {"/"}, "Keys": {"?"}, "Settings": {"e"},
	"Heart · ": {"H"}, "Load a heart": {"H", "/"},
	"How to read": {"shift+tab", "end", "o"}, "Review · ": {"shift+tab", "end", "enter"},
	"Compare": {"tab", "C", "down", "C"}, "Fit": {"tab", "enter"}, "Export": {"tab", "enter", "x"},
	"Review · late": {"tab", "enter", "b"},
}

func reach(title string, look theme.Options) *app {
	a := offline(look)
	a.start.Read = ecgio.Options{RateHz: 1000}
	a.begin(a.start)
	settle(a, a.first)
	work(a, ways[title]...)
	return a
}

func TestRandomKeysAndSizesOnPages(t *testing.T) {
	testenv.Slow(t)
	inFolderOfFiles(t)
	var titles []string
	for title := range ways {
		titles = append(titles, title)
	}
	slices.Sort(titles)
	rapid.Check(t, func(t *rapid.T) {
		a := reach(rapid.SampledFrom(titles).Draw(t, "page"), rapid.SampledFrom(screentest.Looks).Draw(t, "look"))
		defer a.runner.Wait()
		for range 12 {
			randomInput(t, a)
		}
	})
}

func TestEveryPageKeepsToWhatTheTerminalHas(t *testing.T) {
	inFolderOfFiles(t)
	for title := range ways {
		a := reach(title, theme.Options{ASCII: true, Depth: theme.NoColour})
		if got := a.top().Title(); !strings.HasPrefix(got, title) {
			t.Fatalf("%v led to %q, want %q", ways[title], got, title)
		}
		for _, size := range [][2]int{{minWidth, minHeight}, {80, 24}, {160, 48}} {
			a.width, a.height = size[0], size[1]
			checkFrame(t, a)
			if frame := a.View(); strings.Contains(frame, "38;") || strings.ContainsFunc(frame, func(r rune) bool { return r > '~' }) {
				t.Errorf("%s at %v is not plain ASCII:\n%s", title, size, frame)
			}
		}
	}
}

func randomInput(t *rapid.T, a *app) {
	var msg tea.Msg
	switch rapid.IntRange(0, 7).Draw(t, "action") {
	case 5:
		msg = tea.WindowSizeMsg{Width: rapid.IntRange(minWidth, 200).Draw(t, "w"), Height: rapid.IntRange(minHeight, 60).Draw(t, "h")}
	case 6:
		msg = tea.MouseMsg{
			X: rapid.IntRange(0, a.width).Draw(t, "x"), Y: rapid.IntRange(0, a.height).Draw(t, "y"),
			Action: tea.MouseAction(rapid.IntRange(0, 2).Draw(t, "how")), Button: tea.MouseButton(rapid.IntRange(0, 5).Draw(t, "button")),
		}
	case 7:
		msg = tea.WindowSizeMsg{Width: rapid.IntRange(1, 200).Draw(t, "w"), Height: rapid.IntRange(1, 60).Draw(t, "h")}
	default:
		var names []string
		for _, group := range a.keyGroups() {
			for _, k := range group.keys {
				names = append(names, k.Names...)
			}
		}
		msg = key(rapid.SampledFrom(append(names, "enter", "esc", "z", "7", "世", "backspace", "left", "ctrl+w")).Draw(t, "key"))
	}
	// Writing a report would take most of this test's time, and has tests of its own.
	if cmd := a.handle(msg); a.top() == nil || a.top().Title() != "Export" {
		settle(a, cmd)
	}
	checkFrame(t, a)
}

var styleCode = regexp.MustCompile("\x1b\\[[0-9;]*m")

func checkFrame(t rapid.TB, a *app) {
	lines := strings.Split(styleCode.ReplaceAllString(a.View(), ""), "\n")
	if len(lines) > a.height {
		t.Fatalf("%d lines on a terminal of %d", len(lines), a.height)
	}
	for _, line := range lines {
		if ansi.StringWidth(line) > a.width || strings.ContainsFunc(line, unicode.IsControl) {
			t.Fatalf("on a terminal %d wide: %q", a.width, line)
		}
	}
}

// offline returns a session whose calibrations end as they begin.
func offline(look theme.Options) *app {
	ctx, stop := context.WithCancel(context.Background())
	stop()
	a := newApp(ctx, smallConfig(), noEnv)
	a.theme = theme.New(look)
	useSmallHeart(a)
	return a
}

// settle runs a command and all that follow from it, but for those that wait
// and those that simulate a patient.
func settle(a *app, cmd tea.Cmd) {
	if cmd == nil {
		return
	}
	if name := runtime.FuncForPC(reflect.ValueOf(cmd).Pointer()).Name(); strings.Contains(name, ".Tick.") || strings.Contains(name, ".await") {
		return
	}
	switch msg := cmd().(type) {
	case tea.BatchMsg:
		for _, cmd := range msg {
			settle(a, cmd)
		}
	case nil, tea.QuitMsg:
	default:
		if push, ok := msg.(screen.Push); !ok || !strings.HasPrefix(push.Page.Title(), "Reading simulated") {
			settle(a, a.handle(msg))
		}
	}
}

// work presses keys and does what they ask for.
func work(a *app, names ...string) {
	for _, name := range names {
		settle(a, a.handle(key(name)))
	}
}

// inTempFolder works so deep in a new folder that no test's keys can browse out of it.
func inTempFolder(t *testing.T) {
	dir := t.TempDir() + strings.Repeat("/d", 14)
	if err := os.MkdirAll(dir, 0o777); err != nil {
		t.Fatal(err)
	}
	t.Chdir(dir)
}
