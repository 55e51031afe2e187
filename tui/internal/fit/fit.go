// Package fit is the screen that shows a calibration at work.
package fit

import (
	"fmt"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/tui/internal/canvas"
	"github.com/cardiotwin/cardiotwin/tui/internal/chart"
	"github.com/cardiotwin/cardiotwin/tui/internal/focus"
	"github.com/cardiotwin/cardiotwin/tui/internal/mapview"
	"github.com/cardiotwin/cardiotwin/tui/internal/view"
)

// Screen is the Fit tab.
type Screen struct {
	focus     *focus.Focus
	ownScales bool
	noSpread  bool
	zoomed    bool
	lead      ecg.Lead // to zoom into
	spread    spread
	viewer    mapview.Viewer
	heart     chart.Heart

	// Where things were last drawn, for the mouse.
	picture canvas.Rect
	plots   chart.LeadPlots
	names   [ecg.NumLeads]canvas.Rect
}

// New returns the screen.
func New(f *focus.Focus) *Screen { return &Screen{focus: f, lead: ecg.V1} }

// Title implements screen.Screen.
func (f *Screen) Title() string { return "Fit" }

// Draw implements screen.Screen.
func (f *Screen) Draw(c canvas.Canvas, s *view.State) {
	run := f.focus.Run(s)
	leads, below := c.SplitY(c.H - min(max(c.H*3/10+1, 7), 16))
	side := max(c.W*8/25, 28)
	if f.picture = (canvas.Rect{}); c.W >= 110 && leads.H >= 16 {
		var heart canvas.Canvas
		leads, heart = leads.SplitX(c.W - side)
		f.drawHeart(heart, s, run)
	}
	if f.zoomed {
		// The lead takes the place of the curves as well, and beside the heart leaves the summary.
		f.drawZoom(c.Sub(canvas.Rect{W: leads.W, H: c.H}), s, run)
		if _, summary := below.SplitX(leads.W); summary.W > 0 {
			drawSummary(summary, s, run, &f.focus.Cache)
		}
		return
	}
	f.drawLeads(leads, s, run)

	below, summary := below.SplitX(c.W - side)
	drawSummary(summary, s, run, &f.focus.Cache)
	if s.Progress != nil {
		drawPreparing(below, s)
		return
	}
	if c.W >= 76 {
		var swarm canvas.Canvas
		below, swarm = below.SplitX(below.W - max(c.W*6/25, 22))
		drawSwarm(swarm, s, run)
	}
	drawLoss(below, s, run)
}

func drawPreparing(c canvas.Canvas, s *view.State) {
	c = chart.Panel(c, "Preparing the heart")
	c = c.Centred(min(c.W-4, 60), 2)
	c.Text(0, 0, s.Progress.Task, c.Theme.Text)
	bar, number := c.Row(1).SplitX(c.W - 5)
	chart.Progress(bar, s.Progress.Fraction, c.Theme.Accent)
	number.Right(0, canvas.S(fmt.Sprintf("%.0f%%", 100*s.Progress.Fraction), c.Theme.Muted))
}
