package cohort

import (
	"bytes"
	"context"
	"encoding/csv"
	"os"
	"testing"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/eikonal"
	"github.com/cardiotwin/cardiotwin/mesh"
	"github.com/cardiotwin/cardiotwin/twin"
	"github.com/cardiotwin/cardiotwin/twin/record"
	"github.com/cardiotwin/cardiotwin/twin/report"
)

// testdata/version1 holds two cohorts of simulated ECGs as the first release
// left them. They are never made again: whatever changes, they must open whole.
// Their commands were:
//
//	cardiotwin manifest.csv --out results --runs 2 --iterations 2 --pmjs 6 --leave-out V1
//	cardiotwin sample:lbbb --out built-in --runs 1 --iterations 2 --pmjs 6 --no-runs
const version1RMSEMV = 0.058800902862023365 // of focal.csv, in results

func enterCopy(t *testing.T, folder string) {
	dir := t.TempDir()
	if err := os.CopyFS(dir, os.DirFS(folder)); err != nil {
		t.Fatal(err)
	}
	t.Chdir(dir)
}

// version1Job moves into a copy of the cohorts, and returns the job of the first command.
func version1Job(t *testing.T) Job {
	heart := must(os.ReadFile("../../mesh/prepare/testdata/version1.vtu"))
	enterCopy(t, "testdata/version1")
	writeFiles(t, ".", map[string]string{"heart.vtu": string(heart)})
	return Job{
		Listing: find(t, "manifest.csv"), Dir: "results",
		Settings: twin.Settings{
			Preset: twin.PresetDefault, Loss: twin.LossDefault, Optimizer: "fcpo", Seed: 1, Runs: 2, Junctions: 6, Iterations: 2,
			Speeds: eikonal.Speeds{Fibre: 0.65, Sheet: 0.4, Normal: 0.45, Endo: 0.85}, LeaveOut: []ecg.Lead{ecg.V1},
		},
		Beat:    ecg.Choice{Morphology: 1},
		Prepare: func(context.Context, Heart) (*twin.Model, []ecg.Warning, error) { return coarseModel(), nil, nil },
	}
}

func TestVersion1OpensWhole(t *testing.T) {
	rows := must(Open("testdata/version1/results"))
	if len(rows) != 2 || rows[1].Input != "ruined.hea" || rows[1].Status != report.StatusError || rows[1].Error == "" {
		t.Fatalf("the rows are %+v", rows)
	}
	r := rows[0]
	if r.Status != report.StatusOK || r.RMSEMV != version1RMSEMV || r.Correlation != 0.8933729169534629 || r.QRSMs != 137 ||
		r.TotalMs != 146.92063277959824 || r.LVMinusRVMs != 38.25025739946268 || r.SigmaMedianMs != 12.381854057312012 ||
		len(r.Warnings) != 1 || r.Warnings[0].Code != "poor-fit" {
		t.Errorf("the first row is %+v", r)
	}
	run := must(record.Open(r.RunFile))
	if run.Result.Fit.RMSEMV != r.RMSEMV || len(run.Result.Members) != 2 || len(run.Heart.Conduction) != 9537 || !run.Heart.Torso.Unbounded {
		t.Errorf("its run has the fit %+v, %d members and %d conductions", run.Result.Fit, len(run.Result.Members), len(run.Heart.Conduction))
	}
	if rows = must(Open("testdata/version1/built-in")); len(rows) != 1 || rows[0].RunFile != "" || rows[0].Status != report.StatusOK {
		t.Errorf("with no runs, the rows are %+v", rows)
	}
}

// A merge writes the summary from the outcomes alone, so it shows that they are
// found under the same settings, and that every figure in them is still read.
func TestVersion1MergesToTheSameSummary(t *testing.T) {
	job := version1Job(t)
	saved := summaryIn("results")
	os.Remove("results/" + SummaryName)
	must(job.Merge(t.Context()))
	wantCells(t, saved, summaryIn("results"), 2)
	wantOnPage(t, "results", "1 fitted, 1 failed", "no pattern for 1 record", "focal.twin 0.059 0.893 137", "ruined.hea")
}

