package validation

import (
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/internal/parallel"
	"github.com/cardiotwin/cardiotwin/twin"
)

// TWave is the outcome for the T wave of one labelled record.
type TWave struct {
	Record string `json:"record"`
	Group  string `json:"group"`
	// Fit is of the commonest beat, and nil if that has no T wave.
	Fit          *twin.TWaveFit `json:"fit"`
	MeanAPDMs    float64        `json:"mean_apd_ms"`
	DispersionMs float64        `json:"dispersion_ms"`
	// Predicted is an ectopic beat's T wave, from its QRS and the conducted beat's durations.
	// Mirrored is the plain guess at it. Both are nil if the record has no such pair of beats.
	Predicted *Prediction `json:"predicted,omitempty"`
	Mirrored  *Prediction `json:"mirrored,omitempty"`
}

// Prediction compares a T wave that was never fitted with the measured one.
type Prediction struct {
	twin.TWaveFit
	// AngleDeg lies between the two waves' areas, as vectors over the leads. It does not depend on their timing.
	AngleDeg float64 `json:"angle_deg"`
}

// TWaves fits the whole beats of the records that labels.tsv in a folder lists.
func (s Study) TWaves(ctx context.Context, dir string, half Half) ([]TWave, error) {
	records, err := listLabelled(dir, half)
	if err != nil {
		return nil, err
	}
	model, err := s.genericModel()
	if err != nil {
		return nil, err
	}
	waves := make([]TWave, len(records))
	return waves, parallel.Each(ctx, s.Workers, len(records), func(ctx context.Context, i int) error {
		waves[i] = TWave{Record: records[i].Record, Group: records[i].Group}
		_, analysis, err := records[i].analyse(dir)
		if err == nil {
			err = s.tWave(ctx, model, analysis, &waves[i])
		}
		if err != nil {
			return fmt.Errorf("%s: %w", records[i].Record, err)
		}
		return nil
	})
}

func (s Study) tWave(ctx context.Context, generic *twin.Model, a *ecg.Analysis, out *TWave) error {
	target, err := a.Target(ecg.Choice{})
	if err != nil {
		return err
	}
	model, result, err := s.calibrate(ctx, generic, out.Record, target)
	if err != nil {
		return err
	}
	if p := result.Repolarisation; p != nil {
		out.Fit, out.MeanAPDMs, out.DispersionMs = &p.TWaveFit, p.MeanAPDMs, p.DispersionMs
	}
	numbers := a.Ectopics()
	if len(numbers) == 0 {
		return nil
	}
	ectopic, err := a.Target(ecg.Choice{Morphology: numbers[0]})
	if err != nil || ectopic.QTMs == 0 || ectopic.Sinus == nil || ectopic.Sinus.QTMs == 0 {
		return nil // there is nothing to predict, or nothing to predict it from
	}
	if ectopic.Sinus.Morphology != target.Morphology {
		if model, result, err = s.calibrate(ctx, generic, out.Record, ectopic.Sinus); err != nil {
			return err
		}
	}
	if result.Repolarisation == nil {
		return nil
	}
	settings := s.Settings
	settings.QRSOnly = true
	fitted, err := model.Calibrate(ctx, twin.Job{Target: ectopic, Settings: settings, Workers: 1})
	if err != nil {
		return err
	}
	return out.predict(model, ectopic, result, fitted)
}

// The constants of the two predictions were chosen on the tuning half.
const (
	// shortening is the share of its duration that a beat loses, over the share by which it is early.
	shortening = 0.1
	// The mirrored wave has mirroredShare of the QRS's area, and ends mirroredDelay later
	// than the conducted beat's for each ms by which its QRS is longer.
	mirroredShare, mirroredDelay = 0.8, 0.2
)

