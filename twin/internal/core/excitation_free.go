package core

import (
	"math"

	"github.com/cardiotwin/cardiotwin/eikonal"
	"github.com/cardiotwin/cardiotwin/mesh"
)

// maxRoaming is the most junctions that can each choose their own ventricle.
const maxRoaming = 3

// freeJunctions is the paper's excitation (section 5.2): each junction has its
// own ab, rt, tm and onset, with nothing to tie it to the others.
type freeJunctions struct {
	own    *Block
	muscle muscle
	list   []eikonal.Start
	// roaming lets each junction choose its ventricle, by the sign of ab.
	roaming bool
	// from holds the junctions that a refit starts from, and is otherwise nil.
	from []Junction
}

func newFreeJunctions(s setting, n int) *freeJunctions {
	f := &freeJunctions{muscle: s.patient.muscle, roaming: n <= maxRoaming, list: make([]eikonal.Start, n)}
	lowestAB, deepestTM, lastOnsetMs := 0.0, maxSubendocardialTM, 0.7*s.qrsMs
	if f.roaming {
		lowestAB = -1
	}
	if s.KnownFocal || n == 1 {
		deepestTM = 1
	}
	if n == 1 {
		lastOnsetMs = 0.25 * s.qrsMs
	}
	var unknowns []Unknown
	for j := range n {
		if 5*j >= 3*n { // three in five lie in the LV
			f.list[j].Ventricle = mesh.RV
		}
		unknowns = append(unknowns, freePlace(lowestAB, deepestTM)...)
		unknowns = append(unknowns, Unknown{Name: "onset", Unit: "ms", Low: earliestOnsetMs, High: lastOnsetMs, Searched: true, Step: 1})
	}
	f.own = newBlock("junctions", unknowns...)
	return f
}

// newRefit starts from a twin and holds its pinned junctions. A prior keeps the
// other unknowns within about leashSteps of their steps from there; 0 means no prior.
func newRefit(s setting, from *Twin, leashSteps float64) *freeJunctions {
	f := newFreeJunctions(s, len(from.Junctions))
	f.roaming, f.from = false, from.Junctions
	var at []float64
	for j, junction := range from.Junctions {
		f.list[j].Ventricle = junction.Ventricle
		own := f.own.Unknowns[j*perJunction:][:perJunction]
		own[atAB].Low, own[atOnset].High = 0, s.qrsMs
		for i, value := range [perJunction]float64{junction.AB, junction.RT, junction.TM, junction.OnsetMs} {
			u := &own[i]
			at, u.Low, u.High = append(at, value), min(u.Low, value), max(u.High, value)
			if junction.Pinned {
				u.Searched, u.Step = false, 0
			}
		}
	}
	f.own.anchor(at, leashSteps)
	f.muscle.anchor([]float64{f.muscle.Unknowns[0].clamp(math.Log(s.model.speeds.Fibre / from.Speeds.Fibre))}, leashSteps)
	s.patient.setProjection(from.Projection)
	return f
}

func (f *freeJunctions) blocks() []*Block { return []*Block{f.own, f.muscle.Block} }

func (*freeJunctions) placeEnergy() float64 { return 0 }

func (f *freeJunctions) starts() []eikonal.Start {
	for j := range f.list {
		start, x := &f.list[j], f.own.X[j*perJunction:]
		placeFrom(start, x)
		start.OnsetMs = x[atOnset]
		if f.roaming {
			start.Ventricle = sideOf(x[atAB])
		}
	}
	return f.list
}

func (f *freeJunctions) pull(byStart []eikonal.StartGradient) {
	// A junction that another wave reaches first has no effect, so the loss cannot
	// steer it. This slope, per ms, brings it forward until it has.
	const hiddenSlope = 0.002
	for j := range byStart {
		by, byX := &byStart[j], f.own.ByX[j*perJunction:]
		pullPlace(by, f.own.X[j*perJunction:], byX)
		if by.Slots == 0 && f.from == nil {
			by.OnsetMs = hiddenSlope
		}
		byX[atOnset] += by.OnsetMs
	}
}

func (f *freeJunctions) junctions(shiftMs float64) []Junction {
	junctions := junctionsAt(f.starts(), shiftMs)
	for j, junction := range f.from {
		if junction.Pinned {
			junctions[j] = junction
		}
	}
	return junctions
}
