package leadfield

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/mesh"
)

const (
	// upstrokeMV is the rise of the transmembrane potential at activation.
	upstrokeMV = 100
	// cellConductivity is the intracellular conductivity, in S/m, as the mean of
	// its three principal values.
	cellConductivity = 0.1
)

// Tissue is the finite-element stiffness matrix of the intracellular space.
// It is safe for concurrent use.
type Tissue struct {
	// The links of each node to those with a higher number.
	start []int32
	links []link
	// lower has the node that each link belongs to.
	lower []int32
}

// link holds −∫∇φₐ·σ∇φᵦ in mm, for σ = 1 and for σ = f fᵀ.
type link struct {
	node             int32
	isotropic, fibre float32
}

// NewTissue assembles the matrix. Tissue that conducts slowly is a weaker
// source, as speed goes with the square root of conductivity.
func NewTissue(h *mesh.Heart) *Tissue {
	rows := make([][]link, len(h.Nodes))
	fibres := mesh.Heart{Mesh: h.Mesh, Fibre: h.Fibre} // spares the work on the sheets
	for t, tet := range h.Tets {
		gradients, volume := shapeGradients(h.Nodes, tet)
		if h.Conduction != nil {
			volume *= float64(h.Conduction[t] * h.Conduction[t])
		}
		if volume == 0 {
			continue
		}
		var fibre r3.Vec
		if h.Fibre != nil {
			fibre, _ = fibres.TetFrame(t)
		}
		for i := range 4 {
			for j := range i {
				a, b := min(tet[i], tet[j]), max(tet[i], tet[j])
				l := linkTo(&rows[a], b)
				l.isotropic -= float32(volume * r3.Dot(gradients[i], gradients[j]))
				l.fibre -= float32(volume * r3.Dot(gradients[i], fibre) * r3.Dot(gradients[j], fibre))
			}
		}
	}
	s := &Tissue{start: make([]int32, 1, len(rows)+1), links: slices.Concat(rows...)}
	s.lower = make([]int32, 0, len(s.links))
	for node, row := range rows {
		for range row {
			s.lower = append(s.lower, int32(node))
		}
		s.start = append(s.start, int32(len(s.lower)))
	}
	return s
}

func linkTo(row *[]link, node int32) *link {
	for i := range *row {
		if (*row)[i].node == node {
			return &(*row)[i]
		}
	}
	if *row == nil {
		*row = make([]link, 0, 8)
	}
	*row = append(*row, link{node: node})
	return &(*row)[len(*row)-1]
}

// shapeGradients returns the gradients of a tetrahedron's four linear shape
// functions and its volume, which is zero if it is flat.
func shapeGradients(nodes []r3.Vec, tet [4]int32) (g [4]r3.Vec, volume float64) {
	a, b, c := r3.Sub(nodes[tet[1]], nodes[tet[0]]), r3.Sub(nodes[tet[2]], nodes[tet[0]]), r3.Sub(nodes[tet[3]], nodes[tet[0]])
	det := r3.Dot(a, r3.Cross(b, c))
	if det*det <= 1e-12*r3.Norm2(a)*r3.Norm2(b)*r3.Norm2(c) {
		return g, 0
	}
	g[1], g[2], g[3] = r3.Scale(1/det, r3.Cross(b, c)), r3.Scale(1/det, r3.Cross(c, a)), r3.Scale(1/det, r3.Cross(a, b))
	g[0] = r3.Scale(-1, r3.Add(g[1], r3.Add(g[2], g[3])))
	return g, math.Abs(det) / 6
}

// Weights sets w to what each node adds to the leads when it activates, in mV,
// given the lead field z. The anisotropy is the intracellular conductivity
// along the fibres over that across them.
func (s *Tissue) Weights(w, z []Channels, anisotropy float64) {
	isotropic, fibre := sourceStrengths(anisotropy)
	clear(w)
	flow(w[:len(s.start)-1], z[:len(s.start)-1], s.start, s.links, isotropic, fibre)
}

// sourceStrengths returns the factors of a link's two parts, in mV·S/m.
func sourceStrengths(anisotropy float64) (isotropic, fibre float32) {
	across := upstrokeMV * cellConductivity * 3 / (anisotropy + 2)
	return float32(across), float32(across * (anisotropy - 1))
}

// Scaled returns the tissue with its conductivity multiplied by a factor at each
// node. It reuses the memory of an earlier result, which may be nil.
func (s *Tissue) Scaled(factors []float32, reuse *Tissue) *Tissue {
	if reuse == nil {
		reuse = &Tissue{start: s.start, lower: s.lower, links: make([]link, len(s.links))}
	}
	scaled, lower := reuse.links[:len(s.links)], s.lower[:len(s.links)]
	for i, l := range s.links {
		factor := (factors[lower[i]] + factors[l.node]) / 2
		scaled[i] = link{l.node, factor * l.isotropic, factor * l.fibre}
	}
	return reuse
}
