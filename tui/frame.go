package tui

import (
	"fmt"
	"slices"

	"github.com/cardiotwin/cardiotwin/tui/internal/canvas"
	"github.com/cardiotwin/cardiotwin/tui/internal/chart"
	"github.com/cardiotwin/cardiotwin/tui/internal/live"
	"github.com/cardiotwin/cardiotwin/tui/internal/screen"
)

// The smallest terminal that the screens are drawn on.
const (
	minWidth  = 60
	minHeight = 18
)

const disclaimer = "research tool, not a medical device"

func (a *app) tooSmall() bool { return a.width < minWidth || a.height < minHeight }

// View implements tea.Model.
func (a *app) View() string {
	c := canvas.New(a.width, a.height, a.theme)
	if a.tooSmall() {
		chart.Placeholder(c, fmt.Sprintf("Terminal too small: %d×%d. It needs %d×%d. Press q to quit.", c.W, c.H, minWidth, minHeight))
		return c.String()
	}
	a.drawHeader(c.Row(0).Inset(1, 0))
	a.drawBody(c.Sub(canvas.Rect{Y: 1, W: c.W, H: c.H - 3}))
	a.drawStatus(c.Row(c.H-2).Inset(1, 0))
	a.drawFooter(c.Row(c.H-1).Inset(1, 0))
	return c.String()
}

func (a *app) drawBody(c canvas.Canvas) {
	for _, s := range a.stack() {
		inside := c
		if dialog, ok := s.(screen.Dialog); ok {
			w, h := dialog.Size(chart.Inside(c, c.Theme.Dialog), a.state())
			inside = chart.Dialog(c, s.Title(), w, h)
		}
		s.Draw(inside, a.state())
	}
}

// drawHeader shares the row out by need: the progress, then the tabs, then the names.
func (a *app) drawHeader(c canvas.Canvas) {
	t := c.Theme
	title := []canvas.Span{canvas.S("cardiotwin", t.Twin.With(t.Strong.Attr))}
	a.tabPlaces = a.tabPlaces[:0]
	if stack := a.stack(); a.feed == nil || stack[0] != a.tabs[a.tab] {
		if len(stack) > 0 {
			title = append(title, canvas.S("  "+stack[0].Title(), t.Strong))
		}
		c.Spans(0, 0, title...)
		return
	}
	c, _ = c.SplitX(a.drawProgress(c) - 2)
	c, _ = c.SplitX(a.drawTabs(c) - 1)
	s := a.state()
	title = append(title, canvas.S("  "+s.Name, t.Strong))
	if heart := canvas.S(" · "+s.Model.Heart().Name, t.Muted); c.Measure(append(title, heart)...) <= c.W {
		title = append(title, heart)
	}
	c.Spans(0, 0, title...)
}

// drawProgress draws against the right edge, and returns the column where it starts.
func (a *app) drawProgress(c canvas.Canvas) int {
	s, t := a.state(), c.Theme
	fraction, style := s.Fraction(), t.Accent
	if s.Progress != nil {
		fraction = s.Progress.Fraction
	} else if fraction >= 1 {
		style = t.Good
	}
	status := a.feed.Status()
	if status == live.NotSaved {
		style = t.Bad
	}
	end := c.Right(0, canvas.S(fmt.Sprintf("%5.1f s", s.Seconds), t.Muted))
	start := end - c.W/9
	bar := c.Sub(canvas.Rect{X: start, W: end - start, H: 1})
	a.progressPlace = bar.Bounds()
	chart.Progress(bar, fraction, style)
	// The padding keeps the tabs still as the status changes.
	left, _ := c.SplitX(start - 1)
	return left.Right(0, canvas.S(fmt.Sprintf("%13s", status), style))
}

// drawTabs draws against the right edge, and returns the column where it starts.
// Where room is short, the other tabs keep only their numbers.
func (a *app) drawTabs(c canvas.Canvas) int {
	const titleRoom = 30
	if len(a.tabs) < 2 {
		return c.W
	}
	labels := make([]canvas.Span, len(a.tabs))
	for i, tab := range a.tabs {
		labels[i] = canvas.S(fmt.Sprintf(" %d %s ", i+1, tab.Title()), c.Theme.Muted)
	}
	labels[a.tab].Style = c.Theme.Selected
	if c.Measure(labels...) > c.W-titleRoom {
		for i := range labels {
			if i != a.tab {
				labels[i].Text = fmt.Sprintf(" %d", i+1)
			}
		}
	}
	start := c.Right(0, labels...)
	x := start
	for _, label := range labels {
		place := c.Sub(canvas.Rect{X: x, W: c.Measure(label), H: 1})
		a.tabPlaces, x = append(a.tabPlaces, place.Bounds()), x+place.W
	}
	return start
}

func (a *app) drawStatus(c canvas.Canvas) {
	t := c.Theme
	if a.notice.Failed {
		c.Text(0, 0, "✗ "+a.notice.Text, t.Bad)
		return
	}
	c, _ = c.SplitX(c.Right(0, canvas.S(disclaimer, t.Muted)) - 2)
	if a.notice.Text != "" {
		c.Text(0, 0, a.notice.Text, t.Good)
	} else if warnings := a.warnings(); len(warnings) > 0 {
		c.Text(0, 0, "! "+warnings[0].Message, t.Warn)
	}
}

// drawFooter shows the hints that fit. Those of the last group always do, and the other groups take turns.
func (a *app) drawFooter(c canvas.Canvas) {
	groups := a.keyGroups()
	last := len(groups) - 1
	waiting, shown := make([][]screen.Key, last), make([][]canvas.Span, last+1)
	taken := map[string]bool{}
	for i, group := range groups[:last] {
		for _, key := range group.keys {
			if key.Hint != "" && !taken[key.Names[0]] {
				waiting[i] = append(waiting[i], key)
			}
			for _, name := range key.Names {
				taken[name] = true
			}
		}
	}
	for _, key := range groups[last].keys {
		if !taken[key.Names[0]] {
			shown[last] = append(shown[last], hint(c, key)...)
		}
	}
	room := c.W + 2 - c.Measure(shown[last]...) // the last hint needs no gap after it
	for turn := range len(taken) {
		for i, keys := range waiting {
			if turn < len(keys) && c.Measure(hint(c, keys[turn])...) <= room {
				shown[i], room = append(shown[i], hint(c, keys[turn])...), room-c.Measure(hint(c, keys[turn])...)
			}
		}
	}
	c.Sub(canvas.Rect{W: c.W + 2, H: 1}).Spans(0, 0, slices.Concat(shown...)...)
}

func hint(c canvas.Canvas, key screen.Key) []canvas.Span {
	if key.Hint == "" {
		return nil
	}
	return []canvas.Span{canvas.S(key.ShortLabel(), c.Theme.Accent), canvas.S(" "+key.Hint+"  ", c.Theme.Muted)}
}
