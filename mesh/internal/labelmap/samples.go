package labelmap

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/internal/geom"
	"github.com/cardiotwin/cardiotwin/mesh"
)

// The surfaces that are fitted. The first two are numbered as their ventricles.
const (
	lvEndo = iota
	rvEndo
	lvEpi
	rvEpi
	numSurfaces
)

// encloses reports whether a tissue is inside a surface.
func encloses(surface int, t mesh.Tissue) bool {
	switch surface {
	case lvEndo:
		return t == mesh.LVBlood
	case rvEndo:
		return t == mesh.RVBlood
	case lvEpi:
		return t == mesh.LVBlood || t == mesh.LVMuscle
	}
	return t == mesh.RVBlood || t == mesh.RVMuscle
}

// sample is what the voxels say of one surface at one place, in the frame.
type sample struct {
	at r3.Vec
	// side is 0 on the surface, -1 somewhere inside it and 1 somewhere outside.
	side float64
	// areaMm2 is its weight.
	areaMm2 float64
	// slices are the two that it lies between, or twice the one that it lies in.
	slices [2]int32
}

// miss returns by how much a signed distance contradicts the sample.
func (s *sample) miss(mm float64) float64 {
	if mm*s.side > 0 {
		return 0
	}
	return mm
}

// samplesOf returns samples on a surface, and on both sides of it.
func (l *layout) samplesOf(surface int) []sample {
	// A slice that lacks a part between two that have it was skipped, and says nothing.
	has := l.slicesWith(func(t mesh.Tissue) bool { return encloses(surface, t) })
	first, last := slices.Index(has, true), len(has)-1
	for last > 0 && !has[last] {
		last--
	}
	known := func(at [3]float64) bool {
		k, height := int(at[2]), l.in(l.At(at[0], at[1], at[2])).Z
		return l.imaged(at) && height > l.knownFrom && height < l.knownTo && (k <= first || k >= last || has[k])
	}
	samples := l.samplesOn(surface, known)
	if surface == rvEpi {
		return samples
	}
	return append(samples, l.samplesBeside(surface, known)...)
}

// samplesOn averages the voxels' faces over patches a few mm wide.
func (l *layout) samplesOn(surface int, known func([3]float64) bool) (samples []sample) {
	const patchMm = 3.5
	spacing, places := l.SpacingMm(), map[[4]int]int{}
	eachFace(l.volume, l.tissue, func(n, m, axis int) {
		in, out := l.tissue[n], l.tissue[m]
		if encloses(surface, out) {
			in, out = out, in
		}
		// Where blood meets the outside there is a valve, and no epicardium.
		if !encloses(surface, in) || encloses(surface, out) || surface == lvEpi && in != mesh.LVMuscle || surface == rvEpi && (in != mesh.RVMuscle || isVentricle(out)) {
			return
		}
		a, b := l.Index(n), l.Index(m)
		if !known(toFloats(a)) || !known(toFloats(b)) {
			return
		}
		var patch [4]int
		for i := range a {
			patch[i] = a[i] / max(int(math.Round(patchMm*l.scale/spacing[i])), 1)
		}
		if l.stack {
			patch[2], patch[3] = a[2], b[2]
		}
		i, ok := places[patch]
		if !ok {
			i, places[patch] = len(samples), len(samples)
			samples = append(samples, sample{slices: [2]int32{int32(a[2]), int32(b[2])}})
		}
		// The surface may be anywhere between the two centres, which adds to a contour's own error of about 1 mm.
		stepMm := spacing[axis] / l.scale
		s, area := &samples[i], geom.Length(l.faceNormal(axis))/(l.scale*l.scale)/(1+stepMm*stepMm/12)
		s.at, s.areaMm2 = geom.Plus(s.at, area, l.in(geom.Plus(l.Centre(n), 0.5, l.Step[axis]))), s.areaMm2+area
	})
	for i := range samples {
		samples[i].at = r3.Scale(1/samples[i].areaMm2, samples[i].at)
	}
	return samples
}

// samplesBeside covers the voxels in and around the ventricles with a coarse lattice.
func (l *layout) samplesBeside(surface int, known func([3]float64) bool) (samples []sample) {
	const apartMm, marginMm, depthMm = 5, 12, 10
	var stride, margin [3]int
	areaMm2 := 1.0 / depthMm
	for a, mm := range l.SpacingMm() {
		mm /= l.scale
		stride[a], margin[a] = max(int(math.Round(apartMm/mm)), 1), int(marginMm/mm)
		areaMm2 *= float64(stride[a]) * mm
	}
	box := geom.Widened(l.box, marginMm)
	for k := -margin[2]; k < l.Size[2]+margin[2]; k += stride[2] {
		for j := -margin[1]; j < l.Size[1]+margin[1]; j += stride[1] {
			for i := -margin[0]; i < l.Size[0]+margin[0]; i += stride[0] {
				at, slice := toFloats([3]int{i, j, k}), int32(min(max(k, 0), l.Size[2]-1))
				s := sample{l.in(l.At(at[0], at[1], at[2])), 1, areaMm2, [2]int32{slice, slice}}
				if encloses(surface, l.tissue[l.nearestVoxel(at)]) {
					s.side = -1
				}
				if box.Contains(s.at) && known(at) {
					samples = append(samples, s)
				}
			}
		}
	}
	return samples
}

func toFloats(at [3]int) [3]float64 {
	return [3]float64{float64(at[0]), float64(at[1]), float64(at[2])}
}
