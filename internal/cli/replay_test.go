//go:build unix

package cli

import (
	"bytes"
	"context"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/creack/pty"

	"github.com/cardiotwin/cardiotwin/internal/testenv"
)

// turn waits for some text, and then types.
type turn struct{ shown, keys string }

// converse runs the program on a terminal, and returns what it wrote after the last turn.
func converse(t *testing.T, dir string, env []string, turns []turn, args ...string) string {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), 3*time.Minute)
	defer cancel()
	cmd := exec.CommandContext(ctx, "cardiotwin", args...)
	cmd.Dir, cmd.Env = dir, append([]string{"TERM=xterm-256color"}, env...)
	terminal, err := pty.StartWithSize(cmd, &pty.Winsize{Rows: 40, Cols: 140})
	if err != nil {
		t.Fatal(err)
	}
	defer terminal.Close()
	for _, turn := range turns {
		var shown []byte
		for chunk := make([]byte, 1<<16); !bytes.Contains(shown, []byte(turn.shown)); {
			n, err := terminal.Read(chunk)
			if shown = append(shown, chunk[:n]...); err != nil {
				t.Fatalf("no %q after %q", turn.shown, shown[max(len(shown)-2000, 0):])
			}
		}
		io.WriteString(terminal, turn.keys)
	}
	rest, _ := io.ReadAll(terminal) // a pty ends with an error
	if err := cmd.Wait(); err != nil {
		t.Fatalf("%v after %q", err, rest)
	}
	return string(rest)
}

func TestWholeSessionThenReplayElsewhere(t *testing.T) {
	testenv.Slow(t)
	here, there := t.TempDir(), t.TempDir()
	export := turn{"Format", "j\x15a.json\r"}
	rest := converse(t, here, cacheEnv, []turn{
		{"Simulated patients", "j\r"}, {"Median beat", "x\r"}, {"Saved ", "x"}, export, {"Exported a.json", "q"},
	}, "--runs", "1", "--iterations", "4")
	saved := filepath.Join("runs", "simulated-lbbb.twin")
	if !strings.Contains(rest, "saved "+saved) {
		t.Errorf("it ended with %q", rest)
	}
	if err := os.Rename(filepath.Join(here, saved), filepath.Join(there, "copy.twin")); err != nil {
		t.Fatal(err)
	}
	converse(t, there, nil, []turn{{"replay", "\x1b[F"}, {"saved 1/1", "x"}, export, {"Exported a.json", "q"}}, "replay", "copy.twin")
	first, _ := os.ReadFile(filepath.Join(here, "a.json"))
	second, err := os.ReadFile(filepath.Join(there, "a.json"))
	if err != nil || !slices.Equal(first, second) {
		t.Errorf("the copy exports %d bytes that differ from the fit's %d; error %v", len(second), len(first), err)
	}
}

func TestReplayRefusesABadRunOnThePlainTerminal(t *testing.T) {
	dir := t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, "bad.twin"), []byte("PK"), 0o666); err != nil {
		t.Fatal(err)
	}
	for _, args := range [][]string{{"replay", "bad.twin"}, {"replay", "bad.twin", "bad.twin"}} {
		if shown, code := onTerminal(t, dir, "", args...); code != exitFailed || !strings.HasPrefix(shown, "cardiotwin: bad.twin: ") {
			t.Errorf("%v: exit code %d after %q", args, code, shown)
		}
	}
}

func TestVersion1CohortCanBeBrowsed(t *testing.T) {
	converse(t, version1Files(t), cacheEnv, []turn{{"ruined.hea", "\r"}, {"saved 2/2", "q"}}, "replay", "results")
}
