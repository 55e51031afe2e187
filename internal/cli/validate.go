package cli

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/cardiotwin/cardiotwin/internal/cli/validation"
	"github.com/cardiotwin/cardiotwin/twin"
)

func init() { register(newValidate) }

// validate holds the flags of that command.
type validate struct {
	data, subjects    string
	ablations, asJSON bool
	fit               calibrationFlags
}

// subjectSets maps each value of --subjects to a range of numbers.
var subjectSets = map[string][2]int{
	"all":      {0, validation.AllSubjects},
	"tuning":   {0, validation.TuningSubjects},
	"held-out": {validation.TuningSubjects, validation.AllSubjects},
	"none":     {},
}

func newValidate(c *console) *cobra.Command {
	var v validate
	cmd := &cobra.Command{
		Use:   "validate",
		Short: "Measure how true the twins are, on simulated patients and real records",
		Long: fmt.Sprintf("Calibrate %d simulated patients whose true activation is known, and compare.\n", validation.AllSubjects) +
			"With --data, also calibrate the labelled real records and the known heart there.\nIt takes a few minutes.",
		Example: `  cardiotwin validate
  cardiotwin validate --data ../shared --subjects held-out --ablations`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error { return v.run(cmd, c) },
	}
	flags := cmd.Flags()
	pathFlag(flags, &v.data, "data", "", "`DIR` that holds ecg/expected.tsv and hearts/crtdemo")
	flags.StringVar(&v.subjects, "subjects", "all", "the `SET` of simulated patients: all, tuning, held-out or none")
	flags.BoolVar(&v.ablations, "ablations", false, "also measure the fit without each of its parts")
	flags.BoolVar(&v.asJSON, "json", false, "print a line of JSON for each variant, with every case")
	completeWith(cmd, "subjects", "all", "tuning", "held-out", "none")
	v.fit.add(cmd)
	return cmd
}

func (v *validate) run(cmd *cobra.Command, c *console) error {
	settings, err := v.fit.settings(cmd)
	if err != nil {
		return err
	}
	switch _, known := subjectSets[v.subjects]; {
	case !known:
		return usagef("--subjects is %q; use all, tuning, held-out or none", v.subjects)
	case v.subjects == "none" && v.data == "":
		return usagef("with --subjects none and no --data there is nothing to measure")
	case len(settings.LeaveOut) > 0:
		return usagef("validate chooses the leads to leave out itself; drop --leave-out")
	}
	if _, err := os.Stat(filepath.Join(v.data, "ecg", "expected.tsv")); v.data != "" && err != nil {
		return fmt.Errorf("%s: it holds no ecg/expected.tsv; give --data the folder of reference data", v.data)
	}
	variants := []validation.Variant{{Name: "whole", Settings: settings}}
	if v.ablations {
		variants = append(variants, validation.Ablations(settings)...)
	}
	var reports []*validation.Report
	for _, variant := range variants {
		report, err := v.measure(cmd.Context(), validation.Study{
			Variant: variant, CacheDir: twin.DefaultCacheDir(), Workers: v.fit.workers,
			Started: func(name string) { c.notef("%s: %s", variant.Name, name) },
		})
		if err == nil && v.asJSON {
			err = c.printJSON(report)
		}
		if err != nil {
			return err
		}
		reports = append(reports, report)
	}
	if v.asJSON {
		return nil
	}
	return printFigures(c, reports)
}

func (v *validate) measure(ctx context.Context, study validation.Study) (r *validation.Report, err error) {
	r = &validation.Report{Variant: study.Name}
	if v.data != "" {
		if r.KnownHeart, err = study.KnownHeart(ctx, filepath.Join(v.data, "hearts", "crtdemo")); err != nil {
			return nil, err
		}
		if r.Records, err = study.Records(ctx, filepath.Join(v.data, "ecg")); err != nil {
			return nil, err
		}
	}
	set := subjectSets[v.subjects]
	if r.Subjects, err = study.Subjects(ctx, set[0], set[1]); err != nil {
		return nil, err
	}
	r.Summarize()
	return r, nil
}

// printFigures prints a column for each report. They all have the same figures.
func printFigures(c *console, reports []*validation.Report) error {
	w := tabwriter.NewWriter(c.out, 0, 0, 2, ' ', 0)
	row := func(label string, cell func(*validation.Report) string) {
		cells := []string{label}
		for _, r := range reports {
			cells = append(cells, cell(r))
		}
		fmt.Fprintln(w, strings.Join(cells, "\t"))
	}
	for i, figure := range reports[0].Figures {
		if i == 0 || figure.Set != reports[0].Figures[i-1].Set {
			row(figure.Set, func(r *validation.Report) string { return r.Variant })
		}
		row("  "+figure.Name, func(r *validation.Report) string { return r.Figures[i].Text })
	}
	return w.Flush()
}
