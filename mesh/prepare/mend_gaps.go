package prepare

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/internal/geom"
)

// closeGaps spans the open edges with triangles. They form loops. Bridges between
// loops that face one another cut each gap into short polygons, and each polygon,
// like each plain hole, gets the triangles of least area.
func (m *mender) closeGaps(open [][2]int32) {
	b := newBorders(m.points, open)
	// The widest gap is a missing base over a hypertrophied wall.
	b.bridge(m.widthMm / 5)
	for _, polygon := range b.polygons() {
		lid := m.span(polygon)
		m.triangles = append(m.triangles, lid...)
		m.closed = append(m.closed, b.measure(lid))
	}
	slices.SortFunc(m.triangles, compareTriangles)
	m.triangles = cancelPairs(m.triangles)
}

// borders are the loops of a surface's open edges.
type borders struct {
	points []r3.Vec
	posts  []post
	index  nearest // of the posts
}

// post is a node's place in a loop. A node where two loops touch has two.
type post struct {
	node            int32
	beside          [2]int32 // the posts before and after
	loop            int32    // the loop's first post
	alongMm, loopMm float64
	// across is the post at the far end of a bridge, or -1. If the two loops run
	// opposite ways there, opposed is 1.
	across, opposed int32
}

func newBorders(points []r3.Vec, open [][2]int32) *borders {
	b := &borders{points: points}
	edgesOf := newLists(len(points), func(put func(list, item int32)) {
		for i, e := range open {
			put(e[0], int32(i))
			put(e[1], int32(i))
		}
	})
	// Each node has an even number of open edges, so a walk can end only where it began.
	walked, place := make([]bool, len(open)), map[int32]int{}
	for _, start := range open {
		clear(place)
		var path []int32
		for at := start[0]; ; {
			if i, visited := place[at]; visited {
				b.addLoop(path[i:])
				for _, n := range path[i:] {
					delete(place, n)
				}
				path = path[:i]
			}
			k := slices.IndexFunc(edgesOf.at(at), func(e int32) bool { return !walked[e] })
			if k < 0 {
				break
			}
			e := edgesOf.at(at)[k]
			place[at], path, walked[e] = len(path), append(path, at), true
			at ^= open[e][0] ^ open[e][1]
		}
	}
	places := make([]r3.Vec, len(b.posts))
	for i := range places {
		places[i] = b.at(int32(i))
	}
	b.index = newNearest(places, nil)
	return b
}

func (b *borders) at(post int32) r3.Vec { return b.points[b.posts[post].node] }

func (b *borders) addLoop(nodes []int32) {
	first, count := int32(len(b.posts)), int32(len(nodes))
	var mm float64
	for i := range count {
		b.posts = append(b.posts, post{
			node: nodes[i], beside: [2]int32{first + (i+count-1)%count, first + (i+1)%count}, loop: first, alongMm: mm, across: -1,
		})
		mm += geom.Distance(b.points[nodes[i]], b.points[nodes[(i+1)%count]])
	}
	for i := range count {
		b.posts[first+i].loopMm = mm
	}
}

// bridge joins the posts that are each other's nearest across a gap: on another
// loop, or on the far side of a slit.
func (b *borders) bridge(widestMm float64) {
	facing := filled(len(b.posts), int32(-1))
	for i, p := range b.posts {
		here := b.at(int32(i))
		other, mm := b.index.where(here, widestMm, func(j int32) bool {
			q := &b.posts[j]
			along := math.Abs(p.alongMm - q.alongMm)
			return p.loop != q.loop || min(along, p.loopMm-along) > 4*geom.Distance(here, b.at(j))
		})
		if mm <= widestMm {
			facing[i] = other
		}
	}
	for i := range int32(len(b.posts)) {
		if j := facing[i]; j > i && facing[j] == i {
			var opposed int32
			if gap := geom.Distance(b.at(i), b.at(j)); r3.Dot(b.course(i, gap), b.course(j, gap)) < 0 {
				opposed = 1
			}
			b.posts[i].across, b.posts[i].opposed = j, opposed
			b.posts[j].across, b.posts[j].opposed = i, opposed
		}
	}
}

// course returns the way that a loop runs, over about mm to each side of a post.
func (b *borders) course(i int32, mm float64) r3.Vec {
	var ends [2]r3.Vec
	for side := range ends {
		j := b.posts[i].beside[side]
		for step := 0; step < 50 && geom.Distance(b.at(i), b.at(j)) < min(mm, b.posts[i].loopMm/8); step++ {
			j = b.posts[j].beside[side]
		}
		ends[side] = b.at(j)
	}
	return r3.Sub(ends[1], ends[0])
}

