package ecgio

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/cardiotwin/cardiotwin/ecg"
)

// Some carts record three or six leads at a time, and some files store leads of
// one time in several groups. This file puts such strips on one time axis, and
// tells leads that were recorded together from those that were not.

const (
	// minSharedSeconds holds a whole beat at any usual heart rate.
	minSharedSeconds = 2
	// maxJoinedSeconds is the longest that a cart takes to go through its leads.
	maxJoinedSeconds = 600
	// heldSeconds is longer than a recorded lead keeps one value.
	heldSeconds = 1
	// minBeatAgreement is the least correlation between the activity of two groups of leads that see the same beats.
	minBeatAgreement = 0.5
)

// shifted returns the trace as one of a given length, in which its own first
// sample has the number at. What it does not cover is a gap.
func (t trace) shifted(at, samples int64) trace {
	own := t
	t.samples, t.counts = samples, func(from, to int64) ([]float64, error) {
		x := gaps(int(to - from))
		if first, end := max(from, at), min(to, at+own.samples); first < end {
			part, err := own.counts(first-at, end-at)
			if err != nil {
				return nil, err
			}
			copy(x[first-from:], part)
		}
		return x, nil
	}
	return t
}

// placed is a trace with the samples that it covers on the axis of a joined strip.
type placed struct {
	trace
	first, end int64
}

// place takes the longest trace of each lead from the strips that have the kind
// and the rate of base, and counts samples from base's first.
func place(base strip, strips []strip) (all []placed) {
	rateHz := base.traces[0].rateHz
	index := map[ecg.Lead]int{}
	for _, s := range append([]strip{base}, strips...) {
		seconds := s.startSeconds - base.startSeconds
		if s.averaged != base.averaged || !(math.Abs(seconds) <= maxJoinedSeconds) {
			continue
		}
		for _, t := range s.traces {
			lead, ok := ecg.ParseLead(decodeLeadName(t.name))
			if !ok || t.rateHz != rateHz || t.samples == 0 {
				continue
			}
			first := int64(math.Round(seconds * rateHz))
			t.group = s.group
			if i, seen := index[lead]; !seen {
				index[lead], all = len(all), append(all, placed{t, first, first + t.samples})
			} else if t.samples > all[i].samples {
				all[i] = placed{t, first, first + t.samples}
			}
		}
	}
	return all
}

// join completes a strip with the leads that other strips hold. Where all share
// enough time, it returns that time alone. Otherwise the result is staggered:
// each lead lies at its true time, between gaps.
func join(base strip, strips []strip) strip {
	rateHz, have := base.traces[0].rateHz, independentLeads(base.names())
	if !(rateHz > 0 && rateHz <= ecg.MaxRateHz) {
		return base
	}
	all := place(base, strips)
	joined := strip{stripKey: base.stripKey}
	var lengths []int64
	var sharedFirst, sharedEnd, first, end int64 = math.MinInt64, math.MaxInt64, math.MaxInt64, math.MinInt64
	for _, p := range all {
		sharedFirst, sharedEnd = max(sharedFirst, p.first), min(sharedEnd, p.end)
		first, end = min(first, p.first), max(end, p.end)
		joined.traces, lengths = append(joined.traces, p.trace), append(lengths, p.samples)
	}
	if independentLeads(joined.names()) <= have {
		return base
	}
	slices.Sort(lengths)
	shared, usual := float64(sharedEnd-sharedFirst), float64(lengths[len(lengths)/2])
	switch {
	case shared >= min(minSharedSeconds*rateHz, 0.9*usual):
		if first, end = sharedFirst, sharedEnd; shared < 0.99*usual {
			joined.warnings = []ecg.Warning{ecg.Warnf(ecg.WarnGap, "some leads lack a part of the recording, so only the %.3g s that all of them share were read", shared/rateHz)}
		}
	case base.averaged, have >= allIndependent-1:
		return base // one missing lead costs less than beats from different times
	default:
		joined.staggered = true
		if !slices.ContainsFunc(all, func(p placed) bool { return p.overlapsAll(all) }) {
			joined.fault = fmt.Errorf("%w but %d at a time, with no rhythm lead to line their beats up by: export simultaneous leads, or the median beat", ecg.ErrNotSimultaneous, countLeads(base.names()))
		}
	}
	for i, p := range all {
		joined.traces[i] = p.shifted(p.first-first, end-first)
	}
	return joined
}

