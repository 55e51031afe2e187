package ecg

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

// A median beat reaches this far before and after the middle of its QRS, in ms.
const (
	beforeMs = 350
	afterMs  = 450
)

// coreMs is the reach from the middle of a beat that holds any ordinary QRS.
const coreMs = 100

// medianLead returns the sample-by-sample median of one lead's beats at the given
// times, and the noise that is left in it. Samples in gaps do not count. The beat
// is nil if gaps leave a hole in it.
func medianLead(x []float64, gaps gapMask, times []int) (beat []float64, noiseMV float64) {
	beats := levelledBeats(x, times)
	beat = make([]float64, beforeMs+afterMs+1)
	var column, scatter []float64
	for i := range beat {
		column = column[:0]
		for k, b := range beats {
			if gaps == nil || !gaps[min(max(times[k]-beforeMs+i, 0), len(gaps)-1)] {
				column = append(column, b[i])
			}
		}
		slices.Sort(column)
		if beat[i] = sortedQuantile(column, 0.5); len(column) == 0 {
			beat[i] = math.NaN()
		}
		if i >= beforeMs-coreMs && i <= beforeMs+coreMs && len(column) > 1 {
			scatter = append(scatter, stat.Variance(column, nil))
		}
	}
	// A lead that begins or ends outside the QRS holds its value there, as a short recording does.
	for _, hole := range bridgeGaps(0, beat) {
		if !(hole.From == 0 && hole.To <= beforeMs-coreMs || hole.To == len(beat) && hole.From >= beforeMs+coreMs) {
			return nil, 0
		}
	}
	if len(times) < 3 {
		return beat, roughness(within(x, times[0]-beforeMs, times[0]+afterMs))
	}
	// The variance of the median of n normal values is π/2n times theirs.
	return beat, math.Sqrt(median(scatter) * math.Pi / 2 / float64(len(times)))
}

// levelledBeats cuts out the beats and moves each to the level of their mean.
// Otherwise what is left of the wander would decide which beat is the median.
func levelledBeats(x []float64, times []int) [][]float64 {
	beats := make([][]float64, len(times))
	levels := make([]float64, len(times))
	for k, at := range times {
		beats[k] = cut(x, at-beforeMs, at+afterMs+1)
		levels[k] = stat.Mean(beats[k][beforeMs-coreMs:beforeMs+coreMs], nil)
	}
	level := median(levels)
	for k := range beats {
		floats.AddConst(level-levels[k], beats[k])
	}
	return beats
}
