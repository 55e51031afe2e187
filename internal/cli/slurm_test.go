//go:build unix

package cli

import (
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/cardiotwin/cardiotwin/internal/testenv"
)

const awkwardName = `it's "a" $HOME; %j 5% ` + "`x` é"

func TestShellWordsReachTheProgramUnchanged(t *testing.T) {
	for _, word := range []string{"", "plain/a.hea", awkwardName, "*", "~", "two\nlines\n", "dos\r\n", "\x1b[2J\t", "\xff", "#SBATCH"} {
		if got := succeed(t, exec.Command("sh", "-c", "printf %s "+shellWord(word))); got != word {
			t.Errorf("%q arrived as %q", word, got)
		}
	}
}

func TestTheArrayKeepsWithinTheClustersLimits(t *testing.T) {
	testenv.Slow(t)
	manifest := filepath.Join(t.TempDir(), "list.csv")
	writeManifest(t, manifest, 1200)
	for _, c := range []struct{ scontrol, asked, want, note string }{
		{`echo 'MaxArraySize            = 40001'`, "5000", "--array=1-1200\n", "as the cohort has 1200 records"},
		{`echo 'MaxArraySize            = 1001'`, "5000", "--array=1-1000\n", "MaxArraySize is 1001"},
		{`echo 'MaxArraySize            = 1001'`, "1000", "--array=1-1000\n", ""},
		{`printf 'MaxArraySize = 1001\nSchedulerParameters = defer,max_array_tasks=50,bf_continue\n'`, "51", "--array=1-50\n", "max_array_tasks is 50"},
		{`printf 'MaxArraySize = 50\nSchedulerParameters = max_array_tasks=50\n'`, "50", "--array=1-49\n", "MaxArraySize is 50"},
		{`echo 'Unable to contact slurm controller' >&2; exit 1`, "5000", "--array=1-1000\n", "Slurm's default is 1001"},
		{`echo 'MaxArraySize = 0'`, "2", "allows no job array", ""},
	} {
		out, _ := withMocks(t, quickCohort(t.TempDir(), manifest, "--slurm", c.asked, "--dry-run"), map[string]string{"scontrol": c.scontrol}).CombinedOutput()
		if got := string(out); !strings.Contains(got, c.want) || !strings.Contains(got, c.note) || strings.Contains(got, "using ") != (c.note != "") {
			t.Errorf("%s, --slurm %s: want %q and the note %q in\n%s", c.scontrol, c.asked, c.want, c.note, got)
		}
	}

	out, _ := withMocks(t, quickCohort(t.TempDir(), manifest, "--slurm=600"), map[string]string{
		"scontrol": "exit 1", "sbatch": "echo 'sbatch: error: QOSMaxSubmitJobPerUserLimit' >&2; exit 1",
	}).CombinedOutput()
	if !strings.Contains(string(out), "may not queue 600 more jobs; give a smaller --slurm") {
		t.Errorf("an account's limit gave %s", out)
	}
}

// writeManifest lists one simulated patient under many names.
func writeManifest(t *testing.T, path string, records int) {
	rows := []string{"ecg,run_name"}
	for i := range records {
		rows = append(rows, fmt.Sprintf("sample:lbbb,patient-%04d", i))
	}
	if err := os.WriteFile(path, []byte(strings.Join(rows, "\n")), 0o666); err != nil {
		t.Fatal(err)
	}
}

// Slurm requeues a task when its node fails, or when another job takes its place.
func TestARequeuedTaskGoesOnWhereItStopped(t *testing.T) {
	testenv.Slow(t)
	const records = 24 // enough that the task is still at work when the signal reaches it
	slurm, work := startSlurm(t), t.TempDir()
	writeManifest(t, filepath.Join(work, "list.csv"), records)
	succeed(t, slurm.in(work, quickCohort("calm", "list.csv")))

	jobs := submitted(t, slurm.in(work, quickCohort("requeued", "list.csv", "--json", "--slurm=1")))
	logOf := func(name string) string {
		log, _ := os.ReadFile(filepath.Join(work, "requeued", "logs", name))
		return string(log)
	}
	shardLog := "shard-" + jobs.ArrayJob + "-1.log"
	await(t, "the first record", func() bool { return strings.Contains(logOf(shardLog), "RMSE") })
	succeed(t, slurm.in(work, exec.Command("scontrol", "requeue", jobs.ArrayJob+"_1")))
	slurm.awaitJobs(t)

	shown := succeed(t, slurm.in(work, exec.Command("scontrol", "show", "job", jobs.ArrayJob)))
	if !strings.Contains(shown, "Restarts=1") || !strings.Contains(shown, "JobState=COMPLETED") {
		t.Errorf("want a task that was restarted and completed, got\n%s", shown)
	}
	// The log keeps both attempts, and between them they fit each record once.
	log := logOf(shardLog)
	if !regexp.MustCompile(`(?s)interrupted after \d+ of.*skipping \d+ already finished`).MatchString(log) || strings.Count(log, "sample:lbbb: RMSE") != records {
		t.Errorf("the task's log is\n%s", log)
	}
	// A merge that had not waited for the second attempt would count failures.
	if log := logOf("merge-" + jobs.MergeJob + ".log"); !strings.Contains(log, fmt.Sprintf("%d ok, 0 failed", records)) {
		t.Errorf("the merge's log is %q", log)
	}
	if diff := cmp.Diff(contentOf(t, filepath.Join(work, "calm")), contentOf(t, filepath.Join(work, "requeued"))); diff != "" {
		t.Error(diff)
	}
}

