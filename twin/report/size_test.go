package report_test

import (
	"testing"

	"github.com/cardiotwin/cardiotwin/internal/testenv"
)

// All its maps but the activation, and all its traces, are random numbers, which compress worse than any fit's.
func TestTheReportOfAFineHeartIsUnder5MB(t *testing.T) {
	testenv.Slow(t)
	run := planeWaveRun(t, 1)
	withPacing(t, run)
	_, page := exported(t, run, "report.html")
	t.Logf("%d nodes give %d bytes", len(run.Heart.Nodes), len(page))
	if len(run.Heart.Nodes) < 200_000 || len(page) > 5e6 {
		t.Error("want 200,000 nodes in 5 MB")
	}
}
