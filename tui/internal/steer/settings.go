// Package steer holds the forms that change, export and save a calibration.
package steer

import (
	"cmp"
	"fmt"

	"github.com/cardiotwin/cardiotwin/optimizer"
	"github.com/cardiotwin/cardiotwin/sampledata"
	"github.com/cardiotwin/cardiotwin/tui/internal/form"
	"github.com/cardiotwin/cardiotwin/twin"
)

// Settings returns the form that edits some settings and, unless person is nil, what is
// known of the patient. Enter starts the work that apply makes of valid values.
func Settings(s twin.Settings, person *sampledata.Person, verb string, apply func(twin.Settings, sampledata.Person) form.Work) *form.Form {
	var p sampledata.Person
	f := &form.Form{
		Name: "Settings", Verb: verb, Fields: settingsFields(&s),
		Check:  func() error { return cmp.Or(s.Validate(), p.Validate()) },
		Submit: func() form.Work { return apply(s, p) },
	}
	preset := form.Choice("Preset", "The default searches, then refines. The paper's only searches. Either resets the fields above but the runs and the seed.",
		&s.Preset, string(twin.PresetDefault), string(twin.PresetPaper))
	preset.Changed = func() {
		defaults := twin.DefaultSettings()
		if twin.Preset(preset.Value) == twin.PresetPaper {
			defaults = twin.PaperSettings()
		}
		for i, field := range settingsFields(&defaults) {
			if i >= keptByPreset {
				f.Fields[i].Value = field.Value
			}
		}
	}
	tWave := &form.Field{
		Label: "T wave", Help: "Fit the T wave too, for the recovery; or the QRS alone, as --qrs-only does. The paper's preset never fits it.",
		Value: "fit", Choices: []string{"fit", "QRS only"}, Set: func(v string) error { s.QRSOnly = v != "fit"; return nil },
	}
	if s.QRSOnly {
		tWave.Value = "QRS only"
	}
	if f.Fields = append(f.Fields, preset, tWave); person != nil {
		p = *person
		f.Fields = append(f.Fields, personFields(&p)...)
	}
	return f
}

func personFields(p *sampledata.Person) []*form.Field {
	const unknown, narrows = "not known", " It narrows the built-in heart's shape; a new shape takes some seconds."
	sex := form.Choice("Sex", "The patient's."+narrows, &p.Sex, "", "female", "male")
	sex.Blank = unknown
	return []*form.Field{
		sex,
		form.Number("Height, cm", "The patient's."+narrows, unknown, &p.HeightCm),
		form.Number("Weight, kg", "The patient's."+narrows, unknown, &p.WeightKg),
		form.Number("LV diameter, mm", "The cavity at the end of diastole, from an echocardiogram."+narrows, unknown, &p.LVDiameterMm),
		form.Number("LV wall, mm", "The free wall's thickness, from an echocardiogram."+narrows, unknown, &p.LVWallMm),
	}
}

// keptByPreset counts the first fields, which a preset leaves alone.
const keptByPreset = 2

func settingsFields(s *twin.Settings) []*form.Field {
	const scaled = " A fit scales all four speeds together. New speeds need a new table, which takes some seconds."
	return []*form.Field{
		form.Whole("Runs", fmt.Sprintf("Independent fits that make the ensemble, up to %d. If nothing else changes, those that have finished are kept.", twin.MaxRuns), &s.Runs),
		form.Whole("Seed", "The first run's seed; each further run takes the next number.", &s.Seed),
		form.Whole("Junctions", fmt.Sprintf("Purkinje-myocyte junctions, from 1 to %d.", twin.MaxJunctions), &s.Junctions),
		form.Whole("Iterations", fmt.Sprintf("The length of the search, from 1 to %d.", twin.MaxIterations), &s.Iterations),
		form.Choice("Optimizer", "The method of the search.", &s.Optimizer, optimizer.Names()...),
		form.Choice("Loss", "The default is smooth, with one scale and bounded gains for each lead. The paper's takes the best shift, scale and offset.",
			&s.Loss, string(twin.LossDefault), string(twin.LossPaper)),
		form.Number("Fibre, m/s", "Along the fibres."+scaled, "", &s.Speeds.Fibre),
		form.Number("Sheet, m/s", "Across the wall."+scaled, "", &s.Speeds.Sheet),
		form.Number("Normal, m/s", "Across the fibres, in the wall."+scaled, "", &s.Speeds.Normal),
		form.Number("Endo, m/s", "Along the endocardium; 0 for none."+scaled, "", &s.Speeds.Endo),
	}
}
