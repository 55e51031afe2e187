package core

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/cardiotwin/cardiotwin/ecg/leadfield"
	"github.com/cardiotwin/cardiotwin/mesh"
)

// The descent ends at a step that lowers the energy by less than leastGain.
const leastGain = 0.3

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
	if !f.gathered {
		f.gatherEarly()
	}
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

// solveOnCoarseCopy is solve with the weights of each of a table's slots lumped at its node. It then
// measures what that changes in the ECG, and solves again, aiming off by as much.
func (f *recoveryFit) solveOnCoarseCopy(c *coarseCopy, slotOfNode []int32) (factors *mat.Cholesky) {
	const rounds = 2
	activationMs, weights := make([]float32, len(c.nodes)), make([]leadfield.Channels, len(c.nodes))
	for slot, node := range c.nodes {
		activationMs[slot] = f.activationMs[node]
	}
	for _, node := range f.nodes {
		addChannels(&weights[max(slotOfNode[node], 0)], &f.weights[node])
	}
	lumped := *f // with the same unknowns
	lumped.setNodes(c.durations, activationMs, weights)
	lumped.measured, lumped.residual = slices.Clone(f.measured), slices.Clone(f.residual)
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
