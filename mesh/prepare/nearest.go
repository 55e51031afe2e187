package prepare

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/internal/rank"
)

// nearest is a k-d tree: the median of each stretch splits it. Unlike gonum's, it
// is built without random numbers, so ties always fall the same way.
type nearest []site

type site struct {
	at    [3]float64
	index int32
}

// newNearest indexes the chosen points, or all of them if chosen is nil.
func newNearest(points []r3.Vec, chosen []int32) nearest {
	var t nearest
	for _, n := range chosen {
		t = append(t, site{[3]float64{points[n].X, points[n].Y, points[n].Z}, n})
	}
	if chosen == nil {
		for n, p := range points {
			t = append(t, site{[3]float64{p.X, p.Y, p.Z}, int32(n)})
		}
	}
	t.split(0, make([]float64, len(t)))
	return t
}

// split takes room for a key of each site.
func (t nearest) split(axis int, keys []float64) {
	if len(t) < 2 {
		return
	}
	for i := range t {
		keys[i] = t[i].at[axis]
	}
	middle := len(t) / 2
	rank.SelectWith(keys[:len(t)], t, middle)
	t[:middle].split((axis+1)%3, keys)
	t[middle+1:].split((axis+1)%3, keys)
}

// to returns the index of the point closest to p, and its distance.
func (t nearest) to(p r3.Vec) (index int32, mm float64) { return t.within(p, math.Inf(1)) }

// within is like to, but returns +Inf if no point is as near as reachMm.
func (t nearest) within(p r3.Vec, reachMm float64) (index int32, mm float64) {
	return t.where(p, reachMm, nil)
}

// where is like within, among the points that pass a test. A nil test passes all.
func (t nearest) where(p r3.Vec, reachMm float64, accept func(index int32) bool) (index int32, mm float64) {
	q := query{at: [3]float64{p.X, p.Y, p.Z}, index: -1, squared: reachMm * reachMm, accept: accept}
	if t.search(&q, 0); q.index < 0 {
		return 0, math.Inf(1)
	}
	return q.index, math.Sqrt(q.squared)
}

type query struct {
	at      [3]float64
	index   int32
	squared float64
	accept  func(index int32) bool
}

func (t nearest) search(q *query, axis int) {
	if len(t) == 0 {
		return
	}
	middle := len(t) / 2
	s := &t[middle]
	x, y, z := q.at[0]-s.at[0], q.at[1]-s.at[1], q.at[2]-s.at[2]
	if d := x*x + y*y + z*z; d < q.squared && (q.accept == nil || q.accept(s.index)) {
		q.index, q.squared = s.index, d
	}
	near, far, gap := t[:middle], t[middle+1:], q.at[axis]-s.at[axis]
	if gap > 0 {
		near, far = far, near
	}
	if near.search(q, (axis+1)%3); gap*gap < q.squared {
		far.search(q, (axis+1)%3)
	}
}
