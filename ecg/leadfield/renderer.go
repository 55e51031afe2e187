package leadfield

import (
	"math"
	"slices"
)

// CellUpstrokeMs is the standard deviation of the Gaussian that stands for the
// slope of a single cell's upstroke.
const CellUpstrokeMs = 2

// Renderer makes an ECG at 1 kHz from activation times and weights, at a cost
// that goes with the nodes plus the samples, not their product. Each goroutine
// needs its own; it allocates only when it is made or its upstroke widens.
type Renderer struct {
	// DroopPerMs is the part of its upstroke that the action potential's plateau
	// loses each ms. In a wide beat the first tissue has begun to repolarise
	// before the last activates, which shifts the ST segment against the QRS.
	DroopPerMs float64

	fromMs, upstrokeMs float64

	taps    []float32
	shift   float32 // from a time to its place among the bins
	bins    []bin   // the first and the last collect all that lies outside
	steps   []Channels
	padded  []Channels
	samples []Channels
}

// bin collects the nodes that activate within one millisecond.
type bin struct {
	whole Channels
	late  Channels // each weight times the part of the millisecond that it misses
}

// NewRenderer returns a renderer for a number of samples, the first at fromMs.
func NewRenderer(fromMs float64, samples int) *Renderer {
	r := &Renderer{fromMs: fromMs, samples: make([]Channels, samples)}
	r.SetUpstroke(CellUpstrokeMs)
	return r
}

// SetUpstroke spreads each node's upstroke over a Gaussian of this standard
// deviation. Real muscle has a wider one than a cell, since the cells that a node
// stands for do not fire together. It is held to 0.5 to 12 ms, and zero stands for CellUpstrokeMs.
func (r *Renderer) SetUpstroke(ms float64) {
	const leastMs, mostMs = 0.5, 12
	if !(ms > 0) {
		ms = CellUpstrokeMs
	}
	if ms = min(max(ms, leastMs), mostMs); ms == r.upstrokeMs {
		return
	}
	reach, samples := int(math.Ceil(3*ms)), len(r.samples)
	r.upstrokeMs, r.shift = ms, float32(float64(reach)+1.5-r.fromMs)
	r.taps, r.bins = resized(r.taps, 2*reach+1), resized(r.bins, samples+2*reach+2)
	r.steps, r.padded = resized(r.steps, samples+2*reach+2), resized(r.padded, samples+4*reach)
	var sum float32
	for i := range r.taps {
		r.taps[i] = float32(math.Exp(-float64((i-reach)*(i-reach)) / (2 * ms * ms)))
		sum += r.taps[i]
	}
	for i := range r.taps {
		r.taps[i] /= sum
	}
}

// resized returns n zeros, in the list's own memory if that is large enough.
func resized[T any](list []T, n int) []T { return append(list[:0], make([]T, n)...) }

// Render returns the ECG in mV, which is valid until the next call. A node
// whose time is not a number never activates.
func (r *Renderer) Render(timesMs []float32, weights []Channels) []Channels {
	clear(r.bins)
	deposit(r.bins, timesMs, weights[:len(timesMs)], r.shift)
	accumulate(r.steps, r.bins)
	convolve(r.samples, r.steps[1:], r.taps)
	droop(r.samples, float32(r.DroopPerMs))
	return r.samples
}

// Backward takes a loss's derivative by each sample of Render's ECG, and sets
// byTime to its derivative by each node's time.
func (r *Renderer) Backward(byTime []float32, bySample []Channels, timesMs []float32, weights []Channels) {
	inner := r.padded[len(r.taps)-1:][:len(r.samples)]
	copy(inner, bySample)
	slices.Reverse(inner)
	droop(inner, float32(r.DroopPerMs))
	slices.Reverse(inner)
	last := len(r.steps) - 1
	r.steps[0], r.steps[last] = Channels{}, Channels{}
	convolve(r.steps[1:last], r.padded, r.taps)
	collect(byTime[:len(timesMs)], r.steps, timesMs, weights[:len(timesMs)], r.shift)
}
