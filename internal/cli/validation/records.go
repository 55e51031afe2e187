package validation

import (
	"context"
	"encoding/csv"
	"fmt"
	"os"
	"path"
	"path/filepath"
	"slices"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/ecg/ecgio"
	"github.com/cardiotwin/cardiotwin/sampledata"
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
	// LeftOut is set for PTB-XL, whose records are fitted again without one chest
	// lead, each record taking the next. It holds that lead's correlation.
	LeftOut map[string]float64 `json:"left_out,omitempty"`
}

func (r Record) database() string { return path.Dir(r.File) }

// Records fits the labelled recordings that expected.tsv in a folder lists.
func (s Study) Records(ctx context.Context, dir string) ([]Record, error) {
	records, err := listRecords(filepath.Join(dir, "expected.tsv"))
	if err != nil {
		return nil, err
	}
	model, chest := s.model(sampledata.Heart()), 0
	for i := range records {
		var leaveOut []ecg.Lead
		if records[i].database() == "ptb-xl" {
			leaveOut, chest = []ecg.Lead{ecg.V1 + ecg.Lead(chest%6)}, chest+1
		}
		if err := s.record(ctx, model, dir, &records[i], leaveOut); err != nil {
			return nil, fmt.Errorf("%s: %w", records[i].File, err)
		}
	}
	return records, nil
}

func listRecords(file string) (records []Record, err error) {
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
	if len(rows) == 0 || !slices.Contains(rows[0], "file") || !slices.Contains(rows[0], "group") {
		return nil, fmt.Errorf("%s: it needs the columns file and group", file)
	}
	name, group := slices.Index(rows[0], "file"), slices.Index(rows[0], "group")
	for _, row := range rows[1:] {
		if row[group] != "" {
			records = append(records, Record{File: row[name], Group: row[group]})
		}
	}
	return records, nil
}

func (s Study) record(ctx context.Context, model *twin.Model, dir string, r *Record, leaveOut []ecg.Lead) error {
	var opts ecgio.Options
	if r.database() == "ludb" {
		opts.GainPerMV = 1000 // its headers scale every lead to the same height
	}
	recording, err := ecgio.Read(filepath.Join(dir, filepath.FromSlash(r.File)), opts)
	if err != nil {
		return err
	}
	target, err := targetOf(recording, 1)
	if err != nil {
		return err
	}
	result, err := s.calibrate(ctx, model, r.File, target)
	if err != nil {
		return err
	}
	r.RMSEMV, r.RMSESingleScaleMV, r.Correlation = result.Fit.RMSEMV, result.Fit.RMSESingleScaleMV, result.Fit.Correlation
	r.QRSMs, r.TotalMs, r.LVMinusRVMs = target.QRSMs, result.Activation.TotalMs, result.Activation.LVMinusRVMs
	if len(leaveOut) == 0 {
		return nil
	}
	if result, err = s.calibrate(ctx, model, fmt.Sprintf("%s without %s", r.File, leaveOut[0]), target, leaveOut...); err != nil {
		return err
	}
	r.LeftOut = result.Fit.LeftOut
	return nil
}
