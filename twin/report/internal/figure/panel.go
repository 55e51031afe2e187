// Package figure draws a run's ECG, maps, bullseyes and convergence as panels.
// The HTML report holds them one by one, and the publication figure all together.
package figure

import (
	"image"
	"image/color"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/plot/vg"

	"github.com/cardiotwin/cardiotwin/internal/render"
)

// PageMM is the width of a full panel: two columns of a journal, which also
// fits between the margins of A4 and of US Letter.
const PageMM = 180

var (
	ink   = render.Hex(0x1b2430)
	muted = render.Hex(0x5b6675)
	faint = render.Hex(0xdfe3e9)
	white = render.Hex(0xffffff)
	blue  = render.Hex(0x0b63ce)
	amber = render.Hex(0xb45309)
)

// Panel is a drawing of a fixed size.
type Panel struct {
	widthMM, heightMM float64
	// draw is nil for a gap.
	draw func(pen)
	// parts are the panels that this one joins. It is a row of them, or has its one part centred, or else is a stack.
	parts        []Panel
	row, centred bool
}

func newPanel(widthMM, heightMM float64, draw func(pen)) Panel {
	return Panel{widthMM: widthMM, heightMM: heightMM, draw: draw}
}

// Centre sets a panel in the middle of the page's width.
func Centre(panel Panel) Panel {
	whole := newPanel(PageMM, panel.heightMM, func(p pen) { panel.draw(p.moved((PageMM-panel.widthMM)/2, 0)) })
	whole.parts, whole.centred = []Panel{panel}, true
	return whole
}

// Row sets panels side by side.
func Row(panels ...Panel) Panel { return join(r2.Vec{X: 1}, panels) }

// Stack sets panels one under another.
func Stack(panels ...Panel) Panel { return join(r2.Vec{Y: 1}, panels) }

func join(along r2.Vec, panels []Panel) (joined Panel) {
	corners := make([]r2.Vec, len(panels))
	for i, panel := range panels {
		corners[i] = r2.Vec{X: along.X * joined.widthMM, Y: along.Y * joined.heightMM}
		joined.widthMM = max(joined.widthMM, corners[i].X+panel.widthMM)
		joined.heightMM = max(joined.heightMM, corners[i].Y+panel.heightMM)
	}
	joined.parts, joined.row = panels, along.X > 0
	joined.draw = func(p pen) {
		for i, panel := range panels {
			if panel.draw != nil {
				panel.draw(p.moved(corners[i].X, corners[i].Y))
			}
		}
	}
	return joined
}

// Gap is an empty square, to part the panels of a Row or a Stack.
func Gap(mm float64) Panel { return newPanel(mm, mm, nil) }

// pen draws in mm, to the right and down from a panel's top left corner.
type pen struct {
	canvas vg.Canvas
	corner vg.Point
}

func length(mm float64) vg.Length { return vg.Length(mm) * vg.Millimeter }

func (p pen) at(x, y float64) vg.Point {
	return vg.Point{X: p.corner.X + length(x), Y: p.corner.Y - length(y)}
}

func (p pen) moved(x, y float64) pen { return pen{p.canvas, p.at(x, y)} }

func (p pen) rectangle(x, y, width, height float64) vg.Rectangle {
	return vg.Rectangle{Min: p.at(x, y+height), Max: p.at(x+width, y)}
}

func (p pen) path(lines ...[]r2.Vec) (path vg.Path) {
	for _, line := range lines {
		for i, point := range line {
			if i == 0 {
				path.Move(p.at(point.X, point.Y))
			} else {
				path.Line(p.at(point.X, point.Y))
			}
		}
	}
	return path
}

func line(x0, y0, x1, y1 float64) []r2.Vec { return []r2.Vec{{X: x0, Y: y0}, {X: x1, Y: y1}} }

// stroke is a kind of line.
type stroke struct {
	colour  color.Color
	widthMM float64
	dashed  bool
}

func (p pen) stroke(s stroke, lines ...[]r2.Vec) {
	var dashes []vg.Length
	if s.dashed {
		dashes = []vg.Length{length(1), length(0.5)}
	}
	p.canvas.SetColor(s.colour)
	p.canvas.SetLineWidth(length(s.widthMM))
	p.canvas.SetLineDash(dashes, 0)
	p.canvas.Stroke(p.path(lines...))
}

func (p pen) fill(colour color.Color, outline []r2.Vec) {
	path := p.path(outline)
	path.Close()
	p.canvas.SetColor(colour)
	p.canvas.Fill(path)
}

func (p pen) box(colour color.Color, x, y, width, height float64) {
	p.canvas.SetColor(colour)
	p.canvas.Fill(p.rectangle(x, y, width, height).Path())
}

func (p pen) disc(colour color.Color, centre r2.Vec, radiusMM float64) {
	// Four Bézier quarters, since the back ends do not agree on where an arc starts.
	const bulge = 0.5523
	at := func(v r2.Vec) vg.Point { return p.at(centre.X+v.X, centre.Y+v.Y) }
	var path vg.Path
	from := r2.Vec{X: radiusMM}
	path.Move(at(from))
	for range 4 {
		to := r2.Vec{X: -from.Y, Y: from.X}
		path.CubeTo(at(r2.Add(from, r2.Scale(bulge, to))), at(r2.Add(to, r2.Scale(bulge, from))), at(to))
		from = to
	}
	p.canvas.SetColor(colour)
	p.canvas.Fill(path)
}

// pixelsPerMM makes the pictures within a panel a little finer than 300 dpi.
const pixelsPerMM = 12

// picture fills a rectangle with the colours of its pixels.
func (p pen) picture(x, y float64, columns, rows int, colour func(column, row int) render.RGB) {
	img := image.NewRGBA(image.Rect(0, 0, columns, rows))
	for row := range rows {
		for column := range columns {
			c := colour(column, row)
			img.SetRGBA(column, row, color.RGBA{R: c.R, G: c.G, B: c.B, A: 0xff})
		}
	}
	p.canvas.DrawImage(p.rectangle(x, y, float64(columns)/pixelsPerMM, float64(rows)/pixelsPerMM), img)
}

func finite(v float64) bool { return v-v == 0 }
