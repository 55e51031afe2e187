package prepare

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/internal/geom"
	"github.com/cardiotwin/cardiotwin/internal/rank"
	"github.com/cardiotwin/cardiotwin/mesh"
)

const (
	// Below cavityOpenness a node is surely in a cavity, and above
	// outsideOpenness surely not.
	cavityOpenness  = 0.7
	outsideOpenness = 0.85
	// smallestCavity is a share of the whole boundary; a ventricle has about a quarter.
	smallestCavity = 0.05
	// A cavity that is cut open has a mouth nearly as wide as itself; valves are narrower.
	cutMouth = 0.7
	// The faces of a cut base lie within 30° of one another.
	baseCos = 0.866
)

var (
	errNoCavity  = errors.New("the mesh has no cavity, so it is not a heart's muscle; give a mesh of the walls of both ventricles")
	errOneCavity = errors.New("the mesh has only one cavity, like a left ventricle alone; a 12-lead ECG needs both ventricles")
	errCavities  = errors.New("cavities, so it has atria or vessels too")
	errNoSeptum  = errors.New("the mesh's two cavities share no septum, so it is not a heart; give a mesh of the walls of both ventricles")
)

var endocardia = [2]mesh.Surface{mesh.LV: mesh.LVEndo, mesh.RV: mesh.RVEndo}

// findSurfaces labels every boundary node. It keeps the given labels, which
// may be nil, and also returns their lvEvidence.
func findSurfaces(s *boundary, given []mesh.Surface) (labels []mesh.Surface, evidence float64, err error) {
	if given == nil {
		given = make([]mesh.Surface, len(s.points))
	}
	f := finder{boundary: s, given: given, labels: slices.Clone(given), open: s.openness()}
	for _, surface := range given {
		f.isGiven[surface] = true
	}
	if err := f.seedCavities(); err != nil {
		return nil, 0, err
	}
	f.findCut()
	if err := f.seedEpicardium(); err != nil {
		return nil, 0, err
	}
	f.grow()
	if !f.has(mesh.LVEndo) && !f.has(mesh.RVEndo) && !slices.Contains(f.onCut, true) {
		f.followRims()
	}
	for _, surface := range []mesh.Surface{mesh.LVEndo, mesh.RVEndo, mesh.Epi} {
		if !slices.Contains(f.labels, surface) {
			return nil, 0, errNoCavity
		}
	}
	evidence = s.lvEvidence(f.labels, labelled(s, f.labels, mesh.Epi))
	if evidence < 0 && !f.has(mesh.LVEndo) && !f.has(mesh.RVEndo) {
		swapSides(f.labels)
		evidence = -evidence
	}
	return f.labels, evidence, nil
}

type finder struct {
	*boundary
	given, labels []mesh.Surface
	isGiven       [mesh.Base + 1]bool
	open          []float64
	axis          r3.Vec // toward the base
	onCut         []bool // per face
}

func (f *finder) has(surface mesh.Surface) bool { return f.isGiven[surface] }

func (f *finder) inCavity(n int32) bool { return isEndo(f.labels[n]) }

func isEndo(s mesh.Surface) bool { return s == mesh.LVEndo || s == mesh.RVEndo }

// seedCavities labels the depths of the cavities that were not given.
func (f *finder) seedCavities() error {
	var missing []mesh.Surface
	for _, surface := range endocardia {
		if !f.has(surface) {
			missing = append(missing, surface)
		} else if err := f.checkGiven(surface); err != nil {
			return err
		}
	}
	if len(missing) == 0 {
		return nil
	}
	most := 0
	// A shaded crest of the septum joins the cavities until the threshold falls.
	for _, below := range []float64{cavityOpenness, 0.55, 0.4, 0.25} {
		cavities := f.patches(func(n int32) bool { return f.open[n] < below && f.given[n] == mesh.Interior })
		cavities = slices.DeleteFunc(cavities, func(p patch) bool { return p.area < smallestCavity*f.total })
		if len(cavities) > len(missing) && cavities[len(missing)].area > 0.4*cavities[len(missing)-1].area {
			return fmt.Errorf("the mesh has %d %w", len(cavities)+2-len(missing), errCavities)
		}
		if most = max(most, len(cavities)); len(cavities) < len(missing) {
			continue
		}
		for i, surface := range missing {
			paint(f.labels, cavities[i], surface)
		}
		return nil
	}
	if most == 0 && len(missing) == 2 {
		return errNoCavity
	}
	if len(missing) == 2 && f.seedAcrossHole() {
		return nil
	}
	return errOneCavity
}

// seedAcrossHole parts two cavities that a hole in the septum has joined. It leaves
// out the places where only a small ball fits, until the hole is among them.
func (f *finder) seedAcrossHole() bool {
	shaded := f.where(func(n int32) bool { return f.open[n] < cavityOpenness })
	index, roomMm := newNearest(f.points, shaded), make([]float64, len(f.points))
	for _, n := range shaded {
		b, _ := f.ballAt(n, index)
		roomMm[n] = b.mm
	}
	for _, leastMm := range []float64{3, 6, 9, 12} {
		parts := f.patches(func(n int32) bool { return roomMm[n] > leastMm && f.given[n] == mesh.Interior })
		if len(parts) >= 2 && parts[1].area > max(smallestCavity*f.total, 0.25*parts[0].area) {
			paint(f.labels, parts[0], mesh.LVEndo)
			paint(f.labels, parts[1], mesh.RVEndo)
			return true
		}
	}
	return false
}

