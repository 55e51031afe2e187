package core

import (
	"math"

	"github.com/cardiotwin/cardiotwin/ecg/leadfield"
)

// newPlateau returns the block of the action potential's droop: the part of its
// upstroke that the plateau loses each ms.
func newPlateau(*Model) *projectionBlock {
	return &projectionBlock{
		Block:    newBlock("plateau", Unknown{Name: "droop", Unit: "1/ms", High: 0.008, Prior: normal(0.001, 0.001)}),
		write:    func(x []float64, p *Projection) { p.DroopPerMs = x[0] },
		read:     func(p Projection) []float64 { return []float64{p.DroopPerMs} },
		ecgSlope: ecgByDroop,
	}
}

// ecgByDroop is the ECG's derivative by a small droop: minus the running sum of
// the ECG that has none.
func ecgByDroop(s *surrogate, into []leadfield.Channels) []leadfield.Channels {
	droop := s.renderer.DroopPerMs
	s.renderer.DroopPerMs = 0
	into = append(into[:0], s.renderer.Render(s.times, s.weights)...)
	s.renderer.DroopPerMs = droop
	var sum leadfield.Channels
	for t, sample := range into {
		into[t] = sum
		for channel, v := range sample {
			sum[channel] -= v
		}
	}
	return into
}

// newAnisotropy returns the block of the intracellular conductivity along the
// fibres over that across them.
func newAnisotropy(*Model) *projectionBlock {
	const usual, highest = 3, 16
	return &projectionBlock{
		Block: newBlock("conductivity", Unknown{Name: "anisotropy", Unit: "ln", High: math.Log(highest), Prior: normal(math.Log(usual), 0.5)}),
		write: func(x []float64, p *Projection) { p.Anisotropy = math.Exp(x[0]) },
		read:  func(p Projection) []float64 { return []float64{math.Log(max(p.Anisotropy, 1))} },
	}
}
