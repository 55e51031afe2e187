package ecgio

import (
	"regexp"
	"slices"
	"strings"
)

var (
	// quantity matches a number with the words before it and its unit.
	quantity     = regexp.MustCompile(`([^\d]*?)` + numberPattern + `[\s,;"']*(khz|hz|sps|samples?\s*(?:/|per)\s*s\w*|points\s*/\s*s\w*|/\s*s\b|/\s*min|%|\pL*)`)
	samplingWord = regexp.MustCompile(`sampl\w*[ _-]*(?:rate|freq)|samples per sec|sampled at|abtast|chantillonnage|muestreo|campionamento|amostragem|采样[率频]|\b(?:fs|f_s|srate|sfreq)\b`)
	intervalWord = regexp.MustCompile(`sampl\w*[ _-]*(?:interval|period)`)
	rateWord     = regexp.MustCompile(`^\W*(?:rate|freq\w*|sampling)\b`)
	// otherRate matches the words of a frequency that is not the sampling's.
	otherRate   = regexp.MustCompile(`filt|pass|notch|mains|band|cut|\b(?:low|high|[lh][pf]f?|line|power|ac|hum|netz\w*|heart|pulse|hr|vent\w*|atrial|pac\w+|stim\w*|resp\w*|bpm)\b`)
	unitInLabel = regexp.MustCompile(`\b(khz|hz|ms|us|s)\W*$`)
	aside       = regexp.MustCompile(`\([^()]*\d[^()]*[a-z]{4}[^()]*\)|\([^()]*[a-z]{4}[^()]*\d[^()]*\)`)
)

// minBareRateHz is the least number with nothing but "Hz" beside it that may be a sample rate.
const minBareRateHz = 200

// readRates returns the rates that are said to be of the sampling, or failing
// those, the ones called a rate or a frequency, or else any high number of Hz.
func readRates(titles []string) statedRates {
	var sampling, named, bare []float64
	for _, title := range titles {
		title = strings.ToLower(title)
		if samplingWord.MatchString(aside.ReplaceAllString(title, "")) {
			title = aside.ReplaceAllString(title, "")
		}
		isOther := false
		for _, at := range quantity.FindAllStringSubmatchIndex(title, -1) {
			label, digits, unit := title[at[2]:at[3]], title[at[4]:at[5]], title[at[6]:at[7]]
			if !isRateUnit(unit) && unitsInASecond[secondsUnit(unit)] == 0 && len(unit) > 3 {
				unit = "" // the first word of the next label
			}
			if m := unitInLabel.FindStringSubmatch(label); m != nil && unit == "" {
				unit = m[1]
			}
			// A number with no words of its own, such as the end of "0.05 - 250 Hz", goes with the one before.
			if hasWord.MatchString(label) {
				isOther = otherRate.MatchString(lastField(label))
			}
			after, _, _ := strings.Cut(strings.NewReplacer(";", ",", "\t", ",", "|", ",").Replace(title[at[1]:min(len(title), at[1]+24)]), ",")
			hz, isInterval := hertz(digits, unit)
			switch {
			case hz == 0, isOther:
			case samplingWord.MatchString(label), isInterval && intervalWord.MatchString(label):
				sampling = append(sampling, hz)
			case isInterval, otherRate.MatchString(after) && !hasDigit.MatchString(after):
			case rateWord.MatchString(label) && (unit != "" || hz >= minBareRateHz):
				named = append(named, hz)
			case unit != "" && hz >= minBareRateHz:
				bare = append(bare, hz)
			}
		}
	}
	// A rate that no ECG has may be another signal's. Alone, it is kept for the error to name.
	if possible := possibleRates(sampling); len(possible) > 0 {
		return statedRates{possible, true}
	} else if len(sampling) > 0 {
		return statedRates{sampling[:1], true}
	}
	return statedRates{hz: possibleRates(append(named, bare...))}
}

// lastField returns the end of a label, from its last separator that has a word after it.
func lastField(label string) string {
	fields := strings.FieldsFunc(label, func(r rune) bool { return strings.ContainsRune(",;\t|", r) })
	for _, field := range slices.Backward(fields) {
		if hasWord.MatchString(field) {
			return field
		}
	}
	return label
}

func isRateUnit(unit string) bool {
	return unit == "hz" || unit == "khz" || unit == "hertz" || unit == "sps" || strings.Contains(unit, "sample") || strings.Contains(unit, "/") && !strings.Contains(unit, "min")
}

// secondsUnit shortens "sec", "msec" and "seconds" to the keys of unitsInASecond.
func secondsUnit(unit string) string {
	if prefix, _, found := strings.Cut(unit, "sec"); found {
		return strings.NewReplacer("milli", "m", "micro", "u").Replace(prefix) + "s"
	}
	return unit
}

// hertz reads a rate, or the interval between samples. It gives 0 for any other quantity.
func hertz(digits, unit string) (hz float64, isInterval bool) {
	v, _ := parseNumber(digits)
	switch perSecond := unitsInASecond[secondsUnit(unit)]; {
	case v == 0:
		return 0, false
	case perSecond != 0:
		return roundRate(perSecond / v), true
	case unit != "" && !isRateUnit(unit):
		return 0, false
	case unit == "khz", grouped.MatchString(digits) && v < 10: // no ECG is sampled at "1,000" Hz in the decimal sense
		return 1000 * v, false
	}
	return v, false
}
