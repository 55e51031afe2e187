package cohort

import (
	"errors"
	"fmt"
	"io/fs"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/internal/textfile"
	"github.com/cardiotwin/cardiotwin/twin/report"
)

const maxSummaryBytes = 512 << 20

// Row holds the main figures of a line of the summary. One that is missing is NaN.
type Row struct {
	Input, Error string
	Status       report.Status
	// RunFile is the path of the saved run, or empty if none was kept.
	RunFile  string
	Warnings []ecg.Warning
	// Pattern is the name of the likeliest twin.Pattern. It is empty for a fit without the learned prior.
	Pattern string

	RMSEMV, Correlation, QRSMs, TotalMs, LVMinusRVMs, SigmaMedianMs float64
}

// Open reads the summary in a cohort's folder. Its text may hold control codes.
func Open(dir string) ([]Row, error) {
	path := filepath.Join(dir, SummaryName)
	text, err := textfile.Read(path, maxSummaryBytes)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("%s: it has no %s; give the --out folder of a cohort, or write the summary of one that is under way with --merge", dir, SummaryName)
	}
	var rows []Row
	if err == nil {
		rows, err = parseSummary(text, dir)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return rows, nil
}

func parseSummary(text, dir string) ([]Row, error) {
	const (
		texts, figures = 6, 6
		firstColumns   = "input,status,error,run_file,warnings,warning_messages,rmse_mv,correlation,qrs_ms,total_ms,lv_minus_rv_ms,sigma_median_ms"
	)
	table, err := textfile.ParseTable(text, firstColumns+",pattern", firstColumns) // the first release wrote no pattern
	if table == nil {
		return nil, errors.New("it lacks the columns of a cohort's summary; run the cohort again to write it anew")
	} else if err != nil {
		return nil, err
	}
	rows := make([]Row, len(table.Rows))
	for i, line := range table.Rows {
		r := &rows[i]
		r.Input, r.Status, r.Error = plain(line.Cells[0]), report.Status(strings.ToLower(plain(line.Cells[1]))), plain(line.Cells[2])
		if r.Status != report.StatusOK && r.Status != report.StatusError {
			return nil, line.Invalid(1, "ok or error")
		}
		if file := plain(line.Cells[3]); file != "" {
			r.RunFile = filepath.Join(dir, filepath.Base(file))
		}
		r.Warnings = parseWarnings(plain(line.Cells[4]), plain(line.Cells[5]))
		if len(line.Cells) > texts+figures {
			r.Pattern = plain(line.Cells[texts+figures])
		}
		for n, x := range [figures]*float64{&r.RMSEMV, &r.Correlation, &r.QRSMs, &r.TotalMs, &r.LVMinusRVMs, &r.SigmaMedianMs} {
			if cell := line.Cells[texts+n]; cell == "" || cell == "NA" { // R writes NA
				*x = math.NaN()
			} else if *x, err = line.Number(texts + n); err != nil {
				return nil, err
			}
		}
	}
	return rows, nil
}

// plain drops the apostrophe that keeps a cell from being a formula, and lets go of the cell's line.
func plain(cell string) string {
	if len(cell) > 1 && cell[0] == '\'' && strings.ContainsRune("=+-@", rune(cell[1])) {
		cell = cell[1:]
	}
	return strings.Clone(cell)
}

func parseWarnings(codes, messages string) (warnings []ecg.Warning) {
	if codes == "" {
		return nil
	}
	list := strings.Split(codes, ";")
	texts := strings.SplitN(messages, messageSeparator, len(list))
	for i, code := range list {
		warnings = append(warnings, ecg.Warning{Code: code, Message: texts[min(i, len(texts)-1)]})
	}
	return warnings
}

// Spread describes a figure over the rows that have it.
type Spread struct {
	// Values are in ascending order.
	Values []float64
	// Q1 and Q3 are the quartiles. All three are NaN if there is no value.
	Q1, Median, Q3 float64
}

// SpreadOf gathers one figure of the rows.
func SpreadOf(rows []Row, figure func(Row) float64) Spread {
	var values []float64
	for _, r := range rows {
		if x := figure(r); !math.IsNaN(x) {
			values = append(values, x)
		}
	}
	return newSpread(values)
}

// newSpread sorts the values.
func newSpread(values []float64) Spread {
	slices.Sort(values)
	// Between the two nearest ranks, as in R and NumPy.
	quantile := func(p float64) float64 {
		if len(values) == 0 {
			return math.NaN()
		}
		rank, fraction := math.Modf(p * float64(len(values)-1))
		low := values[int(rank)]
		return low + fraction*(values[min(int(rank)+1, len(values)-1)]-low)
	}
	return Spread{values, quantile(0.25), quantile(0.5), quantile(0.75)}
}
