package core

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/ecg/leadfield"
)

const (
	// tWaveValues and tWaveModelError are to the T wave what a trust's values and modelError are to the QRS.
	tWaveValues, tWaveModelError = 30.0, 0.05
	// leadLevelling is 0 to weigh all mV alike, and 1 to weigh each lead by the inverse of its size.
	leadLevelling = 0.5
)

// recoveryFit fits a recovery block to a beat's ST segment and T wave, with the activation held.
type recoveryFit struct {
	recoveryBlock
	basis   *durationBasis
	weights []leadfield.Channels
	// nodes lists those that activate, and meanMs is the mean of their activationMs.
	nodes        []int32
	activationMs []float32
	meanMs       float32

	sampling
	// rows has an entry for each fitted lead. measured has their samples, weighted, lead by lead.
	rows     []leadRow
	measured []float64
	floorMV2 float64

	// early gathers the weights by activation time: as they are, and then times each tilt's shape.
	early [1 + numTilts]histogram
	// gathered is set once that is done.
	gathered bool
	// These are as of the latest call of energy.
	recoveryMs   []float32
	tilted, late histogram
	residual     []float64
	mse          float64

	byDuration [numDurations]histogram
	scratch    []leadfield.Channels
	jacobian   *mat.Dense // a row for each unknown
}

// leadRow makes one weighted lead of the channels.
type leadRow struct {
	channels [2]int
	factors  [2]float64
}

func newRecoveryFit(basis *durationBasis, o *Observation, of *Outcome, weights []leadfield.Channels) *recoveryFit {
	f := &recoveryFit{meanMs: meanOfFinite(of.ActivationMs)}
	f.setNodes(basis, of.ActivationMs, weights)
	f.recoveryBlock = newRecovery(o.QTMs, float64(f.meanMs), of.DroopPerMs)
	f.observe(o, of.Alignment)
	f.residual, f.scratch = make([]float64, len(f.measured)), make([]leadfield.Channels, f.samples)
	f.jacobian = mat.NewDense(numRecovery, len(f.measured), nil)
	return f
}

func meanOfFinite(timesMs []float32) float32 {
	var sum, count float64
	for _, ms := range timesMs {
		if ms-ms == 0 {
			sum, count = sum+float64(ms), count+1
		}
	}
	return float32(sum / max(count, 1))
}

// setNodes gives the fit the nodes of a mesh or of its coarse copy.
func (f *recoveryFit) setNodes(basis *durationBasis, activationMs []float32, weights []leadfield.Channels) {
	f.basis, f.activationMs, f.weights, f.recoveryMs = basis, activationMs, weights, slices.Clone(activationMs)
	f.nodes = make([]int32, 0, len(activationMs))
	for node, ms := range activationMs {
		if ms-ms == 0 {
			f.nodes = append(f.nodes, int32(node))
		}
	}
	f.gathered = false
}

// gatherEarly sets the early histograms from the nodes. It costs five passes
// over them, and saves one in each later energy.
func (f *recoveryFit) gatherEarly() {
	for i := range f.early {
		f.early[i].clear()
	}
	for _, node := range f.nodes {
		ms, w := f.activationMs[node], &f.weights[node]
		f.early[0].add(ms, 1, w)
		for i, shape := range f.basis.smooth[node][firstTilt:][:numTilts] {
			f.early[1+i].add(ms, shape, w)
		}
	}
	f.gathered = true
}

