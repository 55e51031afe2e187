package eikonal

import (
	"errors"
	"fmt"
	"math"
	"sync"

	"github.com/cardiotwin/cardiotwin/mesh"
)

// Solver solves the orthotropic eikonal equation ∇tᵀ V ∇t = 1 on a heart, where
// V = c_f² f fᵀ + c_s² s sᵀ + c_n² n nᵀ (eqs. 15–16 of arXiv:2604.15761).
// It is safe for concurrent use.
type Solver struct {
	*domain
	speeds  Speeds
	cells   []cell
	marches sync.Pool
}

// cell is a tetrahedron as the march sees it. It fills one cache line.
type cell struct {
	nodes [4]int32
	// Squared travel times in ms² along the edges. Corner i meets corner i^k,
	// for k from 1 to 3, at index 2(k−1) if either is corner 0, and else at the next.
	squared [6]float64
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

// WithSpeeds returns a solver for the same heart, far sooner than NewSolver would.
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
	kf, ks, kn := 1/(v.Fibre*v.Fibre), 1/(v.Sheet*v.Sheet), 1/(v.Normal*v.Normal)
	squared := func(a, b *[3]float32) float64 {
		f, s, n := float64(a[0])-float64(b[0]), float64(a[1])-float64(b[1]), float64(a[2])-float64(b[2])
		return kf*f*f + ks*s*s + kn*n*n
	}
	cells := make([]cell, len(s.edges))
	var origin [3]float32
	for t := range cells {
		e := &s.edges[t]
		cells[t] = cell{s.heart.Tets[t], [6]float64{
			squared(&e[0], &origin), squared(&e[1], &e[2]),
			squared(&e[1], &origin), squared(&e[0], &e[2]),
			squared(&e[2], &origin), squared(&e[0], &e[1]),
		}}
	}
	return &Solver{domain: s.domain, speeds: v, cells: cells}, nil
}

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
	var coupled *coupling
	if network != nil {
		var err error
		if coupled, err = newCoupling(network, len(s.heart.Nodes), slowness); err != nil {
			return nil, err
		}
	}
	m, _ := s.marches.Get().(*march)
	if m == nil {
		m = newMarch(s)
	}
	defer s.marches.Put(m)
	m.reset()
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
