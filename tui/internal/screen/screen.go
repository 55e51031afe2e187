// Package screen is the contract between the session and its screens.
//
// A screen is one package. It is either a tab, which shows the calibration and
// is listed in tui/tabs.go, or a page, which Push lays over the tabs. The
// session draws the header, the status line, the keys and the help.
//
// A screen reads the calibration from view.State, and does slow work such as a
// simulation in a command. It asks the user for values by pushing a form.Form,
// and takes its colours from theme.New, which has a dark and a light one for each.
package screen

import (
	tea "github.com/charmbracelet/bubbletea"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/tui/internal/canvas"
	"github.com/cardiotwin/cardiotwin/tui/internal/view"
)

// Screen is a tab or a page. A tab is made afresh for each Feed, and its state
// is never nil; a page's is nil until there is a calibration.
type Screen interface {
	Title() string
	// Keys is asked at each key and each frame, so it may leave out what cannot be done now.
	Keys(s *view.State) []Key
	// Draw fills a blank canvas.
	Draw(c canvas.Canvas, s *view.State)
}

// Starter is a page that has a command to run as it is pushed.
type Starter interface {
	Start() tea.Cmd
}

// Receiver is a screen with messages of its own, such as the ticks of an
// animation. It gets every message that the session does not know, even while it is hidden.
type Receiver interface {
	Receive(msg tea.Msg, s *view.State) tea.Cmd
}

// Refresher is a tab with work to do only while it is showing. It is asked after every message.
type Refresher interface {
	Refresh(s *view.State) tea.Cmd
}

// Clicker is a screen that uses the mouse. Places are on the terminal, as Canvas.Bounds gives them.
type Clicker interface {
	Click(msg tea.MouseMsg, s *view.State) tea.Cmd
}

// Typist is a screen that takes text. It sees each key but Ctrl-C before any key table does.
type Typist interface {
	Type(msg tea.KeyMsg, s *view.State) (cmd tea.Cmd, taken bool)
}

// Editor is a Typist that says when it takes every character, so that the footer offers neither q nor ?.
type Editor interface {
	Editing() bool
}

// Warner is a page with warnings of its own, for the status line and the w key.
type Warner interface {
	Warnings() []ecg.Warning
}

// Stopper is a page with work to end as it closes. Stop must not block.
type Stopper interface {
	Stop()
}

// Dialog is a page that is drawn in a panel over what lies beneath, and that Esc closes.
type Dialog interface {
	// Size is the inside of the panel that it would like, given the most that there is room for.
	Size(room canvas.Canvas, s *view.State) (w, h int)
}

// Seeker is a feed that can go to any moment, as a click on the progress bar asks.
type Seeker interface {
	Seek(fraction float64)
}

// Feed is where the tabs' state comes from: a live calibration or a replay.
type Feed interface {
	Starter
	State() *view.State
	// Receive gets every message that the session does not know.
	Receive(msg tea.Msg) tea.Cmd
	// Keys work on every tab, unless the tab has the same key.
	Keys() []Key
	// Status is a word or two for the header, such as "paused".
	Status() string
	// Stop is called when another feed takes its place. It must not block.
	Stop()
}
