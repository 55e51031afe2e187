// Package chart draws panels, plots, bars and the heart on a canvas.
package chart

import (
	"slices"

	"github.com/cardiotwin/cardiotwin/tui/internal/canvas"
	"github.com/cardiotwin/cardiotwin/tui/internal/theme"
)

// Panel draws a titled border and returns the inside. The note goes at the
// right of the title, if there is room for all of it.
func Panel(c canvas.Canvas, title string, note ...canvas.Span) canvas.Canvas {
	return Frame(c, c.Theme.Panel, []canvas.Span{canvas.S(title, c.Theme.Strong)}, note)
}

// Dialog dims c, clears a titled box in its middle, and returns the inside: w by h cells, if they fit.
func Dialog(c canvas.Canvas, title string, w, h int) canvas.Canvas {
	box := c.Theme.Dialog
	c.Dim()
	c = c.Centred(w+box.GetHorizontalFrameSize(), h+box.GetVerticalFrameSize())
	c.Fill(' ', c.Theme.Text)
	return Frame(c, box, []canvas.Span{canvas.S(title, c.Theme.Strong)}, nil)
}

// Inside returns what is left of c within a box's margins, border and padding.
func Inside(c canvas.Canvas, box *theme.Box) canvas.Canvas {
	return c.Inset(box.GetHorizontalFrameSize()/2, box.GetVerticalFrameSize()/2)
}

// Frame is Panel for any box, and for a title in several styles.
func Frame(c canvas.Canvas, box *theme.Box, title, note []canvas.Span) canvas.Canvas {
	for _, glyph := range box.Outline(c.W, c.H) {
		c.Set(glyph.X, glyph.Y, glyph.Rune, c.Theme.Border)
	}
	top := c.Row(box.GetMarginTop()).Inset(box.GetMarginLeft()+box.GetBorderLeftSize(), 0)
	gap := []canvas.Span{canvas.S(" ", c.Theme.Strong)}
	_, rest := top.SplitX(top.Spans(0, 0, slices.Concat(gap, title, gap)...))
	onBorder(rest, note)
	return Inside(c, box)
}

// Footnote writes on the bottom border of the panel drawn on c, if there is room.
func Footnote(c canvas.Canvas, note ...canvas.Span) { onBorder(c.Row(c.H-1).Inset(1, 0), note) }

func onBorder(row canvas.Canvas, note []canvas.Span) {
	if width := row.Measure(note...); width > 0 && width+2 <= row.W {
		_, place := row.SplitX(row.W - width - 2)
		place.Fill(' ', row.Theme.Text)
		place.Spans(1, 0, note...)
	}
}

// Placeholder says, in the middle of an empty panel, what will come there.
func Placeholder(c canvas.Canvas, text string) {
	lines := c.Wrap(text)
	for i, line := range lines {
		c.Centre(max((c.H-len(lines))/2, 0)+i, canvas.S(line, c.Theme.Muted))
	}
}
