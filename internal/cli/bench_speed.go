package cli

import (
	"github.com/spf13/cobra"

	"github.com/cardiotwin/cardiotwin/internal/cli/speed"
	"github.com/cardiotwin/cardiotwin/twin"
)

func init() { benchCommands = append(benchCommands, newBenchSpeed) }

func newBenchSpeed(c *console) *cobra.Command {
	var (
		asJSON bool
		fit    calibrationFlags
		beat   ecgFlags
		heart  = heartFlags{console: c}
	)
	cmd := &cobra.Command{
		Use:   "speed [ECG]",
		Short: "How fast each stage of a calibration is on this machine",
		Long:  "Time the solver, the table, the loss and a whole calibration of an ECG, or of a\nsimulated patient, against the memory's bandwidth. Keep the machine quiet meanwhile.",
		Example: `  cardiotwin bench speed
  cardiotwin bench speed --heart heart.vtu --json`,
		Args:              cobra.MaximumNArgs(1),
		ValidArgsFunction: completeInput,
		RunE: func(cmd *cobra.Command, inputs []string) error {
			settings, err := fit.settings(cmd)
			if err == nil {
				err = beat.parse(cmd)
			}
			if err != nil {
				return err
			}
			model, err := heart.model(cmd.Context())
			if err != nil {
				return err
			}
			input := append(inputs, sampleInputs()[0])[0]
			recording, err := beat.read(input)
			if err != nil {
				return err
			}
			_, target, err := beat.target(input, recording)
			if err != nil {
				return err
			}
			r, err := speed.Measure(cmd.Context(), model.For(target, settings), twin.Job{Target: target, Settings: settings}, func(stage string) { c.notef("timing %s", stage) })
			if err != nil {
				return err
			}
			if asJSON {
				return c.printJSON(r)
			}
			return c.print(speedSheet(r, model.Heart().Name, settings.Runs))
		},
	}
	cmd.Flags().BoolVar(&asJSON, "json", false, "print the times as a line of JSON")
	fit.add(cmd)
	beat.add(cmd)
	heart.add(cmd)
	return cmd
}

func speedSheet(r *speed.Report, heart string, runs int) *sheet {
	s := newSheet(heart)
	s.row("Nodes", "%d, of which the table keeps %d", r.Nodes, r.Slots)
	s.row("Marching", "%.1f ms a solve; %.1f ms portable", r.MarchMs, r.MarchPortableMs)
	s.row("Table", "built in %.2f s on %s", r.TableBuildS, count(r.Cores, "core"))
	s.row("Loss", "%.0f µs by marching", r.LossMarchingUs)
	s.row("", "%.1f µs by the portable table, %.0f times faster", r.LossPortableUs, r.LossMarchingUs/r.LossPortableUs)
	kernels, us := "AVX2", r.LossAVX2Us
	if r.LossNEONUs > 0 {
		kernels, us = "NEON", r.LossNEONUs
	}
	if us > 0 {
		s.row("", "%.1f µs by the table with %s, %.0f times faster (%.1f times portable)", us, kernels, r.LossMarchingUs/us, r.LossPortableUs/us)
	}
	s.row("Gradient", "%.1f µs with its loss", r.GradientUs)
	s.row("Calibration", "%.2f s for %s on 1 core", r.CalibrationOneCoreS, count(runs, "run"))
	s.row("", "%.2f s on %s, %.2f times faster", r.CalibrationAllCoresS, count(r.Cores, "core"), r.CalibrationOneCoreS/r.CalibrationAllCoresS)
	s.row("Bandwidth", "%.1f GB/s of table rows, %.0f%% of the memory's %.1f GB/s", r.TableGBPerS, 100*r.TableGBPerS/r.MemoryGBPerS, r.MemoryGBPerS)
	return s
}
