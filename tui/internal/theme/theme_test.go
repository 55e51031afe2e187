package theme

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/charmbracelet/lipgloss"

	"github.com/cardiotwin/cardiotwin/internal/render"
)

func TestDetect(t *testing.T) {
	type env = map[string]string
	for _, test := range []struct {
		env  env
		want Options
	}{
		{env{"TERM": "xterm-256color"}, Options{Depth: Colours256}},
		{env{"COLORTERM": "truecolor", "COLORFGBG": "15;0"}, Options{}},
		{env{"COLORTERM": "24bit", "COLORFGBG": "0;default;15"}, Options{Light: true}},
		{env{"COLORTERM": "truecolor", "NO_COLOR": "1"}, Options{Depth: NoColour}},
		{env{"TERM": "xterm-kitty", "CI": "true"}, Options{}},
		{env{"TERM": "xterm-direct"}, Options{}},
		{env{"TERM": "screen"}, Options{Depth: Colours256}},
		{env{"TERM": "linux"}, Options{Depth: Colours256, ASCII: true}},
		{env{"TERM": "vt100"}, Options{Depth: NoColour, ASCII: true}},
	} {
		if got := Detect(func(name string) string { return test.env[name] }); got != test.want {
			t.Errorf("%v: %+v, want %+v", test.env, got, test.want)
		}
	}
}

func TestThePaletteFindsXtermsOwnColours(t *testing.T) {
	want := map[uint32]int{0x000000: 16, 0xffffff: 231, 0x5f87af: 67, 0xd7005f: 161}
	for i := range 24 {
		want[0x010101*uint32(8+10*i)] = 232 + i
	}
	th := New(Options{Depth: Colours256})
	for rgb, index := range want {
		if got := string(th.AppendChange(nil, Style{}, Style{Fg: RGB(render.Hex(rgb))})); got != fmt.Sprintf("\x1b[38;5;%dm", index) {
			t.Errorf("%06x: %q, want colour %d", rgb, got, index)
		}
	}
}

func TestGreysStayGreyIn256Colours(t *testing.T) {
	const firstGrey = 232
	for _, light := range []bool{false, true} {
		th := New(Options{Depth: Colours256, Light: light})
		for _, style := range []Style{th.Muted, th.Border, th.Grid} {
			var index int
			code := string(th.AppendChange(nil, Style{}, style))
			if _, err := fmt.Sscanf(code, "\x1b[38;5;%dm", &index); err != nil {
				t.Fatalf("%q: %v", code, err)
			}
			// The cube's own greys lie on its diagonal, from 16 in steps of 36+6+1.
			if index < firstGrey && (index-16)%43 != 0 {
				t.Errorf("%06x is drawn in colour %d", style.Fg&0xffffff, index)
			}
		}
	}
}

func TestRoundingIsSlight(t *testing.T) {
	for v := range 256 {
		got := RGB(render.RGB{R: uint8(v), G: uint8(255 - v), B: uint8(v)})
		for i, want := range []int{v, 255 - v, v} {
			if off := int(got>>(8*i)&0xff) - want; off < -3 || off > 3 || want%255 == 0 && off != 0 {
				t.Errorf("%d in channel %d of %06x moved by %d", want, i, got, off)
			}
		}
	}
}

// The codes are those of ECMA-48 and xterm.
func TestAppendChange(t *testing.T) {
	red, blue := RGB(render.Hex(0xff0000)), RGB(render.Hex(0x0000ff))
	for _, test := range []struct {
		look     Options
		from, to Style
		want     string
	}{
		{Options{}, Style{Fg: red}, Style{Fg: red}, ""},
		{Options{}, Style{Fg: red}, Style{Fg: red, Bg: blue}, "\x1b[48;2;0;0;255m"},
		{Options{}, Style{Fg: red, Bg: blue}, Style{Fg: red}, "\x1b[m\x1b[38;2;255;0;0m"},
		{Options{}, Style{Attr: Bold}, Style{Attr: Faint}, "\x1b[m\x1b[2m"},
		{Options{Depth: NoColour}, Style{Fg: red}, Style{Bg: blue}, ""},
		{Options{Depth: NoColour}, Style{}, Style{Fg: red, Attr: Bold | Reverse}, "\x1b[1;7m"},
	} {
		if got := string(New(test.look).AppendChange(nil, test.from, test.to)); got != test.want {
			t.Errorf("%+v from %v to %v: %q, want %q", test.look, test.from, test.to, got, test.want)
		}
	}
}

func TestPackUndoesGloss(t *testing.T) {
	for _, look := range []Options{{}, {Light: true}, {Depth: Colours256}} {
		th := New(look)
		for _, style := range []Style{th.Text, th.Selected, {Fg: RGB(render.RGB{}), Bg: RGB(render.Hex(0x213141)), Attr: Faint}} {
			if got := th.Pack(th.Gloss(style)); got != style {
				t.Errorf("%+v: %v came back as %v", look, style, got)
			}
		}
	}
}

func TestOutline(t *testing.T) {
	th := New(Options{})
	for want, box := range map[string]*Box{
		"╭──╮\n│  │\n╰──╯":          th.Panel,
		"╭─╮\n╰─╯":                  th.Panel,
		"╭╮\n││\n╰╯":                th.Panel,
		" ╭───╮ \n │   │ \n ╰───╯ ": th.Dialog,
		"+-+\n| |\n+-+":             New(Options{ASCII: true}).Panel,
	} {
		w, h := lipgloss.Size(want)
		got := []rune(strings.Repeat(strings.Repeat(" ", w)+"\n", h))
		for _, glyph := range box.Outline(w, h) {
			got[glyph.Y*(w+1)+glyph.X] = glyph.Rune
		}
		if string(got) != want+"\n" {
			t.Errorf("got\n%swant\n%s", string(got), want)
		}
	}
}

// WCAG 2 asks for a contrast of 4.5 for text, and 3 for graphics and bold text.
func TestContrast(t *testing.T) {
	luminance := func(c Colour) (sum float64) {
		for i, weight := range []float64{0.0722, 0.7152, 0.2126} {
			sum += weight * math.Pow((float64(c>>(8*i)&0xff)/255+0.055)/1.055, 2.4)
		}
		return sum + 0.05
	}
	for light, background := range map[bool]Colour{false: 0x14161b, true: 0xffffff} {
		th := New(Options{Light: light})
		for least, styles := range map[float64][]Style{
			4.5: {th.Muted, th.Accent, th.Good, th.Warn, th.Bad},
			3:   append(th.categories, th.Measured, th.Twin),
		} {
			for _, style := range styles {
				a, b := luminance(style.Fg), luminance(background)
				if ratio := max(a/b, b/a); ratio < least {
					t.Errorf("%06x on %06x: %.1f", style.Fg&0xffffff, background, ratio)
				}
			}
		}
	}
}
