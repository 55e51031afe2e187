package core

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

// learnedTrust depends on the anatomy. On a heart that is not the patient's, the
// ECG's last details say more about that heart's faults than about the map.
func learnedTrust(qrsMs float64, ownAnatomy bool) trust {
	const msPerValue = 1.3 // a longer QRS holds more
	if ownAnatomy {
		return trust{values: qrsMs / msPerValue, modelError: 0.03, mapValues: 30, originWeight: 1}
	}
	return trust{values: qrsMs / msPerValue, modelError: 0.07, mapValues: 125, originWeight: 4}
}
