package cohort

import (
	"crypto/sha256"
	"encoding/csv"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/cardiotwin/cardiotwin/twin/report"
)

// SummaryName is the file in a cohort's folder that has a row for each record.
const SummaryName = "summary.csv"

// checkSummary keeps a job from replacing a file of the user's own.
func checkSummary(path string) error {
	if info, err := os.Stat(path); err == nil && (info.IsDir() || info.Size() > 0 && headerIn(headOf(path), "input,status,error") == "") {
		return fmt.Errorf("%s: it is no cohort's summary, and would be replaced; move it, or choose another folder with --out", path)
	}
	return nil
}

// outcomeOf spells the input as this job does. A record with no outcome gets an error.
func (s *session) outcomeOf(r Record) outcome {
	o, _ := s.lookUp(r)
	return o
}

func (s *session) lookUp(r Record) (o outcome, ended bool) {
	if o, ended = s.store.get(r.Name); !ended {
		o = outcome{Summary: report.Failure(r.Input, fmt.Errorf("%s: not finished; run the cohort again, with the same settings, to go on", r.Input))}
	}
	o.Summary.Input = r.Input
	return o, ended
}

// writeSummary writes the table and the page, and needs no lock. Two shards that end
// together may put their files in place in either order, so each looks again afterwards,
// and writes again if the cohort is complete and has changed since it was read.
func (s *session) writeSummary(unfinished bool) (tally Tally, err error) {
	const attempts = 5
	tally.Progress = s.progress
	before, _ := s.stamp()
	for range attempts {
		var page *overview
		err = s.store.write(filepath.Join(s.Dir, SummaryName), func(w io.Writer) error {
			page = newOverview(s.Settings, len(s.records))
			return s.writeRows(w, unfinished, page)
		})
		if err != nil {
			return tally, err
		}
		tally.Rows = page.Fitted + page.Failed
		if tally.Page, err = s.writePage(page); err != nil {
			return tally, err
		}
		after, complete := s.stamp()
		if after == before || !complete {
			break
		}
		before = after
	}
	return tally, nil
}

// stamp changes when any outcome does.
func (s *session) stamp() (stamp string, complete bool) {
	sum, found := sha256.New(), 0
	for _, r := range s.records {
		if info, err := os.Stat(s.store.path(r.Name)); err == nil {
			found++
			fmt.Fprintln(sum, r.Name, info.Size(), info.ModTime().UnixNano())
		}
	}
	return string(sum.Sum(nil)), found == len(s.records)
}

// writeRows gives each row to the page too.
func (s *session) writeRows(w io.Writer, unfinished bool, page *overview) error {
	table := csv.NewWriter(w)
	columns := summaryColumns(s.Settings.LeaveOut)
	cells := make([]string, len(columns))
	for i, c := range columns {
		cells[i] = c.title
	}
	table.Write(cells) // an error stays with the writer
	for _, r := range s.records {
		o, ended := s.lookUp(r)
		if !ended && !unfinished {
			continue
		}
		if strings.HasPrefix(r.Input, "#") { // many readers would take the row for a comment
			o.Summary.Input = "./" + r.Input
		}
		for i, c := range columns {
			cells[i] = c.cell(row{r, o})
		}
		if err := table.Write(cells); err != nil {
			return err
		}
		page.add(row{r, o})
	}
	table.Flush()
	return table.Error()
}
