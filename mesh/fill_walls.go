package mesh

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/internal/lattice"
)

// Filling is a mesh made by [FillWalls], with what was changed to make it.
type Filling struct {
	Mesh      *Mesh
	SpacingMm float64
	// WallMm is the thickness that thinner walls were given, or 0 if none needed it.
	WallMm float64
	// AddedShare is the volume that this added, as a share of the surface's own.
	AddedShare float64
	// CrossingMm is the length of the longest curve along which the surface passes
	// through itself, and CrossingAt is a point of it.
	CrossingMm float64
	CrossingAt r3.Vec
}

const (
	// wallSpacings is the thickness of a wall that no edge of the lattice can pass through.
	wallSpacings = 1.1 * longestEdge
	// deepestCrossingMm is how far one surface may poke through another, as fitted
	// surfaces do in the thin wall of the RV.
	deepestCrossingMm = 4.0
)

// FillWalls is like [Fill], but where a wall is too thin for the spacing it
// thickens the wall and does not refine the mesh. That also mends a place where an
// endocardium pokes a few mm through the epicardium. If spacingMm is 0, the mesh
// has about 30,000 nodes, or up to twice as many if much of the wall is thin.
func FillWalls(nodes []r3.Vec, triangles [][3]int32, spacingMm float64) (*Filling, error) {
	in, volume, err := interiorToFill(nodes, triangles, spacingMm)
	if err != nil {
		return nil, err
	}
	b := newIndexedInterior(in)
	if spacingMm == 0 {
		spacingMm = b.spacingForWalls(volume)
	}
	box := b.latticeBox(spacingMm)
	if err := checkFillSize(box, volume, spacingMm); err != nil {
		return nil, err
	}
	f := &Filling{Mesh: &Mesh{}, SpacingMm: spacingMm}
	crossed := in.crossedEdges()
	f.CrossingAt, f.CrossingMm = in.longestCurve(crossed)
	f.CrossingAt = r3.Add(f.CrossingAt, in.centre)
	if f.CrossingMm > 10*spacingMm && in.crossesDeeply(crossed) {
		return nil, &CrossingError{f.CrossingAt}
	}

	m := f.Mesh
	m.Nodes, m.Tets, _ = lattice.Mesh(b.solid(spacingMm), box, spacingMm)
	if !b.sameTopology(m) || len(crossed) > 0 || m.Volume() < 0.95*volume {
		wallMm := wallSpacings * spacingMm
		middles, addedMm3 := in.thinPlaces(wallMm, spacingMm/2)
		if addedMm3 > volume/2 {
			return nil, fmt.Errorf("the walls are %.2g mm thick on average, too thin for a spacing of %.2g mm; give a finer spacing", 2*volume/in.area(), spacingMm)
		}
		if len(middles) > 0 {
			before := m.Volume()
			m.Nodes, m.Tets, _ = lattice.Mesh(withBalls(b.solid(spacingMm), box, middles, wallMm/2), box, spacingMm)
			f.WallMm, f.AddedShare = wallMm, max(m.Volume()-before, 0)/volume
		}
	}
	if filled := m.Volume() / volume; !(filled > 0.9) {
		return nil, fmt.Errorf("a spacing of %.2g mm fills %.0f%% of the surface's volume; give a finer spacing", spacingMm, 100*filled)
	}
	m.shift(in.centre)
	return f, nil
}

// spacingForWalls refines the usual spacing, to twice the nodes at most, while
// thickening would add more than a fiftieth to the volume.
func (in *interior) spacingForWalls(volume float64) float64 {
	finest := math.Cbrt(volume / 40_000)
	spacing := max(in.usualSpacing(volume), finest)
	for spacing > finest {
		if _, added := in.thinPlaces(wallSpacings*spacing, 2*spacing); added < volume/50 {
			break
		}
		spacing = max(0.9*spacing, finest)
	}
	return spacing
}

