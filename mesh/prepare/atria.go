package prepare

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/internal/geom"
	"github.com/cardiotwin/cardiotwin/internal/rank"
	"github.com/cardiotwin/cardiotwin/mesh"
)

var errAtria = errors.New("the mesh has atria or vessels beyond the base of its ventricles")

// surplus holds the signs that a mesh has more than the ventricles. They rest on the
// cavities alone, since with atria neither the LV nor its apex is found reliably.
type surplus struct {
	// beyond is the share of the boundary that lies past the basal end of the LV's
	// thick wall, and farBeyond the share that lies past it by half that wall's length.
	beyond, farBeyond float64
	// leftBeyond is like beyond, for the lining of the left heart alone.
	leftBeyond float64
	// The tails are the shares of each cavity's length that are a tube, such as an outflow tract.
	leftTail, rightTail float64
	// waist is the width of the passage between two chambers of the left heart, as a
	// share of the smaller one's. With none it is 1.
	waist float64
	// lengthMm is that of the left heart's cavity.
	lengthMm float64
}

// isCertain and isLikely weigh the signs. In the real hearts tried, ventricles alone had
// under 0.1 beyond, nothing far beyond and tails of at most 0.2; whole atria put a
// quarter or more beyond.
func (f surplus) isCertain() bool {
	hasAtrium := f.beyond > 0.18 || f.leftBeyond > 0.18 || f.waist < 0.8 && f.lengthMm > 120
	hasVessel := f.farBeyond > 0.04 || f.hasTube() && f.beyond > 0.08
	return hasAtrium || hasVessel
}

func (f surplus) isLikely() bool {
	return f.beyond > 0.13 || f.leftBeyond > 0.13 || f.waist < 0.8 && f.lengthMm > 105 || f.farBeyond > 0.015 || f.hasTube() && f.beyond > 0.03
}

func (f surplus) hasTube() bool { return f.leftTail > 0.22 || f.rightTail > 0.29 }

func findSurplus(s *boundary, labels []mesh.Surface) (found surplus) {
	index := newNearest(s.points, s.nodes)
	var left wallSample
	var lining []int32
	var leftSide mesh.Surface
	for _, surface := range endocardia {
		nodes := labelled(s, labels, surface)
		if wall := s.sampleWall(nodes, index); floats.Sum(wall.mm) > floats.Sum(left.mm) {
			left, lining, leftSide = wall, nodes, surface
		}
	}
	if lining == nil {
		return surplus{waist: 1}
	}
	found.waist = s.waist(left.nodes, newNearest(s.points, lining))
	axis, from, to := s.thickStretch(left)
	low, high := s.extent(lining, axis)
	found.lengthMm = high - low

	// An infarct may thin the apex, so only the end with the openings counts. With
	// no opening, only an end that a waist sets off does.
	rims := s.where(onRim(s, labels))
	isSealed := s.patchOf(rims).area < s.total/500
	for _, sign := range []float64{-1, 1} {
		past := func(p r3.Vec) float64 { return sign*(r3.Dot(p, axis)-(from+to)/2)/(to-from) - 0.5 } // in lengths of the stretch
		if isSealed && found.waist > 0.9 || !isSealed && past(s.centre(rims)) < -0.5 {
			continue
		}
		share := func(nodes []int32, lengths float64) float64 {
			far := slices.DeleteFunc(slices.Clone(nodes), func(n int32) bool { return past(s.points[n]) < lengths })
			return s.patchOf(far).area / s.patchOf(nodes).area
		}
		found.beyond, found.farBeyond = max(found.beyond, share(s.nodes, 0.1)), max(found.farBeyond, share(s.nodes, 0.5))
		found.leftBeyond = max(found.leftBeyond, share(lining, 0.1))
		if !isSealed {
			found.leftTail, found.rightTail = s.tail(labels, leftSide, r3.Scale(sign, axis)), s.tail(labels, mesh.LVEndo+mesh.RVEndo-leftSide, r3.Scale(sign, axis))
		}
	}
	return found
}

// wallSample holds nodes that each stand for the same area of an endocardium.
type wallSample struct {
	nodes []int32
	mm    []float64 // the thickness at each
}

func (s *boundary) sampleWall(nodes []int32, index nearest) (w wallSample) {
	const samples, thickestMm = 1200, 15
	step, area := s.patchOf(nodes).area/samples, 0.0
	for _, n := range nodes {
		for area += s.area[n]; area >= step && step > 0; area -= step {
			p, out := s.points[n], s.normal[n]
			_, mm := index.where(p, thickestMm, func(far int32) bool {
				return r3.Dot(s.normal[far], out) < 0 && r3.Dot(geom.Unit(r3.Sub(p, s.points[far])), out) > 0.5
			})
			w.nodes, w.mm = append(w.nodes, n), append(w.mm, min(mm, thickestMm))
		}
	}
	return w
}

