package ecg

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
)

// LeadIn is what is seen just before a lone beat, whose rhythm is unknown otherwise.
type LeadIn string

// An empty LeadIn is a flat one, or one that was not recorded.
const (
	// LeadInPWave is the end of a sinus P wave: upright in lead II, and smaller on the chest.
	LeadInPWave LeadIn = "p-wave"
	// LeadInTWave is the end of the T wave of the beat before, so this one is early. It is larger than any P wave.
	LeadInTWave LeadIn = "t-wave"
)

// leadIn compares the level 90 to 115 ms before a QRS with that just before it.
func (a *Analysis) leadIn(onsetMs int) LeadIn {
	const (
		furthestMs, nearestMs, levelFromMs, levelToMs = 115, 90, 18, 6
		// The heights are set between those of real conducted and ectopic beats.
		leastTMV, leastPMV = 0.11, 0.04
	)
	if onsetMs < furthestMs-10 || a.Unusable[II] {
		return ""
	}
	heightMV := func(l Lead) float64 {
		x := a.Clean[l]
		return stat.Mean(x[max(onsetMs-furthestMs, 0):onsetMs-nearestMs], nil) - stat.Mean(x[onsetMs-levelFromMs:onsetMs-levelToMs], nil)
	}
	var squares []float64
	for _, l := range slices.DeleteFunc([]Lead{V2, V3, V4, V5, V6}, func(l Lead) bool { return a.Unusable[l] }) {
		squares = append(squares, heightMV(l)*heightMV(l))
	}
	switch chestMV := math.Sqrt(stat.Mean(squares, nil)); {
	case chestMV > leastTMV:
		return LeadInTWave
	case heightMV(II) > max(leastPMV, chestMV):
		return LeadInPWave
	}
	return ""
}
