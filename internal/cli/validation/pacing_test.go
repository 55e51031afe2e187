package validation

import (
	"path/filepath"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/ecg/ecgio"
	"github.com/cardiotwin/cardiotwin/internal/testenv"
	"github.com/cardiotwin/cardiotwin/twin"
	"github.com/cardiotwin/cardiotwin/twin/pacing"
)

func TestPacingTheTrueHeart(t *testing.T) {
	testenv.Slow(t)
	study := Study{Variant: Variant{Settings: twin.DefaultSettings()}, CacheDir: t.TempDir()}
	study.Settings.Runs, study.Settings.Seed = 3, testenv.Seed()
	var numbers []int // the first subjects with LBBB
	for dozen := range 10 {
		numbers = append(numbers, 12*dozen+1, 12*dozen+5)
	}
	subjects, err := study.Pacing(t.Context(), numbers)
	if err != nil {
		t.Fatal(err)
	}
	var best, chosen, asTimed, lateral, predicted float64
	byPlace, sites := make([]float64, len(pacing.Places())), map[string]int{}
	for _, s := range subjects {
		floats.Add(byPlace, s.ByPlaceMs)
		sites[s.Site]++
		best, chosen, asTimed, lateral, predicted = best+s.BestMs, chosen+s.ChosenMs, asTimed+s.ChosenAsTimedMs, lateral+s.MidLateralMs, predicted+s.PredictedMs
	}
	t.Logf("on average the best place saves %.0f ms, and the twin's %.0f where it expects %.0f; it chose %v", best/20, chosen/20, predicted/20, sites)
	t.Logf("of the best possible shortening: the twin's site %.0f%%, with its delays too %.0f%%, always mid-lateral %.0f%%, the best fixed place (%s) %.0f%%",
		100*chosen/best, 100*asTimed/best, 100*lateral/best, pacing.Places()[floats.MaxIdx(byPlace)].Place(), 100*floats.Max(byPlace)/best)
	gainsMs := values(subjects, func(s PacedSubject) float64 { return s.ChosenMs - s.ByPlaceMs[floats.MaxIdx(byPlace)] })
	t.Logf("the twin's site saves %.1f ms more than that place, with a standard error of %.1f", mean(gainsMs), stat.StdErr(stat.StdDev(gainsMs, nil), 20))
	if !(chosen > 0.6*best) {
		t.Errorf("the twin's sites save %.0f ms of a possible %.0f", chosen, best)
	}
}

// TestPacingRealRecords checks the twins of real recordings against what pacing is known to do.
func TestPacingRealRecords(t *testing.T) {
	testenv.Slow(t)
	dir := testenv.Shared(t, "ecg")
	study := Study{Variant: Variant{Settings: twin.DefaultSettings()}}
	study.Settings.Runs, study.Settings.Seed = 3, testenv.Seed()
	study.CacheDir = t.TempDir()
	generic := orPanic(study.genericModel())
	var shorteningsPercent []float64 // of the records with LBBB
	var lateral int
	for _, r := range orPanic(listRecords(filepath.Join(dir, "expected.tsv"))) {
		if r.Group != "LBBB" && r.Group != "normal" {
			continue
		}
		var opts ecgio.Options
		if r.database() == "ludb" {
			opts.GainPerMV = 1000
		}
		target := orPanic(targetOf(orPanic(ecgio.Read(filepath.Join(dir, r.File), opts)), false))
		model, fit, err := study.calibrate(t.Context(), generic, r.File, target)
		if err != nil {
			t.Fatal(err)
		}
		predictor := pacing.New(model)
		if r.Group == "normal" {
			checkSingleLeads(t, r.File, predictor, fit, target)
			continue
		}
		search := orPanic(predictor.Search(t.Context(), fit.Members, pacing.Options{RV: new(pacing.RVApex())}))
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
		return orPanic(p.Predict(fit.Members[fit.Reported], pacing.Setting{Leads: leads, OwnOff: leads != nil}))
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

func orPanic[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}
