package prepare

import (
	"container/heap"
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/internal/geom"
)

// march returns each node's distance from the nearest seed, and that seed, by
// fast marching over the faces that are open. A node out of reach is at +Inf.
func (s *boundary) march(seeds []int32, open func(face int32) bool) (mm []float64, from []int32) {
	mm, from = filled(len(s.points), math.Inf(1)), filled(len(s.points), int32(-1))
	done := make([]bool, len(s.points))
	var front arrivals
	for _, n := range seeds {
		mm[n], from[n] = 0, n
		front = append(front, arrival{n, 0})
	}
	for len(front) > 0 {
		a := heap.Pop(&front).(arrival).node
		if done[a] {
			continue
		}
		done[a] = true
		for _, f := range s.around.at(a) {
			if !open(f) {
				continue
			}
			face := s.faces[f]
			for _, c := range face {
				if done[c] {
					continue
				}
				d := mm[a] + geom.Distance(s.points[a], s.points[c])
				if b := face[0] ^ face[1] ^ face[2] ^ a ^ c; done[b] {
					d = min(d, throughEdge(s.points[a], s.points[b], s.points[c], mm[a], mm[b]))
				}
				if d < mm[c] {
					mm[c], from[c] = d, from[a]
					heap.Push(&front, arrival{c, d})
				}
			}
		}
	}
	return mm, from
}

// throughEdge returns the distance at c of a straight front that is at da on a
// and db on b, or +Inf if that front does not come through the edge.
func throughEdge(a, b, c r3.Vec, da, db float64) float64 {
	edge, toC := r3.Sub(b, a), r3.Sub(c, a)
	span := geom.Length(edge)
	cos := (db - da) / span
	along, height := r3.Dot(toC, edge)/span, geom.Length(r3.Cross(toC, edge))/span
	sin := math.Sqrt(1 - cos*cos)
	if entry := along - height*cos/sin; entry >= 0 && entry <= span {
		return da + along*cos + height*sin
	}
	return math.Inf(1)
}

type arrival struct {
	node int32
	mm   float64
}

type arrivals []arrival

func (h arrivals) Len() int           { return len(h) }
func (h arrivals) Less(i, j int) bool { return h[i].mm < h[j].mm }
func (h arrivals) Swap(i, j int)      { h[i], h[j] = h[j], h[i] }
func (h *arrivals) Push(x any)        { *h = append(*h, x.(arrival)) }

func (h *arrivals) Pop() any {
	last := (*h)[len(*h)-1]
	*h = (*h)[:len(*h)-1]
	return last
}
