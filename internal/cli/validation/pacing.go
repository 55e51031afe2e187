package validation

import (
	"context"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/cardiotwin/cardiotwin/internal/parallel"
	"github.com/cardiotwin/cardiotwin/sampledata"
	"github.com/cardiotwin/cardiotwin/twin"
	"github.com/cardiotwin/cardiotwin/twin/pacing"
)

// PacedSubject is what biventricular pacing truly does to one simulated
// patient. A shortening is of the total activation time, in ms.
type PacedSubject struct {
	Number     int     `json:"number"`
	BaselineMs float64 `json:"baseline_ms"`
	// Site is the twin's choice, and PredictedMs the shortening that it expects.
	Site        string  `json:"site"`
	PredictedMs float64 `json:"predicted_ms"`
	// These are the true shortenings at the best of pacing.Places, at the twin's
	// choice and at the mid-lateral wall, each with the delays that are truly best.
	BestMs       float64 `json:"best_ms"`
	ChosenMs     float64 `json:"chosen_ms"`
	MidLateralMs float64 `json:"mid_lateral_ms"`
	// ByPlaceMs has that at each of pacing.Places.
	ByPlaceMs []float64 `json:"by_place_ms"`
	// ChosenAsTimedMs is ChosenMs with the twin's delays too.
	ChosenAsTimedMs float64 `json:"chosen_as_timed_ms"`
}

// Pacing fits the built-in heart to the ECGs of simulated patients with LBBB, lets each twin
// choose an LV site beside an RV apical lead, and paces the patient's true heart.
func (s Study) Pacing(ctx context.Context) ([]PacedSubject, error) {
	const patients = 20
	model, err := s.genericModel()
	if err != nil {
		return nil, err
	}
	outcomes := make([]PacedSubject, patients)
	return outcomes, parallel.Each(ctx, s.Workers, patients, func(ctx context.Context, i int) (err error) {
		number := 12*(i/2) + 1 + 4*(i%2) // subjects 1 and 5 of each dozen have LBBB
		if outcomes[i], err = s.pacedSubject(ctx, model, number); err != nil {
			return fmt.Errorf("simulated patient %d: %w", number, err)
		}
		return nil
	})
}

func (s Study) pacedSubject(ctx context.Context, model *twin.Model, n int) (PacedSubject, error) {
	subject, err := sampledata.NewSubject(n, s.CacheDir)
	if err != nil {
		return PacedSubject{}, err
	}
	chosen, err := s.chooseSite(ctx, model, subject)
	if err != nil {
		return PacedSubject{}, err
	}
	out := PacedSubject{Number: n, BaselineMs: subject.Activation.TotalMs(), Site: chosen.Name, PredictedMs: chosen.ShorteningMs}
	if out.ChosenAsTimedMs, err = trueShortening(subject, chosen.LV, *chosen.RV); err != nil {
		return out, err
	}
	// No timing beats firing both leads as the subject's own wave begins.
	rv := pacing.RVApex()
	rv.DelayMs, _ = subject.Activation.Range()
	var shortenings []float64
	for _, lv := range append([]pacing.Lead{chosen.LV, pacing.MidLateral()}, pacing.Places()...) {
		lv.DelayMs = rv.DelayMs
		ms, err := trueShortening(subject, lv, rv)
		if err != nil {
			return out, err
		}
		shortenings = append(shortenings, ms)
	}
	out.ChosenMs, out.MidLateralMs, out.ByPlaceMs, out.BestMs = shortenings[0], shortenings[1], shortenings[2:], slices.Max(shortenings)
	return out, nil
}

// chooseSite sees only the subject's ECG.
func (s Study) chooseSite(ctx context.Context, model *twin.Model, subject *sampledata.Subject) (pacing.Site, error) {
	recording, err := subject.Recording()
	if err != nil {
		return pacing.Site{}, err
	}
	target, err := targetOf(recording, false)
	if err != nil {
		return pacing.Site{}, err
	}
	model, fit, err := s.calibrate(ctx, model, subject.Name, target)
	if err != nil {
		return pacing.Site{}, err
	}
	search, err := pacing.New(model).Search(ctx, fit.Members, pacing.Options{RV: new(pacing.RVApex()), Workers: 1})
	if err != nil {
		return pacing.Site{}, err
	}
	return search.Sites[0], nil
}

func trueShortening(subject *sampledata.Subject, leads ...pacing.Lead) (float64, error) {
	var stimuli []twin.Junction
	for _, l := range leads {
		stimuli = append(stimuli, twin.Junction{Coord: l.Coord(), OnsetMs: l.DelayMs})
	}
	paced, err := subject.Pace(stimuli, true)
	return subject.Activation.TotalMs() - pacing.Setting{Leads: leads}.TotalMs(paced), err
}

// paced sets the twins' sites beside the best one place for all, which needs no twin.
func (f *figures) paced(cases []PacedSubject) {
	if len(cases) == 0 {
		return
	}
	meanMs := func(value func(PacedSubject) float64) float64 { return mean(values(cases, value)) }
	sumsMs := make([]float64, len(pacing.Places()))
	for _, s := range cases {
		floats.Add(sumsMs, s.ByPlaceMs)
	}
	fixed, bestMs := floats.MaxIdx(sumsMs), meanMs(func(s PacedSubject) float64 { return s.BestMs })
	gainsMs := values(cases, func(s PacedSubject) float64 { return s.ChosenMs - s.ByPlaceMs[fixed] })
	f.set = "Simulated LBBB, paced"
	f.add("best possible shortening, mean, ms", "%.0f", bestMs)
	f.percent("  share of it at the twin's site", meanMs(func(s PacedSubject) float64 { return s.ChosenMs })/bestMs)
	f.percent("  with the twin's delays too", meanMs(func(s PacedSubject) float64 { return s.ChosenAsTimedMs })/bestMs)
	f.percent("  at the mid-lateral wall", meanMs(func(s PacedSubject) float64 { return s.MidLateralMs })/bestMs)
	f.percent("  at the best fixed site, "+pacing.Places()[fixed].Place(), meanMs(func(s PacedSubject) float64 { return s.ByPlaceMs[fixed] })/bestMs)
	f.add("gain over that site, mean, ms", "%.1f", mean(gainsMs))
	f.add("  its standard error", "%.1f", stat.StdErr(stat.StdDev(gainsMs, nil), float64(len(cases))))
	f.add("shortening that the twin expects, mean, ms", "%.0f", meanMs(func(s PacedSubject) float64 { return s.PredictedMs }))
}
