package prepare

import (
	"fmt"
	"math"
	"path/filepath"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/internal/geom"
	"github.com/cardiotwin/cardiotwin/mesh"
	"github.com/cardiotwin/cardiotwin/mesh/meshio"
)

// place sets the heart's electrodes and its pose in the body.
func (l *loader) place() error {
	h := l.Heart
	byAxes := turnByAxes(l.boundary, h)
	source, err := l.readElectrodes()
	if err != nil {
		return err
	}
	if h.ElectrodesMeasured = source != ""; !h.ElectrodesMeasured {
		how := "placed by its own axes"
		if keeps, err := l.keepsTilt(byAxes); err != nil {
			return err
		} else if keeps {
			how, byAxes = fmt.Sprintf("tilted as in the scanner, %.0f° from the usual", degreesBetween(r3.Vec{}, byAxes)), r3.Vec{}
		}
		h.Body = bodyFrame(&h.Mesh, byAxes)
		for e, p := range mesh.StandardElectrodes() {
			h.Electrodes[e] = h.Body.Inverse().Apply(p)
		}
		l.notef("Electrodes", "standard, with the heart %s", how)
		return nil
	}
	if l.files.Mirror {
		mirror(h.Electrodes[:])
	}
	turn, mirrored := turnByElectrodes(h.Electrodes)
	h.Body = bodyFrame(&h.Mesh, turn)
	// The scanner knows the body's axes better than nine electrodes show them.
	const agreeDegrees = 30
	if l.isUpright(byAxes) && degreesBetween(turn, r3.Vec{}) < agreeDegrees {
		h.Body = bodyFrame(&h.Mesh, r3.Vec{})
	}
	if err := l.checkElectrodes(); err != nil {
		return fmt.Errorf("%s: %w", source, err)
	}
	const oddDegrees = 75
	if mirrored {
		l.warnf(WarnElectrodes, "the electrodes lie as in a mirror; check their names and --mirror, which undoes a left-handed frame")
	} else if degrees := degreesBetween(turn, byAxes); degrees > oddDegrees {
		l.warnf(WarnElectrodes, "among these electrodes the heart is turned %.0f° from the usual; check that they share its frame", degrees)
	}
	l.notef("Electrodes", "from %s", filepath.Base(source))
	return nil
}

// readElectrodes returns the path that they came from, or "" if there are none.
func (l *loader) readElectrodes() (source string, err error) {
	h := l.Heart
	if l.files.Electrodes == "" {
		stored := l.extra.vectors(fieldElectrodes)
		if stored == nil {
			return "", nil
		}
		if len(stored) != len(h.Electrodes) {
			return "", l.blame(fmt.Errorf("it holds %d electrodes, not %d; give them with --electrodes", len(stored), len(h.Electrodes)))
		}
		h.Electrodes = mesh.Electrodes(stored)
		return l.files.Heart, nil
	}
	f, err := meshio.ReadElectrodes(l.files.Electrodes)
	if err != nil {
		return "", err
	}
	if f.AssumedOrder != "" {
		l.warnf(WarnAssumed, "the electrodes have no names, and are taken to be %s", f.AssumedOrder)
	}
	for e, p := range f.Positions {
		h.Electrodes[e] = r3.Scale(l.Unit.Mm(), p)
	}
	return l.files.Electrodes, nil
}

// The path from V1 to V6, from a small child's chest to a very large adult's.
// The two are less than tenfold apart, so at most one unit fits.
const shortestChestMm, longestChestMm = 70, 600

func (l *loader) checkElectrodes() error {
	const (
		nearestMm      = 3
		farthestChest  = 300
		farthestLimbMm = 1600
	)
	h := l.Heart
	if err := l.checkElectrodeUnit(); err != nil {
		return err
	}
	wall := newNearest(h.Nodes, l.boundary.nodes)
	for i, p := range h.Electrodes {
		e, limit := mesh.Electrode(i), float64(farthestChest)
		if e < mesh.V1 {
			limit = farthestLimbMm
		}
		n, mm := wall.to(p)
		if mm < nearestMm || isEndo(h.Surface[n]) && l.boundary.openness()[n] < 0.5 || l.boundary.encloses(p) {
			return fmt.Errorf("electrode %v is inside the heart; give positions on the skin, in the frame of the mesh", e)
		}
		if !(mm <= limit) {
			return fmt.Errorf("electrode %v is %.0f mm from the heart; give the electrodes in the frame of the mesh", e, mm)
		}
	}
	return nil
}

func (l *loader) checkElectrodeUnit() error {
	var chest float64
	for e := mesh.V1; e < mesh.V6; e++ {
		chest += geom.Distance(l.Heart.Electrodes[e], l.Heart.Electrodes[e+1])
	}
	fits := func(mm float64) bool { return mm >= shortestChestMm && mm <= longestChestMm }
	if fits(chest) {
		return nil
	}
	for _, other := range []meshio.Unit{meshio.Micrometre, meshio.Millimetre, meshio.Centimetre, meshio.Metre} {
		if fits(chest / l.Unit.Mm() * other.Mm()) {
			return fmt.Errorf("the electrodes seem to be in %s, but the mesh is in %s; give both in the same units", other, l.Unit)
		}
	}
	return fmt.Errorf("from V1 to V6 is %.4g mm, which fits no chest; check the electrodes and their units", chest)
}

// encloses reports whether p is in the muscle, by the solid angle of the boundary.
func (s *boundary) encloses(p r3.Vec) bool {
	var angle float64
	for f, face := range s.faces {
		d := r3.Sub(r3.Scale(1.0/3, r3.Add(s.points[face[0]], r3.Add(s.points[face[1]], s.points[face[2]]))), p)
		angle += r3.Dot(s.areaVector(int32(f)), d) / (r3.Norm2(d) * geom.Length(d))
	}
	return angle > 2*math.Pi
}
