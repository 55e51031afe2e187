package cli

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/spf13/pflag"
)

// The names of the logs, as patterns of sbatch.
const shardLog, mergeLog = "shard-%A-%a.log", "merge-%j.log"

// slurmScript writes the batch scripts of a cohort.
type slurmScript struct {
	program, dir  string
	flags, inputs []string
	// options are sbatch's, for both jobs.
	options       []string
	shards, cores int
	// maxRunning is the most shards that run at once; 0 leaves that to the cluster.
	maxRunning int
	force      bool
}

// jobFlags spells out the flags that were set, those of a configuration file
// too, so that a later change to that file cannot split the cohort.
func jobFlags(flags *pflag.FlagSet) (words []string) {
	flags.Visit(func(f *pflag.Flag) {
		ownedByScript := slices.Contains([]string{"config", "headless", "json", "workers", "force"}, f.Name)
		if ownedByScript || slices.Contains(f.Annotations[groupAnnotation], slurmHeading) {
			return
		}
		value := f.Value.String()
		if list, ok := f.Value.(pflag.SliceValue); ok {
			value = strings.Join(list.GetSlice(), ",")
		}
		words = append(words, "--"+f.Name+"="+value)
	})
	return words
}

func (s slurmScript) throttled() bool { return 0 < s.maxRunning && s.maxRunning < s.shards }

// arrayOptions appends to the logs, so that a task that is requeued keeps its earlier lines.
func (s slurmScript) arrayOptions() []string {
	array := fmt.Sprintf("--array=1-%d", s.shards)
	if s.throttled() {
		array += fmt.Sprintf("%%%d", s.maxRunning)
	}
	return append([]string{
		"--job-name=cardiotwin", array, fmt.Sprintf("--cpus-per-task=%d", s.cores), "--open-mode=append",
	}, s.options...)
}

func (s slurmScript) mergeOptions() []string {
	return append([]string{"--job-name=cardiotwin-merge", "--open-mode=append"}, s.options...)
}

// array is the script that --dry-run prints, so it can do the merge as well. It names
// no folder for the logs: a dry run makes none, and without it Slurm may fail the jobs.
func (s slurmScript) array() string {
	shard := fmt.Sprintf(`--shard "$SLURM_ARRAY_TASK_ID/%d" --workers %d`, s.shards, s.cores)
	if s.force {
		shard += " --force"
	}
	return s.head(s.arrayOptions()) + `
# Task 0 merges the summary. To submit this file and then that task:
#   job=$(sbatch --parsable FILE)
#   sbatch --dependency=afterany:$job --array=0 FILE
# Their logs are then slurm-JOB_TASK.out where you submit, unless you give sbatch --output.
if [ "$SLURM_ARRAY_TASK_ID" = 0 ]; then
  ` + s.command("--merge") + "fi\n" + s.command(shard)
}

func (s slurmScript) merge() string { return s.head(s.mergeOptions()) + s.command("--merge") }

func (s slurmScript) head(options []string) string {
	return "#!/bin/sh\n#SBATCH " + strings.Join(options, "\n#SBATCH ") + "\n\ncd " + shellWord(s.dir) + " || exit 1\n"
}

// command runs the program with some flags that are written for the shell already.
func (s slurmScript) command(own string) string {
	words := []string{"exec", shellWord(s.program), "--headless", own}
	for _, word := range slices.Concat(s.flags, []string{"--"}, s.inputs) {
		words = append(words, shellWord(word))
	}
	return strings.Join(words, " ") + "\n"
}

var plainWord = regexp.MustCompile(`^[\w@%+=:,./-]+$`)

// shellWord quotes a word for sh. A control code is left to printf, so that the
// script is safe to show, and sbatch sees no DOS line end in it.
func shellWord(word string) string {
	if plainWord.MatchString(word) {
		return word
	}
	var quoted strings.Builder
	for _, b := range []byte(word) {
		switch {
		case b == '\'':
			quoted.WriteString(`'\''`)
		case b < ' ' && b != '\n', b == 0x7f: // the shell would drop a newline that printf made
			fmt.Fprintf(&quoted, `'"$(printf '\%03o')"'`, b)
		default:
			quoted.WriteByte(b)
		}
	}
	return "'" + quoted.String() + "'"
}
