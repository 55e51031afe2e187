package chart

import (
	"slices"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/tui/internal/canvas"
)

// Trace is a 12-lead signal and the pen that draws it.
type Trace struct {
	Signal *ecg.Signal
	Pen    Pen
	// Lowered draws it one row below its place, so that two traces which agree are still two lines.
	Lowered bool
}

// Leads draws beats over each other in the clinical 3 × 4 order.
type Leads struct {
	// Traces are drawn in order. Their first sample is ecg.MarginMs before the QRS.
	Traces []Trace
	// Frame lists the signals that must fit, and so sets the scales. It is kept
	// apart from Traces so that the picture holds still while a fit moves.
	Frame []*ecg.Signal
	// Ignore marks leads that have no say in the common scale, such as noisy ones.
	Ignore [ecg.NumLeads]bool
	// OwnScales lets each lead fill its box.
	OwnScales bool
	// Order, if set, lists the leads to draw, down columns of three.
	Order []ecg.Lead
	// Low and High, if set, bound a band that is shaded behind the traces.
	Low, High *ecg.Signal
	// Cursor draws a line through every lead at CursorMs from the QRS onset.
	Cursor   bool
	CursorMs float64
	// Notes, if set, gives what is stacked under a lead's name. Brief ones
	// have four cells each, and others five.
	Notes func(lead ecg.Lead, brief bool) []canvas.Span
}

const (
	leadRows = 3
	// leastMV keeps the noise of a flat lead from filling its box.
	leastMV  = 0.2
	headroom = 1.06
)

var clinicalOrder = []ecg.Lead{ecg.I, ecg.II, ecg.III, ecg.AVR, ecg.AVL, ecg.AVF, ecg.V1, ecg.V2, ecg.V3, ecg.V4, ecg.V5, ecg.V6}

// Draw returns each lead's plot and the height of the scale mark, which is 0 with OwnScales.
func (l Leads) Draw(c canvas.Canvas) (plots LeadPlots, markMV float64) {
	if l.Order == nil {
		l.Order = clinicalOrder
	}
	// With room, lines part the rows and the time gets a ruler.
	roomy, ruleRows := c.H >= 19, 0
	ruler := c.Row(c.H - 1)
	if roomy {
		c, _ = c.SplitY(c.H - 1)
		ruleRows = 1
	}
	samples, extents := l.measure()
	time := Axis{Min: -ecg.MarginMs, Max: float64(samples - 1 - ecg.MarginMs)}
	heights, volts := l.shareRows(extents, c.H-(leadRows-1)*ruleRows)
	if !l.OwnScales {
		markMV = markHeight(volts)
	}
	for row := range leadRows {
		var band canvas.Canvas
		band, c = c.SplitY(heights[row])
		gutter, band := band.SplitX(2)
		gutter, _ = gutter.SplitY(gutter.H - l.Drop())
		drawMark(Plot{gutter, Axis{Max: float64(gutter.W*canvas.DotsX - 1)}, volts[row]}, markMV)
		pitch := (band.W + 1) / (len(l.Order) / leadRows)
		for i := row; i < len(l.Order); i += leadRows {
			lead, y := l.Order[i], volts[row]
			if l.OwnScales {
				y = about(extents[lead], headroom*max(extents[lead].length(), leastMV))
			}
			plots[lead] = l.drawName(Plot{band.Sub(canvas.Rect{X: i / leadRows * pitch, W: pitch - 1, H: band.H}), time, y}, lead)
			l.DrawLead(plots[lead], lead)
		}
		if roomy {
			c.Row(0).Fill('╌', c.Theme.Grid)
			_, c = c.SplitY(1)
		}
	}
	if roomy {
		l.drawRuler(ruler, &plots)
	}
	return plots, markMV
}

// measure returns the longest signal's length, and each lead's range with zero in it.
func (l Leads) measure() (samples int, extents [ecg.NumLeads]Axis) {
	for _, signal := range l.Frame {
		samples = max(samples, signal.Len())
		for lead, values := range signal {
			for _, v := range values {
				if e := &extents[lead]; finite(v) {
					e.Min, e.Max = min(e.Min, v), max(e.Max, v)
				}
			}
		}
	}
	return samples, extents
}

