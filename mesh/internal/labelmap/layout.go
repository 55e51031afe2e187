package labelmap

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/internal/geom"
	"github.com/cardiotwin/cardiotwin/mesh"
)

// frame is that of the built-in family, laid on a patient's heart: its origin is at the tip of the
// LV's cavity, z leads to the base and x to the RV. A small heart is enlarged in it to an
// adult's, so that every length in this package may be thought of as an adult's.
type frame struct {
	origin, x, y, z r3.Vec
	// scale is the patient's mm in one of the frame's. It is at most 1.
	scale float64
}

func (f *frame) turnIn(d r3.Vec) r3.Vec {
	return r3.Vec{X: r3.Dot(d, f.x), Y: r3.Dot(d, f.y), Z: r3.Dot(d, f.z)}
}

func (f *frame) turnOut(d r3.Vec) r3.Vec {
	return geom.Plus(geom.Plus(r3.Scale(d.X, f.x), d.Y, f.y), d.Z, f.z)
}

func (f *frame) in(p r3.Vec) r3.Vec { return r3.Scale(1/f.scale, f.turnIn(r3.Sub(p, f.origin))) }

func (f *frame) out(q r3.Vec) r3.Vec { return geom.Plus(f.origin, f.scale, f.turnOut(q)) }

// layout is how a heart lies among its voxels. Its lengths are in the frame.
type layout struct {
	*parts
	frame
	// sliceAxis is the voxels' axis that runs along the heart, or -1 if none does.
	sliceAxis int
	// stack is set for thick short-axis slices, each of which may have been shifted by breathing.
	stack bool
	// Between bottom and top there are labels. Between knownFrom and knownTo, the lack of one means something too.
	bottom, top, knownFrom, knownTo float64
	// radiusMm is that of the LV's widest section, and lengthMm leads to its mitral valve.
	radiusMm, lengthMm float64
	// openApex and cutBase are set where the labels stop before the LV does.
	openApex, cutBase bool
	// skipped lists the slices with no labels, between others that have some.
	skipped []int
	// box holds the ventricles' voxels.
	box r3.Box
}

// thickMm is the least thickness of slices that are each taken in a breath-hold of their own.
const thickMm = 4.5

// largestDomainMm holds any heart, and bounds the memory that one takes.
const largestDomainMm = 300

var errNoVentricles = errors.New("the labels do not have the shape of two ventricles; check the segmentation, or name its parts with --labels")

func newLayout(p *parts) (*layout, error) {
	l := &layout{parts: p, sliceAxis: -1}
	lv, rv := p.centres(p.is(mesh.LVBlood)), p.centres(p.is(mesh.RVBlood))
	if float64(min(len(lv), len(rv)))*p.VoxelMm3() < smallestCavityMm3/2 {
		return nil, errors.New("a cavity holds under half a mL; check the labels, and the spacing in the header")
	}
	l.z = l.longAxis(lv, rv)
	// Where another chamber opens into the LV, the base was imaged and labelled.
	wholeHeart := len(l.openings()[mesh.LV]) > 0
	for axis, mm := range p.SpacingMm() {
		thick, normal := axis == 2 && mm >= thickMm, geom.Unit(p.faceNormal(axis))
		if cos := r3.Dot(normal, l.z); math.Abs(cos) > 0.92 || thick && math.Abs(cos) > 0.78 {
			l.z, l.sliceAxis, l.stack = r3.Scale(math.Copysign(1, cos), normal), axis, thick
		}
	}
	if l.sliceAxis >= 0 {
		p.fillCavities(l.sliceAxis)
		if lv = p.centres(p.is(mesh.LVBlood)); len(lv) == 0 {
			return nil, errNoVentricles
		}
	}
	l.origin, l.scale = mean(lv), 1
	l.x = geom.Unit(across(r3.Sub(mean(rv), l.origin), l.z))
	l.y = r3.Cross(l.z, l.x)

	const smallAdultRadiusMm = 28
	outer := l.profileOf(p.centres(func(n int) bool { return p.tissue[n] == mesh.LVBlood || p.tissue[n] == mesh.LVMuscle }))
	cavity := l.profileOf(lv)
	if err := l.checkSize(cavity, outer); err != nil {
		return nil, err
	}
	l.scale = min(outer.radiusMm()/smallAdultRadiusMm, 1)
	l.openApex = cavity.bottom < outer.bottom+1
	l.origin = geom.Plus(l.origin, cavity.bottom-l.missingApexMm(cavity), l.z)
	l.findExtent(l.profileOf(lv), l.profileOf(append(lv, rv...)), wholeHeart)
	if size := l.domain().Size(); geom.Length(l.x) == 0 || max(size.X, size.Y, size.Z) > largestDomainMm {
		return nil, errNoVentricles
	}
	return l, nil
}

