package learned

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/blas"

	"github.com/cardiotwin/cardiotwin/internal/learned/neural"
	"github.com/cardiotwin/cardiotwin/internal/parallel"
)

// Training says how to train a prior. The result does not depend on Workers.
type Training struct {
	Seed     uint64
	Networks int
	// Steps is the number of batches that each network sees.
	Steps   int
	Workers int
	// Finished, if set, is called as each network is done, perhaps by several goroutines at once.
	Finished func()
}

const (
	width, hiddenLayers = 320, 4
	batchSize           = 256
	highestRate         = 2.5e-3
	weightDecay         = 0.35
	// MinExamples is the fewest that a prior can be trained or calibrated on.
	MinExamples = 100
)

// Train learns from some examples. It then calibrates the probabilities and the
// spreads on others, which must come from other hearts.
func (t Training) Train(ctx context.Context, examples, calibration []*Example) (*Prior, error) {
	if min(len(examples), len(calibration)) < MinExamples {
		return nil, errors.New("there are too few simulated patients to learn from")
	}
	p := &Prior{networks: make([]*neural.Network, t.Networks)}
	if err := p.findBasis(examples); err != nil {
		return nil, err
	}
	err := parallel.Each(ctx, t.Workers, t.Networks, func(ctx context.Context, i int) error {
		p.networks[i] = t.trainOne(ctx, p, examples, rand.New(rand.NewPCG(t.Seed, uint64(i))))
		if t.Finished != nil && ctx.Err() == nil {
			t.Finished()
		}
		return ctx.Err()
	})
	if err != nil {
		return nil, err
	}
	p = p.stored().prior() // so that what is calibrated is what will be used
	return p, p.calibrate(calibration)
}

func (t Training) trainOne(ctx context.Context, p *Prior, examples []*Example, rng *rand.Rand) *neural.Network {
	trainer := neural.NewTrainer(neural.New(numInputs, width, hiddenLayers, numOutputs, rng), batchSize, weightDecay)
	b := p.newBatch(batchSize)
	for step := 0; step < t.Steps && ctx.Err() == nil; step++ {
		for i := range b.lessons {
			b.set(i, examples[rng.IntN(len(examples))].varied(rng))
		}
		// The rate rises for a twentieth of the steps, and then falls evenly.
		done := (float64(step) + 0.5) / float64(t.Steps)
		trainer.Step(b.inputs, highestRate*min(20*done, 1-done), b.differentiate)
	}
	return trainer.Network
}

// batch holds some lessons, and the memory to score a network on them.
type batch struct {
	*Prior
	lessons           []lesson
	inputs, projector neural.Matrix
	// errors has a row for each lesson's map, and amounts one for its components.
	errors, amounts neural.Matrix
}

func (p *Prior) newBatch(size int) *batch {
	return &batch{
		Prior: p, lessons: make([]lesson, size), inputs: neural.NewMatrix(size, numInputs), projector: p.projector(),
		errors: neural.NewMatrix(size, gridPoints), amounts: neural.NewMatrix(size, components),
	}
}

func (b *batch) set(i int, l lesson) {
	b.lessons[i] = l
	l.trace.write(neural.Row(b.inputs, i), l.anatomy)
	b.truth(neural.Row(b.errors, i), l)
}

// measureErrors takes the outputs' maps from the true ones, on the grid and as components.
func (b *batch) measureErrors(outputs neural.Matrix) {
	for i, l := range b.lessons {
		for k, v := range neural.Row(outputs, i)[outMaps+int(KindOf(l.Pattern))*perKind:][:components] {
			neural.Row(b.amounts, i)[k] = -componentUnit * v
		}
	}
	neural.Multiply(b.errors, blas.NoTrans, b.amounts, blas.NoTrans, b.basis)
	clear(b.amounts.Data)
	neural.Multiply(b.amounts, blas.NoTrans, b.errors, blas.NoTrans, b.projector)
}

// The weights of the parts of the loss, against the patterns' cross-entropy.
const mapWeight, spreadWeight, originWeight, measureWeight = 6, 0.04, 1.2, 0.12

// differentiate replaces the outputs by the loss's derivatives by them.
func (b *batch) differentiate(outputs neural.Matrix) {
	b.measureErrors(outputs)
	by := make([]float32, numOutputs)
	for i, l := range b.lessons {
		out, class := neural.Row(outputs, i), int(l.Pattern)
		clear(by)
		copy(by, out[:numClasses])
		softmax(by[:numClasses])
		if l.scrambled {
			class = unlike
		} else {
			from := outMaps + int(KindOf(l.Pattern))*perKind
			byMap(by[from:], out[from:], neural.Row(b.amounts, i), neural.Row(b.errors, i))
			l.byOrigin(by, out)
			l.byMeasures(by, out)
		}
		by[class]--
		copy(out, by)
	}
}

// byMap takes the logarithm of a map's square error, so that easy and hard beats
// count alike, and a normal likelihood for each segment's variance.
func byMap(by, out, amountErrors, gridErrors []float32) {
	const floor = 1 // in the components' units, squared
	squares := float32(floor)
	for _, e := range amountErrors {
		squares += e * e
	}
	for k, e := range amountErrors {
		by[k] = -mapWeight * e / squares
	}
	for s, square := range segmentErrors(gridErrors) {
		by[components+s] = spreadWeight * byLogVariance(square/varianceUnit, out[components+s])
	}
}

// byLogVariance is bounded, so that no one lesson rules a step.
func byLogVariance(square, logVariance float32) float32 { return max(1-square*exp(-logVariance), -8) }

func (l lesson) byOrigin(by, out []float32) {
	if l.Origin == nil {
		return
	}
	softmax(out[outCells:][:numCells])
	for i, want := range &l.Origin.Cells {
		by[outCells+i] = originWeight * (out[outCells+i] - want)
	}
	by[outDepth] = originWeight * (logistic(out[outDepth]) - float32(l.Origin.TM))
}

func (l lesson) byMeasures(by, out []float32) {
	if l.Measures == nil || l.anatomy.KnowsLeads() {
		return
	}
	for m, scale := range measureScales {
		at := outMeasures + 2*m
		e := out[at] - float32((l.Measures[m]-scale.Mean)/scale.SD)
		by[at], by[at+1] = 2*measureWeight*e, measureWeight/2*byLogVariance(e*e, out[at+1])
	}
}

// lowest returns the value in a range, tried in steps of 2%, at which a cost is lowest.
func lowest(low, high float32, cost func(float32) float64) (best float32) {
	least := math.Inf(1)
	for x := low; x <= high; x *= 1.02 {
		if c := cost(x); c < least {
			best, least = x, c
		}
	}
	return best
}
