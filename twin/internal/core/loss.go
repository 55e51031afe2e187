package core

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/ecg/leadfield"
)

// Loss is a way to compare a simulated ECG with an observation.
type Loss struct {
	// windows is the length of ECG that a search must simulate, in lengths of the
	// observation. A loss that shifts the simulation in time must see past its end.
	windows     int
	newComparer func(o *Observation, mayShift bool) comparer
}

// The losses.
var (
	// SmoothLoss fits one positive scale, and then bounded gains per lead.
	SmoothLoss = Loss{windows: 1, newComparer: newSmoothLoss}
	// PaperLoss is eqs. 19–23: the best of 12 shifts, scales and offsets.
	PaperLoss = Loss{windows: 2, newComparer: newPaperLoss}
)

// comparer applies a loss to one observation. Each goroutine needs its own.
type comparer interface {
	// compare returns an energy to minimise, on the scale of a negative log
	// probability. Unless bySample is nil, it gets the energy's derivatives.
	compare(simulated, bySample []leadfield.Channels) (energy float64, a Alignment)
}

// searchSamples is the length of the ECG that a search simulates.
func (o *Observation) searchSamples() int { return o.loss.windows * o.Leads.Len() }

// Alignment lays a simulated ECG over an observation.
type Alignment struct {
	ShiftMs int
	// Scale multiplies every lead, and Gains are each lead's further factor.
	Scale    float64
	Gains    [ecg.NumLeads]float64
	OffsetMV float64
	MSE      float64 // mV², over the fitted leads
}

// apply returns some samples of the twelve leads, aligned.
func (a Alignment) apply(simulated []leadfield.Channels, samples int) ecg.Signal {
	shifted := make([]leadfield.Channels, samples)
	for t := range shifted {
		shifted[t] = simulated[min(max(t-a.ShiftMs, 0), len(simulated)-1)]
	}
	s := leadfield.Signal(shifted)
	for lead := range s {
		floats.Scale(a.Scale*a.Gains[lead], s[lead])
		floats.AddConst(a.OffsetMV, s[lead])
	}
	return s
}

// Score says how well a simulated ECG matches an observation, over the fitted leads.
type Score struct {
	Alignment
	// Simulated is aligned to lie over the observation, sample for sample.
	Simulated                 ecg.Signal
	RMSEMV, RMSESingleScaleMV float64
	// RelativeError is the norm of the residual over that of the observation.
	RelativeError float64
	// Correlation is the mean over the fitted leads; LeadCorrelation has all twelve.
	Correlation     float64
	LeadCorrelation [ecg.NumLeads]float64
}

// score measures a simulated ECG as it stands in time.
func (o *Observation) score(simulated []leadfield.Channels) (s Score) {
	_, s.Alignment = o.loss.newComparer(o, false).compare(simulated, nil)
	s.Simulated = s.apply(simulated, len(simulated))
	for lead := range ecg.NumLeads {
		s.LeadCorrelation[lead] = Correlation(o.Leads[lead], s.Simulated[lead])
	}
	var squares, singleScaleSquares float64
	for _, lead := range o.fitted {
		s.Correlation += s.LeadCorrelation[lead] / float64(len(o.fitted))
		for t, measured := range o.Leads[lead] {
			residual, withoutGain := measured-s.Simulated[lead][t], measured-s.Simulated[lead][t]/s.Gains[lead]
			squares, singleScaleSquares = squares+residual*residual, singleScaleSquares+withoutGain*withoutGain
		}
	}
	s.RMSEMV, s.RMSESingleScaleMV = math.Sqrt(squares/o.values), math.Sqrt(singleScaleSquares/o.values)
	s.RelativeError = s.RMSEMV / o.RMSMV()
	return s
}

// Correlation is Pearson's, and 0 where that has no value.
func Correlation(x, y []float64) float64 {
	if r := stat.Correlation(x, y, nil); !math.IsNaN(r) && !math.IsInf(r, 0) {
		return r
	}
	return 0
}
