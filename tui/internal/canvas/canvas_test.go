package canvas

import (
	"slices"
	"strings"
	"testing"
	"unicode"

	"github.com/charmbracelet/x/ansi"

	"github.com/cardiotwin/cardiotwin/tui/internal/theme"
)

var (
	colours = theme.New(theme.Options{})
	plain   theme.Style
)

func TestDrawing(t *testing.T) {
	for _, test := range []struct {
		name string
		draw func(c Canvas)
		want string
	}{
		{"ellipsis", func(c Canvas) { c.Text(0, 0, "abcdefghi", plain) }, "abcdefg…"},
		{"exact fit", func(c Canvas) { c.Text(0, 0, "abcdefgh", plain) }, "abcdefgh"},
		{"off the left", func(c Canvas) { c.Text(-1, 0, "心ab", plain) }, " ab     "},
		{"wide at the edge", func(c Canvas) { c.Text(0, 0, "心電図です", plain) }, "心電図 …"},
		{"wide overwritten", func(c Canvas) { c.Text(0, 0, "心電", plain); c.Text(1, 0, "図", plain) }, " 図     "},
		{"combining", func(c Canvas) { c.Right(0, S("e\u0301a", plain)) }, "      e\u0301a"},
		{"escape code", func(c Canvas) { c.Text(0, 0, "\x1b[2J", plain) }, `\x1b[2J `},
		{"nested clip", func(c Canvas) { c.Sub(Rect{2, 0, 3, 1}).Sub(Rect{-1, -1, 9, 9}).Fill('x', plain) }, "  xxx   "},
		{"negative size", func(c Canvas) { c.Inset(9, 9).Fill('x', plain) }, "        "},
		{"dots", func(c Canvas) {
			c.Braille(0, 0, '⠁', plain)
			c.Braille(0, 0, '⢀', plain)
			c.Braille(-1, 0, '⠂', plain)
		}, "⢁       "},
		{"grid gives way", func(c Canvas) { c.Braille(0, 0, '⠁', colours.Grid); c.Braille(0, 0, '⠈', plain) }, "⠈       "},
	} {
		c := New(8, 1, colours)
		test.draw(c)
		if got := ansi.Strip(c.String()); got != test.want {
			t.Errorf("%s: %q, want %q", test.name, got, test.want)
		}
	}
}

func TestStylesEndWithTheirCells(t *testing.T) {
	c := New(4, 2, theme.New(theme.Options{Depth: theme.Colours256}))
	c.Set(0, 0, 'a', theme.Style{Bg: 0x1ff0000})
	c.Set(2, 0, 'b', theme.Style{Fg: 0x10000ff, Attr: theme.Bold})
	if got, want := c.String(), "\x1b[48;5;196ma\x1b[m \x1b[1m\x1b[38;5;21mb \x1b[m\n    "; got != want {
		t.Errorf("%q, want %q", got, want)
	}
}

func TestWrap(t *testing.T) {
	got := New(5, 1, colours).Wrap("an ECG of ventricles")
	if want := []string{"an", "ECG", "of", "ventr", "icles"}; !slices.Equal(got, want) {
		t.Errorf("%q, want %q", got, want)
	}
}

func FuzzText(f *testing.F) {
	for _, seed := range []string{"心電図", "\x1b]0;x\a", "👩‍⚕️🇬🇧", "\xff\u202e\u0301", "\u009b2J", "a\r\nb", "a\u0903"} {
		f.Add(seed, uint8(7), int8(-1))
	}
	f.Fuzz(func(t *testing.T, text string, width uint8, x int8) {
		c := New(int(width), 1, colours)
		c.Text(0, 0, text, plain)
		c.Text(int(x), 0, text, plain)
		if line := c.String(); ansi.StringWidth(line) > c.W || strings.ContainsFunc(line, unicode.IsControl) {
			t.Errorf("%q in %d cells", line, c.W)
		}
	})
}
