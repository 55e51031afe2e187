package population

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/eikonal"
	"github.com/cardiotwin/cardiotwin/internal/pattern"
	"github.com/cardiotwin/cardiotwin/mesh"
)

// DrawForeignPatient gives the body a conduction model that no prior is trained
// on, to test one with. Its bundles run down the septum and then fork again and
// again, as fractal trees, and only their tips meet the muscle. Only a focus's
// wave enters them from the muscle, which has no fast layer and one speed across its fibres.
// A block only delays a bundle.
func (b *Body) DrawForeignPatient(p pattern.Pattern, rng *rand.Rand) *Patient {
	fibre := between(rng, 0.62, 0.85)
	across := fibre * between(rng, 0.5, 0.65)
	patient := &Patient{Body: b, Pattern: p, Membrane: drawAnyMembrane(rng), Speeds: eikonal.Speeds{Fibre: fibre, Sheet: across, Normal: across}}
	tree := fractal{Heart: b.Heart, rng: rng, speed: between(rng, 2, 3.5), branchMm: between(rng, 7, 11), forkRad: between(rng, 0.35, 0.6)}
	tree.grow()
	patient.network = &tree.Network
	blocked := blocks[p]
	delay := func(harmed bool, ms float64, fascicles ...fascicle) {
		for _, f := range fascicles {
			if harmed {
				tree.Junctions[f].StartMs += ms
			}
		}
	}
	delay(blocked.left, between(rng, 55, 95), leftSeptal, leftAnterior, leftPosterior)
	delay(blocked.right, between(rng, 50, 85), rightSeptal, rightFreeWall)
	delay(blocked.anterior, between(rng, 25, 45), leftAnterior)
	delay(blocked.posterior, between(rng, 25, 45), leftPosterior, leftSeptal)
	if p == pattern.Focal {
		patient.Origin = drawFocus(b.Heart, rng)
		for i, j := range tree.Junctions { // without this its QRS would be far wider than any real one
			tree.Junctions[i].EntryMs = 4 * j.ExitMs
		}
	}
	return patient
}

// fractal grows trees over the endocardium.
type fractal struct {
	*mesh.Heart
	eikonal.Network
	rng                      *rand.Rand
	speed, branchMm, forkRad float64
	lining                   [2][]int32
}

// shoot is the end of a branch, and the way that it points.
type shoot struct {
	junction  int32
	direction r3.Vec
}

func (f *fractal) grow() {
	for n, c := range f.Coords {
		if f.Surface[n] == endocardiumOf(c.Ventricle) && c.AB < 0.97 {
			f.lining[c.Ventricle] = append(f.lining[c.Ventricle], int32(n))
		}
	}
	var shoots []shoot
	for i, at := range [numFascicles]mesh.Coord{
		leftSeptal: {AB: 0.45, RT: 0.84}, leftAnterior: {AB: 0.55, RT: 0.55}, leftPosterior: {AB: 0.45, RT: 0.08},
		rightSeptal: {Ventricle: mesh.RV, AB: 0.25, RT: 0.8}, rightFreeWall: {Ventricle: mesh.RV, AB: 0.35, RT: 0.42},
	} {
		at.AB, at.RT = at.AB+between(f.rng, -0.18, 0.18), at.RT+between(f.rng, -0.07, 0.07)
		his, node := NearestOnEndocardium(f.Heart, mesh.Coord{Ventricle: at.Ventricle, AB: 0.9, RT: 0.87}), NearestOnEndocardium(f.Heart, at)
		f.add(node, between(f.rng, 1, 1.5)*r3.Norm(r3.Sub(f.Nodes[node], f.Nodes[his]))/f.speed)
		way := r3.Unit(r3.Cross(f.Sheet[node], scatter(f.rng, 1)))
		shoots = append(shoots, shoot{int32(i), way}, shoot{int32(i), r3.Scale(-1, way)})
	}
	for ; len(shoots) > 0; shoots = shoots[1:] {
		for _, side := range []float64{-1, 1} {
			if next, ok := f.extend(shoots[0], side); ok {
				shoots = append(shoots, next)
			} else { // a branch that is crowded out ends in the muscle
				f.Junctions[shoots[0].junction].ExitMs = 3
			}
		}
	}
}

func (f *fractal) add(node int32, startMs float64) int32 {
	f.Junctions = append(f.Junctions, eikonal.NetworkJunction{Node: node, StartMs: startMs, ExitMs: math.Inf(1), EntryMs: math.Inf(1)})
	return int32(len(f.Junctions) - 1)
}

// extend forks to one side, unless the new branch would end beside another.
func (f *fractal) extend(s shoot, side float64) (next shoot, ok bool) {
	from := f.Junctions[s.junction].Node
	way := r3.Rotate(s.direction, side*f.forkRad*between(f.rng, 0.7, 1.3), f.Sheet[from])
	aim, to := r3.Add(f.Nodes[from], r3.Scale(f.branchMm, way)), from
	for _, n := range f.lining[f.Coords[from].Ventricle] {
		if r3.Norm2(r3.Sub(f.Nodes[n], aim)) < r3.Norm2(r3.Sub(f.Nodes[to], aim)) {
			to = n
		}
	}
	if slices.ContainsFunc(f.Junctions, func(j eikonal.NetworkJunction) bool {
		return f.Surface[j.Node] == f.Surface[to] && r3.Norm2(r3.Sub(f.Nodes[j.Node], f.Nodes[to])) < 0.25*f.branchMm*f.branchMm
	}) {
		return next, false
	}
	step := r3.Sub(f.Nodes[to], f.Nodes[from])
	next = shoot{f.add(to, math.Inf(1)), r3.Unit(step)}
	f.Fibres = append(f.Fibres, eikonal.NetworkFibre{A: s.junction, B: next.junction, TravelMs: r3.Norm(step) / f.speed})
	return next, true
}
