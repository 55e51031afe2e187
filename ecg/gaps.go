package ecg

import (
	"errors"
	"math"
	"slices"
)

// Some carts record three or six leads at a time, and fill the rest of each lead
// with gaps, zeros or a constant. An electrode that comes off leaves the same.

// ErrNotSimultaneous is the cause of Analyze's error for leads that were recorded
// at different times, with no rhythm lead to line their beats up by.
var ErrNotSimultaneous = errors.New("the leads were not recorded together")

const (
	// heldMs is longer than a recorded lead keeps one value.
	heldMs = 1000
	// briefGapMs is the most that may be missing around a QRS whose time and shape still count.
	briefGapMs = 10
	// rhythmShare of the recording is covered by a rhythm lead.
	rhythmShare = 0.9
)

// gapMask is true at each ms of a lead that was not recorded. It is nil for a whole lead.
type gapMask []bool

// count returns how many of the ms in from..to are missing.
func (m gapMask) count(from, to int) (n int) {
	for i := max(from, 0); i < min(to, len(m)); i++ {
		if m[i] {
			n++
		}
	}
	return n
}

// spoils reports whether too much is missing around the QRS at a time.
func (m gapMask) spoils(at int) bool { return m.count(at-coreMs, at+coreMs) > briefGapMs }

// recorded returns the samples of x that are not missing.
func (m gapMask) recorded(x []float64) []float64 {
	if m == nil {
		return x
	}
	var kept []float64
	for i, v := range x {
		if !m[i] {
			kept = append(kept, v)
		}
	}
	return kept
}

// markGaps notes what was not recorded, in s and in the limb leads that were derived.
func (a *Analysis) markGaps(s *Signal, r *Recording) {
	held := heldSpans(s, r.RateHz)
	var leads []Lead
	for _, g := range held {
		if !a.Unusable[g.Lead] && !slices.Contains(leads, g.Lead) {
			leads = append(leads, g.Lead)
		}
	}
	if len(leads) > 0 && len(r.Gaps) == 0 {
		a.warn(WarnGap, "one value is held for a second or more in %s; those parts are left out of the median beat", joinLeads(leads))
	}
	var sources []Lead
	for l := I; l <= AVF && len(sources) < 2; l++ {
		if isStored(r.Stored, l) {
			sources = append(sources, l)
		}
	}
	n := max(1, int(math.Round(r.DurationMs())))
	for _, g := range slices.Concat(r.Gaps, held) {
		for l := range NumLeads {
			if derived := l <= AVF && !isStored(r.Stored, l) && slices.Contains(sources, g.Lead); l != g.Lead && !derived {
				continue
			}
			levelGap(s[l], g, r.RateHz)
			if a.gaps[l] == nil {
				a.gaps[l] = make(gapMask, n)
			}
			// Interpolation reaches from the samples either side.
			for ms := max(0, int(float64(g.From-1)*1000/r.RateHz)+1); ms < n && float64(ms) < float64(g.To)*1000/r.RateHz; ms++ {
				a.gaps[l][ms] = true
			}
		}
	}
}

// heldSpans finds where a lead keeps one value while another shows a beat.
func heldSpans(s *Signal, rateHz float64) (spans []Gap) {
	least := int(heldMs * rateHz / 1000)
	for l, x := range s {
		for from, to := 0, 0; from < len(x); from = to {
			for to < len(x) && x[to] == x[from] {
				to++
			}
			if to-from < least || to-from == len(x) {
				continue
			}
			if slices.ContainsFunc(s[:], func(y []float64) bool { return span(y[from+least/10:to-least/10]) > 0.3*span(y) }) {
				spans = append(spans, Gap{Lead(l), from, to})
			}
		}
	}
	return spans
}

// levelGap redraws a long gap between the baselines either side of it. A filling
// of zeros, or a line from the top of an R wave, would shake the wander filter.
func levelGap(x []float64, g Gap, rateHz float64) {
	side := int(0.5 * rateHz)
	if g.To-g.From < side || g.To-g.From == len(x) {
		return
	}
	before, after := within(x, g.From-side, g.From), within(x, g.To, g.To+side)
	if len(before) == 0 {
		before = after
	} else if len(after) == 0 {
		after = before
	}
	x[g.From], x[g.To-1] = median(before), median(after)
	bridge(x, g.From+1, g.To-1)
}

// chooseTimingLeads picks the leads in which beats are found and grouped: those that run through the recording.
func (a *Analysis) chooseTimingLeads() error {
	var n int
	for _, m := range a.gaps {
		n = max(n, len(m))
	}
	var together, some int // the ms in which all the usable leads were recorded, and any of them
	for ms := range n {
		var there, gone bool
		for l, m := range a.gaps {
			if !a.Unusable[l] {
				missing := m != nil && m[ms]
				there, gone = there || !missing, gone || missing
			}
		}
		if there {
			if some++; !gone {
				together++
			}
		}
	}
	unfit := a.Unusable
	for l, m := range a.gaps {
		unfit[l] = unfit[l] || float64(n-m.count(0, n)) < rhythmShare*float64(some)
	}
	if a.timing = leadsWithout(unfit); len(a.timing) > 0 {
		return nil
	}
	if a.timing = a.workingLeads(); together < min(heldMs, some/2) {
		return notSimultaneous("no rhythm lead runs through the recording to line their beats up by")
	}
	return nil
}

// isSpoilt reports whether a gap hides the shape of the beat at a time.
func (a *Analysis) isSpoilt(at int) bool {
	return slices.ContainsFunc(a.timing, func(l Lead) bool { return a.gaps[l].spoils(at) })
}
