package render

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"
)

// lineDepthMM is the tissue that a landmark's line shows through: smoothing sinks it
// a little, and a valve's ring lies on the inner side of its wall.
const lineDepthMM = 5

// drawLines marks the pixels of the rings and grooves, over the triangles.
func (f *Frame) drawLines() {
	s := f.surface
	// A line is one pixel wide in a terminal, and about a mm in a large picture.
	reach := int(f.pixelsMM * 0.4)
	for _, l := range s.landmarks {
		if l.Kind != Ring && l.Kind != Groove || !s.Shows(l) {
			continue
		}
		for i := 1; i < len(l.Line); i++ {
			from, to := s.Place(l.Line[i-1]), s.Place(l.Line[i])
			if s.cut.beyond(from) > 0 || s.cut.beyond(to) > 0 {
				continue
			}
			from, to = f.toPixels(f.basis.see(from)), f.toPixels(f.basis.see(to))
			steps := math.Ceil(math.Hypot(to.X-from.X, to.Y-from.Y))
			for step := 0.0; step < steps; step++ {
				f.dab(r3.Add(from, r3.Scale(step/steps, r3.Sub(to, from))), reach, l.Kind)
			}
		}
	}
}

// dab marks the pixels within reach of a point of a line.
func (f *Frame) dab(at r3.Vec, reach int, kind LandmarkKind) {
	x0, y0 := int(math.Floor(at.X)), int(math.Floor(at.Y))
	for y := max(y0-reach, 0); y <= min(y0+reach, f.Height-1); y++ {
		for x := max(x0-reach, 0); x <= min(x0+reach, f.Width-1); x++ {
			switch p := &f.pixels[y*f.Width+x]; {
			case float64(p.NearMM)-at.Z <= lineDepthMM: // also just off the outline
				p.Landmark = kind
			case kind == Ring:
				p.OverRing = true
			}
		}
	}
}
