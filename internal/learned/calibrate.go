package learned

import (
	"errors"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/stat"

	"github.com/cardiotwin/cardiotwin/internal/learned/neural"
	"github.com/cardiotwin/cardiotwin/internal/pattern"
)

// Z90 is the half width of a 90% band, in standard deviations.
const Z90 = 1.645

// numModes is how many ways to differ from the learned map a search tries.
const numModes = 12

// trial is a lesson that the networks were not trained on, with what they make of it.
type trial struct {
	lesson
	belief *Belief
}

// calibrate sets the constants that make the prior as sure as it should be. The
// lessons are varied as in training, since real beats differ from simulated ones at least so much.
func (p *Prior) calibrate(examples []*Example) error {
	p.Temperature, p.OriginTemperature = 1, 1
	for kind := range p.SpreadFactor {
		p.SpreadFactor[kind] = [2]float32{1, 1}
	}
	rng := rand.New(rand.NewPCG(0, 0))
	var lessons []lesson
	for i := 0; len(lessons) < (2*len(examples))/4*4; i++ {
		if l := examples[i%len(examples)].varied(rng); !l.scrambled {
			lessons = append(lessons, l)
		}
	}
	trials, amountErrors := p.try(lessons)
	p.calibrateSpreads(trials)
	p.calibrateTemperatures(trials)
	return p.findModes(trials, amountErrors)
}

// try also returns the errors of each trial's components.
func (p *Prior) try(lessons []lesson) ([]trial, neural.Matrix) {
	b := p.newBatch(len(lessons))
	for i, l := range lessons {
		b.set(i, l)
	}
	var outputs []neural.Matrix
	for _, n := range p.networks {
		outputs = append(outputs, n.Apply(b.inputs))
	}
	trials, means := make([]trial, len(lessons)), neural.NewMatrix(len(lessons), numOutputs)
	for i, l := range lessons {
		var own [][]float32
		for _, out := range outputs {
			own = append(own, neural.Row(out, i))
		}
		trials[i] = trial{l, p.interpret(own, l.trace.qrsMs, l.anatomy.KnowsLeads())}
		copy(neural.Row(means, i), trials[i].belief.mean(0, numOutputs, 1))
	}
	b.measureErrors(means)
	return trials, b.amounts
}

// calibrateSpreads is split conformal prediction: the factor is the 90th
// percentile of the errors, each over the spread that was claimed for it.
func (p *Prior) calibrateSpreads(trials []trial) {
	var ratios, weights [NumKinds][2][]float64
	f := grid()
	for _, t := range trials {
		kind, known := KindOf(t.Pattern), 0
		if t.anatomy.KnowsLeads() {
			known = 1
		}
		m := t.belief.meanMap(kind)
		var offset float32
		for i, ms := range t.MapMs {
			offset += f.share[i] * (ms - m.Mean[i])
		}
		for i := 0; i < gridPoints; i += 7 {
			ratios[kind][known] = append(ratios[kind][known], math.Abs(float64(t.MapMs[i]-m.Mean[i]-offset))/m.SDMs[f.segment[i]])
			weights[kind][known] = append(weights[kind][known], float64(f.share[i]))
		}
	}
	for kind := range ratios {
		for known, list := range ratios[kind] {
			if len(list) > 0 {
				stat.SortWeighted(list, weights[kind][known])
				p.SpreadFactor[kind][known] = float32(stat.Quantile(0.9, stat.Empirical, list, weights[kind][known]) / Z90)
			}
		}
	}
}

// calibrateTemperatures finds those under which the truth is likeliest.
func (p *Prior) calibrateTemperatures(trials []trial) {
	p.Temperature = lowest(0.6, 3, func(temperature float32) (cost float64) {
		for _, t := range trials {
			patterns := t.belief.mean(outPatterns, int(pattern.Count), 1/temperature)
			softmax(patterns)
			cost -= math.Log(float64(patterns[t.Pattern]))
		}
		return cost
	})
	p.OriginTemperature = lowest(0.8, 2, func(temperature float32) (cost float64) {
		for _, t := range trials {
			if t.Origin == nil {
				continue
			}
			probabilities := t.belief.mean(outCells, numCells, 1/temperature)
			softmax(probabilities)
			for i, want := range &t.Origin.Cells {
				if want > 1e-3 {
					cost -= float64(want) * math.Log(float64(probabilities[i]))
				}
			}
		}
		return cost
	})
}

// findModes takes the principal components of each kind's errors.
func (p *Prior) findModes(trials []trial, amountErrors neural.Matrix) error {
	for kind := range NumKinds {
		rows := neural.Matrix{Cols: components, Stride: components}
		for i, t := range trials {
			if KindOf(t.Pattern) == kind {
				rows.Rows, rows.Data = rows.Rows+1, append(rows.Data, neural.Row(amountErrors, i)...)
			}
		}
		if rows.Rows == 0 {
			return errors.New("the patients to calibrate on lack a kind of beat; simulate more")
		}
		axes, lengths, err := principalAxes(rows)
		if err != nil {
			return err
		}
		p.Modes[kind] = make([][components]float32, numModes)
		for m := range numModes {
			for k, v := range axes[m] {
				p.Modes[kind][m][k] = float32(v * lengths[m])
			}
		}
	}
	return nil
}
