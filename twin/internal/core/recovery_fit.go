package core

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/ecg/leadfield"
	"github.com/cardiotwin/cardiotwin/eikonal"
	"github.com/cardiotwin/cardiotwin/mesh"
)

const (
	// tWaveValues and tWaveModelError are to the T wave what a trust's values and modelError are to the QRS.
	tWaveValues, tWaveModelError = 30.0, 0.05
	// leadLevelling is 0 to weigh all mV alike, and 1 to weigh each lead by the inverse of its size.
	leadLevelling = 0.5
	// The descent ends at a step that lowers the energy by less than leastGain.
	leastGain = 0.3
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
	f := &recoveryFit{basis: basis, weights: weights, activationMs: of.ActivationMs, recoveryMs: make([]float32, len(weights))}
	var sum float64
	for node, ms := range f.activationMs {
		if f.recoveryMs[node] = ms; ms-ms == 0 {
			f.nodes, sum = append(f.nodes, int32(node)), sum+float64(ms)
		}
	}
	f.gatherEarly()
	f.meanMs = float32(sum / float64(max(len(f.nodes), 1)))
	f.recoveryBlock = newRecovery(o.QTMs, float64(f.meanMs), of.DroopPerMs)
	f.observe(o, of.Alignment)
	f.residual, f.scratch = make([]float64, len(f.measured)), make([]leadfield.Channels, f.samples)
	f.jacobian = mat.NewDense(numRecovery, len(f.measured), nil)
	return f
}

// gatherEarly sets the early histograms from the nodes.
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
}

