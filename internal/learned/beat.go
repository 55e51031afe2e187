package learned

import (
	"math"
	"slices"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/ecg/leadfield"
)

const numChannels = len(leadfield.Channels{})

// Beat is a QRS as the networks take it: the independent leads I, II and V1 to V6
// at 1 kHz, in mV, from ecg.MarginMs before it to as long after.
type Beat struct {
	Samples []leadfield.Channels
	Missing [numChannels]bool
}

// BeatOf takes a target without some of its leads.
func BeatOf(t *ecg.Target, leaveOut []ecg.Lead) Beat {
	b := Beat{Samples: make([]leadfield.Channels, t.Leads.Len())}
	usable := func(lead ecg.Lead) bool { return !t.Unusable[lead] && !slices.Contains(leaveOut, lead) }
	for lead := ecg.V1; lead < ecg.NumLeads; lead++ {
		c := 2 + int(lead-ecg.V1)
		b.Missing[c] = !usable(lead)
		for i, mv := range t.Leads[lead] {
			b.Samples[i][c] = float32(mv)
		}
	}
	limbs := slices.DeleteFunc([]ecg.Lead{ecg.I, ecg.II, ecg.III, ecg.AVR, ecg.AVL, ecg.AVF}, func(lead ecg.Lead) bool { return !usable(lead) })
	if len(limbs) < 2 {
		limbs, b.Missing[0], b.Missing[1] = []ecg.Lead{ecg.I, ecg.II}, !usable(ecg.I), !usable(ecg.II)
	}
	// Any two limb leads give I and II.
	p, q := leadfield.LimbMix[limbs[0]], leadfield.LimbMix[limbs[1]]
	det := p[0]*q[1] - p[1]*q[0]
	for i := range b.Samples {
		x, y := t.Leads[limbs[0]][i], t.Leads[limbs[1]][i]
		b.Samples[i][0], b.Samples[i][1] = float32((x*q[1]-y*p[1])/det), float32((y*p[0]-x*q[0])/det)
	}
	return b
}

// QRSMs is the length of the window.
func (b Beat) QRSMs() float64 { return float64(len(b.Samples) - 1 - 2*ecg.MarginMs) }

// tracePoints is how many samples of each lead a network sees, whatever the QRS's length.
const tracePoints = 36

// trace is a beat stretched to a fixed number of samples.
type trace struct {
	samples [tracePoints]leadfield.Channels
	missing [numChannels]bool
	qrsMs   float64
	// logStretch makes the networks take the QRS for longer than it is.
	logStretch float64
}

// trace cuts the beat at a window whose ends are moved by some ms, and takes the
// level before the onset for zero.
func (b Beat) trace(onsetMs, offsetMs float64) *trace {
	t := &trace{missing: b.Missing, qrsMs: b.QRSMs() + offsetMs - onsetMs}
	// Each sample is a mean over its step, so that noise does not alias.
	const taps = 3
	at := func(ms float64) *leadfield.Channels {
		return &b.Samples[min(max(int(ms+onsetMs+ecg.MarginMs+0.5), 0), len(b.Samples)-1)]
	}
	step := t.qrsMs / (tracePoints - 2)
	for k := range taps {
		level := at(-1 - 2*float64(k))
		for i := range t.samples {
			for c, mv := range at(step * (float64(i) + (float64(k)+0.5)/taps)) {
				t.samples[i][c] += (mv - level[c]) / taps
			}
		}
	}
	return t
}

func (t *trace) rmsMV() float32 {
	var squares, count float32
	for i := range t.samples {
		for c, mv := range &t.samples[i] {
			if !t.missing[c] {
				squares, count = squares+mv*mv, count+1
			}
		}
	}
	return float32(math.Sqrt(float64(squares/max(count, 1)))) + 1e-6
}

// The networks' inputs, in order.
const (
	inTrace    = 0
	inMissing  = inTrace + tracePoints*numChannels
	inDuration = inMissing + numChannels
	inSize     = inDuration + 1
	inAnatomy  = inSize + 1
	numInputs  = (inAnatomy + anatomyValues + 15) / 16 * 16
)

// write sets a network's inputs, each of about unit size. The anatomy may be nil.
func (t *trace) write(inputs []float32, a *Anatomy) {
	const usualQRSMs, usualRMSMV, limbOverChest = 120, 0.5, 1.6
	clear(inputs)
	rms := t.rmsMV()
	for c, missing := range t.missing {
		if missing {
			inputs[inMissing+c] = 2
			continue
		}
		scale := 1 / rms
		if c < 2 {
			scale *= limbOverChest
		}
		for i := range t.samples {
			inputs[inTrace+c*tracePoints+i] = scale * t.samples[i][c]
		}
	}
	compress(inputs[inTrace:inMissing])
	inputs[inDuration] = float32(8 * (math.Log(t.qrsMs/usualQRSMs) + t.logStretch))
	inputs[inSize] = 3 * float32(min(max(math.Log(float64(rms)/usualRMSMV), -1.5), 1.5))
	if a != nil {
		a.write(inputs[inAnatomy:])
	}
}

// compress gives each moment the root of its size and keeps its direction. The
// small first and last waves of a QRS say as much about a map as its peak does.
func compress(leads []float32) {
	const quiet = 0.02 // the mean square below which a moment is not made larger
	for i := range tracePoints {
		var square float32 = quiet
		for c := range numChannels {
			square += leads[c*tracePoints+i] * leads[c*tracePoints+i] / float32(numChannels)
		}
		factor := float32(1 / math.Sqrt(math.Sqrt(float64(square))))
		for c := range numChannels {
			leads[c*tracePoints+i] *= factor
		}
	}
}
