// Package labelmap makes a mesh of the ventricles from a segmentation of an MRI or CT.
//
// It tells the labels from their shapes, and warps the reference heart of the built-in family
// onto the cavities while it brings shifted slices back into line. Smooth offsets then take
// each surface the rest of the way to its voxels. They fade beyond the labels, so that there
// the heart is the family's: a closed apex, four valves and both outflow tracts.
package labelmap

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/internal/geom"
	"github.com/cardiotwin/cardiotwin/internal/voxels"
	"github.com/cardiotwin/cardiotwin/mesh"
)

// Map is one frame of an image, whose labels are known.
type Map struct {
	Labels Labels
	// Frame counts from 0.
	Frame int
	// UnnamedMuscle lists the labels that were not given, but lie within the LV's wall and so count as Muscle.
	UnnamedMuscle []int
	// Unused lists the labels that are no part of the ventricles.
	Unused []int
	// Voxels are the volumes of the labels.
	Voxels mesh.Volumes
	// StraysML is the volume of loose pieces, which are left out.
	StraysML float64
	// SharedMuscle is set if one label has the muscle of both ventricles.
	SharedMuscle bool
	// AlongVoxels is set if the heart's long axis is one of the image's.
	AlongVoxels bool

	layout *layout
}

// Interpret finds the ventricles in an image. Nil labels are told from the shapes, and a nil frame is the end of diastole.
func Interpret(image *voxels.Image, labels *Labels, frame *int) (*Map, error) {
	m := new(Map)
	var err error
	if m.Frame, err = startingFrame(image, frame); err != nil {
		return nil, err
	}
	whole := newVolume(image.Grid, image.Frames[m.Frame])
	if err := checkSpacing(image, whole); err != nil {
		return nil, err
	}
	var heart *volume
	if labels == nil {
		m.Labels, heart, err = tell(whole)
	} else {
		m.Labels = *labels
		if heart, err = checkGiven(whole, *labels); err == nil {
			m.UnnamedMuscle = unnamedInWall(whole, *labels)
			m.Labels.Muscle = slices.Concat(labels.Muscle, m.UnnamedMuscle)
		}
	}
	if err != nil {
		return nil, err
	}
	if fullest := fullestFrame(image, m.Labels.LV); frame == nil && fullest != m.Frame {
		return Interpret(image, labels, &fullest)
	}
	counts := image.Frames[m.Frame].Counts()
	m.Unused = slices.DeleteFunc(slices.Sorted(maps.Keys(counts)), func(label int) bool { return slices.Contains(m.Labels.all(), label) })

	p := newParts(heart, m.Labels)
	p.dropStrays()
	m.SharedMuscle = len(m.Labels.RVWall) == 0 && p.splitMuscle()
	m.weigh(p, counts, image.VoxelMm3())
	if m.layout, err = newLayout(p); err != nil {
		return nil, err
	}
	m.AlongVoxels = m.layout.sliceAxis >= 0
	return m, nil
}

// weigh measures the labels from all the image's voxels, unless the parts show that some belong elsewhere.
func (m *Map) weigh(p *parts, counts map[int]int, voxelMm3 float64) {
	ml := func(tissue mesh.Tissue, labels ...int) float64 {
		all, kept := float64(total(counts, labels))*voxelMm3/1000, p.volumeML(tissue)
		// The parts are sampled from finer voxels, which errs by far less than this.
		if kept > 0.985*all {
			return all
		}
		if m.StraysML += all - kept; tissue == mesh.LVMuscle && m.SharedMuscle {
			m.StraysML -= p.volumeML(mesh.RVMuscle)
		}
		return kept
	}
	m.Voxels = mesh.Volumes{
		LVCavityML: ml(mesh.LVBlood, m.Labels.LV...), RVCavityML: ml(mesh.RVBlood, m.Labels.RV...),
		LVMassG: muscleGPerML * ml(mesh.LVMuscle, slices.Concat(m.Labels.Muscle, m.Labels.Scar)...),
	}
}

func total(counts map[int]int, labels []int) (sum int) {
	for label, count := range counts {
		if labels == nil || slices.Contains(labels, label) {
			sum += count
		}
	}
	return sum
}

// startingFrame returns the frame that was asked for, or else the one with the most labelled voxels.
func startingFrame(image *voxels.Image, asked *int) (int, error) {
	fullest := fullestFrame(image, nil)
	switch {
	case len(image.Frames[fullest]) == 0:
		return 0, errors.New("every voxel is 0, so nothing is labelled; export the segmentation again")
	case asked == nil:
		return fullest, nil
	case len(image.Frames) == 1 && *asked != 0:
		return 0, errors.New("the label map has only one frame; leave out --frame")
	case *asked < 0 || *asked >= len(image.Frames):
		return 0, fmt.Errorf("the label map has no frame %d; give --frame 0 to %d", *asked, len(image.Frames)-1)
	case len(image.Frames[*asked]) == 0:
		return 0, fmt.Errorf("frame %d has no labels; give one that has, such as --frame %d", *asked, fullest)
	}
	return *asked, nil
}

// fullestFrame returns the frame in which some labels, or all for nil, are largest. A cine
// starts at the R wave, so its first frame is taken unless another is clearly larger.
func fullestFrame(image *voxels.Image, labels []int) int {
	sizes := make([]int, len(image.Frames))
	for i, frame := range image.Frames {
		sizes[i] = total(frame.Counts(), labels)
	}
	if most := slices.Max(sizes); float64(sizes[0]) < 0.97*float64(most) {
		return slices.Index(sizes, most)
	}
	return 0
}

