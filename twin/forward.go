package twin

import (
	"fmt"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/ecg/leadfield"
	"github.com/cardiotwin/cardiotwin/eikonal"
	"github.com/cardiotwin/cardiotwin/mesh"
	"github.com/cardiotwin/cardiotwin/twin/internal/core"
)

// maxSamples bounds the length of a simulated ECG: a minute.
const maxSamples = 60_000

// Position returns the point that has the given coordinates.
func (m *Model) Position(c mesh.Coord) r3.Vec { return m.core.Chart().Position(c) }

// Sources returns the solver's form of junctions.
func (m *Model) Sources(junctions []Junction) []eikonal.Source {
	return m.core.Sources(coreJunctions(junctions))
}

// Activate solves the eikonal equation on the full mesh.
func (m *Model) Activate(speeds eikonal.Speeds, sources []eikonal.Source) (Map, error) {
	return m.core.Activate(speeds, sources)
}

// ActivateNetwork is Activate for a heart whose waves pass into and out of a Purkinje network.
func (m *Model) ActivateNetwork(speeds eikonal.Speeds, sources []eikonal.Source, network *eikonal.Network) (Map, error) {
	solver, err := m.core.Solver(speeds)
	if err != nil {
		return nil, err
	}
	return solver.SolveNetwork(sources, network, 1)
}

// ECG returns the unscaled ECG of an activation map at 1 kHz, in mV, from a
// given time on. Of p it uses neither the junctions nor the speeds.
func (m *Model) ECG(activation Map, p Parameters, fromMs float64, samples int) (ecg.Signal, error) {
	switch nodes := len(m.Heart().Nodes); {
	case len(activation) != nodes:
		return ecg.Signal{}, fmt.Errorf("the map has %d times for %d nodes", len(activation), nodes)
	case samples < 1 || samples > maxSamples:
		return ecg.Signal{}, fmt.Errorf("cannot simulate %d ms of ECG; the limit is %d", samples, maxSamples)
	}
	rendered, err := m.core.Render(activation, p.projection(), fromMs, samples)
	if err != nil {
		return ecg.Signal{}, err
	}
	return leadfield.Signal(rendered), nil
}

// Evaluate simulates a twin with the marching solver and lays it over the target.
func (m *Model) Evaluate(target *ecg.Target, s Settings, p Parameters) (*Member, error) {
	observation, err := s.observe(target)
	if err != nil {
		return nil, err
	}
	if err := p.validate(); err != nil {
		return nil, err
	}
	outcome, err := m.core.Evaluate(observation, p.twin())
	if err != nil {
		return nil, err
	}
	return memberOf(outcome, s.LeaveOut), nil
}

// memberOf returns what a member says of an outcome.
func memberOf(o *core.Outcome, leftOut []ecg.Lead) *Member {
	fit := Fit{
		RMSEMV: o.RMSEMV, RMSESingleScaleMV: o.RMSESingleScaleMV, RelativeError: o.RelativeError,
		Correlation: o.Correlation, LeadCorrelation: o.LeadCorrelation, LeftOut: map[string]float64{},
		Scale: o.Scale, Gains: o.Gains, OffsetMV: o.OffsetMV,
	}
	for _, lead := range leftOut {
		fit.LeftOut[lead.String()] = o.LeadCorrelation[lead]
	}
	return &Member{Parameters: parametersOf(o.Twin), Fit: fit, Activation: o.ActivationMs, Simulated: o.Simulated}
}
