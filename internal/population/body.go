package population

import (
	"context"
	"math/rand/v2"
	"slices"
	"sync"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/ecg/leadfield"
	"github.com/cardiotwin/cardiotwin/eikonal"
	"github.com/cardiotwin/cardiotwin/internal/pattern"
	"github.com/cardiotwin/cardiotwin/mesh"
)

// Condition is the state of a heart's muscle, which makes some patterns likelier than others.
type Condition int

// The conditions.
const (
	Healthy Condition = iota
	Aged
	Hypertrophied
	Dilated
	LargeRV
	numConditions
)

// DrawCondition draws that of a patient who has a pattern.
func DrawCondition(p pattern.Pattern, rng *rand.Rand) Condition {
	return Condition(choose(rng, traits.patterns[p].conditions[:]))
}

// DrawPattern draws one from a population in which the patterns have the given shares.
func DrawPattern(shares *[pattern.Count]float64, rng *rand.Rand) pattern.Pattern {
	return pattern.Pattern(choose(rng, shares[:]))
}

// DrawPattern draws that of a patient who has the condition, from a population
// in which the patterns have the given shares.
func (c Condition) DrawPattern(shares *[pattern.Count]float64, rng *rand.Rand) pattern.Pattern {
	weights := *shares
	for p := range weights {
		weights[p] *= traits.patterns[p].conditions[c]
	}
	return DrawPattern(&weights, rng)
}

// Body is a heart in a torso. It is safe for concurrent use.
type Body struct {
	Heart     *mesh.Heart
	Conductor leadfield.Conductor
	// Anatomy is zero for a heart that is not of the family.
	Anatomy Anatomy

	field  func() (leadfield.Field, error)
	solver func() (*eikonal.Solver, error)
	tissue func() *leadfield.Tissue
}

// DrawBody draws a person with a condition, and their heart and torso. The lead
// field is solved on first use, and kept in cacheDir unless that is empty.
func DrawBody(c Condition, rng *rand.Rand, cacheDir string) *Body {
	a := Person{}.anatomy(&traits.conditions[c], rng)
	b := NewBody(a.heart(rng), drawTorso(rng), cacheDir)
	b.Anatomy = a
	return b
}

// torsoSpacingMm is coarser than a calibration's. That takes less than half the
// time, and changes an ECG far less than patients differ.
const torsoSpacingMm = 4.5

// drawTorso draws the conductivities and the size of the lungs.
func drawTorso(rng *rand.Rand) leadfield.Torso {
	t := &traits.torso
	return leadfield.Torso{
		Lung: t.lung.draw(rng), Blood: t.blood.draw(rng), Muscle: t.muscle.draw(rng), Body: t.rest.draw(rng), LungScale: t.lungSize.draw(rng),
		SpacingMm: torsoSpacingMm,
	}
}

// DrawCoarseTorso is drawTorso on a still coarser grid, for a body that need not be lifelike.
func DrawCoarseTorso(rng *rand.Rand) leadfield.Torso {
	t := drawTorso(rng)
	t.SpacingMm = 6
	return t
}

// NewBody puts any heart in a conductor.
func NewBody(h *mesh.Heart, conductor leadfield.Conductor, cacheDir string) *Body {
	b := &Body{Conductor: conductor, field: sync.OnceValues(func() (leadfield.Field, error) {
		return conductor.Prepare(context.Background(), h, leadfield.Options{CacheDir: cacheDir})
	})}
	return b.with(h)
}

// LeadField returns that at each node, with the heart moved by a pose.
func (b *Body) LeadField(pose mesh.Rigid) ([]leadfield.Channels, error) {
	field, err := b.field()
	if err != nil {
		return nil, err
	}
	z := make([]leadfield.Channels, len(b.Heart.Nodes))
	field.At(z, pose)
	return z, nil
}

// with returns the body with a heart that differs only in its scars.
func (b Body) with(h *mesh.Heart) *Body {
	b.Heart = h
	b.solver = sync.OnceValues(func() (*eikonal.Solver, error) {
		return eikonal.NewSolver(h, eikonal.Speeds{Fibre: 1, Sheet: 1, Normal: 1})
	})
	b.tissue = sync.OnceValue(func() *leadfield.Tissue { return leadfield.NewTissue(h) })
	return &b
}

// DrawBodyRound puts a patient's own heart, which lies as usual in its body
// frame, in a drawn torso at a drawn pose. Electrodes of its own are kept.
func DrawBodyRound(own *mesh.Heart, rng *rand.Rand, cacheDir string) *Body {
	h := *own
	if !h.ElectrodesMeasured {
		a := Person{}.anatomy(&traits.conditions[rng.IntN(int(numConditions))], rng)
		h.Nodes, h.Fibre, h.Sheet, h.Electrodes, h.Body = slices.Clone(h.Nodes), slices.Clone(h.Fibre), slices.Clone(h.Sheet), a.Electrodes, mesh.Rigid{}
		for _, move := range []mesh.Rigid{own.Body, a.Pose} {
			turn := move.Matrix()
			for n, p := range h.Nodes {
				h.Nodes[n], h.Fibre[n], h.Sheet[n] = r3.Add(turn.MulVec(p), move.Shift), turn.MulVec(h.Fibre[n]), turn.MulVec(h.Sheet[n])
			}
		}
		KeepBehindChestWall(&h)
	}
	return NewBody(&h, drawTorso(rng), cacheDir)
}
