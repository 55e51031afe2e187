package tui

import (
	tea "github.com/charmbracelet/bubbletea"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/tui/internal/canvas"
	"github.com/cardiotwin/cardiotwin/tui/internal/screen"
	"github.com/cardiotwin/cardiotwin/tui/internal/view"
)

// list is a dialog of terms and their meanings, which scrolls: the help and the warnings.
type list struct {
	title string
	key   string // opens it, and so closes it too
	items []item
	top   int // the first line shown
}

// item is a heading if it has no text.
type item struct{ term, text string }

func helpList(groups []keyGroup) *list {
	l := &list{title: "Keys", key: "?"}
	for _, group := range groups {
		if len(group.keys) > 0 {
			l.items = append(l.items, item{term: group.title})
		}
		for _, key := range group.keys {
			l.items = append(l.items, item{key.Label(), key.Help})
		}
	}
	return l
}

func warningList(warnings []ecg.Warning) *list {
	l := &list{title: "Warnings", key: "w"}
	for _, w := range warnings {
		l.items = append(l.items, item{w.Code, w.Message})
	}
	return l
}

func (l *list) Title() string { return l.title }

func (l *list) Keys(*view.State) []screen.Key {
	return []screen.Key{screen.Pair("up down k j", "scroll", "scroll", func(by int) { l.top += by })}
}

func (l *list) Click(msg tea.MouseMsg, _ *view.State) tea.Cmd {
	l.top += screen.Wheel(msg)
	return nil
}

// lines lays the items out for a canvas, and returns the column of the texts.
func (l *list) lines(c canvas.Canvas) (lines []item, indent int) {
	for _, it := range l.items {
		if it.text != "" {
			indent = max(indent, min(c.Measure(canvas.Span{Text: it.term})+3, c.W/2))
		}
	}
	_, texts := c.SplitX(indent)
	for i, it := range l.items {
		if it.text == "" && i > 0 {
			lines = append(lines, item{})
		}
		for _, text := range texts.Wrap(it.text) {
			lines, it.term = append(lines, item{it.term, text}), ""
		}
	}
	return lines, indent
}

func (l *list) Size(room canvas.Canvas, _ *view.State) (w, h int) {
	room = room.Centred(72, room.H)
	lines, _ := l.lines(room)
	return room.W, len(lines)
}

func (l *list) Draw(c canvas.Canvas, _ *view.State) {
	lines, indent := l.lines(c)
	l.top = max(min(l.top, len(lines)-c.H), 0)
	for y, line := range lines[l.top:] {
		if line.text == "" {
			c.Text(0, y, line.term, c.Theme.Strong)
			continue
		}
		terms, texts := c.SplitX(indent)
		terms.Text(1, y, line.term, c.Theme.Accent)
		texts.Text(0, y, line.text, c.Theme.Text)
	}
	if l.top+c.H < len(lines) {
		c.Row(c.H-1).Fill(' ', c.Theme.Text)
		c.Right(c.H-1, canvas.S("↓ more", c.Theme.Muted))
	}
}
