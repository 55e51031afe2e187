package population

import (
	"math"
	"math/rand/v2"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/ecg/leadfield"
	"github.com/cardiotwin/cardiotwin/internal/pattern"
	"github.com/cardiotwin/cardiotwin/mesh"
)

// A simulated beat is at 1 kHz. It lasts BeatMs, and its activation starts at BeatOnsetMs.
const (
	BeatMs      = 640
	BeatOnsetMs = 20
)

// Membrane is all that turns a map into an ECG, beside the body.
type Membrane struct {
	// Strength multiplies the intracellular conductivity, and so all leads alike.
	Strength float64
	// Anisotropy is that conductivity along the fibres over that across them.
	Anisotropy float64
	// RoughnessMs is the standard deviation of the times within the muscle that one node stands for.
	RoughnessMs float64
	// PlateauMs is how long the endocardium stays depolarised.
	PlateauMs float64
	// Sag is the share of the upstroke that is lost evenly along the plateau.
	Sag float64
}

// drawMembrane draws that of a patient with a pattern.
func drawMembrane(p pattern.Pattern, rng *rand.Rand) Membrane {
	t := &traits.muscle
	return Membrane{
		Strength:   t.strength.draw(rng) * traits.patterns[p].strength.draw(rng),
		Anisotropy: max(t.anisotropy.draw(rng), 1), RoughnessMs: t.roughnessMs.draw(rng),
		PlateauMs: between(rng, 275, 330), Sag: min(t.sag.draw(rng), 0.6),
	}
}

// weights returns what each node's voltage adds to the leads, with the heart moved by a pose.
func (b *Body) weights(m Membrane, pose mesh.Rigid) ([]leadfield.Channels, error) {
	z, err := b.LeadField(pose)
	if err != nil {
		return nil, err
	}
	weights := make([]leadfield.Channels, len(z))
	b.tissue().Weights(weights, z, m.Anisotropy)
	return weights, nil
}

// Beat returns the QRS and the T wave of a map in the eight measured leads, with
// the heart moved by a pose.
func (b *Body) Beat(activation []float32, m Membrane, pose mesh.Rigid) (ecg.Signal, error) {
	weights, err := b.weights(m, pose)
	if err != nil {
		return ecg.Signal{}, err
	}
	renderer := leadfield.NewRenderer(float64(slices.Min(activation))-BeatOnsetMs, BeatMs)
	beat := leadfield.Signal(renderer.Render(activation, weights))
	// Recovery is a front of the opposite sign, and a far broader one.
	front := leadfield.Signal(renderer.Render(m.Recovery(b.Heart, activation), weights))
	upstroke := bellKernel(m.RoughnessMs)
	for _, lead := range measuredLeads {
		beat[lead] = convolve(beat[lead], upstroke, len(upstroke)/2)
		floats.AddScaled(beat[lead], -m.Sag, trailingMean(beat[lead], int(0.8*m.PlateauMs)))
		floats.AddScaled(beat[lead], m.Sag-1, convolve(front[lead], downstroke(), downstrokeLeadMs))
		floats.Scale(m.Strength, beat[lead])
	}
	beat.Complete()
	return beat, nil
}

// Recovery returns when each node repolarises. The epicardium and the apex do so
// sooner, which makes a normal T wave point the way of its QRS. A shorter plateau
// makes up for most of a late activation in a narrow beat, and for little of it
// in a wide one, which turns the T wave against a wide QRS.
func (m Membrane) Recovery(h *mesh.Heart, activation []float32) []float32 {
	const acrossWallMs, apexToBaseMs = 24, 14
	var sum, squares, count float64
	for _, t := range activation {
		if t := float64(t); !math.IsInf(t, 0) {
			sum, squares, count = sum+t, squares+t*t, count+1
		}
	}
	sdMs := math.Sqrt(squares/count - sum*sum/count/count)
	adapted := 0.7 - 0.5*min(max((sdMs-18)/10, 0), 1)
	times := make([]float32, len(activation))
	for node, at := range h.Coords {
		times[node] = float32((1-adapted)*float64(activation[node]) + m.PlateauMs - acrossWallMs*at.TM - apexToBaseMs*(1-at.AB))
	}
	return times
}

// downstrokeLeadMs is how long before its recovery time a cell begins to repolarise.
const downstrokeLeadMs = 280

// downstroke is the slope with which an action potential ends: slowly through the
// plateau, which shapes the ST segment, and then fast.
var downstroke = sync.OnceValue(func() []float64 {
	const earlyMs, lateMs, plateauMs = 45, 24, 130 // standard deviations
	kernel := make([]float64, downstrokeLeadMs+100)
	for i := range kernel {
		if t := float64(i - downstrokeLeadMs); t < 0 {
			kernel[i] = 0.75*bell(t, earlyMs) + 0.25*bell(t, plateauMs)*min(float64(i)/60, 1)
		} else {
			kernel[i] = bell(t, lateMs)
		}
	}
	floats.Scale(1/floats.Sum(kernel), kernel)
	return kernel
})

func bellKernel(sigma float64) []float64 {
	reach := int(3*sigma) + 1
	kernel := make([]float64, 2*reach+1)
	for i := range kernel {
		kernel[i] = bell(float64(i-reach), max(sigma, 0.1))
	}
	floats.Scale(1/floats.Sum(kernel), kernel)
	return kernel
}

// convolve spreads each sample by a kernel whose zero of time is at index centre.
func convolve(samples, kernel []float64, centre int) []float64 {
	padded := make([]float64, len(samples)+len(kernel))
	for i, weight := range kernel {
		floats.AddScaled(padded[i:i+len(samples)], weight, samples)
	}
	return padded[centre : centre+len(samples)]
}

// trailingMean returns the mean of the last n samples at each one, with zeros before the first.
func trailingMean(samples []float64, n int) []float64 {
	means := floats.CumSum(make([]float64, len(samples)), samples)
	for i := len(means) - 1; i >= n; i-- {
		means[i] -= means[i-n]
	}
	floats.Scale(1/float64(n), means)
	return means
}

// bell is a Gaussian that peaks at 1.
func bell(t, sigma float64) float64 { return math.Exp(-t * t / (2 * sigma * sigma)) }

// StripMs is the length of a routine resting ECG.
const StripMs = 10_000

// Beats returns the beat that a rhythm repeats, and the rhythm. A Focal patient
// that is not paced has sinus beats, with its own among them as ectopic ones.
func (p *Patient) Beats(r Rhythm) (ecg.Signal, Rhythm, error) {
	beatOf := func(activation []float32, err error) (ecg.Signal, error) {
		if err != nil {
			return ecg.Signal{}, err
		}
		return p.Beat(activation, p.Membrane, mesh.Rigid{})
	}
	beat, err := beatOf(p.Activation())
	if err == nil && p.Pattern == pattern.Focal && !r.Paced {
		r.Ectopic = new(beat)
		beat, err = beatOf(p.Sinus())
	}
	if p.Pattern == pattern.PreExcited {
		r.PRMs -= p.headStartMs
	}
	return beat, r, err
}

// Record simulates the patient's ECG.
func (p *Patient) Record(r Rhythm, durationMs int) (*ecg.Recording, error) {
	beat, r, err := p.Beats(r)
	if err != nil {
		return nil, err
	}
	return r.Record(beat, durationMs)
}
