package render

import (
	"cmp"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/mesh"
)

// Landmark is a part of the anatomy by which a picture of the heart is read.
type Landmark struct {
	Kind LandmarkKind
	// Name is in words, such as "mitral valve". Short, such as "MV", fits on a picture.
	Name, Short string
	// At is where its name belongs, in the frame of the heart's nodes.
	At r3.Vec
	// Line follows a Ring or a Groove, or the middle of a Vessel, in the same frame.
	// A Ring's last point is its first.
	Line []r3.Vec
	// RadiusMM is a Vessel's.
	RadiusMM float64
}

// LandmarkKind says how a landmark is drawn. The zero value is none.
type LandmarkKind uint8

const (
	// Ring is a valve's annulus or, in a heart that is cut off below its valves, the rim of a cavity.
	Ring LandmarkKind = iota + 1
	// Groove is where the ventricles meet on the epicardium.
	Groove
	// Spot is a place with a name and no line: the apex, or an outflow tract.
	Spot
	// Vessel is the stump of a great artery. It is a sketch that stands on
	// its valve's ring, and no part of the mesh.
	Vessel
)

// Colour returns the colour that landmarks of a kind are drawn in.
func (k LandmarkKind) Colour() RGB {
	switch k {
	case Groove:
		return Hex(0xf4f6fa)
	case Vessel:
		return Hex(0xa9b4c6)
	}
	return Hex(0xa8eeff)
}

// Landmarks returns those that the heart has: none without labelled surfaces and
// coordinates, and no vessels without their valves. Callers must not change them.
func (s *Surface) Landmarks() []Landmark { return s.landmarks }

// unplace is the inverse of Place.
func (s *Surface) unplace(p r3.Vec) r3.Vec {
	return s.turn.unsee(r3.Sub(r3.Add(p, s.centre), s.heart.Body.Shift))
}

// findLandmarks needs the whole boundary, before any thinning, and the axes.
func (s *Surface) findLandmarks() []Landmark {
	if len(s.heart.Surface) != len(s.heart.Nodes) || len(s.heart.Coords) != len(s.heart.Nodes) {
		return nil
	}
	found := slices.Concat(s.rings(mesh.LV), s.rings(mesh.RV), s.grooves(), s.spots())
	for i := range found {
		l := &found[i]
		l.At, l.Line = s.unplace(l.At), slices.Clone(l.Line)
		for k, p := range l.Line {
			l.Line[k] = s.unplace(p)
		}
	}
	return found
}

// rings returns the openings of one ventricle's endocardium at its base, and the vessel on its outflow valve.
func (s *Surface) rings(v mesh.Ventricle) []Landmark {
	// A border that is shorter, or lower down, is a hole or a stray label.
	const leastMM, leastAB = 35, 0.7
	endo := [...]mesh.Surface{mesh.LV: mesh.LVEndo, mesh.RV: mesh.RVEndo}[v]
	borders := s.borders(func(int32) bool { return true }, func(node int32) bool { return s.heart.Surface[node] == endo })
	borders = slices.DeleteFunc(borders, func(b border) bool { return !b.closed || b.lengthMM < leastMM || b.meanAB < leastAB })
	ring := func(b border, name, short string) Landmark {
		return Landmark{Kind: Ring, Name: name, Short: short, At: middleOf(b.line[1:]), Line: b.line}
	}
	switch len(borders) {
	case 0:
		return nil
	case 1:
		return []Landmark{ring(borders[0], "base of the "+v.String(), v.String()+" base")}
	}
	// In both ventricles the outflow valve is the anterior one. The aortic also lies toward the RV.
	in, out, forward := borders[0], borders[1], s.axes.anterior
	if v == mesh.LV {
		forward = r3.Add(forward, s.axes.right)
	}
	if r3.Dot(forward, r3.Sub(middleOf(in.line), middleOf(out.line))) > 0 {
		in, out = out, in
	}
	if v == mesh.LV {
		return []Landmark{ring(in, "mitral valve", "MV"), ring(out, "aortic valve", "AoV"), s.vessel(out.line, "aorta", "Ao", 44, 0.9)}
	}
	return []Landmark{ring(in, "tricuspid valve", "TV"), ring(out, "pulmonary valve", "PV"), s.vessel(out.line, "pulmonary trunk", "PA", 16, 0)}
}

// grooves follows the border between the ventricles over the epicardium, and parts it where it is nearest to the apex.
func (s *Surface) grooves() []Landmark {
	// Above this the border winds between the valves, where there is no groove.
	const topAB = 0.93
	h := s.heart
	borders := s.borders(
		func(node int32) bool { return h.Surface[node] == mesh.Epi && h.Coords[node].AB < topAB },
		func(node int32) bool { return h.Coords[node].Ventricle == mesh.LV })
	if len(borders) == 0 {
		return nil
	}
	line := borders[0].line
	byHeight := func(a, b r3.Vec) int { return cmp.Compare(r3.Dot(a, s.axes.base), r3.Dot(b, s.axes.base)) }
	if borders[0].closed {
		top := slices.Index(line, slices.MaxFunc(line, byHeight))
		line = slices.Concat(line[top:], line[1:top+1])
	}
	lowest := slices.Index(line, slices.MinFunc(line, byHeight))
	front, back := line[:lowest+1], line[lowest:]
	if r3.Dot(s.axes.anterior, r3.Sub(middleOf(front), middleOf(back))) < 0 {
		front, back = back, front
	}
	return slices.DeleteFunc([]Landmark{
		{Kind: Groove, Name: "anterior interventricular groove", Short: "ant. groove", At: front[len(front)/2], Line: front},
		{Kind: Groove, Name: "posterior interventricular groove", Short: "post. groove", At: back[len(back)/2], Line: back},
	}, func(l Landmark) bool { return len(l.Line) < 2 })
}

// spots finds the apex, and the outflow tracts where mesh.SiteOf puts them.
func (s *Surface) spots() (spots []Landmark) {
	var tip, rvot, lvot []r3.Vec
	for _, p := range s.points {
		surface, c := s.heart.Surface[p.node], s.heart.Coords[p.node]
		switch site := mesh.SiteOf(c); {
		case surface == mesh.Epi && mesh.SegmentOf(c) == 17:
			tip = append(tip, p.at)
		case surface == mesh.Epi && site == mesh.RVOT:
			rvot = append(rvot, p.at)
		case surface == mesh.LVEndo && site == mesh.LVOT:
			lvot = append(lvot, p.at)
		}
	}
	add := func(points []r3.Vec, name, short string) {
		if len(points) == 0 {
			return
		}
		middle := middleOf(points)
		at := slices.MinFunc(points, func(a, b r3.Vec) int { return cmp.Compare(r3.Norm2(r3.Sub(a, middle)), r3.Norm2(r3.Sub(b, middle))) })
		spots = append(spots, Landmark{Kind: Spot, Name: name, Short: short, At: at})
	}
	add(tip, "apex", "apex")
	add(rvot, mesh.RVOT.Title(), "RVOT")
	add(lvot, mesh.LVOT.Title(), "LVOT")
	return spots
}

func middleOf(points []r3.Vec) (middle r3.Vec) {
	for _, p := range points {
		middle = r3.Add(middle, r3.Scale(1/float64(len(points)), p))
	}
	return middle
}
