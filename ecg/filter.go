package ecg

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// wanderHz is the corner of the high-pass filter. Run both ways it has no phase
// shift, so under a QRS it changes little but the level.
const wanderHz = 0.5

// minWanderMs is the shortest signal in which wander can be told from the beat itself.
const minWanderMs = 2500

// removeWander high-passes x, which is at 1 kHz, in place.
func removeWander(x []float64) {
	if len(x) < minWanderMs {
		floats.AddConst(-median(x), x)
		return
	}
	// The signal is continued by point reflection about a robust level at each
	// end, which keeps the slope of the wander even if a QRS lies on the edge.
	const pad, edge = 2000, 150
	n := len(x)
	y := make([]float64, n+2*pad)
	copy(y[pad:], x)
	first := 1.5*median(x[:edge]) - 0.5*median(x[edge:2*edge])
	last := 1.5*median(x[n-edge:]) - 0.5*median(x[n-2*edge:n-edge])
	for i := 1; i <= pad; i++ {
		y[pad-i] = 2*first - x[i]
		y[pad+n-1+i] = 2*last - x[n-1-i]
	}
	for range 2 {
		// The two sections of a fourth-order Butterworth filter.
		highPass(y, wanderHz/1000, 2*math.Cos(math.Pi/8))
		highPass(y, wanderHz/1000, 2*math.Cos(3*math.Pi/8))
		slices.Reverse(y)
	}
	copy(x, y[pad:])
}

// highPass applies a second-order section in place, as if x had always
// held its first value. The corner is in cycles a sample, and damping is 1/Q.
func highPass(x []float64, corner, damping float64) {
	k := math.Tan(math.Pi * corner)
	b := 1 / (1 + damping*k + k*k)
	a1, a2 := 2*(k*k-1)*b, (1-damping*k+k*k)*b
	x1, x2, y1, y2 := x[0], x[0], 0.0, 0.0
	for i, v := range x {
		y := b*(v-2*x1+x2) - a1*y1 - a2*y2
		x1, x2, y1, y2 = v, x1, y, y1
		x[i] = y
	}
}

// smooth convolves x with a Gaussian whose sigma is in samples.
func smooth(x []float64, sigma float64) []float64 {
	half := int(math.Ceil(3 * sigma))
	kernel := make([]float64, 2*half+1)
	for i := range kernel {
		z := float64(i-half) / sigma
		kernel[i] = math.Exp(-z * z / 2)
	}
	floats.Scale(1/floats.Sum(kernel), kernel)
	padded := cut(x, -half, len(x)+half)
	out := make([]float64, len(x))
	for i, weight := range kernel {
		floats.AddScaled(out, weight, padded[i:i+len(x)])
	}
	return out
}

// movingMean averages x over half samples either side.
func movingMean(x []float64, half int) []float64 {
	width := 2*half + 1
	padded := cut(x, -half, len(x)+half+1)
	sum := floats.Sum(padded[:width])
	out := make([]float64, len(x))
	for i := range out {
		out[i] = sum / float64(width)
		sum += padded[i+width] - padded[i]
	}
	return out
}

// slope returns the change of x a sample, measured over half samples either side.
func slope(x []float64, half int) []float64 {
	padded := cut(x, -half, len(x)+half)
	out := floats.SubTo(make([]float64, len(x)), padded[2*half:], padded[:len(x)])
	floats.Scale(0.5/float64(half), out)
	return out
}

// cut copies x[from:to], holding the first and last values beyond the ends of x.
func cut(x []float64, from, to int) []float64 {
	out := make([]float64, to-from)
	head := min(max(-from, 0), len(out))
	tail := head + copy(out[head:], within(x, from, to))
	for i := range head {
		out[i] = x[0]
	}
	for i := tail; i < len(out); i++ {
		out[i] = x[len(x)-1]
	}
	return out
}

func sampleAt(x []float64, i int) float64 { return x[min(max(i, 0), len(x)-1)] }

// within returns the part of x[from:to] that exists.
func within(x []float64, from, to int) []float64 {
	to = min(max(to, 0), len(x))
	return x[min(max(from, 0), to):to]
}
