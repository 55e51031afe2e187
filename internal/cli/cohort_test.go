//go:build unix

package cli

import (
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/cardiotwin/cardiotwin/internal/atomicfile"
	"github.com/cardiotwin/cardiotwin/internal/testenv"
	"github.com/cardiotwin/cardiotwin/twin/cohort"
	"github.com/cardiotwin/cardiotwin/twin/record"
)

// quickCohort is the command for a cohort with the least work for each record.
func quickCohort(out string, args ...string) *exec.Cmd {
	cmd := exec.Command("cardiotwin", append([]string{"--headless", "--runs", "1", "--iterations", "2", "--out", out}, args...)...)
	cmd.Env = append(os.Environ(), cacheEnv...)
	return cmd
}

func succeed(t testing.TB, cmd *exec.Cmd) string {
	t.Helper()
	out, err := cmd.CombinedOutput()
	if err != nil {
		t.Fatalf("%v: %v\n%s", cmd.Args, err, out)
	}
	return string(out)
}

// contentOf returns a cohort's summary and the names of its runs, each of which must open.
func contentOf(t *testing.T, dir string) string {
	t.Helper()
	summary, err := os.ReadFile(filepath.Join(dir, cohort.SummaryName))
	if err != nil {
		t.Fatal(err)
	}
	content := string(summary)
	filepath.WalkDir(dir, func(path string, entry fs.DirEntry, _ error) error {
		if strings.HasPrefix(entry.Name(), atomicfile.TempPrefix) {
			t.Errorf("%s is half written", path)
		} else if filepath.Ext(path) == record.Extension {
			if _, err := record.Open(path); err != nil {
				t.Error(err)
			}
			content += entry.Name() + "\n"
		}
		return nil
	})
	return content
}

func TestCohortSurvivesKillsAndShards(t *testing.T) {
	testenv.Slow(t)
	var folders []string
	records := 0
	for _, name := range []string{"ptb-xl", "ludb", "cpsc2018"} {
		headers, _ := filepath.Glob(filepath.Join(testenv.Shared(t, "ecg", name), "*.hea"))
		folders, records = append(folders, testenv.Shared(t, "ecg", name)), records+len(headers)
	}
	calm, killed, split := t.TempDir(), t.TempDir(), t.TempDir()
	succeed(t, quickCohort(calm, folders...))
	want := contentOf(t, calm)
	if rows := strings.Count(want, ",ok,,"); rows != records {
		t.Fatalf("%d rows are ok, and the databases have %d records", rows, records)
	}

	random := rand.New(rand.NewPCG(1, 2))
	for kill := range 8 {
		cmd := quickCohort(killed, folders...)
		if err := cmd.Start(); err != nil {
			t.Fatal(err)
		}
		// Every other kill falls while a file is being written.
		time.Sleep(time.Duration(random.Float64() * float64(time.Second)))
		if kill%2 == 1 {
			awaitWrite(killed)
		}
		cmd.Process.Kill()
		cmd.Wait()
	}
	succeed(t, quickCohort(killed, folders...))

	var shards []*exec.Cmd
	for i := range 3 {
		shards = append(shards, quickCohort(split, append(slices.Clone(folders), fmt.Sprintf("--shard=%d/3", i+1))...))
		if err := shards[i].Start(); err != nil {
			t.Fatal(err)
		}
	}
	for _, shard := range shards {
		if err := shard.Wait(); err != nil {
			t.Error(err)
		}
	}
	for name, dir := range map[string]string{"killed": killed, "split": split} {
		if diff := cmp.Diff(want, contentOf(t, dir)); diff != "" {
			t.Error(name, diff)
		}
	}
}

// awaitWrite returns when one more temporary file is in dir, or after a while.
func awaitWrite(dir string) {
	temporary := func() int {
		files, _ := filepath.Glob(filepath.Join(dir, atomicfile.TempPrefix+"*"))
		return len(files)
	}
	for before, start := temporary(), time.Now(); temporary() == before && time.Since(start) < 3*time.Second; {
		time.Sleep(time.Millisecond)
	}
}

// A limit on the size of a file stands in for a full disk, which only root could make.
func TestCohortStopsWhenARunCannotBeWritten(t *testing.T) {
	testenv.Slow(t)
	out := t.TempDir()
	cmd := quickCohort(out, "--shard=1/1", "--workers=1", "sample:lbbb", "sample:rbbb")
	limited := exec.Command("sh", append([]string{"-c", `ulimit -f 64; exec "$@"`, "sh"}, cmd.Args...)...)
	limited.Env = cmd.Env
	text, _ := limited.CombinedOutput()
	if limited.ProcessState.ExitCode() != exitFailed || strings.Count(string(text), "cannot save there: file too large; free some space") != 1 {
		t.Errorf("%v:\n%s", limited.ProcessState, text)
	}
	if content := contentOf(t, out); strings.Count(content, "\n") != 1 {
		t.Errorf("want only the summary's header, got\n%s", content)
	}
}

func TestTimeLeft(t *testing.T) {
	for _, c := range []struct {
		cohort.Progress
		want string
	}{
		{cohort.Progress{Total: 9, Done: 2, Failed: 2}, ""},
		{cohort.Progress{Total: 100, Skipped: 85, Done: 12, Failed: 2}, ", 6 s left"},
		{cohort.Progress{Total: 610, Done: 10}, ", 20 min left"},
		{cohort.Progress{Total: 3760, Done: 10}, ", 2 h 05 min left"},
	} {
		if got := timeLeft(c.Progress, 20*time.Second); got != c.want {
			t.Errorf("%+v: got %q, want %q", c.Progress, got, c.want)
		}
	}
}

// BenchmarkCohort measures the whole program on copies of real records, with a warm cache.
func BenchmarkCohort(b *testing.B) {
	headers, _ := filepath.Glob(filepath.Join(testenv.Shared(b, "ecg", "ptb-xl"), "*.hea"))
	succeed(b, quickCohort(b.TempDir(), headers[0]))
	for _, records := range []int{30, 300} {
		manifest := "ecg,run_name\n"
		for i := range records {
			manifest += fmt.Sprintf("%s,%d\n", headers[i%30], i)
		}
		path := filepath.Join(b.TempDir(), "manifest.csv")
		if err := os.WriteFile(path, []byte(manifest), 0o666); err != nil {
			b.Fatal(err)
		}
		b.Run(fmt.Sprint(records), func(b *testing.B) {
			for b.Loop() {
				cmd := quickCohort(b.TempDir(), path)
				succeed(b, cmd)
				peakKB := float64(cmd.ProcessState.SysUsage().(*syscall.Rusage).Maxrss)
				if runtime.GOOS == "darwin" { // which counts bytes
					peakKB /= 1024
				}
				b.ReportMetric(peakKB/1024, "peak-MiB")
				b.ReportMetric((cmd.ProcessState.UserTime()+cmd.ProcessState.SystemTime()).Seconds()/float64(records), "CPU-s/record")
			}
		})
	}
}
