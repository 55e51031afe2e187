package population

import (
	"math"
	"math/rand/v2"

	"github.com/cardiotwin/cardiotwin/ecg"
)

const (
	recordingRateHz = 500
	sampleMs        = 1000 / recordingRateHz
	breathMs        = 4200
)

// Rhythm is all that a recording adds to a beat.
type Rhythm struct {
	Seed      uint64
	PerMinute float64
	// PRMs runs from the start of the P wave to that of the QRS. Zero means no P wave.
	PRMs  float64
	HumHz float64
	// NoiseMV is the standard deviation of the muscles' noise.
	NoiseMV float64
	// Paced puts a spike before each QRS, as from a pacemaker that tracks the atria.
	Paced bool
	// Ectopic, if set, takes the place of every fourth beat, early and with no P wave.
	Ectopic *ecg.Signal
}

// DrawRhythm draws a sinus rhythm at rest.
func DrawRhythm(rng *rand.Rand) Rhythm {
	return Rhythm{Seed: rng.Uint64(), PerMinute: between(rng, 55, 88), PRMs: between(rng, 140, 200), HumHz: 50, NoiseMV: between(rng, 0.003, 0.012)}
}

// measuredLeads are those that an electrocardiograph measures. It derives the others.
var measuredLeads = []ecg.Lead{ecg.I, ecg.II, ecg.V1, ecg.V2, ecg.V3, ecg.V4, ecg.V5, ecg.V6}

// The heights in mV of what the model of the ventricles does not give. The right
// atrium comes first and the left one second, which makes V1 biphasic.
var (
	rightAtriumMV = [ecg.NumLeads]float64{ecg.I: 0.04, ecg.II: 0.11, ecg.V1: 0.07, 0.07, 0.06, 0.05, 0.04, 0.03}
	leftAtriumMV  = [ecg.NumLeads]float64{ecg.I: 0.06, ecg.II: 0.07, ecg.V1: -0.05, 0.01, 0.03, 0.04, 0.05, 0.05}
	spikeMV       = [ecg.NumLeads]float64{ecg.I: 0.6, ecg.II: -1.1, ecg.V1: -0.7, -1.4, -1.8, -1.7, -1.2, -0.8}
)

// Record repeats a beat for some time, and adds what the body and a resting
// electrocardiograph would, at 500 Hz.
func (r Rhythm) Record(beat ecg.Signal, durationMs int) (*ecg.Recording, error) {
	rng := rand.New(rand.NewPCG(r.Seed, 0))
	onsets, samples := r.onsetsMs(float64(durationMs), rng), durationMs/sampleMs
	breath, drift, hum := newWave(1000.0/breathMs, samples), newWave(0.09, samples), newWave(r.HumHz, samples)
	var leads ecg.Signal
	for _, lead := range measuredLeads {
		mv := make([]float64, samples)
		for k, onset := range onsets {
			if r.Ectopic != nil && k%4 == 2 {
				addBeat(mv, r.Ectopic[lead], onset-0.25*60_000/r.PerMinute)
				continue
			}
			addBeat(mv, beat[lead], onset)
			if r.PRMs > 0 {
				addBell(mv, rightAtriumMV[lead], onset-r.PRMs+38, 16)
				addBell(mv, leftAtriumMV[lead], onset-r.PRMs+70, 16)
			}
			if r.Paced { // the instrument's filter spreads a pulse of 0.5 ms over a few samples
				addBell(mv, spikeMV[lead], onset-6, 1.1)
			}
		}
		for i := range mv {
			mv[i] *= 1 + 0.03*breath.sin[i] // breathing moves the heart
		}
		breath.addTo(mv, 0.07, rng)
		drift.addTo(mv, 0.1, rng)
		hum.addTo(mv, 0.012, rng)
		var muscle float64
		for i := range mv {
			muscle = 0.5*muscle + 0.87*r.NoiseMV*rng.NormFloat64()
			mv[i] = math.Round(1000*(mv[i]+muscle)) / 1000
		}
		leads[lead] = mv
	}
	leads.Complete()
	channels := make([]ecg.Channel, ecg.NumLeads)
	for lead := range ecg.NumLeads {
		channels[lead] = ecg.Channel{StoredLead: ecg.StoredLead{Lead: lead, Name: lead.String()}, MV: leads[lead]}
	}
	return ecg.NewRecording("simulated", recordingRateHz, channels)
}

// onsetsMs returns when each QRS starts. The rate follows the breath, and varies a little at random.
func (r Rhythm) onsetsMs(durationMs float64, rng *rand.Rand) (onsets []float64) {
	for t := 450.0; t < durationMs; {
		onsets = append(onsets, t)
		t += 60_000 / r.PerMinute * (1 + 0.035*math.Sin(2*math.Pi*t/breathMs) + 0.012*rng.NormFloat64())
	}
	return onsets
}

// addBeat adds one lead of a beat whose QRS starts at onsetMs.
func addBeat(mv, beat []float64, onsetMs float64) {
	for i := max(int(math.Ceil((onsetMs-BeatOnsetMs)/sampleMs)), 0); i < len(mv); i++ {
		whole, part := math.Modf(float64(i*sampleMs) - onsetMs + BeatOnsetMs)
		if int(whole) >= len(beat)-1 {
			return
		}
		mv[i] += (1-part)*beat[int(whole)] + part*beat[int(whole)+1]
	}
}

func addBell(mv []float64, heightMV, peakMs, sigmaMs float64) {
	for i := max(int((peakMs-4*sigmaMs)/sampleMs), 0); i < len(mv) && float64(i*sampleMs) < peakMs+4*sigmaMs; i++ {
		mv[i] += heightMV * bell(float64(i*sampleMs)-peakMs, sigmaMs)
	}
}

// wave is a sine and a cosine of one frequency, at each sample.
type wave struct{ sin, cos []float64 }

func newWave(hz float64, samples int) wave {
	w := wave{make([]float64, samples), make([]float64, samples)}
	for i := range samples {
		w.sin[i], w.cos[i] = math.Sincos(2 * math.Pi * hz * float64(i) / recordingRateHz)
	}
	return w
}

// addTo adds the wave at a random phase, and a random height of at most mostMV.
func (w wave) addTo(mv []float64, mostMV float64, rng *rand.Rand) {
	height := between(rng, 0.4, 1) * mostMV
	a, b := math.Sincos(between(rng, 0, 2*math.Pi))
	for i := range mv {
		mv[i] += height * (a*w.cos[i] + b*w.sin[i])
	}
}
