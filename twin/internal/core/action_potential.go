package core

import (
	"math"

	"github.com/cardiotwin/cardiotwin/ecg/leadfield"
)

// ActionPotential is the shape that all the nodes share. At a node that activates at a
// and recovers at r, the potential as a share of its upstroke is
//
//	height · (up(t − a) − Sag·sag(t − a) − (1 − Sag)·down(t − r))
//
// where up, sag and down each rise from 0 to 1. The recovery time is that of the steepest fall,
// as in an activation–recovery interval.
type ActionPotential struct {
	// Sag is the share that the plateau loses, ever more slowly, in its first SagMs.
	Sag, SagMs float64
	// FallMs is the time constant with which the downstroke gathers speed, and TailMs that with which it ends.
	FallMs, TailMs float64
	// Tilt is how the plateau's height changes with each of the tiltShapes.
	Tilt [numTilts]float64
}

// early is the part of the potential that follows the activation.
func (p *ActionPotential) early(ms float64) float64 {
	const upstrokeMs = 2
	left := 1 - min(max(ms/p.SagMs, 0), 1)
	return 1/(1+math.Exp(-ms/upstrokeMs)) - p.Sag*(1-left*left)
}

// late is the part that follows the recovery: a Richards curve, which is a logistic one
// if its two time constants are equal.
func (p *ActionPotential) late(ms float64) float64 {
	skew := p.TailMs / p.FallMs
	return (1 - p.Sag) * math.Expm1(-math.Log1p(skew*math.Exp(ms/p.FallMs))/skew)
}

const (
	// binMs is the spacing of the times at which the nodes' weights are gathered.
	binMs = 5
	// The bins run from binsFromMs to beyond the end of any T wave.
	binsFromMs, numBins = -200, 240
)

// histogram gathers the nodes' weights by their time. An ECG is then a sum over
// some tens of bins, in place of one over all the nodes.
type histogram struct {
	bins [numBins]leadfield.Channels
	// The bins outside first..last are empty.
	first, last int
}

func (h *histogram) clear() {
	clear(h.bins[:])
	h.first, h.last = numBins, -1
}

// binOf returns the bin before a time, and how far on to the next the time is.
func binOf(ms float32) (bin int, part float32) {
	at := min(max((ms-binsFromMs)*(1.0/binMs), 0), numBins-2)
	return int(at), at - float32(int(at))
}

// add shares a multiple of a node's weights between the two bins beside its time.
func (h *histogram) add(ms, factor float32, w *leadfield.Channels) {
	bin, part := binOf(ms)
	addScaled(&h.bins[bin], factor*(1-part), w)
	addScaled(&h.bins[bin+1], factor*part, w)
	h.first, h.last = min(h.first, bin), max(h.last, bin+1)
}

func addScaled(sum *leadfield.Channels, k float32, w *leadfield.Channels) {
	sum[0] += k * w[0]
	sum[1] += k * w[1]
	sum[2] += k * w[2]
	sum[3] += k * w[3]
	sum[4] += k * w[4]
	sum[5] += k * w[5]
	sum[6] += k * w[6]
	sum[7] += k * w[7]
}

// sampling is an even series of times, whose step is 1 ms or a multiple of binMs.
type sampling struct {
	fromMs          float64
	stepMs, samples int
}

// curve is a function of the time since a bin, for all pairs of a sample and a bin.
type curve struct {
	values []float32
	// Sample s and bin b have values[s·perSample + (last − b)·perBin].
	perSample, perBin, last int
}

// tabulate evaluates f for the bins from first to last.
func (s sampling) tabulate(f func(ms float64) float64, first, last int) curve {
	unit := min(s.stepMs, binMs)
	c := curve{perSample: s.stepMs / unit, perBin: binMs / unit, last: last}
	c.values = make([]float32, s.samples*c.perSample+max(last-first, 0)*c.perBin)
	for i := range c.values {
		c.values[i] = float32(f(s.fromMs - float64(binsFromMs+last*binMs) + float64(i*unit)))
	}
	return c
}

// addTo adds a multiple of the ECG that the histogram gives with this curve.
func (c curve) addTo(samples []leadfield.Channels, factor float32, h *histogram) {
	for bin := h.first; bin <= h.last; bin++ {
		if w := &h.bins[bin]; *w != (leadfield.Channels{}) {
			values := c.values[(c.last-bin)*c.perBin:]
			for s := range samples {
				addScaled(&samples[s], factor*values[s*c.perSample], w)
			}
		}
	}
}

// render adds the ECG of the nodes' activation and recovery.
func (p *ActionPotential) render(samples []leadfield.Channels, s sampling, activation, recovery *histogram) {
	s.tabulate(p.early, activation.first, activation.last).addTo(samples, 1, activation)
	s.tabulate(p.late, recovery.first, recovery.last).addTo(samples, 1, recovery)
}
