package pacing

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/twin"
)

// Beat is one member's beat under a setting.
type Beat struct {
	Activation twin.Map `json:"-"`
	// ECG is at 1 kHz, on the scale of the member's fit. It begins ecg.MarginMs before StartMs.
	ECG ecg.Signal `json:"-"`
	// StartMs is the first stimulus, or the patient's own QRS onset if that is on and earlier.
	StartMs     float64 `json:"start_ms"`
	TotalMs     float64 `json:"total_ms"`
	LVMinusRVMs float64 `json:"lv_minus_rv_ms"`
	// QRSMs is the time for which the heart vector exceeds 20 µV, or 5% of its peak if that is less.
	QRSMs float64 `json:"qrs_ms"`
	// QRSAreaUVs is the length of the heart vector's integral over the QRS, in µV·s.
	QRSAreaUVs float64 `json:"qrs_area_uvs"`
	// Whole continues ECG to the end of the T wave, Recovery has each node's time, and DispersionMs
	// is the span of 95% of those. They are zero if the member has no Recovery.
	Whole        ecg.Signal `json:"-"`
	Recovery     twin.Map   `json:"-"`
	DispersionMs float64    `json:"dispersion_ms,omitempty"`
}

// A QRS lasts while the heart vector exceeds the lesser of these.
const (
	qrsLimitMV    = 0.02
	qrsLimitShare = 0.05
)

// Simulate returns one member's beat under a setting, with the figures of its whole ensemble.
func (p *Predictor) Simulate(members []*twin.Member, m *twin.Member, s Setting) (*Beat, Figures, error) {
	figures, err := p.Figures(members, s)
	if err != nil {
		return nil, figures, err
	}
	beat, err := p.Predict(m, s)
	return beat, figures, err
}

// Predict simulates a member under a setting. The zero Setting gives the baseline.
func (p *Predictor) Predict(m *twin.Member, s Setting) (*Beat, error) {
	paced, err := p.Activate(m, s)
	if err != nil {
		return nil, err
	}
	b := &Beat{Activation: paced, StartMs: s.firstStimulusMs(), TotalMs: s.TotalMs(paced), LVMinusRVMs: paced.LVMinusRVMs(p.model.Heart())}
	if !s.OwnOff {
		b.StartMs = min(b.StartMs, 0)
	}
	_, lastMs := paced.Range()
	samples := max(int(math.Ceil(lastMs-b.StartMs))+1+2*ecg.MarginMs, m.Simulated.Len())
	render := func(droopPerMs float64) (ecg.Signal, error) {
		tissue := m.Parameters
		tissue.DroopPerMs = droopPerMs
		signal, err := p.model.ECG(paced, tissue, b.StartMs-ecg.MarginMs, samples)
		for lead := range signal {
			floats.Scale(m.Fit.Scale*m.Fit.Gains[lead], signal[lead])
		}
		return signal, err
	}
	// Early repolarisation shifts the ST segment, which would hide the QRS's end.
	depolarisation, err := render(0)
	if b.ECG = depolarisation; err == nil && m.Parameters.DroopPerMs != 0 {
		b.ECG, err = render(m.Parameters.DroopPerMs)
	}
	if err != nil {
		return nil, err
	}
	from, to := qrsOf(heartVectors(&depolarisation))
	var area r3.Vec // in mV·ms, which is µV·s
	for _, v := range heartVectors(&b.ECG)[from:to] {
		area = r3.Add(area, v)
	}
	b.QRSMs, b.QRSAreaUVs = float64(to-from), r3.Norm(area)
	for lead := range b.ECG {
		floats.AddConst(m.Fit.OffsetMV, b.ECG[lead])
	}
	return b, p.addTWave(b, m)
}

// kors takes eight leads to Frank's X, Y and Z, by the regression of Kors et al., Eur Heart J 11:1083 (1990).
var kors = [ecg.NumLeads]r3.Vec{
	ecg.I: {X: 0.38, Y: -0.07, Z: 0.11}, ecg.II: {X: -0.07, Y: 0.93, Z: -0.23},
	ecg.V1: {X: -0.13, Y: 0.06, Z: -0.43}, ecg.V2: {X: 0.05, Y: -0.02, Z: -0.06},
	ecg.V3: {X: -0.01, Y: -0.05, Z: -0.14}, ecg.V4: {X: 0.14, Y: 0.06, Z: -0.20},
	ecg.V5: {X: 0.06, Y: -0.17, Z: -0.11}, ecg.V6: {X: 0.54, Y: 0.13, Z: 0.31},
}

func heartVectors(s *ecg.Signal) []r3.Vec {
	vectors := make([]r3.Vec, s.Len())
	for lead, weight := range kors {
		for t, mv := range s[lead] {
			vectors[t] = r3.Add(vectors[t], r3.Scale(mv, weight))
		}
	}
	return vectors
}

// qrsOf returns the samples from the first above the threshold up to, but not, the one after the last.
// The end is measured against the final level, since a wave that stops at scar leaves a step.
func qrsOf(vectors []r3.Vec) (from, to int) {
	var peak float64
	for _, v := range vectors {
		peak = max(peak, r3.Norm(v))
	}
	limit, rest := min(qrsLimitMV, qrsLimitShare*peak), vectors[len(vectors)-1]
	from = slices.IndexFunc(vectors, func(v r3.Vec) bool { return r3.Norm(v) > limit })
	if from < 0 {
		return 0, 0
	}
	for to = len(vectors); to > from && r3.Norm(r3.Sub(vectors[to-1], rest)) <= limit; {
		to--
	}
	return from, to
}
