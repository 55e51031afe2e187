package ecg

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// minSTTMs is the shortest time from the QRS offset to the end of a T wave.
const minSTTMs = 80

// Why a beat has no T wave to fit.
const (
	tWaveCut    = "the recording ends before the T wave does"
	tWaveBuried = "the next beat begins before the T wave ends"
	tWaveFlat   = "the T wave is too flat to tell from the baseline"
)

// addTWave gives a target its whole beat and its QT. onset is a time in the morphology's
// median, and so is endMs, which is zero unless the user has set the end of the T wave.
func (a *Analysis) addTWave(t *Target, onset int, endMs float64) error {
	t.Whole = a.continueBeat(t, onset)
	lastMs := float64(t.Whole.Len() - 1 - MarginMs)
	if endMs != 0 {
		if t.QTMs = math.Round(endMs) - float64(onset); !(t.QTMs >= t.QRSMs+minSTTMs && t.QTMs <= lastMs) {
			return fmt.Errorf("a QT of %g ms cannot be fitted: the T wave must end at least %d ms after the QRS, and within the %g ms of this beat", t.QTMs, minSTTMs, lastMs)
		}
		return nil
	}
	search := tSearch{offset: MarginMs + int(t.QRSMs), last: t.Whole.Len() - 1, usualQTMs: a.usualQT(t), cutOff: tWaveBuried}
	if a.beatsOf(t.Morphology)[0] == len(a.Beats)-1 {
		search.cutOff = tWaveCut
	} else if next := a.nextPWaveMs(t); next > 0 {
		// A T wave may end within the P wave, at a fast rate or with a long PR.
		search.last = min(search.last, MarginMs+int(max(next, 1.15*search.usualQTMs)))
	}
	end, missing := search.find(t)
	if t.NoTWave = missing; missing == "" {
		t.QTMs = float64(end - MarginMs)
	}
	return nil
}

// usualQT is what Fridericia's cube root gives at the strip's rate, plus the excess of a wide QRS.
func (a *Analysis) usualQT(t *Target) float64 {
	const atSixtyMs, usualQRSMs = 410, 95
	cycleMs := 900.0
	if n := len(a.Beats); n > 2 {
		cycleMs = min((a.Beats[n-1].TimeMs-a.Beats[0].TimeMs)/float64(n-1), 1600)
	}
	return atSixtyMs*math.Cbrt(cycleMs/1000) + 0.7*max(t.QRSMs-usualQRSMs, 0)
}

// nextPWaveMs returns the time from a target's onset to the next beat's P wave, or 0 if that is not known.
func (a *Analysis) nextPWaveMs(t *Target) float64 {
	cycles := a.intervals(t.Morphology, t.Morphology)
	if t.Rhythm.PWave != PWaveYes || len(cycles) == 0 {
		return 0
	}
	return median(cycles) - t.Rhythm.PRMs
}

// tSearch looks for the end of a T wave. Its times are samples of Target.Whole.
type tSearch struct {
	offset, last int
	usualQTMs    float64
	// cutOff is what to say if the wave is not over by the last sample.
	cutOff string
}

const (
	// limbMs is about the length of a T wave's last limb.
	limbMs = 100
	// qtSpread is the standard deviation of the logarithm of QT about the usual one, generously.
	qtSpread = 0.2
	// The least T wave, as the RMS over the leads: in mV, and against the QRS.
	leastTMV, leastTShare = 0.012, 0.015
	// tailShare of the last limb's top speed marks its end.
	tailShare = 0.12
)

// find returns the end of the T wave over all usable leads, or why there is none.
//
// It first finds the knee at which the wave has come back to the baseline: the time that
// has the most area above it in the limbMs before. That holds under noise and fibrillation.
// The top of a two-phased wave is no knee, as it lies off the baseline, and a U wave's is
// lower and later than is likely. From the last limb it then walks on until the leads
// are slow, or speed up again into a U or a P wave.
func (s tSearch) find(t *Target) (end int, missing string) {
	if s.last < s.offset+minSTTMs+MarginMs {
		return 0, s.cutOff
	}
	size, speed, qrsMV := s.profile(t)
	first := s.offset + minSTTMs
	if top := floats.Max(size[first-minSTTMs/2:]); top < max(leastTMV, leastTShare*qrsMV) {
		if float64(s.last-MarginMs) < 0.9*s.usualQTMs {
			return 0, s.cutOff
		}
		return 0, tWaveFlat
	}
	knee, best := 0, 0.0
	for at := first; at <= s.last; at += 2 {
		var area float64
		for _, v := range size[max(at-limbMs, s.offset+minSTTMs/2):at] {
			area += v - size[at]
		}
		odd := math.Log(float64(at-MarginMs)/s.usualQTMs) / qtSpread
		if score := area * math.Exp(-odd*odd/2); score > best {
			knee, best = at, score
		}
	}
	if knee == 0 {
		return 0, s.cutOff
	}
	from := max(knee-limbMs*2/3, first-minSTTMs/2)
	steepest := from + floats.MaxIdx(speed[from:knee])
	const beforeKneeMs, afterKneeMs, turnMs = 10, 45, 10
	end = max(steepest, knee-beforeKneeMs)
	for end < min(s.last, knee+afterKneeMs) && speed[end] > tailShare*speed[steepest] {
		if end >= knee+turnMs && speed[min(end+turnMs, s.last)] > speed[end] {
			break
		}
		end++
	}
	// A wave that is still high where the search must stop has not been seen to end.
	const highShare = 0.35
	if end >= s.last-turnMs && size[end] > highShare*floats.Max(size[from:end]) {
		return 0, s.cutOff
	}
	if size[end] > 0.85*floats.Max(size[max(knee-2*limbMs, first-minSTTMs/2):end]) {
		return 0, tWaveFlat
	}
	return max(end, first), ""
}

// profile returns the RMS over the usable leads of the smoothed beat and of its slope, and the top of the QRS.
func (s tSearch) profile(t *Target) (size, speed []float64, qrsMV float64) {
	const half = 7 // two passes of this mean are close to a Gaussian of 6 ms
	leads := leadsWithout(t.Unusable)
	size, speed = make([]float64, s.last+1), make([]float64, s.last+1)
	for _, l := range leads {
		x := movingMean(movingMean(t.Whole[l][s.offset:s.last+1], half), half)
		for i, v := range slope(x, 4) {
			size[s.offset+i] += x[i] * x[i]
			speed[s.offset+i] += v * v
		}
		for i, v := range t.Whole[l][:s.offset] {
			size[i] += v * v
		}
	}
	for i := range size {
		size[i], speed[i] = math.Sqrt(size[i]/float64(len(leads))), math.Sqrt(speed[i]/float64(len(leads)))
	}
	return size, speed, floats.Max(size[:s.offset])
}

// WholeBeat returns Whole up to a little past the end of the T wave, or Leads if there is none.
func (t *Target) WholeBeat() Signal {
	const beyondMs = 40 // saved runs depend on it
	if t.QTMs == 0 {
		return t.Leads
	}
	whole := t.Whole
	for l, x := range whole {
		whole[l] = slices.Clip(within(x, 0, MarginMs+int(t.QTMs)+beyondMs+1))
	}
	return whole
}
