package ecginput

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/ecg/ecgio"
)

// EctopicBeat is the word that --beat takes in place of a number.
const EctopicBeat = "ectopic"

// SetBeat reads a value of --beat into a choice.
func SetBeat(choice *ecg.Choice, text string) error {
	number, err := strconv.ParseInt(text, 0, 0)
	choice.Morphology, choice.Ectopic = int(number), strings.EqualFold(text, EctopicBeat)
	if choice.Ectopic {
		return nil
	}
	return err
}

// ColumnPrefix turns the name of a flag into the title of the manifest's column
// that overrides it. Users' own tables have columns such as rate and qrs.
const ColumnPrefix = "ecg_"

// Overrides are one record's own values of the flags of these names, as a
// manifest writes them. An empty one leaves the flag's value.
type Overrides struct{ Rate, Units, Gain, Leads, Beat, QRS string }

// override is a value with the name of its flag.
type override struct{ flag, text string }

func (v Overrides) all() []override {
	return []override{{"rate", v.Rate}, {"units", v.Units}, {"gain", v.Gain}, {"leads", v.Leads}, {"beat", v.Beat}, {"qrs", v.QRS}}
}

// CanOverride reports whether a manifest has a column for the flag of a name.
func CanOverride(flag string) bool {
	return slices.Contains(Overrides{}.all(), override{flag: flag})
}

// String lists the values that are given, and is empty if none is. Cohorts keep
// its hash in their fingerprints and names, so its form must stay.
func (v Overrides) String() string {
	var given []string
	for _, o := range v.all() {
		if o.text != "" {
			given = append(given, fmt.Sprintf("%s%s %q", ColumnPrefix, o.flag, o.text))
		}
	}
	return strings.Join(given, ", ")
}

// Apply returns the flags' options and choice with the overrides in place. An error names the column.
func (v Overrides) Apply(o ecgio.Options, c ecg.Choice) (ecgio.Options, ecg.Choice, error) {
	if v == (Overrides{}) {
		return o, c, nil
	}
	if v.Units+v.Gain != "" { // both set the scale, so either replaces both flags
		o.Units, o.GainPerMV = v.Units, 0
	}
	if v.Leads != "" {
		o.Leads = strings.Split(v.Leads, ",")
	}
	for _, err := range []error{setPositive(&o.RateHz, "rate", v.Rate), setPositive(&o.GainPerMV, "gain", v.Gain), v.choose(&c)} {
		if err != nil {
			return o, c, v.inColumns(err)
		}
	}
	if err := o.Check(); err != nil {
		return o, c, v.inColumns(err)
	}
	return o, c, nil
}

func setPositive(x *float64, flag, text string) (err error) {
	if text == "" {
		return nil
	}
	if *x, err = strconv.ParseFloat(text, 64); err != nil || !(*x > 0) {
		return fmt.Errorf("--%s is %.20q; give a number above 0, with no unit or decimal comma", flag, text)
	}
	return nil
}

func (v Overrides) choose(c *ecg.Choice) (err error) {
	if v.Beat != "" {
		if SetBeat(c, v.Beat) != nil || c.Morphology < 1 && !c.Ectopic {
			return fmt.Errorf("--beat is %.20q; give a whole number, from 1 for the commonest shape, or %s", v.Beat, EctopicBeat)
		}
	}
	if v.QRS != "" {
		if v.Beat == "" && c.Morphology == 1 { // the default gives way, since the window names the beat
			c.Morphology = 0
		}
		c.OnsetMs, c.OffsetMs = 0, 0
		c.InFile, err = ecg.ParseQRSWindow(v.QRS)
	}
	return err
}

// inColumns rewords an error about flags as one about the columns that replaced them.
func (v Overrides) inColumns(err error) error {
	text := err.Error()
	for _, o := range v.all() {
		if o.text != "" {
			text = strings.ReplaceAll(text, "--"+o.flag, ColumnPrefix+o.flag)
		}
	}
	return errors.New(text)
}
