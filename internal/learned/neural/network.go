// Package neural is a small dense network, with what it takes to train one.
package neural

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/blas"
)

// Network is a stack of dense layers. Each hidden layer after the first adds to
// the one before it, and the last layer is linear.
type Network struct{ Layers []Layer }

// Layer has a row of weights for each input, and a column for each output.
type Layer struct {
	Weights Matrix
	Bias    []float32
}

// New returns a network with random weights.
func New(inputs, width, hiddenLayers, outputs int, rng *rand.Rand) *Network {
	n := new(Network)
	add := func(in, out int, gain float64) {
		l := Layer{NewMatrix(in, out), make([]float32, out)}
		for i := range l.Weights.Data {
			l.Weights.Data[i] = float32(gain * rng.NormFloat64() / math.Sqrt(float64(in)))
		}
		n.Layers = append(n.Layers, l)
	}
	add(inputs, width, 1.4)
	for range hiddenLayers - 1 {
		add(width, width, 1)
	}
	add(width, outputs, 0.05)
	return n
}

// pass holds what each layer took and what it summed, for one batch.
type pass struct{ inputs, sums []Matrix }

func (n *Network) newPass(rows int) *pass {
	p := new(pass)
	for _, l := range n.Layers {
		p.inputs, p.sums = append(p.inputs, NewMatrix(rows, l.Weights.Rows)), append(p.sums, NewMatrix(rows, l.Weights.Cols))
	}
	return p
}

// Apply returns the outputs for each row of inputs.
func (n *Network) Apply(inputs Matrix) Matrix { return n.forward(n.newPass(inputs.Rows), inputs) }

func (n *Network) forward(p *pass, inputs Matrix) Matrix {
	p.inputs[0] = inputs
	for k, l := range n.Layers {
		sums := p.sums[k]
		for i := range sums.Rows {
			copy(Row(sums, i), l.Bias)
		}
		Multiply(sums, blas.NoTrans, p.inputs[k], blas.NoTrans, l.Weights)
		if k == len(n.Layers)-1 {
			break
		}
		next := p.inputs[k+1].Data
		if k == 0 {
			clear(next)
		} else {
			copy(next, p.inputs[k].Data)
		}
		for i, x := range sums.Data {
			y, _ := activate(x)
			next[i] += y
		}
	}
	return p.sums[len(n.Layers)-1]
}

// activate is the "squareplus" function, a smooth ramp that needs no exponential. It returns its slope too.
func activate(x float32) (y, slope float32) {
	const softness = 0.25
	root := float32(math.Sqrt(float64(x*x + softness)))
	return (x + root - 0.5) / 2, (x + root) / (2 * root)
}
