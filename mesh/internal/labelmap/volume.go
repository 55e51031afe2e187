package labelmap

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/internal/geom"
	"github.com/cardiotwin/cardiotwin/internal/voxels"
)

// volume is the labelled part of one frame, with a border of background. Its axes are in an
// order and a direction that depend on the patient's frame alone, the coarsest last, so
// that how a file stores its voxels changes nothing.
type volume struct {
	voxels.Grid
	// cells holds each voxel's place in labels. The first label is 0, the background.
	cells  []uint8
	labels []int
	// The image reached from first to last along each axis, in these voxels.
	first, last [3]float64
}

const (
	// workingMm is about the size to which finer voxels are thinned out.
	workingMm = 1.4
	// maxCells bounds the memory of a volume.
	maxCells = 48 << 20
)

// newVolume takes a frame that has labels.
func newVolume(g voxels.Grid, frame voxels.Frame) *volume {
	v := &volume{labels: append([]int{0}, slices.Sorted(maps.Keys(frame.Counts()))...)}
	low, high := boundsOf(g, frame)
	spacing := g.SpacingMm()
	var stride [3]int
	for mm := workingMm; ; mm *= 1.25 {
		cells := 1
		for a := range stride {
			stride[a] = max(int(mm/spacing[a]+0.3), 1)
			cells *= (high[a]-low[a])/stride[a] + 3
		}
		if cells <= maxCells {
			break
		}
	}

	// offsets[a][i] is what index i along the file's axis a adds to a cell's number, or -1 if it is left out.
	var offsets [3][]int
	var start [3]float64
	cellStride := 1
	for to, a := range canonicalAxes(g) {
		from, step := low[a], stride[a]
		if r3.Dot(g.Step[a], skew) < 0 {
			from, step = high[a], -step
		}
		from += (high[a] - low[a]) % stride[a] / 2 * step / stride[a]
		v.Size[to], v.Step[to], start[a] = (high[a]-low[a])/stride[a]+3, r3.Scale(float64(step), g.Step[a]), float64(from-step)
		offsets[a] = slices.Repeat([]int{-1}, g.Size[a])
		for i := range v.Size[to] - 2 {
			offsets[a][from+i*step] = (i + 1) * cellStride
		}
		cellStride *= v.Size[to]
		one, other := (-0.5-start[a])/float64(step), (float64(g.Size[a])-0.5-start[a])/float64(step)
		v.first[to], v.last[to] = min(one, other), max(one, other)
	}
	// Rounding hides the last digits, in which the formats differ.
	v.Origin = roundTo(g.At(start[0], start[1], start[2]), 1.0/32)
	for a := range v.Step {
		v.Step[a] = roundTo(v.Step[a], 1.0/2048)
	}

	v.cells = make([]uint8, v.Len())
	for _, run := range frame {
		cell, _ := slices.BinarySearch(v.labels[1:], int(run.Label))
		eachRow(g, run, func(at [3]int, count int) {
			if y, z := offsets[1][at[1]], offsets[2][at[2]]; y >= 0 && z >= 0 {
				for _, x := range offsets[0][at[0]:][:count] {
					if x >= 0 {
						v.cells[x+y+z] = uint8(cell + 1)
					}
				}
			}
		})
	}
	return v
}

// skew is a direction that no scanner's axis is likely to be square to.
var skew = r3.Vec{X: 0.8311, Y: 0.4703, Z: 0.2968}

func canonicalAxes(g voxels.Grid) []int {
	axes, mm := []int{0, 1, 2}, g.SpacingMm()
	slices.SortFunc(axes, func(a, b int) int {
		if math.Abs(mm[a]/mm[b]-1) > 1e-3 {
			return cmp.Compare(mm[a], mm[b])
		}
		return cmp.Compare(math.Abs(r3.Dot(g.Step[b], skew)), math.Abs(r3.Dot(g.Step[a], skew)))
	})
	return axes
}

// eachRow splits a run where it passes from one row of voxels to the next.
func eachRow(g voxels.Grid, run voxels.Run, visit func(at [3]int, count int)) {
	for n, end := int(run.Start), int(run.Start+run.Len); n < end; {
		at := g.Index(n)
		count := min(end-n, g.Size[0]-at[0])
		visit(at, count)
		n += count
	}
}