// solveOnSlots is solve with the weights of each of a table's slots lumped at its node. It then
// measures what that changes in the ECG, and solves again, aiming off by as much.
func (f *recoveryFit) solveOnSlots(table *eikonal.Table) (factors *mat.Cholesky) {
	const rounds = 2
	lumped := *f // with the same unknowns
	lumped.nodes, lumped.weights = nil, make([]leadfield.Channels, len(f.weights))
	lumped.measured, lumped.residual = slices.Clone(f.measured), slices.Clone(f.residual)
	for _, node := range f.nodes {
		centre := table.Nodes()[max(table.Slots()[node], 0)]
		addChannels(&lumped.weights[centre], &f.weights[node])
		if centre == node {
			lumped.nodes = append(lumped.nodes, node)
		}
	}
	lumped.gatherEarly()
	for round := range rounds {
		if round > 0 {
			floats.Add(lumped.measured, lumped.residual)
			floats.Sub(lumped.measured, f.residual)
		}
		if factors = lumped.solve(); factors == nil {
			break
		}
		f.energy()
	}
	return factors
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
	for _, node := range f.nodes {
		durationMs := x[shapeActivation] * (f.activationMs[node] - f.meanMs)
		for i, shape := range &f.basis.smooth[node] {
			durationMs += x[i] * shape
		}
		for _, r := range f.basis.regionsAt(int(node)) {
			durationMs += x[numShapes+r.region] * r.share
		}
		f.recoveryMs[node] = f.activationMs[node] + max(durationMs, shortestDurationMs)
		f.late.add(f.recoveryMs[node], f.basis.height(int(node), &p.Tilt), &f.weights[node])
	}
	f.tilted = f.early[0]
	for i, tilt := range p.Tilt {
		for bin := f.tilted.first; bin <= f.tilted.last; bin++ {
			addScaled(&f.tilted.bins[bin], float32(tilt), &f.early[1+i].bins[bin])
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

// linearise sets the Jacobian at the values of the latest energy.
func (f *recoveryFit) linearise() {
	p := f.potential()
	for i := range f.byDuration {
		f.byDuration[i].clear()
		f.byDuration[i].first, f.byDuration[i].last = f.late.first, f.late.last
	}
	for _, node := range f.nodes {
		// The nearest bin is exact enough for a derivative, and half the work.
		bin, _ := binOf(f.recoveryMs[node] + binMs/2.0)
		bin = min(bin, f.late.last)
		w, height := &f.weights[node], f.basis.height(int(node), &p.Tilt)
		for i, shape := range f.shapesAt(node) {
			addScaled(&f.byDuration[i].bins[bin], height*shape, w)
		}
		for _, r := range f.basis.regionsAt(int(node)) {
			addScaled(&f.byDuration[numShapes+r.region].bins[bin], height*r.share, w)
		}
	}
	f.byDuration[shapeLevel] = f.late
	byTime := f.tabulate(func(ms float64) float64 { return p.late(ms-0.5) - p.late(ms+0.5) }, f.late.first, f.late.last)
	for i := range f.byDuration {
		byTime.addTo(f.scratch, 1, &f.byDuration[i])
		f.flush(f.jacobian.RawRowView(i))
	}
	for i := range numTilts {
		p.render(f.scratch, f.sampling, &f.early[1+i], &f.byDuration[firstTilt+i])
		f.flush(f.jacobian.RawRowView(tiltsAt + i))
	}
	for i := sagAt; i < numRecovery; i++ {
		const step = 0.02
		row := f.jacobian.RawRowView(i)
		f.X[i] += step
		f.simulate(f.potential(), row)
		f.X[i] -= step
		for j := range row {
			row[j] = (row[j] - f.residual[j] - f.measured[j]) / step
		}
	}
}

// normalEquations returns the energy's gradient and its Gauss–Newton curvature.
// A heavy-tailed prior counts as the normal one that has its slope there.
func (f *recoveryFit) normalEquations() (*mat.VecDense, *mat.SymDense) {
	f.linearise()
	precision := tWaveValues / (f.mse + f.floorMV2) / float64(len(f.residual))
	gradient, curvature := mat.NewVecDense(numRecovery, nil), mat.NewSymDense(numRecovery, nil)
	curvature.SymOuterK(precision, f.jacobian)
	for i, x := range f.X {
		u := &f.Unknowns[i]
		_, slope := u.Prior.energy(x)
		stiffness := 1 / (u.Prior.Spread * u.Prior.Spread)
		if x != u.Prior.Mean {
			stiffness = slope / (x - u.Prior.Mean)
		}
		slope += precision * floats.Dot(f.jacobian.RawRowView(i), f.residual)
		if x <= u.Low && slope > 0 || x >= u.High && slope < 0 {
			stiffness *= 1e6 // it stays at its bound, and the others must not count on it
		}
		gradient.SetVec(i, slope)
		curvature.SetSym(i, i, curvature.At(i, i)+stiffness)
	}
	return gradient, curvature
}

// solve descends by Gauss–Newton steps, each halved until it gains. It returns the
// factors of the last curvature, whose inverse is the unknowns' covariance, or nil if it has none.
func (f *recoveryFit) solve() *mat.Cholesky {
	const mostSteps, mostHalvings = 8, 4
	var factors mat.Cholesky
	var move mat.VecDense
	energy := f.energy()
	for step := range mostSteps {
		gradient, curvature := f.normalEquations()
		if !factors.Factorize(curvature) {
			return nil
		}
		_ = factors.SolveVecTo(&move, gradient) // a poor condition only makes a step that is refused
		from, before := slices.Clone(f.X), energy
		for halvings := range mostHalvings + 1 {
			for i := range f.X {
				f.X[i] = f.Unknowns[i].clamp(from[i] - math.Ldexp(move.AtVec(i), -halvings))
			}
			if energy = f.energy(); energy < before {
				break
			}
		}
		if !(energy < before) {
			copy(f.X, from)
			f.energy()
			break
		}
		if step > 1 && before-energy < leastGain {
			break
		}
	}
	return &factors
}

// spreads returns the standard deviation that the ECG and the prior leave a node's duration,
// as the RMS over some nodes of each segment. Entry i is mesh.Segment(i+1).
func (f *recoveryFit) spreads(factors *mat.Cholesky, segments []mesh.Segment) (ms [mesh.NumSegments]float64) {
	const nodesPerSegment = 16
	var covariance mat.SymDense
	_ = factors.InverseTo(&covariance) // the priors keep it well conditioned
	var all, seen, used [mesh.NumSegments + 1]int
	for _, node := range f.nodes {
		all[segments[node]]++
	}
	shapes := mat.NewVecDense(numRecovery, nil)
	for _, node := range f.nodes {
		s := segments[node]
		if seen[s]++; s == 0 || (seen[s]-1)%(all[s]/nodesPerSegment+1) != 0 {
			continue
		}
		shapes.Zero()
		for i, shape := range f.shapesAt(node) {
			shapes.SetVec(i, float64(shape))
		}
		for _, r := range f.basis.regionsAt(int(node)) {
			shapes.SetVec(numShapes+int(r.region), float64(r.share))
		}
		ms[s-1] += mat.Inner(shapes, &covariance, shapes)
		used[s]++
	}
	for i := range ms {
		ms[i] = math.Sqrt(ms[i] / float64(max(used[i+1], 1)))
	}
	return ms
}
