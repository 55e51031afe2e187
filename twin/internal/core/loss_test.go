package core

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/ecg/leadfield"
)

// bumps returns a biphasic wave in each channel, near a given time.
func bumps(seed uint64, centre float64) []leadfield.Channels {
	rng := rand.New(rand.NewPCG(seed, 0))
	samples := make([]leadfield.Channels, 121)
	for c := range samples[0] {
		height, at := 0.5+rng.Float64(), centre+10*rng.Float64()
		for t := range samples {
			x := (float64(t) - at) / 6
			samples[t][c] = float32(height * (1 - 0.7*x) * math.Exp(-x*x))
		}
	}
	return samples
}

func observe(t *testing.T, target ecg.Signal, loss Loss, leaveOut ...ecg.Lead) *Observation {
	o, err := NewObservation(&ecg.Target{Leads: target}, loss, leaveOut)
	if err != nil {
		t.Fatal(err)
	}
	return o
}

func scaled(samples []leadfield.Channels, factors [ecg.NumLeads]float64) ecg.Signal {
	return Alignment{Scale: 1, Gains: factors}.apply(samples, len(samples))
}

func everyLead(k float64) [ecg.NumLeads]float64 {
	return [ecg.NumLeads]float64(slices.Repeat([]float64{k}, int(ecg.NumLeads)))
}

func TestGainsAreBounded(t *testing.T) {
	simulated, factors := bumps(1, 50), everyLead(2)
	factors[ecg.V2] = 2.6
	fit := observe(t, scaled(simulated, factors), SmoothLoss).score(simulated)
	if fit.RMSEMV > 1e-6 || fit.RMSESingleScaleMV < 0.01 || math.Abs(fit.Scale*fit.Gains[ecg.V2]-2.6) > 1e-6 {
		t.Errorf("a gain within its bounds: %+v", fit)
	}
	factors[ecg.V2] = 0.2
	fit = observe(t, scaled(simulated, factors), SmoothLoss).score(simulated)
	if fit.RMSEMV < 0.01 || math.Abs(fit.Gains[ecg.V2]-1/1.5) > 1e-9 {
		t.Errorf("a gain beyond its bounds: %+v", fit)
	}
	fit = observe(t, scaled(simulated, factors), SmoothLoss, ecg.V2).score(simulated)
	if fit.RMSESingleScaleMV > 1e-6 || fit.Gains[ecg.V2] != 1 || fit.LeadCorrelation[ecg.V2] < 0.999 {
		t.Errorf("a lead left out must not count: %+v", fit)
	}
}

func TestOnlyThePapersLossAcceptsAnUpsideDownHeart(t *testing.T) {
	simulated := bumps(2, 50)
	target := scaled(simulated, everyLead(-3))
	if fit := observe(t, target, SmoothLoss).score(simulated); fit.Scale <= 0 || fit.RelativeError < 1 {
		t.Errorf("default: %+v", fit)
	}
	if fit := observe(t, target, PaperLoss).score(simulated); math.Abs(fit.Scale+3) > 1e-6 || fit.RMSEMV > 1e-6 {
		t.Errorf("paper: %+v", fit)
	}
}

// searched pads a simulation to the length that a search gives the loss.
func searched(o *Observation, simulated []leadfield.Channels) []leadfield.Channels {
	return append(simulated, make([]leadfield.Channels, o.searchSamples()-len(simulated))...)
}

func TestThePapersLossFindsShiftScaleAndOffset(t *testing.T) {
	for _, want := range []Alignment{{ShiftMs: 9, Scale: 0.7}, {ShiftMs: -12, Scale: 2}, {Scale: 1.3, OffsetMV: 0.02}} {
		want.Gains = everyLead(1)
		simulated := bumps(3, 50)
		o := observe(t, want.apply(simulated, len(simulated)), PaperLoss)
		// The target is zero outside its window, so an offset is exact only within it.
		mayShift := want.OffsetMV == 0
		if mayShift {
			simulated = searched(o, simulated)
		}
		_, got := o.loss.newComparer(o, mayShift).compare(simulated, nil)
		if got.ShiftMs != want.ShiftMs || math.Abs(got.Scale-want.Scale)+math.Abs(got.OffsetMV-want.OffsetMV)+got.MSE > 1e-6 {
			t.Errorf("got %+v, want %+v", got, want)
		}
	}
}

func TestNoShiftHidesTheTargetFromThePapersLoss(t *testing.T) {
	o := observe(t, scaled(bumps(3, 90), everyLead(1)), PaperLoss)
	spike := make([]leadfield.Channels, o.searchSamples())
	spike[0] = leadfield.Channels{1, 1, 1, 1, 1, 1, 1, 1}
	if _, a := o.loss.newComparer(o, true).compare(spike, nil); a.MSE < 0.8*o.powerMV2 {
		t.Errorf("a lone spike explains %.0f%% of the beat", 100-100*a.MSE/o.powerMV2)
	}
}

func TestLossGradientsMatchFiniteDifferences(t *testing.T) {
	for name, loss := range map[string]Loss{"smooth": SmoothLoss, "paper": PaperLoss} {
		factors := everyLead(2)
		factors[ecg.V1], factors[ecg.V5] = 9, 0.3 // past their bounds
		o := observe(t, scaled(bumps(4, 50), factors), loss, ecg.AVL, ecg.V3)
		l, simulated := o.loss.newComparer(o, true), searched(o, bumps(5, 48))
		bySample := make([]leadfield.Channels, len(simulated))
		l.compare(simulated, bySample)
		for _, sample := range []int{30, 45, 58, 62} {
			for c, at := range simulated[sample] {
				const h = 1. / 1024
				simulated[sample][c] = at + h
				above, _ := l.compare(simulated, nil)
				simulated[sample][c] = at - h
				below, _ := l.compare(simulated, nil)
				simulated[sample][c] = at
				if got, want := float64(bySample[sample][c]), (above-below)/(2*h); math.Abs(got-want) > 1e-3*(1+math.Abs(want)) {
					t.Errorf("%s, sample %d, channel %d: %g, want %g", name, sample, c, got, want)
				}
			}
		}
	}
}
