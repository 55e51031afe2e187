package theme

import (
	"strings"

	"github.com/charmbracelet/lipgloss"
)

// Box is a Lip Gloss style with a border, and perhaps padding and margins,
// which must be the same on opposite sides.
type Box struct {
	lipgloss.Style
	outlines map[[2]int][]Glyph // by width and height
}

// Glyph is one character of a border, placed from the box's top left corner.
type Glyph struct {
	X, Y int
	Rune rune
}

// maxOutlines bounds a box's cache, which grows while a window is being resized.
const maxOutlines = 128

func newBox(style lipgloss.Style) *Box { return &Box{style, map[[2]int][]Glyph{}} }

// Outline returns the border that Lip Gloss draws for a box of w by h cells, margins included.
func (b *Box) Outline(w, h int) []Glyph {
	outline, ok := b.outlines[[2]int{w, h}]
	if ok {
		return outline
	}
	// Lip Gloss counts the padding in a style's size, but not the border or the margins.
	sized := b.Width(max(w-b.GetHorizontalBorderSize()-b.GetHorizontalMargins(), 1)).
		Height(max(h-b.GetVerticalBorderSize()-b.GetVerticalMargins(), 1))
	for y, line := range strings.Split(sized.Render(""), "\n") {
		for x, r := range []rune(line) {
			if r != ' ' {
				// Lip Gloss always leaves a cell inside. With no room for that, the far sides move in.
				outline = append(outline, Glyph{min(x, w-1), min(y, h-1), r})
			}
		}
	}
	if len(b.outlines) >= maxOutlines {
		clear(b.outlines)
	}
	b.outlines[[2]int{w, h}] = outline
	return outline
}
