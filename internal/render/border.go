package render

import (
	"cmp"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"
)

// border is a smooth line on the surface between two kinds of node.
type border struct {
	line             []r3.Vec // if it is closed, the last point is the first
	closed           bool
	lengthMM, meanAB float64
}

// borders returns the lines between the nodes that are inside and those that are
// not, the longest first. It crosses only triangles whose nodes are all within.
func (s *Surface) borders(within, inside func(node int32) bool) (found []border) {
	// A line enters a triangle by one edge and leaves by another. An edge is given by
	// its points, the one inside first, so both its triangles know it by one name.
	type edge [2]int32
	next, entered := map[edge]edge{}, map[edge]bool{}
	var starts []edge
	for _, t := range s.triangles {
		var in [3]bool
		usable := true
		for k, p := range t {
			in[k], usable = inside(s.points[p].node), usable && within(s.points[p].node)
		}
		if !usable || in[0] == in[1] && in[1] == in[2] {
			continue
		}
		var from, to edge
		for k := range t {
			if after := (k + 1) % 3; in[k] && !in[after] {
				from = edge{t[k], t[after]}
			} else if !in[k] && in[after] {
				to = edge{t[after], t[k]}
			}
		}
		next[from], entered[to], starts = to, true, append(starts, from)
	}
	// Open lines are followed from their ends. What is then left is loops.
	for _, loops := range []bool{false, true} {
		for _, start := range starts {
			if _, left := next[start]; !left || entered[start] && !loops {
				continue
			}
			var b border
			for e, more := start, true; more; {
				p, q := s.points[e[0]], s.points[e[1]]
				b.line, b.meanAB = append(b.line, r3.Scale(0.5, r3.Add(p.at, q.at))), b.meanAB+s.heart.Coords[p.node].AB
				b.closed = e == start && len(b.line) > 1
				last := e
				e, more = next[last]
				delete(next, last)
			}
			b.meanAB /= float64(len(b.line))
			b.smooth()
			found = append(found, b)
		}
	}
	slices.SortStableFunc(found, func(a, b border) int { return cmp.Compare(b.lengthMM, a.lengthMM) })
	return found
}

// smooth takes out the zigzag of the mesh's edges, whatever their length, and measures the line.
func (b *border) smooth() {
	const smoothMM, mostRounds = 3.0, 200
	n := len(b.line) - 1
	stepMM := lengthOf(b.line) / float64(n)
	// Each round spreads a point with a variance of half a step squared.
	for range int(min(2*smoothMM*smoothMM/max(stepMM*stepMM, 1e-6), mostRounds)) {
		old := slices.Clone(b.line)
		between := func(before, at, after int) r3.Vec {
			return r3.Add(r3.Scale(0.5, old[at]), r3.Scale(0.25, r3.Add(old[before], old[after])))
		}
		for i := 1; i < n; i++ {
			b.line[i] = between(i-1, i, i+1)
		}
		if b.closed {
			b.line[0] = between(n-1, 0, 1)
			b.line[n] = b.line[0]
		}
	}
	b.lengthMM = lengthOf(b.line)
}

func lengthOf(line []r3.Vec) (mm float64) {
	for i := 1; i < len(line); i++ {
		mm += r3.Norm(r3.Sub(line[i], line[i-1]))
	}
	return mm
}
