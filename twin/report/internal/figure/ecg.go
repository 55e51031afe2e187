package figure

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/internal/render"
	"github.com/cardiotwin/cardiotwin/twin/internal/typeset"
	"github.com/cardiotwin/cardiotwin/twin/record"
)

// The leads stand in the clinical three rows and four columns, right of a calibration pulse.
const (
	leadRows = 3
	squareMM = 5
	pulseMM  = 10
	columnMM = (PageMM - pulseMM) / 4.0
	labelMM  = 4 // over each row's highest peak
)

var (
	// The measured trace is broad and pale, so that it still shows where the twin lies right on it.
	measured  = stroke{colour: render.Hex(0x9097a3), widthMM: 0.85}
	simulated = stroke{colour: render.Hex(0x0547b0), widthMM: 0.3}
	predicted = stroke{colour: simulated.colour, widthMM: 0.3, dashed: true}
	allRuns   = render.Hex(0xb4d2f7)
)

// paper is a sheet of ECG paper with one speed and one gain for all leads.
type paper struct {
	*record.Run
	mmPerS, mmPerMV float64
	// Row i lies between edges i and i+1.
	edges     [leadRows + 1]float64
	baselines [leadRows]float64
	// name is what the key calls the simulated beat, and score writes a lead's correlation.
	name  string
	score func(correlation float64) string
}

// Leads lays the twin's 12 leads over the measured ones, as large as a height allows.
func Leads(run *record.Run, maxHeightMM float64) Panel { return newPaper(run, maxHeightMM).panel() }

func (s *paper) panel() Panel {
	height := s.edges[leadRows]
	return newPanel(PageMM, height+6, func(p pen) {
		s.drawGrid(p)
		s.drawPulse(p)
		for lead := range ecg.NumLeads {
			s.drawLead(p, lead)
		}
		s.drawKey(p.moved(0, height+3.5))
	})
}

func newPaper(run *record.Run, maxHeightMM float64) *paper {
	s := &paper{Run: run, name: "twin", score: func(r float64) string { return "r " + typeset.Number(r, 2) }}
	seconds := float64(run.Target.Leads.Len()) / 1000
	// The speeds of clinical recorders. Only a signal far longer than any beat needs the last two.
	for _, s.mmPerS = range []float64{200, 100, 50, 25, 10, 2.5} {
		if s.mmPerS*seconds <= columnMM-1 {
			break
		}
	}
	for s.mmPerMV = 40; s.mmPerMV > 1e-9; s.mmPerMV /= 2 {
		if s.placeRows(); s.edges[leadRows] <= maxHeightMM {
			break
		}
	}
	return s
}

// placeRows gives each row the room that its traces need, with its baseline on a heavy line.
func (s *paper) placeRows() {
	for row := range leadRows {
		var up, down float64
		for lead := ecg.Lead(row); lead < ecg.NumLeads; lead += leadRows {
			traces := [][]float64{s.Reported().Simulated[lead]}
			if !s.Target.Unusable[lead] {
				traces = append(traces, s.Target.Leads[lead])
			}
			for _, mv := range traces {
				up, down = max(up, slices.Max(mv)), max(down, -slices.Min(mv))
			}
		}
		s.baselines[row] = squareMM * math.Ceil((s.edges[row]+labelMM+up*s.mmPerMV)/squareMM)
		s.edges[row+1] = s.baselines[row] + math.Ceil(down*s.mmPerMV+0.5)
	}
	s.edges[leadRows] = squareMM * math.Ceil(s.edges[leadRows]/squareMM)
}

func (s *paper) drawGrid(p pen) {
	height := s.edges[leadRows]
	grid := func(step float64) (lines [][]r2.Vec) {
		for x := 0.0; x <= PageMM; x += step {
			lines = append(lines, line(x, 0, x, height))
		}
		for y := 0.0; y <= height; y += step {
			lines = append(lines, line(0, y, PageMM, y))
		}
		return lines
	}
	p.box(render.Hex(0xfffafa), 0, 0, PageMM, height)
	p.stroke(stroke{colour: render.Hex(0xfadfdf), widthMM: 0.08}, grid(1)...)
	p.stroke(stroke{colour: render.Hex(0xf0b4b4), widthMM: 0.14}, grid(squareMM)...)
}

