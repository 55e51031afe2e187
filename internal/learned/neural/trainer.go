package neural

import (
	"math"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas32"
)

// Trainer improves a network by AdamW (Loshchilov and Hutter, "Decoupled Weight
// Decay Regularization", arXiv:1711.05101), on batches of one size.
type Trainer struct {
	*Network
	// Decay is the share of each weight that a step at a rate of 1 takes away.
	Decay float64

	pass                    *pass
	gradient, mean, squares []Layer
	byInput                 Matrix
	steps                   int
}

// NewTrainer changes the network in place.
func NewTrainer(n *Network, batch int, decay float64) *Trainer {
	zeros := func() (layers []Layer) {
		for _, l := range n.Layers {
			layers = append(layers, Layer{NewMatrix(l.Weights.Rows, l.Weights.Cols), make([]float32, len(l.Bias))})
		}
		return layers
	}
	return &Trainer{
		Network: n, Decay: decay, pass: n.newPass(batch), gradient: zeros(), mean: zeros(), squares: zeros(),
		byInput: NewMatrix(batch, n.Layers[0].Weights.Cols),
	}
}

// Step runs a batch forward, lets differentiate replace the outputs by a loss's
// derivatives by them, and moves the weights by about the rate.
func (t *Trainer) Step(inputs Matrix, rate float64, differentiate func(outputs Matrix)) {
	differentiate(t.forward(t.pass, inputs))
	t.backward()
	t.steps++
	for k, l := range t.Layers {
		t.move(l.Weights.Data, t.gradient[k].Weights.Data, t.mean[k].Weights.Data, t.squares[k].Weights.Data, rate, t.Decay)
		t.move(l.Bias, t.gradient[k].Bias, t.mean[k].Bias, t.squares[k].Bias, rate, 0)
	}
}

// backward sets the gradient. Each layer's sums give way to the derivatives by them.
func (t *Trainer) backward() {
	vector := func(v []float32) blas32.Vector { return blas32.Vector{N: len(v), Inc: 1, Data: v} }
	clear(t.byInput.Data)
	for k := len(t.Layers) - 1; k >= 0; k-- {
		bySum, g := t.pass.sums[k], t.gradient[k]
		if k < len(t.Layers)-1 {
			for i, x := range bySum.Data {
				_, slope := activate(x)
				bySum.Data[i] = slope * t.byInput.Data[i]
			}
		}
		clear(g.Weights.Data)
		clear(g.Bias)
		Multiply(g.Weights, blas.Trans, t.pass.inputs[k], blas.NoTrans, bySum)
		for i := range bySum.Rows {
			blas32.Axpy(1, vector(Row(bySum, i)), vector(g.Bias))
		}
		if k > 0 { // what is there already came round this layer
			Multiply(t.byInput, blas.NoTrans, bySum, blas.Trans, t.Layers[k].Weights)
		}
	}
}

func (t *Trainer) move(weights, gradient, mean, squares []float32, rate, decay float64) {
	// The floor keeps the running means clear of subnormal numbers, which are slow.
	const beta1, beta2, floor = 0.9, 0.99, 1e-12
	steps := float64(t.steps)
	size, keep := float32(rate*math.Sqrt(1-math.Pow(beta2, steps))/(1-math.Pow(beta1, steps))), float32(1-rate*decay)
	for i, g := range gradient {
		mean[i] += (1 - beta1) * (g + floor - mean[i])
		squares[i] += (1 - beta2) * (g*g + floor - squares[i])
		weights[i] = keep*weights[i] - size*mean[i]/float32(math.Sqrt(float64(squares[i])))
	}
}
