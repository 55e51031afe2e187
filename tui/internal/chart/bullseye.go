package chart

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/cardiotwin/cardiotwin/internal/render"
	"github.com/cardiotwin/cardiotwin/mesh"
	"github.com/cardiotwin/cardiotwin/tui/internal/canvas"
)

// Bullseye draws the AHA segments and the RV free wall. Keep one for each
// view: it samples again only when the map or the size has changed.
type Bullseye struct {
	picture
	place    canvas.Rect // on the terminal
	origin   r2.Vec      // the LV's apex, in dots
	radius   float64     // of the LV, in dots
	segments []mesh.Segment
	values   []float32 // at each dot
	flat     *render.FlatMap
}

// BullseyeRows is the height that a bullseye of some width needs.
func BullseyeRows(width int) int {
	size := render.BullseyeBox.Size()
	return int(math.Ceil(float64(width*canvas.DotsX) * size.Y / size.X / canvas.DotsY))
}

// Draw fills c with a map. Without a map or without colour it draws the segments' outlines alone.
func (b *Bullseye) Draw(c canvas.Canvas, flat *render.FlatMap, paint render.Paint) {
	resized := c.W != b.place.W || c.H != b.place.H
	if b.place = c.Bounds(); resized {
		b.layOut()
	}
	b.reset(c)
	if flat == nil || c.Theme.Plain() {
		b.drawOutlines(c)
	} else {
		if resized || flat != b.flat {
			b.sample(flat)
		}
		paint.Banded, paint.Map = true, c.Theme.Colours(paint.Map)
		b.drawMap(c, &paint)
	}
	b.nameWalls(c)
}

func (b *Bullseye) across() int { return b.place.W * canvas.DotsX }

func (b *Bullseye) layOut() {
	box := render.BullseyeBox
	w, h := float64(b.across()), float64(b.place.H*canvas.DotsY)
	b.radius = max(min((w-1)/box.Size().X, (h-1)/box.Size().Y), 1)
	b.origin = r2.Vec{X: w/2 - b.radius*box.Center().X, Y: h / 2}
	b.segments, b.values, b.flat = make([]mesh.Segment, int(w*h)), make([]float32, int(w*h)), nil
	for i := range b.segments {
		if at, on := render.BullseyeCoord(b.dotPoint(i)); on {
			b.segments[i] = mesh.SegmentOf(at)
		}
	}
}

func (b *Bullseye) sample(flat *render.FlatMap) {
	b.flat = flat
	for i, segment := range b.segments {
		if segment != 0 {
			b.values[i] = float32(flat.At(b.dotPoint(i)))
		}
	}
}

// dotPoint is the point of the bullseye in the middle of a dot.
func (b *Bullseye) dotPoint(i int) r2.Vec {
	return b.point(float64(i%b.across())+0.5, float64(i/b.across())+0.5)
}

func (b *Bullseye) point(dotX, dotY float64) r2.Vec {
	return r2.Vec{X: (dotX - b.origin.X) / b.radius, Y: (b.origin.Y - dotY) / b.radius}
}

func (b *Bullseye) dot(p r2.Vec) (x, y int) {
	return int(b.origin.X + p.X*b.radius), int(b.origin.Y - p.Y*b.radius)
}

// divides reports whether a dot has another segment to its right or below it.
func (b *Bullseye) divides(i int) bool {
	for _, next := range [...]int{i + 1, i + b.across()} {
		if next < len(b.segments) && b.segments[next] != 0 && b.segments[next] != b.segments[i] {
			return true
		}
	}
	return false
}

func (b *Bullseye) drawMap(c canvas.Canvas, paint *render.Paint) {
	for y := range c.H {
		for x := range c.W {
			var cell patch
			for k := range cellDots {
				dx, dy := k%canvas.DotsX, k/canvas.DotsX
				i := (y*canvas.DotsY+dy)*b.across() + x*canvas.DotsX + dx
				if b.segments[i] == 0 {
					continue
				}
				if cell.add(dx, dy, paint.Tint(float64(b.values[i]))); b.divides(i) {
					cell.lines |= dotBit(dx, dy)
				}
			}
			b.set(c, x, y, &cell)
		}
	}
}

func (b *Bullseye) drawOutlines(c canvas.Canvas) {
	if c.Theme.ASCII {
		b.drawChequers(c)
		return
	}
	from, to := b.point(0.5, float64(c.H*canvas.DotsY)-0.5), b.point(float64(b.across())-0.5, 0.5)
	p := Plot{c, Axis{Min: from.X, Max: to.X}, Axis{Min: from.Y, Max: to.Y}}
	for _, outline := range outlines {
		p.Line(Pen{Style: c.Theme.Past}, len(outline), func(i int) (float64, float64) { return outline[i].X, outline[i].Y })
	}
}

