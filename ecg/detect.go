package ecg

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

const (
	refractoryMs = 200
	// tWaveMs is how long after a QRS a weaker peak is taken for its T wave.
	tWaveMs = 420
	// pWaveMs is how long before a QRS a weaker peak is taken for its P wave.
	pWaveMs = 300
	// beatShare is the share of a typical beat's activity that makes a beat.
	beatShare = 0.3
	// minContrast is the contrast of a beat in any rhythm but a wide tachycardia.
	minContrast = 2.5
)

// slopes returns the leads' slopes in the band of the QRS, in mV/ms. Slopes
// ignore the baseline and make little of P and T waves.
func slopes(s *Signal, leads []Lead) [][]float64 {
	out := make([][]float64, len(leads))
	for i, l := range leads {
		out[i] = slope(movingMean(s[l], 8), 6)
	}
	return out
}

// activity is high during a QRS. It is the mean size of the slopes less their
// slow part, without the two largest, so that an artefact in one electrode is no beat.
func activity(slopes [][]float64) []float64 {
	n := len(slopes[0])
	sum, first, second := make([]float64, n), make([]float64, n), make([]float64, n)
	for _, x := range slopes {
		size := movingMean(x, 50)
		for i, v := range x {
			size[i] = math.Abs(v - size[i])
		}
		for i, v := range movingMean(size, 35) {
			sum[i] += v
			first[i], second[i] = max(first[i], v), max(second[i], min(first[i], v))
		}
	}
	if len(slopes) >= 6 {
		floats.Sub(sum, first)
		floats.Sub(sum, second)
	}
	return movingMean(sum, 15)
}

// detectBeats returns the middle of each QRS, in ms. A typical beat must stand
// above the quietest fifth of the signal by the given contrast.
func detectBeats(slopes [][]float64, contrast float64) []int {
	act := activity(slopes)
	var peaks []int
	for i := range act {
		if act[i] > 1e-6 && isPeak(act, i, refractoryMs) {
			peaks = append(peaks, i)
		}
	}
	// A lone QRS may fill its signal, and leave no quiet time to compare it with.
	quiet := quantile(act, 0.2)
	if len(act) < 500 {
		quiet = floats.Min(act)
	}
	var beats []int
	for k, at := range peaks {
		typical := typicalPeak(act, at)
		if typical < contrast*quiet || act[at]-quiet < beatShare*(typical-quiet) {
			continue
		}
		if n := len(beats); n > 0 && at-beats[n-1] < tWaveMs && act[at] < 0.5*act[beats[n-1]] && act[at] < 0.6*typical {
			continue
		}
		if k+1 < len(peaks) && peaks[k+1]-at < pWaveMs && act[at] < 0.5*act[peaks[k+1]] && act[at] < 0.6*typical {
			continue
		}
		beats = append(beats, at)
	}
	return slices.DeleteFunc(beats, func(at int) bool { return isCalibration(slopes, at) })
}

// typicalPeak is the activity of an ordinary beat near a time: the median of
// the highest values in spans that are long enough to hold a beat each.
func typicalPeak(act []float64, at int) float64 {
	const spanMs, reach = 1600, 3
	from := max(0, min(at-reach*spanMs, len(act)-2*reach*spanMs))
	var highest []float64
	for i := from; len(highest) < 2*reach && (i == from || i+spanMs <= len(act)); i += spanMs {
		end := i + spanMs
		if end+spanMs > len(act) {
			end = len(act)
		}
		highest = append(highest, floats.Max(act[i:end]))
	}
	return median(highest)
}

// isCalibration reports whether the leads all do the same around a time, as
// they do in a cart's calibration pulse and never in a beat.
func isCalibration(slopes [][]float64, at int) bool {
	if len(slopes) < 4 {
		return false
	}
	last := within(slopes[len(slopes)-1], at-40, at+40)
	alike := 0
	for _, x := range slopes {
		if floats.Distance(within(x, at-40, at+40), last, 2) < 0.1*floats.Norm(last, 2) {
			alike++
		}
	}
	return 4*alike >= 3*len(slopes)
}
