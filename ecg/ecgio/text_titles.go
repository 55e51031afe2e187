package ecgio

import (
	"regexp"
	"strings"
)

const (
	numberPattern = `(\d+(?:[.,]\d+)?(?:e[-+]?\d+)?)`
	unitPattern   = `([muµμn]?v|(?:milli|micro|nano)?volts?)`
)

var (
	gainTitle = regexp.MustCompile(`\bgain[^\d]{0,32}` + numberPattern + `[^\d,;]{0,20}`)
	// stepTitle finds the size of a count: "resolution: 4.88 uV", "2.5 uV/LSB".
	stepTitle = regexp.MustCompile(`(?:resolution|lsb|sensitivity|gain)[^\d]{0,16}` + numberPattern + `\W*` + unitPattern + `\b|` + numberPattern + `\s*` + unitPattern + `\s*(?:/|per )\s*(?:lsb|bit|count|digit|unit)`)
	unitTitle = regexp.MustCompile(`(?:\bunits?|\bin|amplitudes?|voltages?|values?)[\s:=,;"(\[]+` + unitPattern + `(?:$|[^\w/])`)
	// unitSuffix finds the unit in a column's name: "V1 (mV)", "V1_uV", "V1 / V".
	unitSuffix = regexp.MustCompile(`[\s(\[_/]` + unitPattern + `[)\]]?$`)
)

// readScale returns what the lines above a table say of its values.
func readScale(titles []string) (s statedScale) {
	for _, title := range titles {
		title = strings.ToLower(title)
		if step := countSize(title); step > 0 {
			s.countMV = step
		} else if m := unitTitle.FindStringSubmatch(title); m != nil {
			s.unitMV, _ = unitMV(m[1])
		}
	}
	return s
}

// countSize returns the mV in a count, if a title gives a resolution or a gain.
func countSize(title string) float64 {
	if strings.Contains(title, "mm/") || strings.Contains(title, "/mm") || strings.Contains(title, "/cm") {
		return 0 // the scale of the paper
	}
	if m := stepTitle.FindStringSubmatch(title); m != nil {
		size, _ := parseNumber(m[1] + m[3])
		unit, _ := unitMV(m[2] + m[4])
		return size * unit
	}
	m := gainTitle.FindStringSubmatch(title)
	if m == nil {
		return 0
	}
	gain, _ := parseNumber(m[1])
	unit := 1.0
	if per := perUnit.FindStringSubmatch(m[0]); per != nil {
		unit, _ = unitMV(per[1])
	} else if gain < minBareGain {
		return 0
	}
	if gain == 0 {
		return 0
	}
	return unit / gain
}

var perUnit = regexp.MustCompile(`(?:/|per )\s*` + unitPattern + `\b`)

// minBareGain is the least gain with no unit that is taken as counts per mV. Less is a display setting.
const minBareGain = 50

// columnUnit returns the mV in the unit that a heading states, or 0.
func columnUnit(heading string) float64 {
	m := unitSuffix.FindStringSubmatch(" " + strings.ToLower(heading))
	if m == nil {
		return 0
	}
	unit, _ := unitMV(m[1])
	return unit
}
