package report_test

import (
	"encoding/json"
	"encoding/xml"
	"html"
	"image/png"
	"io"
	"math"
	"regexp"
	"strings"
	"testing"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/internal/testenv"
	"github.com/cardiotwin/cardiotwin/twin"
	"github.com/cardiotwin/cardiotwin/twin/internal/testrun"
	"github.com/cardiotwin/cardiotwin/twin/pacing"
	"github.com/cardiotwin/cardiotwin/twin/record"
	"github.com/cardiotwin/cardiotwin/twin/report"
)

// oddName holds a formula sign, markup, escape codes, a change of direction, and what neither XML nor the font can hold.
const (
	oddName    = "=<script>a</script>&\"\x1b[2J\u009b\u202e\uffff心\xff"
	oddSpelled = `=<script>a</script>&"\x1b[2J`
)

func oddRun() *record.Run {
	run := testrun.New(testrun.Tiny)
	run.Name, run.Input, run.Program, run.Heart.Name, run.Settings.Optimizer = oddName, oddName, oddName, oddName, oddName
	run.Hashes[oddName] = oddName
	run.Result.Warnings = []ecg.Warning{{Code: oddName, Message: oddName}}
	run.Result.Activation.Origins = []twin.Origin{{Segment: oddName, Runs: 2, RMSEMV: 0.0421}}
	for i := range run.Result.Activation.Segments {
		run.Result.Activation.Segments[i].Name = oddName
	}
	return run
}

func checkNoCodes(t *testing.T, text string) {
	t.Helper()
	if i := strings.IndexAny(text, "\x1b\u009b\u202e"); i >= 0 {
		t.Errorf("a control code got through: %q", text[max(i-40, 0):i+1])
	}
}

var (
	tags = regexp.MustCompile(`(?s)<style>.*?</style>|<[^>]*>`)
	// The browser's test looks into the viewer's two scripts. Any other is a fault.
	scripts    = regexp.MustCompile(`(?s)<script type="(application/json" id="viewer-data|module)">.*?</script>`)
	references = regexp.MustCompile(`(?:href|src)="[^"]{0,22}|url\(|@import|<script|<link`)
)

// reads checks the words that a page shows, and that it needs nothing from outside.
func reads(t *testing.T, page string, want ...string) (words string) {
	t.Helper()
	page = scripts.ReplaceAllString(page, "")
	for _, reference := range references.FindAllString(page, -1) {
		if !strings.HasPrefix(reference, `href="data:image/`) {
			t.Errorf("the page holds %s", reference)
		}
	}
	words = strings.Join(strings.Fields(html.UnescapeString(tags.ReplaceAllString(page, " "))), " ")
	for _, phrase := range append(want, report.Notice) {
		if !strings.Contains(words, phrase) {
			t.Errorf("the page does not say %q", phrase)
		}
	}
	if bad := regexp.MustCompile(`NaN|[+-]Inf|ZgotmplZ|%!`).FindString(regexp.MustCompile(`base64,[^"]*`).ReplaceAllString(page, "")); bad != "" {
		t.Errorf("the page holds %s", bad)
	}
	return words
}

func withPacing(t *testing.T, run *record.Run) {
	t.Helper()
	rv := pacing.RVApex()
	search := pacing.Result{Runs: 2, Baseline: pacing.Figures{TotalMs: 160}, Tied: 1, Avoided: []int{5},
		Tried: []pacing.Trial{{AB: 0.5, RT: 0.3, ShorteningMs: 40}},
		Sites: []pacing.Site{{Segment: 11, LV: pacing.MidLateral(), RV: &rv, Figures: pacing.Figures{TotalMs: 120, TotalSigmaMs: 3},
			ShorteningMs: 40, ShorteningPercent: 25, BestIn: 2}}}
	part, err := search.Part()
	if err != nil {
		t.Fatal(err)
	}
	run.Parts = map[string][]byte{pacing.PartName: part}
}

