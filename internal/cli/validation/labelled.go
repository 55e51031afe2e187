package validation

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strconv"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/ecg/ecgio"
	"github.com/cardiotwin/cardiotwin/internal/parallel"
	"github.com/cardiotwin/cardiotwin/mesh"
	"github.com/cardiotwin/cardiotwin/twin"
)

// Half is a part of the labelled records, which are split by patient.
type Half int

// The halves. Patients whose number divides by 4 were tuned on.
const (
	Tuning Half = 1 << iota
	HeldOut
	BothHalves = Tuning | HeldOut
)

// Labelled is the outcome for one record of the larger set of PTB-XL.
type Labelled struct {
	Record  string `json:"record"`
	Patient int    `json:"patient"`
	Group   string `json:"group"`
	// Dominant is the fit of the commonest beat, and Ectopic that of the commonest ectopic one, if there is any.
	Dominant Beat  `json:"dominant"`
	Ectopic  *Beat `json:"ectopic,omitempty"`
	// LeftOut is the correlation of a chest lead in a fit without it, for every third record.
	LeftOut *float64 `json:"left_out,omitempty"`
}

// Beat is the outcome for one real beat.
type Beat struct {
	RMSEMV        float64 `json:"rmse_mv"`
	RelativeError float64 `json:"relative_error"`
	// SpeedOverPrior is the fitted speed of the muscle over the nominal one.
	SpeedOverPrior float64 `json:"speed_over_prior"`
	LVMinusRVMs    float64 `json:"lv_minus_rv_ms"`
	// AnteriorDelayMs is the time of the LV's anterior wall less that of its inferior wall.
	AnteriorDelayMs float64 `json:"anterior_delay_ms"`
	Likeliest       string  `json:"likeliest"`
	// Alone is the likeliest pattern of one such beat, cut out of its strip.
	Alone    string       `json:"alone,omitempty"`
	Origin   *twin.Origin `json:"origin,omitempty"`
	Warnings []string     `json:"warnings"`
	Paced    bool         `json:"paced"`
	// OutflowShape is set for the textbook QRS of an outflow tract, and LeftBundleShape for a negative V1.
	OutflowShape    bool `json:"outflow_shape"`
	LeftBundleShape bool `json:"left_bundle_shape"`

	mean twin.Map
}

func listLabelled(dir string, half Half) (records []Labelled, err error) {
	rows, err := readTable(filepath.Join(dir, "labels.tsv"), "record", "patient", "group")
	for _, row := range rows {
		patient, err := strconv.Atoi(row[1])
		if err != nil {
			return nil, fmt.Errorf("%s: the patient of %s is no number", dir, row[0])
		}
		own := HeldOut
		if patient%4 == 0 {
			own = Tuning
		}
		if half&own != 0 {
			records = append(records, Labelled{Record: row[0], Patient: patient, Group: row[2]})
		}
	}
	return records, err
}

func (r *Labelled) analyse(dir string) (*ecg.Recording, *ecg.Analysis, error) {
	recording, err := ecgio.Read(filepath.Join(dir, "records", r.Record+".hea"), ecgio.Options{})
	if err != nil {
		return nil, nil, err
	}
	analysis, err := ecg.Analyze(recording)
	return recording, analysis, err
}

// Labelled fits the records that labels.tsv in a folder lists.
func (s Study) Labelled(ctx context.Context, dir string, half Half) ([]Labelled, error) {
	records, err := listLabelled(dir, half)
	if err != nil {
		return nil, err
	}
	model, err := s.genericModel()
	if err != nil {
		return nil, err
	}
	return records, parallel.Each(ctx, s.Workers, len(records), func(ctx context.Context, i int) error {
		var leaveOut []ecg.Lead
		if i%3 == 0 {
			leaveOut = []ecg.Lead{ecg.V1 + ecg.Lead(i/3%6)}
		}
		if err := s.labelled(ctx, model, dir, &records[i], leaveOut); err != nil {
			return fmt.Errorf("%s: %w", records[i].Record, err)
		}
		return nil
	})
}

