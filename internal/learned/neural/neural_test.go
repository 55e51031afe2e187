package neural

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas32"
)

func random(rows, cols int, rng *rand.Rand) Matrix {
	m := NewMatrix(rows, cols)
	for i := range m.Data {
		m.Data[i] = float32(rng.NormFloat64())
	}
	return m
}

func farthest(a, b Matrix) (most float64) {
	for i := range a.Data {
		most = max(most, math.Abs(float64(a.Data[i]-b.Data[i])))
	}
	return most
}

func TestMultiplyAgreesWithGonum(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	shaped := func(rows, cols int, transpose blas.Transpose) Matrix {
		if transpose == blas.Trans {
			rows, cols = cols, rows
		}
		return random(rows, cols, rng)
	}
	for _, ta := range []blas.Transpose{blas.NoTrans, blas.Trans} {
		for _, tb := range []blas.Transpose{blas.NoTrans, blas.Trans} {
			a, b, got, want := shaped(12, 7, ta), shaped(7, 32, tb), random(12, 32, rng), NewMatrix(12, 32)
			copy(want.Data, got.Data)
			Multiply(got, ta, a, tb, b)
			if blas32.Gemm(ta, tb, 1, a, b, 1, want); farthest(got, want) > 1e-5 {
				t.Errorf("%c %c: off by %g", ta, tb, farthest(got, want))
			}
		}
	}
}

func TestTheGradientMatchesFiniteDifferences(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	n, inputs := New(8, 16, 3, 16, rng), random(4, 8, rng)
	n.Layers[3].Weights = random(16, 16, rng)
	halfSquares := func() (sum float64) {
		for _, y := range n.Apply(inputs).Data {
			sum += float64(y*y) / 2
		}
		return sum
	}
	trainer := NewTrainer(n, 4, 0)
	trainer.Step(inputs, 0, func(Matrix) {}) // that loss's derivatives are the outputs
	for k, l := range n.Layers {
		for value, got := range map[*float32]float32{&l.Weights.Data[21]: trainer.gradient[k].Weights.Data[21], &l.Bias[3]: trainer.gradient[k].Bias[3]} {
			const h = 0.01
			*value += h
			above := halfSquares()
			*value -= 2 * h
			want := (above - halfSquares()) / (2 * h)
			if *value += h; math.Abs(float64(got)-want) > 0.05+0.01*math.Abs(want) {
				t.Errorf("layer %d: %g, want %g", k, got, want)
			}
		}
	}
}

func TestANetworkLearnsAProductAndSurvivesPacking(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 3))
	n := New(2, 32, 2, 1, rng)
	trainer := NewTrainer(n, 32, 0)
	for step := range 600 {
		x := random(32, 2, rng)
		trainer.Step(x, 0.02*(1-float64(step)/600), func(y Matrix) {
			for i := range y.Data {
				y.Data[i] -= x.Data[2*i] * x.Data[2*i+1]
			}
		})
	}
	for k, l := range n.Layers {
		n.Layers[k].Weights = Pack(l.Weights).Unpack()
	}
	x, want := Matrix{Rows: 3, Cols: 2, Stride: 2, Data: []float32{1, 1, -1, 1.5, 0, -1}}, Matrix{Data: []float32{1, -1.5, 0}}
	if got := n.Apply(x); farthest(got, want) > 0.15 {
		t.Errorf("got %v, want %v", got.Data, want.Data)
	}
}

func BenchmarkMultiply(b *testing.B) {
	rng := rand.New(rand.NewPCG(4, 4))
	x, w, y := random(256, 320, rng), random(320, 320, rng), NewMatrix(256, 320)
	b.Run("ours", func(b *testing.B) {
		for b.Loop() {
			Multiply(y, blas.NoTrans, x, blas.NoTrans, w)
		}
	})
	b.Run("gonum", func(b *testing.B) {
		for b.Loop() {
			blas32.Gemm(blas.NoTrans, blas.NoTrans, 1, x, w, 1, y)
		}
	})
}