func TestVersion1Resumes(t *testing.T) {
	job := version1Job(t)
	saved, savedRun := summaryIn("results"), must(os.ReadFile("results/focal.twin"))
	writeFiles(t, ".", map[string]string{"later.csv": string(must(os.ReadFile("focal.csv")))})
	job.Listing = find(t, "manifest.csv", "later.csv")
	var reported []report.Summary
	job.Report = func(s report.Summary) error { reported = append(reported, s); return nil }
	wantTally(t, job, 1, 2, 1)

	wantCells(t, saved, summaryIn("results"), 1) // the record that failed is tried again
	wantOnPage(t, "results", "2 fitted, 1 failed", "focal.twin 0.059 0.893 137", "later.twin")
	if !bytes.Equal(savedRun, must(os.ReadFile("results/focal.twin"))) || len(runsIn("results")) != 2 {
		t.Errorf("want the finished run untouched, and one more; the runs are %v", runsIn("results"))
	}
	if s := reported[0]; len(s.Runs) != 2 || s.Runs[1] != (report.RunFit{Seed: 2, RMSEMV: 0.11135629660787659}) ||
		s.Fit.Scale != 3.6113414444203107 || s.Activation.Segments[0].LowMs != 63.83243150226141 {
		t.Errorf("the finished record is reported as %+v", s)
	}
}

// testdata/version2 is a cohort of simulated patients as the second release left it, with
// patterns, an origin, T waves, a patient's build and the page. It is never made again either:
//
//	cardiotwin manifest.csv --out results --runs 1 --iterations 1 --pmjs 16 --torso none --no-runs
func TestVersion2OpensWholeAndIsFinished(t *testing.T) {
	enterCopy(t, "testdata/version2")
	if rows := must(Open("results")); len(rows) != 2 || rows[0].RMSEMV != 0.05848946760058576 || rows[1].QRSMs != 157 || len(rows[1].Warnings) != 1 {
		t.Errorf("the rows are %+v", rows)
	}
	saved := summaryIn("results")
	var reported []report.Summary
	tally, err := Job{
		Listing: must(Find(t.Context(), []string{"manifest.csv"}, Heart{Torso: NoTorso})), Dir: "results", NoRuns: true,
		Settings: twin.Settings{
			Preset: twin.PresetDefault, Loss: twin.LossDefault, Optimizer: "fcpo", Seed: 1, Runs: 1, Junctions: 16, Iterations: 1,
			Speeds: eikonal.Speeds{Fibre: 0.65, Sheet: 0.4, Normal: 0.45, Endo: 0.85},
		},
		Beat:    ecg.Choice{Morphology: 1},
		Prepare: func(context.Context, Heart) (*twin.Model, []ecg.Warning, error) { return coarseModel(), nil, nil },
		Report:  func(s report.Summary) error { reported = append(reported, s); return nil },
	}.Run(t.Context())
	if err != nil || tally.Skipped != 2 || tally.Page == "" {
		t.Fatalf("got %+v and %v; want both records skipped, and the saved page taken for the program's own", tally, err)
	}
	wantCells(t, saved, summaryIn("results"), 2)
	wantOnPage(t, "results", "2 fitted", "RV apex", "mid inferolateral", "Dispersion of recovery")
	// These are in the outcomes, and not in the summary.
	woman, paced := reported[0], reported[1]
	if len(woman.Activation.Patterns) < 2 || woman.Activation.Latest.Probability == 0 || woman.Repolarisation.BandWidthMs.Median == 0 ||
		woman.Repolarisation.LeadCorrelation[ecg.V6] == 0 || paced.Activation.Origins[0].Ventricle != mesh.RV {
		t.Errorf("the finished records are reported as %+v", reported)
	}
}

// wantCells compares the first rows of two summaries, of which the later may have more columns.
func wantCells(t *testing.T, saved, later []byte, rows int) {
	t.Helper()
	want, got := must(csv.NewReader(bytes.NewReader(saved)).ReadAll()), must(csv.NewReader(bytes.NewReader(later)).ReadAll())
	for row := 1; row <= rows; row++ {
		cells := map[string]string{}
		for i, title := range got[0] {
			cells[title] = got[row][i]
		}
		for i, title := range want[0] {
			if cell, ok := cells[title]; !ok || cell != want[row][i] {
				t.Fatalf("row %d: %s is %q, and was saved as %q; the row is %q", row, title, cell, want[row][i], got[row])
			}
		}
	}
}
