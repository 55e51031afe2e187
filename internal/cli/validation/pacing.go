package validation

import (
	"context"
	"fmt"
	"slices"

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

// Pacing fits the built-in heart to each numbered subject's ECG, lets the twin
// choose an LV site beside an RV apical lead, and paces the subject's true heart.
func (s Study) Pacing(ctx context.Context, numbers []int) ([]PacedSubject, error) {
	model, err := s.genericModel()
	if err != nil {
		return nil, err
	}
	outcomes := make([]PacedSubject, len(numbers))
	return outcomes, parallel.Each(ctx, s.Workers, len(numbers), func(ctx context.Context, i int) (err error) {
		if outcomes[i], err = s.pacedSubject(ctx, model, numbers[i]); err != nil {
			return fmt.Errorf("simulated patient %d: %w", numbers[i], err)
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
