package figure

import (
	"fmt"
	"image/color"
	"strings"

	xfont "golang.org/x/image/font"
	"gonum.org/v1/plot/font"

	"github.com/cardiotwin/cardiotwin/internal/safetext"
)

// style is a kind of text.
type style struct {
	points float64
	colour color.Color
	bold   bool
	// anchor is the part of the text that lies left of its place: 0, centred or right.
	anchor float64
}

const centred, right = 0.5, 1

var (
	heading = style{points: 8, colour: ink, bold: true}
	note    = style{points: 6.5, colour: muted}
)

func (s style) anchored(anchor float64) style {
	s.anchor = anchor
	return s
}

func (s style) font() font.Font {
	f := font.Font{Typeface: "Liberation", Variant: "Sans", Size: font.Points(s.points)}
	if s.bold {
		f.Weight = xfont.WeightBold
	}
	return f
}

func (s style) face() *font.Face {
	face := font.DefaultCache.Lookup(s.font(), font.Points(s.points))
	return &face
}

func (s style) widthMM(text string) float64 { return float64(s.face().Width(text) / length(1)) }

// text writes one line whose capitals are centred on y, and returns where it ends.
func (p pen) text(s style, x, y float64, text string) (endX float64) {
	const capitalMMPerPoint = 0.243
	width := s.widthMM(text)
	x -= s.anchor * width
	p.canvas.SetColor(s.colour)
	p.canvas.FillString(*s.face(), p.at(x, y+capitalMMPerPoint*s.points/2), text)
	return x + width
}

// fitted returns a user's text with its control codes, and the letters that the font lacks, spelled out, and cut to a width.
func (s style) fitted(text string, widthMM float64) string {
	var out strings.Builder
	for _, r := range safetext.Terminal(text) {
		letter := string(r)
		if glyph, err := s.face().Face.GlyphIndex(nil, r); err != nil || glyph == 0 {
			letter = strings.Trim(fmt.Sprintf("%+q", r), "'")
		}
		if s.widthMM(out.String()+letter+"…") > widthMM {
			return out.String() + "…"
		}
		out.WriteString(letter)
	}
	return out.String()
}

// Titled sets a heading over a panel.
func Titled(title string, panel Panel) Panel {
	return Stack(newPanel(panel.widthMM, 5, func(p pen) { p.text(heading, 0, 2, title) }), panel)
}
