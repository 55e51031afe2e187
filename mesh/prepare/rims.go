package prepare

import (
	"container/heap"
	"math"
	"slices"

	"github.com/cardiotwin/cardiotwin/internal/geom"
	"github.com/cardiotwin/cardiotwin/mesh"
)

// followRims moves the border of each endocardium to the crest of its valves' rims.
// Shadow alone also takes in the grooves between the valves, on the outside. The
// labels spread again from the depths of each cavity and from the open epicardium,
// at a cost that is mostly the turning of the surface, so they meet where it folds back.
func (f *finder) followRims() {
	const deepOpenness, mmPerRadian = 0.3, 30
	labels, cost := make([]mesh.Surface, len(f.points)), filled(len(f.points), math.Inf(1))
	var front arrivals
	seed := func(p patch, surface mesh.Surface) {
		for _, n := range p.nodes {
			labels[n], cost[n], front = surface, 0, append(front, arrival{n, 0})
		}
	}
	for _, surface := range endocardia {
		deep := f.patches(func(n int32) bool { return f.labels[n] == surface && f.open[n] < deepOpenness })
		if len(deep) == 0 || deep[0].area < f.patchOf(labelled(f.boundary, f.labels, surface)).area/2 {
			return // a cavity this open has no narrow valves
		}
		seed(deep[0], surface)
	}
	seed(f.patchOf(f.where(func(n int32) bool { return f.labels[n] == mesh.Epi && f.open[n] > outsideOpenness })), mesh.Epi)
	for len(front) > 0 {
		a := heap.Pop(&front).(arrival)
		if a.mm > cost[a.node] {
			continue
		}
		for _, face := range f.around.at(a.node) {
			for _, n := range f.faces[face] {
				mm := a.mm + geom.Distance(f.points[a.node], f.points[n]) + mmPerRadian*geom.Distance(f.normal[a.node], f.normal[n])
				if mm < cost[n] {
					labels[n], cost[n] = labels[a.node], mm
					heap.Push(&front, arrival{n, mm})
				}
			}
		}
	}
	for _, n := range f.nodes {
		if isEndo(f.labels[n]) && !slices.Contains([]mesh.Surface{mesh.Interior, mesh.Base}, labels[n]) {
			f.labels[n] = labels[n]
		}
	}
}
