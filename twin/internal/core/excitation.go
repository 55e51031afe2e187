package core

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/eikonal"
	"github.com/cardiotwin/cardiotwin/mesh"
)

// excitation turns the values of some blocks into the places and times at which
// one beat's wavefronts start.
type excitation interface {
	// blocks lists all that the beat's activation depends on, shared ones included.
	blocks() []*Block
	// starts is valid until the next call.
	starts() []eikonal.Start
	// pull takes the energy's derivatives by the latest starts, which it may
	// change, and adds those by the unknowns to the blocks' ByX.
	pull(byStart []eikonal.StartGradient)
	// placeEnergy is that of any prior on the latest starts that the blocks' own
	// priors cannot state. Pull adds its derivatives too.
	placeEnergy() float64
	// junctions returns the starts in the form that is reported, later by shiftMs.
	junctions(shiftMs float64) []Junction
}

// In a block of junctions each has four unknowns, in this order.
const (
	atAB = iota
	atRT
	atTM
	atOnset
	perJunction
)

const (
	// maxSubendocardialTM is how deep in the wall a junction may lie, unless it is a focus.
	maxSubendocardialTM = 0.3
	// earliestOnsetMs allows for a first wave that is too small to show in the ECG.
	earliestOnsetMs = -6
)

// placeFrom sets a start's coordinates from a junction's unknowns. The sign of ab
// is no part of the place: see sideOf.
func placeFrom(s *eikonal.Start, x []float64) {
	s.AB, s.RT, s.TM = math.Abs(x[atAB]), x[atRT], x[atTM]
}

// pullPlace is the transpose of placeFrom.
func pullPlace(by *eikonal.StartGradient, x, byX []float64) {
	byX[atAB] += by.AB * math.Copysign(1, x[atAB])
	byX[atRT] += by.RT
	byX[atTM] += by.TM
}

// pullPosition passes a derivative by a place's position in mm on to its coordinates.
func pullPosition(chart *mesh.Chart, at mesh.Coord, byPosition r3.Vec, byX []float64) {
	const h = 1e-4
	moved, position := [...]mesh.Coord{at, at, at}, chart.Position(at)
	moved[atAB].AB, moved[atRT].RT, moved[atTM].TM = at.AB+h, at.RT+h, at.TM+h
	for axis, c := range moved {
		byX[axis] += r3.Dot(byPosition, r3.Sub(chart.Position(c), position)) / h
	}
}

// sideOf reads the ventricle from the sign of ab, for a junction that may lie in
// either. The two meet at the apex, so the loss barely jumps there.
func sideOf(signedAB float64) mesh.Ventricle {
	if signedAB < 0 {
		return mesh.RV
	}
	return mesh.LV
}

func junctionsAt(starts []eikonal.Start, shiftMs float64) []Junction {
	junctions := make([]Junction, len(starts))
	for i, start := range starts {
		junctions[i] = Junction{Coord: start.Coord, OnsetMs: start.OnsetMs + shiftMs}
		junctions[i].RT -= math.Floor(start.RT)
	}
	return junctions
}

// freePlace returns the unknowns of a place that has no prior, with ab from
// lowestAB to 1 and tm from 0 to deepestTM.
func freePlace(lowestAB, deepestTM float64) []Unknown {
	return []Unknown{
		atAB: {Name: "ab", Low: lowestAB, High: 1, Searched: true, Step: 0.015, Place: true},
		atRT: {Name: "rt", High: 1, Searched: true, Step: 0.008, Place: true, Periodic: true},
		atTM: {Name: "tm", High: deepestTM, Searched: true, Step: 0.03, Place: true},
	}
}