// observe samples the fitted leads from the end of the QRS window to just past that of the
// T wave. The scale and the gains are those of the QRS. A small lead is weighted up, part of the way.
func (f *recoveryFit) observe(o *Observation, a Alignment) {
	const stepMs, beyondMs, smallMV = 2 * binMs, 10, 0.03
	from := o.Leads.Len() - 1 + stepMs/2
	last := min(ecg.MarginMs+int(o.QTMs)+beyondMs, o.Whole.Len()-1)
	f.sampling = sampling{fromMs: float64(from - ecg.MarginMs), stepMs: stepMs, samples: (last-from)/stepMs + 1}
	var weights float64
	for _, lead := range o.fitted {
		mv := make([]float64, f.samples)
		for s := range mv {
			around := o.Whole[lead][from+s*stepMs-stepMs/2 : min(from+s*stepMs+stepMs/2+1, o.Whole.Len())]
			mv[s] = floats.Sum(around)/float64(len(around)) - a.OffsetMV
		}
		weight := math.Pow(smallMV*smallMV+floats.Dot(mv, mv)/float64(len(mv)), -leadLevelling/2)
		floats.Scale(weight, mv)
		gain := weight * a.Scale * a.Gains[lead]
		first, second, mix := channelsOf(lead)
		row := leadRow{[2]int{first, second}, [2]float64{gain * mix[0], gain * mix[1]}}
		f.rows, f.measured, weights = append(f.rows, row), append(f.measured, mv...), weights+weight*weight/float64(len(o.fitted))
	}
	// Some of any ST segment is the atria's recovery, or wander, which no twin of the ventricles has.
	const baselineMV = 0.005
	f.floorMV2 = weights*baselineMV*baselineMV + tWaveModelError*tWaveModelError*floats.Dot(f.measured, f.measured)/float64(len(f.measured))
}

// flush turns the samples in scratch into weighted leads, as in measured, and clears them.
func (f *recoveryFit) flush(into []float64) {
	for r, row := range f.rows {
		for s := range f.scratch {
			c := &f.scratch[s]
			into[r*f.samples+s] = row.factors[0]*float64(c[row.channels[0]]) + row.factors[1]*float64(c[row.channels[1]])
		}
	}
	clear(f.scratch)
}

// shapesAt returns a node's smooth shapes, with this beat's activation among them.
func (f *recoveryFit) shapesAt(node int32) [numShapes]float32 {
	shapes := f.basis.smooth[node]
	shapes[shapeActivation] = f.activationMs[node] - f.meanMs
	return shapes
}

// shortestDurationMs is less than any living muscle's action potential.
const shortestDurationMs = 60

// energy simulates the present values, and returns their negative log probability.
func (f *recoveryFit) energy() float64 {
	var x [numDurations]float32
	for i := range x {
		x[i] = float32(f.X[i])
	}
	p := f.potential()
	f.late.clear()
	f.tilted.clear()
	for _, node := range f.nodes {
		durationMs := x[shapeActivation] * (f.activationMs[node] - f.meanMs)
		for i, shape := range &f.basis.smooth[node] {
			durationMs += x[i] * shape
		}
		for _, r := range f.basis.regionsAt(int(node)) {
			durationMs += x[numShapes+r.region] * r.share
		}
		f.recoveryMs[node] = f.activationMs[node] + max(durationMs, shortestDurationMs)
		height := f.basis.height(int(node), &p.Tilt)
		if f.late.add(f.recoveryMs[node], height, &f.weights[node]); !f.gathered {
			f.tilted.add(f.activationMs[node], height, &f.weights[node])
		}
	}
	if f.gathered {
		f.tilted = f.early[0]
		for i, tilt := range p.Tilt {
			for bin := f.tilted.first; bin <= f.tilted.last; bin++ {
				addScaled(&f.tilted.bins[bin], float32(tilt), &f.early[1+i].bins[bin])
			}
		}
	}
	f.simulate(p, f.residual)
	floats.Sub(f.residual, f.measured)
	f.mse = floats.Dot(f.residual, f.residual) / float64(len(f.residual))
	return tWaveValues/2*math.Log(f.mse+f.floorMV2) + f.priorEnergy()
}

func (f *recoveryFit) simulate(p *ActionPotential, into []float64) {
	p.render(f.scratch, f.sampling, &f.tilted, &f.late)
	f.flush(into)
}
