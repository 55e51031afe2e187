package ecg

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// edge describes how to find one end of the QRS: by walking out from its
// fastest point until the signal stays nearly as slow as the segment beyond.
type edge struct {
	step int // −1 toward the onset, +1 toward the offset
	// holdMs is how long the speed must stay low. A slurred R′ pauses at its top.
	holdMs int
	// beyondMs is how far past the steep part the PR or ST segment is sought.
	beyondMs int
	// stillMs is how far it is sought if the signal comes to rest there, which a T wave does not.
	stillMs int
	// share is the speed above that segment's, against the peak's, that still counts as QRS.
	share float64
	// reachMs is the furthest that this end lies from the middle of the beat.
	reachMs int
}

var (
	onsetEdge  = edge{step: -1, holdMs: 12, beyondMs: 40, stillMs: 40, share: 0.02, reachMs: reachMs}
	offsetEdge = edge{step: +1, holdMs: 24, beyondMs: 45, stillMs: 70, share: 0.025, reachMs: reachMs}
)

const (
	// steepShare of the peak speed is reached by every main wave of a QRS, and seldom by a T wave.
	steepShare = 0.2
	// stillShare of the peak speed is rest.
	stillShare = 0.04
	// reachMs is the furthest that either end lies from the middle of the beat.
	reachMs = 190
	// segmentMargin allows for the unevenness of the PR or ST segment's own speed.
	segmentMargin = 1.3
)

// delineate finds the earliest onset and the latest offset of the QRS in a median
// beat, of which the samples from first to last were recorded.
func delineate(beat *Signal, leads []Lead, first, last int, cycleMs float64) (onset, offset int) {
	var floor float64
	alone := last-first < aloneMs
	if !alone {
		// The noise that is left beside the QRS must not stand out against a segment that has lost its own.
		floor = quantile(within(spatialSpeed(beat, leads), first, last+1), 0.25)
		beat = denoise(beat, leads, first, last)
	}
	start, end := onsetEdge, offsetEdge
	if cycleMs < tachycardiaMs {
		start, end, floor = start.hurried(cycleMs), end.hurried(cycleMs), 0
	}
	speed := spatialSpeed(beat, leads)
	for i, v := range speed {
		speed[i] = max(v, floor)
	}
	peak := beforeMs - 50 + floats.MaxIdx(speed[beforeMs-50:beforeMs+50])
	peakSpeed := speed[peak]
	// A cropped beat ends in a segment, which may be fairly fast. A QRS alone has none.
	beyond := 0.1 * peakSpeed
	if alone {
		beyond = 0.02 * peakSpeed
	}
	start.extend(speed, first, beyond)
	end.extend(speed, last, beyond)
	onset, offset = start.find(speed, peak, peakSpeed), end.find(speed, peak, peakSpeed)
	if late, ok := lateWave(speed, offset, peakSpeed); ok {
		// The steep start of a raised ST segment leads away from the baseline, and an R′ back to it.
		far := distance(beat, leads, levelBefore(onset))
		if later := end.find(speed, late, peakSpeed); far[later] < far[offset] && float64(later-onset) < mostOfCycle*cycleMs {
			offset = later
		}
	}
	onset = min(start.skipRipple(beat, leads, onset, peak), peak-minQRSMs/2)
	offset = max(end.skipRipple(beat, leads, offset, peak), peak+minQRSMs/2)
	if on, off := crossPlateaus(beat, leads, speed, peakSpeed, onset, offset); float64(off-on) < mostOfCycle*cycleMs {
		onset, offset = on, off
	}
	if min(offset, last)-max(onset, first) < minQRSMs {
		return onset, offset
	}
	return max(onset, first), min(offset, last)
}

// lateWave looks just past an offset for the downstroke of a broad R′, as in
// RBBB. Unlike the start of a T wave, that is a burst of speed between two pauses.
func lateWave(speed []float64, offset int, peakSpeed float64) (at int, ok bool) {
	const skipMs, searchMs, stopMs, share = 12, 55, 30, 0.085
	from := offset + skipMs
	at = from + floats.MaxIdx(speed[from:offset+searchMs])
	pauses := floats.Min(speed[offset:at]) < 0.6*speed[at]
	stops := floats.Min(speed[at:at+stopMs]) < 0.5*speed[at]
	return at, pauses && stops && speed[at] > share*peakSpeed && at < beforeMs+reachMs
}

// spatialSpeed is the length of the vector of the leads' slopes. Each is divided
// by the root of its lead's size, so that small leads count without their noise taking over.
func spatialSpeed(beat *Signal, leads []Lead) []float64 {
	speed := make([]float64, beat.Len())
	for _, l := range leads {
		size := coreSize(beat[l])
		for i, v := range slope(smooth(beat[l], 2.5), 1) {
			speed[i] += v * v / size
		}
	}
	for i, v := range speed {
		speed[i] = math.Sqrt(v)
	}
	return speed
}

// coreSize is the span of a lead around the QRS of a median beat, and never zero.
func coreSize(x []float64) float64 { return span(x[beforeMs-coreMs:beforeMs+coreMs]) + 1e-9 }

// extend continues the speed past the end of a closely cropped beat as it was near
// that end, up to a limit. The held values there would pass for a perfectly still segment.
func (e edge) extend(speed []float64, end int, limit float64) {
	const blurMs, nearMs = 4, 12
	if end <= 0 || end >= len(speed)-1 {
		return
	}
	from, to := end-e.step*blurMs, end-e.step*(blurMs+nearMs)
	near := min(median(speed[min(from, to):max(from, to)]), limit)
	for at := end; at >= 0 && at < len(speed); at += e.step {
		speed[at] = near
	}
}

func (e edge) find(speed []float64, from int, peakSpeed float64) int {
	// held is the highest speed in the holdMs beyond a time.
	held := func(at int) float64 {
		end := at + e.step*e.holdMs
		return floats.Max(speed[min(at, end) : max(at, end)+1])
	}
	walk := func(at int, limit float64) int {
		for (at-beforeMs)*e.step < e.reachMs && held(at) > limit {
			at += e.step
		}
		return at
	}
	steep := walk(from, steepShare*peakSpeed)
	if (steep-beforeMs)*e.step >= e.reachMs {
		// The T wave is as steep as a QRS, and the slowest time must part them.
		slowest := math.Inf(1)
		for at := from; at != steep; at += e.step {
			slowest = min(slowest, held(at))
		}
		return walk(from, segmentMargin*slowest)
	}
	segment := math.Inf(1)
	for d := range e.stillMs {
		if v := held(steep + e.step*d); d < e.beyondMs || v < stillShare*peakSpeed {
			segment = min(segment, v)
		}
	}
	return walk(steep, segmentMargin*segment+e.share*peakSpeed)
}

// skipRipple moves an end inward over small wiggles that lead nowhere: noise, or
// the ringing that a cart's notch filter leaves beside a QRS.
func (e edge) skipRipple(beat *Signal, leads []Lead, end, peak int) int {
	const rippleShare, leastMs = 0.035, 6
	far := distance(beat, leads, func(x []float64) float64 { return median(x[end-levelMs : end+levelMs]) })
	limit := rippleShare * floats.Max(far[beforeMs-coreMs:beforeMs+coreMs])
	at := end
	for at != peak && far[at] < limit {
		at -= e.step
	}
	// From there the QRS runs out for as long as it still nears the level.
	for at != end && far[at+e.step] < far[at] {
		at += e.step
	}
	if (end-at)*e.step < leastMs {
		return end
	}
	return at
}
