package labelmap

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/internal/geom"
	"github.com/cardiotwin/cardiotwin/internal/lattice"
	"github.com/cardiotwin/cardiotwin/mesh"
)

const (
	// usualSpacingMm is that of the built-in heart.
	usualSpacingMm = 3
	// wallToSpacing is the thinnest wall that the mesher leaves no hole in.
	wallToSpacing = 1.3
	// thinnestWallMm is the least that a wall is left with, whatever the voxels say.
	thinnestWallMm = 2.5
)

// meshed is a solid that is filled with tetrahedra, in the frame.
type meshed struct {
	*solid
	mesh.Mesh
	surface []mesh.Surface
	faces   [][3]int32
}

// fill meshes the muscle. Thin walls are meshed thicker than they are, and more so if that leaves a flaw, and are then thinned.
func fill(ctx context.Context, s *surfaces, spacingMm float64) (*meshed, error) {
	const tries = 4
	var best *meshed
	fewest := 0
	for try := range tries {
		m := newMeshed(newSolid(s, max(wallToSpacing*spacingMm, thinnestWallMm)*(1+0.05*float64(try))), spacingMm)
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if flaws := m.flaws(); best == nil || flaws < fewest {
			best, fewest = m, flaws
		}
		// A fine mesh is too slow to make again for a pinch.
		if fewest == 0 || spacingMm < 2 && fewest < holeFlaws {
			break
		}
	}
	if !slices.Contains(best.surface, mesh.LVEndo) || !slices.Contains(best.surface, mesh.RVEndo) {
		return nil, errNoVentricles
	}
	best.thinWalls()
	return best, nil
}

func newMeshed(s *solid, spacingMm float64) *meshed {
	box := noBox
	s.epicardium.each(func(n int, q r3.Vec) {
		if s.epicardium.values[n] < 0 {
			box = geom.Including(geom.Including(box, q), r3.Vec{X: q.X, Y: -q.Y, Z: q.Z})
		}
	})
	nodes, tets, onSurface := lattice.Mesh(lattice.Solid{Distance: s.distance}, geom.Widened(box, fieldStepMm+spacingMm), spacingMm)
	m := &meshed{solid: s}

	// Only the largest piece is kept: a channel may cut a crumb from the rim of a valve.
	around := make([][]int32, len(nodes))
	for t, tet := range tets {
		for _, n := range tet {
			around[n] = append(around[n], int32(t))
		}
	}
	piece, sizes := pieces(len(nodes), func(int) bool { return true }, func(n int, visit func(int)) {
		for _, t := range around[n] {
			for _, other := range tets[t] {
				visit(int(other))
			}
		}
	})
	keep, numbers := largest(sizes), make([]int32, len(nodes))
	for n, q := range nodes {
		if piece[n] == keep {
			numbers[n], m.Nodes, m.surface = int32(len(m.Nodes)), append(m.Nodes, q), append(m.surface, mesh.Interior)
			if onSurface[n] {
				m.surface[numbers[n]] = s.surfaceAt(q)
			}
		}
	}
	for _, t := range tets {
		if piece[t[0]] == keep {
			m.Tets = append(m.Tets, [4]int32{numbers[t[0]], numbers[t[1]], numbers[t[2]], numbers[t[3]]})
		}
	}
	m.faces = m.Boundary()
	m.absorbIslands()
	return m
}

// thinWalls moves the nodes of each free wall toward its cavity, until it has its own thickness.
func (m *meshed) thinWalls() {
	const fadeMm, leastShare = 8, 0.55
	moves := make([]r3.Vec, len(m.Nodes))
	for n, q := range m.Nodes {
		for v, cavity := range m.cavities {
			depth := cavity.at(q)
			excess := m.thinnestMm - max(m.wallMm[v](q), thinnestWallMm, leastShare*m.thinnestMm)
			// Where the walls join, neither moves.
			free := geom.Ramp(m.cavities[1-v].at(q)-max(m.wallMm[1-v](q), m.thinnestMm), 0, fadeMm) * (1 - geom.Ramp(depth-m.thinnestMm, 2, fadeMm))
			moves[n] = geom.Plus(moves[n], -max(excess, 0)*free*geom.Clamp(depth/m.thinnestMm, 0, 1), cavity.gradient(q, 2.5))
		}
	}
	// A move that would crush a tetrahedron is halved, and in the end given up.
	before := slices.Clone(m.Nodes)
	for round, crushed := 0, true; crushed; round++ {
		for n := range m.Nodes {
			m.Nodes[n] = r3.Add(before[n], moves[n])
		}
		crushed = false
		for _, tet := range m.Tets {
			if was := lattice.CornersOf(before, tet).Volume(); was > 0 && lattice.CornersOf(m.Nodes, tet).Volume() < 0.3*was {
				crushed = true
				for _, n := range tet {
					if moves[n] = r3.Scale(0.5, moves[n]); round > 4 {
						moves[n] = r3.Vec{}
					}
				}
			}
		}
	}
}
