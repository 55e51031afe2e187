package ecg

import "math"

const (
	// tachycardiaMs is the cycle below which a wide beat leaves no still segment before or after it.
	tachycardiaMs = 420
	// mostOfCycle is the largest share of its cycle that a QRS takes.
	mostOfCycle = 0.7
)

// cycle returns the usual time between beats, or infinity if there are too few to tell.
func cycle(times []int) float64 {
	if len(times) < 3 {
		return math.Inf(1)
	}
	intervals := make([]float64, len(times)-1)
	for i := range intervals {
		intervals[i] = float64(times[i+1] - times[i])
	}
	return median(intervals)
}

// groupTachycardia looks for beats that leave no quiet time to stand out from.
// What shows them instead is that they repeat, fast and in one shape.
func groupTachycardia(slopes [][]float64) (groups []*group, leftOver []int) {
	const contrast, leastBeats, leastShare = 1.3, 4, 0.7
	times := detectBeats(slopes, contrast)
	if len(times) < leastBeats || cycle(times) > tachycardiaMs || inStep(slopes) {
		return nil, nil
	}
	if groups, leftOver = groupBeats(slopes, times); float64(len(groups[0].times)) < leastShare*float64(len(times)) {
		return nil, nil
	}
	return groups, leftOver
}

// hurried fits an edge to a tachycardia, whose pauses are brief and whose next beat is near.
func (e edge) hurried(cycleMs float64) edge {
	e.holdMs = int(float64(e.holdMs) * max(0.25, (cycleMs-refractoryMs)/(tachycardiaMs-refractoryMs)))
	e.reachMs = min(e.reachMs, int(0.45*cycleMs))
	return e
}
