package core

import (
	"context"
	"math"
)

// The schedule of the refinement, in steps.
const (
	// refineSteps is the length of the whole descent, of which each Refine stage takes a part.
	refineSteps     = 600
	reportEvery     = 15
	projectionEvery = 20
	relineariseAt   = 200
)

// Refine descends the gradient of the energy by Adam, with a step that shrinks as
// a half cosine. Between its steps it fits the projection by Gauss–Newton.
// It goes on from where the hypothesis's last Refine stopped.
type Refine struct {
	// Until is the step of the descent to stop before.
	Until int
	// TimesOnly holds the places and the projection.
	TimesOnly bool
}

// Do implements Stage.
func (s Refine) Do(ctx context.Context, r *Run) error {
	h := r.Hypothesis
	for step := h.adam.steps; step < s.Until; step++ {
		r.Evaluations++
		h.Gradient()
		done := float64(step) / refineSteps
		if step%reportEvery == 0 {
			if err := r.report(ctx, searchShare+(1-searchShare)*done, nil); err != nil {
				return err
			}
		}
		if step == 0 || step == relineariseAt {
			h.linearise()
		}
		if step%projectionEvery == 0 && !s.TimesOnly {
			h.stepProjection()
		}
		const lastRate, firstRate = 0.03, 1.5 // in each unknown's Step
		h.adam.step(lastRate+(firstRate-lastRate)/2*(1+math.Cos(math.Pi*done)), !s.TimesOnly)
	}
	return nil
}

// adam holds the running means of a gradient and of its square (Kingma and Ba,
// "Adam: A Method for Stochastic Optimization", arXiv:1412.6980).
type adam struct {
	variables    []Variable
	mean, square []float64
	steps        int
}

func newAdam(variables []Variable) *adam {
	return &adam{variables: variables, mean: make([]float64, len(variables)), square: make([]float64, len(variables))}
}

func (a *adam) step(rate float64, movePlaces bool) {
	const beta1, beta2, epsilon = 0.8, 0.98, 1e-4
	a.steps++
	bias1, bias2 := 1-math.Pow(beta1, float64(a.steps)), 1-math.Pow(beta2, float64(a.steps))
	for i, v := range a.variables {
		g := *v.ByX * v.Step
		a.mean[i] += (1 - beta1) * (g - a.mean[i])
		a.square[i] += (1 - beta2) * (g*g - a.square[i])
		if v.Place && !movePlaces {
			continue
		}
		*v.X -= rate * v.Step * a.mean[i] / bias1 / (math.Sqrt(a.square[i]/bias2) + epsilon)
		if !v.Periodic {
			*v.X = v.clamp(*v.X)
		}
	}
}
