package pacing

import (
	"math"
	"slices"

	"github.com/cardiotwin/cardiotwin/eikonal"
	"github.com/cardiotwin/cardiotwin/internal/geom"
	"github.com/cardiotwin/cardiotwin/mesh"
)

// A paced wave can enter the Purkinje network from the muscle. An ECG says little
// of how readily, so the network is assumed. It is slower than a healthy one, as
// in most hearts that need pacing.
const (
	webSpacingMm, webTopAB = 9, 0.85
	// webRatio is its speed over the fibre speed: 1.3 m/s to 0.65.
	webRatio = 2
	// webEntryMm is the delay into it, as a distance along the fibres: 30 ms at 0.65 m/s.
	webEntryMm = 19.5
)

// web is that network at a fibre speed of 1 m/s. All its times go with the
// muscle's, so that one wave serves twins of any slowness.
type web eikonal.Network

// weave spreads junctions over each endocardium, and joins each to those near it.
func weave(h *mesh.Heart) *web {
	w := new(web)
	for node, p := range h.Nodes {
		side := h.Surface[node]
		if side != mesh.LVEndo && side != mesh.RVEndo || h.Coords[node].AB > webTopAB {
			continue
		}
		distanceMm := func(j eikonal.NetworkJunction) float64 {
			if h.Surface[j.Node] != side {
				return math.Inf(1)
			}
			return geom.Distance(h.Nodes[j.Node], p)
		}
		if slices.ContainsFunc(w.Junctions, func(j eikonal.NetworkJunction) bool { return distanceMm(j) < webSpacingMm }) {
			continue
		}
		for i, j := range w.Junctions {
			if mm := distanceMm(j); mm < 2*webSpacingMm {
				w.Fibres = append(w.Fibres, eikonal.NetworkFibre{A: int32(i), B: int32(len(w.Junctions)), TravelMs: mm / webRatio})
			}
		}
		w.Junctions = append(w.Junctions, eikonal.NetworkJunction{Node: int32(node), StartMs: math.Inf(1), EntryMs: webEntryMm})
	}
	return w
}

// at returns the network in a muscle with the given speeds.
func (w *web) at(speeds eikonal.Speeds) *eikonal.Network {
	n := &eikonal.Network{Junctions: slices.Clone(w.Junctions), Fibres: slices.Clone(w.Fibres)}
	for i := range n.Junctions {
		n.Junctions[i].EntryMs /= speeds.Fibre
	}
	for i := range n.Fibres {
		n.Fibres[i].TravelMs /= speeds.Fibre
	}
	return n
}
