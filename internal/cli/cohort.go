package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/internal/ecginput"
	"github.com/cardiotwin/cardiotwin/internal/fsinfo"
	"github.com/cardiotwin/cardiotwin/mesh/prepare"
	"github.com/cardiotwin/cardiotwin/twin"
	"github.com/cardiotwin/cardiotwin/twin/cohort"
	"github.com/cardiotwin/cardiotwin/twin/report"
)

// cohortFlags say how to get through many ECGs.
type cohortFlags struct {
	force, noRuns, merge bool
	shardText            string
	shard                cohort.Shard
	slurm                slurmFlags
}

func (f *cohortFlags) add(cmd *cobra.Command) {
	addFlags(cmd, "Cohort", func(flags *pflag.FlagSet) {
		flags.BoolVar(&f.force, "force", false, "calibrate again what is finished")
		flags.BoolVar(&f.noRuns, "no-runs", false, "keep summary.csv without the saved runs")
		flags.StringVar(&f.shardText, "shard", "", "do only part `I/N` of the cohort, with I from 1")
		flags.BoolVar(&f.merge, "merge", false, "only write summary.csv and its page; what is not finished becomes an error row")
	})
	f.slurm.add(cmd)
}

func (f *cohortFlags) check(cmd *cobra.Command) (err error) {
	if cmd.Flags().Changed("shard") {
		if f.shard, err = cohort.ParseShard(f.shardText); err != nil {
			return usagef("--shard is %q; %w", f.shardText, err)
		}
	}
	given := map[string]bool{"shard": f.shardText != "", "slurm": f.slurm.shards != 0, "merge": f.merge, "force": f.force}
	for _, pair := range [][2]string{{"shard", "slurm"}, {"merge", "shard"}, {"merge", "slurm"}, {"merge", "force"}} {
		if given[pair[0]] && given[pair[1]] {
			return usagef("--%s does not go with --%s; leave one out", pair[0], pair[1])
		}
	}
	return f.slurm.check(cmd)
}

// asked reports whether a flag makes a cohort of any inputs.
func (f *cohortFlags) asked() bool {
	return f.noRuns || f.merge || f.shardText != "" || f.slurm.shards > 0
}

func (k *calibration) runCohort(cmd *cobra.Command, c *console, settings twin.Settings, inputs []string) error {
	if len(inputs) == 0 {
		return usagef("a cohort needs a folder, a manifest or some ECGs")
	}
	listing, err := cohort.Find(cmd.Context(), inputs, k.heart.forCohort())
	if err != nil {
		return err
	}
	if err := k.heart.checkFiles(); err != nil {
		return err
	}
	if k.cohort.slurm.shards > 0 {
		return k.submit(cmd, c, inputs, len(listing.Records))
	}
	watcher := newCohortProgress(c, listing, k.outDir, k.cohort.merge)
	job := cohort.Job{
		Listing: listing, Dir: k.outDir, Settings: settings, Read: k.ecg.options, Beat: k.ecg.choice,
		Open: ecginput.Read, Prepare: prepareHeart, Watch: watcher.show,
		Shard: k.cohort.shard, Workers: k.fit.workers, Force: k.cohort.force, NoRuns: k.cohort.noRuns,
	}
	if k.asJSON {
		job.Report = func(s report.Summary) error {
			watcher.line.clear()
			return c.printJSON(s)
		}
	}
	work := job.Run
	if k.cohort.merge {
		work = job.Merge
	}
	tally, err := work(cmd.Context())
	watcher.line.clear()
	return k.cohortEnded(c, tally, len(listing.Records), err)
}

