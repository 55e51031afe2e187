// Package testenv finds what some tests need from outside the repository. A
// test skips when that is absent, or fails if CARDIOTWIN_REQUIRE_ALL is set.
package testenv

import (
	"cmp"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"
	"testing"
)

// Shared returns the path of a file in the folder of reference data that lies
// beside the checkout.
func Shared(t testing.TB, elem ...string) string {
	t.Helper()
	_, self, _, _ := runtime.Caller(0)
	root := filepath.Join(filepath.Dir(self), "..", "..", "..", "shared")
	path := filepath.Join(append([]string{root}, elem...)...)
	if _, err := os.Stat(path); err != nil {
		Missing(t, "the reference data at "+path)
	}
	return path
}

// SharedTable returns the rows of a tab-separated file of the reference data, by the names of its columns.
func SharedTable(t testing.TB, elem ...string) (rows []map[string]string) {
	t.Helper()
	text, err := os.ReadFile(Shared(t, elem...))
	if err != nil {
		t.Fatal(err)
	}
	lines := strings.Split(strings.TrimRight(string(text), "\n"), "\n")
	names := strings.Split(lines[0], "\t")
	for _, line := range lines[1:] {
		row := map[string]string{}
		for i, cell := range strings.Split(line, "\t") {
			row[names[i]] = cell
		}
		rows = append(rows, row)
	}
	return rows
}

// Python returns an interpreter that can import the module.
func Python(t testing.TB, module string) string {
	t.Helper()
	for _, python := range []string{"/usr/bin/python3", "python3"} {
		if exec.Command(python, "-c", "import "+module).Run() == nil {
			return python
		}
	}
	Missing(t, "Python with "+module)
	return ""
}

// Slow skips a test that takes over a second or so, unless CARDIOTWIN_REQUIRE_ALL is set.
func Slow(t testing.TB) {
	t.Helper()
	if !required() {
		t.Skip("slow: set CARDIOTWIN_REQUIRE_ALL=1 to run it")
	}
}

// Missing ends a test that lacks something.
func Missing(t testing.TB, what string) {
	t.Helper()
	if required() {
		t.Fatalf("needs %s", what)
	}
	t.Skipf("needs %s", what)
}

func required() bool { return os.Getenv("CARDIOTWIN_REQUIRE_ALL") != "" }

// Seed is the first seed of every test that judges a random search: 1, or
// CARDIOTWIN_SEED. What such a test asserts must hold for other seeds too. Runs
// take consecutive seeds, so only values far apart give independent trials.
func Seed() uint64 {
	seed, err := strconv.ParseUint(cmp.Or(os.Getenv("CARDIOTWIN_SEED"), "1"), 10, 64)
	if err != nil {
		panic("CARDIOTWIN_SEED: " + err.Error())
	}
	return seed
}
