package core

import (
	"math/rand/v2"

	"github.com/cardiotwin/cardiotwin/ecg/leadfield"
)

// projectionBlock is a block that sets a part of a Projection.
type projectionBlock struct {
	*Block
	// held keeps the block at its starting values.
	held  bool
	write func(x []float64, p *Projection)
	read  func(p Projection) []float64
	// ecgSlope, if set, gives the ECG's derivative by the block's one unknown.
	// Otherwise that follows from how the unknown changes the nodes' weights.
	ecgSlope func(s *surrogate, x float64, into []leadfield.Channels) []leadfield.Channels
}

// projectionMaker builds a projectionBlock for the beats of one recording.
type projectionMaker func(*Model, []*Observation) *projectionBlock

// Patient holds the blocks that all the beats of one recording share.
type Patient struct {
	muscle    muscle
	projected []*projectionBlock
}

func newPatient(preset *Preset, m *Model, observations []*Observation) *Patient {
	p := &Patient{muscle: newMuscle(preset.Slowness)}
	for _, newBlock := range preset.projection {
		p.projected = append(p.projected, newBlock(m, observations))
	}
	return p
}

// free lists the projection's blocks that are not held.
func (p *Patient) free() (blocks []*projectionBlock) {
	for _, b := range p.projected {
		if !b.held {
			blocks = append(blocks, b)
		}
	}
	return blocks
}

// drawMeans moves the means of the projection's priors at random, and starts from
// them. An ensemble then spans the poses and tissues that the ECG cannot tell apart.
func (p *Patient) drawMeans(rng *rand.Rand) {
	const shareOfSpread = 0.3
	for _, b := range p.free() {
		for i := range b.Unknowns {
			u := &b.Unknowns[i]
			u.Prior.Mean = u.clamp(u.Prior.Mean + shareOfSpread*u.Prior.Spread*rng.NormFloat64())
			b.X[i] = u.Prior.Mean
		}
	}
}

// projection returns the meaning of the blocks' present values.
func (p *Patient) projection() (projection Projection) {
	for _, b := range p.projected {
		b.write(b.X, &projection)
	}
	return projection
}

func (p *Patient) setProjection(projection Projection) {
	for _, b := range p.projected {
		copy(b.X, b.read(projection))
	}
}

func (p *Patient) projectionEnergy() (sum float64) {
	for _, b := range p.free() {
		sum += b.priorEnergy()
	}
	return sum
}
