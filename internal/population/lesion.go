package population

import (
	"math/rand/v2"
	"slices"

	"github.com/cardiotwin/cardiotwin/eikonal"
	"github.com/cardiotwin/cardiotwin/internal/pattern"
)

// lesion is how disease changes one fascicle and its territory. The zero value is health.
type lesion struct {
	// delayMs holds up the impulse from the His bundle; +Inf is a complete block.
	delayMs float64
	// slowing adds to the fibres' travel times, as a share of them.
	slowing float64
	// extraEntryMs adds to the delay from the muscle into the network.
	extraEntryMs float64
}

// with returns the network under some lesions. A wave in the muscle enters it after entryMs.
func (s *conductionSystem) with(lesions *[numFascicles]lesion, entryMs float64) *eikonal.Network {
	n := &eikonal.Network{Junctions: slices.Clone(s.Junctions), Fibres: slices.Clone(s.Fibres)}
	for i, f := range s.territory {
		n.Junctions[i].StartMs += lesions[f].delayMs
		n.Junctions[i].EntryMs = entryMs + lesions[f].extraEntryMs
	}
	for i, f := range n.Fibres {
		n.Fibres[i].TravelMs *= 1 + max(lesions[s.territory[f.A]].slowing, lesions[s.territory[f.B]].slowing)
	}
	// A wave can run back up one fascicle and down another, by way of the left
	// bundle or of the His bundle.
	const viaLeftBundleMs, viaHisMs = 30, 55
	for a := range numFascicles {
		for b := range a {
			ms := float64(viaHisMs)
			if a.ventricle() == b.ventricle() {
				ms = viaLeftBundleMs
			}
			ms += lesions[a].delayMs + lesions[b].delayMs
			n.Fibres = append(n.Fibres, eikonal.NetworkFibre{A: int32(a), B: int32(b), TravelMs: ms})
		}
	}
	return n
}

// blocks says which parts of the conduction system each pattern has lost.
var blocks = [pattern.Count]struct{ left, right, anterior, posterior bool }{
	pattern.LBBB: {left: true}, pattern.RBBB: {right: true},
	pattern.LAFB: {anterior: true}, pattern.LPFB: {posterior: true},
	pattern.RBBBWithLAFB: {right: true, anterior: true}, pattern.RBBBWithLPFB: {right: true, posterior: true},
}

func (p *Patient) drawLesions(rng *rand.Rand) *[numFascicles]lesion {
	t, blocked, lesions := &traits.blocks, blocks[p.Pattern], new([numFascicles]lesion)
	p.Incomplete = (p.Pattern == pattern.LBBB || p.Pattern == pattern.RBBB) && rng.Float64() < t.shareIncomplete
	harm := func(b *blockTraits, fascicles ...fascicle) {
		l := lesion{delayMs: b.delayMs.draw(rng), slowing: b.slowing.draw(rng), extraEntryMs: b.extraEntryMs.draw(rng)}
		if p.Incomplete {
			l = lesion{delayMs: between(rng, 22, 45), slowing: l.slowing / 3}
		}
		for _, f := range fascicles {
			lesions[f] = l
			lesions[f].delayMs *= b.share[f].draw(rng)
		}
	}
	if blocked.left {
		harm(&t.left, leftSeptal, leftAnterior, leftPosterior)
	}
	if blocked.right {
		harm(&t.right, rightSeptal, rightFreeWall)
	}
	if blocked.anterior {
		harm(&t.anterior, leftAnterior)
		lesions[leftSeptal].delayMs = max(t.septalWithAnteriorMs.draw(rng), 0)
	}
	if blocked.posterior {
		harm(&t.posterior, leftPosterior)
		// The septal fascicle ends beside the posterior one, and alone would stand in for it.
		lesions[leftSeptal] = lesions[leftPosterior]
	}
	// Whatever harmed one fascicle has slowed the others too.
	slowing := traits.patterns[p.Pattern].purkinjeSlowing.draw(rng)
	for f := range lesions {
		lesions[f].slowing += max(slowing, -0.3)
	}
	return lesions
}
