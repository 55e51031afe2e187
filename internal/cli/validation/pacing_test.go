package validation

import (
	"path/filepath"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/internal/testenv"
	"github.com/cardiotwin/cardiotwin/twin"
	"github.com/cardiotwin/cardiotwin/twin/pacing"
)

func TestPacingTheTrueHeart(t *testing.T) {
	testenv.Slow(t)
	r := Report{Paced: must(testStudy(t, 3).Pacing(t.Context()))}
	r.Summarize()
	for _, f := range r.Figures {
		t.Logf("%s: %s", f.Name, f.Text)
	}
	chosenMs := mean(values(r.Paced, func(s PacedSubject) float64 { return s.ChosenMs }))
	if bestMs := mean(values(r.Paced, func(s PacedSubject) float64 { return s.BestMs })); !(chosenMs > 0.6*bestMs) {
		t.Errorf("the twin's sites save %.0f ms of a possible %.0f", chosenMs, bestMs)
	}
}

// TestPacingRealRecords checks the twins of real recordings against what pacing is known to do.
func TestPacingRealRecords(t *testing.T) {
	testenv.Slow(t)
	dir := testenv.Shared(t, "ecg")
	study := testStudy(t, 3)
	generic := must(study.genericModel())
	var shorteningsPercent []float64 // of the records with LBBB
	var lateral int
	for _, r := range must(listRecords(filepath.Join(dir, "expected.tsv"))) {
		if r.Group != "LBBB" && r.Group != "normal" {
			continue
		}
		target := must(r.target(dir))
		model, fit, err := study.calibrate(t.Context(), generic, r.File, target)
		if err != nil {
			t.Fatal(err)
		}
		predictor := pacing.New(model)
		if r.Group == "normal" {
			checkSingleLeads(t, r.File, predictor, fit, target)
			continue
		}
		search := must(predictor.Search(t.Context(), fit.Members, pacing.Options{RV: new(pacing.RVApex())}))
		t.Logf("%s: %s", r.File, search.Verdict())
		shorteningsPercent = append(shorteningsPercent, search.Sites[0].ShorteningPercent)
		if strings.Contains(search.Sites[0].Name, "lateral") {
			lateral++
		}
	}
	// One record's figure moves by several points with the seed, so the mean is judged.
	if len(shorteningsPercent) != 9 || stat.Mean(shorteningsPercent, nil) < 15 || floats.Min(shorteningsPercent) <= 0 || lateral < 5 {
		t.Errorf("those with LBBB shorten by %.0f%%, and %d have a lateral site", shorteningsPercent, lateral)
	}
}

func checkSingleLeads(t *testing.T, name string, p *pacing.Predictor, fit *twin.Result, target *ecg.Target) {
	beat := func(leads ...pacing.Lead) *pacing.Beat {
		return must(p.Predict(fit.Members[fit.Reported], pacing.Setting{Leads: leads, OwnOff: leads != nil}))
	}
	net := func(b *pacing.Beat, lead ecg.Lead) float64 {
		return floats.Sum(b.ECG[lead][:ecg.MarginMs+int(b.TotalMs)])
	}
	own, rv, lv := beat(), beat(pacing.RVApex()), beat(pacing.MidLateral())
	t.Logf("%s: QRS %.0f ms, measured %.0f; RV paced %.0f, LV paced %.0f", name, own.QRSMs, target.QRSMs, rv.QRSMs, lv.QRSMs)
	if rv.TotalMs <= own.TotalMs || max(net(rv, ecg.II), net(rv, ecg.III), net(rv, ecg.AVF)) >= 0 {
		t.Errorf("%s: RV apical pacing should be slower, and negative in II, III and aVF", name)
	}
	if net(lv, ecg.V1) <= 0 {
		t.Errorf("%s: LV lateral pacing should be positive in V1", name)
	}
}
