package core

import "github.com/cardiotwin/cardiotwin/mesh"

// trust is how far a fit believes its model of the ECG.
type trust struct {
	// values is how many independent measurements a QRS counts for, and so sets the
	// weight of the ECG against the prior. A higher weight fits the ECG more
	// closely, but gives a less accurate map.
	values float64
	// modelError is the relative error below which a closer fit gains little.
	modelError float64
	// mapValues is likewise how many the learned map counts for.
	mapValues float64
	// originWeight multiplies the energy of the learned prior on a focus's place.
	originWeight float64
}

var unlearnedTrust = trust{values: 70, modelError: 0.03}

// Likeness is how much of a heart and its electrodes is the patient's own.
type Likeness int

const (
	// StandIn has the standard electrodes, whatever the heart.
	StandIn Likeness = iota
	// Rebuilt has the patient's electrodes round a heart that was made from a label map, and so is partly assumed.
	Rebuilt
	// Own has the patient's mesh and electrodes.
	Own
)

// LikenessOf tells a heart's.
func LikenessOf(h *mesh.Heart) Likeness {
	switch {
	case !h.ElectrodesMeasured:
		return StandIn
	case h.Scan != nil:
		return Rebuilt
	}
	return Own
}

// learnedTrusts depend on the anatomy. On a heart that is not the patient's, the
// ECG's last details say more about that heart's faults than about the map.
var learnedTrusts = [...]trust{
	StandIn: {modelError: 0.07, mapValues: 125, originWeight: 4},
	Rebuilt: {modelError: 0.045, mapValues: 70, originWeight: 1},
	Own:     {modelError: 0.03, mapValues: 30, originWeight: 1},
}

func learnedTrust(qrsMs float64, likeness Likeness) trust {
	const msPerValue = 1.3 // a longer QRS holds more
	t := learnedTrusts[likeness]
	t.values = qrsMs / msPerValue
	return t
}
