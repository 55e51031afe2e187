package cli

import (
	"bytes"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// version1Files returns a folder with copies of what the first release saved:
// paced.twin, heart.vtu, and the cohorts that twin/cohort's tests describe.
func version1Files(t *testing.T) string {
	t.Helper()
	dir := t.TempDir()
	if err := os.CopyFS(dir, os.DirFS("../../twin/cohort/testdata/version1")); err != nil {
		t.Fatal(err)
	}
	for name, from := range map[string]string{
		"heart.vtu": "../../mesh/prepare/testdata/version1.vtu", "paced.twin": "../../twin/record/testdata/version1.twin",
	} {
		content, err := os.ReadFile(from)
		if err == nil {
			err = os.WriteFile(filepath.Join(dir, name), content, 0o666)
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	return dir
}

// runIn runs the program in dir, with the words of line as its arguments. They must give the exit code.
func runIn(t *testing.T, dir, line string, code int) (stdout, stderr string) {
	t.Helper()
	var out, notes bytes.Buffer
	cmd := exec.CommandContext(t.Context(), "cardiotwin", strings.Fields(line)...)
	cmd.Dir, cmd.Env, cmd.Stdout, cmd.Stderr = dir, append(os.Environ(), cacheEnv...), &out, &notes
	err := cmd.Run()
	if _, exited := errors.AsType[*exec.ExitError](err); err != nil && !exited || cmd.ProcessState.ExitCode() != code {
		t.Fatalf("cardiotwin %s: got %v, want exit code %d\n%s", line, err, code, &notes)
	}
	return out.String(), notes.String()
}

func TestVersion1CohortsGoOn(t *testing.T) {
	t.Parallel()
	dir := version1Files(t)
	if out, _ := runIn(t, dir, "replay results", exitDone); !strings.Contains(out, "2: 1 ok, 1 failed") || !strings.Contains(out, "median 0.059 mV") {
		t.Errorf("replay printed\n%s", out)
	}
	// The speeds are spelled out, since other defaults would rightly mean other results.
	const settings = " --iterations 2 --pmjs 6 --speeds 0.65,0.4,0.45 --endo-speed 0.85"
	for _, c := range []struct {
		line, rmse string
		code       int
	}{
		{"manifest.csv --out results --runs 2 --leave-out V1", "0.059", exitFailed}, // one record is damaged
		{"sample:lbbb --out built-in --runs 1 --no-runs", "0.130", exitDone},
	} {
		out, notes := runIn(t, dir, c.line+settings, c.code)
		if !strings.Contains(notes, "skipping 1 already finished") || !strings.Contains(out, "median "+c.rmse+" mV") {
			t.Errorf("cardiotwin %s printed\n%s%s", c.line, notes, out)
		}
	}
}
