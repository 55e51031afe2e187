package eikonal

import (
	"errors"
	"fmt"
	"math"

	"github.com/cardiotwin/cardiotwin/mesh"
)

// Solver solves the orthotropic eikonal equation ∇tᵀ V ∇t = 1 on a heart, where
// V = c_f² f fᵀ + c_s² s sᵀ + c_n² n nᵀ (eqs. 15–16 of arXiv:2604.15761).
// It is safe for concurrent use.
type Solver struct {
	*domain
	speeds Speeds
}

// NewSolver prepares a heart, of which only the nodes and tetrahedra are
// required. Without fibres the three speeds must be equal, and without surface
// labels there is no endocardial layer.
func NewSolver(h *mesh.Heart, v Speeds) (*Solver, error) {
	d, err := newDomain(h)
	if err != nil {
		return nil, err
	}
	return (&Solver{domain: d}).WithSpeeds(v)
}

// WithSpeeds returns a solver for the same heart, at once.
func (s *Solver) WithSpeeds(v Speeds) (*Solver, error) {
	switch h := s.heart; {
	case !(min(v.Fibre, v.Sheet, v.Normal) > 0 && v.Endo >= 0 && v.Fibre+v.Sheet+v.Normal+v.Endo < never):
		return nil, fmt.Errorf("the speeds %v m/s are not all positive and finite", v)
	case v == s.speeds:
		return s, nil
	case h.Fibre == nil && (v.Fibre != v.Sheet || v.Fibre != v.Normal):
		return nil, errors.New("the heart has no fibres, so the three speeds must be equal")
	case h.Sheet == nil && v.Sheet != v.Normal:
		return nil, errors.New("the heart has no sheets, so the sheet and normal speeds must be equal")
	}
	return &Solver{domain: s.domain, speeds: v}, nil
}

// Locator returns the solver's own index of the mesh, so that a caller need not build
// another to find the muscle nearest to a source that Solve would refuse.
func (s *Solver) Locator() *mesh.Locator { return s.locator }

// batchEdges is the span of a march's batch, in the times that the fastest wave takes along a short edge.
// It matters only to the speed.
const batchEdges = 0.5

// Solve returns the time at which the first wave reaches each node, or +Inf if
// none does. Slowness multiplies every travel time.
func (s *Solver) Solve(sources []Source, slowness float64) ([]float32, error) {
	return s.SolveNetwork(sources, nil, slowness)
}

// SolveNetwork is Solve for a heart with a Purkinje network, which may be nil.
// With one there may be no sources. Slowness leaves the network's times alone.
func (s *Solver) SolveNetwork(sources []Source, network *Network, slowness float64) ([]float32, error) {
	if len(sources) == 0 && network == nil {
		return nil, errors.New("there is no source to start from")
	}
	if !(slowness > 0) || math.IsInf(slowness, 0) {
		return nil, fmt.Errorf("the slowness is %g; it must be positive", slowness)
	}
	// Twins that differ only in their slowness then share one set of cells.
	s, slowness = &Solver{s.domain, s.speeds.relative()}, slowness/s.speeds.Fibre
	var coupled *coupling
	if network != nil {
		var err error
		if coupled, err = newCoupling(network, len(s.heart.Nodes), slowness); err != nil {
			return nil, err
		}
	}
	m, _ := s.marches.Get().(*march)
	if m == nil {
		m = newMarch(len(s.heart.Nodes))
	}
	defer s.marches.Put(m)
	set := s.borrowCells(s.speeds)
	defer s.returnCells(set)
	m.Solver, m.cells = s, set.cells
	m.reset(batchEdges * s.shortEdgeMm / max(1, s.speeds.Sheet, s.speeds.Normal, s.speeds.Endo))
	for i, source := range sources {
		err := s.ignite(source, &m.flood, func(node int32, travelMs float64) {
			m.nodes[node].lower(source.OnsetMs/slowness + travelMs)
		})
		if err != nil {
			return nil, fmt.Errorf("source %d: %w", i+1, err)
		}
	}
	m.run(coupled)
	times := make([]float32, len(m.nodes))
	for i := range times {
		times[i] = float32(m.nodes[i].time * slowness)
	}
	return times, nil
}
