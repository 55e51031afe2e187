package render

import (
	"cmp"
	"slices"
	"sort"

	"github.com/cardiotwin/cardiotwin/mesh"
)

// RegionShares are the parts of a probability that its regions hold, from the innermost.
var RegionShares = [...]float64{0.5, 0.8, 0.95}

// RegionPaint gives each region one colour, and grey to all outside them.
var RegionPaint = Paint{
	Scale:   Scale{Map: colormap(0x8791a1, 0x9c2fa8, 0xf1733c, 0xf9e826), Min: 0.5, Max: 3.5},
	Contour: 1, Banded: true,
}

// RegionValue returns a value within the region that holds RegionShares[i].
func RegionValue(i int) float64 { return float64(len(RegionShares)-i) + 0.5 }

// Regions shows the probability of a place as the smallest nested regions that
// hold each of RegionShares, in values for RegionPaint.
type Regions struct {
	Nodes []float32
	// Flat has the regions of the bullseye, on which depth in the wall does not count.
	Flat *FlatMap
}

// NewRegions needs each node's chance of being the place.
func NewRegions(h *mesh.Heart, chances []float32) Regions {
	r := Regions{Nodes: make([]float32, len(chances)), Flat: NewBullseye(h).Flatten(chances)}
	flat := make([]float32, len(chances))
	for node := range flat {
		if h.Segment[node] != 0 {
			flat[node] = float32(r.Flat.At(BullseyePoint(h.Coords[node])))
		}
	}
	valueOf := regionValues(chances, chances)
	for node, chance := range chances {
		r.Nodes[node] = valueOf(chance)
	}
	valueOf = regionValues(flat, chances)
	for side := range r.Flat.sides {
		for i, density := range r.Flat.sides[side] {
			r.Flat.sides[side][i] = valueOf(density)
		}
	}
	return r
}

// regionValues returns the function from a density to its value for RegionPaint. The
// value rises steadily through each region, so that borders fall smoothly between nodes.
func regionValues(densities, chances []float32) func(density float32) float32 {
	var order []int // of the nodes that have a chance, the densest first
	for node, chance := range chances {
		if chance > 0 {
			order = append(order, node)
		}
	}
	slices.SortFunc(order, func(a, b int) int { return cmp.Compare(densities[b], densities[a]) })
	held := make([]float64, len(order)+1)
	for i, node := range order {
		held[i+1] = held[i] + float64(chances[node])
	}
	return func(density float32) float32 {
		denser := sort.Search(len(order), func(i int) bool { return densities[order[i]] <= density })
		share, inner := held[denser]/held[len(order)], 0.0
		for i, outer := range append(RegionShares[:], 1) {
			if share < outer {
				return float32(RegionValue(i) + 0.5 - (share-inner)/(outer-inner))
			}
			inner = outer
		}
		return 0
	}
}
