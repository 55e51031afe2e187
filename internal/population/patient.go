package population

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/cardiotwin/cardiotwin/eikonal"
	"github.com/cardiotwin/cardiotwin/internal/pattern"
)

// Patient is a body with a conduction system and a pattern of activation.
type Patient struct {
	*Body
	Pattern pattern.Pattern
	// Incomplete marks a bundle that is late and not blocked.
	Incomplete bool
	// Origin is the node at which a Focal or PreExcited beat starts.
	Origin int32
	Speeds eikonal.Speeds
	Membrane

	network *eikonal.Network
	// headStartMs is how long before the conduction system a pathway excites the muscle.
	headStartMs float64
}

// DrawPatient gives the body a conduction system and a pattern, as real patients have them.
func (b *Body) DrawPatient(p pattern.Pattern, rng *rand.Rand) *Patient {
	t, own := &traits.muscle, &traits.patterns[p]
	fibre := t.fibreSpeed.draw(rng) * own.muscleSpeed.draw(rng)
	patient := &Patient{Body: b, Pattern: p, Membrane: drawMembrane(p, rng), Speeds: eikonal.Speeds{
		Fibre: fibre, Sheet: fibre * t.sheetOverFibre.draw(rng), Normal: fibre * t.normalOverFibre.draw(rng),
		Endo: fibre * t.endoOverFibre.draw(rng) * own.endoSpeed.draw(rng),
	}}
	kind := choose(rng, []float64{trees: 1 - traits.purkinje.shareOfWebs, web: traits.purkinje.shareOfWebs})
	patient.network = drawPlan(rng).build(b.Heart, kind, rng).with(patient.drawLesions(rng), traits.purkinje.entryMs.draw(rng))
	patient.drawOrigin(rng)
	return patient
}

// drawOrigin gives a focal or pre-excited patient the place where the beat starts.
func (p *Patient) drawOrigin(rng *rand.Rand) {
	switch p.Pattern {
	case pattern.Focal:
		p.Origin = drawFocus(p.Heart, rng)
	case pattern.PreExcited:
		p.Origin, p.headStartMs = drawPathway(p.Heart, rng), traits.pathwayHeadStartMs.draw(rng)
	}
}

// Activation returns the true map of the patient's pattern, in ms. Its first time is 0.
func (p *Patient) Activation() ([]float32, error) { return p.Pace(nil, true) }

// Sinus returns the map of a beat that the conduction system alone carries. Its first time is 0.
func (p *Patient) Sinus() ([]float32, error) {
	return p.solve(nil, -p.firstConductedMs())
}

// Pace returns the map under some stimuli, with or without the patient's own
// beat, which starts at 0 ms.
func (p *Patient) Pace(stimuli []eikonal.Source, ownBeat bool) ([]float32, error) {
	origin := eikonal.Source{Point: p.Heart.Nodes[p.Origin]}
	switch {
	case !ownBeat:
		return p.solve(stimuli, math.Inf(1))
	case p.Pattern == pattern.Focal:
		return p.solve(append(slices.Clip(stimuli), origin), math.Inf(1))
	case p.Pattern == pattern.PreExcited:
		return p.solve(append(slices.Clip(stimuli), origin), p.headStartMs-p.firstConductedMs())
	}
	return p.solve(stimuli, -p.firstConductedMs())
}

// firstConductedMs is when the impulse from the His bundle first reaches the end of a fascicle.
func (p *Patient) firstConductedMs() float64 {
	first := math.Inf(1)
	for _, j := range p.network.Junctions[:numFascicles] {
		first = min(first, j.StartMs)
	}
	return first
}

// solve delays the His bundle's impulse by hisMs, which is +Inf for none.
func (p *Patient) solve(sources []eikonal.Source, hisMs float64) ([]float32, error) {
	unit, err := p.solver()
	if err != nil {
		return nil, err
	}
	solver, err := unit.WithSpeeds(p.Speeds)
	if err != nil {
		return nil, err
	}
	network := eikonal.Network{Junctions: slices.Clone(p.network.Junctions), Fibres: p.network.Fibres}
	for f := range numFascicles {
		network.Junctions[f].StartMs += hisMs
	}
	return solver.SolveNetwork(sources, &network, 1)
}
