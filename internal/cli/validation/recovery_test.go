package validation

import (
	"math"
	"testing"

	"github.com/cardiotwin/cardiotwin/internal/testenv"
	"github.com/cardiotwin/cardiotwin/twin"
)

func TestARecoveryIsScoredApartFromItsActivation(t *testing.T) {
	// The twin has the true recovery, 5 ms late, from an activation that is the wrong way round.
	truth := recoveryTruth{
		recovery: twin.Map{300, 310, 330}, duration: twin.Map{300, 290, 280},
		template: twin.Map{310, 310, 320}, templateDuration: twin.Map{290, 280, 270},
	}
	p := &twin.Repolarisation{
		Mean: twin.Map{305, 315, 335}, Sigma: make(twin.Map, 3), Low: twin.Map{300, 316, 330}, High: twin.Map{310, 320, 340},
		APD: twin.Map{255, 295, 335}, MeanAPDMs: 295, DispersionMs: 30,
	}
	var got Recovered
	got.score(&twin.Result{Mean: twin.Map{50, 20, 0}, Repolarisation: p}, truth)
	if got.Recovery.RMSEMs > 1e-9 || math.Abs(got.Recovery.InBand-2.0/3) > 1e-9 || got.Duration.Correlation > -0.99 ||
		got.Untuned.Correlation > -0.9 || math.Abs(got.MeanAPDErrorMs-5) > 1e-9 || got.DispersionErrorMs != 0 {
		t.Errorf("%+v, %+v, %+v", got, got.Recovery, got.Duration)
	}
}

// TestRecoveryIsTrue holds some held-out patients to the figures of docs/validation.md.
func TestRecoveryIsTrue(t *testing.T) {
	testenv.Slow(t)
	study := testStudy(t, 1)
	cases, err := study.Recovered(t.Context(), Simulated("Simulated", TuningBodies, TuningBodies+8, study.CacheDir))
	if err != nil {
		t.Fatal(err)
	}
	found := where(cases, func(r Recovered) bool { return r.Recovery != nil })
	correlation := median(values(found, func(r Recovered) float64 { return r.Recovery.Correlation }))
	inBand := mean(values(found, func(r Recovered) float64 { return r.Recovery.InBand }))
	if len(found) < len(cases)*9/10 || correlation < 0.8 || inBand < 0.8 || inBand > 0.97 {
		t.Errorf("%d of %d T waves found; correlation %.2f; %.0f%% in the band", len(found), len(cases), correlation, 100*inBand)
	}
}
