package twin

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/mesh"
	"github.com/cardiotwin/cardiotwin/twin/internal/core"
)

// ActionPotential is the shape that all the nodes share: see docs/t-wave.md.
type ActionPotential struct {
	// Sag is the share of the upstroke that the plateau loses in its first SagMs.
	Sag   float64 `json:"sag"`
	SagMs float64 `json:"sag_ms"`
	// FallMs is the time constant with which the downstroke gathers speed, and TailMs that with which it ends.
	FallMs float64 `json:"fall_ms"`
	TailMs float64 `json:"tail_ms"`
	// Tilt is the relative change in the plateau's height from the endocardium to the
	// epicardium, and then over one radius of the heart along each axis of its mesh.
	Tilt [4]float64 `json:"tilt"`
}

// TWaveFit says how well a simulated beat matches the target from 10 ms after the
// QRS to the end of the T wave, over the leads that were fitted.
type TWaveFit struct {
	RMSEMV float64 `json:"rmse_mv"`
	// Correlation is the mean of the leads' Pearson correlations.
	Correlation float64 `json:"correlation"`
	// LeadCorrelation has every lead, fitted or not; 0 for a flat one.
	LeadCorrelation [ecg.NumLeads]float64 `json:"lead_correlation"`
}

// Recovery is how one run's muscle repolarises.
type Recovery struct {
	TWaveFit
	Potential ActionPotential `json:"action_potential"`
	// Coupling is the change in duration for each ms of later activation.
	Coupling float64 `json:"coupling"`
	// SpreadMs is the standard deviation that the ECG leaves a node's duration. Entry i is mesh.Segment(i+1).
	SpreadMs [mesh.NumSegments]float64 `json:"spread_ms"`
	// Times has the time of each node's steepest downstroke. Less the activation, that is its duration.
	Times Map `json:"-"`
	// Simulated begins as Member.Simulated does, and lies over the target's WholeBeat.
	Simulated ecg.Signal `json:"-"`
}

// Recover fits the recovery of a member of this model to the target's T wave, as a calibration does.
// It is for a member from Evaluate, or from a fit of the QRS alone. The error says why there is none to fit.
func (m *Model) Recover(target *ecg.Target, s Settings, member *Member) (*Recovery, error) {
	observation, err := s.observe(target)
	if err != nil {
		return nil, err
	}
	if len(member.Activation) != len(m.Heart().Nodes) || member.Simulated.Len() != target.Leads.Len() {
		return nil, fmt.Errorf("run %d is not a twin of this heart and this beat", member.Run+1)
	}
	r, err := m.core.FitRecovery(observation, member.outcome())
	return recoveryOf(r, target, s.LeaveOut), err
}

// outcome is the inverse of memberOf, as far as recovery needs it.
func (m *Member) outcome() *core.Outcome {
	o := &core.Outcome{Twin: m.Parameters.twin(), ActivationMs: m.Activation}
	o.Scale, o.Gains, o.OffsetMV, o.Simulated = m.Fit.Scale, m.Fit.Gains, m.Fit.OffsetMV, m.Simulated
	return o
}

func recoveryOf(r *core.Recovery, target *ecg.Target, leftOut []ecg.Lead) *Recovery {
	if r == nil {
		return nil
	}
	return &Recovery{
		TWaveFit: CompareTWave(target, &r.Simulated, leftOut), Potential: ActionPotential(r.ActionPotential),
		Coupling: r.Coupling, SpreadMs: r.SpreadMs, Times: r.RecoveryMs, Simulated: r.Simulated,
	}
}

// CompareTWave measures a simulated beat that lies over a target's whole beat, at least as far
// as the end of its T wave. It returns zeros if the target has none.
func CompareTWave(target *ecg.Target, simulated *ecg.Signal, leftOut []ecg.Lead) (fit TWaveFit) {
	from, to := target.Leads.Len()-1, ecg.MarginMs+int(target.QTMs)+1
	if to <= from || to > min(target.Whole.Len(), simulated.Len()) {
		return fit
	}
	var squares, leads float64
	for lead := range ecg.NumLeads {
		measured, twin := target.Whole[lead][from:to], simulated[lead][from:to]
		fit.LeadCorrelation[lead] = core.Correlation(measured, twin)
		if !target.Unusable[lead] && !slices.Contains(leftOut, lead) {
			squares += math.Pow(floats.Distance(measured, twin, 2), 2) / float64(to-from)
			fit.Correlation += fit.LeadCorrelation[lead]
			leads++
		}
	}
	fit.RMSEMV, fit.Correlation = math.Sqrt(squares/leads), fit.Correlation/leads
	return fit
}

// Durations returns each node's action potential duration, or nil if the member has no recovery.
func (m *Member) Durations() Map {
	if m.Recovery == nil {
		return nil
	}
	return m.Recovery.Times.less(m.Activation)
}

// RecoveryAfter predicts when each node would recover after another activation of the same heart,
// at the same rate: each keeps its duration. It returns nil if the member has no recovery.
func (m *Member) RecoveryAfter(activation Map) Map {
	if m.Recovery == nil || len(activation) != len(m.Activation) {
		return nil
	}
	return m.Recovery.Times.less(m.Activation.less(activation))
}

// WholeBeat continues a member's simulated QRS, whose first sample is at fromMs, to the end of the T wave
// that its Activation and its Recovery's Times and Potential give. It has at least the given number of samples.
func (m *Model) WholeBeat(member *Member, fromMs float64, samples int) (ecg.Signal, error) {
	r, nodes := member.Recovery, len(m.Heart().Nodes)
	if r == nil || len(r.Times) != nodes || len(member.Activation) != nodes || member.Simulated.Len() == 0 {
		return ecg.Signal{}, errors.New("the twin has no recovery on this heart")
	}
	if p := r.Potential; !(p.SagMs > 0 && p.FallMs >= 1 && p.TailMs >= 1) {
		return ecg.Signal{}, errors.New("the twin's action potential has no usable shape")
	}
	const tails = 4 // of the downstroke, after the last node's steepest fall
	_, lastMs := r.Times.Range()
	samples = min(max(samples, int(lastMs+tails*r.Potential.TailMs-fromMs)), maxSamples)
	return m.core.ContinueQRS(member.outcome(), &core.Recovery{ActionPotential: core.ActionPotential(r.Potential), RecoveryMs: r.Times}, fromMs, samples)
}

// less returns the difference of two maps, which is +Inf where either has no time.
func (m Map) less(other Map) Map {
	difference := make(Map, len(m))
	for node, t := range m {
		if difference[node] = t - other[node]; !reached(difference[node]) {
			difference[node] = float32(math.Inf(1))
		}
	}
	return difference
}

// times returns those that are finite.
func (m Map) times() (ms []float64) {
	for _, t := range m {
		if reached(t) {
			ms = append(ms, float64(t))
		}
	}
	return ms
}

func (m Map) mean() float64 { return stat.Mean(m.times(), nil) }
