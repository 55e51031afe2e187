package labelmap

import (
	"context"
	"errors"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/internal/lattice"
	"github.com/cardiotwin/cardiotwin/mesh"
)

const (
	// usualSpacingMm is that of the built-in heart.
	usualSpacingMm = 3
	// wallToSpacing is the thinnest wall that the mesher leaves no hole in.
	wallToSpacing = 1.17
)

// meshed is a solid that is filled with tetrahedra, in the frame.
type meshed struct {
	*solid
	mesh.Mesh
	surface []mesh.Surface
}

// fill meshes the muscle. If a wall is left with a hole, the thinnest walls are thickened.
func fill(ctx context.Context, s *surfaces, spacingMm float64) (*meshed, error) {
	const tries, thinnestMm = 4, 2
	var best *meshed
	fewest := 0
	for try := range tries {
		m := newMeshed(newSolid(s, max(wallToSpacing*spacingMm, thinnestMm)*(1+0.1*float64(try))), spacingMm)
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if holes := m.facesAtHoles(); best == nil || holes < fewest {
			best, fewest = m, holes
		}
		if fewest == 0 {
			break
		}
	}
	if !slices.Contains(best.surface, mesh.LVEndo) || !slices.Contains(best.surface, mesh.RVEndo) {
		return nil, errors.New("the labels do not have the shape of two ventricles; check the segmentation")
	}
	return best, nil
}

func newMeshed(s *solid, spacingMm float64) *meshed {
	box := noBox
	s.epicardium.each(func(n int, q r3.Vec) {
		if s.epicardium.values[n] < 0 {
			box = including(including(box, q), r3.Vec{X: q.X, Y: -q.Y, Z: q.Z})
		}
	})
	nodes, tets, onSurface := lattice.Mesh(lattice.Solid{Distance: s.distance}, widened(box, fieldStepMm+spacingMm), spacingMm)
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
	return m
}

// surfaceAt labels a point of the muscle's surface. An endocardium ends just beyond its valves.
func (m *solid) surfaceAt(q r3.Vec) mesh.Surface {
	const beyondValveMm = 2
	v := lvEndo
	if m.lumens[rvEndo].at(q) < m.lumens[lvEndo].at(q) {
		v = rvEndo
	}
	if m.lumens[v].at(q) > -m.epicardium.at(q) || m.cavities[v].at(q) > beyondValveMm && m.nearValve(q, 2*v, 2*v+1) {
		return mesh.Epi
	}
	return [2]mesh.Surface{mesh.LVEndo, mesh.RVEndo}[v]
}

// nearValve reports whether a point is on or near the rim of any of some valves.
func (m *solid) nearValve(q r3.Vec, valves ...int) bool {
	return slices.ContainsFunc(valves, func(i int) bool { return channel(&m.valves[i], q, m.valves[i].RadiusMm, 8, 16) < 5 })
}

// facesAtHoles counts the faces where two surfaces meet away from any valve.
func (m *meshed) facesAtHoles() (count int) {
	for _, face := range m.Boundary() {
		var has [mesh.Base + 1]bool
		for _, n := range face {
			has[m.surface[n]] = true
		}
		if has[mesh.LVEndo] && has[mesh.RVEndo] ||
			has[mesh.Epi] && (has[mesh.LVEndo] || has[mesh.RVEndo]) && !m.nearValve(m.Nodes[face[0]], mitral, aortic, tricuspid, pulmonary) {
			count++
		}
	}
	return count
}