func boundsOf(g voxels.Grid, frame voxels.Frame) (low, high [3]int) {
	low = g.Size
	for _, run := range frame {
		eachRow(g, run, func(at [3]int, count int) {
			for a := range at {
				low[a], high[a] = min(low[a], at[a]), max(high[a], at[a])
			}
			high[0] = max(high[0], at[0]+count-1)
		})
	}
	return low, high
}

// around returns the part of the volume that holds a ball.
func (v *volume) around(centre r3.Vec, radiusMm float64) *volume {
	part, at := *v, v.locator()(centre)
	var low [3]int
	for a, mm := range v.SpacingMm() {
		low[a] = max(int(at[a]-radiusMm/mm)-1, 0)
		part.Size[a] = min(int(at[a]+radiusMm/mm)+3, v.Size[a]) - low[a]
		// What is cut off is as unknown as what the image left out.
		part.first[a], part.last[a] = v.first[a]-float64(low[a]), v.last[a]-float64(low[a])
		if low[a] > 0 {
			part.first[a] = 0.5
		}
		if low[a]+part.Size[a] < v.Size[a] {
			part.last[a] = float64(part.Size[a]) - 1.5
		}
	}
	part.Origin, part.cells = v.Centre(v.number(low)), make([]uint8, part.Len())
	for k := 1; k < part.Size[2]-1; k++ {
		for j := 1; j < part.Size[1]-1; j++ {
			copy(part.cells[part.number([3]int{1, j, k}):][:part.Size[0]-2], v.cells[v.number([3]int{low[0] + 1, low[1] + j, low[2] + k}):])
		}
	}
	return &part
}

func (v *volume) number(at [3]int) int { return at[0] + v.Size[0]*(at[1]+v.Size[1]*at[2]) }

// faceNormal returns the area in mm² and the direction of the face that a step along an axis crosses.
func (v *volume) faceNormal(axis int) r3.Vec {
	n := r3.Cross(v.Step[(axis+1)%3], v.Step[(axis+2)%3])
	return r3.Scale(math.Copysign(1, r3.Dot(n, v.Step[axis])), n)
}

// locator returns the inverse of At.
func (v *volume) locator() func(r3.Vec) [3]float64 {
	var rows [3]r3.Vec
	for a := range rows {
		rows[a] = r3.Scale(1/v.VoxelMm3(), v.faceNormal(a))
	}
	return func(p r3.Vec) [3]float64 {
		p = r3.Sub(p, v.Origin)
		return [3]float64{r3.Dot(p, rows[0]), r3.Dot(p, rows[1]), r3.Dot(p, rows[2])}
	}
}

// nearestVoxel returns the voxel at a place, or else the nearest of the border.
func (v *volume) nearestVoxel(at [3]float64) int {
	var whole [3]int
	for a := range at {
		whole[a] = int(geom.Clamp(math.Round(at[a]), 0, float64(v.Size[a]-1)))
	}
	return v.number(whole)
}

// imaged reports whether a place was inside the image.
func (v *volume) imaged(at [3]float64) bool {
	for a := range at {
		if at[a] < v.first[a] || at[a] > v.last[a] {
			return false
		}
	}
	return true
}

// eachFace visits every face between voxels n and m, the next along an axis, whose cells differ.
func eachFace[T comparable](v *volume, cells []T, visit func(n, m, axis int)) {
	for axis, stride := range v.Strides() {
		for n, cell := range cells[:len(cells)-stride] {
			if cells[n+stride] != cell {
				visit(n, n+stride, axis)
			}
		}
	}
}

// nearestOf returns, for every voxel, the centre of the nearest one that passes a test.
func (v *volume) nearestOf(test func(n int) bool) *nearest {
	near := newNearest(v.Grid)
	strides := v.Strides()
	for n := range v.cells {
		if !test(n) {
			continue
		}
		near.own[n] = within
		for _, s := range strides {
			if n < s || n+s >= len(v.cells) || !test(n-s) || !test(n+s) {
				near.seed(n, v.Centre(n))
				break
			}
		}
	}
	near.spread()
	return near
}
