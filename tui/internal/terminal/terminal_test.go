package terminal

import (
	"strings"
	"testing"
	"testing/synctest"
	"time"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/cardiotwin/cardiotwin/internal/fault"
)

func TestPainterWritesOnlyWhatChanged(t *testing.T) {
	var out strings.Builder
	p := painter{out: &out}
	for _, step := range [][2]string{
		{"a\nb\nc", "\x1b[H\x1b[2Ja\r\nb\r\nc"}, {"a\nb\nc", ""}, {"a\nB\nc", "\x1b[H\r\nB"}, {"A\nB\nC", "\x1b[HA\r\n\r\nC"}, {"A", "\x1b[H\x1b[2JA"},
	} {
		out.Reset()
		p.paint(step[0])
		if got := strings.TrimSuffix(strings.TrimPrefix(out.String(), beginFrame), endFrame); got != step[1] {
			t.Errorf("%q was painted as %q, want %q", step[0], got, step[1])
		}
	}
}

// probe counts its frames, and panics where it is told to.
type probe struct {
	panicIn string
	frames  int
	last    string
}

func (p *probe) reach(place string) {
	if place == p.panicIn {
		panic("broken " + place)
	}
}

func (p *probe) Init() tea.Cmd {
	cmd := func() tea.Msg { p.reach("command"); return "message" }
	return tea.Batch(cmd, cmd)
}

func (p *probe) Update(msg tea.Msg) (tea.Model, tea.Cmd) {
	p.reach("update")
	if key, ok := msg.(tea.KeyMsg); ok {
		p.last = key.String()
	}
	return p, nil
}

func (p *probe) View() string {
	p.reach("view")
	p.frames++
	return p.last
}

func TestConcurrentPanicIsReportedAfterTheTerminalIsRestored(t *testing.T) {
	for _, place := range []string{"view", "update", "command"} {
		var out strings.Builder
		err := Run(t.Context(), &probe{panicIn: place}, strings.NewReader(""), &out)
		if err == nil || !strings.Contains(err.Error(), "broken "+place) || !strings.Contains(fault.StackOf(err), "probe") || !strings.HasSuffix(out.String(), leaveModes) {
			t.Errorf("in %s: error %v after %q", place, err, out.String())
		}
	}
}

func TestConcurrentKeysShareAFrameAndThenNothingRuns(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var out strings.Builder
		p := new(probe)
		program := tea.NewProgram(&display{model: p, painter: painter{out: &out}}, tea.WithInput(nil), tea.WithoutRenderer(), tea.WithoutSignalHandler())
		go program.Run()
		for range 100 {
			program.Send(tea.KeyMsg{Type: tea.KeyUp})
		}
		program.Send(tea.KeyMsg{Type: tea.KeyDown})
		time.Sleep(time.Hour)
		program.Quit()
		synctest.Wait()
		if p.frames != 2 || !strings.Contains(out.String(), "down") {
			t.Errorf("%d frames in an hour: %q", p.frames, out.String())
		}
	})
}
