package population

import "github.com/cardiotwin/cardiotwin/internal/pattern"

// traits says how the patients vary. Each spread began from published figures or
// from other models' usual values. The means were then moved until each group's
// ECGs matched real ones, so they are a set that works together, not measurements.
var traits = allTraits{
	body: bodyTraits{
		heartSize: ratio{1, 0.04}, lvDiameterMm: ratio{48.4, 0.06}, lvLengthMm: ratio{83.8, 0.06},
		lvWallMm: ratio{7.79, 0.13}, septumOverWall: ratio{1.11, 0.1},
		rvWidthMm: ratio{42.1, 0.12}, rvWallMm: ratio{3.03, 0.14},
		endoHelixDeg: spread{0, 12}, epiHelixDeg: spread{0, 12},
		liftDeg: spread{8.1, 9}, swingDeg: spread{1.6, 8}, rollDeg: spread{-6.1, 12},
		leftMm: spread{3.6, 8}, backMm: spread{-6.7, 5}, upMm: spread{-4.1, 11},
	},
	conditions: [numConditions]conditionTraits{
		Healthy: {
			liftDeg: spread{-8.6, 4}, swingDeg: spread{-3.9, 4}, rollDeg: spread{1.4, 5},
			leftMm: spread{-0.4, 4}, backMm: spread{-3.5, 3}, upMm: spread{-1.7, 5},
		},
		Aged: {
			extraDiameterMm: spread{-1.2, 2}, extraWallMm: spread{1.05, 0.8},
			extraRVWidthMm: spread{0.9, 3}, extraRVWallMm: spread{-0.02, 0.3},
			liftDeg: spread{14.1, 4}, swingDeg: spread{-8.5, 4}, rollDeg: spread{-5.9, 5},
			leftMm: spread{0.7, 4}, backMm: spread{-3.7, 3}, upMm: spread{-7, 5},
			infarcts: 0.25, linesOfBlock: 0.1,
		},
		Hypertrophied: {
			extraDiameterMm: spread{-0.2, 2}, extraWallMm: spread{4.3, 2},
			extraRVWidthMm: spread{-0.3, 3}, extraRVWallMm: spread{0.45, 0.3},
			liftDeg: spread{4.4, 4}, swingDeg: spread{0.5, 4}, rollDeg: spread{-1.9, 5},
			leftMm: spread{-0.2, 4}, backMm: spread{-0.4, 3}, upMm: spread{-0.6, 5},
			infarcts: 0.15, linesOfBlock: 0.15,
		},
		Dilated: {
			extraDiameterMm: spread{11.7, 5}, extraWallMm: spread{1, 0.8},
			extraRVWidthMm: spread{2.4, 3}, extraRVWallMm: spread{0.23, 0.3},
			liftDeg: spread{8.8, 4}, swingDeg: spread{5.9, 4}, rollDeg: spread{4.1, 5},
			leftMm: spread{2.3, 4}, backMm: spread{-1.8, 3}, upMm: spread{4, 5},
			infarcts: 0.3, linesOfBlock: 0.3,
		},
		LargeRV: {
			extraDiameterMm: spread{-1.4, 2}, extraWallMm: spread{0.31, 0.8},
			extraRVWidthMm: spread{9.1, 3}, extraRVWallMm: spread{1.3, 0.7},
			liftDeg: spread{-1.2, 4}, swingDeg: spread{0.9, 4}, rollDeg: spread{0.7, 5},
			leftMm: spread{-0.8, 4}, backMm: spread{0.1, 3}, upMm: spread{1.4, 5},
			infarcts: 0.1, linesOfBlock: 0,
		},
	},
	torso: torsoTraits{
		width: ratio{0.978, 0.05}, depth: ratio{1.13, 0.06}, length: ratio{0.962, 0.04},
		rightUpMm: spread{0, 11}, leftUpMm: spread{0, 10}, armsUpMm: spread{-25.1, 15},
		chest: [6]electrodeTraits{
			{outMm: spread{2.4, 3}, leftMm: spread{-4, 7}, upMm: spread{3.8, 5}},
			{outMm: spread{0.2, 3}, leftMm: spread{1.9, 7}, upMm: spread{-2, 5}},
			{outMm: spread{-2, 3}, leftMm: spread{0, 7}, upMm: spread{0.2, 5}},
			{outMm: spread{-3, 3}, leftMm: spread{1.6, 7}, upMm: spread{-8.4, 5}},
			{outMm: spread{1.6, 3}, leftMm: spread{-6.4, 7}, upMm: spread{2.2, 5}},
			{outMm: spread{4.3, 3}, leftMm: spread{-2.6, 7}, upMm: spread{-8.7, 5}},
		},
		lung: ratio{0.0466, 0.35}, blood: ratio{0.68, 0.12}, muscle: ratio{0.24, 0.18},
		rest: ratio{0.22, 0.12}, lungSize: ratio{0.818, 0.08},
	},
	muscle: muscleTraits{
		fibreSpeed: ratio{0.681, 0.09}, sheetOverFibre: ratio{0.484, 0.14},
		normalOverFibre: ratio{0.715, 0.1}, endoOverFibre: ratio{1.37, 0.13},
		strength: ratio{1.16, 0.13}, anisotropy: ratio{7.66, 0.35},
		roughnessMs: ratio{6.3, 0.22}, sag: ratio{0.222, 0.4},
	},
	purkinje: purkinjeTraits{
		roots: [numFascicles]rootTraits{
			leftSeptal:    {ab: spread{0.4, 0.11}, rt: spread{0.88, 0.055}, onsetMs: spread{4, 4}},
			leftAnterior:  {ab: spread{0.92, 0.11}, rt: spread{0.549, 0.055}, onsetMs: spread{0.9, 4}},
			leftPosterior: {ab: spread{0.44, 0.11}, rt: spread{0.034, 0.055}, onsetMs: spread{16.6, 4}},
			rightSeptal:   {ab: spread{0.48, 0.11}, rt: spread{0.809, 0.055}, onsetMs: spread{5.8, 4}},
			rightFreeWall: {ab: spread{0.6, 0.11}, rt: spread{0.414, 0.055}, onsetMs: spread{8.1, 4}},
		},
		rightDelayMs: spread{7.8, 4.5}, speed: ratio{2.06, 0.2}, rightOverLeftSpeed: ratio{0.909, 0.15},
		lvWallTopAB: spread{1, 0.08}, lvSeptumTopAB: spread{0.67, 0.1},
		rvWallTopAB: spread{0.842, 0.09}, rvSeptumTopAB: spread{0.66, 0.12},
		entryMs: ratio{19.3, 0.6}, shareOfWebs: 0.35,
	},
	blocks: allBlockTraits{
		left: blockTraits{
			delayMs: ratio{118, 0.3}, slowing: ratio{1.09, 0.5}, extraEntryMs: ratio{52.3, 0.7},
			share: [numFascicles]ratio{leftSeptal: {1.06, 0.22}, leftAnterior: {1.24, 0.22}, leftPosterior: {0.888, 0.22}},
		},
		right: blockTraits{
			delayMs: ratio{126, 0.3}, slowing: ratio{1.55, 0.5}, extraEntryMs: ratio{29.3, 0.7},
			share: [numFascicles]ratio{rightSeptal: {1.06, 0.22}, rightFreeWall: {1.01, 0.22}},
		},
		anterior: blockTraits{
			delayMs: ratio{36.9, 0.3}, slowing: ratio{1.31, 0.5}, extraEntryMs: ratio{7.95, 0.7},
			share: [numFascicles]ratio{leftAnterior: {1, 0}},
		},
		posterior: blockTraits{
			delayMs: ratio{40, 0.3}, slowing: ratio{1.2, 0.5}, extraEntryMs: ratio{10, 0.7},
			share: [numFascicles]ratio{leftPosterior: {1, 0}},
		},
		septalWithAnteriorMs: spread{-1.5, 5}, shareIncomplete: 0.2,
	},
	patterns: [pattern.Count]patternTraits{
		pattern.Normal: {
			conditions:  [numConditions]float64{0.72, 0.17, 0.07, 0.02, 0.02},
			muscleSpeed: ratio{1, 0}, endoSpeed: ratio{1, 0}, strength: ratio{1.03, 0.06},
		},
		pattern.LBBB: {
			conditions:  [numConditions]float64{0.04, 0.24, 0.27, 0.45, 0},
			muscleSpeed: ratio{1.01, 0.07}, endoSpeed: ratio{0.984, 0.07}, strength: ratio{1.02, 0.1}, purkinjeSlowing: spread{0, 0.1},
		},
		pattern.RBBB: {
			conditions:  [numConditions]float64{0.15, 0.4, 0.1, 0.08, 0.27},
			muscleSpeed: ratio{0.938, 0.07}, endoSpeed: ratio{0.955, 0.07}, strength: ratio{0.933, 0.1}, purkinjeSlowing: spread{0.08, 0.1},
		},
		pattern.LAFB: {
			conditions:  [numConditions]float64{0.08, 0.68, 0.14, 0.08, 0.02},
			muscleSpeed: ratio{0.965, 0.07}, endoSpeed: ratio{0.99, 0.07}, strength: ratio{0.898, 0.1}, purkinjeSlowing: spread{0, 0.1},
		},
		pattern.LPFB: {
			conditions:  [numConditions]float64{0.25, 0.3, 0.1, 0.1, 0.25},
			muscleSpeed: ratio{0.97, 0.07}, endoSpeed: ratio{1, 0.07}, strength: ratio{1, 0.1}, purkinjeSlowing: spread{0.05, 0.1},
		},
		pattern.RBBBWithLAFB: {
			conditions:  [numConditions]float64{0.04, 0.5, 0.18, 0.14, 0.14},
			muscleSpeed: ratio{0.931, 0.07}, endoSpeed: ratio{0.986, 0.07}, strength: ratio{0.912, 0.1}, purkinjeSlowing: spread{0.05, 0.1},
		},
		pattern.RBBBWithLPFB: {
			conditions:  [numConditions]float64{0.1, 0.35, 0.1, 0.15, 0.3},
			muscleSpeed: ratio{0.92, 0.07}, endoSpeed: ratio{1, 0.07}, strength: ratio{1, 0.1}, purkinjeSlowing: spread{0.05, 0.1},
		},
		pattern.Diffuse: {
			conditions:  [numConditions]float64{0.05, 0.25, 0.3, 0.35, 0.05},
			muscleSpeed: ratio{0.75, 0.07}, endoSpeed: ratio{1, 0.07}, strength: ratio{1, 0.1}, purkinjeSlowing: spread{0.8, 0.3},
		},
		pattern.PreExcited: {
			conditions:  [numConditions]float64{0.65, 0.2, 0.08, 0.05, 0.02},
			muscleSpeed: ratio{1, 0.07}, endoSpeed: ratio{1, 0.07}, strength: ratio{1, 0.1}, purkinjeSlowing: spread{0.05, 0.1},
		},
		pattern.Focal: {
			conditions:  [numConditions]float64{0.35, 0.3, 0.12, 0.17, 0.06},
			muscleSpeed: ratio{0.984, 0.07}, endoSpeed: ratio{1.03, 0.07}, strength: ratio{1.04, 0.1}, purkinjeSlowing: spread{0.33, 0.3},
		},
	},
	pathwayHeadStartMs: ratio{45, 0.3},
}