// predict averages what each pair of runs predicts. Of the ectopic beat it uses only the QRS and how early it came.
func (out *TWave) predict(model *twin.Model, ectopic *ecg.Target, sinus, fitted *twin.Result) error {
	var predicted ecg.Signal
	earlyMs := float32(shortening * max(ectopic.Rhythm.Prematurity, 0) * sinus.Repolarisation.MeanAPDMs)
	for i, m := range fitted.Members {
		member, recovery := *m, *sinus.Members[i].Recovery
		recovery.Times, member.Recovery = sinus.Members[i].RecoveryAfter(m.Activation), &recovery
		for node := range recovery.Times {
			recovery.Times[node] -= earlyMs
		}
		whole, err := model.WholeBeat(&member, -ecg.MarginMs, ectopic.Whole.Len())
		if err != nil {
			return err
		}
		for lead, mv := range whole {
			if i == 0 {
				predicted[lead] = make([]float64, ectopic.Whole.Len())
			}
			floats.AddScaled(predicted[lead], 1/float64(len(fitted.Members)), mv[:ectopic.Whole.Len()])
		}
	}
	out.Predicted, out.Mirrored = comparePrediction(ectopic, &predicted), comparePrediction(ectopic, mirrored(ectopic))
	return nil
}

// mirrored is the plain guess: in each lead, one usual hump whose area opposes that of the QRS.
func mirrored(t *ecg.Target) *ecg.Signal {
	const topToEndMs, riseMs, fallMs = 105, 85, 42
	hump := make([]float64, t.Whole.Len())
	top := ecg.MarginMs + t.Sinus.QTMs + mirroredDelay*(t.QRSMs-t.Sinus.QRSMs) - topToEndMs
	for i := t.Leads.Len() - 1; i < len(hump); i++ {
		z := (float64(i) - top) / riseMs
		if z > 0 {
			z *= float64(riseMs) / fallMs
		}
		hump[i] = math.Exp(-z * z / 2)
	}
	var guess ecg.Signal
	for lead, qrs := range t.Leads {
		guess[lead] = floats.ScaleTo(make([]float64, len(hump)), -mirroredShare*floats.Sum(qrs)/floats.Sum(hump), hump)
	}
	return &guess
}

func comparePrediction(t *ecg.Target, guess *ecg.Signal) *Prediction {
	var got, want []float64
	from, to := t.Leads.Len()-1, ecg.MarginMs+int(t.QTMs)+1
	for lead := range ecg.NumLeads {
		if !t.Unusable[lead] {
			got, want = append(got, floats.Sum(guess[lead][from:to])), append(want, floats.Sum(t.Whole[lead][from:to]))
		}
	}
	cosine := floats.Dot(got, want) / floats.Norm(got, 2) / floats.Norm(want, 2)
	return &Prediction{twin.CompareTWave(t, guess, nil), math.Acos(min(max(cosine, -1), 1)) * 180 / math.Pi}
}

func (f *figures) tWaves(all []TWave) {
	f.set = "PTB-XL, T waves"
	found := func(w TWave) bool { return w.Fit != nil }
	count(f, "T wave found", all, found)
	fitted := where(all, found)
	f.add("RMSE, median, mV", "%.3f", median(values(fitted, func(w TWave) float64 { return w.Fit.RMSEMV })))
	f.add("correlation, median", "%.3f", median(values(fitted, func(w TWave) float64 { return w.Fit.Correlation })))
	normal := where(fitted, func(w TWave) bool { return w.Group == "normal" })
	for _, p := range []float64{0.05, 0.5, 0.95} {
		f.add(fmt.Sprintf("normal: mean duration, %.0fth centile, ms", 100*p), "%.0f", quantile(values(normal, func(w TWave) float64 { return w.MeanAPDMs }), p))
		f.add(fmt.Sprintf("normal: dispersion, %.0fth centile, ms", 100*p), "%.0f", quantile(values(normal, func(w TWave) float64 { return w.DispersionMs }), p))
	}
	pairs := where(all, func(w TWave) bool { return w.Predicted != nil })
	count(f, "ectopic T wave: closer than the mirrored QRS", pairs, func(w TWave) bool { return w.Predicted.RMSEMV < w.Mirrored.RMSEMV })
	both := func(name, format string, value func(*Prediction) float64) {
		f.add("ectopic T wave: "+name, format, median(values(pairs, func(w TWave) float64 { return value(w.Predicted) })))
		f.add("mirrored QRS: "+name, format, median(values(pairs, func(w TWave) float64 { return value(w.Mirrored) })))
	}
	both("RMSE, median, mV", "%.3f", func(p *Prediction) float64 { return p.RMSEMV })
	both("correlation, median", "%.2f", func(p *Prediction) float64 { return p.Correlation })
	both("angle, median, degrees", "%.0f", func(p *Prediction) float64 { return p.AngleDeg })
}
