package twin_test

import (
	"math"
	"slices"
	"testing"

	"github.com/cardiotwin/cardiotwin/internal/testenv"
	"github.com/cardiotwin/cardiotwin/twin"
	"github.com/cardiotwin/cardiotwin/twin/internal/core"
)

// The heart has a torso, and more nodes than the table has slots.
func TestAFitOnTheCoarseCopyIsAsGoodAndEndsOnTheFullMesh(t *testing.T) {
	testenv.Slow(t)
	j := job(4)
	j.Target = must(wholeBeat()).target
	fine := calibrate(j)
	defer func(was int) { core.MostFineNodes = was }(core.MostFineNodes)
	core.MostFineNodes = 0
	coarse := calibrate(j)

	if slices.Equal(coarse.Mean, fine.Mean) {
		t.Fatal("the coarse copy was not used")
	}
	for name, of := range map[string]func(*twin.Member) float64{
		"search": func(m *twin.Member) float64 { return m.Fit.SearchRMSEMV },
		"QRS":    func(m *twin.Member) float64 { return m.Fit.RMSEMV },
		"T wave": func(m *twin.Member) float64 { return m.Recovery.RMSEMV },
	} {
		var got, want float64
		for i, m := range coarse.Members {
			got, want = got+of(m), want+of(fine.Members[i])
		}
		if ratio := got / want; !(ratio > 0.7 && ratio < 1.3) {
			t.Errorf("the %s's RMSE is %.2f times that on the full mesh", name, ratio)
		}
	}
	var apart, scatter float64
	for node, ms := range fine.Mean {
		apart, scatter = apart+math.Pow(float64(coarse.Mean[node]-ms), 2), scatter+math.Pow(float64(fine.Sigma[node]), 2)
	}
	if ratio := math.Sqrt(apart / scatter); !(ratio < 1) {
		t.Errorf("the mean maps differ by %.2f times the runs' own scatter", ratio)
	}
	m := coarse.Members[coarse.Reported]
	if again := must(model().Evaluate(j.Target, j.Settings, m.Parameters)); again.Fit.RMSEMV != m.Fit.RMSEMV || !slices.Equal(again.Activation, m.Activation) {
		t.Errorf("the full mesh gives another map, or %g mV for %g", again.Fit.RMSEMV, m.Fit.RMSEMV)
	}
}
