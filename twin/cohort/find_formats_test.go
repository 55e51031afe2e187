package cohort_test

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/cardiotwin/cardiotwin/internal/testenv"
	"github.com/cardiotwin/cardiotwin/twin/cohort"
)

func TestFindCountsEachFormatOnce(t *testing.T) {
	dir := testenv.Shared(t, "ecg-cases")
	listed, err := os.ReadFile(filepath.Join(dir, "expected.tsv"))
	if err != nil {
		t.Fatal(err)
	}
	found, err := cohort.Find(t.Context(), []string{dir}, cohort.Heart{})
	if err != nil {
		t.Fatal(err)
	}
	var want, got []string
	for _, line := range slices.Collect(strings.Lines(string(listed)))[1:] {
		file, _, _ := strings.Cut(line, "\t")
		name, _, _ := strings.Cut(file, ".")
		want = append(want, file+" as "+name)
	}
	for _, r := range found.Records {
		got = append(got, filepath.Base(r.Input)+" as "+r.Name)
	}
	slices.Sort(want)
	if slices.Sort(got); !slices.Equal(got, want) || len(found.Ignored) != 2 {
		t.Errorf("found %v, and ignored %v", got, found.Ignored)
	}
}
