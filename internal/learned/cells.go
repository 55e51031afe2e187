package learned

import (
	"math"
	"sync"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/mesh"
)

// cellsInRing counts the cells, each about 9 mm wide, that the origin of a focal
// beat is spread over: in each ventricle, from the apex to the base.
var cellsInRing = [...]int{4, 9, 13, 16, 19, 21, 23, 25, 26, 26, 26}

const numCells = 2 * 208

// cells returns the middle of each, halfway through the wall.
var cells = sync.OnceValue(func() (list []mesh.Coord) {
	for _, v := range []mesh.Ventricle{mesh.LV, mesh.RV} {
		for ring, count := range cellsInRing {
			for i := range count {
				list = append(list, mesh.Coord{Ventricle: v, AB: (float64(ring) + 0.5) / float64(len(cellsInRing)), RT: (float64(i) + 0.5) / float64(count), TM: 0.5})
			}
		}
	}
	return list
})

// Origins says where a focus may lie.
type Origins struct {
	// Cells holds each cell's probability.
	Cells [numCells]float32
	// TM is the expected depth in the wall, from the endocardium.
	TM float64
}

// OriginAt returns the origins of a beat that is known to start at one place: a
// narrow bell round it, which tells a network that a near miss is nearly right.
func OriginAt(chart *mesh.Chart, at mesh.Coord) *Origins {
	const blurMm = 4
	o, p := &Origins{TM: at.TM}, chart.Position(at)
	var sum float32
	for i, c := range cells() {
		c.TM = at.TM
		o.Cells[i] = float32(math.Exp(-r3.Norm2(r3.Sub(chart.Position(c), p)) / (2 * blurMm * blurMm)))
		sum += o.Cells[i]
	}
	for i := range o.Cells {
		o.Cells[i] /= sum
	}
	return o
}

// Place is a point with its share of a probability.
type Place struct {
	mesh.Coord
	PositionMm  r3.Vec
	Probability float64
}

// Places lists the cells in a heart, at the expected depth.
func (o *Origins) Places(chart *mesh.Chart) []Place {
	places := make([]Place, numCells)
	for i, c := range cells() {
		c.TM = o.TM
		places[i] = Place{c, chart.Position(c), float64(o.Cells[i])}
	}
	return places
}
