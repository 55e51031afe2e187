// Package validation measures how true a calibration is: on simulated patients
// and a heart whose activation is known, and against the labels of real records.
// A label only ever scores a fit; it never reaches one.
package validation

import (
	"context"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/mesh"
	"github.com/cardiotwin/cardiotwin/twin"
)

// Variant is a procedure to measure.
type Variant struct {
	Name     string
	Settings twin.Settings
	// Unbounded replaces the torso with an unbounded conductor.
	Unbounded bool
}

// Ablations returns the variants that each lack one part of a procedure.
func Ablations(s twin.Settings) []Variant {
	without := func(name string, a twin.Ablation) Variant {
		v := Variant{Name: name, Settings: s}
		v.Settings.Without = a
		return v
	}
	return []Variant{
		without("no search", twin.Ablation{Search: true}),
		without("no refinement", twin.Ablation{Refinement: true}),
		without("no prior", twin.Ablation{Prior: true}),
		{Name: "no torso", Settings: s, Unbounded: true},
	}
}

// Study measures one variant.
type Study struct {
	Variant
	CacheDir string
	Workers  int
	// Started, if set, is told of each calibration before it begins.
	Started func(name string)
}

func (s Study) model(h *mesh.Heart) *twin.Model {
	heart := *h
	heart.Torso.Unbounded = s.Unbounded
	return twin.NewModel(&heart, twin.ModelOptions{CacheDir: s.CacheDir})
}

func (s Study) calibrate(ctx context.Context, m *twin.Model, name string, target *ecg.Target, leaveOut ...ecg.Lead) (*twin.Result, error) {
	if s.Started != nil {
		s.Started(name)
	}
	settings := s.Settings
	settings.LeaveOut = leaveOut
	return m.Calibrate(ctx, twin.Job{Target: target, Settings: settings, Workers: s.Workers})
}

func targetOf(recording *ecg.Recording, morphology int) (*ecg.Target, error) {
	analysis, err := ecg.Analyze(recording)
	if err != nil {
		return nil, err
	}
	return analysis.Target(ecg.Choice{Morphology: morphology})
}