func (s Study) labelled(ctx context.Context, model *twin.Model, dir string, r *Labelled, leaveOut []ecg.Lead) error {
	recording, analysis, err := r.analyse(dir)
	if err != nil {
		return err
	}
	fit := func(morphology int, alsoAlone bool) (b Beat, target *ecg.Target, err error) {
		if target, err = analysis.Target(ecg.Choice{Morphology: morphology}); err != nil {
			return b, nil, err
		}
		if b, err = s.beat(ctx, model, r.Record, target); err == nil && alsoAlone {
			b.Alone, err = s.patternAlone(ctx, model, recording, analysis, morphology)
		}
		return b, target, err
	}
	var target *ecg.Target
	if r.Dominant, target, err = fit(1, slices.Contains([]string{"normal", "LBBB", "RBBB"}, r.Group)); err != nil {
		return err
	}
	// The ectopic beat is chosen by the database's label and by its width, not by its rhythm, which is under test.
	const wideMs = 120
	for i := 1; r.Group == "PVC" && r.Ectopic == nil && i < len(analysis.Morphologies); i++ {
		if qrsMs := analysis.Morphologies[i].QRSMs(); qrsMs >= wideMs && qrsMs > target.QRSMs {
			b, _, err := fit(i+1, true)
			if r.Ectopic = &b; err != nil {
				return err
			}
		}
	}
	if leaveOut != nil {
		_, result, err := s.calibrate(ctx, model, r.Record+" without "+leaveOut[0].String(), target, leaveOut...)
		if err != nil {
			return err
		}
		r.LeftOut = new(result.Fit.LeftOut[leaveOut[0].String()])
	}
	return nil
}

func (s Study) beat(ctx context.Context, model *twin.Model, name string, target *ecg.Target) (Beat, error) {
	_, r, err := s.calibrate(ctx, model, name, target)
	if err != nil {
		return Beat{}, err
	}
	wall := func(segments ...mesh.Segment) float64 {
		return mean(values(segments, func(s mesh.Segment) float64 { return r.Activation.Segments[s-1].MeanMs }))
	}
	// A lead counts as positive if its R is over twice its S, and the other way round.
	sign := func(sign float64, leads ...ecg.Lead) bool {
		return !slices.ContainsFunc(leads, func(l ecg.Lead) bool { return sign*(rShare(target.Leads[l])-0.5) < 1.0/6 })
	}
	b := Beat{
		RMSEMV: r.Fit.RMSEMV, RelativeError: r.Fit.RelativeError, SpeedOverPrior: 1 / r.Members[r.Reported].Parameters.Slowness,
		LVMinusRVMs: r.Activation.LVMinusRVMs, AnteriorDelayMs: wall(1, 7, 13) - wall(4, 10, 15), Likeliest: likeliest(r), Paced: target.Paced,
		OutflowShape: sign(1, ecg.II, ecg.III, ecg.AVF) && sign(-1, ecg.AVR, ecg.AVL, ecg.V1), LeftBundleShape: sign(-1, ecg.V1), mean: r.Mean,
	}
	if len(r.Activation.Origins) > 0 {
		b.Origin = &r.Activation.Origins[0]
	}
	for _, w := range r.Warnings {
		b.Warnings = append(b.Warnings, w.Code)
	}
	return b, nil
}

// likeliest also serves a fit that has no patterns, and can only tell whether it found a focus.
func likeliest(r *twin.Result) string {
	switch a := r.Activation; {
	case len(a.Patterns) > 0:
		return a.Patterns[0].Name
	case len(a.Origins) > 0:
		return "focal"
	}
	return ""
}

// patternAlone cuts one beat out of a strip, as an EP lab exports it, and returns
// its likeliest pattern. That is "none" if no beat can be cut out or found.
func (s Study) patternAlone(ctx context.Context, model *twin.Model, strip *ecg.Recording, a *ecg.Analysis, morphology int) (string, error) {
	const beforeMs, afterMs = 120, 300
	m, lone := a.Morphologies[morphology-1], *strip
	for _, beat := range a.Beats {
		from, to := (beat.TimeMs-m.CentreMs+m.OnsetMs-beforeMs)*strip.RateHz/1000, (beat.TimeMs-m.CentreMs+m.OffsetMs+afterMs)*strip.RateHz/1000
		if beat.Morphology != morphology || from < 0 || int(to) > strip.Leads.Len() {
			continue
		}
		for lead, mv := range strip.Leads {
			lone.Leads[lead] = mv[int(from):int(to)]
		}
		target, err := targetOf(&lone, false)
		if errors.Is(err, ecg.ErrNoBeat) {
			break
		} else if err != nil {
			return "", err
		}
		if !s.Settings.Without.Learning { // the patterns do not depend on the fit
			s.Settings.Runs, s.Settings.Without.Search, s.Settings.Without.Refinement, s.Settings.Without.Shape = 1, true, true, true
		}
		_, result, err := s.calibrate(ctx, model, "one beat alone", target)
		if err != nil {
			return "", err
		}
		return likeliest(result), nil
	}
	return "none", nil
}
