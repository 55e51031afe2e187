package tui

import (
	"context"
	"fmt"
	"slices"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/cardiotwin/cardiotwin/tui/internal/canvas"
	"github.com/cardiotwin/cardiotwin/tui/internal/live"
	"github.com/cardiotwin/cardiotwin/tui/internal/screen"
	"github.com/cardiotwin/cardiotwin/tui/internal/start"
	"github.com/cardiotwin/cardiotwin/tui/internal/theme"
	"github.com/cardiotwin/cardiotwin/tui/internal/view"
	"github.com/cardiotwin/cardiotwin/twin/report"
)

// app is the Bubble Tea model. It routes messages to the screens and knows none of them.
type app struct {
	ctx      context.Context
	runner   *live.Runner
	start    *start.Page
	exporter report.Exporter
	// first is what the session does once its first frame is up.
	first      tea.Cmd
	background backgroundQuery

	theme         *theme.Theme
	width, height int
	tabPlaces     []canvas.Rect // as last drawn, for the mouse
	progressPlace canvas.Rect
	scrubbing     bool

	feed   screen.Feed // nil until there is a calibration
	tabs   []screen.Screen
	tab    int
	pages  []screen.Screen // over the tabs; the last is on top
	home   screen.Screen   // the page that Esc on a tab returns to, or nil
	notice screen.Notice

	warnedUnsaved bool
	interrupted   bool
	err           error
}

// Init implements tea.Model.
func (a *app) Init() tea.Cmd { return tea.Batch(a.first, a.background.schedule()) }

// Update implements tea.Model.
func (a *app) Update(msg tea.Msg) (tea.Model, tea.Cmd) { return a, a.handle(msg) }

func (a *app) handle(msg tea.Msg) tea.Cmd {
	cmd := a.route(msg)
	if a.feed != nil {
		if tab, ok := a.tabs[a.tab].(screen.Refresher); ok {
			cmd = tea.Batch(cmd, tab.Refresh(a.state()))
		}
	}
	return cmd
}

func (a *app) route(msg tea.Msg) tea.Cmd {
	switch msg := msg.(type) {
	case tea.WindowSizeMsg:
		// A terminal that does not know its size says 0 by 0.
		if msg.Width > 0 && msg.Height > 0 {
			a.width, a.height = msg.Width, msg.Height
		}
	case tea.KeyMsg:
		return a.input(msg)
	case tea.MouseMsg:
		return a.click(msg)
	case askBackground:
		a.background.ask()
	case screen.Fail:
		if a.err = msg.Err; msg.Unless != nil {
			return a.push(msg.Unless)
		}
		return tea.Quit
	case tea.QuitMsg: // as the Then of a Close
		return tea.Quit
	case screen.Push:
		a.notice = screen.Notice{}
		return a.push(msg.Page)
	case screen.Close:
		return a.close(msg.Page, msg.Then)
	case screen.Notice:
		if a.notice = msg; msg.Saved && slices.Contains(a.pages, screen.Screen(a.start)) {
			return a.start.Refresh()
		}
	case screen.Follow:
		return a.follow(msg.Feed)
	case screen.Open:
		return a.open(msg)
	case screen.Calibrate:
		return a.calibrate(msg)
	case screen.Compare:
		return a.compare(msg)
	case goOn:
		return a.goOn(msg.runs)
	default:
		return a.broadcast(msg)
	}
	return nil
}

func (a *app) push(page screen.Screen) tea.Cmd {
	a.pages = append(a.pages, page)
	if starter, ok := page.(screen.Starter); ok {
		return starter.Start()
	}
	return nil
}

// begin makes a page the first of the session.
func (a *app) begin(page screen.Screen) { a.home, a.first = page, a.push(page) }

// goHome leaves a fit running, and pauses a replay.
func (a *app) goHome() tea.Cmd {
	if _, isReplay := a.feed.(screen.Seeker); isReplay {
		a.feed.Stop()
	}
	if a.home == a.start {
		return a.push(a.start)
	}
	a.pages = append(a.pages, a.home)
	return nil
}

func (a *app) close(page screen.Screen, then tea.Msg) (cmd tea.Cmd) {
	if !slices.Contains(a.pages, page) {
		return nil
	}
	a.drop(func(p screen.Screen) bool { return p == page })
	if then != nil {
		cmd = a.handle(then)
	}
	if _, failed := then.(screen.Fail); !failed && a.top() == nil && a.home != nil {
		return tea.Batch(cmd, a.goHome())
	}
	return cmd
}

// drop takes some pages away. The first page only hides, since Esc returns to it.
func (a *app) drop(unwanted func(screen.Screen) bool) {
	for _, page := range a.pages {
		if stopper, ok := page.(screen.Stopper); ok && unwanted(page) && page != a.home {
			stopper.Stop()
		}
	}
	a.pages = slices.DeleteFunc(a.pages, unwanted)
}

func (a *app) follow(feed screen.Feed) tea.Cmd {
	// Help stays open over the first feed, which the user did not ask for by a key.
	first := a.feed == nil
	if !first {
		a.feed.Stop()
	}
	a.drop(func(p screen.Screen) bool {
		_, isHelp := p.(*list)
		return !first || !isHelp
	})
	a.feed, a.tabs, a.notice, a.err = feed, tabsFor(feed.State().Model.Heart()), screen.Notice{}, nil
	if a.tab >= len(a.tabs) {
		a.tab = 0
	}
	if feed.State().Model.Heart().Scan != nil {
		a.notice.Text = fmt.Sprintf("Press %d to check the heart against its label map", len(a.tabs))
	}
	return feed.Start()
}

func (a *app) broadcast(msg tea.Msg) tea.Cmd {
	var cmds []tea.Cmd
	if a.feed != nil {
		cmds = append(cmds, a.feed.Receive(msg))
	}
	screens := slices.Concat(a.tabs, a.pages)
	if a.home != nil && !slices.Contains(screens, a.home) {
		screens = append(screens, a.home)
	}
	for _, s := range screens {
		if receiver, ok := s.(screen.Receiver); ok {
			cmds = append(cmds, receiver.Receive(msg, a.state()))
		}
	}
	return tea.Batch(cmds...)
}

func (a *app) state() *view.State {
	if a.feed == nil {
		return nil
	}
	return a.feed.State()
}

// stack returns what is showing, from the bottom up: a tab or a page, and the dialogs over it.
func (a *app) stack() []screen.Screen {
	for i, page := range slices.Backward(a.pages) {
		if _, isDialog := page.(screen.Dialog); !isDialog {
			return a.pages[i:]
		}
	}
	if a.feed == nil {
		return a.pages
	}
	return append([]screen.Screen{a.tabs[a.tab]}, a.pages...)
}

// top returns the screen that has the keyboard, or nil.
func (a *app) top() screen.Screen {
	if stack := a.stack(); len(stack) > 0 {
		return stack[len(stack)-1]
	}
	return nil
}

// onTab reports whether a tab has the keyboard.
func (a *app) onTab() bool { return a.feed != nil && len(a.pages) == 0 }
