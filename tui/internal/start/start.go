// Package start is the first page of a session: sample patients, recent runs and files.
package start

import (
	"context"
	"path/filepath"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/ecg/ecgio"
	"github.com/cardiotwin/cardiotwin/tui/internal/form"
	"github.com/cardiotwin/cardiotwin/tui/internal/load"
	"github.com/cardiotwin/cardiotwin/tui/internal/screen"
	"github.com/cardiotwin/cardiotwin/tui/internal/view"
	"github.com/cardiotwin/cardiotwin/twin"
)

// Setup is what the command line has chosen.
type Setup struct {
	Hearts   *load.Hearts
	Read     ecgio.Options
	Beat     ecg.Choice
	Settings twin.Settings
	// Torso is what the form for a heart starts with.
	Torso string
	// RunsDir returns where runs are saved.
	RunsDir func() string
}

// The lists, in the order that Tab takes them.
const (
	inSamples = iota
	inRuns
	inFiles
	numLists
)

// Page is the start page.
type Page struct {
	Setup
	lists   [numLists]list
	focus   int
	dir     string // of the file picker
	marked  string // the first of two runs to compare
	preview preview
}

type (
	listed struct {
		list   int
		items  []item
		cursor string
		dir    string
		err    error
	}
	browse      struct{ dir string }
	newSettings struct{ twin.Settings }
)

// New returns the page, with its picker in the working folder.
func New(setup Setup) *Page {
	return &Page{Setup: setup, dir: ".", lists: [numLists]list{
		{title: "Simulated patients", items: samples()},
		{title: "Recent runs", empty: "Calibrations are saved, and listed here."},
		{title: "Files"},
	}}
}

// Title implements screen.Screen.
func (p *Page) Title() string { return "Start" }

// Start reads the lists afresh each time that the page is shown.
func (p *Page) Start() tea.Cmd {
	file, _ := p.lists[inFiles].selected()
	p.preview = preview{}
	return tea.Batch(p.listRuns(""), p.listFolder(p.dir, file.path), p.follow())
}

// Refresh reads the list of runs again, and keeps its cursor.
func (p *Page) Refresh() tea.Cmd {
	run, _ := p.lists[inRuns].selected()
	return p.listRuns(run.path)
}

func (p *Page) listRuns(cursor string) tea.Cmd {
	dir := p.RunsDir()
	return func() tea.Msg { return listed{list: inRuns, items: recent(dir), cursor: cursor} }
}

func (p *Page) listFolder(dir, cursor string) tea.Cmd {
	return func() tea.Msg {
		items, err := folder(dir)
		return listed{inFiles, items, cursor, dir, err}
	}
}

func (p *Page) selected() (item, bool) { return p.lists[p.focus].selected() }

// Receive implements screen.Receiver.
func (p *Page) Receive(msg tea.Msg, _ *view.State) tea.Cmd {
	switch msg := msg.(type) {
	case listed:
		if msg.err != nil {
			return screen.Send(screen.Notice{Text: msg.err.Error(), Failed: true})
		}
		if p.lists[msg.list].replace(msg.items, msg.cursor); msg.list == inFiles {
			p.dir = msg.dir
		}
		return p.follow()
	case browse:
		p.focus = inFiles
		return p.listFolder(msg.dir, "")
	case newSettings:
		p.Settings = msg.Settings
	case previewDue, preview:
		return p.receivePreview(msg)
	}
	return nil
}

// Keys implements screen.Screen.
func (p *Page) Keys(*view.State) []screen.Key {
	l := &p.lists[p.focus]
	keys := append(p.itemKeys(),
		p.mover("up down k j", "", "previous or next line", p.step),
		screen.Bind("tab right l", "list", "go to the next list", func() tea.Cmd { p.focus = (p.focus + 1) % numLists; return p.follow() }),
		screen.Bind("shift+tab left h", "", "go to the previous list", func() tea.Cmd { p.focus = (p.focus + numLists - 1) % numLists; return p.follow() }),
		p.mover("pgup pgdown", "", "previous or next page", func(by int) { l.moveTo(l.at + by*max(l.place.H, 1)) }),
		p.mover("home end g G", "", "first or last line", func(by int) { l.moveTo(by * len(l.items)) }),
		screen.Bind("/", "path", "type the path of an ECG, a run, a heart or a folder", func() tea.Cmd { return push(p.pathForm()) }),
		screen.Bind("H", "heart", "look at the heart, or pick another", func() tea.Cmd { return push(p.heartViewer()) }),
		screen.Bind("e", "settings", "change the settings and the patient's sizes for the next calibration", func() tea.Cmd { return push(p.settingsForm()) }))
	if p.focus == inFiles {
		keys = append(keys, screen.Bind("backspace", "", "go up a folder", func() tea.Cmd { return p.listFolder(filepath.Join(p.dir, ".."), p.dir) }))
	}
	return keys
}