// checkSpacing refuses voxels that make the labels far too small or too large for a heart.
func checkSpacing(image *voxels.Image, v *volume) error {
	const smallestAdultMm, smallestMm, largestVoxelMm = 45, 12, 25
	mm, extent := image.SpacingMm(), v.SpacingMm()
	for a := range extent {
		extent[a] *= float64(v.Size[a] - 2)
	}
	least := slices.Min(extent[:])
	if math.Abs(mm[0]-1)+math.Abs(mm[1]-1)+math.Abs(mm[2]-1) < 1e-3 && least < smallestAdultMm {
		return fmt.Errorf("the header has lost its spacing: with voxels of 1 × 1 × 1 mm the labels span only %.0f × %.0f × %.0f mm, too small for a heart; "+
			"export the label map again with the spacing of its scan", extent[0], extent[1], extent[2])
	}
	if least < smallestMm || slices.Max(mm[:]) > largestVoxelMm || v.SpacingMm()[1] > largestVoxelMm/4 {
		return fmt.Errorf("with voxels of %s the labels span %s, which cannot show a heart; check the spacing in the header, and its unit", sizeText(mm), sizeText(extent))
	}
	return nil
}

// Heart is a mesh in the image's frame, with an account of what was assumed.
type Heart struct {
	mesh.Mesh
	Surface []mesh.Surface
	// Labels holds the label that each tetrahedron lies in, or 0. It is nil if all the muscle has one.
	Labels []int
	Scan   *mesh.Scan

	// SliceMm is the thickness of a stack's slices, or 0. ShiftMm is the farthest that one was moved.
	SliceMm, ShiftMm float64
	// SkippedSlices counts those that have no labels, between others that have.
	SkippedSlices int
	// AddedRVWallMm is 0 if the map has its own.
	AddedRVWallMm float64
	// ClosedApex is set if the labels left the LV's apex open.
	ClosedApex bool
	// AssumedValves names those that no label shows.
	AssumedValves []string
	// AssumedShare is that of the muscle which lies beyond the labelled slices.
	AssumedShare float64

	warp *warp
}

// Build makes the mesh, with nodes spacingMm apart, or as far as the built-in heart's if that is 0.
func (m *Map) Build(ctx context.Context, spacingMm float64, progress func(task string)) (*Heart, error) {
	l := m.layout
	// A wall must be thicker than the spacing, and the number of nodes grows as its cube.
	if finest, coarsest := 0.8*l.scale, 4*l.scale; spacingMm != 0 && !(spacingMm >= finest && spacingMm <= coarsest) {
		return nil, fmt.Errorf("a spacing of %g mm does not suit this label map; give --spacing %.1f to %.1f", spacingMm, finest+0.049, coarsest-0.049)
	}
	progress("fitting a heart to the labels")
	var samples [numSurfaces][]sample
	for surface := range samples {
		samples[surface] = l.samplesOf(surface)
	}
	w := newWarp(l, &samples, false)
	if err := w.refine(ctx); err != nil {
		return nil, err
	}
	w.findLabelledValves()
	if err := w.refine(ctx); err != nil {
		return nil, err
	}
	s, err := fitSurfaces(ctx, w)
	if err != nil {
		return nil, err
	}
	progress("filling the walls with tetrahedra")
	filled, err := fill(ctx, s, cmp.Or(spacingMm/l.scale, usualSpacingMm))
	if err != nil {
		return nil, err
	}
	return m.describe(filled), nil
}

func (m *Map) describe(f *meshed) *Heart {
	h := &Heart{
		Mesh: mesh.Mesh{Nodes: make([]r3.Vec, len(f.Nodes)), Tets: f.Tets}, Surface: f.surface, ClosedApex: f.openApex, SkippedSlices: len(f.skipped), warp: f.warp,
		Scan: &mesh.Scan{Slices: f.slicesToShow(m.Labels.Scar), Voxels: m.Voxels},
	}
	for n, q := range f.Nodes {
		h.Nodes[n] = f.out(q)
	}
	var coveredML, wholeML float64
	h.Scan.Covered, coveredML = f.measure(f.labelledShare)
	h.Scan.Whole, wholeML = f.measure(func(r3.Vec, float64) float64 { return 1 })
	h.AssumedShare = 1 - coveredML/wholeML
	if len(m.Labels.Muscle)+len(m.Labels.RVWall)+len(m.Labels.Scar) > 1 {
		h.Labels = f.labelsOfTets()
	}
	if f.stack {
		h.SliceMm = f.voxelHeightMm() * f.scale
		for _, shift := range f.shifts {
			h.ShiftMm = max(h.ShiftMm, geom.Length(shift)*f.scale)
		}
	}
	if len(f.samples[rvEpi]) == 0 {
		h.AddedRVWallMm = assumedRVWallMm * f.scale
	}
	for i, v := range f.labelled {
		if v == nil {
			h.AssumedValves = append(h.AssumedValves, valveNames[i])
		}
	}
	return h
}

// MirrorEvidence is positive if a mirror image of the family fits the labels better than the
// family does: it is the logarithm of the ratio of their misfits.
func (h *Heart) MirrorEvidence(ctx context.Context) (float64, error) {
	var misfit [2]float64
	for i := range misfit {
		w := newWarp(h.warp.layout, h.warp.samples, i == 1)
		if err := w.refine(ctx); err != nil {
			return 0, err
		}
		misfit[i] = w.misfitMm()
	}
	return math.Log(misfit[0] / misfit[1]), nil
}
