package figure

import (
	"strconv"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/cardiotwin/cardiotwin/internal/render"
	"github.com/cardiotwin/cardiotwin/mesh"
	"github.com/cardiotwin/cardiotwin/twin"
	"github.com/cardiotwin/cardiotwin/twin/internal/typeset"
)

// eye draws on a bullseye whose LV has a given radius.
type eye struct {
	pen
	radiusMM float64
}

const rimMM = 3.5 // round a bullseye, for the names of the walls

// bullseye sets a drawing over its colour bar.
func bullseye(q Quantity, widthMM float64, draw func(eye)) Panel {
	return Stack(framed(widthMM, draw), q.bar(widthMM))
}

// framed sets the names of the walls round a drawing.
func framed(widthMM float64, draw func(eye)) Panel {
	size := render.BullseyeBox.Size()
	radius := (widthMM - 2*rimMM) / size.X
	return newPanel(widthMM, radius*size.Y+2*rimMM, func(p pen) {
		e := eye{p, radius}
		draw(e)
		top, bottom, rv := e.place(r2.Vec{Y: 1}), e.place(r2.Vec{Y: -1}), e.place(r2.Vec{X: -1.5})
		p.text(note.anchored(centred), top.X, top.Y-1.8, "LV anterior")
		p.text(note.anchored(centred), top.X, bottom.Y+1.8, "inferior")
		p.text(note.anchored(centred), rv.X, top.Y-1.8, "RV free wall")
	})
}

func (e eye) place(v r2.Vec) r2.Vec {
	return r2.Vec{X: rimMM + e.radiusMM*(v.X-render.BullseyeBox.Min.X), Y: rimMM + e.radiusMM*(render.BullseyeBox.Max.Y-v.Y)}
}

func (e eye) outline(s mesh.Segment) []r2.Vec {
	points := render.SegmentOutline(s)
	for i, v := range points {
		points[i] = e.place(v)
	}
	return points
}

// shade gives each segment a colour, with white between them.
func (e eye) shade(colour func(mesh.Segment) render.RGB) {
	for s := mesh.Segment(1); s <= mesh.NumSegments; s++ {
		e.fill(colour(s), e.outline(s))
	}
	e.rule()
}

func (e eye) blank() { e.shade(func(mesh.Segment) render.RGB { return faint }) }

func (e eye) rule() {
	for s := mesh.Segment(1); s <= mesh.NumSegments; s++ {
		e.stroke(stroke{colour: white, widthMM: 0.3}, e.outline(s))
	}
}

func (e eye) label(s mesh.Segment, colour render.RGB, text string) {
	at := e.place(render.SegmentLabel(s))
	e.text(style{points: min(e.radiusMM/2.9, 7.5), colour: colour, anchor: centred}, at.X, at.Y, text)
}

// spot returns where a place lies, and whether it lies anywhere.
func (e eye) spot(c mesh.Coord) (r2.Vec, bool) {
	at := e.place(render.BullseyePoint(c))
	return at, finite(at.X + at.Y)
}

func (e eye) dot(c mesh.Coord, colour render.RGB, radiusMM float64) {
	if at, ok := e.spot(c); ok {
		e.disc(ink, at, radiusMM+0.12)
		e.disc(colour, at, radiusMM)
	}
}

func (e eye) rank(places []mesh.Coord) {
	for i := len(places) - 1; i >= 0; i-- { // the best on top
		if at, ok := e.spot(places[i]); ok {
			e.badge(at, i+1)
		}
	}
}

// Segments is a bullseye with each segment's mean.
func Segments(q Quantity, widthMM float64) Panel {
	return bullseye(q, widthMM, func(e eye) {
		e.shade(func(s mesh.Segment) render.RGB {
			if v := q.segments[s-1]; finite(v) {
				return q.paint.Colour(v)
			}
			return faint
		})
		for i, v := range q.segments {
			text := ink
			if q.paint.Colour(v).Luma() < 0.5 {
				text = white
			}
			e.label(mesh.Segment(i+1), text, typeset.Number(v, 0))
		}
	})
}

// Numbers is a bullseye with each segment's number, the key to a table.
func Numbers(widthMM float64) Panel {
	return framed(widthMM, func(e eye) {
		e.blank()
		for s := mesh.Segment(1); s <= mesh.NumSegments; s++ {
			e.label(s, ink, strconv.Itoa(int(s)))
		}
	})
}

// Junctions is a bullseye with a run's junctions, coloured by their onsets.
func Junctions(q Quantity, junctions []twin.Junction, widthMM float64) Panel {
	q.label = "onset, ms"
	return bullseye(q, widthMM, func(e eye) {
		e.blank()
		for _, j := range junctions {
			e.dot(j.Coord, q.paint.Colour(j.OnsetMs), 0.85)
		}
	})
}

// Flat is a bullseye of a quantity, averaged through the wall, with any origins numbered.
func Flat(q Quantity, h *mesh.Heart, origins []twin.Origin, widthMM float64) Panel {
	return bullseye(q, widthMM, func(e eye) { e.flat(render.NewBullseye(h).Flatten(q.nodes), q.paint, origins) })
}

func (e eye) flat(flat *render.FlatMap, paint render.Paint, origins []twin.Origin) {
	box, pixels := render.BullseyeBox, e.radiusMM*pixelsPerMM
	e.picture(rimMM, rimMM, int(box.Size().X*pixels), int(box.Size().Y*pixels), func(x, y int) render.RGB {
		v := r2.Vec{X: box.Min.X + (float64(x)+0.5)/pixels, Y: box.Max.Y - (float64(y)+0.5)/pixels}
		if _, on := render.BullseyeCoord(v); !on {
			return white
		}
		return paint.Tint(flat.At(v))
	})
	e.rule()
	var places []mesh.Coord
	for _, origin := range origins {
		places = append(places, origin.Coord)
	}
	e.rank(places)
}
