package labelmap

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/internal/geom"
	"github.com/cardiotwin/cardiotwin/internal/lattice"
	"github.com/cardiotwin/cardiotwin/mesh"
)

// muscleGPerML is the density by which a scan's LV mass is reported.
const muscleGPerML = 1.05

// labelledShare returns how much of a small cube round a point lies within the slices that have labels.
func (l *layout) labelledShare(q r3.Vec, sideMm float64) float64 {
	between := func(x, low, high float64) float64 { return geom.Clamp(0.5+min(x-low, high-x)/sideMm, 0, 1) }
	share := between(q.Z, l.bottom, l.top)
	if share > 0 && l.skipped != nil {
		at, mm := l.locator()(l.out(q))[2], l.SpacingMm()[2]/l.scale
		for _, k := range l.skipped {
			share -= between((at-float64(k))*mm, -mm/2, mm/2)
		}
	}
	return max(share, 0)
}

// measure returns the volumes of a part of the heart, and that of all the muscle in it. The part is as for labelledShare.
func (m *meshed) measure(share func(q r3.Vec, sideMm float64) float64) (v mesh.Volumes, muscleML float64) {
	ml := math.Pow(m.scale, 3) / 1000
	m.epicardium.each(func(n int, q r3.Vec) {
		for i, sum := range [2]*float64{&v.LVCavityML, &v.RVCavityML} {
			if inside := geom.Clamp(0.5-float64(max(m.cavities[i].values[n], m.lumens[i].values[n]))/fieldStepMm, 0, 1); inside > 0 {
				*sum += inside * share(q, fieldStepMm) * fieldStepMm * fieldStepMm * fieldStepMm * ml
			}
		}
	})
	for _, tet := range m.Tets {
		corners := lattice.CornersOf(m.Nodes, tet)
		q := corners.Centre()
		volume := share(q, 1) * corners.Volume() * ml
		if muscleML += volume; m.lvOutside.at(q) < 0 {
			v.LVMassG += muscleGPerML * volume
		}
	}
	return v, muscleML
}

// voxelFinder returns a function that finds the voxel at a place in the frame, with the slices back in line.
func (w *warp) voxelFinder() func(q r3.Vec) int {
	locate := w.locator()
	return func(q r3.Vec) int {
		slice := w.Index(w.nearestVoxel(locate(w.out(q))))[2]
		return w.nearestVoxel(locate(w.out(r3.Sub(q, w.shifts[slice]))))
	}
}

// labelsOfTets gives each tetrahedron the label of the nearest voxel of muscle, or 0 if there is none close by.
func (m *meshed) labelsOfTets() []int {
	isMuscle := func(n int) bool { return m.tissue[n] == mesh.LVMuscle || m.tissue[n] == mesh.RVMuscle }
	near, voxelAt, locate := m.nearestOf(isMuscle), m.voxelFinder(), m.locator()
	// An added apex or roof goes on as the last slice's muscle does, but an added RV wall is not the LV's.
	reachMm := 6*m.scale + m.SpacingMm()[2]
	labels := make([]int, len(m.Tets))
	for t, tet := range m.Tets {
		q := lattice.CornersOf(m.Nodes, tet).Centre()
		n := voxelAt(q)
		p, mm := near.to(n, m.Grid.Centre(n))
		if n = m.nearestVoxel(locate(p)); mm < reachMm && q.Z < m.top+m.thinnestMm && (m.tissue[n] == mesh.RVMuscle || m.lvOutside.at(q) < 1) {
			labels[t] = m.labels[m.cells[n]]
		}
	}
	return labels
}

// slicesToShow cuts the label map across the heart, and twice along it. The short-axis slices are
// seen from the apex with the RV on the left, as on a scanner.
func (m *meshed) slicesToShow(scar []int) (shown []mesh.Slice) {
	const pixelMm, marginMm, mostAcross = 1.25, 5, 10
	box := geom.Widened(m.Bounds(), marginMm)
	size, middle := box.Size(), box.Center()
	side, voxelAt := max(size.X, size.Y, size.Z), m.voxelFinder()
	cut := func(centre, right, down r3.Vec, longAxis bool) {
		width := int(side / pixelMm)
		corner := geom.Plus(centre, -float64(width)*pixelMm/2, r3.Add(right, down))
		s := mesh.Slice{
			LongAxis: longAxis, Corner: m.out(corner), Width: width,
			Right: r3.Scale(pixelMm*m.scale, m.turnOut(right)), Down: r3.Scale(pixelMm*m.scale, m.turnOut(down)),
		}
		for i := range width * width {
			n := voxelAt(geom.Plus(geom.Plus(corner, (float64(i%width)+0.5)*pixelMm, right), (float64(i/width)+0.5)*pixelMm, down))
			if s.Pixels = append(s.Pixels, m.tissue[n]); isVentricle(m.tissue[n]) && slices.Contains(scar, m.labels[m.cells[n]]) {
				s.Pixels[i] = mesh.ScarTissue
			}
		}
		shown = append(shown, s)
	}
	levels, top := mostAcross, min(m.top, max(m.knownTo, m.lengthMm), m.lengthMm+5)
	if m.stack {
		levels, top = int(math.Round((m.top-m.bottom)/m.voxelHeightMm())), m.top
	}
	for i, count := 0, min(levels, mostAcross); i < count; i++ {
		level := math.Round(float64(i*(levels-1)) / float64(count-1))
		cut(r3.Vec{X: middle.X, Y: middle.Y, Z: top - (level+0.5)*(top-m.bottom)/float64(levels)}, r3.Vec{X: -1}, r3.Vec{Y: -1}, false)
	}
	// One plane passes through both inflow valves, and one through the RV's outflow tract.
	for _, valve := range []int{tricuspid, pulmonary} {
		lv := r3.Vec{X: m.valves[mitral].Centre.X / 2, Y: m.valves[mitral].Centre.Y / 2, Z: middle.Z}
		right := geom.Unit(across(r3.Sub(lv, m.valves[valve].Centre), r3.Vec{Z: 1}))
		cut(geom.Plus(lv, r3.Dot(r3.Sub(middle, lv), right), right), right, r3.Vec{Z: -1}, true)
	}
	return shown
}