// drawPulse draws 1 mV, or as large a part of it as the paper has room for.
func (s *paper) drawPulse(p pen) {
	base, mv := s.baselines[1], 1.0
	for mv*s.mmPerMV > base-labelMM {
		mv /= 2
	}
	top := base - mv*s.mmPerMV
	p.stroke(stroke{colour: ink, widthMM: 0.3}, []r2.Vec{{X: 1, Y: base}, {X: 2, Y: base}, {X: 2, Y: top}, {X: 7, Y: top}, {X: 7, Y: base}, {X: 8, Y: base}})
	p.text(note.anchored(centred), 4.5, base+2.2, fmt.Sprintf("%g mV", mv))
}

// trace stays within its row, which only an unusable lead or another run can leave.
func (s *paper) trace(row int, mv []float64) []r2.Vec {
	points := make([]r2.Vec, len(mv))
	for ms, v := range mv {
		points[ms] = r2.Vec{X: float64(ms) * s.mmPerS / 1000, Y: min(max(s.baselines[row]-v*s.mmPerMV, s.edges[row]), s.edges[row+1])}
	}
	return points
}

// envelope outlines the range of all the runs.
func (s *paper) envelope(row int, lead ecg.Lead) []r2.Vec {
	low, high := slices.Clone(s.Reported().Simulated[lead]), slices.Clone(s.Reported().Simulated[lead])
	for _, member := range s.Result.Members {
		for ms, v := range member.Simulated[lead] {
			low[ms], high[ms] = min(low[ms], v), max(high[ms], v)
		}
	}
	back := s.trace(row, low)
	slices.Reverse(back)
	return append(s.trace(row, high), back...)
}

func (s *paper) drawLead(p pen, lead ecg.Lead) {
	row := int(lead) % leadRows
	p = p.moved(pulseMM+columnMM*float64(lead/leadRows), 0)
	ticks := []float64{0, s.Target.QRSMs}
	if qt := s.Target.QTMs; qt > 0 && qt < float64(s.Target.Leads.Len()) {
		ticks = append(ticks, qt)
	}
	for _, ms := range ticks {
		x := min((ecg.MarginMs+ms)*s.mmPerS/1000, columnMM)
		p.stroke(stroke{colour: muted, widthMM: 0.18}, line(x, s.baselines[row]-1.5, x, s.baselines[row]+1.5))
	}
	if len(s.Result.Members) > 1 {
		p.fill(allRuns, s.envelope(row, lead))
	}
	twin, remark, text := simulated, note, s.score(s.Result.Fit.LeadCorrelation[lead])
	switch {
	case s.Target.Unusable[lead]:
		twin, remark.colour, text = predicted, amber, "unusable, not fitted"
	case slices.Contains(s.Settings.LeaveOut, lead):
		twin, remark.colour, text = predicted, amber, text+", left out"
	}
	p.stroke(measured, s.trace(row, s.Target.Leads[lead]))
	p.stroke(twin, s.trace(row, s.Reported().Simulated[lead]))
	y := s.edges[row] + 2.4
	p.text(remark, p.text(heading, 0, y, lead.String())+1.5, y, text)
}

func (s *paper) drawKey(p pen) {
	x := 0.0
	entry := func(kind stroke, text string) {
		p.stroke(kind, line(x, 0, x+5, 0))
		x = p.text(note, x+6, 0, text) + 3.5
	}
	entry(measured, "measured")
	entry(simulated, s.name)
	if len(s.Settings.LeaveOut) > 0 || slices.Contains(s.Target.Unusable[:], true) {
		entry(predicted, "predicted")
	}
	if n := len(s.Result.Members); n > 1 {
		entry(stroke{colour: allRuns, widthMM: 1.6}, fmt.Sprintf("range of %d runs", n))
	}
	p.text(note.anchored(right), PageMM, 0, fmt.Sprintf("%g mm/s, %g mm/mV; a large square is %g ms by %g mV",
		s.mmPerS, s.mmPerMV, 1000*squareMM/s.mmPerS, squareMM/s.mmPerMV))
}
