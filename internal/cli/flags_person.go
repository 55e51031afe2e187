package cli

import (
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/sampledata"
	"github.com/cardiotwin/cardiotwin/twin/cohort"
)

// personFlags say what is known of a patient, as text, so that a manifest's cells are read in the same way.
type personFlags cohort.Person

func (f *personFlags) add(cmd *cobra.Command) {
	addFlags(cmd, "Patient (each narrows the built-in heart's shape)", func(flags *pflag.FlagSet) {
		flags.StringVar(&f.Sex, "sex", "", "`SEX`: female or male")
		flags.StringVar(&f.Height, "height", "", "height in `CM`")
		flags.StringVar(&f.Weight, "weight", "", "weight in `KG`")
		flags.StringVar(&f.LVDiameter, "lv-diameter", "", "the LV cavity at the end of diastole, in `MM`, from an echocardiogram")
		flags.StringVar(&f.LVWall, "lv-wall", "", "the LV free wall's thickness, in `MM`, likewise")
	})
	completeWith(cmd, "sex", "female", "male")
}

func (f *personFlags) person() (p sampledata.Person, err error) {
	switch p.Sex = strings.ToLower(f.Sex); p.Sex {
	case "f":
		p.Sex = "female"
	case "m":
		p.Sex = "male"
	}
	for _, value := range []struct {
		flag, text string
		into       *float64
	}{{"height", f.Height, &p.HeightCm}, {"weight", f.Weight, &p.WeightKg}, {"lv-diameter", f.LVDiameter, &p.LVDiameterMm}, {"lv-wall", f.LVWall, &p.LVWallMm}} {
		if value.text == "" {
			continue
		}
		if *value.into, err = strconv.ParseFloat(strings.Replace(value.text, ",", ".", 1), 64); err != nil || !(*value.into > 0) {
			return p, usagef("--%s is %.20q; give a positive number, without its unit", value.flag, value.text)
		}
	}
	if err := p.Validate(); err != nil {
		return p, usageError{err}
	}
	return p, nil
}

// usable leaves out what cannot be read, with a warning. A manifest's columns of
// these names may have been written for another purpose, such as a sex of 0 or 1.
func (f personFlags) usable() (kept personFlags, warnings []ecg.Warning) {
	for _, cell := range []struct {
		text string
		kept *string
	}{{f.Sex, &kept.Sex}, {f.Height, &kept.Height}, {f.Weight, &kept.Weight}, {f.LVDiameter, &kept.LVDiameter}, {f.LVWall, &kept.LVWall}} {
		*cell.kept = cell.text
		if _, err := kept.person(); err != nil {
			*cell.kept = ""
			warnings = append(warnings, ecg.Warnf(ecg.WarnAssumed, "a cell of the manifest is taken as not known: %v", err))
		}
	}
	return kept, warnings
}
