package prepare

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/internal/geom"
	"github.com/cardiotwin/cardiotwin/mesh"
)

// valveFinder tells the valves of a labelled boundary from holes in its walls, and
// finds the lids that close valves. It judges all by how they lie to the long axis.
type valveFinder struct {
	*boundary
	labels []mesh.Surface
	up     r3.Vec // the long axis, toward the base
	// The cavities lie between these heights along it.
	lowMm, highMm float64
}

func newValveFinder(s *boundary, labels []mesh.Surface) *valveFinder {
	f := &valveFinder{boundary: s, labels: labels}
	lv, cavities := labelled(s, labels, mesh.LVEndo), s.where(func(n int32) bool { return isEndo(labels[n]) })
	if mouth := s.mouth(cavities); geom.Length(mouth) > 0.02*s.patchOf(cavities).area {
		f.up = geom.Unit(mouth)
	} else {
		f.up = s.towardWideEnd(cavities, s.towardBluntEnd(lv))
	}
	// The openings may face well off the axis, but the LV's tip lies on it.
	low, high := s.extent(lv, f.up)
	tip := slices.DeleteFunc(slices.Clone(lv), func(n int32) bool { return r3.Dot(s.points[n], f.up) > low+0.1*(high-low) })
	f.up = geom.Unit(r3.Sub(s.centre(lv), s.centre(tip)))
	f.lowMm, f.highMm = s.extent(cavities, f.up)
	return f
}

func (f *valveFinder) lengthMm() float64 { return f.highMm - f.lowMm }

// towardWideEnd returns the axis or its opposite: the ventricles lie side by side at
// the base, so that end has more of their walls.
func (s *boundary) towardWideEnd(walls []int32, axis r3.Vec) r3.Vec {
	if low, high := s.extent(walls, axis); r3.Dot(s.centre(walls), axis) < (low+high)/2 {
		return r3.Scale(-1, axis)
	}
	return axis
}

// height is 0 at the apex and 1 at the far end of the cavities.
func (f *valveFinder) height(p r3.Vec) float64 { return (r3.Dot(p, f.up) - f.lowMm) / f.lengthMm() }

func (f *valveFinder) touches(p patch, surface mesh.Surface) bool {
	return slices.ContainsFunc(p.nodes, func(n int32) bool { return f.labels[n] == surface })
}

// sortRims returns the nodes of the rims that belong to the base, and the holes. A
// valve lies far from the apex and opens away from it, and a ventricle has at most two.
func (f *valveFinder) sortRims() (base []int32, valves [2]int, holes []opening) {
	var wasCut bool
	for i, rim := range f.patches(onRim(f.boundary, f.labels)) {
		centre := f.centre(rim.nodes)
		height := f.height(centre)
		var offsets []r3.Vec
		var widthMm float64
		for _, n := range rim.nodes {
			offsets = append(offsets, r3.Sub(f.points[n], centre))
			widthMm += 2 * geom.Distance(f.points[n], centre) * f.area[n] / rim.area
		}
		opensAway := math.Abs(r3.Dot(leastDirection(offsets), f.up)) > 0.5
		in := [2]bool{f.touches(rim, mesh.LVEndo), f.touches(rim, mesh.RVEndo)}
		isCut := i == 0 && in[mesh.LV] && in[mesh.RV] && height > 0.5
		isValve := widthMm > 0.13*f.lengthMm() && (height > 0.8 || height > 0.62 && opensAway && !wasCut) &&
			!(in[mesh.LV] && valves[mesh.LV] == 2 || in[mesh.RV] && valves[mesh.RV] == 2)
		isBase := (isCut || isValve) && (f.touches(rim, mesh.Epi) || f.touches(rim, mesh.Base))
		wasCut = wasCut || isCut
		if !isBase {
			if (in[mesh.LV] || in[mesh.RV]) && !f.touches(rim, mesh.Base) {
				holes = append(holes, opening{centre, widthMm})
			}
			continue
		}
		base = append(base, rim.nodes...)
		for v := range valves {
			if in[v] {
				valves[v]++
			}
		}
	}
	return base, valves, holes
}

