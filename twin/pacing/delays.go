package pacing

import (
	"cmp"
	"math"
	"slices"

	"github.com/cardiotwin/cardiotwin/twin"
)

// delaysMs are the delays that a search gives each lead.
var delaysMs = [...]float64{-40, -30, -20, -10, -5, 0, 5, 10, 20, 30, 40}

// timings holds a total time for each RV delay and each LV delay.
type timings [len(delaysMs)][len(delaysMs)]float64

// otherSources is what activates a member beside the LV lead.
type otherSources struct {
	nodes      []int32   // those that its own beat reaches, in falling order of bound
	own, rv    []float32 // for each of nodes; never if that source is off
	bound      []float32 // no earlier than the node's time at any delays
	ownFirstMs float64
	hasRV      bool
}

// newOtherSources takes the RV lead's map at some slowness, or nil.
func newOtherSources(m *twin.Member, ownOff bool, rv twin.Map, slowness float32) *otherSources {
	type entry struct {
		node           int32
		own, rv, bound float32
	}
	b := &otherSources{ownFirstMs: math.Inf(1), hasRV: rv != nil}
	entries := make([]entry, 0, len(m.Activation))
	for node, t := range m.Activation {
		if !reached(t) {
			continue
		}
		e := entry{node: int32(node), own: never, rv: never}
		if !ownOff {
			e.own, b.ownFirstMs = t, min(b.ownFirstMs, float64(t))
		}
		if rv != nil {
			e.rv = rv[node] * slowness
		}
		e.bound = min(e.own, e.rv+float32(delaysMs[len(delaysMs)-1]))
		entries = append(entries, e)
	}
	slices.SortFunc(entries, func(a, b entry) int { return cmp.Compare(b.bound, a.bound) })
	for _, e := range entries {
		b.nodes, b.own, b.rv, b.bound = append(b.nodes, e.node), append(b.own, e.own), append(b.rv, e.rv), append(b.bound, e.bound)
	}
	return b
}

// totals tries every pair of delays with an LV lead's map.
func (b *otherSources) totals(lv twin.Map, slowness float32) (t timings) {
	for i, rvMs := range delaysMs {
		if i > 0 && !b.hasRV {
			t[i] = t[0]
			continue
		}
		// A later LV stimulus never ends the beat sooner, so each delay starts from the end of the one before.
		last := -never
		for j, lvMs := range delaysMs {
			last = b.lastMs(last, lv, slowness, float32(lvMs), float32(rvMs))
			first := min(b.ownFirstMs, lvMs)
			if b.hasRV {
				first = min(first, rvMs)
			}
			t[i][j] = float64(last) - first
		}
	}
	return t
}

// lastMs returns the latest node's time, which is known to be no less than last.
func (b *otherSources) lastMs(last float32, lv twin.Map, slowness, lvMs, rvMs float32) float32 {
	for k, bound := range b.bound {
		if bound <= last {
			break
		}
		if t := lv[b.nodes[k]]*slowness + lvMs; t > last && b.own[k] > last && b.rv[k]+rvMs > last {
			last = min(t, b.own[k], b.rv[k]+rvMs)
		}
	}
	return last
}

// bestDelays is the one pair of delays that suits an ensemble best.
type bestDelays struct {
	rvMs, lvMs float64
	windowMs   [2]float64
	meanMs     float64
	totalsMs   []float64 // of each member
}

// choose prefers, among equals, the delays nearest to zero.
func choose(members []timings) bestDelays {
	mean := func(i, j int) (sum float64) {
		for m := range members {
			sum += members[m][i][j]
		}
		return sum / float64(len(members))
	}
	const msPerMs = 1e-4
	rv, lv, least := 0, 0, math.Inf(1)
	for i, rvMs := range delaysMs {
		for j, lvMs := range delaysMs {
			if cost := mean(i, j) + msPerMs*(math.Abs(rvMs)+math.Abs(lvMs)); cost < least {
				rv, lv, least = i, j, cost
			}
		}
	}
	c := bestDelays{rvMs: delaysMs[rv], lvMs: delaysMs[lv], windowMs: [2]float64{delaysMs[lv], delaysMs[lv]}, meanMs: mean(rv, lv)}
	for j, lvMs := range delaysMs {
		if mean(rv, j) <= c.meanMs+resolutionMs+1e-3 {
			c.windowMs = [2]float64{min(c.windowMs[0], lvMs), max(c.windowMs[1], lvMs)}
		}
	}
	for m := range members {
		c.totalsMs = append(c.totalsMs, members[m][rv][lv])
	}
	return c
}
