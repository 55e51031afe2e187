package core

import (
	"github.com/cardiotwin/cardiotwin/internal/learned"
	"github.com/cardiotwin/cardiotwin/mesh"
)

// atHeadStart indexes the focus's fourth unknown, which stands in place of an onset.
const atHeadStart = atOnset

// newFocus returns the block of a focus, which may lie anywhere in either
// ventricle's wall and has a head start on the conduction system.
func newFocus(qrsMs float64) *Block {
	headStart := Unknown{
		Name: "head start", Unit: "ms", Low: 0.15 * qrsMs, High: 0.45 * qrsMs,
		Prior: Prior{Mean: 0.3 * qrsMs}, Searched: true, Step: 1,
	}
	return newBlock("focus", append(freePlace(-1, 1), headStart)...)
}

// newLearnedFocus returns the block of a focus with an onset of its own. It starts
// at the first of some likely places, and the search's first particles at each.
func newLearnedFocus(likely []learned.Place) *Block {
	// A wave is small for its first ms, and so starts before the QRS is seen to.
	onset := Unknown{Name: "onset", Unit: "ms", Low: -25, High: 15, Prior: normal(-4, 6), Searched: true, Step: 0.7}
	b := newBlock("focus", append(freePlace(-1, 1), onset)...)
	for k, place := range likely {
		at := [...]float64{atAB: place.AB, atRT: place.RT, atTM: place.TM}
		if place.Ventricle == mesh.RV {
			at[atAB] = -place.AB
		}
		for i, x := range at {
			u := &b.Unknowns[i]
			u.Guesses = append(u.Guesses, u.fraction(x))
		}
		if k == 0 {
			copy(b.X, at[:])
		}
	}
	return b
}
