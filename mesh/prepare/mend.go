package prepare

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/internal/geom"
)

// mender closes a surface that comes in patches, or has gaps, holes or inner walls.
//
// Inside is told from outside by counting the triangles that a ray crosses, so
// closed means only that every edge has an even number of triangles. An edge with
// an odd number is open. No step needs to know which way a triangle faces.
type mender struct {
	points    []r3.Vec   // mm
	triangles [][3]int32 // each with its nodes in rising order
	widthMm   float64

	innerWalls int
	closed     []opening
}

// opening is a gap or a hole.
type opening struct {
	at      r3.Vec
	widthMm float64
}

// maxOpenEdges bounds the time that mending takes. A heart in patches has a few thousand.
const maxOpenEdges = 100_000

// mend takes finite points, and triangles that use only those.
func mend(points []r3.Vec, triangles [][3]int32, widthMm float64) (*mender, error) {
	m := &mender{points: points, triangles: slices.Clone(triangles), widthMm: widthMm}
	first := make(map[r3.Vec]int32, len(points))
	m.renumber(func(n int32) int32 {
		if _, known := first[points[n]]; !known {
			first[points[n]] = n
		}
		return first[points[n]]
	})
	// A triangle that comes twice is in two patches, or else between two closed regions.
	regions := mender{triangles: cancelPairs(slices.Clone(m.triangles))}
	if m.triangles = slices.Compact(m.triangles); len(m.openEdges()) == 0 {
		return m, nil
	} else if len(regions.triangles) > 0 && len(regions.openEdges()) == 0 {
		m.triangles, m.innerWalls = regions.triangles, 1
		return m, nil
	}
	m.weldSeams()
	m.dropInnerWalls()
	open := m.openEdges()
	if len(open) > maxOpenEdges {
		return nil, fmt.Errorf("the surface has %d open edges, over the limit of %d that are mended; merge its duplicate points (in ParaView: Clean)", len(open), maxOpenEdges)
	}
	if len(open) > 0 {
		m.closeGaps(open)
	}
	return m, nil
}

// renumber changes the triangles' nodes, drops those that collapse, and sorts the rest.
func (m *mender) renumber(to func(node int32) int32) {
	kept := m.triangles[:0]
	for _, t := range m.triangles {
		if t = sortedTriangle(to(t[0]), to(t[1]), to(t[2])); t[0] != t[1] && t[1] != t[2] {
			kept = append(kept, t)
		}
	}
	slices.SortFunc(kept, compareTriangles)
	m.triangles = kept
}

// cancelPairs drops sorted triangles two by two, since two copies of one bound nothing.
func cancelPairs(triangles [][3]int32) [][3]int32 {
	kept := triangles[:0]
	for _, t := range triangles {
		if len(kept) > 0 && kept[len(kept)-1] == t {
			kept = kept[:len(kept)-1]
		} else {
			kept = append(kept, t)
		}
	}
	return kept
}

func sortedTriangle(a, b, c int32) [3]int32 {
	low, high := min(a, b, c), max(a, b, c)
	return [3]int32{low, a ^ b ^ c ^ low ^ high, high}
}

func compareTriangles(a, b [3]int32) int { return slices.Compare(a[:], b[:]) }

// eachEdge visits every edge with the triangles that share it.
func (m *mender) eachEdge(visit func(e [2]int32, triangles []int32)) {
	sides := make([][3]int32, 0, 3*len(m.triangles))
	for i, t := range m.triangles {
		sides = append(sides, [3]int32{t[0], t[1], int32(i)}, [3]int32{t[0], t[2], int32(i)}, [3]int32{t[1], t[2], int32(i)})
	}
	slices.SortFunc(sides, compareTriangles)
	var sharing []int32
	for i, side := range sides {
		sharing = append(sharing, side[2])
		if e := [2]int32(side[:2]); i+1 == len(sides) || [2]int32(sides[i+1][:2]) != e {
			visit(e, sharing)
			sharing = sharing[:0]
		}
	}
}

func (m *mender) openEdges() (open [][2]int32) {
	m.eachEdge(func(e [2]int32, triangles []int32) {
		if len(triangles)%2 == 1 {
			open = append(open, e)
		}
	})
	return open
}

// weldSeams joins nodes of open edges that differ only by the rounding of a file.
func (m *mender) weldSeams() {
	const roundingMm = 0.02
	var ends []int32
	for _, e := range m.openEdges() {
		ends = append(ends, e[0], e[1])
	}
	slices.Sort(ends)
	ends = slices.Compact(ends)
	index, same := newNearest(m.points, ends), newGroups(len(m.points))
	for _, n := range ends {
		if other, mm := index.where(m.points[n], roundingMm, func(other int32) bool { return other < n }); mm < roundingMm {
			same.join(n, other)
		}
	}
	m.renumber(same.root)
	m.triangles = slices.Compact(m.triangles)
}

// dropInnerWalls removes each sheet that is attached to an otherwise closed surface,
// such as the lid of a valve or the face between two regions of muscle. All of its
// border is open, so the surface is closed there once it is gone. The epicardium
// and the endocardia that meet such a lid qualify too, so the smallest go first.
func (m *mender) dropInnerWalls() {
	sheetOf := newGroups(len(m.triangles))
	var borders [][]int32 // the triangles on each edge that has other than two
	m.eachEdge(func(_ [2]int32, triangles []int32) {
		if len(triangles) == 2 {
			sheetOf.join(triangles[0], triangles[1])
		} else {
			borders = append(borders, slices.Clone(triangles))
		}
	})
	bordersOf, counts := map[int32][]int{}, make([]int, len(borders))
	for i, triangles := range borders {
		counts[i] = len(triangles)
		for _, t := range triangles {
			bordersOf[sheetOf.root(t)] = append(bordersOf[sheetOf.root(t)], i)
		}
	}
	areas, total := make([]float64, len(m.triangles)), 0.0
	for i, t := range m.triangles {
		areas[sheetOf.root(int32(i))] += m.area(t[0], t[1], t[2])
		total += m.area(t[0], t[1], t[2])
	}
	dropped := map[int32]bool{}
	for _, sheet := range slices.SortedFunc(maps.Keys(bordersOf), func(a, b int32) int { return cmp.Or(cmp.Compare(areas[a], areas[b]), cmp.Compare(a, b)) }) {
		border, attached, open := bordersOf[sheet], 0, true
		for _, i := range border {
			if open = open && counts[i]%2 == 1; counts[i] > 1 {
				attached++
			}
		}
		isFlap := attached > 0 && areas[sheet] < total/1000
		if open && (attached == len(border) || isFlap) {
			dropped[sheet] = true
			for _, i := range border {
				counts[i]--
			}
		}
	}
	kept := m.triangles[:0]
	for i, t := range m.triangles {
		if !dropped[sheetOf.root(int32(i))] {
			kept = append(kept, t)
		}
	}
	m.triangles, m.innerWalls = kept, len(dropped)
}

func (m *mender) area(a, b, c int32) float64 {
	return geom.Length(r3.Cross(r3.Sub(m.points[b], m.points[a]), r3.Sub(m.points[c], m.points[a]))) / 2
}

// widest returns the zero value for no openings.
func widest(openings []opening) opening {
	if len(openings) == 0 {
		return opening{}
	}
	return slices.MaxFunc(openings, func(a, b opening) int { return cmp.Compare(a.widthMm, b.widthMm) })
}
