package leadfield

import (
	"slices"
	"sync"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/mesh"
)

// Lumps is a coarse copy of a tissue in its lead field. It gives the summed weights
// of groups of neighbouring nodes, at a cost that goes with the groups and not the nodes.
//
// A current within a group cancels, so only those across its borders count. The
// tissue's own links say how much crosses a border for each slope of the lead
// field, and that slope is fitted to the field at the groups' centres. So the
// weights are exact in a linear field. It is safe for concurrent use.
type Lumps struct {
	borders []border
	// The slope in group i is the sum of terms[start[i]:start[i+1]].
	start []int32
	terms []slopeTerm
	// field has a value for each centre, and then some of its own, points in all.
	field  Field
	points int
	spare  sync.Pool // of *fieldSlopes
}

// border lies between the groups a and b. It holds the sum of its links, each
// times the step from its end in b to its end in a.
type border struct {
	a, b             int32
	isotropic, fibre [3]float32
}

// slopeTerm multiplies the rise of the field to the centre of a neighbouring group.
type slopeTerm struct {
	group int32
	perMm [3]float32
}

// fieldSlopes has the field's gradient in each group, at one pose.
type fieldSlopes struct {
	pose    mesh.Rigid
	z       []Channels
	byGroup [][3]Channels
}

// NewLumps takes a heart with its tissue and its field, the group of each node, and the
// node at the centre of each group. Only a node that does not conduct may be in group −1.
// The Slots and Nodes of an eikonal.Table are such groups and centres.
func NewLumps(h *mesh.Heart, t *Tissue, f Field, groupOf, centres []int32) *Lumps {
	l := &Lumps{borders: bordersOf(h.Nodes, t, groupOf, len(centres)), start: []int32{0}}
	l.field, l.points = fieldAt(f, centres, len(h.Nodes))
	neighbours := make([][]int32, len(centres))
	for _, b := range l.borders {
		neighbours[b.a], neighbours[b.b] = append(neighbours[b.a], b.b), append(neighbours[b.b], b.a)
	}
	for group, near := range neighbours {
		steps := make([]r3.Vec, len(near))
		for i, other := range near {
			steps[i] = r3.Sub(h.Nodes[centres[other]], h.Nodes[centres[group]])
		}
		for i, perMm := range fitSlope(steps) {
			l.terms = append(l.terms, slopeTerm{near[i], single(perMm)})
		}
		l.start = append(l.start, int32(len(l.terms)))
	}
	return l
}

func bordersOf(nodes []r3.Vec, t *Tissue, groupOf []int32, groups int) []border {
	rows := make([][]border, groups)
	for i, link := range t.links {
		from, to := t.lower[i], link.node
		if groupOf[from] > groupOf[to] {
			from, to = to, from
		}
		a, b := groupOf[from], groupOf[to]
		if a == b || a < 0 {
			continue
		}
		at := slices.IndexFunc(rows[a], func(known border) bool { return known.b == b })
		if at < 0 {
			at, rows[a] = len(rows[a]), append(rows[a], border{a: a, b: b})
		}
		for axis, mm := range single(r3.Sub(nodes[from], nodes[to])) {
			rows[a][at].isotropic[axis] += link.isotropic * mm
			rows[a][at].fibre[axis] += link.fibre * mm
		}
	}
	return slices.Concat(rows...)
}

// fitSlope returns what the rise along each step adds to the least-squares gradient.
// Short steps count for more. Across steps that lie in one plane, the gradient is zero.
func fitSlope(steps []r3.Vec) []r3.Vec {
	const ridge = 1e-4
	x, y, z := r3.Vec{X: ridge}, r3.Vec{Y: ridge}, r3.Vec{Z: ridge} // the rows of the normal equations
	weighted := make([]r3.Vec, len(steps))
	for i, s := range steps {
		w := r3.Scale(1/(r3.Norm2(s)+ridge), s)
		weighted[i], x, y, z = w, r3.Add(x, r3.Scale(s.X, w)), r3.Add(y, r3.Scale(s.Y, w)), r3.Add(z, r3.Scale(s.Z, w))
	}
	yz, zx, xy := r3.Cross(y, z), r3.Cross(z, x), r3.Cross(x, y)
	for i, w := range weighted {
		weighted[i] = r3.Scale(1/r3.Dot(x, yz), r3.Vec{X: r3.Dot(yz, w), Y: r3.Dot(zx, w), Z: r3.Dot(xy, w)})
	}
	return weighted
}

