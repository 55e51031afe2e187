// Package canvas is a grid of terminal cells. Everything drawn on it is clipped
// and every text is made harmless, so a screen needs no checks of its own for
// small terminals or strange file names.
package canvas

import (
	"unicode/utf8"

	"github.com/cardiotwin/cardiotwin/tui/internal/theme"
)

// Canvas is a window onto a frame's cells, and is passed by value.
type Canvas struct {
	W, H  int
	Theme *theme.Theme

	frame *frame
	x, y  int  // the origin, in the frame
	clip  Rect // in the frame
}

type frame struct {
	width    int
	cells    []cell
	clusters []string
}

type cell struct {
	// glyph is a rune, or 0 for a blank, or covered, or ^i for frame.clusters[i].
	glyph rune
	style theme.Style
}

// covered marks the right half of a wide glyph.
const covered = utf8.MaxRune + 1

// New returns a blank canvas.
func New(w, h int, t *theme.Theme) Canvas {
	w, h = max(w, 0), max(h, 0)
	return Canvas{W: w, H: h, Theme: t, frame: &frame{width: w, cells: make([]cell, w*h)}, clip: Rect{0, 0, w, h}}
}

// index returns the place of a cell in the frame, or -1 if it is clipped.
func (c *Canvas) index(x, y int) int {
	if x, y = x+c.x, y+c.y; c.clip.Contains(x, y) {
		return y*c.frame.width + x
	}
	return -1
}

// put writes a cell, and blanks the other half of a wide glyph that it breaks.
func (f *frame) put(i int, glyph rune, style theme.Style) {
	if f.cells[i].glyph == covered {
		f.cells[i-1].glyph = 0
	}
	if i+1 < len(f.cells) && f.cells[i+1].glyph == covered {
		f.cells[i+1].glyph = 0
	}
	f.cells[i] = cell{glyph, style}
}

// Set draws one narrow glyph of the program's own. Anything else goes through Text.
func (c Canvas) Set(x, y int, glyph rune, style theme.Style) {
	if i := c.index(x, y); i >= 0 {
		if c.Theme.ASCII {
			glyph = toASCII(glyph)
		}
		c.frame.put(i, glyph, style)
	}
}

// Mark draws a glyph over a picture, keeping the background of the cell.
func (c Canvas) Mark(x, y int, glyph rune, style theme.Style) {
	if i := c.index(x, y); i >= 0 {
		style.Bg = c.frame.cells[i].style.Bg
		c.Set(x, y, glyph, style)
	}
}

// Fill sets every cell.
func (c Canvas) Fill(glyph rune, style theme.Style) {
	for y := range c.H {
		for x := range c.W {
			c.Set(x, y, glyph, style)
		}
	}
}

// Dim fades the text and lines drawn so far, to set off what is laid over them. Pictures stay.
func (c Canvas) Dim() {
	for y := range c.H {
		for x := range c.W {
			if i := c.index(x, y); i >= 0 && c.frame.cells[i].style.Bg == 0 {
				c.frame.cells[i].style = c.Theme.Border
			}
		}
	}
}

// String returns the canvas as lines of text with escape codes. Each line ends in the plain style.
func (c Canvas) String() string {
	out := make([]byte, 0, 8*c.clip.W*c.clip.H)
	for y := range c.clip.H {
		if y > 0 {
			out = append(out, '\n')
		}
		start := (c.clip.Y+y)*c.frame.width + c.clip.X
		out = c.appendRow(out, c.frame.cells[start:start+c.clip.W])
	}
	return string(out)
}

func (c Canvas) appendRow(out []byte, row []cell) []byte {
	var style theme.Style
	for _, cell := range row {
		if cell.glyph == covered {
			continue
		}
		// A blank shows no foreground, so it need not interrupt a run of one colour.
		unseen := cell == blank && style.Bg == 0 && style.Attr&theme.Reverse == 0
		if cell.style != style && !unseen {
			out, style = c.Theme.AppendChange(out, style, cell.style), cell.style
		}
		switch {
		case cell.glyph == 0:
			out = append(out, ' ')
		case cell.glyph < 0:
			out = append(out, c.frame.clusters[^cell.glyph]...)
		default:
			out = utf8.AppendRune(out, cell.glyph)
		}
	}
	return c.Theme.AppendChange(out, style, theme.Style{})
}

var blank cell
