package learned

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/cardiotwin/cardiotwin/ecg/leadfield"
	"github.com/cardiotwin/cardiotwin/internal/pattern"
)

// Example is a simulated patient's activation, with the ECG that it gives.
type Example struct {
	Pattern pattern.Pattern
	// MapMs is the truth, from the first activation on.
	MapMs *Grid
	// Origin is nil for a conducted beat.
	Origin *Origins
	Beat   Beat
	// OnsetMs is where the QRS was found to start, in the map's time.
	OnsetMs float64
	Anatomy *Anatomy
	// Measures is nil for a heart that does not stem from the built-in one.
	Measures *[NumMeasures]float64
}

// lesson is an example as one step of training sees it.
type lesson struct {
	*Example
	trace   *trace
	anatomy *Anatomy
	// onsetMs is the start of the trace's window, in the map's time.
	onsetMs float64
	// scrambled marks a trace that no heart gives.
	scrambled bool
}

// plain shows an example as it is, without its anatomy.
func (e *Example) plain() lesson {
	return lesson{Example: e, trace: e.Beat.trace(0, 0), onsetMs: e.OnsetMs}
}

// How often a lesson has the patient's heart, lacks leads, and is scrambled.
const shareWithAnatomy, shareWithMissingLeads, shareScrambled = 0.4, 0.2, 0.05

// shareWithoutElectrodes is that of the lessons with a heart.
const shareWithoutElectrodes = 0.35

// varied changes an example as real recordings differ from simulated ones, so
// that the networks learn not to trust what only a simulation has.
func (e *Example) varied(rng *rand.Rand) lesson {
	// Most recordings are changed a little, and a few a lot.
	amount := min(0.35+0.7*rng.ExpFloat64(), 2.5)
	onsetMs := min(max(2.5*amount*rng.NormFloat64(), -8), 12)
	offsetMs := min(max(0.035*e.Beat.QRSMs()*amount*rng.NormFloat64(), -0.2*e.Beat.QRSMs()), 20)
	l := lesson{Example: e, trace: e.Beat.trace(onsetMs, offsetMs), onsetMs: e.OnsetMs + onsetMs}
	// A heart that conducts a little faster or slower gives the same trace, and the same map in lengths of its QRS.
	l.trace.logStretch = 0.06 * rng.NormFloat64()
	l.trace.distort(float32(amount), rng)
	if rng.Float64() < shareWithAnatomy && e.Anatomy != nil {
		l.anatomy = e.Anatomy.blurred(rng)
		l.anatomy.HasLeads = rng.Float64() > shareWithoutElectrodes
	}
	for more := shareWithMissingLeads; rng.Float64() < more; more = 0.35 {
		l.trace.missing[rng.IntN(numChannels)] = true
	}
	if l.scrambled = rng.Float64() < shareScrambled; l.scrambled {
		l.trace.scramble(rng)
	}
	return l
}

func gauss(rng *rand.Rand) float32 { return float32(rng.NormFloat64()) }

// distort mixes the leads a little, as other torsos and misplaced electrodes do,
// and adds waves that the model lacks.
func (t *trace) distort(amount float32, rng *rand.Rand) {
	const gainSD, mixSD, sizeSD, waveSD = 0.1, 0.035, 0.15, 0.06
	var mix [numChannels]leadfield.Channels
	size, limbs := exp(amount*sizeSD*gauss(rng)), exp(amount*gainSD*gauss(rng))
	for c := range mix {
		for from := range mix[c] {
			mix[c][from] = amount * mixSD * gauss(rng)
		}
		if c < 2 {
			mix[c][c] += limbs
		} else {
			mix[c][c] += exp(amount * gainSD * gauss(rng))
		}
	}
	waves := smoothWaves(3, amount*waveSD*t.rmsMV(), rng)
	for i, s := range &t.samples {
		for c, m := range &mix {
			t.samples[i][c] = size * (waves[i][c] + m[0]*s[0] + m[1]*s[1] + m[2]*s[2] + m[3]*s[3] + m[4]*s[4] + m[5]*s[5] + m[6]*s[6] + m[7]*s[7])
		}
	}
}

// smoothWaves sums some bumps, each as a small source in the heart would show in the leads.
func smoothWaves(count int, heightMV float32, rng *rand.Rand) (waves [tracePoints]leadfield.Channels) {
	for range count {
		var heights leadfield.Channels
		for c := range heights {
			if heights[c] = heightMV * gauss(rng); c > 2 { // neighbouring chest leads are alike
				heights[c] = 0.7 * (heights[c] + heights[c-1])
			}
		}
		middle, halfWidth := tracePoints*rng.Float32(), 3+10*rng.Float32()
		for i := range waves {
			if x := (float32(i) - middle) / halfWidth; x*x < 1 {
				for c, height := range heights {
					waves[i][c] += height * (1 - x*x) * (1 - x*x)
				}
			}
		}
	}
	return waves
}

// scramble makes a trace that no heart gives: with its leads in the wrong order
// or the wrong way up, out of step, backward, far too short or long, or of mere waves.
func (t *trace) scramble(rng *rand.Rand) {
	was := t.samples
	each := func(value func(i, c int) float32) {
		for i := range t.samples {
			for c := range numChannels {
				t.samples[i][c] = value(i, c)
			}
		}
	}
	switch rng.IntN(7) {
	case 0:
		order := rng.Perm(numChannels)
		each(func(i, c int) float32 { return was[i][order[c]] })
	case 1:
		flipped := 1 + rng.IntN(1<<numChannels-1)
		each(func(i, c int) float32 { return was[i][c] * float32(1-2*(flipped>>c&1)) })
	case 2:
		each(func(i, c int) float32 { return -was[i][c] })
	case 3:
		delays := rng.Perm(tracePoints / 2)
		each(func(i, c int) float32 { return was[min(max(i+delays[c]-tracePoints/4, 0), tracePoints-1)][c] })
	case 4:
		slices.Reverse(t.samples[:])
	case 5:
		t.qrsMs = [...]float64{20 + 25*rng.Float64(), 300 + 200*rng.Float64()}[rng.IntN(2)]
	default:
		t.samples = smoothWaves(2+rng.IntN(12), t.rmsMV(), rng)
		if cycles := 3 + 8*rng.Float64(); rng.IntN(2) == 0 {
			each(func(i, c int) float32 {
				return t.samples[i][c] * float32(math.Sin(2*math.Pi*cycles*float64(i)/tracePoints))
			})
		}
	}
}
