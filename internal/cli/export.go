package cli

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/cardiotwin/cardiotwin/internal/atomicfile"
	"github.com/cardiotwin/cardiotwin/twin"
	"github.com/cardiotwin/cardiotwin/twin/pacing"
	"github.com/cardiotwin/cardiotwin/twin/record"
	"github.com/cardiotwin/cardiotwin/twin/report"
)

func init() { register(newExport) }

func newExport(c *console) *cobra.Command {
	var to string
	var wholeBeat bool
	var extensions []string
	long := "Export a saved run. The extension of --to chooses what is written:\n"
	for _, format := range report.Formats() {
		extensions = append(extensions, format.Extension)
		long += fmt.Sprintf("\n  %-7s%s", format.Extension, format.Content)
	}
	cmd := &cobra.Command{
		Use:   "export RUN --to FILE",
		Short: "Write a saved run as a report, a figure, or data for other programs",
		Long:  long,
		Example: `  cardiotwin export runs/00180_hr.twin --to report.html
  cardiotwin export runs/00180_hr.twin --to figure.pdf
  cardiotwin export runs/00180_hr.twin --to maps.vtu`,
		Args:              oneArg("one saved run"),
		ValidArgsFunction: completeRun,
		RunE: func(_ *cobra.Command, args []string) error {
			if err := checkTo(to, extensions, args[0]); err != nil {
				return err
			}
			if wholeBeat && extension(to) != ".csv" {
				return usagef("--whole-beat is for a .csv file; the other exports hold the T wave already")
			}
			return export(c, args[0], to, wholeBeat)
		},
	}
	cmd.Flags().StringVar(&to, "to", "", "the `FILE` to create or replace")
	cmd.Flags().BoolVar(&wholeBeat, "whole-beat", false, "in a .csv file, go on from the QRS to after the T wave")
	return cmd
}

func export(c *console, from, to string, wholeBeat bool) error {
	run, err := record.Open(from)
	if err != nil {
		return err
	}
	if !run.Complete() {
		c.notef("warning: %s: it was %s", from, interruption(run))
	}
	if _, err := pacing.FromParts(run.Parts); err != nil {
		c.notef("warning: %s: %v", from, err)
	}
	files, err := report.Exporter{CacheDir: twin.DefaultCacheDir(), WholeBeat: wholeBeat}.Files(to, run)
	if err != nil && wholeBeat { // nothing else can be wrong with a .csv before it is written
		return fmt.Errorf("%s: %w; leave --whole-beat out", from, err)
	} else if err != nil {
		return err
	}
	for _, file := range files {
		if err := atomicfile.Write(file.Name, file.Write); err != nil {
			return toError(file.Name, err)
		}
	}
	wrote := files[0].Name
	if len(files) > 1 {
		wrote += fmt.Sprintf(" and %s beside it", count(len(files)-1, "file"))
	}
	c.notef("wrote %s", wrote)
	return nil
}

// completeRun offers saved runs to the shell.
var completeRun = cobra.FixedCompletions([]string{record.Extension[1:]}, cobra.ShellCompDirectiveFilterFileExt)
