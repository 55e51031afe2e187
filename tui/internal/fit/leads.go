package fit

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/tui/internal/canvas"
	"github.com/cardiotwin/cardiotwin/tui/internal/chart"
	"github.com/cardiotwin/cardiotwin/tui/internal/focus"
	"github.com/cardiotwin/cardiotwin/tui/internal/theme"
	"github.com/cardiotwin/cardiotwin/tui/internal/view"
	"github.com/cardiotwin/cardiotwin/twin"
)

// poorCorrelation is where a lead's figure is drawn as a warning.
const poorCorrelation = 0.9

// traces says how the two ECGs are drawn.
type traces int

const (
	apart traces = iota
	overlaid
	measuredAlone
	numTraces
)

// spread is the range of an ensemble's simulated ECGs.
type spread struct {
	of        *twin.Result
	whole     bool
	low, high ecg.Signal
}

func (s *spread) update(state *view.State, f *focus.Focus) {
	r := state.Ensemble
	if s.of == r && s.whole == f.Whole(state) {
		return
	}
	s.of, s.whole = r, f.Whole(state)
	for lead, values := range f.Simulated(state, r.Members[0]) {
		low, high := slices.Clone(values), slices.Clone(values)
		for _, m := range r.Members {
			for i, v := range f.Simulated(state, m)[lead] {
				low[i], high[i] = min(low[i], v), max(high[i], v)
			}
		}
		s.low[lead], s.high[lead] = low, high
	}
}

func (f *Screen) leads(t *theme.Theme, s *view.State) chart.Leads {
	leads := f.focus.Compare(t, s)
	leads.OwnScales = f.ownScales
	switch {
	case f.traces == measuredAlone:
		leads.Traces = leads.Traces[:1]
		return leads
	case f.traces == overlaid && len(leads.Traces) == 2:
		leads.Traces[0].Pen, leads.Traces[1].Lowered = chart.MeasuredPen(t), false
	}
	if !f.noSpread && s.Ensemble != nil && len(s.Ensemble.Members) > 1 {
		f.spread.update(s, f.focus)
		leads.Low, leads.High = &f.spread.low, &f.spread.high
	}
	return leads
}

func (f *Screen) legend(c canvas.Canvas, run *view.Run, leads chart.Leads) []canvas.Span {
	t := c.Theme
	name := fmt.Sprintf("twin, run %d", run.Number+1)
	legend := chart.TraceKey(t, name)
	switch f.traces {
	case measuredAlone:
		legend = []canvas.Span{canvas.S("measured alone", t.Measured)}
	case overlaid:
		legend = []canvas.Span{chart.MeasuredPen(t).Key(t), canvas.S(" measured  ", t.Muted), chart.TwinPen(t).Key(t), canvas.S(" "+name, t.Muted)}
	}
	if leads.Low != nil && c.W >= 70 {
		legend = append(legend, canvas.S("  ", t.Text), chart.BandKey(t), canvas.S(" range of the runs", t.Muted))
	}
	return legend
}

func (f *Screen) drawLeads(c canvas.Canvas, s *view.State, run *view.Run) {
	t := c.Theme
	leads := f.leads(t, s)
	leads.Notes = func(lead ecg.Lead, brief bool) []canvas.Span {
		if leads.Cursor {
			return leads.Readings(lead)
		}
		return f.leadNotes(t, s, run, lead, brief)
	}
	var markMV float64
	f.plots, markMV = leads.Draw(chart.Panel(c, "12 leads", f.legend(c, run, leads)...).Inset(1, 0))
	for lead, p := range f.plots {
		f.names[lead] = p.Sub(canvas.Rect{X: -5, W: 5, H: p.H}).Bounds()
	}
	scale, notes := "own scales", canvas.S("r of the QRS", t.Muted)
	if f.focus.Whole(s) {
		notes.Text = "r of ST and T"
	}
	if markMV > 0 {
		scale = "scale mark " + chart.Number(markMV) + " mV"
	}
	if leads.Cursor {
		notes = canvas.S([numTraces]string{"measured and twin", "measured and twin", "measured"}[f.traces]+" mV at "+chart.Whole(leads.CursorMs)+" ms", t.Good)
	}
	chart.Footnote(c, canvas.S(fmt.Sprintf("%s · window %d ms · ", scale, f.focus.Measured(s).Len()-1), t.Muted), notes)
}

func (f *Screen) leadNotes(t *theme.Theme, s *view.State, run *view.Run, lead ecg.Lead, brief bool) []canvas.Span {
	prefix := "r "
	if brief {
		prefix = ""
	}
	if s.Target.Unusable[lead] {
		return []canvas.Span{canvas.S("bad", t.Warn)}
	}
	var notes []canvas.Span
	if r := f.correlation(s, run, lead); !math.IsNaN(r) {
		if r < 0 {
			prefix = prefix[:len(prefix)/2] // the sign takes the place of the space
		}
		note := canvas.S(prefix+chart.Correlation(r), t.Muted)
		if r < poorCorrelation && run.Member != nil {
			note.Style = t.Warn
		}
		notes = append(notes, note)
	}
	if !s.Fitted(lead) {
		notes = append(notes, canvas.S("out", t.Accent))
	}
	return notes
}

// correlation is NaN where there is none to show.
func (f *Screen) correlation(s *view.State, run *view.Run, lead ecg.Lead) float64 {
	switch {
	case f.focus.Whole(s):
		return run.Member.Recovery.LeadCorrelation[lead]
	case run.Member != nil:
		return run.Member.Fit.LeadCorrelation[lead]
	case run.Preview != nil && len(run.Preview.Simulated[lead]) == s.Target.Leads.Len():
		return stat.Correlation(s.Target.Leads[lead], run.Preview.Simulated[lead], nil)
	}
	return math.NaN()
}