// shareRows gives each row of leads one baseline, and the height that it needs
// on the largest scale that all can share.
func (l Leads) shareRows(extents [ecg.NumLeads]Axis, total int) (heights [leadRows]int, volts [leadRows]Axis) {
	for i, lead := range l.Order {
		if v, e := &volts[i%leadRows], extents[lead]; !l.Ignore[lead] && !l.OwnScales {
			v.Min, v.Max = min(v.Min, e.Min), max(v.Max, e.Max)
		}
	}
	least := min(max(total/leadRows, 1), 3)
	heights = [leadRows]int{least, least, least}
	// Axes run between the outermost dots, hence one fewer than there are.
	gaps := func(row int) float64 { return float64(max(heights[row]-l.Drop(), 1)*canvas.DotsY - 1) }
	tightest := func() (row int, mvPerDot float64) {
		for r := range leadRows {
			if need := max(volts[r].length(), leastMV) / gaps(r); need > mvPerDot {
				row, mvPerDot = r, need
			}
		}
		return row, mvPerDot
	}
	for range total - leadRows*least {
		row, _ := tightest()
		heights[row]++
	}
	_, mvPerDot := tightest()
	for row := range volts {
		volts[row] = about(volts[row], headroom*mvPerDot*gaps(row))
	}
	return heights, volts
}

func (a Axis) length() float64 { return a.Max - a.Min }

// about returns an axis of the given length with the same middle as a.
func about(a Axis, length float64) Axis {
	return Axis{Min: (a.Min + a.Max - length) / 2, Max: (a.Min + a.Max + length) / 2}
}

// drawName writes a lead's name at the start of its baseline, and returns what is left of its box.
func (l Leads) drawName(box Plot, lead ecg.Lead) Plot {
	brief, width := box.W < 22, 5
	if brief {
		width = 4
	}
	words := []canvas.Span{canvas.S(lead.String(), box.Theme.Strong)}
	if l.Notes != nil {
		words = append(words, l.Notes(lead, brief)...)
	}
	// The name stays put when its first note comes.
	_, top := l.upper(box).Cell(0, 0)
	top = max(min(top, box.H-max(len(words), 2)), 0)
	side, rest := box.SplitX(width)
	if box.Theme.ASCII {
		_, rest = rest.SplitX(1) // the letters of a trace would run into the name
	}
	for i, word := range words {
		side.Right(top+i, word)
	}
	box.Canvas = rest
	return box
}

// Drop is the number of rows that a lead's plot needs below its axes, for the traces that are lowered.
func (l Leads) Drop() int {
	if slices.ContainsFunc(l.Traces, func(t Trace) bool { return t.Lowered }) {
		return 1
	}
	return 0
}

// upper is the part of a lead's plot that its axes span.
func (l Leads) upper(p Plot) Plot {
	p.Canvas, _ = p.SplitY(max(p.H-l.Drop(), 1))
	return p
}

// DrawLead draws one lead's baseline, band, cursor and traces. The band goes with the lowered ones.
func (l Leads) DrawLead(p Plot, lead ecg.Lead) {
	upper, lower := l.upper(p), p
	_, lower.Canvas = p.SplitY(p.H - upper.H)
	if !p.Theme.Plain() && upper.H == p.H { // between two traces, a baseline would be a third
		p.Level(GridPen(p.Theme), 0)
	}
	if l.Low != nil {
		lower.Band(-ecg.MarginMs, l.Low[lead], l.High[lead])
	}
	if l.Cursor {
		p.Rule(l.CursorMs, p.Theme.Good)
	}
	for _, trace := range l.Traces {
		if trace.Lowered {
			lower.Series(trace.Pen, -ecg.MarginMs, trace.Signal[lead])
		}
	}
	for _, trace := range l.Traces {
		if !trace.Lowered {
			upper.Series(trace.Pen, -ecg.MarginMs, trace.Signal[lead])
		}
	}
}

func (l Leads) drawRuler(row canvas.Canvas, plots *LeadPlots) {
	row.Text(0, 0, "ms", row.Theme.Muted)
	for i := 0; i < len(l.Order); i += leadRows {
		p := plots[l.Order[i]]
		LabelX(row.Sub(canvas.Rect{X: p.Bounds().X - row.Bounds().X, W: p.W, H: 1}), p.X)
	}
}

// markHeight is the usual 1 mV, or a smaller round figure if a row cannot hold that.
func markHeight(volts [leadRows]Axis) float64 {
	return roundDown(min(1, volts[0].length(), volts[1].length(), volts[2].length()))
}

// drawMark draws a bracket of the given height, from the baseline if it fits there.
func drawMark(p Plot, mv float64) {
	if mv == 0 {
		return
	}
	base, tip := min(0, p.Y.Max-mv), 1.0
	p.Path(Pen{Style: p.Theme.Muted, Glyph: '|'}, [][2]float64{{tip, base}, {0, base}, {0, base + mv}, {tip, base + mv}})
}
