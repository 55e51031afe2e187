package chart

import (
	"slices"

	"github.com/cardiotwin/cardiotwin/internal/render"
	"github.com/cardiotwin/cardiotwin/mesh"
	"github.com/cardiotwin/cardiotwin/tui/internal/canvas"
	"github.com/cardiotwin/cardiotwin/tui/internal/theme"
)

// The least heights of a picture for the names of its landmarks, and for those of its grooves too.
const namedRows, fullyNamedRows = 12, 22

// Annotate names the ventricles and the landmarks in sight on the heart that was last
// drawn on c, and adds the bust. It keeps clear of the marks, so call it after them.
func (h *Heart) Annotate(c canvas.Canvas, heart *mesh.Heart) {
	h.DrawBust(c)
	h.nameVentricles(c, heart)
	if rowsOf(c) < namedRows {
		return
	}
	surface := h.drawn.surface
	// Where names crowd, those of the kinds that come first are kept.
	for _, kind := range []render.LandmarkKind{render.Spot, render.Vessel, render.Ring, render.Groove} {
		for _, l := range surface.Landmarks() {
			if l.Kind == kind && surface.Shows(l) {
				h.nameLandmark(c, l)
			}
		}
	}
}

func (h *Heart) nameLandmark(c canvas.Canvas, l render.Landmark) {
	const shallowMM = 6
	x, y, hiddenMM := h.frame.Locate(l.At)
	switch l.Kind {
	case render.Spot:
		if hiddenMM <= shallowMM {
			h.name(c, x, y, l.Short)
		}
	case render.Vessel:
		if h.frame.At(x, y).Landmark == render.Vessel && hiddenMM <= 2*l.RadiusMM {
			h.name(c, x, y, l.Short)
		}
	case render.Groove:
		// The name stands beside the line, and does not break it.
		if hiddenMM <= shallowMM/2 && rowsOf(c) >= fullyNamedRows {
			h.name(c, x+len(l.Short)+2*canvas.DotsX, y, l.Short)
		}
	case render.Ring:
		var seen, kept int
		for _, p := range l.Line {
			if _, _, mm := h.frame.Locate(p); mm <= shallowMM {
				seen, kept = seen+1, kept+1
			} else if finite(mm) {
				kept++
			}
		}
		if 3*seen > len(l.Line) {
			h.name(c, x, y, l.Short)
		} else if 3*kept > len(l.Line) && seesThrough(c) {
			h.name(c, x, y, "("+l.Short+")")
		}
	}
}

// name writes a text about a dot or in a row next to it, unless all three places are taken.
func (h *Heart) name(c canvas.Canvas, dotX, dotY int, text string) {
	if dotX < 0 || dotY < 0 {
		return
	}
	if c.Theme.Plain() {
		text = " " + text + " "
	}
	dotX = max(min(dotX, c.W*canvas.DotsX-len(text)-1), len(text))
	for _, rows := range []int{0, 1, -1} {
		y := dotY + rows*canvas.DotsY
		place := labelPlace(dotX, y, len(text))
		touches := func(r canvas.Rect) bool {
			return place.Y >= r.Y && place.Y < r.Y+r.H && place.X <= r.X+r.W && r.X <= place.X+place.W
		}
		if y >= 0 && place.Y < c.H && !slices.ContainsFunc(h.taken, touches) {
			h.label(c, dotX, y, Label{Text: text, name: true})
			h.taken = append(h.taken, place)
			return
		}
	}
}

// nameVentricles writes LV and RV in the middle of what shows of each.
func (h *Heart) nameVentricles(c canvas.Canvas, heart *mesh.Heart) {
	onMuscle := func(p render.Pixel) bool { return p.Hit() && p.Landmark != render.Vessel }
	var sides [2]struct{ x, y, n int }
	for y := range c.H {
		for x := range c.W {
			if p := h.At(x, y); onMuscle(p) {
				side := &sides[heart.Coords[p.Node].Ventricle]
				side.x, side.y, side.n = side.x+x, side.y+y, side.n+1
			}
		}
	}
	for v, side := range sides {
		if 8*side.n <= sides[0].n+sides[1].n {
			continue
		}
		// The middle of a crescent may lie on the other ventricle.
		x, y := side.x/side.n, side.y/side.n
		if p := h.At(x, y); onMuscle(p) && int(heart.Coords[p.Node].Ventricle) == v {
			h.name(c, x*canvas.DotsX+1, y*canvas.DotsY, mesh.Ventricle(v).String())
		}
	}
}

