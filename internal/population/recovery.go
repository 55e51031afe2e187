package population

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/ecg/leadfield"
	"github.com/cardiotwin/cardiotwin/mesh"
)

// DrawVariedRecovery returns when each node repolarises, by a rule that varies far more between
// patients than Membrane.Recovery and that no calibration can express. The durations change across
// the wall along a curve, from apex to base in either direction, between the ventricles, round the
// heart and in ripples. One patient in three also has a patch of long or short ones.
func DrawVariedRecovery(h *mesh.Heart, activation []float32, rng *rand.Rand) []float32 {
	const rippleMm, rippleMs = 70, 3
	meanMs, coupling := between(rng, 235, 300), between(rng, -0.7, -0.1)
	wallMs, midwallMs, baseMs, rightMs := between(rng, -35, -8), between(rng, 0, 8), between(rng, -10, 35), between(rng, -20, 8)
	roundMs, roundAt := between(rng, 0, 8), rng.Float64()
	ripples := []r3.Vec{scatter(rng, 2*math.Pi/rippleMm/1.7), scatter(rng, 2*math.Pi/rippleMm/1.7), scatter(rng, 2*math.Pi/rippleMm/1.7)}
	patchAt, patchMm, patchMs := h.Nodes[rng.IntN(len(h.Nodes))], between(rng, 15, 28), between(rng, -35, 50)
	if rng.IntN(3) > 0 {
		patchMs = 0
	}
	times := make([]float32, len(activation))
	for node, c := range h.Coords {
		ms := meanMs + coupling*(float64(activation[node])-40) + wallMs*(c.TM*c.TM-0.4) + midwallMs*math.Sin(math.Pi*c.TM) + baseMs*(c.AB-0.6) +
			roundMs*c.AB*math.Cos(2*math.Pi*(c.RT-roundAt)) + patchMs*bell(r3.Norm(r3.Sub(h.Nodes[node], patchAt)), patchMm)
		if c.Ventricle == mesh.RV && c.RT < 2.0/3 { // the free wall, fading toward its junctions
			ms += rightMs * math.Sqrt(math.Sin(1.5*math.Pi*max(c.RT, 0)))
		}
		for i, k := range ripples {
			ms += rippleMs * math.Sin(r3.Dot(k, h.Nodes[node])+float64(2*i))
		}
		if times[node] = activation[node]; !math.IsInf(float64(times[node]), 0) {
			times[node] += float32(ms)
		}
	}
	return times
}

// BeatRecovering is like Beat for any map of recovery, and with another action potential:
// each node's plateau is a parabola, stretched to the node's own duration, that ends in an error function.
func (b *Body) BeatRecovering(activation, recovery []float32, m Membrane) (ecg.Signal, error) {
	const downstrokeMs, leastSag = 24, 0.15
	weights, err := b.weights(m, mesh.Rigid{})
	if err != nil {
		return ecg.Signal{}, err
	}
	up, down := newStep(math.Hypot(leadfield.CellUpstrokeMs, m.RoughnessMs)), newStep(downstrokeMs)
	fromMs, samples := float64(slices.Min(activation))-BeatOnsetMs, make([]leadfield.Channels, BeatMs)
	for node, w := range weights {
		onMs, offMs := float64(activation[node])-fromMs, float64(recovery[node])-fromMs
		if math.IsInf(onMs, 0) {
			continue
		}
		for t := max(int(onMs-4*up.sigma), 0); t < min(int(offMs+4*downstrokeMs), BeatMs); t++ {
			along := min(max(float64(t)-onMs, 0)/(offMs-onMs), 1.3)
			plateau := 1 - 0.7*m.Sag*along - leastSag*along*along
			v := float32(m.Strength * up.at(float64(t)-onMs) * plateau * down.at(offMs-float64(t)))
			for channel := range w {
				samples[t][channel] += v * w[channel]
			}
		}
	}
	return leadfield.Signal(samples), nil
}

// smoothStep is the normal distribution function, as a table.
type smoothStep struct {
	sigma  float64
	values []float64
}

const stepsPerSigma = 200

func newStep(sigma float64) smoothStep {
	s := smoothStep{sigma, make([]float64, 8*stepsPerSigma+1)}
	for i := range s.values {
		s.values[i] = math.Erfc(-(float64(i)/stepsPerSigma-4)/math.Sqrt2) / 2
	}
	s.values[0], s.values[len(s.values)-1] = 0, 1
	return s
}

func (s smoothStep) at(ms float64) float64 {
	return s.values[min(max(int((ms/s.sigma+4)*stepsPerSigma+0.5), 0), len(s.values)-1)]
}
