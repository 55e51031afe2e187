package core

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/ecg/leadfield"
)

// paperLoss is PaperLoss, eqs. 19–23. The paper leaves the span [0, T_sim] open.
// Ours has a rest as long as the target on each side of the simulated beat, since
// a shift could otherwise lower the loss by pushing the target out of it. The
// target is zero outside its window.
type paperLoss struct {
	*Observation
	mayShift bool
	peaks    [ecg.NumLeads]int     // eq. 19
	padded   ecg.Signal            // the target, with the simulation's length of zeros on each side
	leads    ecg.Signal            // the simulation
	samples  int                   // in the simulation
	own      [ecg.NumLeads]moments // of the target alone

}

func newPaperLoss(o *Observation, mayShift bool) comparer {
	l := &paperLoss{Observation: o, mayShift: mayShift, samples: o.Leads.Len()}
	span := l.samples
	if mayShift {
		l.samples = o.searchSamples()
		span = l.samples + 2*o.Leads.Len()
	}
	for _, lead := range o.fitted {
		y := o.Leads[lead]
		l.peaks[lead], l.own[lead] = peakOf(y), moments{n: float64(span), y: floats.Sum(y), yy: floats.Dot(y, y)}
		l.padded[lead], l.leads[lead] = make([]float64, 3*l.samples), make([]float64, l.samples)
		copy(l.padded[lead][l.samples:], y)
	}
	return l
}

func peakOf(x []float64) (at int) {
	var peak float64
	for t, v := range x {
		if v*v > peak {
			at, peak = t, v*v
		}
	}
	return at
}

// shifted returns Y_target(t + δt) over the simulation's times.
func (l *paperLoss) shifted(lead ecg.Lead, shift int) []float64 {
	return l.padded[lead][l.samples+shift:][:l.samples]
}

// moments are the sums over a pair of signals that a straight-line fit needs.
type moments struct{ n, s, ss, y, yy, ys float64 }

func (m moments) squaredError(scale, offset float64) float64 {
	return m.yy - 2*scale*m.ys - 2*offset*m.y + scale*scale*m.ss + 2*scale*offset*m.s + m.n*offset*offset
}

// line solves eq. 21.
func (m moments) line() (scale, offset float64) {
	if spread := m.ss - m.s*m.s/m.n; spread > 0 {
		scale = (m.ys - m.y*m.s/m.n) / spread
	}
	return scale, (m.y - scale*m.s) / m.n
}

func (l *paperLoss) compare(simulated, bySample []leadfield.Channels) (float64, Alignment) {
	sums := l.own
	for _, lead := range l.fitted {
		s := l.leads[lead]
		first, second, mix := channelsOf(lead)
		for t := range s {
			s[t] = mix[0]*float64(simulated[t][first]) + mix[1]*float64(simulated[t][second])
		}
		sums[lead].s, sums[lead].ss = floats.Sum(s), floats.Dot(s, s)
	}
	best := Alignment{MSE: math.Inf(1)}
	var bestLead ecg.Lead
	var bestOwn, bestAll moments
	for _, candidate := range l.fitted {
		var shift int
		if l.mayShift {
			shift = l.peaks[candidate] - peakOf(l.leads[candidate]) // eq. 20
		}
		var own, all moments
		for _, lead := range l.fitted {
			m := sums[lead]
			m.ys = floats.Dot(l.shifted(lead, shift), l.leads[lead])
			all = moments{all.n + m.n, all.s + m.s, all.ss + m.ss, all.y + m.y, all.yy + m.yy, all.ys + m.ys}
			if lead == candidate {
				own = m
			}
		}
		scale, offset := own.line()
		if mse := max(0, all.squaredError(scale, offset)) / l.values; mse < best.MSE { // eqs. 22–23
			best, bestLead, bestOwn, bestAll = Alignment{ShiftMs: shift, Scale: scale, OffsetMV: offset, MSE: mse}, candidate, own, all
		}
	}
	for lead := range best.Gains {
		best.Gains[lead] = 1
	}
	energy, slope := l.misfit(best.MSE)
	if bySample != nil {
		l.differentiate(bySample, slope/l.values, best, bestLead, bestOwn, bestAll)
	}
	return energy, best
}

// differentiate holds the shift and the choice of lead, which move only in jumps.
func (l *paperLoss) differentiate(bySample []leadfield.Channels, slope float64, a Alignment, chosen ecg.Lead, own, all moments) {
	clear(bySample)
	byOffset := 2 * (a.Scale*all.s + all.n*a.OffsetMV - all.y)
	byScale := 2*(a.Scale*all.ss+a.OffsetMV*all.s-all.ys) - byOffset*own.s/own.n
	spread := own.ss - own.s*own.s/own.n
	for _, lead := range l.fitted {
		y, s := l.shifted(lead, a.ShiftMs), l.leads[lead]
		first, second, mix := channelsOf(lead)
		for t := range s {
			d := 2 * a.Scale * (a.Scale*s[t] + a.OffsetMV - y[t])
			if lead == chosen && spread > 0 { // this lead also sets the scale and the offset
				d += byScale*(y[t]-own.y/own.n-2*a.Scale*(s[t]-own.s/own.n))/spread - byOffset*a.Scale/own.n
			}
			bySample[t][first] += float32(slope * d * mix[0])
			bySample[t][second] += float32(slope * d * mix[1])
		}
	}
}

// channelsOf gives a lead as a mix of two channels.
func channelsOf(lead ecg.Lead) (first, second int, mix [2]float64) {
	if lead < ecg.V1 {
		return 0, 1, leadfield.LimbMix[lead]
	}
	return int(lead-ecg.V1) + 2, 0, [2]float64{1, 0}
}
