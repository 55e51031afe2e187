package learned

import (
	"math"
	"sync"

	"github.com/cardiotwin/cardiotwin/mesh"
)

// The grid has rings from the apex to the base and sectors round them, on both
// faces of each ventricle's wall.
const (
	gridRings, gridSectors = 11, 24
	gridPoints             = 2 * gridRings * gridSectors * 2
)

// Grid holds a value at each point of a grid of ventricular coordinates.
type Grid [gridPoints]float32

func gridIndex(v mesh.Ventricle, ring, sector, face int) int {
	return ((int(v)*gridRings+ring)*gridSectors+sector%gridSectors)*2 + face
}

func gridCoord(i int) mesh.Coord {
	return mesh.Coord{
		Ventricle: mesh.Ventricle(i / (2 * gridSectors * gridRings)), AB: float64(i/(2*gridSectors)%gridRings) / (gridRings - 1),
		RT: float64(i/2%gridSectors) / gridSectors, TM: float64(i % 2),
	}
}

// At interpolates the grid.
func (g *Grid) At(c mesh.Coord) float64 {
	ab, rt, tm := min(max(c.AB, 0), 1)*(gridRings-1), (c.RT-math.Floor(c.RT))*gridSectors, min(max(c.TM, 0), 1)
	ring, sector := min(int(ab), gridRings-2), int(rt)
	across := func(ring, sector int) float64 {
		i := gridIndex(c.Ventricle, ring, sector, 0)
		return lerp(float64(g[i]), float64(g[i+1]), tm)
	}
	round := func(ring int) float64 { return lerp(across(ring, sector), across(ring, sector+1), rt-float64(sector)) }
	return lerp(round(ring), round(ring+1), ab-float64(ring))
}

func lerp(a, b, t float64) float64 { return a + t*(b-a) }

// gridFacts are what each point stands for.
type gridFacts struct {
	// share is about that of the muscle, and sums to 1.
	share [gridPoints]float32
	// segment counts from 0.
	segment      [gridPoints]uint8
	segmentShare [mesh.NumSegments]float32
}

var grid = sync.OnceValue(func() *gridFacts {
	f := new(gridFacts)
	var sum float32
	for i := range gridPoints {
		c := gridCoord(i)
		// Rings widen from the apex, the first and last stand for half a band, and the RV is thinner.
		share := math.Sqrt(c.AB+0.01) * [...]float64{mesh.LV: 1, mesh.RV: 0.7}[c.Ventricle]
		if c.AB == 0 || c.AB == 1 {
			share /= 2
		}
		f.share[i], f.segment[i] = float32(share), uint8(mesh.SegmentOf(c)-1)
		sum += f.share[i]
	}
	for i := range gridPoints {
		f.share[i] /= sum
		f.segmentShare[f.segment[i]] += f.share[i]
	}
	return f
})

// segmentErrors returns the mean square of an error in each segment, once its mean over the heart is removed.
func segmentErrors(errors []float32) (squares [mesh.NumSegments]float32) {
	f := grid()
	var mean float32
	for i, e := range errors[:gridPoints] {
		mean += f.share[i] * e
	}
	for i, e := range errors[:gridPoints] {
		squares[f.segment[i]] += f.share[i] * (e - mean) * (e - mean)
	}
	for s := range squares {
		squares[s] /= f.segmentShare[s]
	}
	return squares
}

// Sampler reads maps of one heart into grids.
type Sampler struct {
	corners [gridPoints][4]int32
	weights [gridPoints][4]float64
}

// NewSampler finds the grid's points in a heart.
func NewSampler(h *mesh.Heart, chart *mesh.Chart) *Sampler {
	s, locator := new(Sampler), mesh.NewLocator(&h.Mesh)
	for i := range gridPoints {
		place := locator.Locate(chart.Position(gridCoord(i)))
		s.corners[i], s.weights[i] = h.Tets[place.Tet], place.Weights
	}
	return s
}

// Sample takes a value for each node.
func (s *Sampler) Sample(values []float32) *Grid {
	g := new(Grid)
	for i := range g {
		for k, node := range s.corners[i] {
			g[i] += float32(s.weights[i][k]) * values[node]
		}
	}
	return g
}
