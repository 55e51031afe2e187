package mesh

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/internal/geom"
)

// Torso is the body round a heart. The zero value is the built-in torso.
type Torso struct {
	// Unbounded replaces the torso with a uniform conductor without end.
	Unbounded bool
	// Nodes and Triangles are the user's own skin, a closed surface in the
	// frame of the heart's nodes, in mm. The triangles may face either way.
	Nodes     []r3.Vec
	Triangles [][3]int32
}

// maxSkinTriangles bounds the size of a skin.
const maxSkinTriangles = 2_000_000

// The length of a skin, from a small child's chest to a whole adult.
const (
	shortestSkinMm = 150
	longestSkinMm  = 2500
)

// HasSkin reports whether the torso is the user's own.
func (t *Torso) HasSkin() bool { return len(t.Nodes) > 0 || len(t.Triangles) > 0 }

// Nearest returns the point of the skin that is nearest to p.
func (t *Torso) Nearest(p r3.Vec) (nearest r3.Vec) {
	least := math.Inf(1)
	for _, tri := range t.Triangles {
		q, _ := nearestOnTriangle(p, [3]r3.Vec{t.Nodes[tri[0]], t.Nodes[tri[1]], t.Nodes[tri[2]]})
		if d := r3.Norm2(r3.Sub(p, q)); d < least {
			nearest, least = q, d
		}
	}
	return nearest
}

// ValidateTorso is the part of Validate that checks a skin: that it is one
// closed surface of human size, which holds the heart and lies at the electrodes.
func (h *Heart) ValidateTorso() error {
	if !h.Torso.HasSkin() {
		return nil
	}
	for _, check := range []func() error{h.Torso.checkArrays, h.Torso.checkClosed, h.Torso.checkSize, h.checkInSkin, h.checkOnSkin} {
		if err := check(); err != nil {
			return err
		}
	}
	return nil
}

func (t *Torso) checkArrays() error {
	switch {
	case t.Unbounded:
		return errors.New("the torso is unbounded and has a skin; choose one")
	case len(t.Triangles) == 0:
		return errors.New("the skin has no triangles; give a closed surface")
	case len(t.Triangles) > maxSkinTriangles:
		return fmt.Errorf("the skin has %d triangles; decimate it to %d or fewer", len(t.Triangles), maxSkinTriangles)
	}
	for n, p := range t.Nodes {
		if !finite(p) {
			return fmt.Errorf("node %d of the skin has no finite position", n)
		}
	}
	for i, tri := range t.Triangles {
		if min(tri[0], tri[1], tri[2]) < 0 || int(max(tri[0], tri[1], tri[2])) >= len(t.Nodes) {
			return fmt.Errorf("triangle %d of the skin names a node that is not among its %d", i, len(t.Nodes))
		}
	}
	return nil
}

// checkClosed takes nodes at one place as one, since many files repeat them.
func (t *Torso) checkClosed() error {
	first := make(map[r3.Vec]int32, len(t.Nodes))
	welded, parent := make([]int32, len(t.Nodes)), make([]int32, len(t.Nodes))
	for n, p := range t.Nodes {
		if _, seen := first[p]; !seen {
			first[p] = int32(n)
		}
		welded[n], parent[n] = first[p], int32(n)
	}
	root := func(n int32) int32 {
		for parent[n] != n {
			parent[n] = parent[parent[n]]
			n = parent[n]
		}
		return n
	}
	open := map[[2]int32]bool{}
	for _, tri := range t.Triangles {
		for i := range tri {
			a, b := welded[tri[i]], welded[tri[(i+1)%3]]
			parent[root(a)] = root(b)
			if edge := [2]int32{min(a, b), max(a, b)}; open[edge] {
				delete(open, edge)
			} else if a != b {
				open[edge] = true
			}
		}
	}
	if len(open) > 0 {
		return fmt.Errorf("the skin is open along %d edges; close its holes, as at the neck, arms and waist", len(open))
	}
	pieces := map[int32]bool{}
	for _, tri := range t.Triangles {
		pieces[root(welded[tri[0]])] = true
	}
	if len(pieces) > 1 {
		return fmt.Errorf("the skin is %d separate surfaces; give the outer one alone, without organs", len(pieces))
	}
	return nil
}

func (t *Torso) checkSize() error {
	box := r3.Box{Min: t.Nodes[t.Triangles[0][0]], Max: t.Nodes[t.Triangles[0][0]]}
	for _, tri := range t.Triangles {
		for _, n := range tri {
			box = geom.Including(box, t.Nodes[n])
		}
	}
	size := box.Size()
	if length := max(size.X, size.Y, size.Z); length < shortestSkinMm || length > longestSkinMm {
		return fmt.Errorf("the skin is %.4g mm long, which is no human torso (%d to %d mm); give it in the units of the heart's mesh",
			length, shortestSkinMm, longestSkinMm)
	}
	return nil
}

// checkInSkin tries the heart's outermost nodes in 26 directions.
func (h *Heart) checkInSkin() error {
	used := h.usedNodes()
	outside := 0
	for d := range 27 {
		toward := r3.Vec{X: float64(d%3 - 1), Y: float64(d/3%3 - 1), Z: float64(d/9 - 1)}
		outermost, reach := r3.Vec{}, math.Inf(-1)
		for n, p := range h.Nodes {
			if along := r3.Dot(p, toward); used[n] && along > reach {
				outermost, reach = p, along
			}
		}
		if !h.Torso.holds(outermost) {
			outside++
		}
	}
	switch outside {
	case 0:
		return nil
	case 27:
		return errors.New("the heart lies outside the skin; give both in the same frame and units")
	}
	return errors.New("the heart pokes through the skin; give both in the same frame and units")
}

// holds counts the skin's crossings of a ray from p along +x. Each edge is
// judged from its lower end, so that two triangles agree on the one they share.
func (t *Torso) holds(p r3.Vec) (inside bool) {
	for _, tri := range t.Triangles {
		cuts := make([]r3.Vec, 0, 2)
		for i := range tri {
			a, b := t.Nodes[tri[i]], t.Nodes[tri[(i+1)%3]]
			if a.Z > b.Z {
				a, b = b, a
			}
			if a.Z <= p.Z && p.Z < b.Z {
				cuts = append(cuts, lerp(a, b, (p.Z-a.Z)/(b.Z-a.Z)))
			}
		}
		if len(cuts) == 2 && (cuts[0].Y > p.Y) != (cuts[1].Y > p.Y) &&
			lerp(cuts[0], cuts[1], (p.Y-cuts[0].Y)/(cuts[1].Y-cuts[0].Y)).X > p.X {
			inside = !inside
		}
	}
	return inside
}

// checkOnSkin allows more for the limb electrodes, which a skin often stops
// short of, and for the standard ones, which were placed on another body.
func (h *Heart) checkOnSkin() error {
	chestMm, limbMm, advice := 30.0, 100.0, "give both in the same frame and units, with the limb electrodes on the torso"
	if !h.ElectrodesMeasured {
		chestMm, limbMm, advice = 60, 150, "give the electrodes that go with this skin"
	}
	for e, p := range h.Electrodes {
		limit := chestMm
		if Electrode(e) < V1 {
			limit = limbMm
		}
		if d := r3.Norm(r3.Sub(p, h.Torso.Nearest(p))); !(d <= limit) {
			return fmt.Errorf("electrode %v is %.0f mm from the skin (at most %.0f); %s", Electrode(e), d, limit, advice)
		}
	}
	return nil
}
