package voxels

import (
	"cmp"
	"maps"
	"slices"
)

// segment is one label of one layer.
type segment struct{ layer, label int }

// areLayers reports whether the volumes are parts of one map. A series of masks is, since
// each phase of a cine has several labels.
func (h *header) areLayers() bool {
	return h.volumes > 1 && (h.layered || !slices.ContainsFunc(h.Frames, func(f Frame) bool {
		return slices.ContainsFunc(f, func(r Run) bool { return r.Label != f[0].Label })
	}))
}

// flatten lays the layers on one another. Where segments overlap the smaller shows, as a
// cavity does inside a filled epicardium, or a scar in the muscle.
func (h *header) flatten() (flat Frame) {
	sizes := map[segment]int{}
	for layer, f := range h.Frames {
		for label, count := range f.Counts() {
			sizes[segment{layer, label}] = count
		}
	}
	numbers := h.numberSegments(sizes)

	// Sweep over the ends of all runs, and keep the one that is open in each layer.
	type end struct{ voxel, layer, label int32 }
	var ends []end
	for layer, f := range h.Frames {
		for _, r := range f {
			ends = append(ends, end{r.Start, int32(layer), r.Label}, end{r.Start + r.Len, int32(layer), 0})
		}
	}
	slices.SortStableFunc(ends, func(a, b end) int { return cmp.Compare(a.voxel, b.voxel) })
	var open []segment
	for i, e := range ends {
		if len(open) > 0 && e.voxel > ends[i-1].voxel {
			top := slices.MinFunc(open, func(a, b segment) int { return cmp.Or(sizes[a]-sizes[b], a.layer-b.layer) })
			if numbers[top] != 0 {
				flat = append(flat, Run{ends[i-1].voxel, e.voxel - ends[i-1].voxel, int32(numbers[top])})
			}
		}
		if open = slices.DeleteFunc(open, func(s segment) bool { return s.layer == int(e.layer) }); e.label != 0 {
			open = append(open, segment{int(e.layer), int(e.label)})
		}
	}
	return flat
}

// numberSegments keeps the labels if no two layers share one. Otherwise it counts the
// segments from 1, in the header's order or else the layers'.
func (h *header) numberSegments(sizes map[segment]int) map[segment]int {
	found := slices.SortedFunc(maps.Keys(sizes), func(a, b segment) int { return cmp.Or(a.layer-b.layer, a.label-b.label) })
	numbers, taken := map[segment]int{}, map[int]bool{}
	for _, s := range found {
		numbers[s], taken[s.label] = s.label, true
	}
	if len(taken) == len(found) {
		return numbers
	}
	clear(numbers)
	for _, s := range slices.Concat(h.segments, found) {
		if numbers[s] == 0 && len(numbers) < MaxLabels {
			numbers[s] = len(numbers) + 1
		}
	}
	// Masks of every class begin with that of the background.
	if first := found[0]; h.segments == nil && sizes[first] > h.Len()/2 {
		for s := range numbers {
			numbers[s]--
		}
	}
	return numbers
}
