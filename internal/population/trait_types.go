package population

import "github.com/cardiotwin/cardiotwin/internal/pattern"

// allTraits are the spreads of all that varies. Speeds are in m/s and conductivities in S/m.
type allTraits struct {
	body       bodyTraits
	conditions [numConditions]conditionTraits
	torso      torsoTraits
	muscle     muscleTraits
	purkinje   purkinjeTraits
	blocks     allBlockTraits
	patterns   [pattern.Count]patternTraits
	// pathwayHeadStartMs is how long before the conduction system an accessory pathway excites the muscle.
	pathwayHeadStartMs ratio
}

// bodyTraits are those of a healthy heart in a person of ordinary build.
type bodyTraits struct {
	// heartSize multiplies all the lengths together.
	heartSize                           ratio
	lvDiameterMm, lvLengthMm, lvWallMm  ratio
	septumOverWall, rvWidthMm, rvWallMm ratio
	// These add to the helix angles of +60° and −60°.
	endoHelixDeg, epiHelixDeg spread
	// These turn the apex upward and backward, and the heart about its long axis.
	liftDeg, swingDeg, rollDeg spread
	leftMm, backMm, upMm       spread
}

// conditionTraits are what a condition adds to bodyTraits.
type conditionTraits struct {
	extraDiameterMm, extraWallMm, extraRVWidthMm, extraRVWallMm spread
	liftDeg, swingDeg, rollDeg, leftMm, backMm, upMm            spread
	// infarcts and linesOfBlock are the shares of hearts that have one.
	infarcts, linesOfBlock float64
}

type torsoTraits struct {
	width, depth, length ratio
	// These move V1 and V2 together, V4 to V6, and the arms' electrodes.
	rightUpMm, leftUpMm, armsUpMm spread
	chest                         [6]electrodeTraits
	// These are as in leadfield.Torso.
	lung, blood, muscle, rest, lungSize ratio
}

// electrodeTraits move one from its standard place: out of the skin, and along it.
type electrodeTraits struct{ outMm, leftMm, upMm spread }

type muscleTraits struct {
	fibreSpeed, sheetOverFibre, normalOverFibre, endoOverFibre ratio
	// These are as in Membrane.
	strength, anisotropy, roughnessMs, sag ratio
}

type purkinjeTraits struct {
	roots [numFascicles]rootTraits
	// rightDelayMs is that of the right bundle after the left.
	rightDelayMs              spread
	speed, rightOverLeftSpeed ratio
	// The junctions reach up to these levels.
	lvWallTopAB, lvSeptumTopAB, rvWallTopAB, rvSeptumTopAB spread
	// entryMs is the delay from the muscle into a healthy network.
	entryMs     ratio
	shareOfWebs float64
}

// rootTraits say where and when a fascicle reaches the wall.
type rootTraits struct{ ab, rt, onsetMs spread }

type allBlockTraits struct {
	left, right, anterior, posterior blockTraits
	// septalWithAnteriorMs is the delay of the septal fascicle, which often branches from a blocked anterior one.
	septalWithAnteriorMs spread
	// shareIncomplete is that of the bundle branch blocks that are only a delay.
	shareIncomplete float64
}

// blockTraits are those of a lesion.
type blockTraits struct {
	delayMs, slowing, extraEntryMs ratio
	// share is each fascicle's part of the delay.
	share [numFascicles]ratio
}

type patternTraits struct {
	// conditions holds the share of each among the patients who have the pattern.
	conditions [numConditions]float64
	// These multiply a healthy heart's.
	muscleSpeed, endoSpeed, strength ratio
	// purkinjeSlowing is as in a lesion, for the whole network.
	purkinjeSlowing spread
}