func (f *finder) checkGiven(surface mesh.Surface) error {
	wall := f.patchOf(labelled(f.boundary, f.given, surface))
	switch {
	case wall.area < smallestCavity*f.total:
		return fmt.Errorf("the labels give the %v only %.1f%% of the mesh's surface; label all of it, or none", surface, 100*wall.area/f.total)
	case f.meanOpenness(wall) > cavityOpenness:
		return fmt.Errorf("what is labelled as the %v lies on the outside of the heart; check the labels", surface)
	}
	return nil
}

// findCut marks the faces of the base, if the heart was cut open there.
func (f *finder) findCut() {
	f.onCut = make([]bool, len(f.faces))
	walls := f.where(f.inCavity)
	mouth := f.mouth(walls)
	f.axis = geom.Unit(mouth)
	widest := f.widthAlong(walls, f.axis)
	f.markLedges() // the first pass only corrects the axis
	if flat := f.markLedges(); !flat && geom.Length(mouth) < cutMouth*widest {
		clear(f.onCut)
		return
	}
	touches := make([]bool, len(f.points))
	for i, face := range f.faces {
		if f.onCut[i] {
			touches[face[0]], touches[face[1]], touches[face[2]] = true, true, true
		}
	}
	ledges := f.patches(func(n int32) bool { return touches[n] })
	for _, ledge := range ledges {
		for _, n := range ledge.nodes {
			touches[n] = ledge.area > 0.1*ledges[0].area
		}
	}
	for i, face := range f.faces {
		f.onCut[i] = f.onCut[i] && touches[face[0]]
	}
}

// markLedges marks the open faces that look along the axis, and turns the axis
// to their mean. It reports whether they mostly lie in one plane.
func (f *finder) markLedges() (flat bool) {
	const planeMm = 0.5
	var sum r3.Vec
	var heights, areas []float64
	for i, face := range f.faces {
		v := f.areaVector(int32(i))
		// The sign is ignored, since a flat tetrahedron has no outside.
		cos := r3.Dot(geom.Unit(v), f.axis)
		if f.onCut[i] = math.Abs(cos) > baseCos && f.mayBeCut(face); f.onCut[i] {
			sum = geom.Plus(sum, math.Copysign(1, cos), v)
			heights, areas = append(heights, r3.Dot(f.points[face[0]], f.axis)), append(areas, geom.Length(v))
		}
	}
	if geom.Length(sum) < 0.01*f.total {
		return false
	}
	f.axis = geom.Unit(sum)
	level, inPlane := rank.Quantile(slices.Clone(heights), 0.5), 0.0
	for i, height := range heights {
		if math.Abs(height-level) < planeMm {
			inPlane += areas[i]
		}
	}
	return inPlane > 0.7*geom.Length(sum)
}

// mayBeCut rules out the floors of the cavities and the outside of the apex.
func (f *finder) mayBeCut(face [3]int32) bool {
	var open, up float64
	for _, n := range face {
		open, up = max(open, f.open[n]), up+r3.Dot(f.normal[n], f.axis)
	}
	return open > cavityOpenness && up > 0
}

func (f *finder) seedEpicardium() error {
	if f.has(mesh.Epi) {
		return nil
	}
	outside := f.patches(func(n int32) bool {
		return f.labels[n] == mesh.Interior && f.open[n] > outsideOpenness &&
			!slices.ContainsFunc(f.around.at(n), func(face int32) bool { return f.onCut[face] })
	})
	if len(outside) == 0 {
		return errors.New("no part of the mesh's surface is left for the epicardium; check the labels")
	}
	paint(f.labels, outside[0], mesh.Epi)
	return nil
}

// grow spreads the labels up to the cut, and gives the cut what they cannot reach.
func (f *finder) grow() {
	onlyCut := func(n int32) bool {
		return !slices.ContainsFunc(f.around.at(n), func(face int32) bool { return !f.onCut[face] })
	}
	// An endocardium that was given stays as it is, but for its holes.
	seeds := f.where(func(n int32) bool {
		return f.labels[n] != mesh.Interior && f.labels[n] != mesh.Base && (f.given[n] == mesh.Interior || f.given[n] == mesh.Epi) && !onlyCut(n)
	})
	_, from := f.march(seeds, func(face int32) bool {
		return !f.onCut[face] && slices.ContainsFunc(f.faces[face][:], func(n int32) bool { return f.given[n] == mesh.Interior })
	})
	_, anyFrom := f.march(f.where(func(n int32) bool { return f.labels[n] != mesh.Interior }), func(face int32) bool { return !f.onCut[face] })
	seeded := slices.Clone(f.labels)
	for _, n := range f.nodes {
		switch {
		case f.given[n] != mesh.Interior:
		case onlyCut(n):
			f.labels[n] = mesh.Base
		case from[n] >= 0 && f.open[n] > cavityOpenness && f.has(seeded[anyFrom[n]]):
			f.labels[n] = seeded[from[n]]
		case anyFrom[n] >= 0:
			f.labels[n] = seeded[anyFrom[n]]
		case slices.ContainsFunc(f.around.at(n), func(face int32) bool { return f.onCut[face] }):
			f.labels[n] = mesh.Base
		default: // the lining of a void in the wall stays interior
		}
	}
}