func single(v r3.Vec) [3]float32 { return [3]float32{float32(v.X), float32(v.Y), float32(v.Z)} }

// Weights is like Tissue.Weights, with a value for each group and the heart moved by a
// pose. The factors multiply each group's conductivity, as those of Tissue.Scaled do.
func (l *Lumps) Weights(w []Channels, pose mesh.Rigid, anisotropy float64, factors []float32) {
	slopes := l.slopesAt(pose)
	defer l.spare.Put(slopes)
	isotropic, fibre := sourceStrengths(anisotropy)
	clear(w)
	// A border has the mean of its groups' factors, and of their slopes.
	cross(w[:len(slopes.byGroup)], slopes.byGroup, l.borders, factors[:len(slopes.byGroup)], isotropic/4, fibre/4)
}

// crossGo adds the current across each border to w, for the sums of its groups' factors and slopes.
// Its vector twins give the same bits, as in kernels.go, and so do those of slopeGo.
func crossGo(w []Channels, slopes [][3]Channels, borders []border, factors []float32, isotropic, fibre float32) {
	for i := range borders {
		b := &borders[i]
		factor := factors[b.a] + factors[b.b]
		ki, kf := factor*isotropic, factor*fibre
		x := float32(ki*b.isotropic[0]) + float32(kf*b.fibre[0])
		y := float32(ki*b.isotropic[1]) + float32(kf*b.fibre[1])
		z := float32(ki*b.isotropic[2]) + float32(kf*b.fibre[2])
		sa, sb, wa, wb := &slopes[b.a], &slopes[b.b], &w[b.a], &w[b.b]
		for c := range wa {
			current := float32(x*(sa[0][c]+sb[0][c])) + float32(y*(sa[1][c]+sb[1][c])) + float32(z*(sa[2][c]+sb[2][c]))
			wa[c] += current
			wb[c] -= current
		}
	}
}

// slopeGo sets the gradient in a group, from the field at its own centre and at the others.
func slopeGo(out *[3]Channels, own *Channels, z []Channels, terms []slopeTerm) {
	*out = [3]Channels{}
	for _, term := range terms {
		for c, other := range &z[term.group] {
			rise := other - own[c]
			out[0][c] += float32(term.perMm[0] * rise)
			out[1][c] += float32(term.perMm[1] * rise)
			out[2][c] += float32(term.perMm[2] * rise)
		}
	}
}

// slopesAt returns spare slopes as they are, if they happen to be of the same pose.
func (l *Lumps) slopesAt(pose mesh.Rigid) *fieldSlopes {
	s, _ := l.spare.Get().(*fieldSlopes)
	if s == nil {
		s = &fieldSlopes{z: make([]Channels, l.points), byGroup: make([][3]Channels, len(l.start)-1)}
	} else if s.pose == pose {
		return s
	}
	s.pose = pose
	l.field.At(s.z, pose)
	for group := range s.byGroup {
		slope(&s.byGroup[group], &s.z[group], s.z, l.terms[l.start[group]:l.start[group+1]])
	}
	return s
}

// fieldAt returns a field whose first values are those at some of the nodes, and the number of all its values.
func fieldAt(f Field, some []int32, nodes int) (Field, int) {
	switch f := f.(type) {
	case *torsoField:
		part, kept := &torsoField{background: f.background, probes: slices.Clone(f.probes)}, slices.Clone(some)
		for i, p := range f.probes {
			part.probes[i].node, kept = int32(len(kept)), append(kept, p.node)
		}
		part.nodes, part.response, part.rest = pick(f.nodes, kept), pick(f.response, kept), pick(f.rest, kept)
		return part, len(kept)
	case unboundedField:
		part := *f.heart
		part.Nodes = pick(part.Nodes, some)
		return unboundedField{&part}, len(some)
	}
	return pickedField{f, some}, len(some) + nodes
}

// pickedField serves for a field of another package, which can only be worked out at every node.
type pickedField struct {
	whole Field
	nodes []int32
}

func (f pickedField) At(z []Channels, pose mesh.Rigid) {
	all := z[len(f.nodes):]
	f.whole.At(all, pose)
	copy(z, pick(all, f.nodes))
}

func pick[T any](values []T, indices []int32) []T {
	picked := make([]T, len(indices))
	for i, index := range indices {
		picked[i] = values[index]
	}
	return picked
}
