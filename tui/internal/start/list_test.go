package start

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestAFolderListsEachRecordingOnce(t *testing.T) {
	dir := t.TempDir()
	for name := range strings.FieldsSeq("a.hea a.mat b.mat c.inf c.txt d.inf e.npy f.xlsx g.csv.gz") {
		if err := os.WriteFile(filepath.Join(dir, name), nil, 0o600); err != nil {
			t.Fatal(err)
		}
	}
	items, err := folder(dir)
	var names []string
	for _, it := range items {
		if it.kind == kindECG {
			names = append(names, it.name)
		}
	}
	if got := strings.Join(names, " "); err != nil || got != "a.hea b.mat c.txt d.inf e.npy f.xlsx g.csv.gz" {
		t.Error(got, err)
	}
}
