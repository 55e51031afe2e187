package core

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/mesh"
)

// usualRoots are where the fascicles usually reach the wall.
var usualRoots = [...]mesh.Coord{
	{Ventricle: mesh.LV, AB: 0.5, RT: 0.83},  // the middle of the septum
	{Ventricle: mesh.LV, AB: 0.6, RT: 0.55},  // high on the anterior wall
	{Ventricle: mesh.LV, AB: 0.4, RT: 0.08},  // beside the septum, on the inferior wall
	{Ventricle: mesh.RV, AB: 0.35, RT: 0.42}, // the foot of the anterior papillary muscle
	{Ventricle: mesh.RV, AB: 0.35, RT: 0.8},  // low on the septum
}

const numRoots = len(usualRoots)

// subendocardial is the depth of a junction of the conduction system.
var subendocardial = Unknown{Name: "tm", High: maxSubendocardialTM, Prior: normal(0, 0.15), Step: 0.02, Place: true}

// newRoots returns the block of the fascicles' roots. Each has a place, and a
// delay after its bundle in place of an onset.
func newRoots(qrsMs float64, searched bool) *Block {
	var unknowns []Unknown
	for _, c := range usualRoots {
		unknowns = append(unknowns,
			Unknown{Name: "ab", Low: 0.1, High: 0.9, Prior: normal(c.AB, 0.2), Searched: searched, Step: 0.015, Place: true},
			Unknown{Name: "rt", Low: c.RT - 0.25, High: c.RT + 0.25, Prior: normal(c.RT, 0.12), Searched: searched, Step: 0.008, Place: true},
			subendocardial,
			Unknown{Name: "delay", Unit: "ms", High: 0.4 * qrsMs, Prior: heavyTailed(0, 8), Searched: searched, Step: 0.7})
	}
	return newBlock("fascicle roots", unknowns...)
}

// spreadTerminals returns n places spread evenly over the two endocardia, up to
// a level. They lie on a sunflower spiral that each run turns differently.
func spreadTerminals(n int, topAB float64, rng *rand.Rand) (places []mesh.Coord) {
	const shareOfLV = 0.55
	inLV := int(math.Round(shareOfLV * float64(n)))
	for v, count := range [...]int{mesh.LV: inLV, mesh.RV: n - inLV} {
		turn, lift := rng.Float64(), rng.Float64()
		for i := range count {
			// The area below a level grows about as ab^1.5.
			c := mesh.Coord{Ventricle: mesh.Ventricle(v), AB: topAB * math.Pow((float64(i)+lift)/float64(count), 1/1.5)}
			_, c.RT = math.Modf(turn + float64(i)*math.Phi)
			places = append(places, c)
		}
	}
	return places
}

// newTerminals returns the block of the junctions that the network feeds. Each
// may move a little from its place, and has a deviation from the network's time
// in place of an onset.
func newTerminals(places []mesh.Coord) *Block {
	var unknowns []Unknown
	for _, c := range places {
		unknowns = append(unknowns,
			Unknown{Name: "ab", High: 1, Prior: normal(c.AB, 0.08), Step: 0.012, Place: true},
			Unknown{Name: "rt", High: 1, Prior: normal(c.RT, 0.048), Step: 0.007, Place: true, Periodic: true},
			subendocardial,
			Unknown{Name: "deviation", Unit: "standard deviations", Low: -12, High: 12, Prior: normal(0, 1), Step: 0.1})
	}
	return newBlock("Purkinje terminals", unknowns...)
}

// deviations make terminals that lie close together deviate from their expected times together.
type deviations struct {
	// deviationMs[i][k] is how far terminal i deviates for each unit of terminal k's
	// unknown, and deviationMsT is its transpose.
	deviationMs, deviationMsT [][]float64
}

// coupleNeighbours takes the terminals' places, and their positions in mm.
func coupleNeighbours(places []mesh.Coord, homes []r3.Vec) deviations {
	const spreadMs, reachMm = 7, 16
	n := len(places)
	d := deviations{make([][]float64, n), make([][]float64, n)}
	for i := range n {
		row := make([]float64, n)
		for k := range row {
			if places[i].Ventricle == places[k].Ventricle {
				row[k] = math.Exp(-r3.Norm(r3.Sub(homes[i], homes[k])) / reachMm)
			}
		}
		floats.Scale(spreadMs/floats.Norm(row, 2), row)
		d.deviationMs[i] = row
		for k, v := range row {
			d.deviationMsT[k] = append(d.deviationMsT[k], v)
		}
	}
	return d
}

// addDeviations adds those of a block of terminals to their onsets.
func (d deviations) addDeviations(onsetsMs []float64, terminals *Block) {
	for k, column := range d.deviationMsT {
		if deviation := terminals.X[k*perJunction+atOnset]; deviation != 0 {
			floats.AddScaled(onsetsMs, deviation, column)
		}
	}
}

// The unknowns of the bundles' block, in order.
const (
	atFirstOnset = iota
	atLeftDelay
	atPurkinjeSlowness // the LV's, and then the RV's
)

// The speed of the Purkinje network in m/s, measured in a straight line.
const slowestPurkinje, usualPurkinje, FastestPurkinje = 0.7, 2.2, 4

// newBundles returns the block that times the two bundles and their networks.
func newBundles(qrsMs float64) *Block {
	purkinje := func(name string) Unknown {
		return Unknown{
			Name: name, Unit: "ln(ms/mm)", Low: -math.Log(FastestPurkinje), High: -math.Log(slowestPurkinje),
			Prior: heavyTailed(-math.Log(usualPurkinje), 0.25), Searched: true, Step: 0.03,
		}
	}
	// The left bundle usually leads by 5 ms. The wider the QRS, the likelier a block of either.
	leftDelay := heavyTailed(-5, 8+max(0, qrsMs-100))
	return newBlock("bundles",
		Unknown{Name: "first onset", Unit: "ms", Low: earliestOnsetMs, High: 12, Prior: normal(0, 6), Searched: true, Step: 0.5},
		Unknown{Name: "left bundle's delay after the right", Unit: "ms", Low: -0.7 * qrsMs, High: 0.7 * qrsMs, Prior: leftDelay, Searched: true, Step: 1},
		purkinje("LV Purkinje slowness"), purkinje("RV Purkinje slowness"))
}
