package sampledata

import (
	"math"
	"math/rand/v2"

	"github.com/cardiotwin/cardiotwin/ecg"
)

const (
	recordingMs     = 10_000
	recordingRateHz = 500
	breathMs        = 4200
	// breathGain is the share by which breathing, which moves the heart, swings the voltage.
	breathGain = 0.03
	// prematurity is how early an ectopic beat comes, as a share of the RR interval.
	prematurity = 0.2
)

// rhythm is all that a recording adds to a beat.
type rhythm struct {
	seed      uint64
	perMinute float64
	// prMs runs from the start of the P wave to that of the QRS.
	prMs    float64
	mainsHz float64
	// paced puts a spike before each QRS, as from a pacemaker that tracks the atria.
	paced bool
	// ectopic, if set, takes the place of every fourth beat, early and with no P wave.
	ectopic *ecg.Signal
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

// record repeats a beat, and adds what the body and the instrument would.
func (r rhythm) record(beat ecg.Signal) ecg.Signal {
	random := rand.New(rand.NewPCG(r.seed, 0))
	onsets := r.onsetsMs(random)
	var leads ecg.Signal
	for _, lead := range measuredLeads {
		mv := make([]float64, recordingMs*recordingRateHz/1000)
		for i := range mv {
			t := sampleMs(i)
			for k, onset := range onsets {
				if r.ectopic != nil && k%4 == 2 {
					mv[i] += sampleAt(r.ectopic[lead], t-onset+prematurity*60_000/r.perMinute)
				} else {
					mv[i] += r.cycle(beat[lead], lead, t-onset)
				}
			}
			mv[i] *= 1 + breathGain*math.Sin(2*math.Pi*t/breathMs)
		}
		r.addNoise(mv, random)
		leads[lead] = mv
	}
	leads.Complete()
	return leads
}

func sampleMs(i int) float64 { return float64(i) * 1000 / recordingRateHz }

// onsetsMs returns when each QRS starts. The rate follows the breath, and varies a little at random.
func (r rhythm) onsetsMs(random *rand.Rand) (onsets []float64) {
	const (
		firstMs = 450.0
		// Both are shares of the RR interval.
		sinusArrhythmia, jitter = 0.035, 0.012
	)
	for t := firstMs; t < recordingMs; {
		onsets = append(onsets, t)
		t += 60_000 / r.perMinute * (1 + sinusArrhythmia*math.Sin(2*math.Pi*t/breathMs) + jitter*random.NormFloat64())
	}
	return onsets
}

// cycle returns one heartbeat's voltage at t ms from the onset of its QRS.
func (r rhythm) cycle(beat []float64, lead ecg.Lead, t float64) float64 {
	const (
		// The atria's peaks are timed from the start of the P wave.
		rightAtriumMs, leftAtriumMs, atriumSigmaMs = 38, 70, 16
		spikeBeforeQRSMs, spikeSigmaMs             = 6, 1.1
	)
	if t < -r.prMs-50 || t >= beatMs-beatOnsetMs-1 {
		return 0
	}
	mv := rightAtriumMV[lead]*gaussian(t+r.prMs-rightAtriumMs, atriumSigmaMs) + leftAtriumMV[lead]*gaussian(t+r.prMs-leftAtriumMs, atriumSigmaMs)
	if r.paced {
		// The instrument's filter spreads a pulse of 0.5 ms over a few samples.
		mv += spikeMV[lead] * gaussian(t+spikeBeforeQRSMs, spikeSigmaMs)
	}
	return mv + sampleAt(beat, t)
}

// sampleAt returns a beat's voltage at t ms from the onset of its QRS.
func sampleAt(beat []float64, t float64) float64 {
	i, part := math.Modf(t + beatOnsetMs)
	if t < -beatOnsetMs || i >= beatMs-1 {
		return 0
	}
	return (1-part)*beat[int(i)] + part*beat[int(i)+1]
}

// addNoise adds baseline wander, mains hum and muscle noise, and rounds to 1 µV.
func (r rhythm) addNoise(mv []float64, random *rand.Rand) {
	for _, wave := range []struct{ hz, mv float64 }{{1000.0 / breathMs, 0.07}, {0.09, 0.1}, {r.mainsHz, 0.012}} {
		size, phase := wave.mv*(0.4+0.6*random.Float64()), 2*math.Pi*random.Float64()
		for i := range mv {
			mv[i] += size * math.Sin(2*math.Pi*wave.hz*sampleMs(i)/1000+phase)
		}
	}
	// Muscle noise is white noise through a first-order low-pass filter.
	const carryOver, whiteMV = 0.5, 0.007
	var muscle float64
	for i := range mv {
		muscle = carryOver*muscle + whiteMV*random.NormFloat64()
		mv[i] = math.Round(1000*(mv[i]+muscle)) / 1000
	}
}
