package render

import (
	"image"
	"math"

	"gonum.org/v1/gonum/spatial/r3"
)

// Paint says how to colour a Frame.
type Paint struct {
	Scale
	// Contour is the spacing of the contour lines, such as isochrones. Zero draws none.
	Contour float64
	// Banded draws no lines, and gives all between two contours one colour, which reads better in few pixels.
	Banded bool
	// Wave shows the moment WaveMs: a bright front, and resting tissue ahead of it.
	Wave   bool
	WaveMs float64
	// Recovering makes it a wave of recovery, with excited tissue ahead of it.
	Recovering bool
	// Flatten, from 0 to 1, weakens the shading, for a palette with few dark colours.
	Flatten float64
}

// frontMs is the depth of a wave's bright front.
const frontMs = 4

var front, resting = Hex(0xd8fbff), Hex(0x66707f)

// Marker is a dot on the heart, such as a junction.
type Marker struct {
	Point  r3.Vec // in the frame of the heart's nodes
	Colour RGB
	// ThroughMM is the depth of tissue that the marker shows through.
	ThroughMM float64
}

// WallMM is a ThroughMM that shows endocardial points of the near wall and
// hides those of the far one.
const WallMM = 14

// edgeMM is the step in depth between neighbouring pixels that is outlined.
const edgeMM = 9

// Isochrones returns a round spacing that cuts a scale into at most the given number of bands.
func Isochrones(s Scale, bands int) float64 {
	least := (s.Max - s.Min) / float64(bands)
	if !(least > 0) || !finite(least) {
		return 0
	}
	power := math.Pow(10, math.Floor(math.Log10(least)))
	for _, m := range [...]float64{1, 2, 5} {
		if m*power >= least {
			return m * power
		}
	}
	return 10 * power
}

// Level returns the value whose colour v takes: NaN ahead of a wave, and the middle of its band if Banded.
func (paint *Paint) Level(v float64) float64 {
	switch {
	case paint.Wave && v > paint.WaveMs:
		return math.NaN()
	case paint.Banded && paint.Contour > 0:
		return (math.Floor(v/paint.Contour) + 0.5) * paint.Contour
	}
	return v
}

// OnFront reports whether the wave has only just passed a value.
func (paint *Paint) OnFront(v float64) bool {
	return paint.Wave && v <= paint.WaveMs && v > paint.WaveMs-frontMs
}

// excited is the colour of tissue that has yet to recover.
var excited = Hex(0xc8576b)

// Tint returns the colour of a value, before any shading.
func (paint *Paint) Tint(v float64) RGB {
	switch {
	case paint.OnFront(v):
		return front
	case paint.Wave && finite(v) && v > paint.WaveMs:
		if paint.Recovering {
			return excited
		}
		return resting
	}
	return paint.Colour(paint.Level(v))
}

// crosses reports whether a contour line passes between two values.
func (paint *Paint) crosses(a, b float64) bool {
	if !(paint.Contour > 0) || !finite(a+b) || paint.Wave && max(a, b) > paint.WaveMs-frontMs {
		return false
	}
	return math.Floor(a/paint.Contour) != math.Floor(b/paint.Contour)
}

// OnContour reports whether a contour line passes through a pixel.
func (f *Frame) OnContour(x, y int, paint *Paint) bool {
	v := float64(f.At(x, y).Value)
	return paint.crosses(v, float64(f.At(x+1, y).Value)) || paint.crosses(v, float64(f.At(x, y+1).Value))
}

// Edge reports whether a pixel of the heart lies just behind a nearer part, or next to a cut face.
func (f *Frame) Edge(x, y int) bool {
	if x < 1 || y < 1 || x >= f.Width-1 || y >= f.Height-1 {
		return false
	}
	i := y*f.Width + x
	p := &f.pixels[i]
	for _, step := range [...]int{-1, 1, -f.Width, f.Width} {
		if q := &f.pixels[i+step]; q.NearMM > p.NearMM+edgeMM || q.OnCut && !p.OnCut {
			return true
		}
	}
	return false
}

// Colour returns the shaded colour of a pixel, and whether it shows the heart.
func (f *Frame) Colour(x, y int, paint *Paint) (RGB, bool) {
	p := f.At(x, y)
	if p.OnLine() {
		return p.Landmark.Colour(), true
	} else if !p.Hit() {
		return RGB{}, false
	}
	v := float64(p.Value)
	shadow := 0.55 * (1 - paint.Flatten) * (1 - float64(p.Light))
	switch {
	case f.Edge(x, y):
		shadow = 0.65 + 0.35*shadow
	case !paint.Banded && f.OnContour(x, y, paint):
		shadow = 0.35 + 0.65*shadow
	}
	if p.Landmark == Vessel {
		return Vessel.Colour().Mix(RGB{}, shadow), true
	}
	return paint.Tint(v).Mix(RGB{}, shadow), true
}

// Image returns the picture on a transparent background.
func (f *Frame) Image(paint Paint, markers []Marker) *image.RGBA {
	img := image.NewRGBA(image.Rect(0, 0, f.Width, f.Height))
	for y := range f.Height {
		for x := range f.Width {
			if colour, hit := f.Colour(x, y, &paint); hit {
				img.Set(x, y, colour)
			}
		}
	}
	radius := max(min(f.Width, f.Height)/80, 2)
	for _, m := range markers {
		if x, y, hidden := f.Locate(m.Point); hidden <= m.ThroughMM {
			disc(img, x, y, radius+max(radius/3, 1), RGB{})
			disc(img, x, y, radius, m.Colour)
		}
	}
	return img
}

func disc(img *image.RGBA, x, y, radius int, colour RGB) {
	for dy := -radius; dy <= radius; dy++ {
		for dx := -radius; dx <= radius; dx++ {
			if dx*dx+dy*dy <= radius*radius {
				img.Set(x+dx, y+dy, colour)
			}
		}
	}
}
