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
	// shareOfAny is that of its patients who are drawn with the wide spreads.
	shareOfAny float64
	// limbGain makes up for the small limb leads of an unbounded conductor.
	limbGain float64
}

// Most bodies are as real patients'. The rest stand for the meshes that people
// bring, which are mostly cut off below the valves, and for other programs' models.
const (
	shareOfEllipsoids = 0.25
	shareUnbounded    = 0.08
	// These are the shares of patients with wide spreads, in a lifelike body and in any other.
	anyInLifelike, anyInOthers = 0.15, 0.75
)

func drawBody(rng *rand.Rand) (*body, error) {
	b := &body{condition: population.DrawCondition(population.DrawPattern(&learned.PatternShares, rng), rng), shareOfAny: anyInLifelike, limbGain: 1}
	b.Body = population.DrawBody(b.condition, rng, "")
	if rng.Float64() < shareOfEllipsoids {
		h, err := drawEllipsoids(b.Anatomy, rng)
		if err != nil {
			return nil, err
		}
		b.Body, b.shareOfAny = population.NewBody(h, b.Conductor, ""), anyInOthers
	}
	if rng.Float64() < shareUnbounded {
		b.Body, b.shareOfAny, b.limbGain = population.NewBody(b.Heart, leadfield.Unbounded{}, ""), anyInOthers, 1+3*rng.Float64()
	}
	b.chart = mesh.NewChart(b.Heart)
	b.sampler = learned.NewSampler(b.Heart, b.chart)
	return b, nil
}

// drawEllipsoids draws a heart of the other family, in the place of one of the built-in family.
func drawEllipsoids(in population.Anatomy, rng *rand.Rand) (*mesh.Heart, error) {
	between := func(low, high float64) float64 { return low + (high-low)*rng.Float64() }
	h, err := sampledata.NewHeart(sampledata.Shape{
		LVRadiusMm: between(20, 32), LVLengthMm: between(50, 70), BaseMm: between(4, 22),
		LVWallMm: between(7, 13), ApexWallMm: between(5, 9), RVWallMm: between(3.7, 5.5),
		RVWidthMm: between(22, 38), RVReach: between(0.84, 0.96), SpacingMm: 3,
		EndoFibreDeg: between(40, 80), EpiFibreDeg: between(-80, -40), Pose: in.Pose,
	})
	if err != nil {
		return nil, err
	}
	h.Electrodes = in.Electrodes
	population.KeepBehindChestWall(h)
	return h, nil
}

func (b *body) amplified(beat ecg.Signal) ecg.Signal {
	for lead := range ecg.V1 {
		floats.Scale(b.limbGain, beat[lead])
	}
	return beat
}

// measures returns the pose and shape of a heart of the built-in family that is moved a little further.
func (b *body) measures(moved mesh.Rigid) *[learned.NumMeasures]float64 {
	a := b.Anatomy
	if a.LVDiameterMm == 0 {
		return nil
	}
	turn, shift := r3.Add(a.Pose.Turn, moved.Turn), r3.Add(b.Heart.Centre(), moved.Shift)
	return &[learned.NumMeasures]float64{turn.X, turn.Y, turn.Z, shift.X, shift.Y, shift.Z, a.LVDiameterMm, a.LVWallMm}
}