func (p *parts) centres(test func(n int) bool) (points []r3.Vec) {
	for n := range p.tissue {
		if test(n) {
			points = append(points, p.Centre(n))
		}
	}
	return points
}

// longAxis points out of the LV's cavity, where no muscle covers it. If muscle closes it all
// round, the axis is its longest, away from its narrower end.
func (p *parts) longAxis(lv, rv []r3.Vec) r3.Vec {
	var mouth r3.Vec
	var ends [2]float64 // the open area before and after the slices
	eachFace(p.volume, p.tissue, func(n, m, axis int) {
		if a, b := p.tissue[n], p.tissue[m]; a == mesh.LVBlood && b != mesh.LVMuscle {
			mouth, ends[1] = r3.Add(mouth, p.faceNormal(axis)), ends[1]+float64(axis/2)*geom.Length(p.faceNormal(axis))
		} else if b == mesh.LVBlood && a != mesh.LVMuscle {
			mouth, ends[0] = r3.Sub(mouth, p.faceNormal(axis)), ends[0]+float64(axis/2)*geom.Length(p.faceNormal(axis))
		}
	})
	centre, axis := mean(lv), geom.Unit(mouth)
	sectionMm2 := math.Pow(float64(len(lv))*p.VoxelMm3(), 2.0/3)
	if min(ends[0], ends[1]) > 0.4*sectionMm2 { // a few slices from the middle, of which the wider end is the base
		return r3.Scale(math.Copysign(1, ends[1]-ends[0]), geom.Unit(p.faceNormal(2)))
	}
	if geom.Length(mouth) > 0.6*sectionMm2 { // a plane has cut it open
		return axis
	}
	toRV := geom.Unit(r3.Sub(mean(rv), centre))
	open := geom.Length(mouth) > 0.12*sectionMm2
	if !open {
		axis = skew
	}
	// A few steps of power iteration lean a valve's axis toward the cavity's own.
	for step := 0; step < 3 || !open && step < 40; step++ {
		var sum r3.Vec
		for _, q := range lv {
			d := r3.Sub(q, centre)
			sum = geom.Plus(sum, r3.Dot(d, axis), d)
		}
		axis = geom.Unit(sum)
	}
	if open {
		return axis
	}
	// The narrow end is the long tail, and the RV is largest toward the base.
	var second, third float64
	for _, q := range lv {
		h := r3.Dot(r3.Sub(q, centre), axis)
		second, third = second+h*h/float64(len(lv)), third+h*h*h/float64(len(lv))
	}
	return r3.Scale(math.Copysign(1, r3.Dot(toRV, axis)-2*third/math.Pow(second, 1.5)), axis)
}

// profile is the area of some voxels at each height in the frame.
type profile struct {
	// bottom and top are the voxels' outer faces. The first area is half a voxel above bottom.
	bottom, top, stepMm float64
	areasMm2            []float64
}

// voxelHeightMm is the extent of a voxel along the heart.
func (l *layout) voxelHeightMm() float64 {
	return geom.Length(r3.Vec{X: r3.Dot(l.Step[0], l.z), Y: r3.Dot(l.Step[1], l.z), Z: r3.Dot(l.Step[2], l.z)}) / l.scale
}

