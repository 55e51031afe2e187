// Package anatomy is the page that shows a heart's labels, coordinates and fibres before it is fitted.
package anatomy

import (
	"fmt"
	"math"
	"slices"

	tea "github.com/charmbracelet/bubbletea"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/internal/render"
	"github.com/cardiotwin/cardiotwin/tui/internal/canvas"
	"github.com/cardiotwin/cardiotwin/tui/internal/chart"
	"github.com/cardiotwin/cardiotwin/tui/internal/load"
	"github.com/cardiotwin/cardiotwin/tui/internal/mapview"
	"github.com/cardiotwin/cardiotwin/tui/internal/scan"
	"github.com/cardiotwin/cardiotwin/tui/internal/screen"
	"github.com/cardiotwin/cardiotwin/tui/internal/theme"
	"github.com/cardiotwin/cardiotwin/tui/internal/view"
)

// Page shows one heart.
type Page struct {
	// Actions are what the user can do with the heart. They lead the key table.
	Actions []screen.Key

	heart   *load.Heart
	layers  []layer
	shown   int
	viewer  mapview.Viewer
	picture chart.Heart
	place   canvas.Rect // of the picture, as last drawn
	// slices is the first layer of a heart that was made from a label map, or nil.
	slices *scan.Slices
}

// New visits every node, so it belongs in a command.
func New(heart *load.Heart) *Page {
	p := &Page{heart: heart, layers: layersOf(heart.Model.Heart())}
	if h := heart.Model.Heart(); h.Scan != nil {
		p.slices = scan.New(h)
		p.layers = slices.Insert(p.layers, 0, layer{name: "Slices", about: "The mesh's surfaces should follow the edges of the labels."})
	}
	// From the base, all four surfaces are in sight.
	p.viewer = mapview.Viewer{View: heart.Surface.ViewNamed("basal"), Bare: true}
	return p
}

func (p *Page) onSlices() bool { return p.slices != nil && p.shown == 0 }

// narrowestSide leaves room for the table of volumes, where it is shown.
func (p *Page) narrowestSide() int {
	if p.onSlices() {
		return scan.PanelColumns
	}
	return 24
}

// Title implements screen.Screen.
func (p *Page) Title() string { return "Heart · " + p.heart.Model.Heart().Name }

// Warnings implements screen.Warner.
func (p *Page) Warnings() []ecg.Warning { return p.heart.Warnings }

// Keys implements screen.Screen.
func (p *Page) Keys(*view.State) []screen.Key {
	n, own := len(p.layers), p.viewer.Keys(p.heart.Surface)
	if p.onSlices() {
		own = p.slices.Keys(nil)
	}
	return slices.Concat(p.Actions, []screen.Key{
		screen.Act("tab", "layer", "show the next layer", func() { p.shown = (p.shown + 1) % n }),
		screen.Act("shift+tab", "", "show the previous layer", func() { p.shown = (p.shown + n - 1) % n }),
	}, own)
}

// Click turns and zooms the heart.
func (p *Page) Click(msg tea.MouseMsg, _ *view.State) tea.Cmd {
	if p.onSlices() {
		return nil
	}
	p.viewer.Click(msg, p.heart.Surface, p.place.Contains(msg.X, msg.Y))
	return nil
}

// Draw implements screen.Screen.
func (p *Page) Draw(c canvas.Canvas, _ *view.State) {
	l, surface := &p.layers[p.shown], p.heart.Surface
	c, side := c.SplitX(c.W - min(max(c.W/3, p.narrowestSide()), 52))
	if p.onSlices() {
		p.slices.DrawShown(c)
		p.drawSide(side)
		return
	}
	c = chart.Panel(c, l.name, canvas.S(p.viewer.Name(surface), c.Theme.Muted)).Inset(1, 0)
	c, legend := c.SplitY(c.H - 1)
	scene := p.viewer.Scene(surface, l.values)
	p.picture.Draw(c, scene, l.paint)
	p.place = c.Bounds()
	for y := range c.H {
		for x := range c.W {
			switch pixel := p.picture.At(x, y); {
			case !pixel.Hit() || pixel.Node < 0:
			case l.classes != nil:
				l.classes[l.classOf(int(pixel.Node))].draw(c, x, y, float64(pixel.Light))
			case l.fibres:
				p.drawFibre(c, x, y, scene.Camera, pixel)
			}
		}
	}
	p.picture.DrawBust(c)
	if l.classes == nil {
		chart.ColourBar(legend.Centred(50, 1), l.paint.Map, l.low, l.high)
	}
	p.drawSide(side)
}

func (k class) draw(c canvas.Canvas, x, y int, light float64) {
	if c.Theme.Plain() {
		c.Set(x, y, k.letter, c.Theme.Text)
		return
	}
	c.Set(x, y, ' ', theme.Style{Bg: theme.RGB(k.colour.Mix(render.RGB{}, 0.55*(1-light)))})
}

func (p *Page) drawFibre(c canvas.Canvas, x, y int, camera render.Camera, pixel render.Pixel) {
	h := p.heart.Model.Heart()
	seen := camera.See(r3.Sub(h.Body.Apply(h.Fibre[pixel.Node]), h.Body.Shift))
	stroke := rune(`-/|\`[int(math.Round(math.Atan2(seen.Y, seen.X)*4/math.Pi))&3])
	if math.Abs(seen.Z) > 0.9 { // end on
		stroke = '·'
	}
	if c.Theme.Plain() {
		c.Set(x, y, stroke, c.Theme.Text)
	} else {
		// The tissue is darkened, so that one ink serves all over it.
		tissue := p.layers[p.shown].paint.Colour(float64(pixel.Value)).Mix(render.RGB{}, 0.55-0.35*float64(pixel.Light))
		c.Set(x, y, stroke, theme.Style{Fg: theme.RGB(render.Hex(0xffffff)), Bg: theme.RGB(tissue)})
	}
}

func (p *Page) drawSide(c canvas.Canvas) {
	t, h, l := c.Theme, p.heart.Model.Heart(), &p.layers[p.shown]
	c = chart.Panel(c, "Layers", canvas.S(fmt.Sprintf("%d nodes", len(h.Nodes)), t.Muted)).Inset(1, 0)
	y := 0
	for i, other := range p.layers {
		if i != p.shown {
			c.Text(1, y, other.name, t.Muted)
			y++
			continue
		}
		c.Text(0, y, " "+l.name+" ", t.Selected)
		for y++; y-i <= len(l.classes); y++ {
			l.classes[y-i-1].draw(c, 2, y, 1)
			c.Text(4, y, l.classes[y-i-1].name, t.Text)
		}
	}
	y = c.Paragraph(y+1, l.about, t.Text) + 1
	if p.onSlices() {
		y = p.slices.DrawVolumes(c, y) + 1
	}
	for _, w := range p.heart.Warnings {
		y = c.Paragraph(y, "! "+w.Message, t.Warn)
	}
	for _, note := range p.heart.Notes {
		// The table of volumes says some of them better.
		if h.Scan == nil || !slices.ContainsFunc(render.VolumeRows(h.Scan), func(r render.VolumeRow) bool { return r.Name == note.Topic }) {
			y = c.Paragraph(y, note.Topic+": "+note.Text, t.Muted)
		}
	}
}