// DrawBust shows where the viewer stands by a small figure of the patient, in
// a corner that the heart leaves empty. It takes the largest size that fits.
func (h *Heart) DrawBust(c canvas.Canvas) {
	const fewestRows, mostRows = 4, 8
	for rows := min(c.H/3, mostRows); rows >= fewestRows; rows-- {
		w := 2*rows - 1
		for _, corner := range []canvas.Rect{{X: 0, Y: 0}, {X: c.W - w, Y: 0}, {X: 0, Y: c.H - rows}, {X: c.W - w, Y: c.H - rows}} {
			if corner.W, corner.H = w, rows; h.empty(corner) {
				drawBust(c.Sub(corner), h.drawn.camera)
				h.taken = append(h.taken, corner)
				return
			}
		}
	}
}

// Reserve keeps the names and the bust out of some cells of the picture.
func (h *Heart) Reserve(r canvas.Rect) { h.taken = append(h.taken, r) }

// empty reports whether some cells, and a column to either side, have nothing in them.
func (h *Heart) empty(r canvas.Rect) bool {
	for y := r.Y; y < r.Y+r.H; y++ {
		for x := r.X - 1; x <= r.X+r.W; x++ {
			if h.At(x, y).Hit() || slices.ContainsFunc(h.taken, func(t canvas.Rect) bool { return t.Contains(x, y) }) {
				return false
			}
		}
	}
	return true
}

func drawBust(c canvas.Canvas, camera render.Camera) {
	t := c.Theme
	halfW, halfH := float64(c.W*canvas.DotsX)/2, float64(c.H*canvas.DotsY)/2
	var p picture
	p.reset(c)
	for y := range c.H {
		for x := range c.W {
			var cell patch
			var dots, heart int
			for i := range cellDots {
				dx, dy := i%canvas.DotsX, i/canvas.DotsX
				colour, overHeart, hit := render.Bust(camera, (float64(x*canvas.DotsX+dx)+0.5-halfW)/halfH, (halfH-float64(y*canvas.DotsY+dy)-0.5)/halfH)
				if overHeart {
					heart++
				}
				if hit {
					cell.add(dx, dy, colour)
					dots++
				}
			}
			switch {
			case !t.Plain():
				p.set(c, x, y, &cell)
			case t.ASCII && heart > cellDots/4:
				c.Set(x, y, '@', t.Strong)
			case t.ASCII && dots >= cellDots/2:
				c.Set(x, y, '%', t.Past)
			case !t.ASCII && heart > cellDots/4:
				c.Set(x, y, '░', t.Past)
			case !t.ASCII:
				c.Set(x, y, quadrants[cell.shape], t.Past)
			}
		}
	}
	// From the side, only the nearer shoulder is named, beside the bust and not on it.
	const sideOn = 0.3
	left, right := render.BustLeft, render.BustLeft
	right.X = -right.X
	left, right = camera.See(left), camera.See(right)
	apart := max(left.X-right.X, right.X-left.X, left.Y-right.Y, right.Y-left.Y) > sideOn
	name := func(letter rune, x, y float64) {
		c.Mark(min(max(int((halfW+x*halfH)/canvas.DotsX), 0), c.W-1), int((halfH-y*halfH)/canvas.DotsY), letter, t.Text.With(theme.Bold))
	}
	if !apart {
		left.X, right.X = halfW/halfH, halfW/halfH
	}
	if apart || left.Z > right.Z {
		name('L', left.X, left.Y)
	}
	if apart || right.Z > left.Z {
		name('R', right.X, right.Y)
	}
}
