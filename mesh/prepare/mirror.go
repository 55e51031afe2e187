package prepare

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"
	"gonum.org/v1/gonum/stat"

	"github.com/cardiotwin/cardiotwin/internal/geom"
	"github.com/cardiotwin/cardiotwin/mesh"
	"github.com/cardiotwin/cardiotwin/mesh/meshio"
)

// read reads one of the files that share the heart's frame.
func (l *loader) read(path string) (*meshio.File, error) { return readMirrored(path, l.files.Mirror) }

// readMirrored reads a file and, if asked, changes the sign of x in its points and vectors.
func readMirrored(path string, mirrored bool) (*meshio.File, error) {
	f, err := meshio.Read(path)
	if err != nil || !mirrored {
		return f, err
	}
	mirror(f.Points)
	for _, a := range f.Arrays {
		for i := 0; a.Components == 3 && i < len(a.Values); i += 3 {
			a.Values[i] = -a.Values[i]
		}
	}
	// A tetrahedron would be left inside out, which other programs refuse.
	for i, kind := range f.CellTypes {
		if corners := f.Cell(i); kind == meshio.Tetrahedron || kind == meshio.QuadraticTetrahedron {
			corners[0], corners[1] = corners[1], corners[0]
		}
	}
	return f, nil
}

func mirror(points []r3.Vec) {
	for i := range points {
		points[i].X = -points[i].X
	}
}

// twist is the correlation, over the RV's endocardium up to a share of the LV's
// length, between the height above the apex and the angle round the LV toward the
// anterior wall. A real RV winds forward as it rises to its outflow tract, so its
// twist is positive, and its mirror image's is negative.
func twist(s *boundary, h *mesh.Heart, upTo float64) float64 {
	lv, rv := labelled(s, h.Surface, mesh.LVEndo), labelled(s, h.Surface, mesh.RVEndo)
	band := func(from, to float64) r3.Vec {
		return s.centre(slices.DeleteFunc(slices.Clone(lv), func(n int32) bool { return h.Coords[n].AB < from || h.Coords[n].AB > to }))
	}
	centre, toBase := s.centre(lv), geom.Unit(r3.Sub(band(0.5, 0.8), band(0, 0.25)))
	toRV := across(r3.Sub(s.centre(rv), centre), toBase)
	forward := r3.Cross(toBase, toRV)
	low, high := s.extent(lv, toBase)
	var heights, angles, areas []float64
	for _, n := range rv {
		if p, height := r3.Sub(s.points[n], centre), r3.Dot(s.points[n], toBase); height < low+upTo*(high-low) {
			heights, angles, areas = append(heights, height), append(angles, math.Atan2(r3.Dot(p, forward), r3.Dot(p, toRV))), append(areas, s.area[n])
		}
	}
	return stat.Correlation(heights, angles, areas)
}

// checkHandedness warns of a heart whose shape is that of a mirror image. The lower
// part of the RV must agree, since a slanting cut through the base twists the whole.
func (l *loader) checkHandedness() {
	if !(twist(l.boundary, l.Heart, math.Inf(1)) < -0.12 && twist(l.boundary, l.Heart, 0.7) < -0.04) {
		return
	}
	advice := "if its frame is left-handed, as that of an image's voxels often is, give --mirror"
	if l.files.Mirror {
		advice = "leave out --mirror"
	}
	l.warnf(WarnMirror, "the heart looks like a mirror image, with its outflow tract toward the back, so anterior and posterior may be swapped; %s", advice)
}

// windsBackward reports whether fibres follow the mirror image of the rule better than the rule itself.
func (l *loader) windsBackward(given []r3.Vec) bool {
	h := l.Heart
	var sum, count float64
	// The helix angle is steep on an endocardium, and has one sign in every heart.
	for _, face := range l.boundary.faces {
		a, b, c := face[0], face[1], face[2]
		if h.Surface[a] != mesh.LVEndo || h.Coords[a].AB < 0.3 || h.Coords[a].AB > 0.9 {
			continue
		}
		ab, ac := r3.Sub(h.Nodes[b], h.Nodes[a]), r3.Sub(h.Nodes[c], h.Nodes[a])
		round := geom.Unit(r3.Sub(r3.Scale(h.Coords[c].AB-h.Coords[a].AB, ab), r3.Scale(h.Coords[b].AB-h.Coords[a].AB, ac))) // along which ab is constant
		up := r3.Cross(geom.Unit(r3.Cross(ab, ac)), round)
		helix := func(v r3.Vec) float64 { return r3.Dot(v, round) * r3.Dot(v, up) }
		sum, count = sum+helix(given[a])*math.Copysign(1, helix(h.Fibre[a])), count+1
	}
	return sum < -0.15*count
}
