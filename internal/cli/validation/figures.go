package validation

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/cardiotwin/cardiotwin/sampledata"
)

// Report holds all that a study measured.
type Report struct {
	Variant    string    `json:"variant"`
	Figures    []Figure  `json:"figures"`
	Subjects   []Subject `json:"subjects,omitempty"`
	KnownHeart *Truth    `json:"known_heart,omitempty"`
	Records    []Record  `json:"records,omitempty"`
}

// Figure sums up one measure over a set of cases.
type Figure struct {
	Set   string  `json:"set"`
	Name  string  `json:"name"`
	Value float64 `json:"value"`
	// Text is the value as a table shows it.
	Text string `json:"text"`
}

// figures collects those of one set, and passes over any that has no cases.
type figures struct {
	set  string
	list []Figure
}

func (f *figures) add(name, format string, value float64) {
	if !math.IsNaN(value) {
		f.list = append(f.list, Figure{f.set, name, value, fmt.Sprintf(format, value)})
	}
}

func (f *figures) count(name string, values []float64, holds func(float64) bool) {
	if len(values) > 0 {
		failing := slices.DeleteFunc(slices.Clone(values), holds)
		f.add(name, fmt.Sprintf("%%.0f of %d", len(values)), float64(len(values)-len(failing)))
	}
}

func median(values []float64) float64 {
	if len(values) == 0 {
		return math.NaN()
	}
	sorted := slices.Sorted(slices.Values(values))
	return (sorted[(len(sorted)-1)/2] + sorted[len(sorted)/2]) / 2
}

func pick[T any](cases []T, keep func(T) bool, value func(T) float64) (values []float64) {
	for _, c := range cases {
		if keep(c) {
			values = append(values, value(c))
		}
	}
	return values
}

// Summarize fills in the figures from the cases.
func (r *Report) Summarize() {
	f := new(figures)
	f.subjects("Simulated, tuning half", r.Subjects, func(s Subject) bool { return s.Number < TuningSubjects })
	f.subjects("Simulated, held-out half", r.Subjects, func(s Subject) bool { return s.Number >= TuningSubjects })
	if t := r.KnownHeart; t != nil {
		f.set = "crtdemo"
		f.add("map correlation", "%.3f", t.Correlation)
		f.add("map RMSE, ms", "%.1f", t.RMSEMs)
		f.add("nodes in the 90% band", "%.0f%%", 100*t.InBand)
		f.add("nodes within 2 sigma", "%.0f%%", 100*t.InTwoSigma)
		f.add("band width, median, ms", "%.0f", t.BandWidthMs)
	}
	f.records(r.Records)
	r.Figures = f.list
}

func (f *figures) subjects(set string, all []Subject, inSet func(Subject) bool) {
	cases := slices.DeleteFunc(slices.Clone(all), func(s Subject) bool { return !inSet(s) })
	if len(cases) == 0 {
		return
	}
	of := func(value func(Subject) float64) []float64 { return pick(cases, inSet, value) }
	correlation := func(s Subject) float64 { return s.Correlation }
	f.set = set
	f.add("map correlation, median", "%.3f", median(of(correlation)))
	f.add("the same in normal hearts", "%.3f", median(pick(cases, func(s Subject) bool { return s.Pattern == sampledata.Normal }, correlation)))
	f.add("map RMSE, median, ms", "%.1f", median(of(func(s Subject) float64 { return s.RMSEMs })))
	f.add("origin error, median, mm", "%.0f", median(pick(cases,
		func(s Subject) bool { return s.OriginErrorMm != nil }, func(s Subject) float64 { return *s.OriginErrorMm })))
	f.add("nodes in the 90% band", "%.0f%%", 100*stat.Mean(of(func(s Subject) float64 { return s.InBand }), nil))
	f.add("nodes within 2 sigma", "%.0f%%", 100*stat.Mean(of(func(s Subject) float64 { return s.InTwoSigma }), nil))
	f.add("band width, median, ms", "%.0f", median(of(func(s Subject) float64 { return s.BandWidthMs })))
	f.add("ECG relative error, median", "%.3f", median(of(func(s Subject) float64 { return s.RelativeError })))
}

func (f *figures) records(cases []Record) {
	ptbXL := func(value func(Record) float64) []float64 {
		return pick(cases, func(r Record) bool { return r.database() == "ptb-xl" }, value)
	}
	rmse := ptbXL(func(r Record) float64 { return r.RMSEMV })
	var leftOut []float64
	for _, r := range cases {
		for _, correlation := range r.LeftOut {
			leftOut = append(leftOut, correlation)
		}
	}
	f.set = "PTB-XL"
	f.add("RMSE, median, mV", "%.3f", median(rmse))
	f.add("with a single scale", "%.3f", median(ptbXL(func(r Record) float64 { return r.RMSESingleScaleMV })))
	f.count("RMSE under 0.1 mV", rmse, func(mv float64) bool { return mv < 0.1 })
	f.add("correlation, median", "%.3f", median(ptbXL(func(r Record) float64 { return r.Correlation })))
	f.add("chest lead left out, median r", "%.3f", median(leftOut))

	delays := func(group string) []float64 {
		return pick(cases, func(r Record) bool { return r.Group == group }, func(r Record) float64 { return r.LVMinusRVMs })
	}
	f.set = "All labelled records"
	f.count("LBBB: LV later by 25 ms or more", delays("LBBB"), func(ms float64) bool { return ms >= 25 })
	f.count("RBBB: RV later by 15 ms or more", delays("RBBB"), func(ms float64) bool { return ms <= -15 })
	f.count("normal: within 20 ms", delays("normal"), func(ms float64) bool { return math.Abs(ms) <= 20 })
	f.count("total time within 15% of the QRS",
		pick(cases, func(Record) bool { return true }, func(r Record) float64 { return r.TotalMs / r.QRSMs }),
		func(ratio float64) bool { return math.Abs(ratio-1) <= 0.15 })
}
