package heart

import (
	"time"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/tui/internal/focus"
	"github.com/cardiotwin/cardiotwin/tui/internal/screen"
	"github.com/cardiotwin/cardiotwin/tui/internal/view"
)

// The wave moves on by 1 ms at each tick: 30 times slower than life. After the QRS it takes longer steps.
const (
	tickGap        = time.Second / 30
	recoveryStepMs = 3
)

// player moves the cursor through the beat once. It stops when its tab is
// hidden, so nothing ticks unless the user is watching.
type player struct {
	playing *round // nil when still
	seen    bool   // the tab was drawn since the last tick
}

// round is one playing of the wave, and the message of its ticks. It has a size so that each has its own address.
type round struct{ _ byte }

func (p *player) stop() { p.playing = nil }

func (p *player) tick() tea.Cmd {
	r := p.playing
	return tea.Tick(tickGap, func(time.Time) tea.Msg { return r })
}

func (h *Screen) waveKeys(s *view.State) []screen.Key {
	play := screen.Bind("p", "play", "play the wave, in step with a cursor on the ECG", func() tea.Cmd {
		if !h.focus.Cursor {
			h.focus.SetCursor(s, -ecg.MarginMs)
		}
		h.player = player{new(round), true}
		return h.player.tick()
	})
	if h.player.playing != nil {
		play = screen.Act("p", "hold", "hold the wave", h.player.stop)
	}
	keys := []screen.Key{play, screen.Pair(", .", "", "move the wave back or on by 2 ms; or click on the ECG", func(by int) {
		h.player.stop()
		h.focus.SetCursor(s, h.focus.CursorMs+2*float64(by))
	})}
	if h.focus.Cursor {
		keys = append(keys, screen.Act("esc", "whole map", "show the whole map again", h.finish))
	}
	return keys
}

func (h *Screen) finish() {
	h.player.stop()
	h.focus.Cursor, h.focus.CursorMs = false, 0
}

// Receive implements screen.Receiver.
func (h *Screen) Receive(msg tea.Msg, s *view.State) tea.Cmd {
	switch r, ok := msg.(*round); {
	case !ok || r != h.player.playing:
	case !h.player.seen:
		h.player.stop()
	case h.focus.CursorMs >= h.focus.LastMs(s):
		h.finish()
	default:
		h.player.seen = false
		stepMs := 1.0
		if h.focus.CursorMs > focus.LastMs(s) {
			stepMs = recoveryStepMs
		}
		h.focus.SetCursor(s, h.focus.CursorMs+stepMs)
		return h.player.tick()
	}
	return nil
}
