package fsinfo

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"testing"
)

func TestSavedAsNamesTheOlderFile(t *testing.T) {
	for _, c := range [][3]string{
		{"runs/a.twin", "a", ""}, {"runs/a-2.twin", "a-2", ""},
		{"runs/a-3.twin", "a", " (a.twin holds another fit)"}, {"runs/a-2-2.twin", "a-2", " (a-2.twin holds another fit)"},
	} {
		if got := SavedAs(c[0], c[1]); got != c[0]+c[2] {
			t.Errorf("a run called %s is saved as %s", c[1], got)
		}
	}
}

func TestOnlyTheFileSystemsErrorsAreItsFailures(t *testing.T) {
	_, err := os.Open(filepath.Join(t.TempDir(), "absent"))
	if !IsFailure(fmt.Errorf("cannot save: %w", err)) || IsFailure(errors.New("too large")) || IsFailure(nil) {
		t.Error("the two kinds of error are confused")
	}
}
