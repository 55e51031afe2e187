package cli

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/cardiotwin/cardiotwin/internal/cli/validation"
	"github.com/cardiotwin/cardiotwin/twin"
)

func init() { register(newValidate) }

// validate holds the flags of that command.
type validate struct {
	data, subjects    string
	suites, variants  []string
	ablations, asJSON bool
	fit               calibrationFlags
}

// halves maps each value of --subjects to the cases that it takes.
var halves = map[string]validation.Half{"all": validation.BothHalves, "tuning": validation.Tuning, "held-out": validation.HeldOut, "none": 0}

func newValidate(c *console) *cobra.Command {
	var v validate
	cmd := &cobra.Command{
		Use:   "validate",
		Short: "Measure how true the twins are, on simulated patients and real records",
		Long: `Calibrate simulated patients whose true activation is known, and compare each map
with the truth and with the mean map of its pattern. With --data, also calibrate the
real records and the known heart there. It takes some minutes; --runs 2 is quicker.`,
		Example: `  cardiotwin validate
  cardiotwin validate --data ../shared --subjects held-out --suites all --runs 4
  cardiotwin validate --subjects held-out --runs 2 --ablations`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error { return v.run(cmd, c) },
	}
	flags := cmd.Flags()
	pathFlag(flags, &v.data, "data", "", "`DIR` of reference data, with ecg, ptb-xl, hearts and anatomy in it")
	flags.StringSliceVar(&v.suites, "suites", nil, "`LIST` from "+strings.Join(validation.Suites, ", ")+", or all (default simulated; with --data, crtdemo and records too)")
	flags.StringSliceVar(&v.variants, "variants", nil, "`LIST` of the ablations to measure, by their names in the table, such as \"first release\"")
	completeWith(cmd, "suites", append([]string{"all"}, validation.Suites...)...)
	flags.StringVar(&v.subjects, "subjects", "all", "the `SET` of patients: all, tuning, held-out or none")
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
	switch _, known := halves[v.subjects]; {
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
	if err := v.chooseSuites(); err != nil {
		return err
	}
	variants, err := v.chooseVariants(settings)
	if err != nil {
		return err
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
	return validation.WriteTable(c.out, reports)
}

func (v *validate) chooseSuites() error {
	switch {
	case slices.Contains(v.suites, "all"):
		v.suites = validation.Suites
	case len(v.suites) == 0 && v.data != "":
		v.suites = []string{"simulated", "crtdemo", "records"}
	case len(v.suites) == 0:
		v.suites = []string{"simulated"}
	}
	for _, name := range v.suites {
		if !slices.Contains(validation.Suites, name) {
			return usagef("--suites has %q; use %s, or all", name, strings.Join(validation.Suites, ", "))
		} else if !strings.HasPrefix(name, "simulated") && v.data == "" {
			return usagef("the suite %s needs --data", name)
		}
	}
	return nil
}

func (v *validate) chooseVariants(settings twin.Settings) ([]validation.Variant, error) {
	all := append([]validation.Variant{{Name: "whole", Settings: settings}}, validation.Ablations(settings)...)
	if len(v.variants) == 0 && v.ablations {
		return all, nil
	} else if len(v.variants) == 0 {
		return all[:1], nil
	}
	var chosen []validation.Variant
	var names []string
	for _, variant := range all {
		if names = append(names, variant.Name); slices.Contains(v.variants, variant.Name) {
			chosen = append(chosen, variant)
		}
	}
	if len(chosen) < len(v.variants) {
		return nil, usagef("--variants is %q; name each once, from: %s", strings.Join(v.variants, ","), strings.Join(names, ", "))
	}
	return chosen, nil
}

func (v *validate) measure(ctx context.Context, study validation.Study) (*validation.Report, error) {
	r := &validation.Report{Variant: study.Name}
	for _, name := range validation.Suites {
		if !slices.Contains(v.suites, name) {
			continue
		}
		if err := study.Measure(ctx, r, name, halves[v.subjects], v.data); err != nil {
			return nil, err
		}
	}
	r.Summarize()
	return r, nil
}
