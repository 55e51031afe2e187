package learned

import (
	"math"

	"gonum.org/v1/gonum/blas/blas32"

	"github.com/cardiotwin/cardiotwin/internal/learned/neural"
	"github.com/cardiotwin/cardiotwin/internal/pattern"
	"github.com/cardiotwin/cardiotwin/mesh"
)

// Belief is what the prior makes of one beat, from its shape alone.
type Belief struct {
	// Patterns holds each one's probability, among patients as in PatternShares.
	Patterns [pattern.Count]float64
	// Unlike is the probability that no simulated heart gives such a beat.
	Unlike   float64
	Measures [NumMeasures]Estimate
	// Origins holds if the beat is focal or pre-excited.
	Origins Origins

	prior    *Prior
	qrsMs    float64
	hasLeads bool
	outputs  [][]float32 // of each network
}

// PatternShares are those of the patients that the prior learns from.
var PatternShares = [pattern.Count]float64{
	pattern.Normal: 0.17, pattern.LBBB: 0.14, pattern.RBBB: 0.1, pattern.LAFB: 0.08, pattern.LPFB: 0.03,
	pattern.RBBBWithLAFB: 0.05, pattern.RBBBWithLPFB: 0.025, pattern.Diffuse: 0.045, pattern.PreExcited: 0.06, pattern.Focal: 0.3,
}

// Believe reads a beat. The anatomy is nil unless the patient's own heart is known.
func (p *Prior) Believe(beat Beat, a *Anatomy) *Belief {
	inputs := neural.NewMatrix(1, numInputs)
	beat.trace(0, 0).write(inputs.Data, a)
	var outputs [][]float32
	for _, n := range p.networks {
		outputs = append(outputs, n.Apply(inputs).Data)
	}
	return p.interpret(outputs, beat.QRSMs(), a.KnowsLeads())
}

func (p *Prior) interpret(outputs [][]float32, qrsMs float64, hasLeads bool) *Belief {
	b := &Belief{prior: p, qrsMs: qrsMs, hasLeads: hasLeads, outputs: outputs}
	classes := b.mean(outPatterns, numClasses, 1)
	softmax(classes)
	b.Unlike = float64(classes[unlike])
	patterns := b.mean(outPatterns, int(pattern.Count), 1/p.Temperature)
	softmax(patterns)
	for i, probability := range patterns {
		b.Patterns[i] = float64(probability)
	}
	b.Origins = Origins{[numCells]float32(b.mean(outCells, numCells, 1/p.OriginTemperature)), float64(logistic(b.mean(outDepth, 1, 1)[0]))}
	softmax(b.Origins.Cells[:])
	for m, scale := range measureScales {
		v := b.mean(outMeasures+2*m, 2, 1)
		b.Measures[m] = Estimate{scale.Mean + scale.SD*float64(v[0]), scale.SD * math.Exp(float64(v[1])/2)}
	}
	return b
}

// mean returns the networks' mean of some outputs, times a factor.
func (b *Belief) mean(from, count int, factor float32) []float32 {
	mean := make([]float32, count)
	for _, out := range b.outputs {
		for i, v := range out[from:][:count] {
			mean[i] += factor * v / float32(len(b.outputs))
		}
	}
	return mean
}

// Map is what is believed of a beat's activation, in ms from the onset of its QRS.
type Map struct {
	Mean *Grid
	// SDMs is the standard deviation of a node's true time in each segment, from
	// the first, once the mean error over the heart is removed.
	SDMs [mesh.NumSegments]float64
	// Modes are the main ways in which the true map may differ from the mean, each by one standard deviation.
	Modes []*Grid
}

// Map returns the activation, given the kind of beat.
func (b *Belief) Map(kind Kind) *Map {
	m := b.meanMap(kind)
	for _, mode := range b.prior.Modes[kind] {
		m.Modes = append(m.Modes, b.prior.expand(new(Grid), mode[:], b.qrsMs))
	}
	return m
}

// meanMap leaves out the modes. Where the networks disagree, the spread is wider.
func (b *Belief) meanMap(kind Kind) *Map {
	from := outMaps + int(kind)*perKind
	mean, m := b.mean(from, components, 1), new(Map)
	m.Mean = b.prior.expand(new(b.prior.MeanMap), mean, b.qrsMs)
	for _, out := range b.outputs {
		own := make([]float32, components)
		for k := range own {
			own[k] = out[from+k] - mean[k]
		}
		for s, square := range segmentErrors(b.prior.expand(new(Grid), own, 1)[:]) {
			m.SDMs[s] += float64(square+varianceUnit*exp(out[from+components+s])) / float64(len(b.outputs))
		}
	}
	factor := b.prior.SpreadFactor[kind][0]
	if b.hasLeads {
		factor = b.prior.SpreadFactor[kind][1]
	}
	for s, variance := range m.SDMs {
		m.SDMs[s] = float64(factor) * b.qrsMs * math.Sqrt(variance)
	}
	return m
}

// expand adds some components to a grid, multiplies it by a factor, and returns it.
func (p *Prior) expand(g *Grid, amounts []float32, factor float64) *Grid {
	sum := blas32.Vector{N: gridPoints, Inc: 1, Data: g[:]}
	for k, amount := range amounts {
		blas32.Axpy(componentUnit*amount, blas32.Vector{N: gridPoints, Inc: 1, Data: neural.Row(p.basis, k)}, sum)
	}
	blas32.Scal(float32(factor), sum)
	return g
}
