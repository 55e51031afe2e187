package bench

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/cardiotwin/cardiotwin/internal/testenv"
	"github.com/cardiotwin/cardiotwin/optimizer/bench/stats"
)

// These are short forms of the comparisons in docs/benchmarks.md.

func compare(t *testing.T, plan Plan, p *Problem) *Case {
	t.Helper()
	plan.Seed = testenv.Seed()
	return must(plan.Compare(t.Context(), p))
}

func bests(s Series) (values []float64) {
	for _, run := range s.Runs {
		values = append(values, run.Best)
	}
	return values
}

func medianScores(c *Case) (medians []float64) {
	for _, s := range c.Series {
		scores, n := slices.Sorted(slices.Values(c.Scores(s))), len(s.Runs)
		medians = append(medians, (scores[(n-1)/2]+scores[n/2])/2)
	}
	return medians
}

func TestCMAESIsOnAParWithPycma(t *testing.T) {
	testenv.Slow(t)
	var deltas []float64
	for _, row := range readTSV(t, "cec2022", "pycma.tsv") {
		if row[0] != "ipop" {
			continue
		}
		key := numbers(t, row[1:3])
		p := must(CEC2022(int(key[0]), int(key[1]), testenv.Shared(t, "bench")))
		c := compare(t, Plan{Optimizers: []string{"cmaes"}, Runs: 11}, p)
		ours, theirs := c.Scores(c.Series[0]), numbers(t, strings.Split(row[8], ","))
		for i := range ours { // the table has four digits, so closer errors tie
			ours[i], theirs[i] = fourDigits(ours[i]), fourDigits(theirs[i])
		}
		deltas = append(deltas, stats.CliffsDelta(ours, theirs))
		if test := stats.KruskalWallis([][]float64{ours, theirs}); test.P < 0.005 && deltas[len(deltas)-1] > 0 {
			t.Errorf("F%d, D = %d: errors %.4g are worse than pycma's %.4g", p.Number, p.Dim(), ours, theirs)
		}
	}
	if mean := stat.Mean(deltas, nil); len(deltas) != 10 || mean > 0.2 {
		t.Errorf("Cliff's δ against pycma is %.2f on average: %.2f", mean, deltas)
	}
}

func fourDigits(gap float64) float64 {
	if gap < Solved {
		return 0
	}
	return must(strconv.ParseFloat(strconv.FormatFloat(gap, 'g', 4, 64), 64))
}

// FCPO's lead over PSO is a case or two, and some seeds end it, so only its lead over CSO is asserted.
func TestFCPOOnThePapersTenCases(t *testing.T) {
	testenv.Slow(t)
	plan := Plan{Optimizers: []string{"fcpo", "pso", "cso"}, Runs: 30, Configure: FCPOProtocol}
	var medians [][]float64
	for dim, paperF2 := range map[int]float64{10: 422.2, 20: 456.6} {
		for _, number := range []int{1, 2, 3, 6, 10} {
			c := compare(t, plan, must(CEC2022(number, dim, testenv.Shared(t, "bench"))))
			medians = append(medians, medianScores(c))
			if mean := stat.Mean(bests(c.Series[0]), nil); number == 2 && math.Abs(mean-paperF2) > 15 { // about three standard errors
				t.Errorf("F2, D = %d: the mean is %.1f; the paper has %.1f", dim, mean, paperF2)
			}
		}
	}
	if ranks, _ := stats.Friedman(medians); ranks[0] >= ranks[2] {
		t.Errorf("the mean ranks of %v are %.2f", plan.Optimizers, ranks)
	}
}

func TestHOPSOIsNearTableIII(t *testing.T) {
	testenv.Slow(t)
	for name, paper := range map[string]float64{
		"ackley": 0.0115, "beale": 0.0363, "cross-in-tray": -2.0626, "drop-wave": -0.9841, "goldstein-price": 4.080,
		"griewank": 0.1033, "levy": 0.1749, "michalewicz": -4.5119, "rastrigin": 12.458, "rosenbrock": 5.3834,
		"schwefel": 1002.1, "sphere": 0,
	} {
		c := compare(t, Plan{Optimizers: []string{"hopso"}, Runs: 50}, must(Classic(name, 0)))
		mean, sd := stat.MeanStdDev(bests(c.Series[0]), nil)
		// The paper's figure is a mean of random runs too, hence the √2.
		if mean > paper+4*math.Sqrt2*stat.StdErr(sd, 50)+1e-4 {
			t.Errorf("%s: the mean is %.5g ± %.2g; the paper has %g", name, mean, sd, paper)
		}
	}
}

func TestSEPSOFindsThePeaks(t *testing.T) {
	testenv.Slow(t)
	plan := Plan{Optimizers: []string{"sepso"}, Runs: 2, Configure: SEPSOProtocol}
	// Table 4 at an accuracy of 1e-3, less 0.1 where the problem is hard.
	for number, least := range map[int]float64{1: 1, 2: 1, 3: 1, 4: 1, 5: 1, 10: 1, 6: 0.896, 7: 0.654, 11: 0.9} {
		c := compare(t, plan, must(Niching(number, testenv.Shared(t, "bench"))))
		if ratio, _ := c.PeakRatio(c.Series[0], 1e-3); ratio < least {
			t.Errorf("problem %d: the peak ratio is %.3f, want %.3f", number, ratio, least)
		}
	}
}

func TestDesignsReachTheirOptima(t *testing.T) {
	testenv.Slow(t)
	for _, design := range []struct {
		name   string
		target float64
		budget int
	}{{"pressure-vessel", 6059.72, 400_000}, {"speed-reducer", 2994.6, 50_000}} {
		name, target := design.name, design.target
		plan := Plan{Optimizers: []string{"sepso", "lshade"}, Runs: 10, Budget: design.budget, Population: 250, Configure: SEPSOProtocol}
		c := compare(t, plan, must(Engineering(name)))
		for _, s := range c.Series {
			reached := func(run Run) bool { return run.Best <= target && c.Problem.Violation(run.Point) == 0 }
			if !slices.ContainsFunc(s.Runs, reached) {
				t.Errorf("%s by %s: costs %.7g, want %g", name, s.Optimizer, bests(s), target)
			}
		}
	}
}

// At low dimensions PSO and ACO solve most functions with or without noise.
// hmPSO's and hmACO's own leads can be a single case, so the three are counted together.
func TestPerturbedSwarmsWinAtTwentyDimensions(t *testing.T) {
	testenv.Slow(t)
	plan := Plan{Optimizers: []string{"pso", "hmpso", "bat", "hmbat", "aco", "hmaco"}, Runs: 5, Budget: 32_000}
	var wins, losses int
	for _, name := range ClassicNames() {
		p, err := Classic(name, 20)
		if err != nil {
			continue // it has two dimensions
		}
		medians := medianScores(compare(t, plan, p))
		for i := range len(medians) / 2 {
			if plain, perturbed := medians[2*i], medians[2*i+1]; perturbed < plain {
				wins++
			} else if perturbed > plain {
				losses++
			}
		}
	}
	if wins <= losses {
		t.Errorf("the perturbed swarms win %d cases and lose %d", wins, losses)
	}
}
