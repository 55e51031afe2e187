package core

import (
	"cmp"
	"context"
	"math"

	"gonum.org/v1/gonum/spatial/r3"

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
	// UpstrokeMs is as in leadfield.Renderer.SetUpstroke.
	UpstrokeMs float64
	// Sources holds the logarithm of each region's strength as a source.
	Sources [NumRegions]float64
}

func (p Projection) anisotropy() float64 { return cmp.Or(p.Anisotropy, 1) }

// shape gives a renderer the projection's action potential.
func (p Projection) shape(r *leadfield.Renderer) {
	r.DroopPerMs = p.DroopPerMs
	r.SetUpstroke(p.UpstrokeMs)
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
		sources[i] = eikonal.Source{Point: m.inReach(m.Chart().Position(j.Coord)), OnsetMs: j.OnsetMs, RadiusMm: eikonal.JunctionRadiusMm}
	}
	return sources
}

// inReach brings a point onto the muscle if the solver would refuse it. The chart
// bridges the valves and any hole in a wall, so not all its points lie in the mesh.
func (m *Model) inReach(p r3.Vec) r3.Vec {
	const farthestMm = 4.99
	if solver, err := m.unitSolver(); err == nil && !math.IsNaN(p.X+p.Y+p.Z) {
		if place := solver.Locator().Locate(p); place.DistanceMm > farthestMm {
			return place.Point
		}
	}
	return p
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
	weights, err := m.weightsAt(p)
	if err != nil {
		return nil, err
	}
	return p.render(activationMs, weights, fromMs, samples), nil
}

func (m *Model) weightsAt(p Projection) ([]leadfield.Channels, error) {
	field, err := m.LeadField(context.Background(), 0, nil)
	if err != nil {
		return nil, err
	}
	return newWeigher(m, field).at(p), nil
}

// render is Model.Render, given the nodes' weights at the projection.
func (p Projection) render(activationMs []float32, weights []leadfield.Channels, fromMs float64, samples int) []leadfield.Channels {
	renderer := leadfield.NewRenderer(fromMs, samples)
	p.shape(renderer)
	return renderer.Render(activationMs, weights)
}

// Evaluate simulates a twin exactly, and lays its ECG over an observation.
func (m *Model) Evaluate(o *Observation, t Twin) (*Outcome, error) {
	weights, err := m.weightsAt(t.Projection)
	if err != nil {
		return nil, err
	}
	return m.evaluate(o, t, weights)
}

// evaluate is Evaluate, given the nodes' weights at the twin's projection.
func (m *Model) evaluate(o *Observation, t Twin, weights []leadfield.Channels) (*Outcome, error) {
	activation, err := m.Activate(t.Speeds, m.Sources(t.Junctions))
	if err != nil {
		return nil, err
	}
	return &Outcome{Twin: t, ActivationMs: activation, Score: o.score(t.render(activation, weights, -ecg.MarginMs, o.Leads.Len()))}, nil
}

// NearestNode returns the node that is nearest to a place, among those that lie in a segment.
func NearestNode(h *mesh.Heart, to r3.Vec) (nearest int) {
	least := math.Inf(1)
	for node, p := range h.Nodes {
		if d := r3.Norm2(r3.Sub(p, to)); d < least && h.Segment[node] != 0 {
			nearest, least = node, d
		}
	}
	return nearest
}