// wallBehind returns the middle of the wall under a point of the shell and its
// thickness along the unit normal, or reachMm if it is no thinner than that.
func (in *interior) wallBehind(p, normal r3.Vec, reachMm float64) (middle r3.Vec, mm float64) {
	const steps, skinMm = 6, 1e-3
	inside := func(depth float64) bool { return in.contains(r3.Add(p, r3.Scale(depth, normal))) }
	switch ahead := inside(skinMm); {
	case ahead == inside(-skinMm): // two sheets that lie on one another bound nothing
		return p, reachMm
	case !ahead:
		normal = r3.Scale(-1, normal)
	}
	for i := 1.0; i <= steps; i++ {
		if low, high := reachMm*(i-1)/steps, reachMm*i/steps; !inside(high) {
			for range 4 {
				if mid := (low + high) / 2; inside(mid) {
					low = mid
				} else {
					high = mid
				}
			}
			return r3.Add(p, r3.Scale((low+high)/4, normal)), (low + high) / 2
		}
	}
	return p, reachMm
}

// thinPlaces returns points about stepMm apart in the middle of each wall that is
// thinner than wallMm, and an estimate of the volume that those walls lack.
func (in *interior) thinPlaces(wallMm, stepMm float64) (middles []r3.Vec, lackMm3 float64) {
	in.eachSample(stepMm, func(p, normal r3.Vec, mm2 float64) {
		if middle, mm := in.wallBehind(p, normal, wallMm); mm < wallMm {
			middles, lackMm3 = append(middles, middle), lackMm3+mm2*(wallMm-mm)/2 // met from both sides
		}
	})
	return middles, lackMm3
}

// eachSample visits points of the shell about stepMm apart, each with its unit
// normal and the area that it stands for. It halves triangles until they are small.
func (s *shell) eachSample(stepMm float64, visit func(p, normal r3.Vec, mm2 float64)) {
	var sample func(t r3.Triangle, normal r3.Vec, mm2 float64)
	sample = func(t r3.Triangle, normal r3.Vec, mm2 float64) {
		side := func(k int) float64 { return r3.Norm2(r3.Sub(t[k], t[(k+1)%3])) }
		for side(0) < max(side(1), side(2)) {
			t = r3.Triangle{t[1], t[2], t[0]}
		}
		if side(0) < 4*stepMm*stepMm || mm2 < stepMm*stepMm/8 {
			visit(t.Centroid(), normal, mm2)
			return
		}
		mid := lerp(t[0], t[1], 0.5)
		sample(r3.Triangle{t[0], mid, t[2]}, normal, mm2/2)
		sample(r3.Triangle{mid, t[1], t[2]}, normal, mm2/2)
	}
	for i := range s.triangles {
		t := r3.Triangle(s.corners(int32(i)))
		if normal := t.Normal(); r3.Norm2(normal) > 1e-12 {
			sample(t, unit(normal), r3.Norm(normal)/2)
		}
	}
}

// withBalls returns the union of a solid and balls of one radius.
func withBalls(s lattice.Solid, box r3.Box, centres []r3.Vec, radiusMm float64) lattice.Solid {
	index := newProximity(box, len(centres), func(i int) r3.Box { return r3.Box{Min: centres[i], Max: centres[i]} },
		func(i int32, _ r3.Vec) r3.Vec { return centres[i] })
	slack := 1e-3 * radiusMm
	inBall := func(p r3.Vec) bool {
		_, d := index.within(p, radiusMm)
		return d < radiusMm-slack
	}
	return lattice.Solid{
		Distance: func(p r3.Vec) float64 {
			d := s.Distance(p)
			if d > -radiusMm {
				if _, toCentre := index.within(p, d+radiusMm); toCentre < d+radiusMm {
					return toCentre - radiusMm
				}
			}
			return d
		},
		Inside: func(p r3.Vec) bool { return s.Inside(p) || inBall(p) },
		// Leaving one part of the union may lead into another, so this takes a few steps.
		Nearest: func(p r3.Vec) (r3.Vec, bool) {
			for step := range 6 {
				d := s.Distance(p)
				centre, toCentre := index.within(p, max(d, 0)+radiusMm)
				switch onBall := toCentre - radiusMm; {
				case step > 0 && min(d, onBall) > -slack:
					return p, true
				case onBall < min(d, max(d, 0)-slack):
					p = r3.Add(centre, r3.Scale(radiusMm/toCentre, r3.Sub(p, centre)))
				default:
					var near bool
					if p, near = s.Nearest(p); !near {
						return p, false
					}
				}
				if !finite(p) {
					break
				}
			}
			return p, false
		},
		NearestCrease: func(p r3.Vec) (r3.Vec, bool) {
			q, near := s.NearestCrease(p)
			return q, near && !inBall(q)
		},
	}
}
