package core

import (
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/ecg/leadfield"
	"github.com/cardiotwin/cardiotwin/mesh"
)

// Recovery is how the muscle of an outcome repolarises.
type Recovery struct {
	ActionPotential
	// RecoveryMs has a time for each node, which is not finite where no wave arrives.
	RecoveryMs []float32
	// Coupling is the change in duration for each ms of later activation.
	Coupling float64
	// SpreadMs is the standard deviation that the ECG leaves a node's duration, by segment.
	SpreadMs [mesh.NumSegments]float64
	// Simulated lies over the target's whole beat, and begins as the outcome's does.
	Simulated ecg.Signal
}

// Recover fits the recovery of the run's first beat to its T wave. It follows the last
// Measure, and changes nothing that the QRS gave.
type Recover struct{}

// WithRecovery returns the preset with a Recover stage at its end.
func (p Preset) WithRecovery() *Preset {
	p.Stages = append(slices.Clip(p.Stages), Recover{})
	return &p
}

// Do implements Stage.
func (Recover) Do(ctx context.Context, r *Run) error {
	if t := r.Observations[0].Target; t.Whole.Len() == 0 && t.NoTWave == "" {
		return nil // its maker wants the QRS alone, or is of a release that knew no T wave
	}
	outcome := r.Measured[len(r.Measured)-1][0]
	solve := (*recoveryFit).solve
	if r.Model.coarse != nil {
		solve = func(f *recoveryFit) *mat.Cholesky { return f.solveOnCoarseCopy(r.Model.coarse, r.Model.table.Slots()) }
	}
	r.Recovery, r.NoRecovery = r.Model.fitRecovery(r.Observations[0], outcome, r.weigher.at(outcome.Projection), solve)
	return ctx.Err()
}

// FitRecovery is the Recover stage for one outcome. Its error says why there is no T wave to fit.
func (m *Model) FitRecovery(o *Observation, of *Outcome) (*Recovery, error) {
	weights, err := m.weightsAt(of.Projection)
	if err != nil {
		return nil, err
	}
	return m.fitRecovery(o, of, weights, (*recoveryFit).solve)
}

// checkTWave says why the observation has no T wave to fit, if so.
func (o *Observation) checkTWave() error {
	const leastMs = 50
	switch n := o.Whole.Len(); {
	case o.NoTWave != "":
		return errors.New(o.NoTWave)
	case o.QTMs == 0:
		return errors.New("the beat holds only its QRS")
	case !(o.QTMs >= o.qrsMs+leastMs && o.QTMs < float64(n-ecg.MarginMs)) || slices.ContainsFunc(o.Whole[:], func(mv []float64) bool { return len(mv) != n }):
		return errors.New("the whole beat does not suit its QT")
	}
	return nil
}

func (m *Model) fitRecovery(o *Observation, of *Outcome, weights []leadfield.Channels, solve func(*recoveryFit) *mat.Cholesky) (*Recovery, error) {
	if err := o.checkTWave(); err != nil {
		return nil, err
	}
	f := newRecoveryFit(m.durationBasis(), o, of, weights)
	factors := solve(f)
	if factors == nil || math.IsNaN(f.mse) {
		return nil, errors.New("the T wave holds values that are not numbers")
	}
	p, whole := f.potential(), o.WholeBeat()
	return &Recovery{
		ActionPotential: *p, RecoveryMs: f.recoveryMs, Coupling: f.X[shapeActivation], SpreadMs: f.spreads(factors, m.Heart.Segment),
		Simulated: p.continueQRS(of.Simulated, -ecg.MarginMs, whole.Len(), of.Alignment, &f.tilted, &f.late),
	}, nil
}

// ContinueQRS continues a simulated QRS, whose first sample is at fromMs, by the ST segment and
// the T wave of some maps, to a number of samples in all.
func (m *Model) ContinueQRS(of *Outcome, r *Recovery, fromMs float64, samples int) (ecg.Signal, error) {
	weights, err := m.weightsAt(of.Projection)
	if err != nil {
		return ecg.Signal{}, err
	}
	var early, late histogram
	early.clear()
	late.clear()
	for node, ms := range of.ActivationMs {
		if recoveryMs := r.RecoveryMs[node]; ms-ms == 0 && recoveryMs-recoveryMs == 0 {
			height := m.durationBasis().height(node, &r.Tilt)
			early.add(ms-float32(fromMs), height, &weights[node])
			late.add(recoveryMs-float32(fromMs), height, &weights[node])
		}
	}
	return r.continueQRS(of.Simulated, 0, samples, of.Alignment, &early, &late), nil
}

// continueQRS keeps the QRS as it was fitted, with its simpler plateau. The small step from there fades out.
func (p *ActionPotential) continueQRS(qrs ecg.Signal, fromMs float64, samples int, a Alignment, early, late *histogram) ecg.Signal {
	const fadeMs = 20
	last := qrs.Len() - 1
	rest := make([]leadfield.Channels, max(samples-last, 1))
	p.render(rest, sampling{fromMs + float64(last), 1, len(rest)}, early, late)
	a.ShiftMs = 0
	whole := a.apply(rest, len(rest))
	for lead, mv := range whole {
		step := qrs[lead][last] - mv[0]
		for i := range mv[:min(fadeMs, len(mv))] {
			mv[i] += step * (1 - float64(i)/fadeMs)
		}
		whole[lead] = slices.Concat(qrs[lead], mv[1:])
	}
	return whole
}
