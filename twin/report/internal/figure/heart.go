package figure

import (
	"slices"
	"strconv"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/internal/render"
	"github.com/cardiotwin/cardiotwin/mesh"
	"github.com/cardiotwin/cardiotwin/twin"
)

// View is a heart, whole or cut, from one side.
type View struct {
	name  string
	scene render.Scene
}

// Views returns five views that together show nearly all of a heart, and five more of its inside.
func Views(h *mesh.Heart) (main, inside []View) {
	whole := render.NewSurface(h)
	view := func(name string, s *render.Surface, camera render.Camera) View {
		return View{name, render.Scene{Surface: s.Marked(), Camera: camera}}
	}
	sections := whole.Sections()
	cut := func(name string, i int) View { return view(name, whole.Cut(sections[i].Plane), sections[i].Camera) }
	return []View{
			view("RAO 30", whole, render.RAO),
			view("LAO 45", whole, render.LAO),
			view("posterior", whole, render.Posterior),
			view("apical", whole, whole.Apical()),
			cut("cut: inferior half", 0),
		}, []View{
			cut("cut: anterior half", 1),
			cut("cut: LV septum", 2),
			cut("cut: LV lateral wall", 3),
			view("basal", whole, whole.Basal()),
			view("endocardia, from the front", whole.Cavities(), whole.Upright()),
		}
}

// Maps paints a quantity on rows of views, over one colour bar. Origins are numbered where they can be seen.
func Maps(q Quantity, origins []twin.Origin, rows ...[]View) Panel {
	var panels []Panel
	for _, views := range rows {
		var row []Panel
		for _, view := range views {
			row = append(row, view.panel(q, origins, PageMM/float64(len(views))))
		}
		panels = append(panels, Row(row...))
	}
	return Stack(append(panels, Centre(q.bar(PageMM/2)))...)
}

func (v View) panel(q Quantity, origins []twin.Origin, widthMM float64) Panel {
	const marginMM = 1.5
	pictureMM := 0.82 * widthMM
	return newPanel(widthMM, pictureMM+5.5, func(p pen) {
		var frame render.Frame
		v.scene.Values = q.nodes
		frame.Draw(v.scene, int((widthMM-2*marginMM)*pixelsPerMM), int(pictureMM*pixelsPerMM))
		p.picture(marginMM, 0, frame.Width, frame.Height, func(x, y int) render.RGB {
			if colour, hit := frame.Colour(x, y, &q.paint); hit {
				return colour
			}
			return white
		})
		p.moved(marginMM, 0).nameLandmarks(&frame, v.scene.Surface)
		for i := len(origins) - 1; i >= 0; i-- { // the best on top
			if x, y, hiddenMM := frame.Locate(origins[i].PositionMm); hiddenMM <= render.WallMM && frame.At(x, y).Hit() {
				p.badge(r2.Vec{X: marginMM + float64(x)/pixelsPerMM, Y: float64(y) / pixelsPerMM}, i+1)
			}
		}
		p.text(note.anchored(centred), widthMM/2, pictureMM+2, v.name)
	})
}

// nameLandmarks names the valves and the arteries that are in sight. A small picture has no room for more.
func (p pen) nameLandmarks(frame *render.Frame, s *render.Surface) {
	const shallowMM = 6
	name := style{points: 5, colour: ink, bold: true, anchor: centred}
	for _, l := range s.Landmarks() {
		x, y, hiddenMM := frame.Locate(l.At)
		seen := l.Kind == render.Vessel && frame.At(x, y).Landmark == render.Vessel && hiddenMM <= 1.5*l.RadiusMM
		if l.Kind == render.Ring {
			hidden := func(at r3.Vec) bool { _, _, mm := frame.Locate(at); return mm > shallowMM }
			seen = 3*len(slices.DeleteFunc(slices.Clone(l.Line), hidden)) > 2*len(l.Line)
		}
		if seen && s.Shows(l) {
			at, widthMM := r2.Vec{X: float64(x) / pixelsPerMM, Y: float64(y) / pixelsPerMM}, name.widthMM(l.Short)+0.8
			p.box(white, at.X-widthMM/2, at.Y-1, widthMM, 2)
			p.text(name, at.X, at.Y, l.Short)
		}
	}
}

// badge marks a place with its rank.
func (p pen) badge(at r2.Vec, rank int) {
	p.disc(white, at, 1.75)
	p.disc(ink, at, 1.5)
	p.text(style{points: 6, colour: white, bold: true, anchor: centred}, at.X, at.Y, strconv.Itoa(rank))
}
