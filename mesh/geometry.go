package mesh

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/internal/geom"
	"github.com/cardiotwin/cardiotwin/internal/lattice"
)

// maxTets keeps the index of every face within an int32.
const maxTets = math.MaxInt32 / 4

// Validate reports the first fault that makes the mesh unusable. Unused nodes,
// slivers and inverted tetrahedra are common in real meshes, and are allowed.
// The other methods assume a valid mesh.
func (m *Mesh) Validate() error {
	if len(m.Tets) == 0 {
		return errors.New("the mesh has no tetrahedra")
	}
	if len(m.Tets) > maxTets {
		return fmt.Errorf("the mesh has %d tetrahedra, over the limit of %d", len(m.Tets), maxTets)
	}
	const hugeMm2 = 1e100
	huge := false
	for i, p := range m.Nodes {
		if huge = huge || r3.Norm2(p) > hugeMm2; !finite(p) {
			return fmt.Errorf("node %d is at (%g, %g, %g), which is not a finite position", i, p.X, p.Y, p.Z)
		}
	}
	for i, tet := range m.Tets {
		for k, n := range tet {
			if n < 0 || int(n) >= len(m.Nodes) {
				return fmt.Errorf("tetrahedron %d uses node %d, but the %d nodes are numbered from 0", i, n, len(m.Nodes))
			}
			for _, earlier := range tet[:k] {
				if earlier == n {
					return fmt.Errorf("tetrahedron %d uses node %d twice", i, n)
				}
			}
		}
	}
	if !huge && m.signedVolume(0) != 0 { // so the sum can be neither zero nor too large
		return nil
	}
	if v := m.Volume(); !(v > 0) || math.IsInf(v, 0) {
		return fmt.Errorf("the mesh has a volume of %g mm³", v)
	}
	return nil
}

// Volume returns the volume in mm³. Inverted tetrahedra count as positive.
func (m *Mesh) Volume() float64 {
	var sum float64
	for i := range m.Tets {
		sum += math.Abs(m.signedVolume(i))
	}
	return sum
}

// Centre returns the centre of volume.
func (m *Mesh) Centre() r3.Vec {
	var sum r3.Vec
	for i, t := range m.Tets {
		sum = r3.Add(sum, r3.Scale(math.Abs(m.signedVolume(i)), lattice.CornersOf(m.Nodes, t).Centre()))
	}
	return r3.Scale(1/m.Volume(), sum)
}

// Bounds returns the smallest box round the nodes that tetrahedra use.
func (m *Mesh) Bounds() r3.Box {
	if len(m.Tets) == 0 {
		return r3.Box{}
	}
	box := m.boundsOf(m.Tets[0][:])
	for n, used := range m.usedNodes() {
		if used {
			box = geom.Including(box, m.Nodes[n])
		}
	}
	return box
}

func (m *Mesh) boundsOf(nodes []int32) r3.Box {
	box := r3.Box{Min: m.Nodes[nodes[0]], Max: m.Nodes[nodes[0]]}
	for _, n := range nodes[1:] {
		box = geom.Including(box, m.Nodes[n])
	}
	return box
}

func (m *Mesh) signedVolume(tet int) float64 {
	t := m.Tets[tet]
	a := m.Nodes[t[0]]
	return r3.Dot(r3.Cross(r3.Sub(m.Nodes[t[1]], a), r3.Sub(m.Nodes[t[2]], a)), r3.Sub(m.Nodes[t[3]], a)) / 6
}

func finite(p r3.Vec) bool {
	const most = math.MaxFloat64
	return math.Abs(p.X) <= most && math.Abs(p.Y) <= most && math.Abs(p.Z) <= most
}

func lerp(a, b r3.Vec, t float64) r3.Vec {
	return r3.Vec{X: a.X + t*(b.X-a.X), Y: a.Y + t*(b.Y-a.Y), Z: a.Z + t*(b.Z-a.Z)}
}
