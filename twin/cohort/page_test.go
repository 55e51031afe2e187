package cohort

import (
	"errors"
	"fmt"
	"html"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/twin"
	"github.com/cardiotwin/cardiotwin/twin/internal/browser"
	"github.com/cardiotwin/cardiotwin/twin/report"
)

func pageIn(dir string) []byte { return must(os.ReadFile(filepath.Join(dir, PageName))) }

var markup = regexp.MustCompile(`(?s)<style>.*?</style>|<[^>]*>`)

func wantOnPage(t *testing.T, dir string, phrases ...string) {
	t.Helper()
	page := string(pageIn(dir))
	words := strings.Join(strings.Fields(html.UnescapeString(markup.ReplaceAllString(page, " "))), " ")
	for _, phrase := range phrases {
		if !strings.Contains(words, phrase) {
			t.Errorf("the page does not say %q:\n%.3000s", phrase, words)
		}
	}
	if bad := regexp.MustCompile(`NaN|[+-]Inf|ZgotmplZ|%!|<script|<img|\x1b`).FindString(page); bad != "" {
		t.Errorf("the page holds %q", bad)
	}
}

const hostileName = "</table><img src=x onerror=alert(1)>\"><script>alert(2)</script>\x1b[2J"

// writeMadeUpPage has 1,000 fits, whose RMSEs are 0.001 to 1 mV, and 300 failures, of a cohort of 1,302.
func writeMadeUpPage(t *testing.T) (dir string) {
	o := newOverview(twin.DefaultSettings(), 1302)
	add := func(s report.Summary) { o.add(row{Record{Input: s.Input}, outcome{Program: hostileName, Summary: s}}) }
	for i := 1; i <= 1000; i++ {
		s := report.Summary{
			Input: fmt.Sprint("e", i), Status: report.StatusOK, Beat: &report.Beat{QRSMs: 90},
			Fit:        &twin.Fit{RMSEMV: float64(i) / 1000, Correlation: 0.99},
			Activation: &twin.Activation{Patterns: []twin.Pattern{{Name: "normal"}, {Name: "rbbb"}}, Latest: &twin.Latest{Segment: "apex"}},
		}
		switch {
		case i%4 == 0:
			s.Beat.QRSMs, s.Activation.Patterns = 150, []twin.Pattern{{Name: "lbbb"}}
		case i == 1:
			s.Fit.Correlation, s.Activation.Patterns = math.NaN(), nil
		case i == 3:
			s.Warnings = []ecg.Warning{{Code: ecg.WarnAmplitude}, {Code: ecg.WarnLimbLeads}}
		case i == 5:
			s.Warnings = []ecg.Warning{{Code: ecg.WarnNoisy}}
		case i == 2:
			s.Fit.Correlation, s.Input, s.RunFile = 0.5, hostileName, hostileName
			s.Warnings = []ecg.Warning{{Code: twin.WarnPoorFit, Message: hostileName}, {Code: twin.WarnPoorFit}}
		}
		add(s)
	}
	for i := range 300 {
		input := fmt.Sprint("bad", i)
		add(report.Failure(input, errors.New(input+": cause "+fmt.Sprint(max(i, 149)))))
	}
	s := &session{Job: Job{Dir: t.TempDir()}}
	s.store = must(openStore(s.Dir, "key"))
	must(s.writePage(o))
	return s.Dir
}

func TestThePageSumsUpALargeCohort(t *testing.T) {
	dir := writeMadeUpPage(t)
	wantOnPage(t, dir, "1000 fitted, 300 failed, 2 not finished", "a doubtful finding in 2 records; see the warnings and the worst fits", "0.251 to 0.750",
		"normal conduction 749 75% 90", "left bundle branch block 250 25% 150", "no pattern for 1 record", "apex 1000 100%",
		"Leads e1000 left bundle branch block 1.000 0.990 150", "e991 normal conduction 0.991", "e1 0.001 –", `alert(2)</script>\x1b[2J 0.002 0.500`,
		"150 cause 149 bad0, bad1,", "bad9 and 140 more", "51 other causes", report.Notice)
	if page := pageIn(dir); len(page) > 100e3 || strings.Contains(string(page), "e990") {
		t.Errorf("the page lists too much, in %d bytes", len(page))
	}
}

func TestThePageInABrowser(t *testing.T) {
	p := browser.Start(t)
	p.Resize(360, 700)
	p.Open(filepath.Join(writeMadeUpPage(t), PageName))
	type looks struct {
		Foreign, TooWide int
		TallestBin       float64
	}
	got := browser.Value[looks](p, `({
		foreign: document.querySelectorAll("script, img").length,
		tooWide: document.documentElement.scrollWidth - document.documentElement.clientWidth,
		tallestBin: Math.max(...[...document.querySelectorAll(".bins i")].map((bin) => bin.offsetHeight)),
	})`)
	if got.Foreign > 0 || got.TooWide > 0 || got.TallestBin < 80 {
		t.Errorf("got %+v", got)
	}
}

func TestHistograms(t *testing.T) {
	outlier := make([]float64, 200)
	for i := range 199 {
		outlier[i] = float64(i % 2)
	}
	outlier[199] = 1e9
	for _, c := range []struct {
		decimals int
		values   []float64
		from, to float64
		counts   []int
	}{
		{3, []float64{0.1, 0.3, 0.3, 0.35, 0.7, 0.95}, 0.1, 1, []int{1, 0, 3, 0, 0, 0, 1, 0, 1}},
		{0, []float64{-11, -10, 0, 19}, -15, 20, []int{1, 1, 0, 1, 0, 0, 1}},
		{0, []float64{137}, 137, 138, []int{1}},
		{0, outlier, 0, 2, []int{100, 100}},
	} {
		h := newHistogram(measure{Decimals: c.decimals}, newSpread(c.values))
		var counts []int
		for _, b := range h.Bins {
			counts = append(counts, b.Count)
		}
		if from, to := h.Bins[0].From, h.Bins[len(h.Bins)-1].To; math.Abs(from-c.from)+math.Abs(to-c.to) > 1e-9 || !cmp.Equal(counts, c.counts) {
			t.Errorf("got %v from %g to %g; want %v from %g to %g", counts, from, to, c.counts, c.from, c.to)
		}
	}
}

func TestAPageOfTheUsersOwnIsKept(t *testing.T) {
	job := newJob(t)
	if tally := must(job.Merge(t.Context())); tally.Page != filepath.Join("out", PageName) {
		t.Errorf("got %+v", tally)
	}
	wantOnPage(t, "out", "0 fitted, 4 failed", "4 not finished; run the cohort again")
	if ignored := find(t, ".").Ignored; slices.Contains(ignored, filepath.Join("out", PageName)) {
		t.Errorf("a search of the folder lists its own page: %v", ignored)
	}
	const own = "<!DOCTYPE html><title>My analysis</title>"
	writeFiles(t, "out", map[string]string{PageName: own})
	if tally := must(job.Merge(t.Context())); tally.Page != "" || tally.Rows != 4 || string(pageIn("out")) != own {
		t.Errorf("got %+v", tally)
	}
}