// submitted runs a command that has --slurm and --json.
func submitted(t *testing.T, cmd *exec.Cmd) (jobs submission) {
	t.Helper()
	var notes strings.Builder
	cmd.Stderr = &notes
	answer, err := cmd.Output()
	if err := errors.Join(err, json.Unmarshal(answer, &jobs)); err != nil {
		t.Fatalf("%v: %v\n%s%s", cmd.Args, err, answer, &notes)
	}
	return jobs
}

func TestCohortOnARealSlurm(t *testing.T) {
	testenv.Slow(t)
	source := testenv.Shared(t, "ecg", "ptb-xl")
	slurm := startSlurm(t)
	work := filepath.Join(t.TempDir(), awkwardName)
	if err := os.MkdirAll(filepath.Join(work, awkwardName), 0o777); err != nil {
		t.Fatal(err)
	}
	for _, name := range []string{"00032_hr", "00070_hr", "00180_hr"} {
		succeed(t, exec.Command("cp", filepath.Join(source, name+".hea"), filepath.Join(source, name+".dat"), filepath.Join(work, awkwardName)))
	}
	within := func(cmd *exec.Cmd) *exec.Cmd { return slurm.in(work, cmd) }
	succeed(t, within(quickCohort("calm", awkwardName)))

	refused, _ := within(quickCohort("refused", awkwardName, "--slurm=2", "--partition=absent")).CombinedOutput()
	if !strings.Contains(string(refused), "invalid partition") || !strings.Contains(string(refused), "nothing was submitted") {
		t.Errorf("a partition that does not exist gave %s", refused)
	}

	// A backslash changes how Slurm reads the path of a log.
	for out, mergeLog := range map[string]string{"out " + awkwardName: "merge-JOB.log", `out\%j`: "slurm.log"} {
		// This cluster's MaxArraySize allows two tasks, which is fewer than the records.
		jobs := submitted(t, within(quickCohort(out, awkwardName, "--json", "--slurm=5000", "--max-running=1", "--partition=cohort", "--time=7", "--account=lab")))
		if shown := succeed(t, within(exec.Command("scontrol", "show", "job", jobs.ArrayJob))); jobs.Shards != 2 || !strings.Contains(shown, "ArrayTaskThrottle=1") {
			t.Errorf("want 2 shards that run one at a time, got %d and\n%s", jobs.Shards, shown)
		}
		slurm.awaitJobs(t)
		for job, tasks := range map[string]int{jobs.ArrayJob: 2, jobs.MergeJob: 1} {
			shown := succeed(t, within(exec.Command("scontrol", "show", "job", job)))
			for _, want := range []string{"JobState=COMPLETED", "Partition=cohort", "TimeLimit=00:07:00", "Account=lab"} {
				if strings.Count(shown, want) != tasks {
					t.Fatalf("want %s for %d tasks in\n%s", want, tasks, shown)
				}
			}
		}
		if diff := cmp.Diff(contentOf(t, filepath.Join(work, "calm")), contentOf(t, filepath.Join(work, out))); diff != "" {
			t.Error(diff)
		}
		log, _ := os.ReadFile(filepath.Join(work, out, "logs", strings.Replace(mergeLog, "JOB", jobs.MergeJob, 1)))
		if !strings.Contains(string(log), "3 ok, 0 failed") {
			t.Errorf("the merge's log is %q", log)
		}
	}

	// The printed script is submitted as its comment says.
	script := filepath.Join(t.TempDir(), "cohort.sh")
	if err := os.WriteFile(script, []byte(succeed(t, within(quickCohort("printed", awkwardName, "--slurm=2", "--dry-run")))), 0o666); err != nil {
		t.Fatal(err)
	}
	submit := within(exec.Command("sh", "-c", `job=$(sbatch --parsable cohort.sh) && sbatch --dependency=afterany:$job --array=0 cohort.sh`))
	submit.Dir = filepath.Dir(script)
	succeed(t, submit)
	slurm.awaitJobs(t)
	if diff := cmp.Diff(contentOf(t, filepath.Join(work, "calm")), contentOf(t, filepath.Join(work, "printed"))); diff != "" {
		t.Error(diff)
	}
}
