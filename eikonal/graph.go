package eikonal

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/internal/cache"
	"github.com/cardiotwin/cardiotwin/mesh"
)

// maxSamples bounds the nodes that a table keeps, so that the cost of a search
// does not grow with a fine mesh.
const maxSamples = 4096

// sampling is the subset of the nodes that a table keeps, one in each slot.
// Slots that follow each other lie close together, and their number is padded
// to whole groups of blocks by repeating the last.
type sampling struct {
	nodes []int32 // for each slot
	slots []int32 // for each node, the nearest slot on its surface, or −1 if it cannot conduct
	used  int     // the slots before the padding
}

func newSampling(kept, slots []int32) sampling {
	s := sampling{nodes: slices.Clone(kept), slots: slots, used: len(kept)}
	for len(s.nodes)%(blockSlots*groupBlocks) != 0 {
		s.nodes = append(s.nodes, kept[len(kept)-1])
	}
	return s
}

// store keeps the number of slots, room for all their nodes, and each node's slot.
func (s sampling) store(entry cache.Entry) {
	cache.Store(entry, slices.Concat([]int32{int32(s.used)}, s.nodes, make([]int32, maxSamples-len(s.nodes)), s.slots))
}

func loadSampling(entry cache.Entry, nodes int) (s sampling, ok bool) {
	stored := make([]int32, 1+maxSamples+nodes)
	if !cache.Load(entry, stored) {
		return s, false
	}
	return newSampling(stored[1:][:stored[0]], stored[1+maxSamples:]), true
}

// chooseSlots returns the node in each slot, and the slot of each node.
func chooseSlots(d *domain) (kept, slots []int32) {
	var nodes []int32
	for node := range int32(len(d.heart.Nodes)) {
		if d.conduction[node] > 0 {
			nodes = append(nodes, node)
		}
	}
	standIn := make([]int32, len(d.heart.Nodes))
	for _, node := range nodes {
		standIn[node] = node
	}
	kept = nodes
	for spacing := 0.75 * math.Cbrt(d.heart.Volume()/maxSamples); len(kept) > maxSamples; {
		kept = thin(d, nodes, spacing, standIn)
		spacing *= max(1.04, math.Pow(float64(len(kept))/maxSamples, 0.4))
	}
	kept = slices.Clone(kept)
	sortIntoBlocks(d.heart.Nodes, kept)

	slots = slices.Repeat([]int32{-1}, len(standIn))
	for slot, node := range kept {
		slots[node] = int32(slot)
	}
	for _, node := range nodes {
		slots[node] = slots[standIn[node]]
	}
	return kept, slots
}

// thin keeps nodes that lie at least spacingMm apart on each surface and in the
// wall, and sets every node's stand-in to the nearest of its kind.
func thin(d *domain, nodes []int32, spacingMm float64, standIn []int32) (kept []int32) {
	h := d.heart
	nearest := slices.Repeat([]float64{never}, len(h.Nodes))
	var f flood
	for _, node := range nodes {
		if nearest[node] < never {
			continue
		}
		kept = append(kept, node)
		distance := func(other int32) float64 { return r3.Norm2(r3.Sub(h.Nodes[other], h.Nodes[node])) }
		f.spread(d.neighbours, []int32{node}, func(other int32) bool { return distance(other) <= spacingMm*spacingMm })
		for _, other := range f.found {
			if (h.Surface == nil || h.Surface[other] == h.Surface[node]) && distance(other) < nearest[other] {
				nearest[other], standIn[other] = distance(other), node
			}
		}
	}
	return kept
}

// sortIntoBlocks orders nodes by halving them along their longest side.
func sortIntoBlocks(points []r3.Vec, nodes []int32) {
	if len(nodes) <= blockSlots {
		return
	}
	low, high := points[nodes[0]], points[nodes[0]]
	for _, node := range nodes {
		p := points[node]
		low = r3.Vec{X: min(low.X, p.X), Y: min(low.Y, p.Y), Z: min(low.Z, p.Z)}
		high = r3.Vec{X: max(high.X, p.X), Y: max(high.Y, p.Y), Z: max(high.Z, p.Z)}
	}
	axis := r3.Vec{Z: 1}
	if size := r3.Sub(high, low); size.X >= max(size.Y, size.Z) {
		axis = r3.Vec{X: 1}
	} else if size.Y >= size.Z {
		axis = r3.Vec{Y: 1}
	}
	slices.SortFunc(nodes, func(a, b int32) int {
		return cmp.Or(cmp.Compare(r3.Dot(points[a], axis), r3.Dot(points[b], axis)), cmp.Compare(a, b))
	})
	half := (len(nodes) + blockSlots - 1) / blockSlots / 2 * blockSlots
	sortIntoBlocks(points, nodes[:half])
	sortIntoBlocks(points, nodes[half:])
}

