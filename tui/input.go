package tui

import (
	"slices"
	"strconv"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/tui/internal/screen"
	"github.com/cardiotwin/cardiotwin/tui/internal/theme"
)

// keyGroup is a key table under its heading in the help.
type keyGroup struct {
	title string
	keys  []screen.Key
}

// keyGroups returns the keys that work now. An earlier group wins a key that two have.
func (a *app) keyGroups() []keyGroup {
	var groups []keyGroup
	if top := a.top(); top != nil {
		groups = append(groups, keyGroup{top.Title(), top.Keys(a.state())})
	}
	if a.onTab() {
		groups = append(groups, keyGroup{"Calibration", slices.Concat(a.feed.Keys(), a.tabKeys())}, keyGroup{"Steer", a.steerKeys()})
	}
	return append(groups, keyGroup{"Everywhere", a.generalKeys()})
}

// tabKeys pass between the tabs, and change how all of them look.
func (a *app) tabKeys() []screen.Key {
	var keys []screen.Key
	if n := len(a.tabs); n > 1 {
		numbers := screen.Key{Help: "go to a screen", Do: func(i int) tea.Cmd { a.tab = i; return nil }}
		for i := range n {
			numbers.Names = append(numbers.Names, strconv.Itoa(i+1))
		}
		keys = append(keys, numbers,
			screen.Pair("shift+tab tab", "", "previous or next screen", func(by int) { a.tab = (a.tab + n + by) % n }))
	}
	if !a.theme.Plain() {
		keys = append(keys, screen.Act("M", "", "colour activation from red to purple, as mapping systems do, or not", func() {
			options := a.theme.Options
			options.Mapping = !options.Mapping
			a.theme = theme.New(options)
		}))
	}
	return keys
}

// generalKeys come last in every table, and keep their place in the footer.
func (a *app) generalKeys() []screen.Key {
	keys, top := a.leavingKeys(), a.top()
	leave := "quit"
	if a.feed != nil {
		leave = "save the finished runs and quit"
	}
	interrupt := screen.Bind("ctrl+c", "", "the same, with exit code 130", a.interrupt)
	if editor, ok := top.(screen.Editor); ok && editor.Editing() {
		return append(keys, interrupt)
	}
	if _, isDialog := top.(screen.Dialog); !isDialog {
		if a.runner.Unsaved() != nil {
			keys = append(keys, screen.Bind("S", "save", "save in another folder the run that is not saved", a.saveElsewhere))
		}
		if warnings := a.warnings(); len(warnings) > 0 {
			keys = append(keys, screen.Bind("w", "warnings", "read the warnings", func() tea.Cmd { return a.push(warningList(warnings)) }))
		}
	}
	if l, ok := top.(*list); ok {
		keys[0].Names = append(keys[0].Names, "enter", l.key)
	} else {
		keys = append(keys, screen.Bind("?", "help", "show these keys", func() tea.Cmd { return a.push(helpList(a.keyGroups())) }))
	}
	return append(keys, screen.Bind("q", "quit", leave, a.quit), interrupt)
}

// leavingKeys close the page on top, if there is anything to go back to.
func (a *app) leavingKeys() []screen.Key {
	top := a.top()
	leave := func() tea.Cmd { return a.close(top, nil) }
	switch _, isDialog := top.(screen.Dialog); {
	case isDialog:
		return []screen.Key{screen.Bind("esc", "close", "close this", leave)}
	case len(a.pages) == 0:
	case top != a.home:
		return []screen.Key{screen.Bind("esc", "back", "go back, and change nothing", leave)}
	case top == a.start && a.feed != nil:
		return []screen.Key{screen.Bind("esc", "back", "go back to "+a.state().Name, leave)}
	}
	return nil
}

// warnings are those of the page that is showing, or else of the tabs.
func (a *app) warnings() []ecg.Warning {
	stack := a.stack()
	if len(stack) == 0 {
		return nil
	}
	if page, ok := stack[0].(screen.Warner); ok {
		return page.Warnings()
	}
	if a.feed != nil && stack[0] == a.tabs[a.tab] {
		return a.state().Warnings()
	}
	return nil
}

func (a *app) interrupt() tea.Cmd {
	a.interrupted = true
	return tea.Quit
}

func (a *app) input(msg tea.KeyMsg) tea.Cmd {
	if msg.Type == tea.KeyCtrlC {
		return a.interrupt()
	}
	if taken, light, known := a.background.read(msg); taken {
		if known {
			options := a.theme.Options
			options.Light = light
			a.theme = theme.New(options)
		}
		return nil
	}
	// Keys that are typed quickly, or over a slow link, arrive as one message.
	if msg.Type == tea.KeyRunes && len(msg.Runes) > 1 && !msg.Paste && !msg.Alt {
		var cmds []tea.Cmd
		for _, r := range msg.Runes {
			cmds = append(cmds, a.press(tea.KeyMsg{Type: tea.KeyRunes, Runes: []rune{r}}))
		}
		return tea.Batch(cmds...)
	}
	return a.press(msg)
}

func (a *app) press(msg tea.KeyMsg) tea.Cmd {
	a.notice = screen.Notice{}
	if a.tooSmall() {
		if msg.String() == "q" {
			return tea.Quit
		}
		return nil
	}
	if typist, ok := a.top().(screen.Typist); ok {
		if cmd, taken := typist.Type(msg, a.state()); taken {
			return cmd
		}
	}
	var table []screen.Key
	for _, group := range a.keyGroups() {
		table = append(table, group.keys...)
	}
	return screen.Dispatch(table, msg)
}

func (a *app) click(msg tea.MouseMsg) tea.Cmd {
	if a.tooSmall() {
		return nil
	}
	if seeker, ok := a.feed.(screen.Seeker); ok && a.onTab() && a.scrub(msg) {
		seeker.Seek(float64(msg.X-a.progressPlace.X) / float64(a.progressPlace.W-1))
		return nil
	}
	if a.onTab() && screen.IsClick(msg) {
		for i, place := range a.tabPlaces {
			if place.Contains(msg.X, msg.Y) {
				a.tab = i
				return nil
			}
		}
	}
	if clicker, ok := a.top().(screen.Clicker); ok {
		return clicker.Click(msg, a.state())
	}
	return nil
}

// scrub reports whether the mouse is pressed on the progress bar, or dragged from it.
func (a *app) scrub(msg tea.MouseMsg) bool {
	if msg.Action != tea.MouseActionMotion {
		a.scrubbing = screen.IsClick(msg) && a.progressPlace.Contains(msg.X, msg.Y)
	}
	return a.scrubbing
}
