package validation

import (
	"context"
	"fmt"
	"slices"

	"github.com/cardiotwin/cardiotwin/mesh"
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
	// choice and at two fixed sites, each with the delays that are truly best.
	BestMs         float64 `json:"best_ms"`
	ChosenMs       float64 `json:"chosen_ms"`
	MidLateralMs   float64 `json:"mid_lateral_ms"`
	BasalLateralMs float64 `json:"basal_lateral_ms"`
	// ChosenAsTimedMs is ChosenMs with the twin's delays too.
	ChosenAsTimedMs float64 `json:"chosen_as_timed_ms"`
}

// Pacing fits the built-in heart to each numbered subject's ECG, lets the twin
// choose an LV site beside an RV apical lead, and paces the subject's true heart.
func (s Study) Pacing(ctx context.Context, numbers []int) ([]PacedSubject, error) {
	model := s.model(sampledata.Heart())
	var outcomes []PacedSubject
	for _, n := range numbers {
		outcome, err := s.pacedSubject(ctx, model, n)
		if err != nil {
			return nil, fmt.Errorf("simulated patient %d: %w", n, err)
		}
		outcomes = append(outcomes, outcome)
	}
	return outcomes, nil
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
	basal := pacing.MidLateral()
	basal.AB = mesh.Segment(5).Centre().AB
	var shortenings []float64
	for _, lv := range append([]pacing.Lead{chosen.LV, pacing.MidLateral(), basal}, pacing.Places()...) {
		lv.DelayMs = rv.DelayMs
		ms, err := trueShortening(subject, lv, rv)
		if err != nil {
			return out, err
		}
		shortenings = append(shortenings, ms)
	}
	out.ChosenMs, out.MidLateralMs, out.BasalLateralMs, out.BestMs = shortenings[0], shortenings[1], shortenings[2], slices.Max(shortenings)
	return out, nil
}

// chooseSite sees only the subject's ECG.
func (s Study) chooseSite(ctx context.Context, model *twin.Model, subject *sampledata.Subject) (pacing.Site, error) {
	recording, err := subject.Recording()
	if err != nil {
		return pacing.Site{}, err
	}
	target, err := targetOf(recording, 1)
	if err != nil {
		return pacing.Site{}, err
	}
	fit, err := s.calibrate(ctx, model, subject.Name, target)
	if err != nil {
		return pacing.Site{}, err
	}
	search, err := pacing.New(model).Search(ctx, fit.Members, pacing.Options{RV: new(pacing.RVApex()), Workers: s.Workers})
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
