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
	i := c.index(x, y)
	if i < 0 {
		return
	}
	old := c.frame.cells[i]
	givesWay := style != old.style && (old.style == c.Theme.Grid || old.style == c.Theme.Past)
	if runes.IsBraillePattern(old.glyph) && !givesWay {
		pattern = runes.CombineBraillePatterns(old.glyph, pattern)
	}
	c.frame.put(i, pattern, style)
}
