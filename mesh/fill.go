package mesh

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/internal/geom"
	"github.com/cardiotwin/cardiotwin/internal/lattice"
)

// Fill's limits, which keep it within about 2 GB.
const (
	maxFillNodes    = 1_500_000
	maxLatticeNodes = 20_000_000
	maxLatticeSteps = 1000 // along one axis
)

// Fill returns well-shaped tetrahedra that fill a closed surface, with one node
// in about each spacingMm³. The nodes are new; those on the boundary lie on the
// surface. The triangles may face either way, and nodes at one place count as
// one. A surface within another bounds a cavity.
//
// Walls stay whole, but a gap narrower than the spacing may be bridged. If
// spacingMm is 0, Fill starts from about 30,000 nodes and refines as far as the
// thinnest wall needs; a given spacing that would leave holes is an error.
func Fill(nodes []r3.Vec, triangles [][3]int32, spacingMm float64) (*Mesh, error) {
	in, volume, err := interiorToFill(nodes, triangles, spacingMm)
	if err != nil {
		return nil, err
	}
	spacings := []float64{spacingMm}
	if spacingMm == 0 {
		first := in.usualSpacing(volume)
		spacings = []float64{first, 0.8 * first, 0.64 * first, 0.5 * first}
	}
	// A tangle a few elements wide is common after smoothing, and does no harm.
	if p, length := in.longestCurve(in.crossedEdges()); length > 10*spacings[0] {
		return nil, &CrossingError{r3.Add(p, in.centre)}
	}
	m, err := newIndexedInterior(in).fill(volume, spacings)
	if err != nil {
		return nil, err
	}
	m.shift(in.centre)
	return m, nil
}

// interiorToFill checks Fill's arguments, and returns the surface's inside with its volume.
func interiorToFill(nodes []r3.Vec, triangles [][3]int32, spacingMm float64) (in *interior, mm3 float64, err error) {
	if !(spacingMm >= 0) || math.IsInf(spacingMm, 0) {
		return nil, 0, fmt.Errorf("the spacing is %g mm; give a positive one, or 0 to have it chosen", spacingMm)
	}
	s, err := newShell(nodes, triangles)
	if err != nil {
		return nil, 0, err
	}
	in = newInterior(s)
	if mm3 = in.volume(); !(mm3 > 1e-6*math.Pow(s.area(), 1.5)) {
		return nil, 0, errors.New("the surface encloses no volume; give a closed surface of the muscle")
	}
	return in, mm3, nil
}

// usualSpacing gives about 30,000 nodes, or more if the mean wall needs them.
func (s *shell) usualSpacing(volume float64) float64 {
	meanWall := 2 * volume / s.area()
	return min(math.Cbrt(volume/20_000), meanWall/2.5)
}

func (s *shell) latticeBox(spacingMm float64) r3.Box { return geom.Widened(s.box, 2*spacingMm) }

func (m *Mesh) shift(by r3.Vec) {
	for n, p := range m.Nodes {
		m.Nodes[n] = r3.Add(p, by)
	}
}

// fill tries each spacing in turn. A hole in a wall changes the topology, but so
// does a harmless bridge across a crevice; a mesh whose walls are all too thick
// for holes is kept unless the next spacing does better.
func (b *indexedInterior) fill(volume float64, spacings []float64) (bridged *Mesh, fault error) {
	for _, spacing := range spacings {
		box := b.latticeBox(spacing)
		if err := checkFillSize(box, volume, spacing); err != nil {
			fault = cmp.Or(fault, err)
			break
		}
		m := &Mesh{}
		m.Nodes, m.Tets, _ = lattice.Mesh(b.solid(spacing), box, spacing)
		if filled := m.Volume() / volume; !(math.Abs(filled-1) < 0.05) {
			fault = fmt.Errorf("a spacing of %.2g mm fills %.0f%% of the surface's volume; give a finer spacing", spacing, 100*filled)
			continue
		}
		if b.sameTopology(m) {
			return m, nil
		}
		if bridged != nil {
			break
		}
		if fault = b.checkWalls(spacing); fault == nil {
			bridged = m
		}
	}
	if bridged != nil {
		return bridged, nil
	}
	return nil, fault
}

func checkFillSize(box r3.Box, volume, spacingMm float64) error {
	steps := r3.Scale(1/spacingMm, box.Size())
	if volume/math.Pow(spacingMm, 3) > maxFillNodes || steps.X*steps.Y*steps.Z > maxLatticeNodes || max(steps.X, steps.Y, steps.Z) > maxLatticeSteps {
		return fmt.Errorf("a spacing of %.2g mm is over the limit of %d nodes, or %d lattice points round the surface; check its units, or give a wider spacing",
			spacingMm, maxFillNodes, maxLatticeNodes)
	}
	return nil
}

func (s *shell) sameTopology(m *Mesh) bool {
	boundary, pinched := m.Boundary(), false
	edges := eachEdge(boundary, func(_, _ int32, opposite []int32) { pinched = pinched || len(opposite) > 2 })
	return !pinched && eulerCharacteristic(boundary, edges) == s.euler
}

// checkWalls looks for a place that an edge of the lattice can pass right
// through. A wall that tapers to a sharp rim does not count.
func (b *indexedInterior) checkWalls(spacingMm float64) error {
	for i := range b.triangles {
		t := r3.Triangle(b.corners(int32(i)))
		p, inward := t.Centroid(), r3.Scale(longestEdge*spacingMm, r3.Unit(t.Normal()))
		at := func(depth float64) bool { return b.contains(r3.Add(p, r3.Scale(depth, inward))) }
		if !at(1e-3) {
			inward = r3.Scale(-1, inward)
		}
		if !finite(inward) || at(0.25) && at(0.5) && at(0.75) && at(1) {
			continue
		}
		if _, d := b.rims.within(p, 2*spacingMm); d == 2*spacingMm {
			p = r3.Add(p, b.centre)
			return fmt.Errorf("the wall at (%.1f, %.1f, %.1f) mm is too thin for a spacing of %.2g mm; give a finer spacing, or thicken it", p.X, p.Y, p.Z, spacingMm)
		}
	}
	return nil
}
