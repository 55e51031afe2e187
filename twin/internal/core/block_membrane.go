package core

import (
	"cmp"
	"math"

	"github.com/cardiotwin/cardiotwin/ecg/leadfield"
)

// newPlateau returns the block of the action potential's droop: the part of its
// upstroke that the plateau loses each ms.
func newPlateau(*Model, []*Observation) *projectionBlock {
	return &projectionBlock{
		Block:    newBlock("plateau", Unknown{Name: "droop", Unit: "1/ms", High: 0.008, Prior: normal(0.001, 0.001)}),
		write:    func(x []float64, p *Projection) { p.DroopPerMs = x[0] },
		read:     func(p Projection) []float64 { return []float64{p.DroopPerMs} },
		ecgSlope: ecgByDroop,
	}
}

// ecgByDroop is the ECG's derivative by a small droop: minus the running sum of
// the ECG that has none.
func ecgByDroop(s *surrogate, _ float64, into []leadfield.Channels) []leadfield.Channels {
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

// anisotropyAround returns the maker of the block of the intracellular
// conductivity along the fibres over that across them.
func anisotropyAround(usual float64) projectionMaker {
	const highest = 16
	return func(*Model, []*Observation) *projectionBlock {
		return &projectionBlock{
			Block: newBlock("conductivity", Unknown{Name: "anisotropy", Unit: "ln", High: math.Log(highest), Prior: normal(math.Log(usual), 0.5)}),
			write: func(x []float64, p *Projection) { p.Anisotropy = math.Exp(x[0]) },
			read:  func(p Projection) []float64 { return []float64{math.Log(max(p.Anisotropy, 1))} },
		}
	}
}

// newUpstroke returns the block of the time over which a node's cells fire.
func newUpstroke(*Model, []*Observation) *projectionBlock {
	const shortestMs, usualMs, longestMs = 1.5, 5.5, 10
	return &projectionBlock{
		Block: newBlock("upstroke", Unknown{Name: "spread", Unit: "ln(ms)", Low: math.Log(shortestMs), High: math.Log(longestMs), Prior: normal(math.Log(usualMs), 0.4)}),
		write: func(x []float64, p *Projection) { p.UpstrokeMs = math.Exp(x[0]) },
		read: func(p Projection) []float64 {
			return []float64{math.Log(cmp.Or(p.UpstrokeMs, leadfield.CellUpstrokeMs))}
		},
		ecgSlope: ecgByUpstroke,
	}
}

// ecgByUpstroke is the ECG's derivative by the logarithm of the upstroke's spread.
// A Gaussian widens as heat spreads, so that is its variance times the ECG's curvature.
func ecgByUpstroke(s *surrogate, x float64, into []leadfield.Channels) []leadfield.Channels {
	samples, variance := s.renderer.Render(s.times, s.weights), float32(math.Exp(2*x))
	into = append(into[:0], make([]leadfield.Channels, len(samples))...)
	for t := 1; t < len(samples)-1; t++ {
		for channel, v := range samples[t] {
			into[t][channel] = variance * (samples[t-1][channel] - 2*v + samples[t+1][channel])
		}
	}
	return into
}
