package twin

import (
	"fmt"
	"slices"
	"strings"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/eikonal"
	"github.com/cardiotwin/cardiotwin/optimizer"
)

// Preset names a calibration procedure.
type Preset string

const (
	// PresetDefault searches round a learned map, refines by gradient, and fits the pose.
	PresetDefault Preset = "default"
	// PresetPaper only searches, over each junction's four parameters.
	PresetPaper Preset = "paper"
)

// Loss names a measure of the distance between two ECGs.
type Loss string

const (
	// LossDefault is smooth: one positive scale, then bounded gains per lead.
	LossDefault Loss = "default"
	// LossPaper is eqs. 19–23: the best of 12 shifts, scales and offsets.
	LossPaper Loss = "paper"
)

// BeatType is what the user knows of how a beat starts.
type BeatType string

const (
	// BeatAuto weighs a focus against the conduction system. The zero BeatType means it too.
	BeatAuto BeatType = "auto"
	// BeatConducted rules a focus out, though not an accessory pathway.
	BeatConducted BeatType = "conducted"
	// BeatFocal says that the beat starts from one place in the muscle.
	BeatFocal BeatType = "focal"
)

// The limits that Settings.Validate enforces.
const (
	MaxRuns       = 200
	MaxJunctions  = 200
	MaxIterations = 10000
)

// Settings are all the choices that a calibration's result depends on.
type Settings struct {
	Preset    Preset `json:"preset"`
	Loss      Loss   `json:"loss"`
	Optimizer string `json:"optimizer"`
	// Seed is the first run's seed; each further run takes the next number.
	Seed      uint64 `json:"seed"`
	Runs      int    `json:"runs"`
	Junctions int    `json:"pmjs"`
	// Iterations is the length of the search stage.
	Iterations int `json:"iterations"`
	// Speeds are the nominal ones, which a fit scales to suit the patient.
	Speeds eikonal.Speeds `json:"speeds_m_per_s"`
	// LeaveOut lists leads that the fit does not see, and then predicts.
	LeaveOut []ecg.Lead `json:"leave_out"`
	BeatType BeatType   `json:"beat_type,omitempty"`
	// QRSOnly fits no T wave. PresetPaper never does.
	QRSOnly bool `json:"qrs_only,omitempty"`
	// Without switches off parts of PresetDefault, to measure what each adds.
	Without Ablation `json:"without,omitzero"`
}

// Ablation names parts of the default procedure.
type Ablation struct {
	// Search is the global optimizer. Without it the refinement starts from the prior's mean.
	Search bool `json:"search"`
	// Refinement is all that follows the search.
	Refinement bool `json:"refinement"`
	// Prior is all that ties the junctions together. Without it each is free, as in the paper.
	Prior bool `json:"prior"`
	// Learning is the learned prior. Without it the junctions follow a usual
	// Purkinje network, as in the first release.
	Learning bool `json:"learning,omitempty"`
	// Shape is the choice of the heart's shape: see Model.For.
	Shape bool `json:"shape,omitempty"`
	// Sinus is the strip's conducted beat, which is otherwise fitted beside an ectopic one.
	Sinus bool `json:"sinus,omitempty"`
}

// DefaultSettings returns the settings of PresetDefault.
func DefaultSettings() Settings {
	return Settings{
		Preset: PresetDefault, Loss: LossDefault, Optimizer: "fcpo",
		Seed: 1, Runs: 10, Junctions: 56, Iterations: 60,
		Speeds: eikonal.Speeds{Fibre: 0.65, Sheet: 0.4, Normal: 0.45, Endo: 0.85},
	}
}

// PaperSettings returns the settings of PresetPaper. The paper gives no
// junction count and no speeds: those are ours.
func PaperSettings() Settings {
	s := DefaultSettings()
	s.Preset, s.Loss, s.Junctions, s.Iterations = PresetPaper, LossPaper, 10, 100
	s.Speeds = eikonal.Speeds{Fibre: 0.65, Sheet: 0.4, Normal: 0.45, Endo: 1.2}
	return s
}

// Validate reports the first setting that cannot be used.
func (s Settings) Validate() error {
	switch {
	case presets[s.Preset] == nil:
		return fmt.Errorf("unknown preset %q; use default or paper", s.Preset)
	case s.Loss != LossDefault && s.Loss != LossPaper:
		return fmt.Errorf("unknown loss %q; use default or paper", s.Loss)
	case !slices.Contains([]BeatType{"", BeatAuto, BeatConducted, BeatFocal}, s.BeatType):
		return fmt.Errorf("unknown beat type %q; use auto, conducted or focal", s.BeatType)
	case !slices.Contains(optimizer.Names(), s.Optimizer):
		return fmt.Errorf("unknown optimizer %q; use one of %s", s.Optimizer, strings.Join(optimizer.Names(), ", "))
	case s.Runs < 1 || s.Runs > MaxRuns:
		return fmt.Errorf("%d runs; give from 1 to %d", s.Runs, MaxRuns)
	case s.Junctions < 1 || s.Junctions > MaxJunctions:
		return fmt.Errorf("%d junctions; give from 1 to %d", s.Junctions, MaxJunctions)
	case s.Iterations < 1 || s.Iterations > MaxIterations:
		return fmt.Errorf("%d iterations; give from 1 to %d", s.Iterations, MaxIterations)
	}
	for _, lead := range s.LeaveOut {
		if lead < 0 || lead >= ecg.NumLeads {
			return fmt.Errorf("there is no lead number %d to leave out", int(lead))
		}
	}
	return s.Speeds.Validate()
}
