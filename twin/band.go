package twin

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/cardiotwin/cardiotwin/internal/learned"
	"github.com/cardiotwin/cardiotwin/mesh"
)

// band returns the limits that should hold the true time at 90% of the nodes.
// Their width is the learned prior's own spread for this beat, which was
// calibrated on simulated patients, together with the runs' scatter.
func (e *Expectation) band(h *mesh.Heart, mean, sigma Map) (low, high Map) {
	low, high = make(Map, len(mean)), make(Map, len(mean))
	factor := e.reliance().bandFactor
	for node, scatter := range sigma {
		half := float32(learned.Z90 * math.Hypot(factor*e.SpreadMs[max(h.Segment[node], 1)-1], float64(scatter)))
		low[node], high[node] = mean[node]-half, mean[node]+half
	}
	return low, high
}

// Latest is the segment of the LV that activates last, by its mean time.
type Latest struct {
	Segment     string  `json:"segment"`
	Probability float64 `json:"probability"`
}

// latest takes each segment's mean to have an independent normal error, and
// integrates the chance that the latest in the map is truly later than all others.
func (e *Expectation) latest(meansMs perSegment) *Latest {
	const (
		lvSegments = 17
		// shareOfSpread is the part of a node's spread that neighbouring segments do not share.
		shareOfSpread = 0.75
		points        = 40
	)
	last := 1 + floats.MaxIdx(meansMs[1:lvSegments+1])
	timeOf := func(segment int) distuv.Normal {
		return distuv.Normal{Mu: meansMs[segment], Sigma: shareOfSpread * e.SpreadMs[segment-1]}
	}
	var probability float64
	for i := range points {
		ms, chance := timeOf(last).Quantile((float64(i)+0.5)/points), 1.0/points
		for other := 1; other <= lvSegments; other++ {
			if other != last {
				chance *= timeOf(other).CDF(ms)
			}
		}
		probability += chance
	}
	return &Latest{mesh.Segment(last).String(), probability}
}

// unlearnedBand stands in for band where there is no learned prior.
// The runs' own scatter is only part of the error, since they share a heart, a
// torso and a prior that are not the patient's. The rest grows faster than the
// beat's length, as a long beat also means a heart less like the model's.
// Its size was chosen by hand.
func unlearnedBand(mean, sigma Map, totalMs float64, runs int) (low, high Map) {
	const (
		sharedMs = 5 // in a beat of 100 ms
		// A few runs say little about their scatter, so a usual one is pooled with theirs.
		usualSigma, usualRuns = 0.08, 2
	)
	low, high = make(Map, len(mean)), make(Map, len(mean))
	shared, usual, n := sharedMs*math.Pow(totalMs/100, 2), usualSigma*totalMs, float64(runs-1)
	for node, s := range sigma {
		scatter := (n*float64(s*s) + usualRuns*usual*usual) / (n + usualRuns)
		half := float32(learned.Z90 * math.Sqrt(scatter*(1+1/float64(runs))+shared*shared))
		low[node], high[node] = mean[node]-half, mean[node]+half
	}
	return low, high
}
