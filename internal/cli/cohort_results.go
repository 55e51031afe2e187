package cli

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"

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
	failed, warned := 0, map[string]int{}
	for _, r := range rows {
		if r.Status != report.StatusOK {
			failed++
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
	spread := func(label, unit string, decimals int, figure func(cohort.Row) float64) {
		if f := cohort.SpreadOf(rows, figure); len(f.Values) > 0 {
			s.row(label, "median %.*f%s, quartiles %.*f to %.*f", decimals, f.Median, unit, decimals, f.Q1, decimals, f.Q3)
		}
	}
	spread("RMSE", " mV", 3, func(r cohort.Row) float64 { return r.RMSEMV })
	spread("Correlation", "", 3, func(r cohort.Row) float64 { return r.Correlation })
	spread("Activation", " ms", 0, func(r cohort.Row) float64 { return r.TotalMs })
	spread("LV less RV", " ms", 0, func(r cohort.Row) float64 { return r.LVMinusRVMs })

	codes := slices.SortedFunc(maps.Keys(warned), func(a, b string) int { return cmp.Or(warned[b]-warned[a], cmp.Compare(a, b)) })
	for i, code := range codes {
		codes[i] = fmt.Sprintf("%d %s", warned[code], code)
	}
	if len(codes) > 0 {
		s.row("Warnings", "%s", strings.Join(codes, ", "))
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
