package ecg

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
)

const (
	// The largest lead of a real QRS spans this range, in mV.
	minQRSMV, maxQRSMV = 0.15, 12
	// maxTargetMV is a tenth of the most that a saved run holds, which leaves room for a twin that overshoots.
	maxTargetMV = 1e5
)

// ErrVoltage is the cause of Target's error for a beat that is too large to be fitted and saved.
var ErrVoltage = errors.New("the voltages are too large to fit")

// checkVoltages covers the unusable leads too, since they are saved.
func (a *Analysis) checkVoltages(t *Target) error {
	var peaks, sizes [NumLeads]float64
	for l := range NumLeads {
		peaks[l], sizes[l] = floats.Norm(t.Whole[l], math.Inf(1)), span(t.Leads[l]) // Whole begins as Leads does
	}
	worst := Lead(floats.MaxIdx(peaks[:]))
	if peaks[worst] <= maxTargetMV {
		return nil
	}
	advice := a.scaleAdvice(floats.Max(sizes[:]))
	if quantile(sizes[:], 0.25) <= maxQRSMV {
		advice = "other leads are of a usual size, so skip that one with --leads"
	}
	return fmt.Errorf("%w: lead %v reaches %.3g mV, where 0.5 to 5 mV is usual; %s", ErrVoltage, worst, peaks[worst], advice)
}

// scaleAdvice names the unit in which a QRS of an implausible size would be plausible, if there is one.
func (a *Analysis) scaleAdvice(sizeMV float64) string {
	for _, unit := range []struct {
		name string
		mv   float64
	}{{"uV", 1e-3}, {"mV", 1}, {"V", 1e3}} {
		if mv := sizeMV * unit.mv / a.unitMV; mv >= minQRSMV && mv <= maxQRSMV {
			return fmt.Sprintf("--units %s, with no --gain, would make it %.2g mV", unit.name, mv)
		}
	}
	return "check --units and --gain"
}
