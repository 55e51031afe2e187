package mesh

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/spatial/r3"
)

// Validate reports the first fault that makes the heart unusable. The values
// at a node that no tetrahedron uses are not checked.
func (h *Heart) Validate() error {
	if err := h.Mesh.Validate(); err != nil {
		return err
	}
	if err := h.checkLengths(); err != nil {
		return err
	}
	var labelled [Base + 1]bool
	for n, used := range h.usedNodes() {
		if !used {
			continue
		}
		if err := h.checkNode(n); err != nil {
			return fmt.Errorf("node %d: %w", n, err)
		}
		labelled[h.Surface[n]] = true
	}
	for _, s := range []Surface{LVEndo, RVEndo, Epi} {
		if !labelled[s] {
			return fmt.Errorf("no node is labelled as %v; a heart needs both ventricles", s)
		}
	}
	for tet, c := range h.Conduction {
		if !(c >= 0 && c <= math.MaxFloat32) {
			return fmt.Errorf("tetrahedron %d has a conduction of %g; it must be 0 or more", tet, c)
		}
	}
	for e, p := range h.Electrodes {
		if !finite(p) {
			return fmt.Errorf("electrode %v has no finite position", Electrode(e))
		}
	}
	if !finite(h.Body.Turn) || !finite(h.Body.Shift) {
		return errors.New("the heart's pose in the body is not finite")
	}
	if err := h.Scan.Validate(); err != nil {
		return err
	}
	return h.ValidateTorso()
}

func (h *Heart) checkLengths() error {
	for _, field := range []struct {
		name string
		n    int
	}{
		{"coordinates", len(h.Coords)}, {"surface labels", len(h.Surface)}, {"segments", len(h.Segment)},
		{"fibres", len(h.Fibre)}, {"sheets", len(h.Sheet)},
	} {
		if field.n != len(h.Nodes) {
			return fmt.Errorf("the heart has %d %s for %d nodes", field.n, field.name, len(h.Nodes))
		}
	}
	if h.Conduction != nil && len(h.Conduction) != len(h.Tets) {
		return fmt.Errorf("the heart has %d conduction values for %d tetrahedra", len(h.Conduction), len(h.Tets))
	}
	return nil
}

func (h *Heart) checkNode(n int) error {
	isUnit := func(v r3.Vec) bool { return math.Abs(r3.Norm2(v)-1) < 2e-3 }
	switch c := h.Coords[n]; {
	case c.Ventricle > RV:
		return fmt.Errorf("ventricle %d is neither 0 (LV) nor 1 (RV)", c.Ventricle)
	case !(min(c.AB, c.RT, c.TM) >= 0 && max(c.AB, c.RT, c.TM) <= 1):
		return fmt.Errorf("ab, rt and tm are %g, %g and %g; each must be from 0 to 1", c.AB, c.RT, c.TM)
	case h.Surface[n] > Base:
		return fmt.Errorf("surface label %d is unknown", h.Surface[n])
	case h.Segment[n] < 1 || h.Segment[n] > NumSegments:
		return fmt.Errorf("segment %d is not from 1 to %d", h.Segment[n], NumSegments)
	case !isUnit(h.Fibre[n]):
		return fmt.Errorf("the fibre has length %g, not 1", r3.Norm(h.Fibre[n]))
	case !isUnit(h.Sheet[n]):
		return fmt.Errorf("the sheet has length %g, not 1", r3.Norm(h.Sheet[n]))
	}
	return nil
}

func (m *Mesh) usedNodes() []bool {
	used := make([]bool, len(m.Nodes))
	for _, tet := range m.Tets {
		for _, n := range tet {
			used[n] = true
		}
	}
	return used
}
