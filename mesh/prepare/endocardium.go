package prepare

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/internal/geom"
	"github.com/cardiotwin/cardiotwin/mesh"
)

// endocardium is the inner wall of one ventricle.
type endocardium struct {
	*boundary
	ventricle mesh.Ventricle
	wall      []int32 // nodes
	lining    []int32 // faces
	// ab is the distance over the wall from the apex, as a share of the way to
	// the base. It is NaN off the wall.
	ab []float64
}

func newEndocardium(s *boundary, labels []mesh.Surface, v mesh.Ventricle, base []int32, septal []float64) (*endocardium, error) {
	en := &endocardium{boundary: s, ventricle: v, ab: unknown(len(labels))}
	own := func(n int32) bool { return labels[n] == endocardia[v] }
	lines := func(f int32) bool { return own(s.faces[f][0]) && own(s.faces[f][1]) && own(s.faces[f][2]) }
	var rim []int32
	for _, n := range base {
		if own(n) {
			rim = append(rim, n)
		}
	}
	toBase, _ := s.march(rim, lines)
	if len(rim) == 0 {
		return nil, en.tooCoarse()
	}
	apex, err := en.findApex(toBase, septal)
	if err != nil {
		return nil, err
	}
	toApex, _ := s.march([]int32{apex}, lines)
	if toBase[apex] == 0 {
		return nil, en.tooCoarse()
	}
	en.wall = s.where(func(n int32) bool { return !math.IsInf(toApex[n], 0) })
	for _, n := range en.wall {
		en.ab[n] = toApex[n] / (toApex[n] + toBase[n])
	}
	for f, face := range s.faces {
		if lines(int32(f)) && !math.IsNaN(en.ab[face[0]]) {
			en.lining = append(en.lining, int32(f))
		}
	}
	return en, nil
}

func (en *endocardium) tooCoarse() error {
	return fmt.Errorf("the %v is too coarse or too broken to be a ventricle's; check the mesh and its labels", endocardia[en.ventricle])
}

// findApex returns the node where ab is 0. Cobiveco puts both ventricles' at the
// lowest point of the septum, and so does this for the RV. The LV's is halfway
// from there to its own tip, which thus stays within the AHA's apical cap.
func (en *endocardium) findApex(toBase, septal []float64) (int32, error) {
	wall := en.where(func(n int32) bool { return !math.IsInf(toBase[n], 0) })
	septum := slices.DeleteFunc(slices.Clone(wall), func(n int32) bool { return septal[n] < 0.4 })
	if len(septum) == 0 {
		return 0, errNoSeptum
	}
	at := en.deepest(septum, toBase)
	if en.ventricle == mesh.LV {
		const farthestMm = 7
		tip := en.deepest(wall, toBase)
		at = geom.Plus(tip, min(0.5, farthestMm/geom.Distance(at, tip)), r3.Sub(at, tip))
	}
	apex, _ := newNearest(en.points, wall).to(at)
	return apex, nil
}

// deepest returns the middle of the candidates that are farthest from the base.
func (en *endocardium) deepest(candidates []int32, toBase []float64) r3.Vec {
	var most float64
	for _, n := range candidates {
		most = max(most, toBase[n])
	}
	deep := make([]bool, len(toBase))
	for _, n := range candidates {
		deep[n] = toBase[n] >= 0.93*most
	}
	return en.centre(en.patches(func(n int32) bool { return deep[n] })[0].nodes)
}

// layOut sets ab on the wall, and the place (x, y) in the unit disc at the nodes
// beside a series of rings. Along each ring, rt is even over the free wall and
// over the septum.
func (en *endocardium) layOut(septal, ab, x, y []float64) error {
	const rings = 40
	sums := make([]r3.Vec, len(ab))
	var septum *r3.Vec
	// The septum is plainest halfway up, so the rings start there.
	for _, step := range []int{-1, 1} {
		near := septum
		for i := rings / 2; i >= 0 && i < rings; i += step {
			r := en.ringAt((float64(i)+0.5)/rings, septal)
			if r == nil {
				continue
			}
			if near = r.findSeptum(near); near == nil {
				return errNoSeptum
			}
			if septum == nil {
				septum = near
			}
			r.spread(sums)
		}
	}
	if septum == nil {
		return en.tooCoarse()
	}
	for _, n := range en.wall {
		// A node on the seam between two valves lies beside two distant parts of a ring.
		direction := r3.Vec{X: sums[n].X, Y: sums[n].Y}
		if ab[n] = en.ab[n]; geom.Length(direction) > agreement(ab[n])*sums[n].Z || ab[n] == 0 {
			place := r3.Scale(ab[n], geom.Unit(direction))
			x[n], y[n] = place.X, place.Y
		}
	}
	return nil
}
