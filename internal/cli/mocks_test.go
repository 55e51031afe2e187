package cli

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"
)

// withMocks makes a command find shell scripts in place of the programs of those names.
func withMocks(t *testing.T, cmd *exec.Cmd, scripts map[string]string) *exec.Cmd {
	dir := t.TempDir()
	for name, script := range scripts {
		if err := os.WriteFile(filepath.Join(dir, name), []byte("#!/bin/sh\n"+script+"\n"), 0o777); err != nil {
			t.Fatal(err)
		}
	}
	cmd.Env = append(cmd.Environ(), "PATH="+dir+string(os.PathListSeparator)+os.Getenv("PATH"))
	return cmd
}
