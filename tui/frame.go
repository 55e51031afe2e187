package tui

import (
	"fmt"
	"slices"
	"strings"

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

func (a *app) tooSmall() bool { return a.width < minWidth || a.height < minHeight }

// View implements tea.Model.
func (a *app) View() string {
	c := canvas.New(a.width, a.height, a.theme)
	if a.tooSmall() {
		chart.Placeholder(c, fmt.Sprintf("Terminal too small: %d×%d. It needs %d×%d. Press q to quit.", c.W, c.H, minWidth, minHeight))
		return c.String()
	}
	_, body := c.SplitY(a.drawHeader(c.Inset(1, 0)))
	status := a.statusLines(c.Inset(1, 0))
	body, below := body.SplitY(body.H - 1 - len(status))
	a.drawBody(body)
	for y, line := range status {
		line.draw(below.Row(y).Inset(1, 0))
	}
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

// drawHeader returns the rows that it took. The tabs stand between the names
// and the progress if there is room, and otherwise in a row of their own.
func (a *app) drawHeader(c canvas.Canvas) (rows int) {
	const titleRoom = 30
	t, top := c.Theme, c.Row(0)
	title := []canvas.Span{canvas.S("cardiotwin", t.Twin.With(t.Strong.Attr))}
	a.tabPlaces = a.tabPlaces[:0]
	if stack := a.stack(); a.feed == nil || stack[0] != a.tabs[a.tab] {
		if len(stack) > 0 {
			title = append(title, canvas.S("  "+stack[0].Title(), t.Strong))
		}
		top.Spans(0, 0, title...)
		return 1
	}
	top, _ = top.SplitX(a.drawProgress(top) - 2)
	if width := top.Measure(a.tabLabels(tabStyles[0])...); width+titleRoom <= top.W {
		var tabs canvas.Canvas
		top, tabs = top.SplitX(top.W - width)
		a.drawTabs(tabs)
		rows = 1
	} else {
		a.drawTabs(c.Row(1))
		rows = 2
	}
	s := a.state()
	title = append(title, canvas.S("  "+s.Name, t.Strong))
	if heart := canvas.S(" · "+s.Model.Heart().Name, t.Muted); top.Measure(append(title, heart)...) < top.W {
		title = append(title, heart)
	}
	top.Spans(0, 0, title...)
	return rows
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

// tabStyles format a tab's number and name, from the roomiest.
var tabStyles = []string{" %d %s ", "%d %s ", "%[2]s "}

func (a *app) tabLabels(format string) []canvas.Span {
	labels := make([]canvas.Span, len(a.tabs))
	for i, tab := range a.tabs {
		labels[i] = canvas.S(fmt.Sprintf(format, i+1, tab.Title()), a.theme.Muted)
	}
	labels[a.tab].Style = a.theme.Selected
	return labels
}

// drawTabs names every tab, in the roomiest style that fits.
func (a *app) drawTabs(c canvas.Canvas) {
	styles := tabStyles
	for len(styles) > 1 && c.Measure(a.tabLabels(styles[0])...) > c.W {
		styles = styles[1:]
	}
	x := 0
	for _, label := range a.tabLabels(styles[0]) {
		place := c.Sub(canvas.Rect{X: x, W: c.Measure(label), H: 1})
		if styles[0][0] != ' ' { // the highlight has no margin on either side
			label.Text = strings.TrimSpace(label.Text)
		}
		c.Spans(x, 0, label)
		a.tabPlaces, x = append(a.tabPlaces, place.Bounds()), x+place.W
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