// graph joins each slot by straight lines to its neighbours and to theirs.
// That gives some fifty directions, so shortest paths in it come within a few
// per cent of the eikonal solution, at a tenth of the cost of marching.
type graph struct {
	start []int32
	links []link
}

type link struct{ slot, ticks uint16 }

func newGraph(s *Solver, sample sampling, tickMs float64) graph {
	near := adjacentSlots(s.domain, sample)
	g := graph{start: make([]int32, 1, sample.used+1)}
	best := slices.Repeat([]float64{never}, sample.used)
	var reached []int32
	for from := range int32(sample.used) {
		offer := func(via, to int32) {
			if best[to] == never {
				reached = append(reached, to)
			}
			best[to] = min(best[to], s.lineTime(sample.nodes[from], sample.nodes[via], sample.nodes[to]))
		}
		for _, via := range near.of(from) {
			offer(from, via)
			for _, to := range near.of(via) {
				if to != from {
					offer(via, to)
				}
			}
		}
		for _, to := range reached {
			g.links = append(g.links, link{uint16(to), toTicks(best[to] / tickMs)})
			best[to] = never
		}
		reached = reached[:0]
		g.start = append(g.start, int32(len(g.links)))
	}
	return g
}

func adjacentSlots(d *domain, sample sampling) lists {
	members := newLists(sample.used, func(add func(slot, node int32)) {
		for node, slot := range sample.slots {
			if slot >= 0 {
				add(slot, int32(node))
			}
		}
	})
	return newLists(sample.used, func(add func(slot, other int32)) {
		seenFrom := make([]int32, sample.used)
		for slot := range int32(sample.used) {
			seenFrom[slot] = slot + 1
			for _, node := range members.of(slot) {
				for _, next := range d.neighbours.of(node) {
					if other := sample.slots[next]; seenFrom[other] != slot+1 {
						seenFrom[other] = slot + 1
						add(slot, other)
					}
				}
			}
		}
	})
}

// lineTime is the time along the straight line between two nodes that passes near a third.
func (s *Solver) lineTime(from, via, to int32) float64 {
	edge := r3.Sub(s.heart.Nodes[to], s.heart.Nodes[from])
	time := (s.bulkTime(from, edge) + s.bulkTime(to, edge)) / 2
	if via != from {
		time = (2*time + s.bulkTime(via, edge)) / 3
	}
	if side := s.endoOf(from); side != mesh.Interior && side == s.endoOf(via) && side == s.endoOf(to) {
		time = min(time, (s.layerTime(from, edge)+s.layerTime(to, edge))/2)
	}
	return time
}

// bucketShift sets the width of a bucket of the path search, 2^bucketShift ticks.
const bucketShift = 7

// pathSearch is Dial's form of Dijkstra's algorithm. It keeps its memory between searches.
type pathSearch struct {
	buckets [1 << (16 - bucketShift)][]link
}

// offer lowers a slot's time in row, and queues the slot.
func (p *pathSearch) offer(row []uint16, slot, ticks uint16) {
	if ticks < row[slot] {
		row[slot] = ticks
		p.buckets[ticks>>bucketShift] = append(p.buckets[ticks>>bucketShift], link{slot, ticks})
	}
}

// run completes row from what has been offered.
func (p *pathSearch) run(g graph, row []uint16) {
	for b := range p.buckets {
		for i := 0; i < len(p.buckets[b]); i++ {
			at := p.buckets[b][i]
			if row[at.slot] != at.ticks {
				continue
			}
			for _, l := range g.links[g.start[at.slot]:g.start[at.slot+1]] {
				if ticks := uint32(at.ticks) + uint32(l.ticks); ticks < uint32(row[l.slot]) {
					p.offer(row, l.slot, uint16(ticks))
				}
			}
		}
		p.buckets[b] = p.buckets[b][:0]
	}
}
