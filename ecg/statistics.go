package ecg

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/cardiotwin/cardiotwin/internal/rank"
)

// span returns the peak-to-peak size of x.
func span(x []float64) float64 { return floats.Max(x) - floats.Min(x) }

// quantile estimates a quantile of x, from an even sample of it if it is long.
func quantile(x []float64, q float64) float64 {
	const enough = 500
	step := (len(x) / enough) | 1
	sample := make([]float64, 0, len(x)/step+1)
	for i := 0; i < len(x); i += step {
		sample = append(sample, x[i])
	}
	// Only the two values either side of the quantile need be in their places.
	if k := int(q * float64(len(sample)-1)); k+1 < len(sample) {
		rank.Select(sample, k)
		sample[k+1] = slices.Min(sample[k+1:])
	} else {
		slices.Sort(sample)
	}
	return sortedQuantile(sample, q)
}

func sortedQuantile(sorted []float64, q float64) float64 {
	if len(sorted) == 0 {
		return 0
	}
	at := q * float64(len(sorted)-1)
	i := int(at)
	return sorted[i] + (at-float64(i))*(sampleAt(sorted, i+1)-sorted[i])
}

func median(x []float64) float64 { return quantile(x, 0.5) }

// robustSD estimates the standard deviation of zero-mean noise in x from the
// median of its size, which the QRS hardly moves.
func robustSD(x []float64) float64 {
	size := make([]float64, len(x))
	for i, v := range x {
		size[i] = math.Abs(v)
	}
	return 1.4826 * median(size)
}

// roughness estimates the standard deviation of the noise above about 40 Hz in x, at 1 kHz.
func roughness(x []float64) float64 {
	if len(x) == 0 {
		return 0
	}
	half := 6
	if len(x) <= aloneMs {
		half = 2 // a QRS fills the signal, and would pass for noise below 100 Hz
	}
	rest := movingMean(x, half)
	floats.Sub(rest, x)
	return robustSD(rest)
}
