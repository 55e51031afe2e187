//go:build unix

package cli

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/creack/pty"

	"github.com/cardiotwin/cardiotwin/internal/testenv"
	"github.com/cardiotwin/cardiotwin/twin/record"
)

// onTerminal runs the program on a terminal that answers nothing, and presses
// Ctrl-C once it shows a match of the regular expression interruptAt, if that is given.
func onTerminal(t *testing.T, dir, interruptAt string, args ...string) (shown string, code int) {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), "cardiotwin", args...)
	// Neither CI nor tmux, which would keep libraries from asking the terminal anything.
	cmd.Dir, cmd.Env = dir, append([]string{"TERM=xterm-256color", "LANG=C.UTF-8"}, cacheEnv...)
	terminal, err := pty.StartWithSize(cmd, &pty.Winsize{Rows: 40, Cols: 140})
	if err != nil {
		t.Fatal(err)
	}
	defer terminal.Close()
	defer time.AfterFunc(2*time.Minute, func() { cmd.Process.Kill() }).Stop()
	var all []byte
	for chunk := make([]byte, 1<<16); err == nil; {
		var n int
		n, err = terminal.Read(chunk)
		if all = append(all, chunk[:n]...); interruptAt != "" && regexp.MustCompile(interruptAt).Match(all) {
			terminal.Write([]byte{3})
			interruptAt = ""
		}
	}
	cmd.Wait()
	if bytes.Contains(all, []byte("DATA RACE")) { // the exit code shows a race only where it would be 0
		t.Errorf("the race detector reports:\n%s", all)
	}
	return string(all), cmd.ProcessState.ExitCode()
}

// A program that sends no escape code has asked no question to wait on.
func TestHeadlessAsksTheTerminalNothing(t *testing.T) {
	shown, code := onTerminal(t, t.TempDir(), "", "--headless", "--runs", "1", "--iterations", "2", "--pmjs", "4")
	if code != exitDone || strings.Contains(shown, "\x1b") || !strings.Contains(shown, "sample:normal (a simulated patient)") {
		t.Errorf("exit code %d after %q", code, shown)
	}
}

func TestEscapeCodesInANameStayText(t *testing.T) {
	dir, name := t.TempDir(), "a\x1b[2J\u009b\n.csv"
	if err := os.WriteFile(filepath.Join(dir, name), nil, 0o666); err != nil {
		t.Fatal(err)
	}
	shown, code := onTerminal(t, dir, "", "--json", name)
	if code != exitFailed || strings.ContainsAny(shown, "\x1b\u009b") || strings.Count(shown, "\n") != 2 {
		t.Errorf("exit code %d after %q", code, shown)
	}
}

func TestConcurrentInterruptSavesWhatHasFinished(t *testing.T) {
	testenv.Slow(t)
	dir := t.TempDir()
	// Two runs can finish between redraws, so any count will do.
	shown, code := onTerminal(t, dir, " [1-9][0-9]* of 200 runs finished", "--headless", "sample:rbbb", "sample:lbbb", "--runs", "200", "--workers", "2", "--torso", "none")
	if code != exitInterrupted || !strings.Contains(shown, "interrupted after") || strings.Contains(shown, "sample:lbbb") {
		t.Errorf("exit code %d after %q", code, shown)
	}
	if run, err := record.Open(filepath.Join(dir, "runs", "simulated-rbbb.twin")); err != nil || run.Complete() {
		t.Errorf("want an unfinished run, got error %v", err)
	}
}

func TestScreenRestoresTheTerminal(t *testing.T) {
	testenv.Slow(t)
	const enter, leave = "\x1b[?1049h", "\x1b[?1049l" // the alternate screen
	input := testenv.Shared(t, "ecg", "ptb-xl", "00180_hr.hea")
	shown, code := onTerminal(t, t.TempDir(), "00180_hr", input, "--runs", "200")
	if at := strings.LastIndex(shown, enter); code != exitInterrupted || at < 0 || strings.LastIndex(shown, leave) < at {
		t.Errorf("exit code %d after %q", code, shown[max(0, len(shown)-300):])
	}
	if shown, code = onTerminal(t, t.TempDir(), "", "missing.hea"); code != exitFailed || !strings.Contains(shown, "cardiotwin: missing.hea: ") {
		t.Errorf("exit code %d after %q", code, shown)
	}
}