func (k *calibration) cohortEnded(c *console, tally cohort.Tally, records int, err error) error {
	if errors.Is(err, context.Canceled) {
		c.notef("interrupted after %d of %s; run the same command to go on", tally.Skipped+tally.Done, count(tally.Total, "record"))
	}
	if err != nil {
		return err
	}
	if !k.asJSON {
		if err := k.printCohort(c, tally, records); err != nil {
			return err
		}
	}
	if tally.Failed > 0 {
		return fmt.Errorf("%d of %s failed; %s says why", tally.Failed, count(tally.Total, "record"), filepath.Join(k.outDir, cohort.SummaryName))
	}
	return nil
}

// checkFiles makes one error of a slip in a path that would fail every record.
func (f *heartFlags) checkFiles() error {
	for _, path := range f.paths() {
		if path == "" || path == f.torso && path == prepare.NoTorso {
			continue
		}
		if _, err := os.Stat(path); err != nil {
			if parts, _ := filepath.Glob(path + ".*"); len(parts) == 0 { // a mesh of several files goes by their stem
				return fmt.Errorf("%s: %w; check the path", path, fsinfo.Cause(err))
			}
		}
	}
	return nil
}

// forCohort returns the heart of records that name none. It must follow check.
func (f *heartFlags) forCohort() cohort.Heart {
	h := cohort.Heart{
		Mesh: f.files.Heart, Electrodes: f.files.Electrodes, Fibres: f.files.Fibres, Surfaces: f.files.Surfaces,
		LVEndo: f.files.LVEndo, RVEndo: f.files.RVEndo, Torso: f.torso, Units: f.units, Scar: strings.Join(f.scars, ","),
		Labels: f.labels, Frame: f.frame, Keep: strings.Join(f.keep, ","), Person: cohort.Person(f.patient),
	}
	if f.files.SpacingMm != 0 {
		h.Spacing = fmt.Sprint(f.files.SpacingMm)
	}
	if f.files.Mirror {
		h.Mirror = "true"
	}
	return h
}

// takeMending reads a record's own --keep, --spacing and --mirror.
func (f *heartFlags) takeMending(h cohort.Heart) (err error) {
	if h.Keep != "" {
		f.keep = []string{h.Keep}
	}
	if f.files.SpacingMm, err = strconv.ParseFloat(cmp.Or(h.Spacing, "0"), 64); err != nil {
		return fmt.Errorf("mesh_spacing is %.20q; give a number of mm, with a decimal point", h.Spacing)
	}
	var known bool
	f.files.Mirror, known = map[string]bool{"": false, "false": false, "no": false, "0": false, "true": true, "yes": true, "1": true}[strings.ToLower(h.Mirror)]
	if !known {
		return fmt.Errorf("mirror is %.20q; give true or false", h.Mirror)
	}
	return nil
}

// prepareHeart loads a record's heart as the same flags would.
func prepareHeart(ctx context.Context, h cohort.Heart) (*twin.Model, []ecg.Warning, error) {
	flags := heartFlags{
		files: prepare.Files{Heart: h.Mesh, Electrodes: h.Electrodes, Fibres: h.Fibres, Surfaces: h.Surfaces, LVEndo: h.LVEndo, RVEndo: h.RVEndo},
		torso: h.Torso, labels: h.Labels, frame: h.Frame,
	}
	var warnings []ecg.Warning
	flags.patient, warnings = personFlags(h.Person).usable()
	if flags.isFile() { // these are for the rows that have a mesh
		flags.units = h.Units
		if err := flags.takeMending(h); err != nil {
			return nil, nil, err
		}
	}
	if h.Scar != "" {
		flags.scars = []string{h.Scar}
	}
	model, err := flags.model(ctx)
	if err != nil {
		return nil, nil, err
	}
	return model, append(heartWarnings(flags.loaded.Warnings), warnings...), nil
}

// kindOf reports whether the inputs make a cohort, and whether any is a manifest.
func kindOf(inputs []string) (isCohort, hasManifest bool) {
	hasManifest = slices.ContainsFunc(inputs, cohort.IsManifest)
	return hasManifest || slices.ContainsFunc(inputs, fsinfo.IsFolder), hasManifest
}
