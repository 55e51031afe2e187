package report_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/cardiotwin/cardiotwin/twin/internal/testrun"
	"github.com/cardiotwin/cardiotwin/twin/report"
)

func TestExportsCarryTheRecovery(t *testing.T) {
	run := testrun.WithTWave(testrun.Tiny)
	written := map[string]string{}
	for _, path := range []string{"a.vtu", "a.json", "a.pts", "a.html"} {
		files, err := report.Files(path, run)
		if err != nil {
			t.Fatal(err)
		}
		for _, file := range files {
			var text strings.Builder
			if err := file.Write(&text); err != nil {
				t.Fatal(err)
			}
			written[file.Name] = text.String()
		}
	}
	member := run.Reported()
	for name, want := range map[string]string{
		"a.vtu": `Name="apd"`, "a.json": `"mean_apd_ms"`, "a.html": "Action potential duration",
		"a.rep.dat": fmt.Sprintf("%.4f\n", member.Recovery.Times[2]), "a.apd.dat": fmt.Sprintf("%.4f\n", member.Recovery.Times[2]-member.Activation[2]),
	} {
		if !strings.Contains(written[name], want) {
			t.Errorf("%s lacks %q", name, want)
		}
	}
	path := filepath.Join(t.TempDir(), "a.csv")
	err := report.Exporter{WholeBeat: true}.Export(path, run)
	if csv, _ := os.ReadFile(path); err != nil || bytes.Count(csv, []byte("\n")) != 1+member.Recovery.Simulated.Len() {
		t.Errorf("the whole beat is\n%s\nwith the error %v", csv, err)
	}
}

func TestARunWithoutATWaveSaysSo(t *testing.T) {
	run := testrun.New(testrun.Tiny)
	line, _ := json.Marshal(report.Summarize(run, ""))
	if text := string(line); !strings.Contains(text, `"repolarisation":null`) || !strings.Contains(text, `"qt_ms":null`) {
		t.Error(text)
	}
	if _, err := (report.Exporter{WholeBeat: true}).Files("a.csv", run); err == nil || !strings.Contains(err.Error(), "only its QRS was fitted") {
		t.Error(err)
	}
}
