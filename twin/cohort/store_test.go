package cohort

import (
	"os"
	"testing"

	"github.com/cardiotwin/cardiotwin/twin/internal/testrun"
	"github.com/cardiotwin/cardiotwin/twin/report"
)

func TestAnOutcomeDoesNotGrowWithTheHeart(t *testing.T) {
	size := testrun.Tiny
	size.Nodes = 2000
	run, s := testrun.WithTWave(size), must(openStore(t.TempDir(), "key"))
	if err := s.put("a", outcome{Summary: report.Summarize(run, "")}); err != nil {
		t.Fatal(err)
	}
	if bytes := must(os.Stat(s.path("a"))).Size(); bytes > 6000 {
		t.Errorf("it takes %d bytes", bytes)
	}
	whole := run.Result.Repolarisation
	if o, _ := s.get("a"); o.Summary.Repolarisation.DispersionMs != whole.DispersionMs || len(whole.Mean) != size.Nodes {
		t.Error("the outcome has lost a figure, or the run its map")
	}
}
