// Package learn is the screens of the optimizer lessons: a menu, and a page that plays a lesson.
package learn

import (
	"context"
	"fmt"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/cardiotwin/cardiotwin/tui/internal/canvas"
	"github.com/cardiotwin/cardiotwin/tui/internal/chart"
	"github.com/cardiotwin/cardiotwin/tui/internal/lab"
	"github.com/cardiotwin/cardiotwin/tui/internal/lesson"
	"github.com/cardiotwin/cardiotwin/tui/internal/screen"
	"github.com/cardiotwin/cardiotwin/tui/internal/terrain"
	"github.com/cardiotwin/cardiotwin/tui/internal/view"
)

// Menu lists the lessons, and previews the selected one.
type Menu struct {
	grounds *grounds
	lessons []lesson.Lesson
	at      int
	first   *page // opened as the menu starts

	previews map[int]*lab.Run
	picture  terrain.Map
	list     canvas.Rect // as last drawn
	top      int
}

// NewMenu returns the menu. The context ends any loading.
func NewMenu(ctx context.Context, load LoadECG) *Menu {
	return &Menu{grounds: &grounds{ctx: ctx, load: load}, lessons: lesson.All(), previews: map[int]*lab.Run{}}
}

// BeginWith has the menu open a page of a lesson as it starts.
func (m *Menu) BeginWith(l lesson.Lesson, number int) {
	for i := range m.lessons {
		if m.lessons[i].Name == l.Name {
			m.at = i
		}
	}
	m.first = newPage(m, l, number)
}

// Start implements screen.Starter.
func (m *Menu) Start() tea.Cmd {
	if m.first == nil {
		return nil
	}
	return screen.Send(screen.Push{Page: m.first})
}

// Title implements screen.Screen.
func (m *Menu) Title() string { return "Learn how optimizers search" }

// Receive implements screen.Receiver.
func (m *Menu) Receive(msg tea.Msg, _ *view.State) tea.Cmd { return m.grounds.receive(msg) }

// Keys implements screen.Screen.
func (m *Menu) Keys(*view.State) []screen.Key {
	return []screen.Key{
		screen.Pair("up down k j", "choose", "choose a lesson", m.move),
		screen.Bind("enter space", "begin", "begin the lesson", m.open),
	}
}

func (m *Menu) move(by int) { m.at = cycle(m.at, by, len(m.lessons)) }

func cycle(i, by, n int) int { return (i + by + n) % n }

func (m *Menu) open() tea.Cmd { return screen.Send(screen.Push{Page: newPage(m, m.lessons[m.at], 0)}) }

// Click implements screen.Clicker. A click chooses a lesson, and a second one begins it.
func (m *Menu) Click(msg tea.MouseMsg, _ *view.State) tea.Cmd {
	if !screen.IsClick(msg) || !m.list.Contains(msg.X, msg.Y) {
		return nil
	}
	i := m.top + (msg.Y-m.list.Y)/m.pitch()
	if i == m.at {
		return m.open()
	}
	m.at = min(i, len(m.lessons)-1)
	return nil
}

// pitch is the rows that a lesson has in the list.
func (m *Menu) pitch() int { return min(max((m.list.H+1)/len(m.lessons), 1), 3) }

// Draw implements screen.Screen.
func (m *Menu) Draw(c canvas.Canvas, _ *view.State) {
	left, right := c.SplitX(max(min(40, c.W-25), c.W*2/5))
	m.drawList(chart.Panel(left, "Lessons").Inset(1, 0))
	l := m.lessons[m.at]
	inside := chart.Panel(right, l.Title).Inset(1, 0)
	chart.Footnote(right, canvas.S("cardiotwin learn "+l.Name, c.Theme.Muted))
	_, inside = inside.SplitY(max(inside.Paragraph(0, l.Summary, c.Theme.Text), 2) + 1)
	run := m.preview()
	if run == nil {
		chart.Placeholder(inside, "Enter simulates the patient and maps the loss. The first time takes some seconds.")
		return
	}
	m.picture.Draw(inside, terrain.Scene{Run: run, Frame: min(5, len(run.Frames)-1), Selected: -1, TailDots: inside.W / 6})
}

func (m *Menu) drawList(c canvas.Canvas) {
	t := c.Theme
	m.list = c.Bounds()
	m.top = max(m.at-c.H+1, 0)
	for i, l := range m.lessons[m.top:] {
		y, pointer, style := i*m.pitch(), " ", t.Strong
		if m.top+i == m.at {
			pointer, style = "▶", t.Selected
		}
		end := c.Spans(0, y, canvas.S(pointer, t.Accent), canvas.S(fmt.Sprintf("%2d", m.top+i+1), t.Muted), canvas.S(" "+l.Title+" ", style))
		if end+len(l.Name) <= c.W {
			c.Right(y, canvas.S(l.Name, t.Accent))
		}
		if m.pitch() > 1 {
			topics := ""
			for _, p := range l.Pages {
				topics += " · " + p.Title
			}
			c.Text(4, y+1, topics[len(" · "):], t.Muted)
		}
	}
}

// preview returns the selected lesson's first run, or nil if its ground is yet to be fetched.
func (m *Menu) preview() *lab.Run {
	p := m.lessons[m.at].Pages[0]
	if land := m.grounds.find(p.Land); land != nil && m.previews[m.at] == nil {
		m.previews[m.at], _ = lab.Course{Land: land, Seed: 1, Budget: p.Budget}.Record(p.Hero)
	}
	return m.previews[m.at]
}
