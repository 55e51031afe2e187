package theme

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/charmbracelet/lipgloss"
	"github.com/charmbracelet/x/ansi"

	"github.com/cardiotwin/cardiotwin/internal/render"
)

// Colour is an RGB colour. The zero value is the terminal's own.
type Colour uint32

// RGB converts a colour of a map or a picture. It keeps 6 bits of each channel,
// which moves it by 3 of 255 at most. The shades of a turning heart then
// repeat, and Lip Gloss need not convert thousands of new ones for each frame.
func RGB(c render.RGB) Colour {
	v := exact(c)
	return v&^0x030303 | v>>6&0x030303 // the top bits fill the bottom, so that white stays white
}

func exact(c render.RGB) Colour { return 1<<24 | Colour(c.R)<<16 | Colour(c.G)<<8 | Colour(c.B) }

// Attr is a set of text attributes, which work without colour too.
type Attr uint8

// The attributes.
const (
	Bold Attr = 1 << iota
	Faint
	Reverse
)

// Style is a lipgloss.Style packed for one cell. The original takes over 500
// bytes and cannot be compared, and a frame has thousands of cells. The zero
// value is the terminal's plain text.
type Style struct {
	Fg, Bg Colour
	Attr   Attr
}

// With returns the style with more attributes.
func (s Style) With(a Attr) Style {
	s.Attr |= a
	return s
}

// Pack keeps the colours and attributes of a Lip Gloss style. Colours must be adaptive or complete ones, in RGB.
func (t *Theme) Pack(s lipgloss.Style) Style {
	packed := Style{Fg: t.packColour(s.GetForeground()), Bg: t.packColour(s.GetBackground())}
	if s.GetBold() {
		packed.Attr |= Bold
	}
	if s.GetFaint() {
		packed.Attr |= Faint
	}
	if s.GetReverse() {
		packed.Attr |= Reverse
	}
	return packed
}

func (t *Theme) packColour(c lipgloss.TerminalColor) Colour {
	var hex string
	switch c := c.(type) {
	case lipgloss.CompleteColor:
		hex = c.TrueColor
	case lipgloss.AdaptiveColor:
		if hex = c.Light; t.renderer.HasDarkBackground() {
			hex = c.Dark
		}
	}
	rgb := ansi.XParseColor(hex)
	if rgb == nil {
		return 0
	}
	r, g, b, _ := rgb.RGBA()
	return exact(render.RGB{R: uint8(r >> 8), G: uint8(g >> 8), B: uint8(b >> 8)})
}

// Gloss is the reverse of Pack: the Lip Gloss style that draws s on this terminal.
func (t *Theme) Gloss(s Style) lipgloss.Style {
	style := t.renderer.NewStyle()
	if s.Attr != 0 {
		style = style.Bold(s.Attr&Bold != 0).Faint(s.Attr&Faint != 0).Reverse(s.Attr&Reverse != 0)
	}
	if s.Fg != 0 && !t.Plain() {
		style = style.Foreground(t.glossColour(s.Fg))
	}
	if s.Bg != 0 && !t.Plain() {
		style = style.Background(t.glossColour(s.Bg))
	}
	return style
}

func (t *Theme) glossColour(c Colour) lipgloss.CompleteColor {
	complete := lipgloss.CompleteColor{TrueColor: fmt.Sprintf("#%06x", uint32(c)&0xffffff)}
	if t.Depth == Colours256 {
		complete.ANSI256 = strconv.Itoa(nearest256(render.Hex(uint32(c))))
	}
	return complete
}

// nearest256 picks from xterm's 6×6×6 cube and its 24 greys. The first 16
// colours are left alone, since users redefine them. The libraries pick worse:
// termenv v0.16.0 uses only the darkest of the greys, and ansi.Convert256 turns
// our muted grey into teal.
func nearest256(c render.RGB) int {
	levels := [6]int{0, 95, 135, 175, 215, 255}
	grey := min(max(((int(c.R)+int(c.G)+int(c.B))/3-3)/10, 0), 23)
	var cube, cubeError, greyError int
	for _, v := range [3]int{int(c.R), int(c.G), int(c.B)} {
		step := max((v-35)/40, min(v/48, 1))
		cube = 6*cube + step
		cubeError += (v - levels[step]) * (v - levels[step])
		greyError += (v - 8 - 10*grey) * (v - 8 - 10*grey)
	}
	if greyError < cubeError {
		return 232 + grey
	}
	return 16 + cube
}

// codes caches the escape codes of each set of attributes and each colour that has been drawn.
type codes struct {
	attrs  map[Attr]string
	fg, bg map[Colour]string
}

// code returns the escape code with which Lip Gloss starts text in a style, and keeps it under a key.
func code[K comparable](t *Theme, cache map[K]string, key K, s Style) string {
	start, ok := cache[key]
	if !ok {
		start, _, _ = strings.Cut(t.Gloss(s).Render("x"), "x")
		cache[key] = start
	}
	return start
}

// AppendChange appends the escape codes that change the terminal's style from
// one to another. The attributes and the two colours each get a code of their
// own, since a picture repeats its colours far more often than their pairs.
func (t *Theme) AppendChange(out []byte, from, to Style) []byte {
	if t.Plain() {
		from, to = Style{Attr: from.Attr}, Style{Attr: to.Attr}
	}
	// Lip Gloss has codes only to turn things on.
	if from.Attr&^to.Attr != 0 || from.Fg != 0 && to.Fg == 0 || from.Bg != 0 && to.Bg == 0 {
		out, from = append(out, ansi.ResetStyle...), Style{}
	}
	if from.Attr != to.Attr {
		out = append(out, code(t, t.codes.attrs, to.Attr, Style{Attr: to.Attr})...)
	}
	if from.Fg != to.Fg {
		out = append(out, code(t, t.codes.fg, to.Fg, Style{Fg: to.Fg})...)
	}
	if from.Bg != to.Bg {
		out = append(out, code(t, t.codes.bg, to.Bg, Style{Bg: to.Bg})...)
	}
	return out
}
