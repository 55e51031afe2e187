package ecg

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// A low-pass filter or a low rate spreads a pacing spike over 10 to 30 ms, and
// it is then no sharper than the tip of an R wave. Its place gives it away: it
// comes out of a still signal, and a whole, smoother QRS follows.
const (
	// blurredReachMs is how far a spike, or the two of a biventricular device, reach from the sharpest point.
	blurredReachMs = 36
	// A pulse's narrowness is its bend over 4 ms against that over 12 ms: 1 for an impulse, and under 0.5
	// for any R wave. One that an R wave could match must also be briefer than any QRS.
	sureNarrowness, leastNarrowness = 0.55, 0.36
	sureSpikeMs, doubtfulSpikeMs    = 40, 30
	// pairMs is the length of two spikes. It is that of a narrow QRS too, so what follows must be a wide one.
	pairMs = 50
)

// blurredSpike returns the samples of a median beat that a blurred pacing spike covers.
func blurredSpike(beat *Signal, leads []Lead) (from, to int, ok bool) {
	sharp := sharpness(beat, leads, 4)
	at := beforeMs - 150 + floats.MaxIdx(sharp[beforeMs-150:beforeMs+50])
	after := sharp[at+blurredReachMs : at+130]
	if sharp[at] < max(minSpikeMV, 2*floats.Max(after)) {
		return 0, 0, false
	}
	edge := max(0.1*sharp[at], 1.5*quantile(after, 0.8))
	from, to = at, at+1
	for i := at - 30; i < at+blurredReachMs; i++ {
		if sharp[i] > edge {
			from, to = min(from, i), max(to, i+1)
		}
	}
	narrowness := sharp[at] / sharpness(beat, leads, 12)[at]
	if narrowness < leastNarrowness {
		return 0, 0, false
	}
	// swing is the most that the leads move in 20 ms.
	swing := func(from, to int) (mv float64) {
		for i := from; i < to; i += 4 {
			mv = max(mv, movement(beat, leads, i, i+20))
		}
		return mv
	}
	before, qrs, tWave := movement(beat, leads, from-30, from), swing(to+4, to+90), swing(to+170, to+330)
	longest := doubtfulSpikeMs
	if late := swing(to+50, to+130); late > 0.8*qrs && late > 2*tWave {
		longest = pairMs
	} else if narrowness > sureNarrowness {
		longest = sureSpikeMs
	}
	return from, to, to-from <= longest && qrs > minQRSMV && before < 0.3*qrs && qrs > 1.5*tWave && turnsBack(beat, leads, at, 4) && isPulse(beat, leads, from, to)
}

// isPulse reports whether the leads go out and come back: they stray further from the line that
// would bridge some samples than that line climbs. Noise on the first slope of a QRS
// can be as sharp as a spike, but there the leads go out and stay.
func isPulse(beat *Signal, leads []Lead, from, to int) bool {
	var heights, steps float64
	for _, l := range leads {
		x := beat[l][from-1 : to+1]
		line := slices.Clone(x)
		bridge(line, 1, len(x)-1)
		height, step := floats.Distance(x, line, math.Inf(1)), x[len(x)-1]-x[0]
		heights, steps = heights+height*height, steps+step*step
	}
	return heights > steps
}

// removeBlurredSpikes bridges in Clean the spikes that the median beats show, and
// adds them to those that are known. The beats must then be found again.
func (a *Analysis) removeBlurredSpikes(shapes []shape) (found bool) {
	for _, s := range shapes {
		from, to, ok := blurredSpike(&s.Median, a.workingLeads())
		if !ok || a.endsKnownSpike(s.times, to) {
			continue
		}
		for _, at := range s.times {
			from, to := max(0, at-beforeMs+from), min(a.Clean.Len(), at-beforeMs+to)
			if from >= to {
				continue
			}
			for _, x := range a.Clean {
				bridge(x, from, to)
			}
			a.spikes = slices.DeleteFunc(a.spikes, func(sp spike) bool { return sp.fromMs >= float64(from) && sp.toMs <= float64(to) })
			a.spikes, found = append(a.spikes, spike{float64(from), float64(to)}), true
		}
	}
	slices.SortFunc(a.spikes, func(p, q spike) int { return cmp.Compare(p.fromMs, q.fromMs) })
	return found
}

// endsKnownSpike reports whether sharp spikes were already found to end at a sample
// of the beats' median. What lies before is then the output that a cart held.
func (a *Analysis) endsKnownSpike(times []int, sample int) bool {
	const nearMs = 8
	known := 0
	for _, at := range times {
		if slices.ContainsFunc(a.spikes, func(sp spike) bool { return math.Abs(sp.toMs-float64(at-beforeMs+sample)) <= nearMs }) {
			known++
		}
	}
	return 3*known >= len(times)
}
