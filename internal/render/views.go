package render

import (
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/mesh"
)

// View is a camera under its clinical name.
type View struct {
	Name   string
	Camera Camera
}

// The views that are fixed to the body, as in fluoroscopy.
var (
	Anterior  = Camera{}
	Posterior = Camera{AzimuthDeg: 180}
	// RAO shows the ventricles from base to apex, and LAO shows them side by side.
	RAO = Camera{AzimuthDeg: -30}
	LAO = Camera{AzimuthDeg: 45}
)

// Views returns the standard views: those of fluoroscopy, then those along the heart's own axes.
func (s *Surface) Views() []View {
	return []View{
		{"anterior", Anterior},
		{"RAO 30", RAO},
		{"LAO 45", LAO},
		{"left lateral", Camera{AzimuthDeg: 90}},
		{"posterior", Posterior},
		{"apical", s.Apical()},
		{"basal", s.Basal()},
		{"anterior wall", s.Upright()},
		{"inferior wall", lookFrom(r3.Scale(-1, s.axes.anterior), s.axes.base)},
	}
}

// ViewNamed returns the index in Views of the view with a name, or 0.
func (s *Surface) ViewNamed(name string) int {
	return max(slices.IndexFunc(s.Views(), func(v View) bool { return v.Name == name }), 0)
}

// Apical looks up the long axis with the anterior wall on top, as the bullseye does.
func (s *Surface) Apical() Camera { return lookFrom(r3.Scale(-1, s.axes.base), s.axes.anterior) }

// Basal looks down the long axis into both ventricles.
func (s *Surface) Basal() Camera { return lookFrom(s.axes.base, s.axes.anterior) }

// Upright faces the anterior wall with the apex down, and so shows the ventricles side by side.
func (s *Surface) Upright() Camera { return lookFrom(s.axes.anterior, s.axes.base) }

// Section is a standard cut, and a camera that looks into what it leaves.
type Section struct {
	View
	Plane Plane
}

// Sections returns the standard cuts. The first is the four-chamber one.
func (s *Surface) Sections() []Section {
	a := s.axes
	section := func(name string, normal, up, through r3.Vec) Section {
		// Seen a little from the side, a cut shows the depth of its cavities.
		return Section{View{name, lookFrom(normal, up).Turned(0, -12)}, Plane{normal, r3.Dot(normal, through)}}
	}
	return []Section{
		section("four-chamber, inferior half", a.anterior, a.base, a.lv),
		section("four-chamber, anterior half", r3.Scale(-1, a.anterior), a.base, a.lv),
		section("two-chamber, LV septum", r3.Scale(-1, a.right), a.base, a.lv),
		section("two-chamber, LV lateral wall", a.right, a.base, a.lv),
		section("short axis, apical half", a.base, a.anterior, a.lv),
	}
}

// axes are the heart's own directions, in the body frame.
type axes struct {
	base, right, anterior r3.Vec // from the apex, toward the RV, toward the anterior wall
	lv                    r3.Vec // the middle of the LV, from the surface's centre
}

// usualAxes serve for a mesh without coordinates.
var usualAxes = axesAlong(r3.Vec{X: -0.62, Y: 0.55, Z: 0.55}, r3.Vec{X: -0.72, Y: -0.68, Z: -0.1})

func axesAlong(base, right r3.Vec) axes {
	base = r3.Unit(base)
	anterior := r3.Unit(r3.Cross(base, right))
	return axes{base: base, right: r3.Cross(anterior, base), anterior: anterior}
}

// findAxes reads the directions from the middles of the segments.
func (s *Surface) findAxes() axes {
	var sums [mesh.NumSegments + 1]r3.Vec
	var counts [mesh.NumSegments + 1]float64
	for node, segment := range s.heart.Segment {
		sums[segment], counts[segment] = r3.Add(sums[segment], s.heart.Nodes[node]), counts[segment]+1
	}
	middle := func(segments ...mesh.Segment) r3.Vec {
		var sum r3.Vec
		n := 0.0
		for _, segment := range segments {
			if counts[segment] > 0 {
				sum, n = r3.Add(sum, r3.Scale(1/counts[segment], sums[segment])), n+1
			}
		}
		return s.Place(r3.Scale(1/n, sum))
	}
	lv := middle(7, 8, 9, 10, 11, 12)
	a := axesAlong(r3.Sub(middle(1, 2, 3, 4, 5, 6), middle(17)), r3.Sub(middle(18, 19, 20, 21, 22, 23), lv))
	if !finite(r3.Norm2(a.right)) {
		return usualAxes
	}
	// In a mirrored heart the cross product points to the inferior wall.
	if r3.Dot(a.anterior, r3.Sub(middle(1, 7), middle(4, 10))) < 0 {
		a.anterior = r3.Scale(-1, a.anterior)
	}
	a.lv = lv
	return a
}