// thickStretch returns the LV's long axis, with either sign, and the heights along it
// between which the wall is thick. The walls of atria and vessels are thin.
func (s *boundary) thickStretch(lv wallSample) (axis r3.Vec, from, to float64) {
	const slabs, thickestAtriumMm = 24, 6
	thinMm := min(0.52*rank.Quantile(slices.Clone(lv.mm), 0.88), thickestAtriumMm)
	isThick := func(i int) bool { return lv.mm[i] >= thinMm }
	// The thick part must go round the cavity, which a thick septum alone does not.
	var normals []r3.Vec
	for range 8 {
		var facing r3.Vec
		normals = normals[:0]
		for i, n := range lv.nodes {
			if isThick(i) {
				normals, facing = append(normals, s.normal[n]), r3.Add(facing, s.normal[n])
			}
		}
		if geom.Length(facing) < 0.4*float64(len(normals)) {
			break
		}
		thinMm *= 0.85
	}
	axis = leastDirection(normals)
	low, high := s.extent(lv.nodes, axis)
	if !(high > low) {
		return axis, low, low + 1
	}
	// The stretch is the run of slabs in which a third or more of the wall is thick.
	var votes [slabs + 1]int
	for i, n := range lv.nodes {
		slab := int(slabs * (r3.Dot(s.points[n], axis) - low) / (high - low))
		if votes[slab]--; isThick(i) {
			votes[slab] += 3
		}
	}
	first, last, best := 0, slabs, 0
	for i := range votes {
		for j, sum := i, 0; j < len(votes); j++ {
			if sum += votes[j]; sum > best {
				first, last, best = i, j+1, sum
			}
		}
	}
	return axis, low + (high-low)*float64(first)/slabs, low + (high-low)*float64(last)/slabs
}

// ball is one that fits inside a cavity.
type ball struct {
	centre r3.Vec
	mm     float64 // the radius
}

// ballAt returns the largest ball that touches a wall at a node, and holds no other of
// its nodes. It also says whether the opposite side holds it, so that it has not
// escaped through a valve.
func (s *boundary) ballAt(n int32, wall nearest) (b ball, held bool) {
	const largestMm = 50
	p, in := s.points[n], s.normal[n]
	b = ball{geom.Plus(p, largestMm, in), largestMm}
	for range 20 {
		other, mm := wall.within(b.centre, 0.95*b.mm)
		if math.IsInf(mm, 0) {
			break
		}
		to := r3.Sub(s.points[other], p)
		b.mm = r3.Norm2(to) / (2 * r3.Dot(to, in))
		b.centre, held = geom.Plus(p, b.mm, in), r3.Dot(s.normal[other], in) < -0.3
	}
	return b, held
}

// tail returns the share of a cavity's length, over its wall from the apex, that ends
// it as a tube of under half its girth.
func (s *boundary) tail(labels []mesh.Surface, surface mesh.Surface, toBase r3.Vec) float64 {
	const bands = 30
	wall := labelled(s, labels, surface)
	apex := slices.MinFunc(wall, func(a, b int32) int { return cmp.Compare(r3.Dot(s.points[a], toBase), r3.Dot(s.points[b], toBase)) })
	mm, _ := s.march([]int32{apex}, func(f int32) bool { return labels[s.faces[f][0]] == surface })
	wall = slices.DeleteFunc(wall, func(n int32) bool { return math.IsInf(mm[n], 0) })
	longest := 1e-9
	for _, n := range wall {
		longest = max(longest, mm[n])
	}
	var areas [bands + 1]float64
	for _, n := range wall {
		areas[int(bands*mm[n]/longest)] += s.area[n]
	}
	// Each band is taken with its neighbours, since a coarse mesh fills them unevenly.
	girths := make([]float64, bands-1)
	for i := range girths {
		girths[i] = floats.Sum(areas[i : i+3])
	}
	end := len(girths)
	for girths[end-1] < floats.Max(girths)/2 {
		end--
	}
	return float64(len(girths)-end) / bands
}

// waist fits a ball into a cavity at each of some nodes, and looks for a narrowing
// between the largest ball and the largest that lies clear of it.
func (s *boundary) waist(nodes []int32, wall nearest) float64 {
	var balls []ball
	for _, n := range nodes {
		if b, held := s.ballAt(n, wall); held {
			balls = append(balls, b)
		}
	}
	slices.SortFunc(balls, func(a, b ball) int { return cmp.Compare(b.mm, a.mm) })
	second := slices.IndexFunc(balls, func(b ball) bool { return geom.Distance(b.centre, balls[0].centre) > b.mm+balls[0].mm })
	if second < 0 || balls[second].mm < 0.55*balls[0].mm {
		return 1
	}
	a, b := balls[0], balls[second]
	narrowest := b.mm
	for share := 0.0; share < 1; share += 0.05 {
		_, mm := wall.to(geom.Plus(a.centre, share, r3.Sub(b.centre, a.centre)))
		narrowest = min(narrowest, mm)
	}
	return narrowest / b.mm
}
