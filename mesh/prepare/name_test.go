package prepare_test

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/cardiotwin/cardiotwin/internal/standin"
	"github.com/cardiotwin/cardiotwin/mesh/prepare"
)

// A fit ignores the anatomy of a stand-in, so a patient's file must never pass for one.
func TestNoFileTakesTheNameOfAStandIn(t *testing.T) {
	vtu, err := os.ReadFile("testdata/version1.vtu")
	if err != nil {
		t.Fatal(err)
	}
	for file, want := range map[string]string{
		"patient.vtu": "patient", "ellipsoid.vtu": "ellipsoid.vtu", "built-in.vtu": "built-in.vtu", "simulated.vtu": "simulated.vtu",
	} {
		path := filepath.Join(t.TempDir(), file)
		if err := os.WriteFile(path, vtu, 0o600); err != nil {
			t.Fatal(err)
		}
		r, err := prepare.Load(t.Context(), prepare.Files{Heart: path}, prepare.Options{})
		if err != nil {
			t.Fatal(err)
		}
		if got := r.Heart.Name; got != want || standin.Is(got) {
			t.Errorf("%s is named %q, want %q", file, got, want)
		}
	}
}
