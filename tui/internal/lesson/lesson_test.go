package lesson

import (
	"cmp"
	"sort"
	"strings"
	"testing"

	"github.com/cardiotwin/cardiotwin/internal/testenv"
	"github.com/cardiotwin/cardiotwin/optimizer"
	"github.com/cardiotwin/cardiotwin/optimizer/bench/stats"
	"github.com/cardiotwin/cardiotwin/tui/internal/lab"
)

// trial is one entrant on one landscape.
type trial struct {
	land    string
	entrant lab.Entrant
}

func (tr trial) gaps(t *testing.T, budget, seeds int) []float64 {
	t.Helper()
	gaps, err := lab.Course{Land: lab.Textbook(tr.land), Seed: testenv.Seed(), Budget: budget}.Gaps(tr.entrant, seeds)
	if err != nil {
		t.Fatal(err)
	}
	return gaps
}

// checkClaim tests a claim about a against b. A few seeds settle one that is
// plain. Any other takes enough to leave the threshold more than four standard
// errors below the weakest of the lessons' effects.
func checkClaim(t *testing.T, what string, claim Claim, budget int, a, b trial) {
	t.Helper()
	const (
		fewSeeds, plainDelta  = 25, 0.8
		manySeeds, leastDelta = 300, 0.3
		leastSuccessLead      = 0.15 // as a share of the seeds
	)
	switch claim {
	case Worse:
		checkClaim(t, what, Better, budget, b, a)
	case Better:
		delta := func(seeds int) float64 { return stats.CliffsDelta(b.gaps(t, budget, seeds), a.gaps(t, budget, seeds)) }
		if delta(fewSeeds) >= plainDelta {
			return
		}
		if got := delta(manySeeds); got < leastDelta {
			t.Errorf("%s: Cliff's δ for the side that should be better is %.2f", what, got)
		}
	case Surer:
		successes := func(tr trial) int {
			return sort.SearchFloat64s(tr.gaps(t, budget, manySeeds), lab.Textbook(tr.land).Found)
		}
		if x, y := successes(a), successes(b); x-y < leastSuccessLead*manySeeds {
			t.Errorf("%s: %d successes against %d", what, x, y)
		}
	}
}

func TestWhatALessonSaysHoldsOverSeeds(t *testing.T) {
	testenv.Slow(t)
	for _, l := range All() {
		for _, p := range l.Pages {
			if p.Land == lab.ECG {
				continue
			}
			t.Run(p.Title, func(t *testing.T) {
				hero := trial{p.Land, p.Hero}
				changed := trial{cmp.Or(p.Change.Land, p.Land), p.Hero}
				if p.Change.Knob != "" {
					changed.entrant = p.Hero.With(p.Change.Knob, p.Change.Value)
				}
				// Whatever a page suggests must run, even if it claims nothing.
				changed.gaps(t, p.Budget, 1)
				if p.Rival.Method != "" {
					trial{changed.land, p.Rival}.gaps(t, p.Budget, 1)
				}
				checkClaim(t, "the race", p.Lead, p.Budget, hero, trial{p.Land, p.Rival})
				checkClaim(t, "the change", p.Effect, p.Budget, changed, hero)
			})
		}
	}
}

func TestEveryMethodCanBeOpenedByName(t *testing.T) {
	for _, name := range append(optimizer.Names(), "hmhopso") {
		l, page, err := Find(strings.ToUpper(name))
		if err != nil || l.Pages[page].Hero.Method != name {
			t.Errorf("%s opens %q, with the error %v", name, l.Name, err)
		}
	}
	if _, _, err := Find("annealing"); err == nil || !strings.Contains(err.Error(), "pso, fcpo, ecg") {
		t.Errorf("an unknown lesson gives %v", err)
	}
}