// polygons walks along the loops, and turns back over each bridge that it meets.
// So every open edge is in one polygon, and every bridge in two.
func (b *borders) polygons() (polygons [][]int32) {
	walked := make([][2]bool, len(b.posts)) // the edge on each side of a post
	for start := range int32(len(b.posts)) {
		var nodes []int32
		for i, side := start, int32(1); !walked[i][side]; {
			next := b.posts[i].beside[side]
			walked[i][side], walked[next][1-side] = true, true
			i, nodes = next, append(nodes, b.posts[next].node)
			if p := b.posts[i]; p.across >= 0 {
				i, side = p.across, (1-side)^p.opposed
				nodes = append(nodes, b.posts[i].node)
			}
		}
		if nodes != nil {
			polygons = append(polygons, nodes)
		}
	}
	return polygons
}

// measure finds the place of a lid that is farthest from any border.
func (b *borders) measure(lid [][3]int32) (o opening) {
	for _, t := range lid {
		p, q, r := b.points[t[0]], b.points[t[1]], b.points[t[2]]
		middle := func(p, q r3.Vec) r3.Vec { return r3.Scale(0.5, r3.Add(p, q)) }
		for _, at := range [...]r3.Vec{(r3.Triangle{p, q, r}).Centroid(), middle(p, q), middle(q, r), middle(r, p)} {
			i, mm := b.index.to(at)
			for _, j := range b.posts[i].beside {
				along := r3.Sub(b.at(j), b.at(i))
				if share := r3.Dot(r3.Sub(at, b.at(i)), along) / r3.Norm2(along); share > 0 && share < 1 {
					mm = min(mm, geom.Distance(at, geom.Plus(b.at(i), share, along)))
				}
			}
			if 2*mm > o.widthMm {
				o = opening{at, 2 * mm}
			}
		}
	}
	return o
}

// span returns triangles whose border is a polygon, and whose area is least. Of
// lids that are equal in area, as all flat ones are, it takes that with short edges.
func (m *mender) span(polygon []int32) (lid [][3]int32) {
	const mostCorners = 200 // the search takes cubic time
	add := func(a, b, c int32) {
		if a != b && b != c && c != a {
			lid = append(lid, sortedTriangle(a, b, c))
		}
	}
	for len(polygon) > mostCorners {
		polygon = m.clipSmallEars(polygon, add)
	}
	n := len(polygon)
	// cost[i][j] is that of the part cut off by the chord from i to j, whose
	// triangle on that chord has its third corner at apex[i][j].
	cost, apex := make([][]float64, n), make([][]int, n)
	for i := n - 1; i >= 0; i-- {
		cost[i], apex[i] = make([]float64, n), make([]int, n)
		for j := i + 2; j < n; j++ {
			cost[i][j] = math.Inf(1)
			for k := i + 1; k < j; k++ {
				if c := cost[i][k] + cost[k][j] + m.area(polygon[i], polygon[k], polygon[j]); c < cost[i][j] {
					cost[i][j], apex[i][j] = c, k
				}
			}
			cost[i][j] += 0.05 * r3.Norm2(r3.Sub(m.points[polygon[i]], m.points[polygon[j]]))
		}
	}
	var collect func(i, j int)
	collect = func(i, j int) {
		if j > i+1 {
			k := apex[i][j]
			add(polygon[i], polygon[k], polygon[j])
			collect(i, k)
			collect(k, j)
		}
	}
	collect(0, n-1)
	return lid
}

// clipSmallEars cuts off up to a quarter of a polygon's corners, those with the shortest chords.
func (m *mender) clipSmallEars(polygon []int32, add func(a, b, c int32)) (rest []int32) {
	n := len(polygon)
	chord := func(i int) float64 { return geom.Distance(m.points[polygon[(i+n-1)%n]], m.points[polygon[(i+1)%n]]) }
	order := make([]int, n)
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(chord(a), chord(b)) })
	clipped := make([]bool, n)
	for _, i := range order[:n/4] {
		if before, after := (i+n-1)%n, (i+1)%n; !clipped[before] && !clipped[after] {
			clipped[i] = true
			add(polygon[before], polygon[i], polygon[after])
		}
	}
	for i, node := range polygon {
		if !clipped[i] {
			rest = append(rest, node)
		}
	}
	return rest
}
