package report_test

import (
	"encoding/csv"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/internal/testenv"
	"github.com/cardiotwin/cardiotwin/twin/internal/testrun"
	"github.com/cardiotwin/cardiotwin/twin/record"
	"github.com/cardiotwin/cardiotwin/twin/report"
)

func Example() {
	run := testrun.New(testrun.Tiny) // stands in for record.Open
	summary := report.Summarize(run, "runs/case.twin")
	fmt.Println(summary.Input, summary.Status, len(summary.Runs))

	json.NewEncoder(os.Stdout).Encode(report.Failure("b.hea", errors.New("no heartbeat found")))
	// Output:
	// case.hea ok 2
	// {"input":"b.hea","status":"error","error":"no heartbeat found","run_file":"","warnings":[],"repolarisation":null}
}

func exported(t *testing.T, run *record.Run, name string) (path, text string) {
	t.Helper()
	path = filepath.Join(t.TempDir(), name)
	if err := report.Export(path, run); err != nil {
		t.Fatal(err)
	}
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return path, string(data)
}

func TestCSV(t *testing.T) {
	run := testrun.New(testrun.Tiny)
	_, text := exported(t, run, "traces.CSV")
	rows, err := csv.NewReader(strings.NewReader(text)).ReadAll()
	if err != nil || len(rows) != 25 || len(rows[0]) != 25 || !strings.HasPrefix(text, "time_ms,I_measured,I_simulated,II_measured,") {
		t.Fatalf("%v:\n%s", err, text)
	}
	for column, want := range map[int]float64{0: 0, 7: run.Target.Leads[ecg.AVR][10], 24: run.Result.Members[1].Simulated[ecg.V6][10]} {
		if got, err := strconv.ParseFloat(rows[11][column], 64); err != nil || math.Abs(got-want) > 5e-7 {
			t.Errorf("%s at the onset is %s, want %g", rows[0][column], rows[11][column], want)
		}
	}
}

func TestJSON(t *testing.T) {
	run := testrun.New(testrun.Tiny)
	_, text := exported(t, run, "twin.json")
	var got report.Details
	if err := json.Unmarshal([]byte(text), &got); err != nil {
		t.Fatal(err)
	}
	if diff := cmp.Diff(run.Result.Members[1].Parameters, got.Parameters) + cmp.Diff(run.Settings, got.Settings); diff != "" {
		t.Error(diff)
	}
	if got.Fit.RMSEMV != run.Result.Fit.RMSEMV || got.Runs[1].Seed != 2 || got.Beat.BeatsFound != 11 || got.Fit.LeftOut == nil || got.Warnings == nil {
		t.Errorf("got %+v", got.Summary)
	}
}

func TestABeatListsItsEctopicShapesOnlyIfItHasSome(t *testing.T) {
	none, _ := json.Marshal(report.DescribeBeat(&ecg.Target{Ectopics: []int{}}))
	two, _ := json.Marshal(report.DescribeBeat(&ecg.Target{Ectopics: []int{2, 3}}))
	if strings.Contains(string(none), "morphologies") || !strings.Contains(string(two), `"ectopic_morphologies":[2,3]`) {
		t.Errorf("got %s and %s", none, two)
	}
}

func TestVTUOpensInMeshio(t *testing.T) {
	python, run := testenv.Python(t, "meshio"), testrun.New(testrun.Tiny)
	r := run.Result
	r.Members[1].Activation[2], r.Mean[2], r.Sigma[2], r.Low[2], r.High[2] = float32(math.Inf(1)), 20, 3, 15, 25
	run.Heart.Nodes[2].Y = -41.5
	path, _ := exported(t, run, "maps.vtu")
	out, err := exec.Command(python, "-c", `import meshio, sys
m = meshio.read(sys.argv[1])
print(m.points[2, 1], *(m.point_data["activation" + s].ravel()[2] for s in ("", "_mean", "_sigma", "_low", "_high")))`, path).CombinedOutput()
	if want := "-41.5 nan 20.0 3.0 15.0 25.0"; err != nil || strings.TrimSpace(string(out)) != want {
		t.Errorf("got %s, %v; want %s", out, err, want)
	}
}

func TestUnknownExtension(t *testing.T) {
	if err := report.Export(filepath.Join(t.TempDir(), "a.xyz"), nil); err == nil || !strings.Contains(err.Error(), ".vtu") {
		t.Errorf("got %v", err)
	}
}