// mayHaveLid reports whether a cavity is neither cut open nor has both its valves.
func (f *valveFinder) mayHaveLid(surface mesh.Surface, valves int) bool {
	wall := labelled(f.boundary, f.labels, surface)
	mouth := f.mouth(wall)
	return valves == 0 || valves == 1 && geom.Length(mouth) < cutMouth*f.widthAlong(wall, geom.Unit(mouth))
}

// facesDown is the cosine between a node's normal and the long axis. The normal
// is that of the node's neighbours too, since a mesh of voxels is all steps.
func (f *valveFinder) facesDown(n int32) float64 {
	var normal r3.Vec
	for _, face := range f.around.at(n) {
		for _, other := range f.faces[face] {
			normal = geom.Plus(normal, f.area[other], f.normal[other])
		}
	}
	return -r3.Dot(geom.Unit(normal), f.up)
}

// roof returns the parts of an endocardium that look down the long axis from its far end, and are
// too wide to be the ledge round an open valve.
func (f *valveFinder) roof(surface mesh.Surface, base []int32) (roof []int32) {
	toValve, _ := f.march(base, func(int32) bool { return true })
	wall := f.patchOf(labelled(f.boundary, f.labels, surface))
	var top float64
	for _, n := range wall.nodes {
		top = max(top, f.height(f.points[n]))
	}
	isRoof := make([]bool, len(f.points))
	for _, n := range wall.nodes {
		isRoof[n] = f.height(f.points[n]) > 0.7*top && f.facesDown(n) > 0.75
	}
	for _, p := range f.patches(func(n int32) bool { return isRoof[n] }) {
		inner := slices.DeleteFunc(slices.Clone(p.nodes), func(n int32) bool { return toValve[n] < 0.12*f.lengthMm() })
		if f.patchOf(inner).area > 0.012*wall.area {
			roof = append(roof, p.nodes...)
		}
	}
	return roof
}

// isPlug reports whether the boundary nodes of a region are the two faces of a valve's lid.
func (f *valveFinder) isPlug(nodes []int32, surface mesh.Surface) bool {
	inner := f.patchOf(slices.DeleteFunc(slices.Clone(nodes), func(n int32) bool { return f.labels[n] != surface }))
	whole := f.patchOf(nodes)
	if inner.area < 0.25*whole.area || inner.area > 0.75*whole.area || whole.area > 0.08*f.total {
		return false
	}
	return f.height(f.centre(inner.nodes)) > 0.62 && -r3.Dot(f.mouth(inner.nodes), f.up) > 0.45*inner.area
}

// settleBase labels the lids of closed valves as base, warns of large holes, and
// returns the nodes where the cavities open or would open.
func (l *loader) settleBase(labels []mesh.Surface) []int32 {
	f := newValveFinder(l.boundary, labels)
	base, valves, _ := f.sortRims()
	var lids []int32
	var plugs []int
	var guessed bool
	tags, nodesOf := l.regionFaces()
	for v, surface := range endocardia {
		if !f.mayHaveLid(surface, valves[v]) {
			continue
		}
		before := len(plugs)
		for i, nodes := range nodesOf {
			if f.isPlug(nodes, surface) {
				plugs, lids = append(plugs, tags[i]), append(lids, nodes...)
			}
		}
		if len(plugs) == before {
			lids, guessed = append(lids, f.roof(surface, base)...), guessed || valves[v] == 0
		}
	}
	paint(labels, patch{nodes: lids}, mesh.Base)
	if guessed {
		l.warnf(WarnAssumed, "a cavity has no opening, so its roof is taken for the base")
	}
	if plugs != nil {
		slices.Sort(plugs)
		l.warnf(WarnAssumed, "the regions %s are taken for valve plugs: they mark the base, but conduct like muscle; --keep %s leaves them out",
			listOf(plugs), listOf(slices.DeleteFunc(tags, func(tag int) bool { return slices.Contains(plugs, tag) })))
	}
	base, _, holes := f.sortRims()
	if hole := widest(holes); hole.widthMm >= largeHoleMm {
		l.warnf(WarnHole, "a wall has a hole %.0f mm wide at %s, which the wave must go round; close it unless the patient has it", hole.widthMm, l.position(hole.at))
	}
	return base
}
