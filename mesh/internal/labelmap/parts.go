package labelmap

import (
	"slices"

	"github.com/cardiotwin/cardiotwin/internal/geom"
	"github.com/cardiotwin/cardiotwin/internal/rank"
	"github.com/cardiotwin/cardiotwin/mesh"
)

// parts is a volume whose voxels are known as tissues.
type parts struct {
	*volume
	// tissue counts scar as the muscle that it lies in.
	tissue []mesh.Tissue
}

func isVentricle(t mesh.Tissue) bool { return t != mesh.NoTissue && t != mesh.OtherTissue }

func newParts(v *volume, labels Labels) *parts {
	var tissues [256]mesh.Tissue
	for place := 1; place < len(v.labels); place++ {
		tissues[place] = mesh.OtherTissue
		for i, role := range labels.Roles() {
			if slices.Contains(*role.Labels, v.labels[place]) {
				tissues[place] = [...]mesh.Tissue{mesh.LVBlood, mesh.LVMuscle, mesh.RVBlood, mesh.RVMuscle, mesh.LVMuscle}[i]
			}
		}
	}
	p := &parts{v, make([]mesh.Tissue, len(v.cells))}
	for n, cell := range v.cells {
		p.tissue[n] = tissues[cell]
	}
	return p
}

func (p *parts) is(t mesh.Tissue) func(n int) bool {
	return func(n int) bool { return p.tissue[n] == t }
}

func (p *parts) volumeML(t mesh.Tissue) (ml float64) {
	for _, other := range p.tissue {
		if other == t {
			ml++
		}
	}
	return ml * p.VoxelMm3() / 1000
}

// slicesWith reports, for each slice along the coarsest axis, whether any of its voxels passes a test.
func (p *parts) slicesWith(test func(mesh.Tissue) bool) (has []bool) {
	for slice := range slices.Chunk(p.tissue, p.Strides()[2]) {
		has = append(has, slices.ContainsFunc(slice, test))
	}
	return has
}

// dropStrays removes small pieces that do not touch the heart, as a network's mistakes
// are. A slice with no labels parts nothing.
func (p *parts) dropStrays() {
	strides, labelled := p.Strides(), p.slicesWith(isVentricle)
	inPlane := along(strides[:2]...)
	piece, sizes := pieces(len(p.tissue), func(n int) bool { return isVentricle(p.tissue[n]) }, func(n int, visit func(int)) {
		inPlane(n, visit)
		for _, step := range [2]int{-1, 1} {
			from := n / strides[2]
			k := from + step
			for k >= 0 && k < len(labelled) && !labelled[k] {
				k += step
			}
			visit(n + (k-from)*strides[2])
		}
	})
	most := slices.Max(sizes)
	for n, i := range piece {
		if i != 0 && sizes[i] < most/6 {
			p.tissue[n] = mesh.NoTissue
		}
	}
}

// fillCavities gives each cavity what it encloses within a slice, such as papillary muscles and
// trabeculae. The axis is the one that crosses the slices.
func (p *parts) fillCavities(axis int) {
	strides := p.Strides()
	inPlane := along(strides[(axis+1)%3], strides[(axis+2)%3])
	for _, blood := range []mesh.Tissue{mesh.LVBlood, mesh.RVBlood} {
		piece, sizes := pieces(len(p.tissue), func(n int) bool { return p.tissue[n] != blood }, inPlane)

		const islandMm2 = 350
		most := islandMm2 / geom.Length(p.faceNormal(axis))
		border := make([]bool, len(sizes))
		for k := range p.Size[axis] {
			border[piece[k*strides[axis]]] = true
		}
		for n, i := range piece {
			if i != 0 && !border[i] && float64(sizes[i]) < most {
				p.tissue[n] = blood
			}
		}
	}
}

// splitMuscle tells the RV's wall from the LV's, if one label has both, and reports whether it did.
func (p *parts) splitMuscle() bool {
	var covered, all float64
	eachFace(p.volume, p.tissue, func(n, m, axis int) {
		if a, b := p.tissue[n], p.tissue[m]; axis < 2 && (a == mesh.RVBlood || b == mesh.RVBlood) {
			if all++; a == mesh.LVMuscle || b == mesh.LVMuscle {
				covered++
			}
		}
	})
	// The septum alone is about a third of the RV's surface.
	if covered < 0.6*all {
		return false
	}
	lv, rv, locate := p.nearestOf(p.is(mesh.LVBlood)), p.nearestOf(p.is(mesh.RVBlood)), p.locator()
	var outerMm []float64
	eachFace(p.volume, p.tissue, func(n, m, _ int) {
		if p.tissue[n] == mesh.RVBlood || p.tissue[n] == mesh.NoTissue {
			n, m = m, n
		}
		if p.tissue[n] == mesh.LVMuscle && p.tissue[m] != mesh.LVBlood {
			_, mm := lv.to(n, p.Centre(n))
			outerMm = append(outerMm, mm)
		}
	})
	// Over a third of the muscle's outer faces are the LV's own.
	wallMm := rank.Quantile(outerMm, 0.25)
	for n, t := range p.tissue {
		if t != mesh.LVMuscle {
			continue
		}
		// The septum lies between the cavities. The RV's wall lies beside or beyond its own.
		at := p.Centre(n)
		blood, toRV := rv.to(n, at)
		_, toLV := lv.to(n, at)
		_, bloodToLV := lv.to(p.nearestVoxel(locate(blood)), blood)
		if toRV < toLV && toLV > wallMm+1 && toLV > bloodToLV-0.6*toRV {
			p.tissue[n] = mesh.RVMuscle
		}
	}
	return true
}
