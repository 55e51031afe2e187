package cohort

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/internal/verdict"
	"github.com/cardiotwin/cardiotwin/mesh"
	"github.com/cardiotwin/cardiotwin/twin"
	"github.com/cardiotwin/cardiotwin/twin/report"
)

// The page stays short for a cohort of any size. The summary has all the rest.
const (
	worstListed  = 10 // by each of the two measures
	groupsListed = 100
	inputsListed = 10 // in a group
)

// overview is what a cohort's page shows. It takes the records one by one, and keeps only a few numbers of each.
type overview struct {
	Settings twin.Settings
	// Records counts the whole cohort. Those that are neither Fitted nor Failed have not ended.
	Records, Fitted, Failed int
	// Doubtful counts the fitted records whose finding should not be relied on.
	Doubtful int

	all figures
	// patterns groups the records by their likeliest pattern, in words, and byPattern has each group's figures.
	patterns  groups
	byPattern map[string]*figures
	// These group the records by a text.
	latest, origins, warnings, failures, programs groups
	// byRMSE and byCorrelation are the worst fits so far, the very worst first.
	byRMSE, byCorrelation []*report.Summary
}

func newOverview(settings twin.Settings, records int) *overview {
	return &overview{
		Settings: settings, Records: records, patterns: groups{}, byPattern: map[string]*figures{},
		latest: groups{}, origins: groups{}, warnings: groups{}, failures: groups{}, programs: groups{},
	}
}

func (o *overview) add(r row) {
	s := r.Summary
	if s.Status != report.StatusOK || s.Beat == nil || s.Fit == nil || s.Activation == nil {
		o.Failed++
		o.failures.add(strings.TrimPrefix(s.Error, r.Input+": "), s.Input)
		return
	}
	o.Fitted++
	if verdict.Doubt(s.Warnings) != "" {
		o.Doubtful++
	}
	o.all.add(s)
	o.programs.add(r.Program, s.Input)
	if len(s.Activation.Patterns) > 0 {
		words := s.Activation.Patterns[0].Words()
		o.patterns.add(words, s.Input)
		o.byPattern[words] = cmp.Or(o.byPattern[words], new(figures))
		o.byPattern[words].add(s)
	}
	if latest := s.Activation.Latest; latest != nil {
		o.latest.add(latest.Segment, s.Input)
	}
	if len(s.Activation.Origins) > 0 {
		o.origins.add(originName(s.Activation.Origins[0]), s.Input)
	}
	for i, w := range s.Warnings {
		if !slices.ContainsFunc(s.Warnings[:i], func(earlier ecg.Warning) bool { return earlier.Code == w.Code }) {
			g := o.warnings.add(w.Code, s.Input)
			g.Example = cmp.Or(g.Example, w.Message)
		}
	}
	o.byRMSE = keepLowest(o.byRMSE, &s, func(f *twin.Fit) float64 { return -f.RMSEMV })
	o.byCorrelation = keepLowest(o.byCorrelation, &s, func(f *twin.Fit) float64 { return f.Correlation })
}

func originName(origin twin.Origin) string {
	if site := mesh.SiteOf(origin.Coord); site != mesh.Wall {
		return site.Title()
	}
	return origin.Segment
}

// keepLowest counts NaN as lower than any number.
func keepLowest(list []*report.Summary, s *report.Summary, quality func(*twin.Fit) float64) []*report.Summary {
	list = append(list, s)
	slices.SortStableFunc(list, func(a, b *report.Summary) int { return cmp.Compare(quality(a.Fit), quality(b.Fit)) })
	return list[:min(len(list), worstListed)]
}

// The template calls the methods that follow.

func (o *overview) Notice() string { return report.Notice }

func (o *overview) Unfinished() int { return o.Records - o.Fitted - o.Failed }

func (o *overview) All() *figures { return &o.all }

func (o *overview) Latest() ranking   { return o.latest.ranked(o.Fitted) }
func (o *overview) Origins() ranking  { return o.origins.ranked(o.Fitted) }
func (o *overview) Warnings() ranking { return o.warnings.ranked(o.Fitted) }
func (o *overview) Failures() ranking { return o.failures.ranked(o.Failed) }
func (o *overview) Programs() ranking { return o.programs.ranked(o.Fitted) }

// patternRow describes the records that one pattern explains best.
type patternRow struct {
	group
	Figures *figures
}

// Patterns returns the commonest first.
func (o *overview) Patterns() (rows []patternRow) {
	for _, g := range o.patterns.ranked(o.Fitted).Groups {
		rows = append(rows, patternRow{g, o.byPattern[g.Text]})
	}
	return rows
}

// Unexplained counts the fitted records that have no pattern.
func (o *overview) Unexplained() int {
	n := o.Fitted
	for _, g := range o.patterns {
		n -= g.Count
	}
	return n
}

// worstFit is a record, with each lead's correlation.
type worstFit struct {
	*report.Summary
	Leads []leadFit
}

type leadFit struct {
	Lead        ecg.Lead
	Correlation float64
	// Grade is the class that colours it.
	Grade string
}

// Worst lists the largest RMSEs, and then the lowest correlations that are not among them: an ECG of low voltage has a small RMSE however it is fitted.
func (o *overview) Worst() (fits []worstFit) {
	for _, s := range slices.Concat(o.byRMSE, o.byCorrelation) {
		if slices.ContainsFunc(fits, func(f worstFit) bool { return f.Summary == s }) {
			continue
		}
		fit := worstFit{Summary: s}
		for lead, r := range s.Fit.LeadCorrelation {
			grade := "poor"
			if r >= 0.95 {
				grade = "good"
			} else if r >= 0.8 {
				grade = "fair"
			}
			fit.Leads = append(fit.Leads, leadFit{ecg.Lead(lead), r, grade})
		}
		fits = append(fits, fit)
	}
	return fits
}

// group is the records that have one text, such as a warning's code or a cause of failure.
type group struct {
	Text  string
	Count int
	// Inputs are the first few of them, and Example is the first one's message.
	Inputs  []string
	Example string
	// Percent is the group's share of the records.
	Percent float64
}

// Unlisted counts the records that Inputs has no room for.
func (g group) Unlisted() int { return g.Count - len(g.Inputs) }

type groups map[string]*group

func (all groups) add(text, input string) *group {
	g := cmp.Or(all[text], &group{Text: text})
	if all[text], g.Count = g, g.Count+1; len(g.Inputs) < inputsListed {
		g.Inputs = append(g.Inputs, input)
	}
	return g
}

// ranking has the largest groups, in order. Unlisted counts the records of the others.
type ranking struct {
	Groups   []group
	Unlisted int
}

func (all groups) ranked(records int) (r ranking) {
	sorted := slices.SortedFunc(maps.Values(all), func(a, b *group) int { return cmp.Or(b.Count-a.Count, cmp.Compare(a.Text, b.Text)) })
	for i, g := range sorted {
		if i >= groupsListed {
			r.Unlisted += g.Count
			continue
		}
		shown := *g
		shown.Percent = 100 * float64(g.Count) / float64(records)
		r.Groups = append(r.Groups, shown)
	}
	return r
}
