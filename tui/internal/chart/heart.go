package chart

import (
	"github.com/NimbleMarkets/ntcharts/canvas/runes"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/internal/render"
	"github.com/cardiotwin/cardiotwin/tui/internal/canvas"
	"github.com/cardiotwin/cardiotwin/tui/internal/theme"
)

// Heart draws the shaded ventricles. Keep one for each view: it reuses its
// memory, and rasterises again only when the scene or the size has changed.
type Heart struct {
	picture
	frame render.Frame
	drawn sceneKey
	// taken lists the cells of the names and marks in the picture.
	taken []canvas.Rect
}

type sceneKey struct {
	surface *render.Surface
	camera  render.Camera
	values  *float32
	w, h    int
}

// linedRows is the least height at which contour lines leave room for the colours between them.
const linedRows = 24

// rowsOf is the height of the largest square in c, which sets the size of a heart.
func rowsOf(c canvas.Canvas) int { return min(c.H, c.W*canvas.DotsX/canvas.DotsY) }

// seesThrough reports whether a picture is large and fine enough to show the valves behind the near wall.
func seesThrough(c canvas.Canvas) bool { return rowsOf(c) >= 28 && !c.Theme.Plain() && !c.Theme.ASCII }

// Draw fills c with a scene.
func (h *Heart) Draw(c canvas.Canvas, scene render.Scene, paint render.Paint) {
	if key := (sceneKey{scene.Surface, scene.Camera, first(scene.Values), c.W, c.H}); key != h.drawn {
		h.frame.Draw(scene, c.W*canvas.DotsX, c.H*canvas.DotsY)
		h.drawn = key
	}
	if c.Theme.Depth == theme.Colours256 {
		paint.Flatten = 0.55 // the palette would turn deep shade to grey
	}
	paint.Banded, paint.Map = true, c.Theme.Colours(paint.Map)
	h.reset(c)
	h.taken = h.taken[:0]
	for y := range c.H {
		for x := range c.W {
			if c.Theme.Plain() {
				h.drawPlain(c, x, y, &paint)
			} else {
				h.drawShaded(c, x, y, &paint)
			}
		}
	}
}

// Mark puts a label at a point of the heart that was last drawn on c, unless
// more than throughMM of tissue hides it. It reports whether it did.
func (h *Heart) Mark(c canvas.Canvas, point r3.Vec, throughMM float64, l Label) bool {
	x, y, hidden := h.frame.Locate(point)
	if x < 0 || y < 0 || hidden > throughMM {
		return false
	}
	if c.Theme.Plain() && l.Style == (theme.Style{}) {
		l.Style.Attr = theme.Bold | theme.Reverse
	}
	h.label(c, x, y, l)
	h.taken = append(h.taken, labelPlace(x, y, len([]rune(l.Text))))
	return true
}

// At returns what the middle of a cell shows.
func (h *Heart) At(x, y int) render.Pixel {
	return h.frame.At(x*canvas.DotsX+canvas.DotsX/2, y*canvas.DotsY+canvas.DotsY/2)
}

// drawPlain shows the value by a glyph's density, and leaves a gap where one part lies before another.
func (h *Heart) drawPlain(c canvas.Canvas, x, y int, paint *render.Paint) {
	p := h.At(x, y)
	var edges int
	var line rune // braille bits
	var kind render.LandmarkKind
	for i := range cellDots {
		px, py := x*canvas.DotsX+i%canvas.DotsX, y*canvas.DotsY+i/canvas.DotsX
		if q := h.frame.At(px, py); q.OnLine() {
			line, kind = line|dotBit(i%canvas.DotsX, i/canvas.DotsX), q.Landmark
		} else if q.Hit() && h.frame.Edge(px, py) {
			edges++
		}
	}
	switch {
	case line != 0 && c.Theme.ASCII && kind == render.Ring:
		c.Set(x, y, 'o', c.Theme.Strong)
	case line != 0 && c.Theme.ASCII:
		c.Set(x, y, 'x', c.Theme.Strong)
	case line != 0:
		c.Set(x, y, runes.BrailleBlockOffset|line, c.Theme.Strong)
	case edges >= 2 || !p.Hit():
	case p.Landmark == render.Vessel:
		c.Set(x, y, '│', c.Theme.Past)
	case h.drawn.values == nil:
		swatch(c, x, y, paint.Map, 0.7*float64(p.Light))
	default:
		c.Set(x, y, plainGlyph(c.Theme, paint, float64(p.Value)), c.Theme.Text)
	}
}

// plainGlyph stands for a value where there is no colour. A wave is shown as
// its front between resting and active tissue, and not by time.
func plainGlyph(t *theme.Theme, paint *render.Paint, v float64) rune {
	switch {
	case !paint.Wave || !finite(v):
		return density(t, paint.Fraction(paint.Level(v)))
	case paint.OnFront(v):
		return density(t, 1)
	case v > paint.WaveMs:
		return density(t, 0)
	}
	return density(t, 0.5)
}

func (h *Heart) drawShaded(c canvas.Canvas, x, y int, paint *render.Paint) {
	var cell patch
	for dy := range canvas.DotsY {
		for dx := range canvas.DotsX {
			px, py := x*canvas.DotsX+dx, y*canvas.DotsY+dy
			colour, hit := h.frame.Colour(px, py, paint)
			if !hit {
				continue
			}
			p := h.frame.At(px, py)
			if p.OnLine() {
				if p.Landmark == render.Groove && c.Theme.Light {
					colour = nameTag // in the colour of the page it would look like a crack
				}
				cell.landmark, cell.ink = cell.landmark|1<<(dy/2*2+dx), colour
				continue
			}
			if cell.add(dx, dy, colour); c.H >= linedRows && h.frame.OnContour(px, py, paint) {
				cell.lines |= dotBit(dx, dy)
			}
			if p.OverRing && seesThrough(c) {
				cell.hidden |= dotBit(dx, dy)
			}
		}
	}
	h.set(c, x, y, &cell)
}
