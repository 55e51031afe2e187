package ecg

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// The top of a broad R wave can be as still as an ST segment, so speed alone
// may end a QRS there. Its distance from the baseline gives it away: a plateau
// comes back within the time of a QRS, and a raised ST segment only after its T wave.
const (
	// plateauShare of the beat's furthest point is too far out for the end of a QRS.
	plateauShare = 0.33
	// returnShare of a plateau's distance is back at the baseline.
	returnShare = 0.6
	// A slur, such as a low R′ or the slow start of an ectopic beat, lies less
	// far out. It must come further back, to be told from a shifted ST segment.
	slurShare, slurReturnShare = 0.15, 0.3
	// longestPlateauQRSMs is the longest QRS that crossing a plateau may give.
	longestPlateauQRSMs = 220
	// settleMs is how long a QRS may run on after it has passed the baseline.
	settleMs = 25
)

// distance is the length of the vector from a level to the leads, weighted as spatialSpeed is.
func distance(beat *Signal, leads []Lead, level func(x []float64) float64) []float64 {
	far := make([]float64, beat.Len())
	for _, l := range leads {
		size, base := coreSize(beat[l]), level(beat[l])
		for i, v := range smooth(beat[l], 2.5) {
			far[i] += (v - base) * (v - base) / size
		}
	}
	for i, v := range far {
		far[i] = math.Sqrt(v)
	}
	return far
}

// levelBefore takes a lead's baseline from just before a time.
func levelBefore(at int) func(x []float64) float64 {
	return func(x []float64) float64 { return median(x[at-levelMs : at]) }
}

// pastPlateau says where the signal is back at the baseline, if the end that was
// found lies on a plateau. other is the opposite end, and step points away from it.
func pastPlateau(far []float64, end, other, step int) (back int, ok bool) {
	furthest := floats.Max(far[min(end, other) : max(end, other)+1])
	returned := returnShare
	if far[end] < plateauShare*furthest {
		// Before the QRS, a depressed PR segment would pass for a slur here.
		if step < 0 || far[end] < slurShare*furthest {
			return 0, false
		}
		returned = slurReturnShare
	}
	limit := min(max(other+step*longestPlateauQRSMs, beforeMs-longestPlateauQRSMs), beforeMs+longestPlateauQRSMs)
	nearest := far[end]
	for at := end; (limit-at)*step >= 0; at += step {
		nearest = min(nearest, far[at])
	}
	for back = end; far[back] > nearest+0.02*furthest; {
		back += step
	}
	// A signal that is still falling at the limit is the end of a T wave.
	return back, nearest < returned*far[end] && (limit-back)*step > MarginMs
}

// footOfSlur follows a signal back from an onset for as long as it falls
// steadily toward the baseline. A P wave or a T wave would have paused before the QRS.
func footOfSlur(far []float64, onset int) int {
	const stepMs, longestMs, leastFall = 8, 120, 0.04
	foot := onset
	for foot > stepMs && onset-foot < longestMs && far[foot]-far[foot-stepMs] > leastFall*far[onset] {
		foot--
	}
	if onset-foot == longestMs || far[foot] > returnShare*far[onset] {
		return onset
	}
	return foot
}

// crossPlateaus moves an onset or an offset that lies on a plateau to the foot of it.
func crossPlateaus(beat *Signal, leads []Lead, speed []float64, peakSpeed float64, onset, offset int) (int, int) {
	far := distance(beat, leads, median)
	if back, ok := pastPlateau(far, onset, offset, -1); ok {
		// A rise as brisk as a QRS tells a plateau from the P or T wave before a fast beat.
		if rise := back + floats.MaxIdx(speed[back:onset]); speed[rise] > steepShare*peakSpeed/2 {
			onset = min(onset, onsetEdge.find(speed, rise, peakSpeed))
		}
	}
	if far[onset] > slurShare*floats.Max(far[onset:offset]) {
		onset = footOfSlur(far, onset)
	}
	if back, ok := pastPlateau(distance(beat, leads, levelBefore(onset)), offset, onset, +1); ok {
		if offset = offsetEdge.find(speed, back, peakSpeed); offset > back+settleMs {
			offset = back // the T wave follows with no pause
		}
	}
	return onset, offset
}
