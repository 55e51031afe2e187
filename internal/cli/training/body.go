package training

import (
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/ecg/leadfield"
	"github.com/cardiotwin/cardiotwin/internal/learned"
	"github.com/cardiotwin/cardiotwin/internal/population"
	"github.com/cardiotwin/cardiotwin/mesh"
	"github.com/cardiotwin/cardiotwin/sampledata"
)

// body is one heart and torso, with what its examples share.
type body struct {
	*population.Body
	condition population.Condition
	chart     *mesh.Chart
	sampler   *learned.Sampler
	centre    r3.Vec
	// shareOfAny is that of its patients who are drawn with the wide spreads.
	shareOfAny float64
	// limbGain makes up for the small limb leads of an unbounded conductor.
	limbGain float64
}

// The shares of the bodies. Those that are not lifelike stand for the meshes that
// people bring, and for other programs' models.
const (
	shareLifelike, shareOfEllipsoids = 0.42, 0.12
	// shareUnbounded is that of the other bodies, which then have no torso.
	shareUnbounded = 0.2
	// These are the shares of patients with wide spreads, in a lifelike body and in any other.
	anyInLifelike, anyInOthers = 0.2, 0.7
)

func drawBody(rng *rand.Rand) (b *body, err error) {
	b = &body{condition: population.DrawCondition(population.DrawPattern(&learned.PatternShares, rng), rng), shareOfAny: anyInOthers, limbGain: 1}
	kind := rng.Float64()
	switch {
	case kind < shareLifelike:
		b.Body, b.shareOfAny = population.DrawBody(b.condition, rng, ""), anyInLifelike
	case kind < shareLifelike+shareOfEllipsoids:
		b.Body, err = drawEllipsoids(population.DrawBody(b.condition, rng, "").Anatomy, rng)
	default:
		b.Body, err = population.DrawAnyBody(b.condition, rng)
	}
	if err != nil {
		return nil, err
	}
	if kind >= shareLifelike && rng.Float64() < shareUnbounded {
		unbounded := population.NewBody(b.Heart, leadfield.Unbounded{}, "")
		unbounded.Anatomy = b.Anatomy
		b.Body, b.limbGain = unbounded, 1+3*rng.Float64()
	}
	b.chart, b.centre = mesh.NewChart(b.Heart), b.Heart.Centre()
	b.sampler = learned.NewSampler(b.Heart, b.chart)
	return b, nil
}

// drawEllipsoids draws an idealised heart, in the place of one of the built-in family.
func drawEllipsoids(in population.Anatomy, rng *rand.Rand) (*population.Body, error) {
	between := func(low, high float64) float64 { return low + (high-low)*rng.Float64() }
	radiusMm, wallMm := between(15, 33), between(6, 20)
	h, err := sampledata.NewHeart(sampledata.Shape{
		LVRadiusMm: radiusMm, LVLengthMm: max(radiusMm*between(1.8, 2.7), 40), BaseMm: between(0, 22),
		LVWallMm: wallMm, ApexWallMm: min(max(wallMm*between(0.55, 1.3), 4), 20), RVWallMm: between(3.7, 7),
		RVWidthMm: max(radiusMm*between(0.8, 1.5), 15), RVReach: between(0.84, 0.96), SpacingMm: 3,
		EndoFibreDeg: between(40, 80), EpiFibreDeg: between(-80, -40), Pose: in.Pose,
	})
	if err != nil {
		return nil, err
	}
	h.Electrodes = in.Electrodes
	population.KeepBehindChestWall(h)
	return population.NewBody(h, population.DrawCoarseTorso(rng), ""), nil
}

func (b *body) amplified(beat ecg.Signal) ecg.Signal {
	for lead := range ecg.V1 {
		floats.Scale(b.limbGain, beat[lead])
	}
	return beat
}

// measures returns the pose and shape of a heart that is moved a little further, or nil for ellipsoids.
func (b *body) measures(moved mesh.Rigid) *[learned.NumMeasures]float64 {
	a := b.Anatomy
	if a.LVDiameterMm == 0 {
		return nil
	}
	turn, shift := r3.Add(a.Pose.Turn, moved.Turn), r3.Add(b.centre, moved.Shift)
	return &[learned.NumMeasures]float64{turn.X, turn.Y, turn.Z, shift.X, shift.Y, shift.Z, a.LVDiameterMm, a.LVWallMm}
}
