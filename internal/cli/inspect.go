package cli

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/cardiotwin/cardiotwin/ecg/ecgio"
	"github.com/cardiotwin/cardiotwin/internal/ecginput"
	"github.com/cardiotwin/cardiotwin/mesh/meshio"
	"github.com/cardiotwin/cardiotwin/mesh/prepare"
	"github.com/cardiotwin/cardiotwin/twin/record"
)

func init() { register(newInspect) }

type inspection struct {
	*console
	asJSON bool
	ascii  bool
	to     string
	ecg    ecgFlags
	heart  heartFlags
}

func newInspect(c *console) *cobra.Command {
	in := inspection{console: c}
	cmd := &cobra.Command{
		Use:   "inspect FILE",
		Short: "Show what an ECG, a label map, a mesh or a saved run holds",
		Long:  "Show what an ECG, a label map, a mesh or a saved run holds, with any warnings about it.\nThe kind of file is told from its content.",
		Example: `  cardiotwin inspect 00180_hr.hea
  cardiotwin inspect 00180_hr.hea --to leads.csv
  cardiotwin inspect heart.vtu --json
  cardiotwin inspect runs/00180_hr.twin`,
		Args:              oneArg("one file"),
		ValidArgsFunction: completeInput,
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := in.check(cmd, args[0]); err != nil {
				return err
			}
			if prepare.IsLabelMap(args[0]) {
				return in.showLabelMap(cmd.Context(), args[0])
			}
			return in.run(args[0])
		},
	}
	cmd.Flags().BoolVar(&in.asJSON, "json", false, "print one line of JSON")
	cmd.Flags().StringVar(&in.to, "to", "", "write an ECG's 12 leads, unfiltered and in mV, to `FILE.csv`")
	cmd.Flags().BoolVar(&in.ascii, "ascii", false, "plot an ECG without braille or box lines")
	in.ecg.add(cmd)
	in.heart.addLabels(cmd)
	in.heart.addUnits(cmd)
	return cmd
}

func (in *inspection) check(cmd *cobra.Command, path string) error {
	if err := in.ecg.parse(cmd); err != nil {
		return err
	}
	if err := in.heart.check(); err != nil || !cmd.Flags().Changed("to") {
		return err
	}
	return checkTo(in.to, []string{".csv"}, path)
}

// run offers the file to each reader in turn.
func (in *inspection) run(path string) error {
	run, runErr := record.Open(path)
	switch {
	case runErr == nil && in.to != "":
		return usagef("%s is a saved run, and --to is for an ECG; use cardiotwin export", path)
	case runErr == nil:
		return in.showRun(path, run)
	case extension(path) == record.Extension, errors.Is(runErr, record.ErrNewer):
		return runErr
	}
	file, meshErr := meshio.Read(path)
	switch {
	case meshErr == nil && in.to != "":
		return usagef("%s is a mesh, and --to is for an ECG", path)
	case meshErr == nil:
		return in.showMesh(path, file)
	}
	recording, err := in.ecg.read(path)
	switch {
	case err == nil:
		return in.showECG(path, recording)
	case errors.Is(err, ecginput.ErrMesh):
		return meshErr
	case errors.Is(err, ecgio.ErrNotECG) && !errors.Is(err, errors.ErrUnsupported):
		return fmt.Errorf("%w, or else a mesh or a saved run", err)
	}
	return err
}
