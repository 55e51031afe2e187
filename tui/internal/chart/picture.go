package chart

import (
	"github.com/NimbleMarkets/ntcharts/canvas/runes"

	"github.com/cardiotwin/cardiotwin/internal/render"
	"github.com/cardiotwin/cardiotwin/tui/internal/canvas"
	"github.com/cardiotwin/cardiotwin/tui/internal/theme"
)

// picture turns pixels, one for each braille dot, into cells, and remembers
// each cell's colour so that text can be written over it.
type picture struct {
	width int
	fills []blend
}

// patch gathers the pixels of one cell.
type patch struct {
	halves [2]blend
	shape  int  // indexes quadrants
	lines  rune // braille bits
	// hidden has the braille bits of a ring behind the tissue.
	hidden rune
	// landmark indexes quadrants with the parts that a landmark's line crosses, and ink is its colour.
	landmark int
	ink      render.RGB
}

// quadrants is indexed by bits: 1 top left, 2 top right, 4 bottom left, 8 bottom right.
var quadrants = []rune(" ▘▝▀▖▌▞▛▗▚▐▜▄▙▟█")

const cellDots = canvas.DotsX * canvas.DotsY

// dotBit is the bit of a dot in a braille glyph, whose fourth row Unicode numbers last.
func dotBit(dx, dy int) rune {
	if dy == 3 {
		return 0x40 << dx
	}
	return 1 << (3*dx + dy)
}

func (p *patch) add(dx, dy int, colour render.RGB) {
	p.halves[dy/2].add(colour)
	p.shape |= 1 << (dy/2*2 + dx)
}

func (p *picture) reset(c canvas.Canvas) {
	p.width, p.fills = c.W, append(p.fills[:0], make([]blend, c.W*c.H)...)
}

// set draws a cell: in quadrants along the outline, in braille where a line
// crosses it, and otherwise as two half blocks.
func (p *picture) set(c canvas.Canvas, x, y int, cell *patch) {
	top, bottom := cell.halves[0], cell.halves[1]
	whole := blend{top.r + bottom.r, top.g + bottom.g, top.b + bottom.b, top.n + bottom.n}
	if cell.landmark != 0 {
		p.setLandmark(c, x, y, cell, whole)
		return
	}
	if whole.n == 0 || c.Theme.ASCII && whole.n < cellDots/2 {
		return
	}
	p.fills[y*p.width+x] = whole
	fill := theme.RGB(whole.mean())
	switch {
	case c.Theme.ASCII:
		c.Set(x, y, ' ', theme.Style{Bg: fill})
	case cell.shape != len(quadrants)-1:
		c.Set(x, y, quadrants[cell.shape], theme.Style{Fg: fill})
	case cell.hidden != 0:
		ink := render.Ring.Colour()
		if whole.mean().Luma() > 0.5 {
			ink = render.Hex(0x0050e0)
		}
		c.Set(x, y, runes.BrailleBlockOffset|cell.hidden, theme.Style{Fg: theme.RGB(ink), Bg: fill})
	case cell.lines != 0:
		c.Set(x, y, runes.BrailleBlockOffset|cell.lines, theme.Style{Fg: theme.RGB(whole.mean().Mix(render.RGB{}, 0.85)), Bg: fill})
	default:
		c.Set(x, y, '▄', theme.Style{Fg: theme.RGB(bottom.mean()), Bg: theme.RGB(top.mean())})
	}
}

// setLandmark draws a solid line over the rest of its cell.
func (p *picture) setLandmark(c canvas.Canvas, x, y int, cell *patch, rest blend) {
	style := theme.Style{Fg: theme.RGB(cell.ink)}
	if cell.shape|cell.landmark == len(quadrants)-1 && rest.n > 0 {
		p.fills[y*p.width+x], style.Bg = rest, theme.RGB(rest.mean())
	} else if c.Theme.Light {
		style.Fg = theme.RGB(cell.ink.Mix(render.RGB{}, 0.35)) // it lies on the outline, against the page
	}
	if c.Theme.ASCII {
		c.Set(x, y, '#', style.With(theme.Bold))
	} else {
		c.Set(x, y, quadrants[cell.landmark], style)
	}
}

// under returns the colour of a cell, and whether it has one.
func (p *picture) under(x, y int) (render.RGB, bool) {
	if i := y*p.width + x; x >= 0 && x < p.width && y >= 0 && i < len(p.fills) && p.fills[i].n > 0 {
		return p.fills[i].mean(), true
	}
	return render.RGB{}, false
}

// Over is the style of text on a colour: black or white, whichever stands out.
func Over(fill render.RGB) theme.Style {
	ink := render.Hex(0xffffff)
	if fill.Luma() > 0.5 {
		ink = render.RGB{}
	}
	return theme.Style{Fg: theme.RGB(ink), Bg: theme.RGB(fill), Attr: theme.Bold}
}

// Label is a few ASCII characters or one symbol of the program's own, to be put on a picture.
type Label struct {
	Text string
	// Style, if it is not zero, replaces the ink that suits the picture.
	Style theme.Style

	figure bool // it is a value, not a mark
	name   bool // it is a landmark's, on a tag of its own
}

// nameTag is the colour behind a landmark's name.
var nameTag = render.Hex(0x232936)

// brightest is the luma on which a white mark still shows.
const brightest = 0.6

// label writes a label about a place in dots. A lone mark is always white,
// so that marks on early and late tissue do not seem to be of two kinds.
func (p *picture) label(c canvas.Canvas, dotX, dotY int, l Label) {
	glyphs := []rune(l.Text)
	place := labelPlace(dotX, dotY, len(glyphs))
	x, y := place.X, place.Y
	middle, _ := p.under(dotX/canvas.DotsX, y)
	for i, glyph := range glyphs {
		style := l.Style
		switch fill, filled := p.under(x+i, y); {
		case style != theme.Style{}:
		case l.name && !c.Theme.Plain():
			style = Over(nameTag)
		case !filled:
			style.Attr = theme.Bold
		case len(glyphs) == 1 && !l.figure:
			style = Over(render.RGB{})
			style.Bg = theme.RGB(fill.Mix(render.RGB{}, 1-brightest/max(fill.Luma(), brightest)))
		default:
			style = Over(middle)
			style.Bg = theme.RGB(fill)
		}
		c.Set(x+i, y, glyph, style)
	}
}

// labelPlace centres some cells on a dot.
func labelPlace(dotX, dotY, width int) canvas.Rect {
	return canvas.Rect{X: (dotX - width + 1) / canvas.DotsX, Y: dotY / canvas.DotsY, W: width, H: 1}
}

type blend struct{ r, g, b, n int32 }

func (b *blend) add(c render.RGB) {
	b.r, b.g, b.b, b.n = b.r+int32(c.R), b.g+int32(c.G), b.b+int32(c.B), b.n+1
}

func (b blend) mean() render.RGB {
	return render.RGB{R: uint8(b.r / b.n), G: uint8(b.g / b.n), B: uint8(b.b / b.n)}
}

// first tells maps apart. They are never changed, so their address serves.
func first(values []float32) *float32 {
	if len(values) == 0 {
		return nil
	}
	return &values[0]
}
