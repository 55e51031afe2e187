package core

import (
	"gonum.org/v1/gonum/mat"

	"github.com/cardiotwin/cardiotwin/ecg/leadfield"
)

// weightSlopes are the derivatives of the slots' weights by each free unknown of
// the projection, measured at one projection. They never change once measured,
// so hypotheses can share them.
type weightSlopes struct {
	at        Projection
	byUnknown [][]leadfield.Channels // nil for an unknown that leaves the weights alone
}

// linearise measures the slopes at the present projection, by finite differences.
func (h *Hypothesis) linearise() {
	const shareOfSpread = 0.1
	at := h.Patient.projection()
	if h.slopes != nil && h.slopes.at == at {
		return
	}
	h.slopes = &weightSlopes{at: at}
	for _, b := range h.Patient.free() {
		for i, x := range b.X {
			var slope []leadfield.Channels
			if b.ecgSlope == nil {
				step := shareOfSpread * b.Unknowns[i].Prior.Spread
				b.X[i] = x + step
				slope = h.weightChange(h.Patient.projection(), float32(step))
				b.X[i] = x
			}
			h.slopes.byUnknown = append(h.slopes.byUnknown, slope)
		}
	}
}

// weightChange returns the slots' weights at a projection, less the present ones, per unit of step.
func (h *Hypothesis) weightChange(to Projection, step float32) []leadfield.Channels {
	change := make([]leadfield.Channels, len(h.weights))
	h.weighSlots(change, to)
	for slot := range change {
		for channel, present := range &h.weights[slot] {
			change[slot][channel] = (change[slot][channel] - present) / step
		}
	}
	return change
}

// stepProjection moves the projection by one Gauss–Newton step on all the beats
// together, with their activation held. It must follow a gradient of the energy.
func (h *Hypothesis) stepProjection() {
	var blocks []*Block
	for _, b := range h.Patient.free() {
		blocks = append(blocks, b.Block)
	}
	variables := variablesOf(blocks)
	gradient, curvature := mat.NewVecDense(len(variables), nil), mat.NewSymDense(len(variables), nil)
	for _, beat := range h.Beats {
		beat.addNormalEquations(h.ecgSlopes(beat.surrogate), gradient, curvature)
	}
	for k, v := range variables {
		_, byPrior := v.Prior.energy(*v.X)
		gradient.SetVec(k, gradient.AtVec(k)+byPrior)
		curvature.SetSym(k, k, curvature.At(k, k)+1/(v.Prior.Spread*v.Prior.Spread))
	}
	var cholesky mat.Cholesky
	var move mat.VecDense
	if !cholesky.Factorize(curvature) || cholesky.SolveVecTo(&move, gradient) != nil {
		return
	}
	// The junctions will follow, so the best step with them held falls short.
	const overshoot = 1.5
	for k, v := range variables {
		*v.X = v.clamp(*v.X - min(max(overshoot*move.AtVec(k), -v.Prior.Spread), v.Prior.Spread))
	}
	h.weigh()
}

// ecgSlopes returns the derivative of a beat's ECG by each free unknown of the projection.
func (h *Hypothesis) ecgSlopes(s *surrogate) [][]leadfield.Channels {
	if s.ecgSlopes == nil {
		s.ecgSlopes = make([][]leadfield.Channels, len(h.slopes.byUnknown))
	}
	k := 0
	for _, b := range h.Patient.free() {
		for range b.X {
			if b.ecgSlope != nil {
				s.ecgSlopes[k] = b.ecgSlope(s, b.X[0], s.ecgSlopes[k])
			} else {
				s.ecgSlopes[k] = append(s.ecgSlopes[k][:0], s.renderer.Render(s.times, h.slopes.byUnknown[k])...)
			}
			k++
		}
	}
	return s.ecgSlopes
}

// addNormalEquations adds the beat's misfit to a Gauss–Newton system, given the
// derivative of its ECG by each unknown.
func (b *Beat) addNormalEquations(ecgSlopes [][]leadfield.Channels, gradient *mat.VecDense, curvature *mat.SymDense) {
	// The two limb channels stand for six leads.
	leadsPerChannel, alike := leadfield.Channels{3, 3, 1, 1, 1, 1, 1, 1}, leadfield.Channels{1, 1, 1, 1, 1, 1, 1, 1}
	s := b.surrogate
	_, byMSE := b.misfit(s.alignment.MSE)
	stiffness := 2 * byMSE / b.values * s.alignment.Scale * s.alignment.Scale
	for k, slope := range ecgSlopes {
		gradient.SetVec(k, gradient.AtVec(k)+dots([4][]leadfield.Channels{s.bySample, slope, slope, slope}, slope, &alike)[0])
		for first := 0; first <= k; first += 4 {
			others := [4][]leadfield.Channels{slope, slope, slope, slope}
			n := copy(others[:], ecgSlopes[first:k+1])
			sums := dots(others, slope, &leadsPerChannel)
			for i, sum := range sums[:n] {
				curvature.SetSym(first+i, k, curvature.At(first+i, k)+stiffness*sum)
			}
		}
	}
}

// dots returns the weighted product of each of four signals with a fifth. One
// alone would take nearly as long, as each of its additions waits for the last.
func dots(a [4][]leadfield.Channels, b []leadfield.Channels, weights *leadfield.Channels) [4]float64 {
	var s0, s1, s2, s3 float64
	for t := range b {
		a0, a1, a2, a3 := &a[0][t], &a[1][t], &a[2][t], &a[3][t]
		for channel, v := range &b[t] {
			w := weights[channel]
			s0, s1, s2, s3 = s0+float64(w*a0[channel]*v), s1+float64(w*a1[channel]*v), s2+float64(w*a2[channel]*v), s3+float64(w*a3[channel]*v)
		}
	}
	return [4]float64{s0, s1, s2, s3}
}
