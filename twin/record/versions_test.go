package record_test

import (
	"archive/zip"
	"bytes"
	"encoding/json"
	"io/fs"
	"math"
	"slices"
	"testing"

	"github.com/cardiotwin/cardiotwin/mesh"
	"github.com/cardiotwin/cardiotwin/twin"
	"github.com/cardiotwin/cardiotwin/twin/pacing"
	"github.com/cardiotwin/cardiotwin/twin/record"
)

// The file is a simulated paced patient as format version 1 saved it, with a
// pacing search. It is never made again: whatever changes, it must open whole.
func TestVersion1OpensWhole(t *testing.T) {
	run, err := record.Open("testdata/version1.twin")
	if err != nil {
		t.Fatal(err)
	}
	r, member := run.Result, run.Reported()
	if r.Fit.RMSEMV != 0.03612793958093602 || run.Target.QRSMs != 170 || !run.Target.Paced || run.Settings.Iterations != 5 {
		t.Errorf("fit %+v, QRS %g ms, settings %+v", r.Fit, run.Target.QRSMs, run.Settings)
	}
	if len(run.Heart.Nodes) != 9397 || len(run.Heart.Tets) != 37229 || math.Abs(run.Heart.Volume()/1000-153) > 1 {
		t.Errorf("%d nodes, %d tetrahedra, %g mm³", len(run.Heart.Nodes), len(run.Heart.Tets), run.Heart.Volume())
	}
	if o := r.Activation.Origins; len(o) == 0 || o[0].Ventricle != mesh.RV || o[0].Segment != "apical septal" || len(member.Parameters.Junctions) != 56 {
		t.Errorf("origins %+v, %d junctions", o, len(member.Parameters.Junctions))
	}
	// The arrays must give the figures that the JSON holds.
	if total := (r.Members[0].Activation.TotalMs() + r.Members[1].Activation.TotalMs()) / 2; math.Abs(total-170.40033) > 1e-4 {
		t.Errorf("the maps last %g ms", total)
	}
	var squares, count float64
	for lead, measured := range run.Target.Leads {
		for i, mv := range measured {
			squares, count = squares+math.Pow(mv-member.Simulated[lead][i], 2), count+1
		}
	}
	if rmse := math.Sqrt(squares / count); math.Abs(rmse-r.Fit.RMSEMV) > 1e-12 {
		t.Errorf("the traces differ by %g mV", rmse)
	}
	if search, err := pacing.FromParts(run.Parts); err != nil || search == nil || len(run.History) < 90 {
		t.Errorf("pacing: %v, %v; %d events", search, err, len(run.History))
	}
}

// This file is still of version 1, and has what was added to it: a simulated ectopic beat with its
// T wave and its sinus beat, the learned prior's findings, and a heart's scan. It is never made again.
func TestVersion1WithAWholeBeatOpensWhole(t *testing.T) {
	run, err := record.Open("testdata/version1-whole-beat.twin")
	if err != nil {
		t.Fatal(err)
	}
	r, member := run.Result, run.Reported()
	if !run.Target.Ectopic || run.Target.QTMs != 398 || run.Target.Sinus == nil || !member.Expectation.WithSinus || run.Heart.Scan == nil {
		t.Errorf("QT %g ms, expectation %+v", run.Target.QTMs, member.Expectation)
	}
	if o := r.Activation.Origins[0]; o.Site != "rvot" || math.Abs(o.Probability-0.83) > 0.005 || r.Activation.Patterns[0].Name != "focal" {
		t.Errorf("origin %+v, patterns %v", o, r.Activation.Patterns)
	}
	// The arrays must give the figures that the JSON holds.
	again := twin.Summarize(run.Heart, run.Target, r.Members).Repolarisation
	tWave := twin.CompareTWave(run.Target, &member.Recovery.Simulated, nil)
	if p := r.Repolarisation; math.Abs(p.MeanAPDMs-244) > 0.5 || math.Abs(again.MeanAPDMs-p.MeanAPDMs) > 1e-3 || math.Abs(tWave.RMSEMV-p.RMSEMV) > 1e-12 {
		t.Errorf("the durations are %g ms for %g, and the T wave differs by %g mV for %g", again.MeanAPDMs, p.MeanAPDMs, tWave.RMSEMV, p.RMSEMV)
	}
}

// A field that no test names would otherwise be free to go.
func TestSavingAFixtureAgainLosesNothing(t *testing.T) {
	for _, path := range []string{"testdata/version1.twin", "testdata/version1-whole-beat.twin"} {
		old, err := zip.OpenReader(path)
		if err != nil {
			t.Fatal(err)
		}
		defer old.Close()
		run, err := record.Open(path)
		var file bytes.Buffer
		if err != nil || record.Write(&file, run) != nil {
			t.Fatalf("%s does not open, or cannot be written: %v", path, err)
		}
		again, err := zip.NewReader(bytes.NewReader(file.Bytes()), int64(file.Len()))
		if err != nil {
			t.Fatal(err)
		}
		for _, entry := range old.File {
			was, _ := fs.ReadFile(old, entry.Name)
			is, err := fs.ReadFile(again, entry.Name)
			if err != nil {
				t.Errorf("%s: %v", path, err)
			} else if entry.Name != "manifest.json" && !bytes.Equal(is, was) && !holdsJSON(is, was) { // the manifest has a hash of the rest
				t.Errorf("%s: %s has lost or changed something", path, entry.Name)
			}
		}
	}
}

// holdsJSON reports whether a JSON value has all that another has. Its objects may have more keys.
func holdsJSON(whole, part json.RawMessage) bool {
	var wholeKeys, partKeys map[string]json.RawMessage
	if json.Unmarshal(whole, &wholeKeys) == nil && json.Unmarshal(part, &partKeys) == nil {
		for key, value := range partKeys {
			if !holdsJSON(wholeKeys[key], value) {
				return false
			}
		}
		return true
	}
	var wholeItems, partItems []json.RawMessage
	if json.Unmarshal(whole, &wholeItems) == nil && json.Unmarshal(part, &partItems) == nil {
		return slices.EqualFunc(wholeItems, partItems, holdsJSON)
	}
	return bytes.Equal(whole, part)
}
