// Package theme defines the styles and borders of the screens with Lip Gloss,
// and packs them into a form that is small enough for every cell of a canvas.
package theme

import (
	"slices"

	"github.com/charmbracelet/lipgloss"

	"github.com/cardiotwin/cardiotwin/internal/render"
)

// The hues follow Okabe and Ito's palette for colour-blind readers, darkened for light backgrounds.
var (
	blue   = lipgloss.AdaptiveColor{Dark: "#56b4e9", Light: "#0069aa"}
	orange = lipgloss.AdaptiveColor{Dark: "#ffa630", Light: "#d45500"}
	green  = lipgloss.AdaptiveColor{Dark: "#2fcf9f", Light: "#00805c"}
	yellow = lipgloss.AdaptiveColor{Dark: "#f0e442", Light: "#8f6f00"}
	pink   = lipgloss.AdaptiveColor{Dark: "#e08fbe", Light: "#ad4585"}
	red    = lipgloss.AdaptiveColor{Dark: "#ff7052", Light: "#bb2a10"}
	violet = lipgloss.AdaptiveColor{Dark: "#8c8cff", Light: "#5548c8"}

	measuredBlue = lipgloss.AdaptiveColor{Dark: "#9fd4f5", Light: "#0b4a7a"}

	// The greys, from the one that stands out most to the faintest.
	mutedGrey  = lipgloss.AdaptiveColor{Dark: "#919bad", Light: "#5d6675"}
	pastGrey   = lipgloss.AdaptiveColor{Dark: "#66728a", Light: "#99a2b3"}
	borderGrey = lipgloss.AdaptiveColor{Dark: "#4a5468", Light: "#a9b1bf"}
	gridGrey   = lipgloss.AdaptiveColor{Dark: "#3a4252", Light: "#c6ccd6"}
)

// Theme names styles by their use. No meaning rests on colour alone.
// It fills caches as it draws, so only one goroutine may use it at a time.
type Theme struct {
	Options
	Text, Strong, Muted Style
	Border, Grid        Style
	Accent, Selected    Style
	Good, Warn, Bad     Style
	// Measured and Twin draw the two ECGs; Search and Refine the stages of a
	// run, and Past the runs that are not in focus.
	Measured, Twin       Style
	Search, Refine, Past Style
	// Panel frames a part of a screen, and Dialog what is laid over one.
	Panel, Dialog *Box

	categories []Style
	renderer   *lipgloss.Renderer
	codes      codes
}

// New returns the theme for a terminal.
func New(o Options) *Theme {
	t := &Theme{Options: o, renderer: o.renderer()}
	t.codes = codes{attrs: map[Attr]string{}, fg: map[Colour]string{}, bg: map[Colour]string{}}
	text := t.renderer.NewStyle()
	// Without colour, weight tells what stands out from what recedes.
	loud, quiet := text.Bold(t.Plain()), text.Faint(t.Plain())
	for use, style := range map[*Style]lipgloss.Style{
		&t.Text:     text,
		&t.Strong:   text.Bold(true),
		&t.Muted:    text.Foreground(mutedGrey),
		&t.Border:   quiet.Foreground(borderGrey),
		&t.Grid:     quiet.Foreground(gridGrey),
		&t.Past:     quiet.Foreground(pastGrey),
		&t.Accent:   loud.Foreground(blue),
		&t.Selected: text.Foreground(blue).Bold(true).Reverse(true),
		&t.Good:     text.Foreground(green),
		&t.Warn:     loud.Foreground(yellow),
		&t.Bad:      loud.Foreground(red),
		&t.Measured: text.Foreground(measuredBlue),
		&t.Twin:     text.Foreground(orange),
		&t.Search:   text.Foreground(blue),
		&t.Refine:   text.Foreground(orange),
	} {
		*use = t.Pack(style)
	}
	for _, hue := range []lipgloss.AdaptiveColor{blue, orange, green, pink, yellow, violet, red} {
		t.categories = append(t.categories, t.Pack(text.Foreground(hue)))
	}

	panel := text.Border(lipgloss.RoundedBorder())
	if o.ASCII {
		panel = text.Border(lipgloss.ASCIIBorder())
	}
	t.Panel, t.Dialog = newBox(panel), newBox(panel.Padding(0, 1).Margin(0, 1))
	return t
}

// Category returns the style of the i-th of several unordered things, from 0. They repeat after seven.
func (t *Theme) Category(i int) Style { return t.categories[uint(i)%uint(len(t.categories))] }

// Colours returns the colour map to draw in place of m: the one that the user chose, if m is that of activation.
func (t *Theme) Colours(m render.Colormap) render.Colormap {
	if t.Mapping && slices.Equal(m, render.Activation) {
		return render.Mapping
	}
	return m
}

// Plain reports whether things drawn over each other need more than colour to be told apart.
func (t *Theme) Plain() bool { return t.Depth == NoColour }
