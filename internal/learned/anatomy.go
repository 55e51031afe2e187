package learned

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/ecg/leadfield"
	"github.com/cardiotwin/cardiotwin/mesh"
)

const anatomyValues = 3*numChannels + 6

// Anatomy is what the networks are told of a patient's own heart and electrodes:
// the direction and strength of each lead in the heart's own axes, and a few of
// the heart's measures.
type Anatomy [anatomyValues]float32

// ring returns the middle and the mean radius of the LV's wall at a level and a depth.
func ring(chart *mesh.Chart, ab, tm float64) (middle r3.Vec, radiusMm float64) {
	var points [12]r3.Vec
	for i := range points {
		points[i] = chart.Position(mesh.Coord{AB: ab, RT: float64(i) / float64(len(points)), TM: tm})
		middle = r3.Add(middle, r3.Scale(1/float64(len(points)), points[i]))
	}
	for _, p := range points {
		radiusMm += r3.Norm(r3.Sub(p, middle)) / float64(len(points))
	}
	return middle, radiusMm
}

// rvWall is the middle of the RV's free wall.
var rvWall = mesh.Coord{Ventricle: mesh.RV, AB: 0.6, RT: 1.0 / 3}

// AxesOf returns a heart's own axes, in the frame of its nodes.
func AxesOf(chart *mesh.Chart) mesh.Axes {
	apex, _ := ring(chart, 0.1, 0)
	middle, _ := ring(chart, 0.6, 0)
	base, _ := ring(chart, 1, 0)
	toBase := r3.Unit(r3.Sub(base, apex))
	anterior := r3.Unit(r3.Cross(toBase, r3.Sub(chart.Position(rvWall), middle)))
	return mesh.Axes{ToBase: toBase, ToRV: r3.Cross(anterior, toBase), ToAnterior: anterior}
}

// AnatomyOf measures a heart whose lead field at each node is z.
func AnatomyOf(h *mesh.Heart, chart *mesh.Chart, z []leadfield.Channels) *Anatomy {
	apex, _ := ring(chart, 0.1, 0)
	middle, radius := ring(chart, 0.6, 0)
	_, outerRadius := ring(chart, 0.6, 1)
	base, mouth := ring(chart, 1, 0)
	axes, rv := AxesOf(chart), r3.Sub(chart.Position(rvWall), middle)

	a := new(Anatomy)
	vectors, size := leadVectors(h, z, [3]r3.Vec{axes.ToRV, axes.ToAnterior, axes.ToBase})
	for c := range numChannels {
		for axis := range 3 {
			a[3*c+axis] = float32(3 * vectors.At(axis+1, c) / size)
		}
	}
	// Each measure is set against an ordinary heart's, and scaled by its usual spread.
	for i, m := range [...]struct{ value, usual, logSD float64 }{
		{size, 8e-5, 0.4}, {radius, 25, 0.12}, {outerRadius - radius, 7, 0.25}, {r3.Norm(r3.Sub(base, apex)), 78, 0.12},
		{r3.Norm(rv), 62, 0.12}, {mouth / radius, 0.85, 0.15}, // a heart that is cut open has a wide mouth
	} {
		a[3*numChannels+i] = float32(min(max(math.Log(math.Abs(m.value)/m.usual)/m.logSD, -4), 4))
	}
	for _, v := range a {
		if v != v { // a heart too odd to measure
			return nil
		}
	}
	return a
}

// Unfamiliar reports whether the LV's width, wall or length is beyond nearly all that the networks were trained on.
func (a *Anatomy) Unfamiliar() bool {
	const farthest = 3.3
	return a != nil && slices.ContainsFunc(a[3*numChannels+1:][:3], func(z float32) bool { return z*z > farthest*farthest })
}

// leadVectors fits a plane to each lead's field over the muscle. It returns a
// constant and three slopes for each, and the slopes' root mean square length.
func leadVectors(h *mesh.Heart, z []leadfield.Channels, axes [3]r3.Vec) (*mat.Dense, float64) {
	const probes = 400
	places, values := mat.NewDense(probes, 4, nil), mat.NewDense(probes, numChannels, nil)
	for i := range probes {
		_, where := math.Modf(float64(i) * math.Phi)
		node := h.Tets[int(where*float64(len(h.Tets)))][0]
		p := r3.Sub(h.Nodes[node], h.Nodes[h.Tets[0][0]])
		places.SetRow(i, []float64{1, r3.Dot(p, axes[0]), r3.Dot(p, axes[1]), r3.Dot(p, axes[2])})
		for c, v := range z[node] {
			values.Set(i, c, float64(v))
		}
	}
	vectors := mat.NewDense(4, numChannels, nil)
	if vectors.Solve(places, values) != nil {
		return vectors, math.NaN()
	}
	return vectors, mat.Norm(vectors.Slice(1, 4, 0, numChannels), 2) / math.Sqrt(float64(numChannels))
}
