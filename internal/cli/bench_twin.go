package cli

import (
	"context"
	"fmt"
	"math"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/cardiotwin/cardiotwin/internal/safetext"
	"github.com/cardiotwin/cardiotwin/optimizer"
	"github.com/cardiotwin/cardiotwin/optimizer/bench"
	"github.com/cardiotwin/cardiotwin/twin"
)

func init() { benchCommands = append(benchCommands, newBenchTwin) }

// twinSuite compares optimizers on the calibration.
type twinSuite struct {
	comparison
	fit   calibrationFlags // only those that the comparison does not set
	ecg   ecgFlags
	heart heartFlags
}

func newBenchTwin(c *console) *cobra.Command {
	var k twinSuite
	k.plan = bench.Plan{Optimizers: []string{"fcpo", "cmaes", "lshade"}, Runs: 3}
	cmd := &cobra.Command{
		Use:   "twin [ECG ...]",
		Short: "The calibration of a twin to an ECG",
		Long: `Compare optimizers on the calibration of each ECG, or of a simulated patient.
A run's value is its RMSE in mV. With --preset default a refinement follows the
search: it counts in the time and the RMSE, but not in the evaluations.`,
		Example: `  cardiotwin bench twin --out results
  cardiotwin bench twin 00180_hr.hea --optimizers fcpo,de --preset default`,
		ValidArgsFunction: completeInput,
		RunE: func(cmd *cobra.Command, inputs []string) error {
			contests, err := k.contests(cmd, c, inputs)
			if err != nil {
				return err
			}
			return k.run(cmd, c, contests, "RMSE, mV")
		},
	}
	k.add(cmd, "what FCPO uses in the preset's iterations")
	addFlags(cmd, "Calibration", func(flags *pflag.FlagSet) {
		flags.StringVar(&k.fit.preset, "preset", string(twin.PresetPaper), "`NAME` of the procedure: paper, for the optimizer alone, or default")
		flags.StringVar(&k.fit.loss, "loss", "", "`NAME` of the loss: default or paper (default the preset's)")
		flags.IntVar(&k.fit.junctions, "pmjs", 0, "`N` Purkinje-myocyte junctions (default the preset's)")
		flags.IntVar(&k.fit.iterations, "iterations", 0, "take the budget from `N` iterations of FCPO")
	})
	cmd.MarkFlagsMutuallyExclusive("budget", "iterations")
	completeWith(cmd, "preset", string(twin.PresetDefault), string(twin.PresetPaper))
	completeWith(cmd, "loss", string(twin.LossDefault), string(twin.LossPaper))
	k.ecg.add(cmd)
	k.heart.add(cmd)
	return cmd
}

func (k *twinSuite) contests(cmd *cobra.Command, c *console, inputs []string) (contests []contest, err error) {
	if err := k.check(cmd); err != nil {
		return nil, err
	}
	if err := k.ecg.parse(cmd); err != nil {
		return nil, err
	}
	if err := k.heart.checkChoice(); err != nil {
		return nil, err
	}
	k.fit.runs, k.fit.seed = 1, k.plan.Seed
	settings, err := k.fit.settings(cmd)
	if err != nil {
		return nil, err
	}
	model, err := k.heart.model(cmd.Context())
	if err != nil {
		return nil, err
	}
	if len(inputs) == 0 {
		inputs = sampleInputs()[:1]
	}
	for _, input := range inputs {
		recording, err := k.ecg.read(input)
		if err != nil {
			return nil, err
		}
		_, target, err := k.ecg.target(input, recording)
		if err != nil {
			return nil, err
		}
		c.warn(input, target.Warnings...)
		fit := twinContest{c, model.For(target, settings), input, twin.Job{Target: target, Settings: settings}}
		contests = append(contests, contest{safetext.Terminal(input), fit.compare})
	}
	return contests, nil
}

// twinContest is the comparison on one ECG.
type twinContest struct {
	console *console
	model   *twin.Model
	input   string
	job     twin.Job
}