func (l *layout) profileOf(points []r3.Vec) profile {
	heights, step := make([]float64, len(points)), l.voxelHeightMm()
	for i, p := range points {
		heights[i] = l.in(p).Z
	}
	low, high := slices.Min(heights), slices.Max(heights)
	p := profile{low - step/2, high + step/2, step, make([]float64, int((high-low)/step)+2)}
	area := l.VoxelMm3() / math.Pow(l.scale, 3) / step
	for _, h := range heights {
		i, t := math.Modf((h - low) / step)
		p.areasMm2[int(i)] += (1 - t) * area
		p.areasMm2[int(i)+1] += t * area
	}
	return p
}

func (p profile) radiusMm() float64 { return math.Sqrt(slices.Max(p.areasMm2) / math.Pi) }

// shoulder returns the top of the highest level that has a share of the largest area.
func (p profile) shoulder(share float64) float64 {
	i := len(p.areasMm2) - 1
	for least := share * slices.Max(p.areasMm2); p.areasMm2[i] < least; {
		i--
	}
	return p.bottom + float64(i+1)*p.stepMm
}

// checkSize takes profiles in the patient's mm.
func (l *layout) checkSize(cavity, outer profile) error {
	long, wide, mm := outer.top-outer.bottom, 2*outer.radiusMm(), l.SpacingMm()
	switch {
	case wide < 18 || wide > 140 || long > 190 || long > 3*wide:
		return fmt.Errorf("with voxels of %s the LV is %.0f mm wide and %.0f mm long, which is no human heart; correct the spacing in the header", sizeText(mm), wide, long)
	case long < 0.55*wide || l.stack && cavity.top-cavity.bottom < 2.5*cavity.stepMm:
		return fmt.Errorf("the labels cover only %.0f mm of the length of an LV that is %.0f mm wide; segment every slice from the base to the apex, "+
			"or correct the spacing in the header, which is %s", long, wide, sizeText(mm))
	}
	return nil
}

func sizeText(mm [3]float64) string {
	return fmt.Sprintf("%.3g × %.3g × %.3g mm", mm[0], mm[1], mm[2])
}

// missingApexMm is how far the cavity goes on below its lowest voxels, if it narrows as the family's does.
func (l *layout) missingApexMm(cavity profile) float64 {
	if !l.openApex {
		return 0
	}
	share := cavity.areasMm2[0] / slices.Max(cavity.areasMm2)
	return max(1.7*cavity.radiusMm()*math.Pow(share, 1.15)-cavity.stepMm/2, 0)
}

// findExtent finds where the labels stop, and so where the LV's valves are likely to be.
func (l *layout) findExtent(lv, blood profile, wholeHeart bool) {
	points := l.centres(func(n int) bool { return isVentricle(l.tissue[n]) })
	all := l.profileOf(points)
	labelled := l.slicesWith(isVentricle)
	for k, has := range labelled {
		if !has && slices.Contains(labelled[:k], true) && slices.Contains(labelled[k:], true) {
			l.skipped = append(l.skipped, k)
		}
	}
	l.box = noBox
	for _, p := range points {
		l.box = geom.Including(l.box, l.in(p))
	}
	l.bottom, l.top, l.knownFrom, l.knownTo = all.bottom, all.top, math.Inf(-1), math.Inf(1)
	if l.openApex {
		l.knownFrom = l.bottom
	}
	l.radiusMm, l.lengthMm = lv.radiusMm(), lv.top-2
	if wholeHeart {
		return
	}
	// Thin slices that end abruptly were cut there, and their last few mm are only the cut.
	const abruptMm = 7
	if l.knownTo = l.top; !l.stack && blood.top-blood.shoulder(0.3) < abruptMm {
		l.knownTo = blood.shoulder(0.3) - 2
	}
	if l.cutBase = lv.top-lv.shoulder(0.45) < abruptMm && lv.top > l.knownTo-abruptMm/2; l.cutBase {
		// The valves lie just above the last slice, unless the LV would then be shorter than
		// nearly all of its width are. One that dilates gets rounder.
		const valvesAboveMm = 1
		l.lengthMm = max(min(lv.top, l.knownTo)+valvesAboveMm, 26+0.9*2*l.radiusMm)
	}
}
