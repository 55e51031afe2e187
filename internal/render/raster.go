package render

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"
)

// Scene is what to draw.
type Scene struct {
	Surface *Surface
	Camera  Camera
	// Values has an entry for each node of the heart, or is nil for bare tissue.
	Values []float32
}

// Pixel is the nearest point of the surface along one line of sight.
type Pixel struct {
	NearMM float32 // toward the viewer from the heart's centre; -Inf off the heart
	Value  float32 // not finite where there is none
	Light  float32 // from 0 to 1
	Node   int32   // the heart's nearest node, for picking; -1 off the heart
	OnCut  bool    // it shows the face that a Plane made
	// Landmark is the kind that it shows, of a Marked surface. OverRing is set if it hides a ring.
	Landmark LandmarkKind
	OverRing bool
}

// Hit reports whether the pixel shows the heart.
func (p Pixel) Hit() bool { return p.Node >= 0 }

// OnLine reports whether the pixel shows a ring or a groove, which may lie just off the heart.
func (p Pixel) OnLine() bool { return p.Landmark == Ring || p.Landmark == Groove }

var empty = Pixel{NearMM: float32(math.Inf(-1)), Value: float32(math.NaN()), Node: -1}

// Frame is a z-buffered picture of square pixels, not yet coloured. The zero
// value is ready to use, and drawing again reuses its memory.
type Frame struct {
	Width, Height int

	pixels   []Pixel
	surface  *Surface
	basis    basis
	middle   r3.Vec   // the point, as the camera sees it, at the picture's centre
	pixelsMM float64  // pixels to a mm
	seen     []r3.Vec // each point, in pixels across and down and in mm toward the viewer
	light    []float32
	values   []float32
}

// lamp lies above the viewer's left shoulder.
var lamp = r3.Unit(r3.Vec{X: -0.25, Y: 0.4, Z: 0.88})

// Draw replaces the picture with one of the scene.
func (f *Frame) Draw(scene Scene, width, height int) {
	f.Width, f.Height = max(width, 0), max(height, 0)
	f.pixels = resized(f.pixels, f.Width*f.Height)
	for i := range f.pixels {
		f.pixels[i] = empty
	}
	f.surface, f.basis = scene.Surface, scene.Camera.basis()
	if len(f.pixels) == 0 || len(f.surface.points) == 0 {
		return
	}
	f.project(scene.Camera.Zoom)
	f.sample(scene.Values)
	for _, t := range f.surface.triangles {
		f.fill(t)
	}
	f.drawLines()
}

func resized[T any](s []T, n int) []T { return slices.Grow(s[:0], n)[:n] }

// project places and lights every point.
func (f *Frame) project(zoom float64) {
	s := f.surface
	f.seen, f.light = resized(f.seen, len(s.points)), resized(f.light, len(s.points))
	for i := range s.points {
		f.seen[i] = f.basis.see(s.points[i].at)
		normal := f.basis.see(s.points[i].normal)
		f.light[i] = float32(0.8*max(r3.Dot(normal, lamp), 0) + 0.2*max(normal.Z, 0))
	}
	w, h := float64(f.Width), float64(f.Height)
	f.middle, f.pixelsMM = r3.Vec{}, zoom*min(w, h)/(2*s.radius)
	if zoom <= 0 {
		box := bounds(len(f.seen), func(i int) r3.Vec { return f.seen[i] })
		f.middle, f.pixelsMM = box.Center(), 0.98*min(w/box.Size().X, h/box.Size().Y)
	}
	for i, p := range f.seen {
		f.seen[i] = f.toPixels(p)
	}
}

// sample gives every point its value. Next to a node without one, it takes its nearest node's.
func (f *Frame) sample(values []float32) {
	f.values = resized(f.values, len(f.surface.points))
	for i := range f.values {
		p := &f.surface.points[i]
		if p.onVessel || int(max(p.node, p.other)) >= len(values) {
			f.values[i] = empty.Value
			continue
		}
		f.values[i] = values[p.node]
		if step := values[p.other] - values[p.node]; finite(float64(step)) {
			f.values[i] += p.fraction * step
		}
	}
}

func (f *Frame) toPixels(p r3.Vec) r3.Vec {
	return r3.Vec{
		X: float64(f.Width)/2 + (p.X-f.middle.X)*f.pixelsMM,
		Y: float64(f.Height)/2 - (p.Y-f.middle.Y)*f.pixelsMM,
		Z: p.Z,
	}
}

// fill draws one triangle, if it faces the viewer.
func (f *Frame) fill(t [3]int32) {
	a, b, c := f.seen[t[0]], f.seen[t[1]], f.seen[t[2]]
	area := (c.X-a.X)*(b.Y-a.Y) - (b.X-a.X)*(c.Y-a.Y)
	if !(area > 0) {
		return
	}
	x0, x1 := covered(min(a.X, b.X, c.X), max(a.X, b.X, c.X), f.Width)
	y0, y1 := covered(min(a.Y, b.Y, c.Y), max(a.Y, b.Y, c.Y), f.Height)
	const slack = -1e-9 // so that rounding leaves no crack along a shared edge
	for y := y0; y < y1; y++ {
		for x := x0; x < x1; x++ {
			dx, dy := float64(x)+0.5-a.X, float64(y)+0.5-a.Y
			wb := ((c.X-a.X)*dy - (c.Y-a.Y)*dx) / area
			wc := ((b.Y-a.Y)*dx - (b.X-a.X)*dy) / area
			wa := 1 - wb - wc
			if wa < slack || wb < slack || wc < slack {
				continue
			}
			near := float32(wa*a.Z + wb*b.Z + wc*c.Z)
			if p := &f.pixels[y*f.Width+x]; near > p.NearMM {
				*p = f.blend(t, [3]float32{float32(wa), float32(wb), float32(wc)})
				p.NearMM = near
			}
		}
	}
}

// covered returns the pixels, of n, whose centres lie between lo and hi.
func covered(lo, hi float64, n int) (first, end int) {
	return int(math.Ceil(max(lo-0.5, 0))), int(min(hi+0.5, float64(n)))
}

// blend interpolates a triangle's corners with barycentric weights.
func (f *Frame) blend(t [3]int32, weights [3]float32) Pixel {
	var p Pixel
	heaviest := 0
	for k, w := range weights {
		p.Light += w * f.light[t[k]]
		p.Value += w * f.values[t[k]]
		if w > weights[heaviest] {
			heaviest = k
		}
	}
	corner := &f.surface.points[t[heaviest]]
	p.Node, p.OnCut = corner.node, corner.onCut
	if corner.onVessel {
		p.Landmark = Vessel
	}
	return p
}

// At returns a pixel. Outside the frame it shows nothing.
func (f *Frame) At(x, y int) Pixel {
	if x < 0 || y < 0 || x >= f.Width || y >= f.Height {
		return empty
	}
	return f.pixels[y*f.Width+x]
}

// Locate returns the pixel of a point given in the frame of the heart's nodes,
// and how far behind the visible surface it lies: 0 if nothing hides it, and
// +Inf if it has been cut away.
func (f *Frame) Locate(point r3.Vec) (x, y int, hiddenMM float64) {
	if f.surface == nil {
		return -1, -1, math.Inf(1)
	}
	point = f.surface.Place(point)
	p := f.toPixels(f.basis.see(point))
	x, y = int(math.Floor(p.X)), int(math.Floor(p.Y))
	if f.surface.cut.beyond(point) > 0 {
		return x, y, math.Inf(1)
	}
	return x, y, max(float64(f.At(x, y).NearMM)-p.Z, 0)
}
