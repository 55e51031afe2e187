// Package testscan saves simulated label maps for tests.
package testscan

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/cardiotwin/cardiotwin/internal/simscan"
)

// Private is what the free text of a header holds, and nothing made from it may.
const Private = "DOE^JANE 19570314"

// Write saves images on one grid as the frames of a NIfTI-1 file, and returns its path.
func Write(t testing.TB, frames ...*simscan.Image) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "seg.nii")
	if err := os.WriteFile(path, simscan.NIfTI(Private, frames...), 0o666); err != nil {
		t.Fatal(err)
	}
	return path
}
