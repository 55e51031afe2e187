package core

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/cardiotwin/cardiotwin/ecg"
)

// The lengths of QRS that can be fitted.
const (
	minQRSMs = 20
	maxQRSMs = 500
)

// Observation is a measured beat, with the leads that count and the loss that
// compares a simulation with it. It does not change once a run has it.
type Observation struct {
	*ecg.Target
	// Expected is what the learned prior makes of the beat. It is nil until Expect is called.
	Expected *Expectation
	// KnownFocal is set if the recording, or the user, says that the beat starts from a focus.
	// KnownConducted is set if the user says that it does not.
	KnownFocal, KnownConducted bool

	trust  trust
	loss   Loss
	fitted []ecg.Lead
	qrsMs  float64
	// values counts the samples of the fitted leads, and powerMV2 is their mean square.
	values, powerMV2 float64
}

// NewObservation checks a beat. The fit will not see the leads that are left out.
func NewObservation(t *ecg.Target, loss Loss, leaveOut []ecg.Lead) (*Observation, error) {
	if t == nil {
		return nil, errors.New("there is no beat to fit")
	}
	n := t.Leads.Len()
	o := &Observation{Target: t, KnownFocal: t.Paced || t.Ectopic, trust: unlearnedTrust, loss: loss, qrsMs: float64(n - 1 - 2*ecg.MarginMs)}
	if o.qrsMs < minQRSMs-1 || o.qrsMs > maxQRSMs {
		return nil, fmt.Errorf("the QRS lasts %g ms; a twin needs from %d to %d", o.qrsMs, minQRSMs, maxQRSMs)
	}
	for lead := range ecg.NumLeads {
		if len(t.Leads[lead]) != n {
			return nil, fmt.Errorf("lead %s has %d samples and lead I has %d", lead, len(t.Leads[lead]), n)
		}
		if !t.Unusable[lead] && !slices.Contains(leaveOut, lead) {
			o.fitted = append(o.fitted, lead)
			o.values += float64(n)
			o.powerMV2 += floats.Dot(t.Leads[lead], t.Leads[lead])
		}
	}
	if len(o.fitted) == 0 {
		return nil, errors.New("every lead is left out or unusable, so there is nothing to fit")
	}
	if o.powerMV2 /= o.values; !(o.powerMV2 > 0) || math.IsInf(o.powerMV2, 0) {
		return nil, errors.New("the beat is flat or holds values that are not numbers")
	}
	return o, nil
}

// RMSMV is the root mean square of the fitted leads.
func (o *Observation) RMSMV() float64 { return math.Sqrt(o.powerMV2) }

// misfit turns a mean square error into an energy, and returns its slope too.
// The logarithm treats the size of the errors as unknown; the floor stops a fit
// from chasing noise.
func (o *Observation) misfit(mse float64) (energy, slope float64) {
	floor := o.NoiseMV*o.NoiseMV + o.trust.modelError*o.trust.modelError*o.powerMV2
	return o.trust.values / 2 * math.Log((mse+floor)/o.powerMV2), o.trust.values / 2 / (mse + floor)
}
