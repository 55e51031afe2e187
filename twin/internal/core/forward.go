package core

import (
	"context"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/ecg/leadfield"
	"github.com/cardiotwin/cardiotwin/eikonal"
	"github.com/cardiotwin/cardiotwin/mesh"
)

// Junction is a place and a time at which a wavefront starts.
type Junction struct {
	mesh.Coord
	OnsetMs float64
	// Pinned holds the place and the onset during a refit.
	Pinned bool
}

// Projection is all that turns an activation map into an ECG, beside the heart and its torso.
type Projection struct {
	Pose mesh.Rigid
	// Anisotropy is the intracellular conductivity along the fibres over that
	// across them. Zero stands for 1.
	Anisotropy float64
	// DroopPerMs is the part of its upstroke that the plateau loses each ms.
	DroopPerMs float64
}

// Twin is all that the forward model needs for one beat.
type Twin struct {
	Junctions []Junction
	// Speeds are the nominal ones divided by Slowness.
	Speeds   eikonal.Speeds
	Slowness float64
	Projection
}

// Outcome is a twin as the marching solver simulates it on the full mesh.
type Outcome struct {
	Twin
	ActivationMs []float32 // per node
	Score
}

// Sources returns the solver's form of junctions.
func (m *Model) Sources(junctions []Junction) []eikonal.Source {
	sources := make([]eikonal.Source, len(junctions))
	for i, j := range junctions {
		sources[i] = eikonal.Source{Point: m.Chart().Position(j.Coord), OnsetMs: j.OnsetMs, RadiusMm: eikonal.JunctionRadiusMm}
	}
	return sources
}

// Activate solves the eikonal equation on the full mesh.
func (m *Model) Activate(speeds eikonal.Speeds, sources []eikonal.Source) ([]float32, error) {
	s, err := m.Solver(speeds)
	if err != nil {
		return nil, err
	}
	return s.Solve(sources, 1)
}

// Render returns the unscaled ECG of an activation map at 1 kHz, from a given time on.
func (m *Model) Render(activationMs []float32, p Projection, fromMs float64, samples int) ([]leadfield.Channels, error) {
	field, err := m.LeadField(context.Background(), 0, nil)
	if err != nil {
		return nil, err
	}
	renderer := leadfield.NewRenderer(fromMs, samples)
	renderer.DroopPerMs = p.DroopPerMs
	return renderer.Render(activationMs, newWeigher(m, field).at(p)), nil
}

// Evaluate simulates a twin exactly, and lays its ECG over an observation.
func (m *Model) Evaluate(o *Observation, t Twin) (*Outcome, error) {
	activation, err := m.Activate(t.Speeds, m.Sources(t.Junctions))
	if err != nil {
		return nil, err
	}
	rendered, err := m.Render(activation, t.Projection, -ecg.MarginMs, o.Leads.Len())
	if err != nil {
		return nil, err
	}
	return &Outcome{Twin: t, ActivationMs: activation, Score: o.score(rendered)}, nil
}

// weigher computes what each node adds to the leads, and keeps its memory between calls.
type weigher struct {
	field      leadfield.Field
	tissue     *leadfield.Tissue
	z, weights []leadfield.Channels
	latest     *Projection // that the weights are of
}

func newWeigher(m *Model, field leadfield.Field) *weigher {
	n := len(m.Heart.Nodes)
	return &weigher{field: field, tissue: m.Tissue(), z: make([]leadfield.Channels, n), weights: make([]leadfield.Channels, n)}
}

// at returns the nodes' weights, which are valid until the next call.
func (w *weigher) at(p Projection) []leadfield.Channels {
	if p.Anisotropy == 0 {
		p.Anisotropy = 1
	}
	if w.latest == nil || *w.latest != p {
		w.field.At(w.z, p.Pose)
		w.tissue.Weights(w.weights, w.z, p.Anisotropy)
		w.latest = &p
	}
	return w.weights
}
