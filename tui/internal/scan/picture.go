package scan

import (
	"image"
	"math"

	"github.com/NimbleMarkets/ntcharts/canvas/graph"
	"gonum.org/v1/gonum/spatial/r2"

	"github.com/cardiotwin/cardiotwin/internal/render"
	"github.com/cardiotwin/cardiotwin/mesh"
	"github.com/cardiotwin/cardiotwin/tui/internal/canvas"
	"github.com/cardiotwin/cardiotwin/tui/internal/chart"
	"github.com/cardiotwin/cardiotwin/tui/internal/theme"
)

// letters stand for the tissues on a terminal without colour.
var letters = [...]rune{mesh.NoTissue: ' ', mesh.LVBlood: 'l', mesh.LVMuscle: 'M', mesh.RVBlood: 'r', mesh.RVMuscle: 'W', mesh.ScarTissue: 'S', mesh.OtherTissue: '.'}

// shownDark is how far a tissue's colour is darkened for a white line to show on it.
const shownDark = 0.5

func shade(t mesh.Tissue, dark float64) render.RGB {
	return render.TissueColours[t].Mix(render.RGB{}, dark)
}

// picture places a slice on a canvas, as large as fits.
type picture struct {
	canvas.Canvas
	slice *mesh.Slice
	// A pixel is dots wide, and the slice's corner is at the dot corner.
	dots   float64
	corner r2.Vec
}

func newPicture(c canvas.Canvas, s *mesh.Slice) picture {
	room, size := r2.Vec{X: float64(c.W * canvas.DotsX), Y: float64(c.H * canvas.DotsY)}, r2.Vec{X: float64(s.Width), Y: float64(s.Height())}
	dots := min(room.X/size.X, room.Y/size.Y)
	return picture{c, s, dots, r2.Scale(0.5, r2.Sub(room, r2.Scale(dots, size)))}
}

// tissueAt returns what lies under a place in a cell, from 0 at its top to 1 at its bottom.
func (p picture) tissueAt(x, y int, down float64) mesh.Tissue {
	column := math.Floor(((float64(x)+0.5)*canvas.DotsX - p.corner.X) / p.dots)
	row := math.Floor(((float64(y)+down)*canvas.DotsY - p.corner.Y) / p.dots)
	if !(column >= 0 && column < float64(p.slice.Width) && row >= 0 && row < float64(p.slice.Height())) {
		return mesh.NoTissue
	}
	return p.slice.Pixels[int(row)*p.slice.Width+int(column)]
}

func (p picture) drawTissue(dark float64) {
	colour := func(t mesh.Tissue) theme.Colour { return theme.RGB(shade(t, dark)) }
	for y := range p.H {
		for x := range p.W {
			top, middle, bottom := p.tissueAt(x, y, 0.25), p.tissueAt(x, y, 0.5), p.tissueAt(x, y, 0.75)
			switch {
			case p.Theme.Plain():
				p.Set(x, y, letters[middle], p.Theme.Muted)
			case top == bottom || p.Theme.ASCII:
				if middle != mesh.NoTissue {
					p.Set(x, y, ' ', theme.Style{Bg: colour(middle)})
				}
			case top == mesh.NoTissue:
				p.Set(x, y, '▄', theme.Style{Fg: colour(bottom)})
			case bottom == mesh.NoTissue:
				p.Set(x, y, '▀', theme.Style{Fg: colour(top)})
			default:
				p.Set(x, y, '▄', theme.Style{Fg: colour(bottom), Bg: colour(top)})
			}
		}
	}
}

// drawOutline follows drawTissue, and keeps the colour of each cell that it crosses.
func (p picture) drawOutline(outline [][2]r2.Vec) {
	grid := graph.NewBrailleGrid(p.W, p.H, 0, 1, 0, 1)
	dotAt := func(pixel r2.Vec) image.Point {
		return image.Pt(int(p.corner.X+p.dots*pixel.X), int(p.corner.Y+p.dots*pixel.Y))
	}
	for _, ends := range outline {
		for _, dot := range chart.DotsBetween(dotAt(ends[0]), dotAt(ends[1])) {
			grid.Set(dot)
		}
	}
	for cell, glyph := range chart.Patterns(grid) {
		style := p.Theme.Strong
		if t := p.tissueAt(cell.X, cell.Y, 0.5); t != mesh.NoTissue && !p.Theme.Plain() {
			style = theme.Style{Fg: theme.RGB(render.Hex(0xffffff)), Bg: theme.RGB(shade(t, shownDark)), Attr: theme.Bold}
		}
		if p.Theme.ASCII {
			glyph = '*'
		}
		p.Set(cell.X, cell.Y, glyph, style)
	}
}
