package ecgio

import (
	"regexp"
	"strings"
)

var (
	// quantity matches a number with the words before it, and its unit if that is a known one.
	quantity = regexp.MustCompile(`([^\d]*?)` + numberPattern + `(?:[\s,;"']*(` + ratePattern + `|(?:m|u|µ|milli|micro)?s(?:ecs?|econds?)?|bpm|/\s*min|[muµ]?v|mm|bits?)\b)?`)
	rateUnit = regexp.MustCompile(`^(?:` + ratePattern + `)$`)
	// unitInLabel matches the end of "Sample rate (kHz):".
	unitInLabel = regexp.MustCompile(`(?:^|[^a-z])(khz|hz|ms|us|s)\W*$`)
	// aside matches a remark in brackets that has a number, and more words than a unit.
	aside = regexp.MustCompile(`\([^()]*\d[^()]*[a-z]{4}[^()]*\)|\([^()]*[a-z]{4}[^()]*\d[^()]*\)`)

	samplingWord = regexp.MustCompile(`sampl\w*[ _-]*(?:rate|freq|interval|period)|samples per sec|sampled at|abtast|chantillonnage|muestreo|campionamento|amostragem|采样[率频]|(?:^|[^a-z])(?:fs|f_s|srate|sfreq)(?:$|[^a-z])`)
	rateWord     = regexp.MustCompile(`^\W*(?:rate|(freq|sampling))`)
	// otherRate matches the words of a frequency that is not the sampling's.
	otherRate = regexp.MustCompile(`filt|pass|notch|mains|band|cut|\b(?:low|high|[lh][pf]f?|line|power|ac|hum|netz\w*|heart|pulse|hr|vent\w*|atrial|pac\w+|stim\w*|resp\w*|bpm)\b`)
)

const (
	ratePattern = `k?hz|hertz|sps|(?:samples?|points)?\s*(?:/|per)\s*s(?:ec|econd)?`
	// fieldSeparators part the fields of a title.
	fieldSeparators = ",;\t|"
	// minBareRateHz is the least number that may be a sample rate with only "Hz" or "rate" beside it.
	minBareRateHz = 200
)

// readRates returns the rates in a table's titles that are said to be of the
// sampling, or failing those, any called a rate or a frequency and any high number of Hz.
func readRates(titles []string) statedRates {
	var sampling, others []float64
	for _, title := range titles {
		title = strings.ToLower(title)
		if plain := aside.ReplaceAllString(title, ""); samplingWord.MatchString(plain) {
			title = plain
		}
		var label string
		goesOn := false
		for _, at := range quantity.FindAllStringSubmatchIndex(title, -1) {
			words, digits, unit := title[at[2]:at[3]], title[at[4]:at[5]], title[max(at[6], 0):max(at[7], 0)]
			// A number with no words of its own, as at the end of "band 0.05 - 250 Hz", has those of the one before.
			if isRangeEnd := strings.Trim(words, " -–~to") == "" && words != ""; !isRangeEnd && !goesOn {
				label = words
			}
			if m := unitInLabel.FindStringSubmatch(words); m != nil && unit == "" {
				unit = m[1]
			}
			hz, isInterval := hertz(digits, unit)
			// So has the one after a number that is part of the words, as in "sample rate of the 12 leads: 500".
			goesOn = !goesOn && unit == "" && strings.ContainsAny(title[at[1]:min(at[1]+1, len(title))], " -") && hz < 20 && samplingWord.MatchString(label)
			switch named := rateWord.FindStringSubmatch(label); {
			case hz == 0:
			case isOfSampling(label):
				sampling = append(sampling, hz)
			case isInterval, otherRate.MatchString(lastField(label)), otherRate.MatchString(remark(title[at[1]:])):
			case named != nil && (unit != "" || named[1] != ""), (named != nil || unit != "") && hz >= minBareRateHz:
				others = append(others, hz)
			}
		}
	}
	// A rate that no ECG has may be another signal's. Alone, it is kept for the error to name.
	if possible := possibleRates(sampling); len(possible) > 0 {
		return statedRates{possible, true}
	} else if len(sampling) > 0 {
		return statedRates{sampling[:1], true}
	}
	return statedRates{hz: possibleRates(others)}
}

// isOfSampling reports whether the last thing that a label speaks of is the sampling.
func isOfSampling(label string) bool {
	all := samplingWord.FindAllStringIndex(label, -1)
	return all != nil && !otherRate.MatchString(label[all[len(all)-1][1]:]) && samplingWord.MatchString(lastField(label))
}

// lastField returns the last field of a label that has a word other than a unit.
func lastField(label string) string {
	for end := len(label); end > 0; {
		start := strings.LastIndexAny(label[:end], fieldSeparators)
		if field := label[start+1 : end]; hasWord.MatchString(unitInLabel.ReplaceAllString(field, "")) {
			return field
		}
		end = start
	}
	return label
}

// remark returns the words that end a number's field, as in "250 Hz low-pass".
// Words that lead to another number are that one's.
func remark(rest string) string {
	end := strings.IndexAny(rest, fieldSeparators+"0123456789")
	if end < 0 {
		return rest
	} else if strings.ContainsRune(fieldSeparators, rune(rest[end])) {
		return rest[:end]
	}
	return ""
}

// hertz reads a rate, or the interval between samples. It gives 0 for any other quantity.
func hertz(digits, unit string) (hz float64, isInterval bool) {
	v, _ := parseNumber(digits)
	short := unit // "ms" for "msec" and "milliseconds"
	if prefix, _, found := strings.Cut(unit, "sec"); found {
		short = strings.Replace(strings.Replace(prefix, "milli", "m", 1), "micro", "u", 1) + "s"
	}
	switch perSecond := unitsInASecond[short]; {
	case v == 0:
		return 0, false
	case perSecond != 0:
		return roundRate(perSecond / v), true
	case unit != "" && !rateUnit.MatchString(unit):
		return 0, false
	case unit == "khz", grouped.MatchString(digits) && v < 10: // no ECG is sampled at "1,000" Hz in the decimal sense
		return 1000 * v, false
	}
	return v, false
}
