package twin

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/internal/parallel"
	"github.com/cardiotwin/cardiotwin/mesh"
)

// Summarize returns the ensemble of some runs on one heart, or nil if there are none.
func Summarize(h *mesh.Heart, target *ecg.Target, members []*Member) *Result {
	if len(members) == 0 {
		return nil
	}
	r := &Result{Members: slices.Clone(members)}
	slices.SortFunc(r.Members, func(a, b *Member) int { return a.Run - b.Run })
	var evaluations int
	var seconds float64
	maps, differences := make([]Map, len(members)), make([]float64, len(members))
	for i, m := range r.Members {
		if m.Fit.RMSEMV < r.Members[r.Reported].Fit.RMSEMV {
			r.Reported = i
		}
		evaluations, seconds = evaluations+m.Fit.Evaluations, seconds+m.Fit.Seconds
		r.Activation.TotalMs += m.Activation.TotalMs() / float64(len(members))
		maps[i], differences[i] = m.Activation, m.Activation.LVMinusRVMs(h)
	}
	r.Fit = r.Members[r.Reported].Fit
	r.Fit.Evaluations, r.Fit.Seconds = evaluations, seconds
	r.Activation.LVMinusRVMs = stat.Mean(differences, nil)
	if len(members) > 1 {
		r.Activation.LVMinusRVSigmaMs = stat.StdDev(differences, nil)
	}
	r.Mean, r.Sigma = meanAndSigma(maps)
	e := r.Members[r.Reported].Expectation
	if e != nil && !e.UnfamiliarHeart {
		r.Low, r.High = e.band(h, r.Mean, r.Sigma)
		r.Activation.Patterns, r.Activation.Origins = e.Patterns, r.candidates(h)
	} else {
		r.Low, r.High = unlearnedBand(r.Mean, r.Sigma, r.Activation.TotalMs, len(members))
		r.Activation.Origins = poolOrigins(r.Members)
	}
	if e != nil {
		r.Activation.Latest = e.latest(r.Mean.bySegment(h))
		if e.UnfamiliarHeart {
			r.Activation.Patterns = e.patternsBy(r.Members)
		}
	}
	width := slices.Clone(r.High)
	for node, low := range r.Low {
		width[node] -= low
	}
	r.Activation.Segments = segmentTimes(h, r.Mean, r.Sigma, r.Low, r.High)
	r.Warnings = append(append([]ecg.Warning{}, target.Warnings...), warnings(r.Members[r.Reported])...)
	parallel.Do(
		func() { r.Activation.BandWidthMs, r.Activation.SigmaMs = width.spread(), r.Sigma.spread() },
		func() { r.addRepolarisation(h) })
	return r
}

// segmentTimes averages an ensemble's maps over each segment.
func segmentTimes(h *mesh.Heart, mean, sigma, low, high Map) (times []SegmentTime) {
	means, sigmas, lows, highs := mean.bySegment(h), sigma.bySegment(h), low.bySegment(h), high.bySegment(h)
	for s := mesh.Segment(1); s <= mesh.NumSegments; s++ {
		times = append(times, SegmentTime{s.String(), means[s], sigmas[s], lows[s], highs[s]})
	}
	return times
}

// meanAndSigma is eq. 24. With one run, σ is zero.
func meanAndSigma(runs []Map) (mean, sigma Map) {
	n := float64(len(runs))
	mean, sigma = make(Map, len(runs[0])), make(Map, len(runs[0]))
	for node := range mean {
		var sum, squares float64
		for _, m := range runs {
			sum += float64(m[node])
		}
		for _, m := range runs {
			d := float64(m[node]) - sum/n
			squares += d * d
		}
		mean[node], sigma[node] = float32(sum/n), float32(math.Sqrt(squares/max(n-1, 1)))
	}
	return mean, sigma
}
