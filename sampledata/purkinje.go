package sampledata

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/eikonal"
	"github.com/cardiotwin/cardiotwin/mesh"
	"github.com/cardiotwin/cardiotwin/twin"
)

// fascicle names a main branch of the conduction system.
type fascicle int

const (
	leftSeptal fascicle = iota
	leftAnterior
	leftPosterior
	rightApical
	rightFreeWall
	numFascicles
)

// purkinje is a network of fibres on the endocardium: a branching tree from the
// end of each fascicle, with a few links between branches. Every one of its
// points is a junction with the muscle.
type purkinje struct {
	nodes    []int32 // in the heart; the first are the ends of the fascicles
	branches []branch
	// arrivalMs is when the His bundle's impulse reaches the end of each fascicle.
	arrivalMs [numFascicles]float64
	// exitMs is each junction's delay into the muscle.
	exitMs []float64
	// retrograde lets a wave in the muscle enter the network.
	retrograde bool
}

type branch struct {
	from, to int
	ms       float64
}

// uniform draws evenly from a range.
func uniform(rng *rand.Rand, low, high float64) float64 { return low + (high-low)*rng.Float64() }

func growPurkinje(m *twin.Model, rng *rand.Rand) *purkinje {
	h := m.Heart()
	p := &purkinje{retrograde: rng.Float64() < 0.5}
	speed := uniform(rng, 1.6, 3.2) // m/s
	ends := [numFascicles]mesh.Coord{
		leftSeptal:    {Ventricle: mesh.LV, AB: uniform(rng, 0.3, 0.7), RT: uniform(rng, 0.74, 0.92)},
		leftAnterior:  {Ventricle: mesh.LV, AB: uniform(rng, 0.35, 0.75), RT: uniform(rng, 0.38, 0.64)},
		leftPosterior: {Ventricle: mesh.LV, AB: uniform(rng, 0.25, 0.6), RT: uniform(rng, 0, 0.24)},
		rightApical:   {Ventricle: mesh.RV, AB: uniform(rng, 0.1, 0.45), RT: uniform(rng, 0.7, 0.92)},
		rightFreeWall: {Ventricle: mesh.RV, AB: uniform(rng, 0.2, 0.55), RT: uniform(rng, 0.25, 0.58)},
	}
	his := m.Position(mesh.Coord{Ventricle: mesh.LV, AB: 0.95, RT: 0.85})
	for f, end := range ends {
		at := m.Position(end)
		p.nodes = append(p.nodes, nearestOn(h, endoOf(end.Ventricle), at))
		p.arrivalMs[f] = uniform(rng, 1, 1.4) * r3.Norm(r3.Sub(at, his)) / speed
	}
	p.scatterJunctions(h, rng)
	p.connect(h, speed, rng)
	return p
}

func endoOf(v mesh.Ventricle) mesh.Surface {
	if v == mesh.RV {
		return mesh.RVEndo
	}
	return mesh.LVEndo
}

func nearestOn(h *mesh.Heart, surface mesh.Surface, to r3.Vec) (nearest int32) {
	best := math.Inf(1)
	for node, p := range h.Nodes {
		if d := r3.Norm2(r3.Sub(p, to)); h.Surface[node] == surface && d < best {
			nearest, best = int32(node), d
		}
	}
	return nearest
}

// scatterJunctions covers the endocardium at random, short of the base and of
// the upper septum on the right, where hearts have few.
func (p *purkinje) scatterJunctions(h *mesh.Heart, rng *rand.Rand) {
	spacingMm, topAB := uniform(rng, 6, 11), uniform(rng, 0.7, 0.95)
	for _, node := range rng.Perm(len(h.Nodes)) {
		c := h.Coords[node]
		if h.Surface[node] != endoOf(c.Ventricle) || c.AB > topAB || c.Ventricle == mesh.RV && c.RT > 2.0/3 && c.AB > 0.5 {
			continue
		}
		if !slices.ContainsFunc(p.nodes, func(other int32) bool {
			return h.Surface[other] == h.Surface[node] && r3.Norm(r3.Sub(h.Nodes[other], h.Nodes[node])) < spacingMm
		}) {
			p.nodes = append(p.nodes, int32(node))
		}
	}
	for range p.nodes {
		p.exitMs = append(p.exitMs, uniform(rng, 2, 7))
	}
}

// connect grows the trees a junction at a time, each by the branch that best
// balances its own length against the path back to its fascicle.
func (p *purkinje) connect(h *mesh.Heart, speed float64, rng *rand.Rand) {
	n, balance := len(p.nodes), uniform(rng, 0.2, 0.6)
	length := func(a, b int) float64 {
		if h.Surface[p.nodes[a]] != h.Surface[p.nodes[b]] {
			return math.Inf(1)
		}
		return r3.Norm(r3.Sub(h.Nodes[p.nodes[a]], h.Nodes[p.nodes[b]]))
	}
	pathMm, cost, parent := make([]float64, n), slices.Repeat([]float64{math.Inf(1)}, n), make([]int, n)
	joined := make([]bool, n)
	for step := range n {
		next := step
		if step >= int(numFascicles) {
			next = slices.Index(joined, false)
			for i := range cost {
				if !joined[i] && cost[i] < cost[next] {
					next = i
				}
			}
			mm := uniform(rng, 1, 1.3) * length(parent[next], next) // fibres wind
			pathMm[next] = pathMm[parent[next]] + mm
			p.branches = append(p.branches, branch{parent[next], next, mm / speed})
		}
		joined[next] = true
		for i := range cost {
			if c := length(next, i) + balance*pathMm[next]; !joined[i] && c < cost[i] {
				cost[i], parent[i] = c, next
			}
		}
	}
	const linkMm, linkChance = 13, 0.03
	for a := range n {
		for b := range a {
			if length(a, b) < linkMm && rng.Float64() < linkChance {
				p.branches = append(p.branches, branch{a, b, 1.3 * length(a, b) / speed})
			}
		}
	}
}

// spread lowers each junction's time by conduction along the branches, either way.
func (p *purkinje) spread(timesMs []float64) {
	for changed := true; changed; {
		changed = false
		for _, b := range p.branches {
			for _, ends := range [...][2]int{{b.from, b.to}, {b.to, b.from}} {
				if t := timesMs[ends[0]] + b.ms; t < timesMs[ends[1]] {
					timesMs[ends[1]], changed = t, true
				}
			}
		}
	}
}

// activate returns the map that the fascicles and some stimuli give together.
func (p *purkinje) activate(m *twin.Model, speeds eikonal.Speeds, arrivalMs [numFascicles]float64, stimuli []eikonal.Source) (twin.Map, error) {
	const entryMs = 15 // from the muscle into the network
	timesMs := slices.Repeat([]float64{math.Inf(1)}, len(p.nodes))
	copy(timesMs, arrivalMs[:])
	for round := 0; ; round++ {
		p.spread(timesMs)
		sources := slices.Clone(stimuli)
		for i, t := range timesMs {
			if !math.IsInf(t, 1) {
				sources = append(sources, eikonal.Source{Point: m.Heart().Nodes[p.nodes[i]], OnsetMs: t + p.exitMs[i]})
			}
		}
		activation, err := m.Activate(speeds, sources)
		if err != nil || !p.retrograde || round == 2 {
			return activation, err
		}
		for i, node := range p.nodes {
			timesMs[i] = min(timesMs[i], float64(activation[node])+entryMs)
		}
	}
}