// overlapsAll reports whether a lead covers half or more of every other, as a rhythm lead does.
func (p placed) overlapsAll(all []placed) bool {
	return !slices.ContainsFunc(all, func(q placed) bool { return 2*(min(p.end, q.end)-max(p.first, q.first)) < min(p.samples, q.samples) })
}

var errGroupsDisagree = fmt.Errorf("%w: their groups state one time, but their beats do not coincide; export simultaneous leads, or the median beat", ecg.ErrNotSimultaneous)

// takeTurns reports whether the leads were recorded a few at a time, as on a
// printed page, though the file gives them one time and one length. Each is then
// filled out with zeros, a constant or gaps, or the page's columns all start at 0.
// The second is looked for only in a whole recording as short as a column.
func (e excerpt) takeTurns(whole bool) bool {
	const longestColumnSeconds = 5.1
	column := func(p pick) int { return int(p.Lead) / 3 }
	return e.areFilledOut() || whole && float64(len(e.picks[0].MV)) <= longestColumnSeconds*e.rateHz && !e.beatsCoincide(column)
}

// beatsCoincide reports whether groups of leads are of one time: then their
// slopes rise and fall together, with each QRS.
func (e excerpt) beatsCoincide(groupOf func(pick) int) bool {
	groups := map[int][]pick{}
	for _, p := range e.picks {
		groups[groupOf(p)] = append(groups[groupOf(p)], p)
	}
	if len(groups) == 1 {
		return true
	}
	first := activity(groups[groupOf(e.picks[0])], e.rateHz)
	for _, group := range groups {
		// A flat group gives NaN, and is left for the analysis to name.
		if stat.Correlation(first, activity(group, e.rateHz), nil) < minBeatAgreement {
			return false
		}
	}
	return true
}

// activity sums the squared slopes of some leads over a window as long as a QRS.
func activity(picks []pick, rateHz float64) []float64 {
	const slopeSeconds, windowSeconds = 0.01, 0.1
	lag, window := max(1, int(slopeSeconds*rateHz)), int(windowSeconds*rateHz)
	total := make([]float64, len(picks[0].MV))
	for i := lag; i < len(total); i++ {
		total[i] = total[i-1]
		for _, p := range picks {
			if slope := p.MV[i] - p.MV[i-lag]; !math.IsNaN(slope) {
				total[i] += slope * slope
			}
		}
	}
	for i := len(total) - 1; i >= window; i-- {
		total[i] -= total[i-window]
	}
	return total
}

// areFilledOut reports whether the leads hardly ever hold a signal at the same time.
func (e excerpt) areFilledOut() bool {
	picks, rateHz := e.picks, e.rateHz
	n := len(picks[0].MV)
	idle, leads := make([]int, n), 0 // at each sample, the leads with no signal
	for _, p := range picks {
		if spans := idleSpans(p.MV, int(heldSeconds*rateHz)); len(spans) != 1 || spans[0] != [2]int{0, n} {
			leads++
			for _, span := range spans {
				for i := span[0]; i < span[1]; i++ {
					idle[i]++
				}
			}
		}
	}
	var together, apart float64
	for _, count := range idle {
		if count == 0 {
			together++
		} else if count < leads {
			apart++
		}
	}
	return together < min(apart, minSharedSeconds*rateHz)
}

// idleSpans returns the first and the end of each long run of gaps or of one value.
func idleSpans(x []float64, shortest int) (spans [][2]int) {
	for first, end := 0, 0; first < len(x); first = end {
		for end < len(x) && cmp.Compare(x[end], x[first]) == 0 { // to Compare, NaN equals NaN
			end++
		}
		if end-first >= shortest {
			spans = append(spans, [2]int{first, end})
		}
	}
	return spans
}
