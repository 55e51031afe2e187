package cli

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"github.com/cardiotwin/cardiotwin/internal/pattern"
	"github.com/cardiotwin/cardiotwin/tui"
	"github.com/cardiotwin/cardiotwin/twin/cohort"
	"github.com/cardiotwin/cardiotwin/twin/report"
)

func (k *calibration) printCohort(c *console, tally cohort.Tally, records int) error {
	s, path := newSheet(k.outDir), filepath.Join(k.outDir, cohort.SummaryName)
	if shard := k.cohort.shard; shard.Count > 0 {
		s.row("Shard", "%d of %d: %d calibrated, %d finished earlier, %d failed", shard.Index, shard.Count, tally.Done-tally.Failed, tally.Skipped, tally.Failed)
		s.row("Summary", "%s has %d of %s", path, tally.Rows, count(records, "record"))
	} else {
		rows, err := cohort.Open(k.outDir)
		if err != nil {
			return err
		}
		s.cohort(rows)
		s.row("Summary", "%s; cardiotwin replay opens its folder", path)
	}
	if tally.Page != "" {
		s.row("Page", "%s, for a browser", tally.Page)
	} else {
		s.row("Page", "none: %s is a file of your own; move it, and run the command again", filepath.Join(k.outDir, cohort.PageName))
	}
	s.row("Note", report.Notice)
	return c.print(s)
}

// cohort adds the rows that sum up a cohort.
func (s *sheet) cohort(rows []cohort.Row) {
	failed, warned, patterns := 0, map[string]int{}, map[string]int{}
	for _, r := range rows {
		if r.Status != report.StatusOK {
			failed++
		}
		if r.Pattern != "" {
			patterns[pattern.Label(r.Pattern)]++
		}
		codes := map[string]bool{}
		for _, w := range r.Warnings {
			codes[w.Code] = true
		}
		for code := range codes {
			warned[code]++
		}
	}
	s.row("Records", "%d: %d ok, %d failed", len(rows), len(rows)-failed, failed)
	s.counts("Patterns", patterns)
	spread := func(label, unit string, decimals int, figure func(cohort.Row) float64) {
		if f := cohort.SpreadOf(rows, figure); len(f.Values) > 0 {
			s.row(label, "median %.*f%s, quartiles %.*f to %.*f", decimals, f.Median, unit, decimals, f.Q1, decimals, f.Q3)
		}
	}
	spread("RMSE", " mV", 3, func(r cohort.Row) float64 { return r.RMSEMV })
	spread("Correlation", "", 3, func(r cohort.Row) float64 { return r.Correlation })
	spread("Activation", " ms", 0, func(r cohort.Row) float64 { return r.TotalMs })
	spread("LV less RV", " ms", 0, func(r cohort.Row) float64 { return r.LVMinusRVMs })
	s.counts("Warnings", warned)
}

// counts adds a row that lists some names with their numbers, the commonest first, unless there are none.
func (s *sheet) counts(label string, of map[string]int) {
	names := slices.SortedFunc(maps.Keys(of), func(a, b string) int { return cmp.Or(of[b]-of[a], cmp.Compare(a, b)) })
	for i, name := range names {
		names[i] = fmt.Sprintf("%d %s", of[name], name)
	}
	if len(names) > 0 {
		s.row(label, "%s", strings.Join(names, ", "))
	}
}

func replayCohort(ctx context.Context, c *console, config tui.Config, dir string) error {
	if isTerminal(c.out) {
		outcome, err := tui.Cohort(ctx, config, dir)
		return sessionEnded(c, outcome, err)
	}
	rows, err := cohort.Open(dir)
	if err != nil {
		return err
	}
	s := newSheet(dir)
	s.cohort(rows)
	return c.print(s)
}