func TestReportOfAnEnsemble(t *testing.T) {
	run := oddRun()
	withPacing(t, run)
	run.Settings.LeaveOut = []ecg.Lead{ecg.V3}
	run.Result.Fit.LeadCorrelation[ecg.V3], run.Result.Members[0].Fit.LeadCorrelation[ecg.V3], run.Result.Members[1].Fit.LeadCorrelation[ecg.V3] = 0.875, 0.5, 0.875
	run.Result.Activation.Segments[4] = twin.SegmentTime{Name: "basal inferolateral", MeanMs: 80.4, SigmaMs: 3.26, LowMs: -10, HighMs: 170}
	_, page := exported(t, run, "report.html")
	checkNoCodes(t, page)
	reads(t, page, "ECG "+oddSpelled, "5 basal inferolateral 80 3.3 −10 to 170", "V3 0.875 0.500 0.875", "r 0.88, left out", "LV 2 0.042",
		"σ by segment", "mm/s", "Limits of the method",
		"1 mid inferolateral 120 3.0 40 ms (25%)", "Scar rules out basal inferolateral", pacing.Notice)
}

func TestReportOfOneInterruptedRunWithScar(t *testing.T) {
	run := testrun.New(testrun.Size{Nodes: 6, Samples: 24, Runs: 1, Junctions: 1})
	run.Settings, run.History, run.Parts = twin.PaperSettings(), nil, map[string][]byte{pacing.PartName: []byte("{")}
	run.Target.Unusable[ecg.V2] = true
	member := run.Reported()
	member.Activation[1], member.Fit.RMSEMV, member.Fit.Correlation = float32(math.Inf(1)), 0, math.NaN()
	run.Result = twin.Summarize(run.Heart, run.Target, run.Result.Members)
	_, page := exported(t, run, "report.html")
	words := reads(t, page, "only 1 of 10 runs finished", "One run has no σ", "no history was saved", "the wave misses 1 of the nodes", "not reached",
		"unusable, not fitted", "Preset paper", "the saved pacing search is damaged")
	if strings.Contains(words, "σ by segment") || strings.Contains(words, "bounded gain") {
		t.Error("the page describes what this run does not have")
	}
}

func TestFigureAsSVG(t *testing.T) {
	run := oddRun()
	for node := range run.Result.Sigma {
		run.Result.Sigma[node] = float32(math.NaN())
	}
	run.Result.Activation.Origins[0].RT = math.NaN()
	_, text := exported(t, run, "figure.svg")
	checkNoCodes(t, text)
	reads(t, text, oddSpelled, `\u5fc3`, "F. Convergence")
	for decoder := xml.NewDecoder(strings.NewReader(text)); ; {
		if _, err := decoder.Token(); err == io.EOF {
			break
		} else if err != nil {
			t.Fatal(err)
		}
	}
}

func TestFigureAsPNGAndPDF(t *testing.T) {
	testenv.Slow(t)
	run := testrun.New(testrun.Size{Nodes: 6, Samples: 24, Runs: 1, Steps: 4, Junctions: 1})
	run.Input = oddName + strings.Repeat("long", 100)
	_, data := exported(t, run, "figure.png")
	// 186 mm at 300 dpi, which the pHYs chunk states as 11811 pixels a metre.
	if img, err := png.Decode(strings.NewReader(data)); err != nil || img.Bounds().Dx() != 2197 || !strings.Contains(data, "pHYs\x00\x00\x2e\x23") {
		t.Errorf("not 186 mm wide at 300 dpi: %v", err)
	}
	if _, data = exported(t, run, "figure.pdf"); !strings.HasPrefix(data, "%PDF-") || !strings.Contains(data, "/MediaBox [0 0 527.24 ") {
		t.Errorf("not a PDF 186 mm wide: %.200q", data)
	}
}

func TestNamesInDataFiles(t *testing.T) {
	run := oddRun()
	withPacing(t, run)
	if _, text := exported(t, run, "traces.csv"); strings.ContainsAny(text, "=<\x1b") {
		t.Errorf("a name is in the traces:\n%s", text)
	}
	_, text := exported(t, run, "twin.json")
	checkNoCodes(t, text)
	var got report.Details
	if err := json.Unmarshal([]byte(text), &got); err != nil || got.Input != strings.ToValidUTF8(oddName, "\ufffd") || got.Pacing.Sites[0].TotalMs != 120 {
		t.Errorf("got %q, %v", got.Input, err)
	}
}
