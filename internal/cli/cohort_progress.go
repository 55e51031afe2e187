package cli

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/cardiotwin/cardiotwin/internal/ecginput"
	"github.com/cardiotwin/cardiotwin/twin/cohort"
	"github.com/cardiotwin/cardiotwin/twin/report"
)

// cohortProgress follows a cohort on stderr: as one line that is redrawn on a
// terminal, and otherwise as a plain line for each record.
type cohortProgress struct {
	console *console
	line    *progress
	listing *cohort.Listing
	dir     string
	merging bool
	began   time.Time // zero until the work is planned
}

func newCohortProgress(c *console, listing *cohort.Listing, dir string, merging bool) *cohortProgress {
	return &cohortProgress{console: c, line: newProgress(c, dir, 0), listing: listing, dir: dir, merging: merging}
}

func (w *cohortProgress) show(p cohort.Progress) {
	if w.began.IsZero() {
		w.began = time.Now()
		w.announce(p)
	}
	if w.merging {
		return
	}
	ended, left := p.Skipped+p.Done, timeLeft(p, time.Since(w.began))
	if p.Latest != nil && p.Latest.Status != report.StatusOK {
		w.line.clear()
		w.console.notef("[%d/%d] error: %s", ended, p.Total, p.Latest.Error)
	}
	switch {
	case w.line.columns > 0 && p.Total > 0:
		fraction := float64(ended) / float64(p.Total)
		line := fmt.Sprintf("[%-*s] %d/%d", barCells, barOf(fraction), ended, p.Total)
		if p.Failed > 0 {
			line += fmt.Sprintf(", %d failed", p.Failed)
		}
		w.line.redraw(line + left + "  " + p.Task)
	case p.Task != "":
		w.console.notef("%s", p.Task)
	case p.Latest != nil && p.Latest.Status == report.StatusOK:
		w.console.notef("[%d/%d] %s: RMSE %.3f mV%s%s", ended, p.Total, p.Latest.Input, p.Latest.Fit.RMSEMV, warningCodes(p.Latest), left)
	}
}

func (w *cohortProgress) announce(p cohort.Progress) {
	for _, path := range slices.Sorted(maps.Keys(w.listing.Columns)) {
		w.console.notef("%s: %s", path, columnsNote(w.listing.Columns[path], w.listing.IgnoredColumns[path]))
	}
	line := "found " + count(len(w.listing.Records), "record")
	if p.Total != len(w.listing.Records) {
		line += fmt.Sprintf(", %d in this shard", p.Total)
	}
	if p.Skipped > 0 && !w.merging {
		line += fmt.Sprintf("; skipping %d already finished (--force redoes them)", p.Skipped)
	}
	w.console.notef("%s", line)
	if n := len(w.listing.Ignored); n > 0 {
		w.console.notef("ignoring %s with no ECG, listed in %s", count(n, "file"), cohort.IgnoredPath(w.dir))
	}
}

// columnsNote says which of a manifest's columns count, and what to call one that may have been meant for a flag.
func columnsNote(read, ignored []string) string {
	const mostListed = 10
	note := "reading the columns " + strings.Join(read, ", ")
	if len(ignored) > 0 {
		note += "; ignoring " + strings.Join(ignored[:min(len(ignored), mostListed)], ", ")
	}
	if more := len(ignored) - mostListed; more > 0 {
		note += fmt.Sprintf(" and %d more", more)
	}
	var flags, titles []string
	for _, name := range ignored {
		if title := ecginput.ColumnPrefix + name; ecginput.CanOverride(name) && !slices.Contains(read, title) && !slices.Contains(titles, title) {
			flags, titles = append(flags, "--"+name), append(titles, title)
		}
	}
	if len(flags) > 0 {
		note += fmt.Sprintf(" (to set %s for each row, use %s)", strings.Join(flags, ", "), strings.Join(titles, ", "))
	}
	return note
}

func warningCodes(s *report.Summary) (codes string) {
	for _, w := range s.Warnings {
		codes += " [" + w.Code + "]"
	}
	return codes
}

// timeLeft goes by the records that were fitted, as an error takes next to no time.
func timeLeft(p cohort.Progress, spent time.Duration) string {
	fitted, left := p.Done-p.Failed, p.Total-p.Skipped-p.Done
	if fitted == 0 || left == 0 {
		return ""
	}
	return ", " + roundedTime(spent/time.Duration(fitted)*time.Duration(left)) + " left"
}

func roundedTime(d time.Duration) string {
	switch minutes := int(d.Round(time.Minute).Minutes()); {
	case d < 90*time.Second:
		return fmt.Sprintf("%.0f s", max(d.Seconds(), 1))
	case minutes < 90:
		return fmt.Sprintf("%d min", minutes)
	default:
		return fmt.Sprintf("%d h %02d min", minutes/60, minutes%60)
	}
}
