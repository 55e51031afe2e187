package figure

import (
	"slices"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/cardiotwin/cardiotwin/internal/render"
	"github.com/cardiotwin/cardiotwin/mesh"
)

func paleTissue(t mesh.Tissue) render.RGB {
	if t == mesh.NoTissue {
		return white
	}
	return render.TissueColours[t].Mix(white, 0.45)
}

// Scan draws a heart's surfaces over the slices of the label map that it was made from.
func Scan(h *mesh.Heart) Panel {
	const columns, marginMM = 4, 1
	const widthMM = float64(PageMM) / columns
	outlines, names := render.Outlines(h), render.SliceNames(h.Scan)
	var panels, rows []Panel
	for i, s := range h.Scan.Slices {
		pixelMM := (widthMM - 2*marginMM) / float64(max(s.Width, s.Height()))
		panels = append(panels, newPanel(widthMM, widthMM+3, func(p pen) {
			dots := pixelMM * pixelsPerMM
			p.picture(marginMM, 0, int(dots*float64(s.Width)), int(dots*float64(s.Height())), func(x, y int) render.RGB {
				return paleTissue(s.Pixels[int(float64(y)/dots)*s.Width+int(float64(x)/dots)])
			})
			var lines [][]r2.Vec
			for _, ends := range outlines[i] {
				lines = append(lines, []r2.Vec{r2.Scale(pixelMM, ends[0]), r2.Scale(pixelMM, ends[1])})
			}
			p.moved(marginMM, 0).stroke(stroke{colour: ink, widthMM: 0.18}, lines...)
			p.text(note.anchored(centred), widthMM/2, widthMM, names[i])
		}))
	}
	for row := range slices.Chunk(panels, columns) {
		rows = append(rows, Row(row...))
	}
	return Stack(append(rows, newPanel(PageMM, 6, func(p pen) {
		p.stroke(stroke{colour: ink, widthMM: 0.18}, line(marginMM, 3, marginMM+4, 3))
		x := p.text(note, marginMM+5, 3, "the mesh's surface")
		for _, t := range render.Tissues(h.Scan) {
			p.box(paleTissue(t), x+5, 1.5, 3, 3)
			x = p.text(note, x+9, 3, t.String())
		}
	}))...)
}
