package cli

import (
	"archive/zip"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/cardiotwin/cardiotwin/internal/simscan"
	"github.com/cardiotwin/cardiotwin/internal/testenv"
	"github.com/cardiotwin/cardiotwin/internal/testscan"
	"github.com/cardiotwin/cardiotwin/sampledata"
)

func TestFromALabelMapToAReport(t *testing.T) {
	testenv.Slow(t)
	image := simscan.Cut(sampledata.Heart(), simscan.UsualMRI).Renumbered(3, 2, 1, 0)
	dir := filepath.Dir(testscan.Write(t, image))
	if err := os.WriteFile(filepath.Join(dir, "list.csv"), []byte("ecg,heart,labels\nsample:normal,seg.nii,\"lv=3,muscle=2,rv=1\"\n"), 0o666); err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct {
		line string
		code int
		want string
	}{
		{"inspect seg.nii", 0, "LV cavity"},
		{"prepare seg.nii --to copy.nii", 2, "only the built-in and ellipsoid hearts"},
		{"inspect seg.nii --json", 0, `"part":"rv"`},
		{"seg.nii --headless", 1, "give it with --heart"},
		{"prepare seg.nii --to heart.vtu", 0, "lv=3,muscle=2,rv=1, told from their shapes"},
		{"inspect heart.vtu", 0, "when it was prepared: what the label map lacks is assumed"},
		{"inspect heart.vtu --json", 0, `"prepared":true`},
		{"sample:normal --heart heart.vtu --headless --runs 1 --iterations 2 --out kept", 0, "when it was prepared: what the label map lacks"},
		{"prepare seg.nii --labels lv=1,muscle=2,rv=3 --to heart.vtu", 1, "give --labels lv=3,muscle=2,rv=1"},
		{"prepare seg.nii --labels lv=1 --to heart.vtu", 2, "muscle is missing"},
		{"prepare heart.vtu --frame 0 --to again.vtu", 1, "not a label map"},
		{"--headless --frame 1", 2, "--frame needs --heart"},
		{"list.csv --headless --runs 1 --out cohort", 0, ""},
		{"sample:normal --heart seg.nii --headless --runs 1", 0, "outflow tracts"},
		{"export runs/simulated-normal.twin --to report.html", 0, ""},
	} {
		if stdout, stderr := runIn(t, dir, c.line, c.code); !strings.Contains(stdout+stderr, c.want) {
			t.Errorf("%s: %q is not in\n%s%s", c.line, c.want, stdout, stderr)
		}
	}
	if report, _ := os.ReadFile(filepath.Join(dir, "report.html")); !strings.Contains(string(report), "long axis, outflow") || !strings.Contains(string(report), "LV mass, g") {
		t.Error("the report lacks the slices or their volumes")
	}

	run, err := zip.OpenReader(filepath.Join(dir, "runs", "simulated-normal.twin"))
	if err != nil {
		t.Fatal(err)
	}
	defer run.Close()
	for _, entry := range run.File {
		r, err := entry.Open()
		if err != nil {
			t.Fatal(err)
		}
		data, _ := io.ReadAll(r)
		for word := range strings.FieldsSeq(testscan.Private) {
			if strings.Contains(string(data), word) {
				t.Errorf("%s holds %s, from the image's header", entry.Name, word)
			}
		}
	}
}
