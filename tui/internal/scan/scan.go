// Package scan shows a heart's surfaces over the slices of the label map that it was made from.
package scan

import (
	"fmt"
	"math"
	"slices"

	tea "github.com/charmbracelet/bubbletea"
	"gonum.org/v1/gonum/spatial/r2"

	"github.com/cardiotwin/cardiotwin/internal/render"
	"github.com/cardiotwin/cardiotwin/mesh"
	"github.com/cardiotwin/cardiotwin/tui/internal/canvas"
	"github.com/cardiotwin/cardiotwin/tui/internal/chart"
	"github.com/cardiotwin/cardiotwin/tui/internal/screen"
	"github.com/cardiotwin/cardiotwin/tui/internal/theme"
	"github.com/cardiotwin/cardiotwin/tui/internal/view"
)

// PanelColumns is the width of a panel that holds the table of volumes.
const PanelColumns = 40

// Slices is a tab, and a layer of the page that shows a heart.
type Slices struct {
	heart *mesh.Heart
	// outlines is nil until it is first drawn.
	outlines [][][2]r2.Vec
	names    []string
	tissues  []mesh.Tissue
	shown    int
	places   []canvas.Rect // of the small slices, as last drawn
}

// New takes a heart that has a scan, and starts halfway down it.
func New(h *mesh.Heart) *Slices {
	return &Slices{heart: h, names: render.SliceNames(h.Scan), tissues: render.Tissues(h.Scan), shown: len(h.Scan.Slices) / 3}
}

// Title implements screen.Screen.
func (s *Slices) Title() string { return "Slices" }

// Keys implements screen.Screen.
func (s *Slices) Keys(*view.State) []screen.Key {
	n := len(s.names)
	return []screen.Key{screen.Pair("up down k j", "slice", "show the previous or the next slice", func(by int) { s.shown = (s.shown + n + by) % n })}
}

// Click enlarges a small slice.
func (s *Slices) Click(msg tea.MouseMsg, _ *view.State) tea.Cmd {
	i := slices.IndexFunc(s.places, func(r canvas.Rect) bool { return r.Contains(msg.X, msg.Y) })
	if i >= 0 && screen.IsClick(msg) {
		s.shown = i
	}
	return nil
}

// Draw implements screen.Screen.
func (s *Slices) Draw(c canvas.Canvas, _ *view.State) {
	c, side := c.SplitX(c.W - min(max(c.W*2/5, PanelColumns), 72))
	s.DrawShown(c)
	all, table := side.SplitY(side.H - 8)
	s.drawAll(chart.Panel(all, "All slices"))
	table = chart.Panel(table, "Volumes").Inset(1, 0)
	table.Paragraph(s.DrawVolumes(table, 0), "The heart is measured over the labelled slices, and then whole.", c.Theme.Muted)
}

// DrawShown fills a panel with one slice, under the heart's outline.
func (s *Slices) DrawShown(c canvas.Canvas) {
	if s.outlines == nil {
		s.outlines = render.Outlines(s.heart)
	}
	t := c.Theme
	c = chart.Panel(c, "Surfaces over the label map", canvas.S(fmt.Sprintf("%d of %d · %s", s.shown+1, len(s.names), s.names[s.shown]), t.Muted))
	legend := s.legend(c)
	c, below := c.SplitY(c.H - len(legend))
	p := newPicture(c, &s.heart.Scan.Slices[s.shown])
	p.drawTissue(shownDark)
	p.drawOutline(s.outlines[s.shown])
	for y, row := range legend {
		below.Centre(y, row...)
	}
}

// legend breaks into as many rows as it needs.
func (s *Slices) legend(c canvas.Canvas) [][]canvas.Span {
	t, line := c.Theme, "⠒⠒"
	if t.ASCII {
		line = "**"
	}
	rows := [][]canvas.Span{{canvas.S(line, t.Strong), canvas.S(" mesh", t.Muted)}}
	for _, tissue := range s.tissues {
		swatch := canvas.S("  ", theme.Style{Bg: theme.RGB(shade(tissue, shownDark))})
		if t.Plain() {
			swatch = canvas.S(string(letters[tissue]), t.Text)
		}
		item, last := []canvas.Span{canvas.S("  ", t.Text), swatch, canvas.S(" "+tissue.String(), t.Muted)}, len(rows)-1
		if c.Measure(rows[last]...)+c.Measure(item...) > c.W {
			rows = append(rows, item[1:])
		} else {
			rows[last] = append(rows[last], item...)
		}
	}
	return rows
}

// drawAll draws every slice small, in the grid that makes them largest. Where they would be mere blots, it lists their names.
func (s *Slices) drawAll(c canvas.Canvas) {
	count, columns := len(s.names), 1
	rows := func(columns int) int { return (count + columns - 1) / columns }
	side := func(columns int) int { return min(c.W/columns, 2*(c.H/rows(columns)-1)) }
	for other := range count {
		if side(other+1) > side(columns) {
			columns = other + 1
		}
	}
	s.places = s.places[:0]
	if side(columns) < 8 {
		for i, name := range s.names {
			style, row := c.Theme.Muted, c.Row(i-max(s.shown+1-c.H, 0))
			if i == s.shown {
				style = c.Theme.Selected
			}
			row.Text(0, 0, fmt.Sprintf("%3d · %s ", i+1, name), style)
			s.places = append(s.places, row.Bounds())
		}
		return
	}
	for i := range count {
		tile := c.Tile(i%columns, columns, i/columns, rows(columns))
		s.places = append(s.places, tile.Bounds())
		image, caption := tile.SplitY(tile.H - 1)
		style, dark := c.Theme.Muted, 0.4
		if i == s.shown {
			style, dark = c.Theme.Selected, 0
		}
		newPicture(image, &s.heart.Scan.Slices[i]).drawTissue(dark)
		caption.Centre(0, canvas.S(fmt.Sprintf(" %d ", i+1), style))
	}
}

// DrawVolumes writes a table from row y, and returns the row after it.
func (s *Slices) DrawVolumes(c canvas.Canvas, y int) int {
	t := c.Theme
	c.Text(0, y, fmt.Sprintf("%-10s%6s%6s%5s%6s", "", "voxels", "heart", "", "whole"), t.Muted)
	for _, row := range render.VolumeRows(s.heart.Scan) {
		y++
		off, verdict := int(math.Round(row.OffPercent())), t.Good
		if max(off, -off) > 10 {
			verdict = t.Warn
		}
		c.Spans(0, y, canvas.S(fmt.Sprintf("%-10s%6.0f%6.0f", row.Name, row.Voxels, row.Covered), t.Text),
			canvas.S(fmt.Sprintf("%+4d%%", off), verdict), canvas.S(fmt.Sprintf("%6.0f", row.Whole), t.Text), canvas.S(" "+row.Unit, t.Muted))
	}
	return y + 1
}
