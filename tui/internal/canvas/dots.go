package canvas

import "github.com/cardiotwin/cardiotwin/tui/internal/theme"

// A cell holds DotsX by DotsY braille dots, which are about square.
const (
	DotsX = 2
	DotsY = 4
)

const braille = 0x2800

var dotBits = [DotsY][DotsX]rune{{0x01, 0x08}, {0x02, 0x10}, {0x04, 0x20}, {0x40, 0x80}}

// Dot adds a braille dot, counted from the top left. A cell has one style, that
// of its last dot. Dots drawn in Theme.Grid or Theme.Past give way to others.
func (c Canvas) Dot(x, y int, style theme.Style) { c.dot(x, y, style, false) }

// DotUnder is Dot, but a cell that has dots already keeps its style.
func (c Canvas) DotUnder(x, y int, style theme.Style) { c.dot(x, y, style, true) }

func (c *Canvas) dot(x, y int, style theme.Style, under bool) {
	i := c.index(x/DotsX, y/DotsY)
	if x < 0 || y < 0 || i < 0 {
		return
	}
	glyph, old := braille|dotBits[y%DotsY][x%DotsX], c.frame.cells[i]
	givesWay := style != old.style && (old.style == c.Theme.Grid || old.style == c.Theme.Past)
	if old.glyph&^0xff == braille && !givesWay {
		glyph |= old.glyph
		if under {
			style = old.style
		}
	}
	c.frame.put(i, glyph, style)
}
