package pacing

import (
	"math"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/twin"
)

// addTWave continues a beat by the T wave that the member's durations give, if it has them.
// That is the wave of the first paced beats: over days the muscle adapts its durations to the new order.
func (p *Predictor) addTWave(b *Beat, m *twin.Member) (err error) {
	if m.Recovery == nil {
		return nil
	}
	paced, recovery := *m, *m.Recovery
	recovery.Times = m.RecoveryAfter(b.Activation)
	paced.Activation, paced.Simulated, paced.Recovery = b.Activation, b.ECG, &recovery
	if b.Whole, err = p.model.WholeBeat(&paced, b.StartMs-ecg.MarginMs, m.Recovery.Simulated.Len()); err != nil {
		return err
	}
	b.Recovery, b.DispersionMs = recovery.Times, math.Round(recovery.Times.DispersionMs())
	return nil
}
