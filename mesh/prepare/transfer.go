package prepare

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/internal/geom"
	"github.com/cardiotwin/cardiotwin/mesh/meshio"
)

const (
	// sameNodeMm allows for the rounding of a text file.
	sameNodeMm = 0.05
	// A surface with nodes of its own is sampled every sampleMm, and covers the
	// mesh's nodes within coverMm of a sample.
	sampleMm = 1.0
	coverMm  = 1.5
)

// samples are points of another file's surface, in mm, each with a value.
type samples struct {
	points []r3.Vec
	values []float64
}

// transfer returns, for each boundary node, the value that an array of another
// file has at that place, or NaN where the file's surface does not reach.
func (l *loader) transfer(f *meshio.File, array meshio.Array) ([]float64, error) {
	if f == l.file && !array.OnCells {
		return array.Values, nil
	}
	points, err := l.inMm(f.Points)
	if err != nil {
		return nil, err
	}
	triangles, cells := f.TrianglesAndCells()
	corners := samples{points, array.Values}
	if len(triangles) > 0 {
		corners = sample(points, triangles, cells, array, math.Inf(1))
	}
	onSkin, onNode := l.boundary.shareNear(corners.points)
	if len(triangles) > 0 && onSkin < 0.7 || onSkin == 0 {
		return nil, fmt.Errorf("read in %s, only %.0f%% of it lies on the heart's surface; give it in the frame and unit of the heart", l.Unit, 100*onSkin)
	}
	from, within := corners, sameNodeMm
	if onNode < 0.9 && len(triangles) > 0 || meanArea(points, triangles) > 2*l.boundary.total/float64(len(l.boundary.faces)) {
		from, within = sample(points, triangles, cells, array, sampleMm), coverMm
	} else if onNode < 0.9*onSkin {
		within = coverMm
	}
	values, index := unknown(len(l.Heart.Nodes)), newNearest(from.points, nil)
	for _, n := range l.boundary.nodes {
		if i, mm := index.within(l.Heart.Nodes[n], within); mm <= within {
			values[n] = from.values[i]
		}
	}
	return values, nil
}

func (l *loader) inMm(points []r3.Vec) ([]r3.Vec, error) {
	scaled, scale := slices.Clone(points), l.Unit.Mm()
	for i, p := range points {
		if scaled[i] = r3.Scale(scale, p); !(geom.Length(scaled[i]) < math.Inf(1)) {
			return nil, fmt.Errorf("point %d is at (%g, %g, %g), which is not a finite position", i, p.X, p.Y, p.Z)
		}
	}
	return scaled, nil
}

// shareNear returns the share of the points that lie near the boundary, and the
// share that lie on its nodes.
func (s *boundary) shareNear(points []r3.Vec) (onSkin, onNode float64) {
	index := newNearest(s.points, s.nodes)
	reach := coverMm + 2*math.Sqrt(s.total/float64(len(s.faces)))
	var tried float64
	for i := 0; i < len(points); i += 1 + len(points)/2000 {
		_, mm := index.within(points[i], reach)
		if tried++; mm <= reach {
			onSkin++
		}
		if mm <= sameNodeMm {
			onNode++
		}
	}
	return onSkin / max(tried, 1), onNode / max(tried, 1)
}

// sample covers the triangles with points about stepMm apart, their corners included.
func sample(points []r3.Vec, triangles [][3]int32, cells []int32, array meshio.Array, stepMm float64) samples {
	const mostSteps = 20
	var out samples
	seen := make([]bool, len(points))
	for i, t := range triangles {
		add := func(p r3.Vec, corner int32) {
			if array.OnCells {
				corner = cells[i]
			}
			out.points, out.values = append(out.points, p), append(out.values, array.Values[corner])
		}
		for _, n := range t {
			if !seen[n] {
				seen[n] = true
				add(points[n], n)
			}
		}
		a, b, c := points[t[0]], points[t[1]], points[t[2]]
		steps := int(min(math.Ceil(max(geom.Distance(a, b), geom.Distance(b, c), geom.Distance(c, a))/stepMm), mostSteps))
		for u := range steps {
			for v := 0; u+v <= steps && v < steps; v++ {
				if weights := []int{steps - u - v, u, v}; u+v > 0 {
					p := geom.Plus(geom.Plus(a, float64(u)/float64(steps), r3.Sub(b, a)), float64(v)/float64(steps), r3.Sub(c, a))
					add(p, t[slices.Index(weights, slices.Max(weights))])
				}
			}
		}
	}
	return out
}

func meanArea(points []r3.Vec, triangles [][3]int32) (mean float64) {
	for _, t := range triangles {
		mean += geom.Length(r3.Cross(r3.Sub(points[t[1]], points[t[0]]), r3.Sub(points[t[2]], points[t[0]]))) / 2 / float64(len(triangles))
	}
	return mean
}
