package population

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/eikonal"
	"github.com/cardiotwin/cardiotwin/internal/geom"
	"github.com/cardiotwin/cardiotwin/mesh"
)

// fascicle names a main branch of the conduction system.
type fascicle int

const (
	leftSeptal fascicle = iota
	leftAnterior
	leftPosterior
	rightSeptal
	rightFreeWall // through the moderator band
	numFascicles
)

func (f fascicle) ventricle() mesh.Ventricle {
	if f >= rightSeptal {
		return mesh.RV
	}
	return mesh.LV
}

// conductionSystem is a healthy Purkinje network on the endocardium. Its first
// junctions are the ends of the fascicles.
type conductionSystem struct {
	eikonal.Network
	// territory is the fascicle that feeds each junction.
	territory []fascicle
}

// A conduction system is of one of three kinds, which anatomists and modellers all argue for.
const (
	// trees branch from each fascicle over a territory of its own, with few links
	// between them. Their junctions pass the wave on after a delay.
	trees = iota
	// web is a dense sheet with no territories, which is coupled tightly to the muscle.
	web
	// rootsOnly has no network, and leaves the spread to a fast endocardium.
	rootsOnly
)

func (p plan) build(h *mesh.Heart, kind int, rng *rand.Rand) *conductionSystem {
	s := new(conductionSystem)
	for f, root := range p.roots {
		s.Junctions = append(s.Junctions, eikonal.NetworkJunction{Node: NearestOnEndocardium(h, root.Coord), StartMs: root.OnsetMs})
		s.territory = append(s.territory, fascicle(f))
	}
	switch kind {
	case web:
		spacingMm := between(rng, 6, 8)
		s.scatterJunctions(h, p.topAB, spacingMm, 0, rng)
		s.weave(h, 1.9*spacingMm, p.speeds)
	case trees:
		s.scatterJunctions(h, p.topAB, between(rng, 6, 11), between(rng, 1, 5), rng)
		s.growTrees(h, p.speeds, rng)
	case rootsOnly: // each fascicle may have a second end or two
		s.scatterJunctions(h, p.topAB, between(rng, 32, 60), 0, rng)
		s.growTrees(h, [2]float64{2 * p.speeds[0], 2 * p.speeds[1]}, rng)
	}
	return s
}

func endocardiumOf(v mesh.Ventricle) mesh.Surface { return mesh.LVEndo + mesh.Surface(v) }

// NearestOnEndocardium returns the node nearest to a place. It goes by the coordinates, on the ventricle flattened into a disc.
func NearestOnEndocardium(h *mesh.Heart, to mesh.Coord) (nearest int32) {
	least := math.Inf(1)
	for n, c := range h.Coords {
		if h.Surface[n] != endocardiumOf(to.Ventricle) || math.Abs(c.AB-to.AB) > least {
			continue
		}
		if d := math.Hypot(c.AB-to.AB, math.Pi*to.AB*math.Remainder(c.RT-to.RT, 1)); d < least {
			nearest, least = int32(n), d
		}
	}
	return nearest
}

// scatterJunctions covers the endocardium at random, short of the base, the
// outflow tracts and the upper septum, where hearts have few. Their delays into
// the muscle differ by up to exitSpreadMs.
func (s *conductionSystem) scatterJunctions(h *mesh.Heart, topAB [2][2]float64, spacingMm, exitSpreadMs float64, rng *rand.Rand) {
	var placed [2][]r3.Vec
	for f := range numFascicles {
		placed[f.ventricle()] = append(placed[f.ventricle()], h.Nodes[s.Junctions[f].Node])
	}
	for _, n := range rng.Perm(len(h.Nodes)) {
		c, p := h.Coords[n], h.Nodes[n]
		if septal := int(c.RT * 1.5); h.Surface[n] != endocardiumOf(c.Ventricle) || c.AB > topAB[c.Ventricle][septal] {
			continue
		}
		if !slices.ContainsFunc(placed[c.Ventricle], func(q r3.Vec) bool { return r3.Norm2(r3.Sub(p, q)) < spacingMm*spacingMm }) {
			placed[c.Ventricle] = append(placed[c.Ventricle], p)
			s.Junctions = append(s.Junctions, eikonal.NetworkJunction{Node: int32(n), StartMs: math.Inf(1), ExitMs: exitSpreadMs * rng.Float64()})
		}
	}
	s.territory = make([]fascicle, len(s.Junctions))
}

// distanceMm is infinite between the ventricles.
func (s *conductionSystem) distanceMm(h *mesh.Heart, a, b int) float64 {
	m, n := s.Junctions[a].Node, s.Junctions[b].Node
	if h.Surface[m] != h.Surface[n] {
		return math.Inf(1)
	}
	return geom.Distance(h.Nodes[m], h.Nodes[n])
}

func (s *conductionSystem) join(a, b int, mm float64, speeds [2]float64) {
	s.Fibres = append(s.Fibres, eikonal.NetworkFibre{A: int32(a), B: int32(b), TravelMs: mm / speeds[s.territory[a].ventricle()]})
}

// weave joins each junction to all those near it.
func (s *conductionSystem) weave(h *mesh.Heart, reachMm float64, speeds [2]float64) {
	for a := range s.Junctions {
		for f := range numFascicles {
			if s.distanceMm(h, a, int(f)) < s.distanceMm(h, a, int(s.territory[a])) {
				s.territory[a] = f
			}
		}
		for b := range a {
			if mm := s.distanceMm(h, a, b); mm < reachMm {
				s.join(a, b, windings*mm, speeds)
			}
		}
	}
}

// windings is how much longer a fibre is than the straight line between its ends, on average.
const windings = 1.15

// growTrees adds a junction at a time, each by the branch that best balances its
// own length against the path back to its fascicle. Then it links a few branches.
func (s *conductionSystem) growTrees(h *mesh.Heart, speeds [2]float64, rng *rand.Rand) {
	n, balance := len(s.Junctions), between(rng, 0.25, 0.7)
	pathMm, cost, parent := make([]float64, n), slices.Repeat([]float64{math.Inf(1)}, n), make([]int, n)
	joined := make([]bool, n)
	for step := range n {
		next := step
		if step < int(numFascicles) {
			s.territory[next] = fascicle(step)
		} else {
			next = slices.Index(joined, false)
			for i := range cost {
				if !joined[i] && cost[i] < cost[next] {
					next = i
				}
			}
			mm := between(rng, 1, 2*windings-1) * s.distanceMm(h, parent[next], next)
			pathMm[next], s.territory[next] = pathMm[parent[next]]+mm, s.territory[parent[next]]
			s.join(parent[next], next, mm, speeds)
		}
		joined[next] = true
		for i := range cost {
			if joined[i] {
				continue
			}
			if c := s.distanceMm(h, next, i) + balance*pathMm[next]; c < cost[i] {
				cost[i], parent[i] = c, next
			}
		}
	}
	const linkMm, linkChance = 13, 0.03
	for a := range n {
		for b := range a {
			if mm := s.distanceMm(h, a, b); mm < linkMm && rng.Float64() < linkChance {
				s.join(a, b, windings*mm, speeds)
			}
		}
	}
}
