package mesh

import (
	"fmt"

	"gonum.org/v1/gonum/spatial/r3"
)

// CrossingError is the error for a surface that passes through itself.
type CrossingError struct{ At r3.Vec }

func (e *CrossingError) Error() string {
	return fmt.Sprintf("the surface crosses itself near (%.1f, %.1f, %.1f) mm, as when an endocardium pokes through the epicardium; repair it there", e.At.X, e.At.Y, e.At.Z)
}

// crossedEdges returns the edges beside which the shell passes through itself.
// There the inside changes sides.
func (in *interior) crossedEdges() (crossed [][2]int32) {
	insideSide := func(a, b, c int32) int { // 0 for a triangle with no area, or one that lies on another
		t := r3.Triangle{in.nodes[a], in.nodes[b], in.nodes[c]}
		normal := t.Normal()
		if r3.Norm2(normal) < 1e-12 {
			return 0
		}
		step := r3.Scale(1e-4, r3.Unit(normal))
		switch ahead := in.contains(r3.Add(t.Centroid(), step)); {
		case ahead == in.contains(r3.Sub(t.Centroid(), step)):
			return 0
		case ahead:
			return 1
		}
		return -1
	}
	eachEdge(in.triangles, func(a, b int32, opposite []int32) {
		if len(opposite) == 2 && insideSide(a, b, opposite[0])*insideSide(b, a, opposite[1]) < 0 {
			crossed = append(crossed, [2]int32{a, b})
		}
	})
	return crossed
}

// longestCurve returns a point of the longest connected set of edges, and its length.
func (s *shell) longestCurve(edges [][2]int32) (at r3.Vec, longestMm float64) {
	neighbours := map[int32][]int32{}
	for _, e := range edges {
		neighbours[e[0]], neighbours[e[1]] = append(neighbours[e[0]], e[1]), append(neighbours[e[1]], e[0])
	}
	for _, e := range edges {
		var length float64
		for queue := []int32{e[0]}; len(queue) > 0; queue = queue[1:] {
			for _, next := range neighbours[queue[0]] {
				length += r3.Norm(r3.Sub(s.nodes[next], s.nodes[queue[0]])) / 2 // met from both ends
				queue = append(queue, next)
			}
			delete(neighbours, queue[0])
		}
		if length > longestMm {
			at, longestMm = s.nodes[e[0]], length
		}
	}
	return at, longestMm
}

// crossesDeeply reports whether one part of the shell pokes further through another
// than deepestCrossingMm. The crossed edges cut the shell into regions, and all but
// the large ones bound what has poked through.
func (in *interior) crossesDeeply(crossed [][2]int32) bool {
	onCurve := make([]bool, len(in.nodes))
	for _, e := range crossed {
		onCurve[e[0]], onCurve[e[1]] = true, true
	}
	around := newBuckets(len(in.nodes), func(put func(int, int32)) {
		for i, t := range in.triangles {
			for _, n := range t {
				if !onCurve[n] {
					put(int(n), int32(i))
				}
			}
		}
	})
	seen, total := make([]bool, len(in.triangles)), in.area()
	for start := range in.triangles {
		if seen[start] {
			continue
		}
		seen[start] = true
		region := &shell{nodes: in.nodes}
		for queue := []int32{int32(start)}; len(queue) > 0; queue = queue[1:] {
			region.triangles = append(region.triangles, in.triangles[queue[0]])
			for _, n := range in.triangles[queue[0]] {
				for _, next := range around.at(int(n)) {
					if !seen[next] {
						seen[next], queue = true, append(queue, next)
					}
				}
			}
		}
		if region.area() > total/10 {
			continue
		}
		var deepMm2 float64
		region.eachSample(deepestCrossingMm, func(p, normal r3.Vec, mm2 float64) {
			if _, mm := in.wallBehind(p, normal, deepestCrossingMm); mm == deepestCrossingMm {
				deepMm2 += mm2
			}
		})
		if deepMm2 > total/200 {
			return true
		}
	}
	// Two bodies that overlap widely leave no small region.
	_, mm := in.longestCurve(crossed)
	return mm > 3*r3.Norm(in.box.Size())
}
