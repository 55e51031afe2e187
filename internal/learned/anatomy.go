package learned

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/ecg/leadfield"
	"github.com/cardiotwin/cardiotwin/mesh"
)

// Anatomy is what the networks are told of a patient's own heart. All its values are of about unit size.
type Anatomy struct {
	Shape [shapeValues]float32
	// Leads has the direction of each lead in the heart's own axes, and then their
	// strength. It counts only with HasLeads, which needs the patient's own electrodes.
	Leads    [leadValues]float32
	HasLeads bool
}

const (
	shapeValues, leadValues = 9, 3*numChannels + 1
	// Each of the two parts comes with a value that says that it is known.
	anatomyValues = shapeValues + leadValues + 2
)

func (a *Anatomy) write(inputs []float32) {
	inputs[0] = 2
	copy(inputs[2:], a.Shape[:])
	if a.HasLeads {
		inputs[1] = 2
		copy(inputs[2+shapeValues:], a.Leads[:])
	}
}

// blurred returns a copy with some noise, so that the networks cannot tell each of their hearts by its measures.
func (a Anatomy) blurred(rng *rand.Rand) *Anatomy {
	for i := range a.Shape {
		a.Shape[i] += 0.3 * gauss(rng)
	}
	for i := range a.Leads {
		a.Leads[i] += 0.15 * gauss(rng)
	}
	return &a
}

// KnowsLeads reports whether there is an anatomy, and it has the patient's own electrodes.
func (a *Anatomy) KnowsLeads() bool { return a != nil && a.HasLeads }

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

// AnatomyOf measures a heart, and returns nil if it is too odd for that. The lead
// field at each node is z, which is nil unless the electrodes are the patient's own.
func AnatomyOf(h *mesh.Heart, chart *mesh.Chart, z []leadfield.Channels) *Anatomy {
	apex, _ := ring(chart, 0.1, 0)
	middle, radius := ring(chart, 0.6, 0)
	base, mouth := ring(chart, 1, 0)
	wallMm := func(ab float64) float64 {
		_, inner := ring(chart, ab, 0)
		_, outer := ring(chart, ab, 1)
		return outer - inner
	}
	rvAt := func(ab, tm float64) r3.Vec {
		return chart.Position(mesh.Coord{Ventricle: mesh.RV, AB: ab, RT: rvWall.RT, TM: tm})
	}
	between := func(a, b r3.Vec) float64 { return r3.Norm(r3.Sub(a, b)) }
	// Each measure is set against an ordinary heart's, and scaled by its usual spread.
	score := func(value, usual, logSD float64) float32 {
		return float32(min(max(math.Log(math.Abs(value)/usual)/logSD, -farthestScore), farthestScore))
	}
	axes := AxesOf(chart)
	a := &Anatomy{HasLeads: z != nil, Shape: [...]float32{
		score(radius, 25, 0.15), score(wallMm(0.6), 7.5, 0.27), score(between(base, apex), 72, 0.17),
		score(between(rvAt(0.6, 0), middle), 65, 0.15),
		score(mouth/radius, 0.9, 0.15), // a heart that is cut open has a wide mouth
		score(between(rvAt(0.45, 0), rvAt(0.45, 1))+between(rvAt(0.7, 0), rvAt(0.7, 1)), 7, 0.3),
		score(wallMm(0.8)/wallMm(0.3), 1, 0.25),
		score(between(rvAt(1, 0), middle), 65, 0.2),
		float32(r3.Dot(r3.Sub(rvAt(1, 0), base), axes.ToBase) / 10),
	}}
	if z != nil {
		vectors, size := leadVectors(h, z, [3]r3.Vec{axes.ToRV, axes.ToAnterior, axes.ToBase})
		for c := range numChannels {
			for axis := range 3 {
				a.Leads[3*c+axis] = float32(3 * vectors.At(axis+1, c) / size)
			}
		}
		a.Leads[leadValues-1] = score(size, 6e-5, 0.4)
	}
	if slices.ContainsFunc(slices.Concat(a.Shape[:], a.Leads[:]), func(v float32) bool { return v != v }) {
		return nil
	}
	return a
}

// farthestScore bounds a measure, in its usual spreads.
const farthestScore = 4

// Unfamiliar reports whether the LV's width, wall or length is beyond all that the networks were trained on.
func (a *Anatomy) Unfamiliar() bool {
	return a != nil && slices.ContainsFunc(a.Shape[:3], func(score float32) bool { return max(score, -score) >= farthestScore })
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
