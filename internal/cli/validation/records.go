package validation

import (
	"context"
	"encoding/csv"
	"fmt"
	"maps"
	"math"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/ecg/ecgio"
	"github.com/cardiotwin/cardiotwin/internal/parallel"
	"github.com/cardiotwin/cardiotwin/twin"
)

// Record is the outcome for one real recording.
type Record struct {
	File  string `json:"file"`
	Group string `json:"group"`

	RMSEMV            float64 `json:"rmse_mv"`
	RMSESingleScaleMV float64 `json:"rmse_single_scale_mv"`
	Correlation       float64 `json:"correlation"`
	QRSMs             float64 `json:"qrs_ms"`
	TotalMs           float64 `json:"total_ms"`
	LVMinusRVMs       float64 `json:"lv_minus_rv_ms"`
	// LeftOut is set for PTB-XL, whose records are fitted again without each chest
	// lead in turn. It holds those leads' correlations.
	LeftOut map[string]float64 `json:"left_out,omitempty"`
}

func (r Record) database() string { return path.Dir(r.File) }

// Records fits the labelled recordings that expected.tsv in a folder lists.
func (s Study) Records(ctx context.Context, dir string) ([]Record, error) {
	records, err := listRecords(filepath.Join(dir, "expected.tsv"))
	if err != nil {
		return nil, err
	}
	model, err := s.genericModel()
	if err != nil {
		return nil, err
	}
	return records, parallel.Each(ctx, s.Workers, len(records), func(ctx context.Context, i int) error {
		if err := s.record(ctx, model, dir, &records[i]); err != nil {
			return fmt.Errorf("%s: %w", records[i].File, err)
		}
		return nil
	})
}

func isPTBXL(r Record) bool { return r.database() == "ptb-xl" }

func listRecords(file string) (records []Record, err error) {
	rows, err := readTable(file, "file", "group")
	for _, row := range rows {
		if row[1] != "" {
			records = append(records, Record{File: row[0], Group: row[1]})
		}
	}
	return records, err
}

// readTable returns some columns of a file of tab-separated values.
func readTable(file string, titles ...string) (cells [][]string, err error) {
	f, err := os.Open(file)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	reader := csv.NewReader(f)
	reader.Comma, reader.LazyQuotes = '\t', true
	rows, err := reader.ReadAll()
	if err != nil {
		return nil, fmt.Errorf("%s: %w", file, err)
	}
	if len(rows) == 0 || slices.ContainsFunc(titles, func(title string) bool { return !slices.Contains(rows[0], title) }) {
		return nil, fmt.Errorf("%s: it needs the columns %s", file, strings.Join(titles, ", "))
	}
	for _, row := range rows[1:] {
		var own []string
		for _, title := range titles {
			own = append(own, row[slices.Index(rows[0], title)])
		}
		cells = append(cells, own)
	}
	return cells, nil
}

// target reads the record's commonest beat from a folder.
func (r Record) target(dir string) (*ecg.Target, error) {
	var opts ecgio.Options
	if r.database() == "ludb" {
		opts.GainPerMV = 1000 // its headers scale every lead to the same height
	}
	recording, err := ecgio.Read(filepath.Join(dir, filepath.FromSlash(r.File)), opts)
	if err != nil {
		return nil, err
	}
	return targetOf(recording, false)
}

func (s Study) record(ctx context.Context, model *twin.Model, dir string, r *Record) error {
	target, err := r.target(dir)
	if err != nil {
		return err
	}
	_, result, err := s.calibrate(ctx, model, r.File, target)
	if err != nil {
		return err
	}
	r.RMSEMV, r.RMSESingleScaleMV, r.Correlation = result.Fit.RMSEMV, result.Fit.RMSESingleScaleMV, result.Fit.Correlation
	r.QRSMs, r.TotalMs, r.LVMinusRVMs = target.QRSMs, result.Activation.TotalMs, result.Activation.LVMinusRVMs
	if !isPTBXL(*r) {
		return nil
	}
	// With one lead for each of so few records, the median would depend on which record got which.
	r.LeftOut = map[string]float64{}
	for lead := ecg.V1; lead <= ecg.V6; lead++ {
		if _, result, err = s.calibrate(ctx, model, fmt.Sprintf("%s without %s", r.File, lead), target, lead); err != nil {
			return err
		}
		maps.Copy(r.LeftOut, result.Fit.LeftOut)
	}
	return nil
}

func (f *figures) records(cases []Record) {
	ptbXL := where(cases, isPTBXL)
	var leftOut []float64
	for _, r := range cases {
		leftOut = slices.AppendSeq(leftOut, maps.Values(r.LeftOut))
	}
	f.set = "PTB-XL"
	f.add("RMSE, median, mV", "%.3f", median(values(ptbXL, func(r Record) float64 { return r.RMSEMV })))
	f.add("with a single scale", "%.3f", median(values(ptbXL, func(r Record) float64 { return r.RMSESingleScaleMV })))
	count(f, "RMSE under 0.1 mV", ptbXL, func(r Record) bool { return r.RMSEMV < 0.1 })
	f.add("correlation, median", "%.3f", median(values(ptbXL, func(r Record) float64 { return r.Correlation })))
	f.add("chest lead left out, median r", "%.3f", median(leftOut))

	group := func(name string) []Record { return where(cases, func(r Record) bool { return r.Group == name }) }
	f.set = "All labelled records"
	count(f, "LBBB: LV later by 25 ms or more", group("LBBB"), func(r Record) bool { return r.LVMinusRVMs >= 25 })
	count(f, "RBBB: RV later by 15 ms or more", group("RBBB"), func(r Record) bool { return r.LVMinusRVMs <= -15 })
	count(f, "normal: within 20 ms", group("normal"), func(r Record) bool { return math.Abs(r.LVMinusRVMs) <= 20 })
	count(f, "total time within 15% of the QRS", cases, func(r Record) bool { return math.Abs(r.TotalMs/r.QRSMs-1) <= 0.15 })
}
