package cohorttable

import (
	"math"
	"slices"
	"strings"
	"testing"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/tui/internal/screen"
	"github.com/cardiotwin/cardiotwin/tui/internal/screentest"
	"github.com/cardiotwin/cardiotwin/twin/cohort"
)

func newPage() *Page {
	return New("out", []cohort.Row{
		{Input: "db/a", Status: "ok", RMSEMV: 0.2, RunFile: "out/a.twin"},
		{Input: "db/b", Status: "error", Error: "db/b: damaged \x1b[2J", RMSEMV: math.NaN()},
		{Input: "db/c", Status: "ok", RMSEMV: 0.1, RunFile: "out/c.twin", Warnings: []ecg.Warning{{Code: "noisy"}}},
		{Input: "db/d", Status: "ok", RMSEMV: 0.3},
	})
}

// press returns the message of the last key.
func press(p *Page, keys string) (msg tea.Msg) {
	named := map[string]tea.KeyType{"enter": tea.KeyEnter, "esc": tea.KeyEsc, "backspace": tea.KeyBackspace}
	for _, name := range strings.Fields(keys) {
		key := tea.KeyMsg{Type: tea.KeyRunes, Runes: []rune(name)}
		if kind, ok := named[name]; ok {
			key = tea.KeyMsg{Type: kind}
		}
		if _, taken := p.Type(key, nil); !taken {
			if cmd := screen.Dispatch(p.Keys(nil), key); cmd != nil {
				msg = cmd()
			}
		}
	}
	return msg
}

func TestSortingAndSearching(t *testing.T) {
	for keys, want := range map[string][]int{
		"": {0, 1, 2, 3}, "r": {3, 2, 1, 0}, "l": {2, 0, 3, 1}, "l r": {3, 0, 2, 1}, "h": {1, 2, 0, 3},
		"/ NOISx backspace enter": {2}, "/ error": {1}, "/ zz enter j enter": nil, "/ zz enter esc": {0, 1, 2, 3},
	} {
		p := newPage()
		if press(p, keys); !slices.Equal(p.shown, want) {
			t.Errorf("%q shows %v, want %v", keys, p.shown, want)
		}
	}
}

func TestPatternsAreShownSortedAndSearched(t *testing.T) {
	rows := newPage().rows
	rows[0].Pattern, rows[2].Pattern, rows[3].Pattern = "rbbb+lafb", "normal", "lbbb"
	for keys, want := range map[string][]int{"h h": {1, 3, 2, 0}, "/ LBBB": {3}} {
		p := New("out", rows)
		if press(p, keys); !slices.Equal(p.shown, want) {
			t.Errorf("%q shows %v, want %v", keys, p.shown, want)
		}
	}
	if text := screentest.Text(New("out", rows), nil, 80, 21, screentest.Looks[0]); !strings.Contains(text, "RBBB+LAFB") {
		t.Errorf("the pattern is not in\n%s", text)
	}
}

func TestEnterOpensARunOrSaysWhyNot(t *testing.T) {
	if msg := press(newPage(), "l enter"); msg != (screen.Open{Path: "out/c.twin"}) {
		t.Errorf("got %v", msg)
	}
	for keys, want := range map[string]string{"j enter": "damaged", "G enter": "--no-runs"} {
		if notice, _ := press(newPage(), keys).(screen.Notice); !notice.Failed || !strings.Contains(notice.Text, want) {
			t.Errorf("%q gave %+v", keys, notice)
		}
	}
}

func TestTheMouseSortsAndOpens(t *testing.T) {
	p := newPage()
	screentest.Text(p, nil, 80, 21, screentest.Looks[0])
	click := func(x, y int) tea.Cmd {
		return p.Click(tea.MouseMsg{X: x, Y: y, Button: tea.MouseButtonLeft, Action: tea.MouseActionPress}, nil)
	}
	click(p.headings[1].X, p.headings[1].Y)
	click(p.body.X, p.body.Y+1)
	if cmd := click(p.body.X, p.body.Y+1); cmd == nil || cmd() != (screen.Open{Path: "out/a.twin"}) {
		t.Error("the second best fit did not open")
	}
}

func TestEverySizeShowsTheFigures(t *testing.T) {
	for _, size := range [][2]int{{60, 15}, {80, 21}, {160, 45}} {
		for _, look := range screentest.Looks {
			text := screentest.Text(newPage(), nil, size[0], size[1], look)
			for _, want := range []string{"median 0.200", "0.300", "1 failed", `damaged \x1b`} {
				if !strings.Contains(text, want) {
					t.Fatalf("no %q in\n%s", want, text)
				}
			}
			screentest.Text(New("empty", nil), nil, size[0], size[1], look)
		}
	}
}

func TestAWildValueDoesNotSqueezeTheHistogram(t *testing.T) {
	values := make([]float64, 400)
	for i := range values {
		values[i] = float64(i)
	}
	values[399] = 1e300
	if h := newHistogram(values, 4); !slices.Equal(h.counts, []int{101, 99, 99, 101}) {
		t.Errorf("got %v", h.counts)
	}
}
