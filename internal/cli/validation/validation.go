// Package validation measures how true a calibration is: on simulated patients
// and a heart whose activation is known, and against the labels of real records.
// A label only ever scores a fit; it never reaches one.
package validation

import (
	"context"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/internal/heartinput"
	"github.com/cardiotwin/cardiotwin/mesh"
	"github.com/cardiotwin/cardiotwin/sampledata"
	"github.com/cardiotwin/cardiotwin/twin"
)

// Variant is a procedure to measure.
type Variant struct {
	Name     string
	Settings twin.Settings
	// Unbounded replaces the torso with an unbounded conductor.
	Unbounded bool
	// Ellipsoid replaces the built-in heart with the ellipsoid one.
	Ellipsoid bool
}

// FirstRelease returns the procedure of the first release: the ellipsoid heart, with no learned prior.
func FirstRelease(s twin.Settings) Variant {
	s.Without = twin.Ablation{Learning: true}
	return Variant{Name: "first release", Settings: s, Ellipsoid: true}
}

// Ablations returns the variants that each lack one part of a procedure.
func Ablations(s twin.Settings) []Variant {
	without := func(name string, a twin.Ablation) Variant {
		v := Variant{Name: name, Settings: s}
		v.Settings.Without = a
		return v
	}
	return []Variant{
		without("no learning", twin.Ablation{Learning: true}),
		without("no shape", twin.Ablation{Shape: true}),
		without("no sinus", twin.Ablation{Sinus: true}),
		without("no search", twin.Ablation{Search: true}),
		without("no refinement", twin.Ablation{Refinement: true}),
		without("no prior", twin.Ablation{Prior: true}),
		{Name: "no torso", Settings: s, Unbounded: true},
		FirstRelease(s),
	}
}

// Study measures one variant.
type Study struct {
	Variant
	CacheDir string
	Workers  int
	// Started, if set, is told of each calibration before it begins, perhaps by several goroutines at once.
	Started func(name string)
}

// model returns that of a heart, in the variant's conductor.
func (s Study) model(h *mesh.Heart) *twin.Model {
	heart := *h
	heart.Torso.Unbounded = s.Unbounded
	return heartinput.Model(&heart, sampledata.Person{}, s.CacheDir)
}

// genericModel returns the one to fit where the patient's own heart is not given.
func (s Study) genericModel() (*twin.Model, error) {
	if s.Ellipsoid {
		return s.model(sampledata.Heart()), nil
	}
	h, err := sampledata.Person{}.Heart()
	if err != nil {
		return nil, err
	}
	return s.model(h), nil
}

// calibrate fits a beat on one core, as the program would. It also returns the model in the shape that was fitted.
func (s Study) calibrate(ctx context.Context, m *twin.Model, name string, target *ecg.Target, leaveOut ...ecg.Lead) (*twin.Model, *twin.Result, error) {
	if s.Started != nil {
		s.Started(name)
	}
	settings := s.Settings
	settings.LeaveOut = leaveOut
	m = m.For(target, settings)
	result, err := m.Calibrate(ctx, twin.Job{Target: target, Settings: settings, Workers: 1})
	return m, result, err
}

// targetOf returns a recording's commonest beat, or else its second shape, as a user would choose with --beat 2.
func targetOf(recording *ecg.Recording, second bool) (*ecg.Target, error) {
	analysis, err := ecg.Analyze(recording)
	if err != nil {
		return nil, err
	}
	if second && len(analysis.Morphologies) > 1 {
		return analysis.Target(ecg.Choice{Morphology: 2})
	}
	return analysis.Target(ecg.Choice{})
}
