package theme

import (
	"io"
	"strings"

	"github.com/charmbracelet/lipgloss"
	"github.com/muesli/termenv"
)

// The colour profiles that the screens are drawn for.
const (
	TrueColour = termenv.TrueColor
	Colours256 = termenv.ANSI256
	NoColour   = termenv.Ascii
)

// Options describe a terminal. The zero value is a dark one with true colour.
type Options struct {
	Depth termenv.Profile // TrueColour, Colours256 or NoColour
	Light bool            // the background is light
	ASCII bool            // the font has no braille, blocks or box lines
	// Mapping colours activation from red to purple, as electroanatomical mapping systems do.
	Mapping bool
}

// environment lets termenv read its variables through a function like os.Getenv.
type environment func(string) string

func (e environment) Getenv(name string) string { return e(name) }
func (environment) Environ() []string           { return nil }

// Detect reads a terminal's options from its environment, as os.Getenv gives
// it. It asks the terminal nothing.
func Detect(getenv func(string) string) Options {
	output := termenv.NewOutput(io.Discard, termenv.WithEnvironment(environment(getenv)), termenv.WithTTY(true))
	term := getenv("TERM")
	monochrome := term == "dumb" || strings.HasPrefix(term, "vt")
	// Sixteen colours cannot show a map, and the terminals that claim no more
	// (TERM=xterm, screen or linux) accept the codes of 256.
	o := Options{Depth: Colours256, ASCII: monochrome || term == "linux"}
	switch {
	case output.EnvNoColor() || monochrome:
		o.Depth = NoColour
	// termenv knows neither terminfo's direct-colour names nor Windows Terminal seen from WSL.
	case output.Profile == TrueColour || strings.HasSuffix(term, "-direct") || getenv("WT_SESSION") != "":
		o.Depth = TrueColour
	}
	// COLORFGBG ends with the background's number among the 16 basic colours.
	pair := getenv("COLORFGBG")
	o.Light = strings.HasSuffix(pair, ";15") || strings.HasSuffix(pair, ";7")
	return o
}

// renderer returns a Lip Gloss renderer that is told the profile and the
// background, so that it never asks the terminal and waits for an answer.
func (o Options) renderer() *lipgloss.Renderer {
	r := lipgloss.NewRenderer(io.Discard)
	r.SetHasDarkBackground(!o.Light)
	r.SetColorProfile(o.Depth)
	if o.Depth == NoColour {
		// That profile would also drop bold and reverse, which mark the selection.
		// Theme.Gloss leaves out the colours instead.
		r.SetColorProfile(termenv.ANSI)
	}
	return r
}
