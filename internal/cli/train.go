package cli

import (
	"slices"
	"sync"
	"time"

	"github.com/spf13/cobra"

	"github.com/cardiotwin/cardiotwin/internal/cli/training"
	"github.com/cardiotwin/cardiotwin/internal/learned"
)

func init() { register(newTrain) }

// train holds the flags of that command.
type train struct {
	to         string
	simulation training.Simulation
	training   learned.Training
}

// bodiesPerCalibration is how many bodies there are for each that is kept to calibrate on.
const bodiesPerCalibration = 10

func newTrain(c *console) *cobra.Command {
	var t train
	cmd := &cobra.Command{
		Use:   "train --to FILE.bin",
		Short: "Simulate patients, and train the learned prior on them",
		Long: `Simulate a population, train the networks of the learned prior on nine tenths of
its hearts, and calibrate them on the rest. The defaults give the prior that the
program carries, in about half an hour on two cores. To use another, write it to
internal/learned/prior.bin and build the program again.`,
		Example: "  cardiotwin train --to internal/learned/prior.bin",
		Args:    cobra.NoArgs,
		RunE:    func(cmd *cobra.Command, _ []string) error { return t.run(cmd, c) },
	}
	flags := cmd.Flags()
	flags.StringVar(&t.to, "to", "", "the `FILE` to write")
	flags.Uint64Var(&t.simulation.Seed, "seed", 1, "seed `N` of the patients and the networks")
	flags.IntVar(&t.simulation.Bodies, "bodies", 1200, "`N` hearts and torsos")
	flags.IntVar(&t.simulation.PatientsPerBody, "patients", 48, "`N` patients in each body")
	flags.IntVar(&t.training.Networks, "networks", 4, "`N` networks make the ensemble")
	flags.IntVar(&t.training.Steps, "steps", 10000, "`N` batches for each network")
	flags.IntVar(&t.simulation.Workers, "workers", 0, "use `N` cores (default all); the result is the same")
	return cmd
}

func (t *train) check() error {
	const mostPatients, mostNetworks = 1_000_000, 32
	s := t.simulation
	switch {
	case s.Bodies < 2 || s.PatientsPerBody < 1 || s.Bodies > mostPatients/s.PatientsPerBody:
		return usagef("give at least 2 --bodies and 1 of --patients, and at most %d patients in all", mostPatients)
	case s.PatientsPerBody*max(s.Bodies/bodiesPerCalibration, 1) < learned.MinExamples:
		return usagef("a tenth of the bodies must hold at least %d patients to calibrate on; raise --bodies or --patients", learned.MinExamples)
	case t.training.Networks < 1 || t.training.Networks > mostNetworks || t.training.Steps < 1:
		return usagef("give from 1 to %d --networks, and 1 or more --steps", mostNetworks)
	case s.Workers < 0:
		return usagef("--workers is %d; give 1 or more, or 0 for all cores", s.Workers)
	}
	return checkTo(t.to, []string{".bin"})
}

func (t *train) run(cmd *cobra.Command, c *console) error {
	if err := t.check(); err != nil {
		return err
	}
	t.training.Seed, t.training.Workers = t.simulation.Seed, t.simulation.Workers
	bar, start := newProgress(c, "train", 0), time.Now()
	defer bar.clear()
	counter := func(task string, total int) func() {
		var mu sync.Mutex
		done := 0
		bar.draw(time.Since(start).Seconds(), 0, task)
		return func() {
			mu.Lock()
			defer mu.Unlock()
			done++
			bar.draw(time.Since(start).Seconds(), float64(done)/float64(total), task)
		}
	}
	t.simulation.Finished = counter("simulating patients", t.simulation.Bodies)
	bodies, err := t.simulation.Run(cmd.Context())
	if err != nil {
		return err
	}
	kept := max(len(bodies)/bodiesPerCalibration, 1)
	t.training.Finished = counter("training the networks", t.training.Networks)
	prior, err := t.training.Train(cmd.Context(), slices.Concat(bodies[kept:]...), slices.Concat(bodies[:kept]...))
	if err != nil {
		return err
	}
	return c.writeTo(t.to, prior.Write)
}
