package validation

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

// Report holds all that a study measured.
type Report struct {
	Variant    string    `json:"variant"`
	Figures    []Figure  `json:"figures"`
	Subjects   []Subject `json:"subjects,omitempty"`
	KnownHeart *Truth    `json:"known_heart,omitempty"`
	// KnownHeartUnbounded is in the conductor that its ECG was simulated in.
	KnownHeartUnbounded *Truth   `json:"known_heart_unbounded,omitempty"`
	Records             []Record `json:"records,omitempty"`
	// Labelled are the records of the larger set, which is split by patient.
	Labelled []Labelled `json:"labelled,omitempty"`
	// Likeness compares the simulated population's ECGs with real ones.
	Likeness []Likeness `json:"likeness,omitempty"`
	// Recovered and TWaves are the whole beats of simulated patients and of the labelled records.
	Recovered []Recovered `json:"recovered,omitempty"`
	TWaves    []TWave     `json:"t_waves,omitempty"`
	// Paced are simulated patients with LBBB, each paced where their twin chose.
	Paced []PacedSubject `json:"paced,omitempty"`
}

// Figure sums up one measure over a set of cases.
type Figure struct {
	Set   string  `json:"set"`
	Name  string  `json:"name"`
	Value float64 `json:"value"`
	// Text is the value as a table shows it.
	Text string `json:"text"`
}

// Summarize fills in the figures from the cases.
func (r *Report) Summarize() {
	f := new(figures)
	eachSet(r.Subjects, func(s Subject) string { return s.Set }, f.subjects)
	f.knownHeart("crtdemo", r.KnownHeart)
	f.knownHeart("crtdemo, no torso", r.KnownHeartUnbounded)
	f.records(r.Records)
	f.labelled(r.Labelled)
	f.likeness(r.Likeness)
	eachSet(r.Recovered, func(r Recovered) string { return r.Set }, f.recovered)
	f.tWaves(r.TWaves)
	f.paced(r.Paced)
	r.Figures = f.list
}

// eachSet gives add the cases of one set after another, in the order in which the sets first appear.
func eachSet[T any](cases []T, setOf func(T) string, add func([]T)) {
	for len(cases) > 0 {
		name := setOf(cases[0])
		add(where(cases, func(c T) bool { return setOf(c) == name }))
		cases = where(cases, func(c T) bool { return setOf(c) != name })
	}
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

func (f *figures) percent(name string, share float64) { f.add(name, "%.0f%%", 100*share) }

// count adds how many of some cases pass a test.
func count[T any](f *figures, name string, cases []T, passes func(T) bool) {
	if len(cases) > 0 {
		f.add(name, fmt.Sprintf("%%.0f of %d", len(cases)), float64(len(where(cases, passes))))
	}
}

func where[T any](cases []T, keep func(T) bool) []T {
	return slices.DeleteFunc(slices.Clone(cases), func(c T) bool { return !keep(c) })
}

func values[T any](cases []T, value func(T) float64) (list []float64) {
	for _, c := range cases {
		list = append(list, value(c))
	}
	return list
}

// share, mean and quantile are not numbers if there are no cases.
func share[T any](cases []T, passes func(T) bool) float64 {
	return float64(len(where(cases, passes))) / float64(len(cases))
}

func mean(values []float64) float64 { return stat.Mean(values, nil) }

// quantile interpolates between the sorted values, of which the first is at 0 and the last at 1.
func quantile(values []float64, p float64) float64 {
	if len(values) == 0 {
		return math.NaN()
	}
	sorted := slices.Sorted(slices.Values(values))
	i, part := math.Modf(p * float64(len(sorted)-1))
	return (1-part)*sorted[int(i)] + part*sorted[min(int(i)+1, len(sorted)-1)]
}

func median(values []float64) float64 { return quantile(values, 0.5) }

// centred takes their mean from some values, in place.
func centred(values []float64) []float64 {
	floats.AddConst(-mean(values), values)
	return values
}
