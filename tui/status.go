package tui

import (
	"fmt"

	"github.com/cardiotwin/cardiotwin/internal/safetext"
	"github.com/cardiotwin/cardiotwin/tui/internal/canvas"
)

const disclaimer = "research tool, not a medical device"

// statusLine is a row between the body and the footer.
type statusLine struct{ left, right canvas.Span }

func (l statusLine) draw(c canvas.Canvas) {
	c.Spans(0, 0, l.left)
	c.Right(0, l.right)
}

// statusLines lays out the notice, or else the first warning, whole and with the disclaimer after it.
// A notice keeps the rows of the warning that it covers, so that the body holds still.
func (a *app) statusLines(c canvas.Canvas) []statusLine {
	t := c.Theme
	var warning string
	if warnings := a.warnings(); len(warnings) == 1 {
		warning = "! " + warnings[0].Message
	} else if len(warnings) > 1 {
		warning = fmt.Sprintf("! 1 of %d warnings: %s", len(warnings), warnings[0].Message)
	}
	lines := wrapStatus(c, canvas.S(warning, t.Warn))
	if a.notice.Text == "" {
		return lines
	}
	notice := canvas.S(a.notice.Text, t.Good)
	if a.notice.Failed {
		notice = canvas.S("✗ "+a.notice.Text, t.Bad)
	}
	over := wrapStatus(c, notice)
	return append(make([]statusLine, max(len(lines)-len(over), 0)), over...)
}

// wrapStatus takes no more than a sixth of the screen. Short of that room, the disclaimer gives way first.
func wrapStatus(c canvas.Canvas, text canvas.Span) (lines []statusLine) {
	most, wrapped := c.H/6, c.Wrap(safetext.Terminal(text.Text)) // a file's name may hold a line break
	if len(wrapped) > most {
		wrapped[most-1] += " " + wrapped[most] // too long, so it ends in an ellipsis
		wrapped = wrapped[:most]
	}
	for _, line := range wrapped {
		lines = append(lines, statusLine{left: canvas.S(line, text.Style)})
	}
	last := &lines[len(lines)-1]
	for _, words := range []string{disclaimer, "not a medical device"} {
		if note := canvas.S(words, c.Theme.Muted); c.Measure(last.left, note)+2 <= c.W {
			last.right = note
			return lines
		}
	}
	if len(lines) < most {
		lines = append(lines, statusLine{right: canvas.S(disclaimer, c.Theme.Muted)})
	}
	return lines
}
