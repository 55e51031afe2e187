package cli

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/cardiotwin/cardiotwin/internal/fsinfo"
	"github.com/cardiotwin/cardiotwin/twin/cohort"
)

const slurmHeading = "Slurm"

// slurmFlags send a cohort to a cluster.
type slurmFlags struct {
	shards, maxRunning               int
	partition, time, account, memory string
	dryRun                           bool
}

func (f *slurmFlags) add(cmd *cobra.Command) {
	addFlags(cmd, slurmHeading, func(flags *pflag.FlagSet) {
		flags.IntVar(&f.shards, "slurm", 0, "submit the cohort as a job array of up to `N` shards, each on --workers cores (default 1)")
		flags.IntVar(&f.maxRunning, "max-running", 0, "let at most `N` shards run at once")
		flags.StringVar(&f.partition, "partition", "", "`NAME` of the partition")
		flags.StringVar(&f.time, "time", "", "time `LIMIT` of each shard, as in 2:00:00")
		flags.StringVar(&f.account, "account", "", "`NAME` of the account to charge")
		flags.StringVar(&f.memory, "mem", "", "memory `SIZE` of each shard, as in 2G")
		flags.BoolVar(&f.dryRun, "dry-run", false, "print the script, and submit nothing")
	})
}

// passed lists the flags that sbatch has too.
func (f *slurmFlags) passed() [][2]string {
	return [][2]string{{"partition", f.partition}, {"time", f.time}, {"account", f.account}, {"mem", f.memory}}
}

func (f *slurmFlags) check(cmd *cobra.Command) error {
	if cmd.Flags().Changed("slurm") && (f.shards < 1 || f.shards > cohort.MaxShards) {
		return usagef("--slurm is %d; give the number of shards, from 1 to %d", f.shards, cohort.MaxShards)
	}
	if cmd.Flags().Changed("max-running") && (f.maxRunning < 1 || f.maxRunning > cohort.MaxShards) {
		return usagef("--max-running is %d; give the number of shards that may run at once, from 1 to %d", f.maxRunning, cohort.MaxShards)
	}
	if f.maxRunning > 0 && f.shards == 0 {
		return usagef("--max-running needs --slurm")
	}
	if f.dryRun && f.shards == 0 {
		return usagef("--dry-run needs --slurm")
	}
	for _, flag := range f.passed() {
		switch name, value := flag[0], flag[1]; {
		case value == "":
		case f.shards == 0:
			return usagef("--%s needs --slurm", name)
		case !plainWord.MatchString(value): // it goes into an #SBATCH line
			return usagef("--%s is %q; give what sbatch takes, with no spaces or quotes", name, value)
		}
	}
	return nil
}

func (f *slurmFlags) options() (options []string) {
	for _, flag := range f.passed() {
		if flag[1] != "" {
			options = append(options, "--"+flag[0]+"="+flag[1])
		}
	}
	return options
}

// submit sends the array of shards, and a job that merges the summary however they end.
func (k *calibration) submit(cmd *cobra.Command, c *console, inputs []string, records int) error {
	f := &k.cohort.slurm
	program, errProgram := os.Executable()
	dir, errDir := os.Getwd()
	if err := cmp.Or(errProgram, errDir); err != nil {
		return fmt.Errorf("cannot tell the jobs where to run: %w", err)
	}
	shards, err := shardsFor(cmd.Context(), c, f.shards, records)
	if err != nil {
		return err
	}
	script := slurmScript{
		program: program, dir: dir, flags: jobFlags(cmd.Flags()), inputs: inputs,
		options: f.options(), shards: shards, maxRunning: f.maxRunning, cores: max(k.fit.workers, 1), force: k.cohort.force,
	}
	if f.dryRun {
		_, err := c.out.WriteString(script.array())
		return err
	}
	if _, err := exec.LookPath("sbatch"); err != nil {
		return errors.New("sbatch was not found; run this on a login node of the cluster, or print the script with --dry-run")
	}
	logs := filepath.Join(k.outDir, "logs")
	if !filepath.IsAbs(logs) {
		logs = filepath.Join(dir, logs)
	}
	if err := os.MkdirAll(logs, 0o777); err != nil {
		return fmt.Errorf("%s: cannot make the folder: %w; choose another with --out", logs, fsinfo.Cause(err))
	}
	array, err := sbatch(cmd.Context(), script.array(), append(script.arrayOptions(), logOption(logs, shardLog))...)
	if err != nil {
		// An account's limit on its jobs is not in the cluster's configuration, and counts the jobs that it has queued already.
		if strings.Contains(err.Error(), "MaxSubmit") {
			return fmt.Errorf("%w; nothing was submitted, as you may not queue %d more jobs; give a smaller --slurm", err, shards)
		}
		return fmt.Errorf("%w; nothing was submitted, so mend that and try again", err)
	}
	merge, err := sbatch(cmd.Context(), script.merge(), append(script.mergeOptions(), logOption(logs, mergeLog), "--dependency=afterany:"+array)...)
	if err != nil {
		return fmt.Errorf("%w; the shards were submitted as job %s, so when they end, run this command with --merge in place of the Slurm flags", err, array)
	}
	if k.asJSON {
		return c.printJSON(submission{array, merge, shards, records})
	}
	s := newSheet(k.outDir)
	s.row("Shards", "job %s: %s in %s", array, count(records, "record"), count(shards, "shard"))
	if script.throttled() {
		s.row("", "at most %d running at once", f.maxRunning)
	}
	s.row("Merge", "job %s writes %s when they have ended", merge, filepath.Join(k.outDir, cohort.SummaryName))
	s.row("Logs", "%s", logs)
	s.row("To cancel", "scancel %s %s", array, merge)
	return c.print(s)
}

type submission struct {
	ArrayJob string `json:"array_job"`
	MergeJob string `json:"merge_job"`
	Shards   int    `json:"shards"`
	Records  int    `json:"records"`
}

// logOption sends a job's output to a folder. Slurm expands % anywhere in the
// path, unless it has a backslash: then it expands nothing, and jobs share a log.
func logOption(dir, pattern string) string {
	if strings.Contains(dir, `\`) {
		return "--output=" + strings.ReplaceAll(dir, `\`, `\\`) + "/slurm.log"
	}
	return "--output=" + strings.ReplaceAll(dir, "%", "%%") + "/" + pattern
}

// jobNumber finds what --parsable prints, among any banner that a site adds.
var jobNumber = regexp.MustCompile(`(?m)^(?:Submitted batch job )?(\d+)(;.*)?\s*$`)

// sbatch submits a script and returns the job's number. The options repeat the
// script's own, which SBATCH_* variables would override.
func sbatch(ctx context.Context, script string, options ...string) (string, error) {
	var complaint bytes.Buffer
	cmd := exec.CommandContext(ctx, "sbatch", append([]string{"--parsable"}, options...)...)
	cmd.Stdin, cmd.Stderr = strings.NewReader(script), &complaint
	out, err := cmd.Output()
	if err != nil {
		return "", fmt.Errorf("sbatch failed: %s", cmp.Or(strings.Join(strings.Fields(complaint.String()), " "), err.Error()))
	}
	number := jobNumber.FindSubmatch(out)
	if number == nil {
		return "", fmt.Errorf("sbatch gave no job number but %.80q (check squeue)", out)
	}
	return string(number[1]), nil
}
