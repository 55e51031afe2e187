package chart

import (
	"fmt"
	"math"
	"strings"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/tui/internal/canvas"
	"github.com/cardiotwin/cardiotwin/tui/internal/theme"
)

// Compare returns the leads of a target above a twin's, which may be nil. Where the two meet, the target's stay whole.
func Compare(t *theme.Theme, target *ecg.Target, simulated *ecg.Signal) Leads {
	l := Leads{Frame: []*ecg.Signal{&target.Leads}, Ignore: target.Unusable}
	l.Traces = []Trace{{Signal: &target.Leads, Pen: Pen{Style: t.Measured, Cover: true}}}
	if simulated != nil {
		l.Traces = append(l.Traces, Trace{Signal: simulated, Pen: TwinPen(t), Lowered: true})
	}
	return l
}

// TraceKey is the legend of Compare.
func TraceKey(t *theme.Theme, twin string) []canvas.Span {
	return []canvas.Span{canvas.S("↑ measured  ", t.Measured), canvas.S("↓ "+twin, t.Twin)}
}

// LeadsFor returns the Order that suits a width: all 12, or the 6 or 3 that say most about the wave's
// direction. A whole beat needs more room than a QRS, and so has all 12 only on a wider panel.
func LeadsFor(width int, whole bool) []ecg.Lead {
	switch {
	case width >= 90 || width >= 62 && !whole:
		return nil
	case width >= 32:
		return []ecg.Lead{ecg.I, ecg.II, ecg.AVF, ecg.V1, ecg.V3, ecg.V6}
	}
	return []ecg.Lead{ecg.I, ecg.AVF, ecg.V1}
}

// Readings gives each trace's voltage at the cursor, if there is one, in its colour and in four cells.
func (l Leads) Readings(lead ecg.Lead) []canvas.Span {
	var readings []canvas.Span
	for _, trace := range l.Traces {
		if i := int(l.CursorMs) + ecg.MarginMs; l.Cursor && i >= 0 && i < len(trace.Signal[lead]) {
			readings = append(readings, canvas.S(short(trace.Signal[lead][i]), trace.Pen.Style))
		}
	}
	return readings
}

// short formats a value under 100 in at most four cells.
func short(v float64) string {
	switch size := math.Abs(v); {
	case size < 0.005:
		return ".00"
	case size < 0.995:
		return strings.Replace(fmt.Sprintf("%.2f", v), "0.", ".", 1)
	case size < 9.95:
		return fmt.Sprintf("%.1f", v)
	}
	return Whole(v)
}

// Correlation is short for a correlation: only a perfect match rounds to 1.
func Correlation(r float64) string {
	if r < 1 {
		r = min(max(r, -0.99), 0.99)
	}
	return short(r)
}

// Junction is the mark of a junction that starts a wave.
func Junction(t *theme.Theme) string {
	if t.ASCII {
		return "O"
	}
	return "●"
}

// LeadPlots holds where each lead was drawn, in ms from the QRS onset and mV.
type LeadPlots [ecg.NumLeads]Plot

// At returns the lead and the time in a cell of the terminal.
func (plots *LeadPlots) At(x, y int) (lead ecg.Lead, ms float64, on bool) {
	for lead, p := range plots {
		if p.Bounds().Contains(x, y) {
			return ecg.Lead(lead), p.XAt(x), true
		}
	}
	return 0, 0, false
}
