// Package fit is the screen that shows what a calibration has found, and how well it fits.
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
	traces    traces
	// cramped is set if the last frame had room for either the finding or the curves, and curves says which.
	cramped, curves bool
	lead            ecg.Lead // to zoom into
	spread          spread
	viewer          mapview.Viewer
	heart           chart.Heart

	// Where things were last drawn, for the mouse.
	picture canvas.Rect
	plots   chart.LeadPlots
	names   [ecg.NumLeads]canvas.Rect
}

// New returns the screen.
func New(f *focus.Focus) *Screen { return &Screen{focus: f, lead: ecg.V1} }

// Title implements screen.Screen.
func (f *Screen) Title() string { return "Fit" }

// roomyRows is the least height that holds the finding and the curves at once, beside the leads.
const roomyRows = 32

// Draw implements screen.Screen.
func (f *Screen) Draw(c canvas.Canvas, s *view.State) {
	run := f.focus.Run(s)
	side := max(c.W*8/25, 28)
	f.cramped, f.picture = c.H < roomyRows, canvas.Rect{}
	f.focus.Suit(c.W)
	var curves canvas.Canvas
	if !f.cramped {
		c, curves = c.SplitY(c.H - min((c.H+3)/4, 14))
	} else if !f.zoomed && (f.curves || s.Ensemble == nil) {
		curves, c = c.SplitY(findingRows)
	}
	if c.W >= 110 && c.H >= 13 {
		var heart canvas.Canvas
		c, heart = c.SplitX(c.W - side)
		f.drawHeart(heart, s, run)
	}
	if !f.cramped || curves.H == 0 && !f.zoomed {
		var top canvas.Canvas
		top, c = c.SplitY(min(findingRows, max(c.H-9, 5)))
		f.drawFinding(top, s, run)
	}
	if f.zoomed {
		f.drawZoom(c, s, run)
	} else {
		f.drawLeads(c, s, run)
	}
	if curves.H > 0 {
		f.drawCurves(curves, s, run, side)
	}
}

// drawCurves shows how the fit went, beside its figures.
func (f *Screen) drawCurves(c canvas.Canvas, s *view.State, run *view.Run, figuresW int) {
	width := c.W
	c, summary := c.SplitX(width - figuresW)
	drawSummary(summary, s, run, &f.focus.Cache)
	if s.Progress != nil {
		drawPreparing(c, s)
		return
	}
	if width >= 76 {
		var swarm canvas.Canvas
		c, swarm = c.SplitX(c.W - max(width*6/25, 22))
		drawSwarm(swarm, s, run)
	}
	drawLoss(c, s, run)
}

func drawPreparing(c canvas.Canvas, s *view.State) {
	c = chart.Panel(c, "Preparing the heart")
	c = c.Centred(min(c.W-4, 60), 2)
	c.Text(0, 0, s.Progress.Task, c.Theme.Text)
	bar, number := c.Row(1).SplitX(c.W - 5)
	chart.Progress(bar, s.Progress.Fraction, c.Theme.Accent)
	number.Right(0, canvas.S(fmt.Sprintf("%.0f%%", 100*s.Progress.Fraction), c.Theme.Muted))
}
