// Package render draws the heart as a shaded picture, and holds the colour maps
// that the screens, the report and the figures share. It knows no terminal.
package render

import (
	"fmt"
	"math"
)

// RGB is an opaque sRGB colour. It implements color.Color.
type RGB struct{ R, G, B uint8 }

// Hex returns the colour 0xRRGGBB.
func Hex(v uint32) RGB { return RGB{uint8(v >> 16), uint8(v >> 8), uint8(v)} }

// RGBA implements color.Color.
func (c RGB) RGBA() (r, g, b, a uint32) {
	return uint32(c.R) * 0x101, uint32(c.G) * 0x101, uint32(c.B) * 0x101, 0xffff
}

// String returns the colour as CSS writes it.
func (c RGB) String() string { return fmt.Sprintf("#%02x%02x%02x", c.R, c.G, c.B) }

// Mix returns the colour a fraction t, from 0 to 1, of the way from c to d.
func (c RGB) Mix(d RGB, t float64) RGB {
	mix := func(a, b uint8) uint8 { return uint8(float64(a) + t*(float64(b)-float64(a)) + 0.5) }
	return RGB{mix(c.R, d.R), mix(c.G, d.G), mix(c.B, d.B)}
}

// Luma is the brightness from 0 to 1, with the weights of ITU-R BT.709.
func (c RGB) Luma() float64 {
	return (0.2126*float64(c.R) + 0.7152*float64(c.G) + 0.0722*float64(c.B)) / 255
}

// Colormap is a list of evenly spaced colours.
type Colormap []RGB

// The sequential maps change steadily in lightness, so they read in grey and
// with any colour vision. They sample the public-domain plasma and viridis maps,
// short of the dark ends, where shading could no longer be seen.
var (
	// Activation runs from early, in yellow, to late, in violet.
	Activation = colormap(0xf6e826, 0xfdb42f, 0xf1834c, 0xda5a6a, 0xb83289, 0x8b0aa5, 0x5302a3)
	// Uncertainty runs from low, in blue, to high, in yellow.
	Uncertainty = colormap(0x414487, 0x31688e, 0x23888e, 0x22a884, 0x54c568, 0xa5db36, 0xfde725)
	// Recovery runs from early, in pale green, to late, in deep blue.
	Recovery = colormap(0xe6f5b0, 0xa6dcb0, 0x5cc0c0, 0x2b9bc4, 0x2270b4, 0x2b46a0)
	// Duration runs from short, in cream, to long, in deep red.
	Duration = colormap(0xfdf0c4, 0xfbcb82, 0xf59b52, 0xe0663a, 0xb93a32, 0x86202e)
	// Difference runs from blue through a pale middle to orange.
	Difference = colormap(0x1f62b0, 0x7fb2dd, 0xeeeeea, 0xf2b060, 0xc2570c)
)

// Mapping runs from early, in red, to late, in purple, as on an electroanatomical mapping
// system. Its lightness rises and falls, so it does not read in grey or with every colour vision.
var Mapping = colormap(0xf01818, 0xff8c10, 0xf8ec20, 0x30d030, 0x18d0d8, 0x2050f0, 0xa820e0)

// NoValue is the colour of tissue that has no value, such as scar.
var NoValue = Hex(0xa39ba0)

func colormap(stops ...uint32) Colormap {
	m := make(Colormap, len(stops))
	for i, stop := range stops {
		m[i] = Hex(stop)
	}
	return m
}

// At returns the colour at t, which is clamped to [0, 1]. NaN gives NoValue.
func (m Colormap) At(t float64) RGB {
	switch {
	case math.IsNaN(t) || len(m) == 0:
		return NoValue
	case t <= 0:
		return m[0]
	case t >= 1 || len(m) == 1:
		return m[len(m)-1]
	}
	whole, part := math.Modf(t * float64(len(m)-1))
	return m[int(whole)].Mix(m[int(whole)+1], part)
}

// Scale gives a colour to each value of a quantity.
type Scale struct {
	Map      Colormap
	Min, Max float64
}

// Spanning returns the scale that covers the finite values, or 0 to 0 if there are none.
func Spanning(m Colormap, values []float32) Scale {
	s := Scale{m, math.Inf(1), math.Inf(-1)}
	for _, v := range values {
		if v := float64(v); finite(v) {
			s.Min, s.Max = min(s.Min, v), max(s.Max, v)
		}
	}
	if s.Min > s.Max {
		return Scale{Map: m}
	}
	return s
}

// Fraction places v between 0 and 1. It is NaN if v is not finite.
func (s Scale) Fraction(v float64) float64 {
	switch {
	case !finite(v):
		return math.NaN()
	case v <= s.Min:
		return 0
	case v >= s.Max:
		return 1
	}
	return (v - s.Min) / (s.Max - s.Min)
}

// Colour returns the colour of v.
func (s Scale) Colour(v float64) RGB { return s.Map.At(s.Fraction(v)) }

func finite(v float64) bool { return v-v == 0 }
