package ecgio

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/ecg/ecgio/internal/arrayfile"
)

// description is what the other variables in a file say of a set of signals.
type description struct {
	// names has an entry for each signal; all are empty if none was found.
	names []string
	rates statedRates
	scale statedScale
	// times is numeric if the time of each sample is given.
	times    arrayfile.Array
	timeName string
}

// The names of variables, in lower case and without underscores.
var (
	samplingVariable = regexp.MustCompile(`^(?:ecg)?(?:fs|sr|sf|srate|sfreq|fsamp\w*|samp\w*(?:rate|freq\w*|hz)|samplespersec\w*)(?:ecg)?(?:hz)?$`)
	rateVariable     = regexp.MustCompile(`^(?:rate|freq|frequency|hz)(?:hz)?$`)
	gainVariable     = regexp.MustCompile(`^(?:adc)?gains?$`)
	unitVariable     = regexp.MustCompile(`^(?:ecg|signal|data)?units?$`)
)

// variableWord returns the last word of an array's name as those patterns take it.
func variableWord(a arrayfile.Array) string {
	_, last := splitName(a.Name)
	return strings.ReplaceAll(strings.ToLower(last), "_", "")
}

func isTimeVariable(a arrayfile.Array) bool {
	_, last := splitName(a.Name)
	return isTimeName(last) || last == "tm"
}

func mayDescribe(a arrayfile.Array) bool {
	word := variableWord(a)
	if !a.IsNumeric() {
		return unitVariable.MatchString(word) || countLeads(namesIn(a)) >= minLeads
	}
	return isTimeVariable(a) || samplingVariable.MatchString(word) || rateVariable.MatchString(word) || gainVariable.MatchString(word)
}

// namesIn returns a list of strings, or the words of a single one.
func namesIn(a arrayfile.Array) []string {
	if len(a.Text) == 1 {
		return strings.FieldsFunc(a.Text[0], isCommaOrSpace)
	}
	return a.Text
}

// elementOf returns the part of a name up to its last index: "ecgs(2)" of "ecgs(2).fs".
func elementOf(name string) string {
	owner, _ := splitName(name)
	return owner[:strings.LastIndexAny(owner, ")}")+1]
}

// describe looks among the variables nearest to the set first: its own struct's,
// then those of the struct around that. Those of another element of an array of structs never count.
func (s signalSet) describe() description {
	d := description{names: s.names}
	owner := s.name
	if s.names == nil {
		owner, _ = splitName(s.name)
	}
	for {
		var found description
		for _, a := range s.notes {
			rest, inside := strings.CutPrefix(a.Name, owner)
			if inside && (owner == "" || strings.IndexAny(rest, ".{") == 0) && strings.HasPrefix(s.name, elementOf(a.Name)) {
				found.learn(a, s)
			}
		}
		if d.names == nil {
			d.names = found.names
		}
		if len(d.rates.hz) == 0 {
			d.rates = statedRates{possibleRates(found.rates.hz), found.rates.explicit}
		}
		if !d.times.IsNumeric() {
			d.times, d.timeName = found.times, found.timeName
		}
		if d.scale = cmp.Or(d.scale, found.scale); owner == "" {
			break
		}
		owner, _ = splitName(owner)
	}
	if d.names == nil {
		d.names = make([]string, len(s.signals))
	}
	return d
}

// learn adds what a variable says of a set.
func (d *description) learn(a arrayfile.Array, s signalSet) {
	word := variableWord(a)
	if !a.IsNumeric() {
		if names := namesIn(a); len(names) == len(s.signals) && countLeads(names) >= minLeads {
			d.names = names
		} else if unitVariable.MatchString(word) && len(a.Text) > 0 {
			d.scale.unitMV, _ = unitMV(a.Text[0])
		}
		return
	}
	if a = a.Squeeze(); len(a.Shape) == 1 && a.Shape[0] == s.samples() && isTimeVariable(a) {
		d.times = a
		_, d.timeName = splitName(a.Name)
	}
	if len(a.Shape) > 1 || len(a.Shape) == 1 && a.Shape[0] != int64(len(s.signals)) {
		return
	}
	// A value may be given once for each signal.
	value := func() float64 {
		x, _ := a.Floats(0, append(slices.Clip(a.Shape), 1)[0])
		if x = slices.Compact(x); len(x) != 1 {
			return 0
		}
		return x[0]
	}
	switch {
	case samplingVariable.MatchString(word) && !d.rates.explicit:
		d.rates = statedRates{[]float64{value()}, true}
	case samplingVariable.MatchString(word), rateVariable.MatchString(word) && !d.rates.explicit:
		d.rates.hz = append(d.rates.hz, value())
	case gainVariable.MatchString(word) && value() >= minBareGain:
		d.scale.countMV = 1 / value()
	}
}

// clock measures the step of the times from one sample to another.
func (d description) clock(from, to int64) (clock, error) {
	if !d.times.IsNumeric() {
		return clock{}, errNoRate
	}
	times, err := d.times.Floats(from, min(to, d.times.Shape[0]))
	if err != nil {
		return clock{}, err
	}
	c, err := measureClock(times, false)
	if err != nil {
		return c, fmt.Errorf("%w: give the rate, as in --rate 500", err)
	}
	return c, nil
}

// timedRate returns the rate at which the times step, or 0.
func (d description) timedRate() (hz float64, err error) {
	times, err := d.clock(0, rateRows)
	if err == nil {
		hz, _ = times.rateHz(d.timeName)
	}
	return hz, err
}

// rate returns the sample rate that the variables give, held against some leads in mV.
func (d description) rate(picks []pick) (float64, []ecg.Warning, error) {
	timedHz, untimed := d.timedRate()
	doubted, rateHz, err := d.rates.against(timedHz)
	if err != nil || rateHz == 0 {
		return 0, nil, cmp.Or(err, untimed, errNoRate)
	}
	return doubted.choose(rateHz, picks)
}
