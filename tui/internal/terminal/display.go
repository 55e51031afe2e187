package terminal

import (
	"fmt"
	"time"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/cardiotwin/cardiotwin/internal/fault"
)

// frameGap is the least time between two frames. A burst of messages shares one.
const frameGap = time.Second / 30

// display wraps a model, and paints it after its messages.
type display struct {
	model   tea.Model
	painter painter
	painted time.Time
	waiting bool // for frameDue
	err     error
}

type (
	frameDue struct{}
	crashed  struct{ err error }
)

// Init implements tea.Model.
func (d *display) Init() (cmd tea.Cmd) {
	defer d.catch(&cmd)
	return tea.Batch(guard(d.model.Init()), d.paint())
}

// Update implements tea.Model.
func (d *display) Update(msg tea.Msg) (model tea.Model, cmd tea.Cmd) {
	if model = d; d.err != nil {
		return d, nil
	}
	defer d.catch(&cmd)
	switch msg := msg.(type) {
	case frameDue:
		d.waiting = false
		return d, d.paint()
	case crashed:
		d.err = msg.err
		return d, tea.Quit
	case tea.WindowSizeMsg:
		d.painter.forget()
	case tea.KeyMsg:
		if msg.Type == tea.KeyCtrlL {
			d.painter.forget()
		}
	}
	d.model, cmd = d.model.Update(msg)
	return d, tea.Batch(guard(cmd), d.paint())
}

// View implements tea.Model. Bubble Tea asks after every message, and has no renderer to show it.
func (d *display) View() string { return "" }

// paint draws a frame now, or arranges one for when it is due.
func (d *display) paint() tea.Cmd {
	if d.waiting {
		return nil
	}
	if early := frameGap - time.Since(d.painted); early > 0 {
		d.waiting = true
		return tea.Tick(early, func(time.Time) tea.Msg { return frameDue{} })
	}
	if err := d.painter.paint(d.model.View()); err != nil {
		d.err = fmt.Errorf("the terminal has gone: %w", err)
		return tea.Quit
	}
	d.painted = time.Now()
	return nil
}

// catch keeps a panic until the terminal is restored. Bubble Tea would print it on the screen that is about to vanish.
func (d *display) catch(cmd *tea.Cmd) {
	if cause := recover(); cause != nil {
		d.err, *cmd = fault.New(cause), tea.Quit
	}
}

// guard turns a panic in a command, or in those of its batch, into a message.
func guard(cmd tea.Cmd) tea.Cmd {
	if cmd == nil {
		return nil
	}
	return func() (msg tea.Msg) {
		defer func() {
			if cause := recover(); cause != nil {
				msg = crashed{fault.New(cause)}
			}
		}()
		msg = cmd()
		if batch, ok := msg.(tea.BatchMsg); ok {
			for i := range batch {
				batch[i] = guard(batch[i])
			}
		}
		return msg
	}
}