// chequers has a texture for each Segment, unlike its neighbours'. Lines of ASCII would fill the segments.
const chequers = " " + ".-.-.-" + "-.-.-." + ":~:~" + "." + ".-.-.-"

func (b *Bullseye) drawChequers(c canvas.Canvas) {
	for y := range c.H {
		for x := range c.W {
			if segment := b.segments[(y*canvas.DotsY+canvas.DotsY/2)*b.across()+x*canvas.DotsX]; segment != 0 {
				c.Set(x, y, rune(chequers[segment]), c.Theme.Past)
			}
		}
	}
}

var outlines = func() (all [mesh.NumSegments][]r2.Vec) {
	for i := range all {
		all[i] = render.SegmentOutline(mesh.Segment(i + 1))
	}
	return all
}()

// nameWalls writes in the corners, which the discs leave free.
func (b *Bullseye) nameWalls(c canvas.Canvas) {
	box, t := render.BullseyeBox, c.Theme
	left, top := b.dot(r2.Vec{X: box.Min.X, Y: 0.97})
	right, bottom := b.dot(r2.Vec{X: box.Max.X, Y: -0.97})
	c = c.Sub(canvas.Rect{X: left / canvas.DotsX, Y: top / canvas.DotsY, W: (right-left)/canvas.DotsX + 1, H: bottom/canvas.DotsY - top/canvas.DotsY + 1})
	c.Text(0, 0, "RV", t.Strong)
	c.Right(0, canvas.S("LV", t.Strong))
	if c.W >= 42 {
		gap := int((b.origin.X-b.radius)/canvas.DotsX) - left/canvas.DotsX
		c.Text(gap, 0, "ant", t.Muted)
		c.Text(gap, c.H-1, "inf", t.Muted)
	}
}

// Mark puts a label at a place on the bullseye that was last drawn on c.
func (b *Bullseye) Mark(c canvas.Canvas, at mesh.Coord, l Label) {
	x, y := b.dot(render.BullseyePoint(at))
	b.label(c, x, y, l)
}

// Shade marks all but the lowest values of a map by their density, on a bullseye that has only outlines.
func (b *Bullseye) Shade(c canvas.Canvas, flat *render.FlatMap, paint render.Paint) {
	for y := range c.H {
		for x := range c.W {
			i := (y*canvas.DotsY+canvas.DotsY/2)*b.across() + x*canvas.DotsX
			if b.segments[i] == 0 {
				continue
			}
			if v := flat.At(b.dotPoint(i)); finite(v) && plainGlyph(c.Theme, &paint, v) != density(c.Theme, 0) {
				c.Set(x, y, plainGlyph(c.Theme, &paint, v), c.Theme.Text)
			}
		}
	}
}

// Figures writes a value in each segment, or the text none where it is NaN. A
// figure that would run into one nearer the apex moves a row outward, or is left out.
func (b *Bullseye) Figures(c canvas.Canvas, value func(mesh.Segment) float64, none string) {
	var taken []canvas.Rect
	for segment := mesh.Segment(mesh.NumSegments); segment > 0; segment-- {
		l := Label{Text: none, figure: true}
		if v := value(segment); finite(v) {
			l.Text = Whole(v)
		} else if none == "" {
			continue
		}
		at := render.SegmentLabel(segment)
		x, y := b.dot(at)
		for _, y := range [...]int{y, y - int(math.Copysign(canvas.DotsY, at.Y))} {
			place := labelPlace(x, y, len(l.Text))
			if slices.ContainsFunc(taken, func(r canvas.Rect) bool { return r.Y == place.Y && r.X <= place.X+place.W && place.X <= r.X+r.W }) {
				continue
			}
			if taken = append(taken, place); c.Theme.Plain() && c.Theme.ASCII {
				l.Text = " " + l.Text + " " // the texture would read as signs and decimal points
			}
			b.label(c, x, y, l)
			break
		}
	}
}

// Point returns the point of the bullseye in a cell of the terminal, and whether the cell is in the picture.
func (b *Bullseye) Point(x, y int) (r2.Vec, bool) {
	return b.point((float64(x-b.place.X)+0.5)*canvas.DotsX, (float64(y-b.place.Y)+0.5)*canvas.DotsY), b.place.Contains(x, y)
}

// CellHeight is the height of a cell in the bullseye's units.
func (b *Bullseye) CellHeight() float64 { return canvas.DotsY / b.radius }
