package mesh

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/internal/geom"
)

// shell is a closed surface, moved so that its bounds are centred on the
// origin. Its triangles may face either way.
type shell struct {
	nodes     []r3.Vec
	triangles [][3]int32
	centre    r3.Vec // where the origin was moved from
	box       r3.Box
	creases   [][2]int32
	euler     int // the Euler characteristic
}

func newShell(nodes []r3.Vec, triangles [][3]int32) (*shell, error) {
	s := &shell{}
	if err := s.weld(nodes, triangles); err != nil {
		return nil, err
	}
	box := r3.Box{Min: s.nodes[0], Max: s.nodes[0]}
	for _, p := range s.nodes {
		box = geom.Including(box, p)
	}
	if size := box.Size(); !(max(size.X, size.Y, size.Z) < 1e9) {
		return nil, fmt.Errorf("the surface is %.3g mm wide; check its units", max(size.X, size.Y, size.Z))
	}
	s.centre = box.Center()
	s.box = r3.Box{Min: r3.Sub(box.Min, s.centre), Max: r3.Sub(box.Max, s.centre)}
	for n, p := range s.nodes {
		s.nodes[n] = r3.Sub(p, s.centre)
	}
	return s, s.checkEdges()
}

// weld joins nodes that are at the same place, as along the seams between
// patches, and drops the triangles that are collapsed or repeated.
func (s *shell) weld(nodes []r3.Vec, triangles [][3]int32) error {
	index := make(map[r3.Vec]int32, len(nodes))
	for i, t := range triangles {
		for k, n := range t {
			if n < 0 || int(n) >= len(nodes) {
				return fmt.Errorf("triangle %d uses node %d, but the %d nodes are numbered from 0", i, n, len(nodes))
			}
			p := nodes[n]
			if !finite(p) {
				return fmt.Errorf("node %d is at (%g, %g, %g), which is not a finite position", n, p.X, p.Y, p.Z)
			}
			if _, known := index[p]; !known {
				index[p], s.nodes = int32(len(s.nodes)), append(s.nodes, p)
			}
			t[k] = index[p]
		}
		if slices.Sort(t[:]); t[0] != t[1] && t[1] != t[2] {
			s.triangles = append(s.triangles, t)
		}
	}
	if len(s.triangles) == 0 {
		return errors.New("the surface has no triangles; give a closed surface of the muscle")
	}
	slices.SortFunc(s.triangles, func(a, b [3]int32) int { return slices.Compare(a[:], b[:]) })
	s.triangles = slices.Compact(s.triangles)
	return nil
}

// checkEdges requires the surface to be closed, and finds its creases.
func (s *shell) checkEdges() error {
	const sharpCosine = -0.6 // of the angle between two triangles: a bend of 53°
	var open int
	var gap r3.Vec
	edges := eachEdge(s.triangles, func(a, b int32, opposite []int32) {
		p, along := s.nodes[a], r3.Sub(s.nodes[b], s.nodes[a])
		side := func(n int32) r3.Vec { return r3.Cross(along, r3.Sub(s.nodes[n], p)) }
		switch {
		case len(opposite)%2 == 1:
			open, gap = open+1, r3.Add(p, s.centre)
		case len(opposite) > 2 || r3.Cos(side(opposite[0]), side(opposite[1])) > sharpCosine:
			s.creases = append(s.creases, [2]int32{a, b})
		}
	})
	if open > 0 {
		return fmt.Errorf("the surface is not closed: %d edges border a hole or an inner wall, one at (%.1f, %.1f, %.1f) mm; "+
			"give one closed surface of the epicardium, both endocardia and the base", open, gap.X, gap.Y, gap.Z)
	}
	s.euler = eulerCharacteristic(s.triangles, edges)
	return nil
}

// eachEdge visits every edge with the third nodes of its triangles, and returns
// the number of edges.
func eachEdge(triangles [][3]int32, visit func(a, b int32, opposite []int32)) (edges int) {
	sides := make([][3]int32, 0, 3*len(triangles))
	for _, t := range triangles {
		for k, a := range t {
			b := t[(k+1)%3]
			sides = append(sides, [3]int32{min(a, b), max(a, b), t[(k+2)%3]})
		}
	}
	slices.SortFunc(sides, func(a, b [3]int32) int { return cmp.Or(cmp.Compare(a[0], b[0]), cmp.Compare(a[1], b[1])) })
	var opposite []int32
	for i, side := range sides {
		opposite = append(opposite, side[2])
		if i+1 == len(sides) || [2]int32(sides[i+1][:2]) != [2]int32(side[:2]) {
			visit(side[0], side[1], opposite)
			opposite, edges = opposite[:0], edges+1
		}
	}
	return edges
}

// eulerCharacteristic is 2 for each piece of a surface, less 2 for each tunnel.
func eulerCharacteristic(triangles [][3]int32, edges int) int {
	nodes := map[int32]bool{}
	for _, t := range triangles {
		nodes[t[0]], nodes[t[1]], nodes[t[2]] = true, true, true
	}
	return len(nodes) - edges + len(triangles)
}

func (s *shell) corners(triangle int32) [3]r3.Vec {
	t := &s.triangles[triangle]
	return [3]r3.Vec{s.nodes[t[0]], s.nodes[t[1]], s.nodes[t[2]]}
}

func (s *shell) area() (mm2 float64) {
	for i := range s.triangles {
		t := s.corners(int32(i))
		mm2 += r3.Norm(r3.Cross(r3.Sub(t[1], t[0]), r3.Sub(t[2], t[0]))) / 2
	}
	return mm2
}
