// Package training simulates the patients that the learned prior is trained on.
package training

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/internal/learned"
	"github.com/cardiotwin/cardiotwin/internal/parallel"
	"github.com/cardiotwin/cardiotwin/internal/pattern"
	"github.com/cardiotwin/cardiotwin/internal/population"
	"github.com/cardiotwin/cardiotwin/mesh"
)

// Simulation says which patients to simulate. The result does not depend on Workers.
type Simulation struct {
	Seed uint64
	// Bodies is the number of hearts and torsos, and PatientsPerBody that of the beats of each.
	Bodies, PatientsPerBody int
	Workers                 int
	// Finished, if set, is called as each body is done, perhaps by several goroutines at once.
	Finished func()
}

const (
	// stream keeps these patients apart from those of any test or validation.
	stream = 0x747261696e << 24 // "train"
	// patientsPerScar is how many share one, since a scar needs a new solver.
	patientsPerScar = 8
	// stripMs holds two or three beats.
	stripMs = 2600
)

// Run returns each body's examples.
func (s Simulation) Run(ctx context.Context) ([][]*learned.Example, error) {
	examples := make([][]*learned.Example, s.Bodies)
	return examples, parallel.Each(ctx, s.Workers, s.Bodies, func(_ context.Context, i int) (err error) {
		examples[i], err = s.examplesOf(rand.New(rand.NewPCG(s.Seed, stream+uint64(i))))
		if s.Finished != nil {
			s.Finished()
		}
		return err
	})
}

func (s Simulation) examplesOf(rng *rand.Rand) (examples []*learned.Example, err error) {
	b, err := drawBody(rng)
	if err != nil {
		return nil, err
	}
	var scarred *population.Body
	for i := range s.PatientsPerBody {
		if i%patientsPerScar == 0 {
			scarred = b.WithUsualScars(b.condition, rng)
		}
		e, err := b.example(scarred, b.condition.DrawPattern(&learned.PatternShares, rng), rng)
		if err != nil {
			return nil, err
		}
		if e != nil {
			examples = append(examples, e)
		}
	}
	return examples, nil
}

// example returns nil if the beat's QRS is not found.
func (b *body) example(scarred *population.Body, p pattern.Pattern, rng *rand.Rand) (*learned.Example, error) {
	draw := scarred.DrawPatient
	if rng.Float64() < b.shareOfAny {
		draw = scarred.DrawAnyPatient
	}
	patient := draw(p, rng)
	activation, err := patient.Activation()
	if err != nil {
		return nil, err
	}
	normal := func(sd float64) r3.Vec {
		return r3.Vec{X: sd * rng.NormFloat64(), Y: sd * rng.NormFloat64(), Z: sd * rng.NormFloat64()}
	}
	// A lead field costs far more than a beat, so each patient moves the heart a little in the same one.
	pose := mesh.Rigid{Turn: normal(0.08), Shift: normal(3.5)}
	beat, err := scarred.Beat(activation, patient.Membrane, pose)
	if err != nil {
		return nil, err
	}
	e := record(b.amplified(beat), p, rng)
	if e == nil {
		return nil, nil
	}
	z, err := scarred.LeadField(pose)
	if err != nil {
		return nil, err
	}
	e.MapMs, e.Anatomy, e.Measures = b.sampler.Sample(activation), learned.AnatomyOf(b.Heart, b.chart, z), b.measures(pose)
	if learned.KindOf(p) != learned.Conducted {
		e.Origin = learned.OriginAt(b.chart, b.Heart.Coords[patient.Origin])
	}
	return e, nil
}

// record takes a beat through a recording, the filters and the finding of its QRS,
// and so begins an example. It returns nil if that fails, as it may for a beat that is too small.
func record(beat ecg.Signal, p pattern.Pattern, rng *rand.Rand) *learned.Example {
	rhythm := population.DrawRhythm(rng)
	if p == pattern.Focal {
		rhythm.PRMs = 0
	}
	recording, err := rhythm.Record(beat, stripMs)
	if err != nil {
		return nil
	}
	analysis, err := ecg.Analyze(recording)
	if err != nil {
		return nil
	}
	target, err := analysis.Target(ecg.Choice{})
	const shortestMs, longestMs = 45, 280
	if err != nil || target.QRSMs < shortestMs || target.QRSMs > longestMs || slices.Contains(target.Unusable[:], true) {
		return nil
	}
	onsetMs, matches := onsetOf(target, beat)
	if !matches {
		return nil
	}
	return &learned.Example{Pattern: p, Beat: learned.BeatOf(target, nil), OnsetMs: onsetMs}
}

// onsetOf finds when a target's QRS starts in the beat that it was recorded from,
// counted from the first activation. It reports false if the two do not match.
func onsetOf(target *ecg.Target, beat ecg.Signal) (onsetMs float64, matches bool) {
	const latestMs, worstMatch = 70, 0.1
	squareError := func(from int) (sum float64) {
		for _, lead := range []ecg.Lead{ecg.I, ecg.II, ecg.V2, ecg.V5} {
			for i, mv := range target.Leads[lead] {
				if from >= 0 {
					mv -= beat[lead][from+i] - beat[lead][from+ecg.MarginMs/2]
				}
				sum += mv * mv
			}
		}
		return sum
	}
	least := math.Inf(1)
	for from := range latestMs {
		if sum := squareError(from); sum < least {
			least, onsetMs = sum, float64(from+ecg.MarginMs-population.BeatOnsetMs)
		}
	}
	return onsetMs, least < worstMatch*squareError(-1)
}
