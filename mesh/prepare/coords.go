package prepare

import (
	"context"
	"math"
	"slices"

	"github.com/cardiotwin/cardiotwin/internal/geom"
	"github.com/cardiotwin/cardiotwin/mesh"
)

// solver computes the coordinates and fibres of a mesh whose surfaces are known.
type solver struct {
	mesh     *mesh.Mesh
	boundary *boundary
	labels   []mesh.Surface
	rims     []int32 // the nodes where the cavities open
	laplace  *laplacian
	// solved is called after each of the laplaceSolves.
	solved func()

	coords []mesh.Coord
	side   []float64 // 0 on the LV's endocardium and 1 on the RV's
	septal []float64 // 1 in the middle of the septum and 0 on the epicardium
	tm, ab []float64
}

const laplaceSolves = 6

func (s *solver) solve(ctx context.Context, l *laplacian, fields ...[]float64) error {
	for _, field := range fields {
		if err := l.solve(ctx, field); err != nil {
			return err
		}
		s.solved()
	}
	return nil
}

// fix sets a field on the given surfaces.
func (s *solver) fix(field []float64, value float64, surfaces ...mesh.Surface) {
	for _, n := range s.boundary.nodes {
		if slices.Contains(surfaces, s.labels[n]) {
			field[n] = value
		}
	}
}

// acrossWalls finds each node's ventricle and tm.
func (s *solver) acrossWalls(ctx context.Context) error {
	count := len(s.mesh.Nodes)
	s.coords, s.side, s.septal, s.tm = make([]mesh.Coord, count), unknown(count), unknown(count), unknown(count)
	s.fix(s.side, 0, mesh.LVEndo)
	s.fix(s.side, 1, mesh.RVEndo)
	if err := s.solve(ctx, s.laplace, s.side); err != nil {
		return err
	}
	for n := range int32(count) {
		inRV := s.side[n] > 0.5
		if inRV {
			s.coords[n].Ventricle = mesh.RV
		}
		if slices.ContainsFunc(s.laplace.edges.at(n), func(other int32) bool { return s.side[other] > 0.5 != inRV }) {
			s.septal[n], s.tm[n] = 1, 2*min(s.side[n], 1-s.side[n])
		}
	}
	s.fix(s.septal, 0, mesh.Epi)
	s.fix(s.tm, 1, mesh.Epi)
	s.fix(s.tm, 0, mesh.LVEndo, mesh.RVEndo)
	if err := s.solve(ctx, s.laplace, s.septal, s.tm); err != nil {
		return err
	}
	for n := range s.coords {
		s.coords[n].TM = geom.Clamp(s.tm[n], 0, 1)
	}
	return nil
}

// alongWalls lays ab and rt out on each endocardium, and carries them through
// the wall. They travel as a place in the unit disc, which has no seam.
func (s *solver) alongWalls(ctx context.Context) error {
	count := len(s.mesh.Nodes)
	base := findBase(s.boundary, s.labels, s.rims)
	x, y := unknown(count), unknown(count)
	s.ab = unknown(count)
	for v := range endocardia {
		c, err := newEndocardium(s.boundary, s.labels, mesh.Ventricle(v), base, s.septal)
		if err != nil {
			return err
		}
		if err := c.layOut(s.septal, s.ab, x, y); err != nil {
			return err
		}
	}
	for _, n := range base {
		s.ab[n] = 1
	}
	if err := s.solve(ctx, s.laplace.within(s.coords), s.ab, x, y); err != nil {
		return err
	}
	s.takeSides(x, y)
	for n := range s.coords {
		// Averaging blunts the tip of ab's cone, and shrinks the disc at its rim.
		toRim := geom.Ramp(s.ab[n], 0.1, 0.5)
		s.ab[n] = geom.Clamp((1-toRim)*math.Hypot(x[n], y[n])+toRim*s.ab[n], 0, 1)
		s.coords[n].AB, s.coords[n].RT = s.ab[n], wrap(math.Atan2(y[n], x[n])/(2*math.Pi))
	}
	return nil
}

// agreement is the length under which a mean of directions of rt mixes distant
// places. Near the apex all directions meet, so there any mean will do.
func agreement(ab float64) float64 { return 0.9 * geom.Ramp(ab, 0.5, 0.75) }

// takeSides mends rt over a seam, where the mean of its two sides is a place far
// from both. Each such node takes the rt of a neighbour, from the sides inward.
func (s *solver) takeSides(x, y []float64) {
	mixed := make([]bool, len(x))
	var front []int32
	for n := range int32(len(x)) {
		if mixed[n] = math.Hypot(x[n], y[n]) < agreement(s.ab[n])*s.ab[n]; !mixed[n] {
			front = append(front, n)
		}
	}
	for i := 0; i < len(front); i++ {
		from := front[i]
		for _, n := range s.laplace.edges.at(from) {
			if mixed[n] && s.coords[n].Ventricle == s.coords[from].Ventricle {
				x[n], y[n], mixed[n], front = x[from], y[from], false, append(front, n)
			}
		}
	}
}
