package ecgio

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/cardiotwin/cardiotwin/ecg"
)

// An option overrides what a file states. That is the cure for a wrong header, and
// a mistake if the option was meant for another file, so the warnings take no side.

// overridden returns a warning for each option that contradicts the file.
func (o Options) overridden(part excerpt) (warnings []ecg.Warning) {
	warn := func(stated, flag string) {
		if stated != "" {
			warnings = append(warnings, ecg.Warnf(ecg.WarnOverridden, "the file states %s, and was read with %s instead", stated, flag))
		}
	}
	if o.RateHz != 0 {
		warn(otherRates(part.statedHz, o.RateHz), fmt.Sprintf("--rate %g", o.RateHz))
	}
	if mv := o.scaleMV(); o.GainPerMV != 0 {
		warn(otherScales(part.picks, mv, false), fmt.Sprintf("--gain %g", o.GainPerMV))
	} else if mv != 0 {
		warn(otherScales(part.picks, mv, true), "--units "+unitName(mv))
	}
	var stated, given []string
	for _, p := range part.picks {
		if lead, ok := ecg.ParseLead(p.Name); ok && lead != p.Lead && !p.numbered {
			stated, given = append(stated, lead.String()), append(given, p.Lead.String())
		}
	}
	if stated != nil {
		warn("the names "+strings.Join(stated, ","), strings.Join(given, ",")+" from --leads")
	}
	return warnings
}

// agree allows for a figure that was rounded, as 205 counts per mV for steps of 4.88 µV.
func agree(a, b float64) bool { return math.Abs(a-b) <= 0.01*math.Abs(b) }

// otherRates spells out the rates that a file states, unless one of them is hz. A rate of 0 was not stated.
func otherRates(statedHz []float64, hz float64) string {
	var others []string
	for _, stated := range statedHz {
		if agree(stated, hz) {
			return ""
		} else if text := fmt.Sprintf("%.6g Hz", stated); stated != 0 && !slices.Contains(others, text) {
			others = append(others, text)
		}
	}
	return strings.Join(others[:min(len(others), 4)], " or ")
}

func (s statedScale) differsFrom(mv float64) bool {
	return s != statedScale{} && !agree(s.countMV, mv) && !agree(s.unitMV, mv)
}

// otherScales spells out the scales that a file states for leads, where they are not mv.
func otherScales(picks []pick, mv float64, asUnit bool) string {
	var others []float64
	for _, p := range picks {
		if s := p.stated; s.differsFrom(mv) {
			others = append(others, cmp.Or(s.countMV, s.unitMV))
		}
	}
	if others == nil {
		return ""
	}
	least, most := slices.Min(others), slices.Max(others)
	switch {
	case least != most:
		return fmt.Sprintf("%.5g to %.5g counts per mV", 1/most, 1/least)
	case unitName(least) != "" && (asUnit || least >= 1):
		return "its values in " + unitName(least)
	}
	return fmt.Sprintf("%.5g counts per mV", 1/least)
}

// unitName is the inverse of unitMV, and empty for a size that is no unit.
func unitName(mv float64) string {
	return map[float64]string{1e-6: "nV", 1e-3: "uV", 1: "mV", 1e3: "V"}[mv]
}

// noteScale records the scale of a signal whose counts are each step of a unit, which is
// unit mV. Either is 0 if it is not stated. --gain replaces both, and --units the unit alone.
func (p *pick) noteScale(o Options, step, unit float64) {
	if o.GainPerMV != 0 {
		p.stated, p.unitMV = statedScale{countMV: step * unit}, 0
		if step != 0 {
			p.unitMV = 1 / (o.GainPerMV * math.Abs(step))
		}
		return
	}
	p.stated, p.unitMV = statedScale{unitMV: unit}, unit
	if given, ok := unitMV(o.Units); ok {
		p.unitMV = given
	}
}