func (p *Page) itemKeys() []screen.Key {
	it, ok := p.selected()
	if !ok {
		return nil
	}
	enter := func(hint, help string) screen.Key {
		return screen.Bind("enter", hint, help, func() tea.Cmd { return p.open(it) })
	}
	switch it.kind {
	case kindFolder, kindMesh:
		return []screen.Key{enter("open", "open the folder or the heart")}
	case kindRun:
		return []screen.Key{enter("open", "open the saved run"), screen.Bind("C", "compare", "mark this run, then another, to see them side by side", func() tea.Cmd { return p.mark(it) })}
	}
	keys := []screen.Key{
		enter("review", "review the beat, then fit it"),
		screen.Bind("f", "fit", "fit it at once", func() tea.Cmd { return push(p.reader(it.path, p.calibrate)) }),
	}
	if it.kind == kindECG {
		keys = append(keys, screen.Bind("o", "options", "give the file's rate, units or leads", func() tea.Cmd { return push(p.optionsForm(it.path, nil, p.review)) }))
	}
	return keys
}

// mover is a pair of keys that change the selection, which the preview follows.
func (p *Page) mover(names, hint, help string, move func(by int)) screen.Key {
	return screen.Moves(names, hint, help, func(by int) tea.Cmd { move(by); return p.follow() })
}

// step passes between the samples and the runs, which lie one over the other.
func (p *Page) step(by int) {
	switch l := &p.lists[p.focus]; {
	case p.focus == inSamples && l.at+by == len(l.items) && len(p.lists[inRuns].items) > 0:
		p.focus, p.lists[inRuns].at = inRuns, 0
	case p.focus == inRuns && l.at+by < 0:
		p.focus = inSamples
		p.lists[inSamples].moveTo(len(p.lists[inSamples].items))
	default:
		l.moveTo(l.at + by)
	}
}

func push(page screen.Screen) tea.Cmd { return screen.Send(screen.Push{Page: page}) }

func (p *Page) open(it item) tea.Cmd {
	if it.kind == kindFolder {
		return p.listFolder(it.path, p.dir)
	}
	return screen.Send(p.opening(it))
}

// opening returns the message that opens an item.
func (p *Page) opening(it item) tea.Msg {
	switch it.kind {
	case kindFolder:
		return browse{it.path}
	case kindRun:
		return screen.Open{Path: it.path}
	case kindMesh:
		return screen.Push{Page: p.heartForm(it.path)}
	}
	return screen.Push{Page: p.reader(it.path, p.review)}
}

func (p *Page) mark(it item) tea.Cmd {
	first := p.marked
	switch p.marked = ""; first {
	case it.path:
		return nil
	case "":
		p.marked = it.path
		return screen.Send(screen.Notice{Text: "Now press C on the other run"})
	}
	return screen.Send(screen.Compare{Paths: [2]string{first, it.path}})
}

func (p *Page) pathForm() *form.Form {
	var path string
	if p.dir != "." {
		path = p.dir + string(filepath.Separator)
	}
	return &form.Form{
		Name: "Open", Verb: "open", Fields: []*form.Field{form.Path("Path", "An ECG, a saved run, a heart or a folder.", "", &path)},
		Submit: func() form.Work {
			return func(context.Context, func(twin.Progress)) (tea.Msg, error) {
				return p.opening(fileItem(filepath.Clean(path))), nil
			}
		},
	}
}

// Click selects a line, and opens one that is selected already. The wheel scrolls.
func (p *Page) Click(msg tea.MouseMsg, _ *view.State) tea.Cmd {
	for i := range p.lists {
		l := &p.lists[i]
		if !l.place.Contains(msg.X, msg.Y) || msg.Action != tea.MouseActionPress {
			continue
		}
		switch line := l.top + msg.Y - l.place.Y; {
		case screen.Wheel(msg) != 0:
			l.moveTo(l.at + screen.Wheel(msg))
		case msg.Button != tea.MouseButtonLeft || line >= len(l.items):
		case p.focus == i && line == l.at:
			return p.open(l.items[line])
		default:
			l.at = line
		}
		p.focus = i
	}
	return p.follow()
}