func (t twinContest) compare(ctx context.Context, plan bench.Plan) (*bench.Case, error) {
	t.job.Settings.Runs, t.job.Workers = 1, plan.Workers
	population, err := t.prepare(ctx)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", t.input, err)
	}
	budget, iterations, err := twinBudget(population, t.job.Settings.Iterations, plan)
	if err != nil {
		return nil, err
	}
	series, err := plan.Repeat(ctx, func(ctx context.Context, name string, seed uint64, progress func(float64)) (bench.Run, error) {
		job := t.job
		job.Settings.Optimizer, job.Settings.Seed, job.Settings.Iterations = name, seed, iterations[name]
		return t.trial(ctx, job, progress)
	})
	if err != nil {
		err = fmt.Errorf("%s: %w", t.input, err)
	}
	if series == nil {
		return nil, err
	}
	unknowns := make([]float64, 4*t.job.Settings.Junctions+1) // each junction's place and onset, and the slowness
	problem := &bench.Problem{Name: t.input, Lower: unknowns, Optimum: math.NaN()}
	return &bench.Case{Problem: problem, Budget: budget, Series: series}, err
}

// prepare starts a calibration and stops it at its first step. That builds the
// tables outside the timed runs, and shows FCPO's population.
func (t twinContest) prepare(ctx context.Context) (population int, err error) {
	probe, stop := context.WithCancel(ctx)
	defer stop()
	bar := newProgress(t.console, t.input, 1)
	defer bar.clear()
	t.job.Emit = func(e twin.Event) {
		if e.Progress != nil {
			bar.show(e)
		} else if e.Step != nil && population == 0 {
			population = len(e.Step.Swarm.IDs)
			stop()
		}
	}
	if _, err = t.model.Calibrate(probe, t.job); population > 0 {
		err = ctx.Err()
	}
	return population, err
}

// twinBudget returns the budget, and the Settings.Iterations that hold each
// optimizer to it. A calibration gives the FCPO family that many iterations, and
// any other method the evaluations of a population that shrinks to 4 over them.
func twinBudget(population, usual int, plan bench.Plan) (budget int, iterations map[string]int, err error) {
	pair := population + 4 // the evaluations of two average iterations
	if budget = plan.Budget; budget == 0 {
		budget = population + usual*pair/2
	}
	const goldenProbes = 6
	if least, most := 2*population+goldenProbes, population+twin.MaxIterations*pair/2; plan.Budget > 0 && (budget < least || budget > most) {
		return 0, nil, usagef("--budget is %d; with FCPO's population of %d give from %d to %d", budget, population, least, most)
	}
	iterations = map[string]int{}
	for _, name := range plan.Optimizers {
		iterations[name] = 2 * (budget - population) / pair
		if strings.HasPrefix(name, "fcpo") { // a dry run finds the longest schedule that fits
			cfg := optimizer.Config{Lower: []float64{0}, Upper: []float64{1}, Population: population, Budget: budget}
			dry, err := optimizer.Minimize(name, cfg, func([]float64) float64 { return 0 })
			if err != nil {
				return 0, nil, err
			}
			iterations[name] = min(max(dry.Iterations, 1), twin.MaxIterations)
		}
	}
	return budget, iterations, nil
}

func (t twinContest) trial(ctx context.Context, job twin.Job, progress func(float64)) (run bench.Run, err error) {
	job.Emit = func(e twin.Event) {
		if e.Step == nil {
			return
		}
		progress(e.Step.Fraction)
		if e.Step.Stage == twin.StageSearch {
			run.Evaluations = e.Step.Evaluations
			run.Curve = append(run.Curve, bench.Sample{Evaluations: e.Step.Evaluations, Best: e.Step.RMSEMV})
		}
	}
	result, err := t.model.Calibrate(ctx, job)
	if err == nil {
		run.Best, run.Seconds = result.Fit.RMSEMV, result.Fit.Seconds
	}
	return run, err
}
