package validation

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/cardiotwin/cardiotwin/ecg/leadfield"
	"github.com/cardiotwin/cardiotwin/internal/pattern"
	"github.com/cardiotwin/cardiotwin/internal/population"
	"github.com/cardiotwin/cardiotwin/internal/testenv"
	"github.com/cardiotwin/cardiotwin/mesh"
	"github.com/cardiotwin/cardiotwin/sampledata"
	"github.com/cardiotwin/cardiotwin/twin"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// testStudy has the default settings, with fewer runs.
func testStudy(t *testing.T, runs int) Study {
	study := Study{Variant: Variant{Settings: twin.DefaultSettings()}, CacheDir: t.TempDir()}
	study.Settings.Seed, study.Settings.Runs = testenv.Seed(), runs
	return study
}

func TestCompareRemovesTheMeanDifference(t *testing.T) {
	r := &twin.Result{
		Mean: twin.Map{0, 10, 20, 30, 5}, Sigma: twin.Map{2, 2, 1, 1, 1},
		Low: twin.Map{-4, 6, 16, 28, 0}, High: twin.Map{4, 14, 24, 32, 9},
	}
	got := Compare(r, twin.Map{103, 107, 117, 133, float32(math.Inf(1))})
	// The errors are ±3 ms, at right angles to the mean, whose variance is 125.
	if math.Abs(got.RMSEMs-3)+math.Abs(got.Correlation-math.Sqrt(125.0/134)) > 1e-9 || got.InBand != 0.75 || got.InTwoSigma != 0.5 {
		t.Errorf("%+v", got)
	}
}

func TestTransferFollowsTheCoordinates(t *testing.T) {
	subject, err := sampledata.NewSubject(1, "")
	if err != nil {
		t.Fatal(err)
	}
	var levels twin.Map
	for _, c := range subject.Model.Heart().Coords {
		levels = append(levels, float32(c.AB))
	}
	var sum float64
	for node, got := range Transfer(subject.Model.Heart(), levels, sampledata.Heart()) {
		sum += math.Abs(float64(got) - sampledata.Heart().Coords[node].AB)
	}
	if mean := sum / float64(len(sampledata.Heart().Nodes)); mean > 0.01 {
		t.Errorf("ab is off by %.3f on average", mean)
	}
	if late := subject.Activation.LVMinusRVMs(subject.Model.Heart()); subject.Pattern != sampledata.LBBB || late < 25 {
		t.Errorf("a subject with %s has its LV later by %.0f ms", subject.Pattern, late)
	}
}

// TestTheDefaultFitIsTrue holds the figures of docs/validation.md to bounds, on a part of the cases and with two runs.
func TestTheDefaultFitIsTrue(t *testing.T) {
	testenv.Slow(t)
	study := testStudy(t, 2)
	var r Report
	study.Settings.QRSOnly = true
	for _, suite := range []string{"crtdemo", "records"} {
		if err := study.Measure(t.Context(), &r, suite, HeldOut, testenv.Shared(t)); err != nil {
			t.Fatal(err)
		}
	}
	r.Subjects = must(study.Subjects(t.Context(), Simulated("Simulated", TuningBodies, TuningBodies+10, ""), false))
	r.Summarize()
	targets := map[string][2]float64{
		"Simulated: skill over the template":                     {0.25, 1},
		"Simulated: beats the template":                          {68, 100},
		"Simulated: origin error, median, mm":                    {0, 12},
		"Simulated: origin within its radius":                    {72, 100},
		"Simulated: nodes in the 90% band":                       {85, 97},
		"Simulated: first pattern is right":                      {80, 100},
		"crtdemo: map correlation":                               {0.88, 1},
		"crtdemo: map RMSE, ms":                                  {0, 13},
		"crtdemo: nodes in the 90% band":                         {80, 100},
		"crtdemo: band width, median, ms":                        {0, 45},
		"PTB-XL: RMSE, median, mV":                               {0, 0.06},
		"PTB-XL: with a single scale":                            {0, 0.08},
		"PTB-XL: RMSE under 0.1 mV":                              {26, 30},
		"PTB-XL: correlation, median":                            {0.98, 1},
		"PTB-XL: chest lead left out, median r":                  {0.95, 1},
		"All labelled records: LBBB: LV later by 25 ms or more":  {8, 9},
		"All labelled records: RBBB: RV later by 15 ms or more":  {7, 9},
		"All labelled records: normal: within 20 ms":             {13, 14},
		"All labelled records: total time within 15% of the QRS": {45, 75},
	}
	for _, f := range r.Figures {
		name := f.Set + ": " + f.Name
		t.Logf("%s: %s", name, f.Text)
		if target, ok := targets[name]; ok && !(f.Value >= target[0] && f.Value <= target[1]) {
			t.Errorf("it must be from %g to %g", target[0], target[1])
		}
		delete(targets, name)
	}
	if len(targets) > 0 {
		t.Errorf("not measured: %v", targets)
	}
}

func TestALookUpByDiagnosisHasNoPersonalPart(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	var lookUp, perfect []Subject
	for i := range 200 {
		s := Subject{Pattern: []string{"normal", "lbbb"}[i%2]}
		for segment := range mesh.NumSegments {
			usual := float64(segment * (i % 2) * 5)
			s.TrueSegmentsMs, s.SegmentsMs = append(s.TrueSegmentsMs, usual+rng.NormFloat64()), append(s.SegmentsMs, usual+rng.NormFloat64()/10)
		}
		lookUp = append(lookUp, s)
		s.SegmentsMs = s.TrueSegmentsMs
		perfect = append(perfect, s)
	}
	if a, b := personalPart(lookUp), personalPart(perfect); math.Abs(a) > 0.06 || b < 0.999 {
		t.Errorf("a look-up scores %.2f and the truth %.2f", a, b)
	}
	if got := auc([]float64{1, 3}, []float64{0, 2}); got != 0.75 {
		t.Errorf("the AUC is %g", got)
	}
}

// Which pattern's template is made first is a matter of chance between the workers.
func TestATemplateDoesNotDependOnThoseBeforeIt(t *testing.T) {
	testenv.Slow(t)
	suite := Simulated("", 0, 0, "")
	alone, after := suite.templates(), suite.templates()
	if must(after[pattern.Normal]()); *must(after[pattern.LBBB]()) != *must(alone[pattern.LBBB]()) {
		t.Error("the template of LBBB changes once that of normal beats has been made")
	}
}

func TestConcurrentCasesShareAModelAndATemplate(t *testing.T) {
	testenv.Slow(t)
	body := population.NewBody(sampledata.Heart(), leadfield.Unbounded{}, "")
	suite := &Suite{EndBody: 2, patient: func(p pattern.Pattern, _ int, rng *rand.Rand) *population.Patient { return body.DrawPatient(p, rng) }}
	suite.body = func(_ int, rng *rand.Rand) (*population.Body, func() *population.Patient) {
		return body, func() *population.Patient { return body.DrawPatient(pattern.LBBB, rng) }
	}
	study := Study{Variant: Variant{Settings: twin.DefaultSettings(), Ellipsoid: true, Unbounded: true}, Workers: 2}
	study.Settings.Runs, study.Settings.Without = 1, twin.Ablation{Search: true, Refinement: true}
	subjects, err := study.Subjects(t.Context(), suite, false)
	if err != nil || len(subjects) != 2*patientsPerBody {
		t.Fatal(len(subjects), err)
	}
	if r := median(values(subjects, func(s Subject) float64 { return s.Correlation })); r < 0.8 {
		t.Errorf("the maps' median correlation is %.2f", r)
	}
}
