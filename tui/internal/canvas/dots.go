package canvas

import (
	"github.com/NimbleMarkets/ntcharts/canvas/runes"

	"github.com/cardiotwin/cardiotwin/tui/internal/theme"
)

// A cell holds DotsX by DotsY braille dots, which are about square.
const (
	DotsX = 2
	DotsY = 4
)

// Braille adds the dots of a braille pattern to those of a cell. A cell has one
// style, that of its last pattern. Dots drawn in Theme.Grid or Theme.Past give way to others.
func (c Canvas) Braille(x, y int, pattern rune, style theme.Style) {
	c.braille(x, y, pattern, style, false)
}

// BrailleUnder is Braille, but a cell that has dots already keeps its style.
func (c Canvas) BrailleUnder(x, y int, pattern rune, style theme.Style) {
	c.braille(x, y, pattern, style, true)
}

func (c *Canvas) braille(x, y int, pattern rune, style theme.Style, under bool) {
	i := c.index(x, y)
	if i < 0 {
		return
	}
	old := c.frame.cells[i]
	givesWay := style != old.style && (old.style == c.Theme.Grid || old.style == c.Theme.Past)
	if runes.IsBraillePattern(old.glyph) && !givesWay {
		pattern = runes.CombineBraillePatterns(old.glyph, pattern)
		if under {
			style = old.style
		}
	}
	c.frame.put(i, pattern, style)
}
