package learned

import (
	"math"
	"slices"

	"github.com/cardiotwin/cardiotwin/internal/pattern"
	"github.com/cardiotwin/cardiotwin/mesh"
)

// Kind is a way for a beat to start. Maps of different kinds may give the same
// ECG and yet have little in common, so the networks give a map for each.
type Kind int

// The kinds.
const (
	Conducted Kind = iota
	PreExcited
	Focal
	NumKinds
)

// KindOf returns the kind of a pattern's beats.
func KindOf(p pattern.Pattern) Kind {
	switch p {
	case pattern.PreExcited:
		return PreExcited
	case pattern.Focal:
		return Focal
	}
	return Conducted
}

// Measure is one number that describes a heart of the built-in family.
type Measure int

// The measures: the pose in the body frame, in rad and mm, and two of the shape in mm.
const (
	TurnX Measure = iota
	TurnY
	TurnZ
	ShiftX
	ShiftY
	ShiftZ
	LVDiameter
	LVWall
	NumMeasures
)

// measureScales bring each measure to about unit size.
var measureScales = [NumMeasures]Estimate{{0, 0.2}, {0, 0.2}, {0, 0.2}, {0, 10}, {0, 10}, {0, 10}, {52, 7}, {8.5, 2}}

// Estimate is a mean with its standard deviation.
type Estimate struct{ Mean, SD float64 }

// components is the number of principal components of the maps.
const components = 80

// The networks' outputs, in order. Maps are in lengths of the QRS.
const (
	// The patterns' logits, and then that of an ECG that no heart gives.
	outPatterns = 0
	numClasses  = int(pattern.Count) + 1
	unlike      = int(pattern.Count)
	// For each kind, the map's components and then each segment's log variance.
	outMaps = outPatterns + numClasses
	perKind = components + mesh.NumSegments
	// The cells' logits and that of the depth.
	outCells = outMaps + int(NumKinds)*perKind
	outDepth = outCells + numCells
	// Each measure's mean and log variance.
	outMeasures = outDepth + 1
	numOutputs  = (outMeasures + 2*int(NumMeasures) + 15) / 16 * 16

	// An output of 1 stands for these.
	componentUnit = 0.04
	varianceUnit  = 0.06 * 0.06
)

// softmax replaces logits by probabilities.
func softmax(values []float32) {
	most := slices.Max(values)
	var sum float32
	for i, v := range values {
		values[i] = exp(max(v-most, -30))
		sum += values[i]
	}
	for i := range values {
		values[i] /= sum
	}
}

func exp(x float32) float32 { return float32(math.Exp(float64(x))) }

func logistic(x float32) float32 { return 1 / (1 + exp(-x)) }
