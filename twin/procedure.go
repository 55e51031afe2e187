package twin

import (
	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/twin/internal/core"
)

// presets gives each name its procedure. Start is the twin to refit, or nil.
var presets = map[Preset]func(s Settings, start *core.Twin) *core.Preset{
	PresetDefault: func(s Settings, start *core.Twin) *core.Preset {
		p := core.Default(s.Junctions)
		if s.Without.Learning || s.Without.Prior {
			p = core.Unlearned(s.Junctions)
		}
		if s.Without.Prior {
			p = p.WithoutNetwork(s.Junctions)
		}
		if s.Without.Search {
			p = p.WithoutSearch()
		}
		if s.Without.Refinement {
			p = p.WithoutRefinement()
		}
		if start != nil {
			p = p.RefiningFrom(start)
		}
		if !s.QRSOnly {
			p = p.WithRecovery()
		}
		return p
	},
	PresetPaper: func(s Settings, start *core.Twin) *core.Preset {
		if start != nil {
			return core.Paper(s.Junctions).SearchingFrom(start)
		}
		return core.Paper(s.Junctions)
	},
}

var losses = map[Loss]core.Loss{LossDefault: core.SmoothLoss, LossPaper: core.PaperLoss}

// procedure returns the stages and explanations that a job asks for.
func (j Job) procedure() *core.Preset {
	if j.Start == nil {
		return presets[j.Settings.Preset](j.Settings, nil)
	}
	return presets[j.Settings.Preset](j.Settings, new(j.Start.twin()))
}

// observe checks the settings and a target, and says how to compare a twin with it.
func (s Settings) observe(t *ecg.Target) (*core.Observation, error) {
	if err := s.Validate(); err != nil {
		return nil, err
	}
	o, err := core.NewObservation(t, losses[s.Loss], s.LeaveOut)
	if err != nil {
		return nil, err
	}
	o.KnownConducted = s.BeatType == BeatConducted
	o.KnownFocal = s.BeatType == BeatFocal || o.KnownFocal && !o.KnownConducted
	return o, nil
}
