package ecgio

import (
	"cmp"
	"fmt"
	"strings"
	"time"
	"unicode"

	"github.com/cardiotwin/cardiotwin/ecg"
)

const aecgRoot = "annotatedecg"

// readAECG reads an HL7 version 3 annotated ECG: each series holds sets of
// sequences, of which one is the time and the rest are leads.
func readAECG(src *source, opts Options) (*ecg.Recording, error) {
	root, err := parseXML(src, aecgRoot)
	if err != nil {
		return nil, err
	}
	var set stripSet
	for i, series := range append(root.find("series"), root.find("derivedseries")...) {
		averaged := averagedName.MatchString(series.child("code").attr("code"))
		for _, sequences := range series.all("component", "sequenceset") {
			if err := addSequences(&set, stripKey{group: i, averaged: averaged}, sequences.all("component", "sequence")); err != nil {
				return nil, err
			}
		}
	}
	return readStrips("hl7-aecg", set.strips, opts)
}

func addSequences(set *stripSet, key stripKey, sequences []*node) error {
	var traces []trace
	var rateHz float64
	for _, s := range sequences {
		code, value := s.child("code").attr("code"), s.child("value")
		if strings.HasPrefix(strings.ToUpper(code), "TIME_") {
			var err error
			if rateHz, err = aecgRate(value.child("increment")); err != nil {
				return err
			}
			key.startSeconds = aecgStart(value.child("head"))
			continue
		}
		t, err := aecgTrace(code, value)
		if err != nil {
			return err
		}
		traces = append(traces, t)
	}
	for _, t := range traces {
		t.rateHz = rateHz
		if err := set.add(key, t); err != nil {
			return err
		}
	}
	return nil
}

var unitsInASecond = map[string]float64{"s": 1, "ms": 1e3, "us": 1e6, "µs": 1e6}

// aecgStart returns the time of a set's first sample in seconds. It is a date,
// as in 20021122091000.250, or else a quantity with a unit.
func aecgStart(head *node) float64 {
	const layout = "20060102150405"
	text, _, _ := strings.Cut(head.attr("value"), "+")
	if i := strings.LastIndex(text, "-"); i >= len(layout) {
		text = text[:i] // the time zone
	}
	if date, err := time.Parse(layout, text); err == nil {
		return float64(date.UnixMicro()) / 1e6
	}
	start, _ := number("start", text) // sets with no usable time count as starting together
	return start / cmp.Or(unitsInASecond[strings.ToLower(head.attr("unit"))], 1)
}

func aecgRate(increment *node) (float64, error) {
	step, err := number("time increment", increment.attr("value"))
	if err != nil || step == 0 {
		return 0, err
	}
	unit := cmp.Or(strings.ToLower(increment.attr("unit")), "s")
	perSecond, ok := unitsInASecond[unit]
	if !ok {
		return 0, fmt.Errorf("its time increment is in %.20q, not s, ms or us: export it again", unit)
	}
	return roundRate(perSecond / step), nil
}

func aecgTrace(code string, value *node) (trace, error) {
	var in fields
	scale, origin := value.child("scale"), value.child("origin")
	t := trace{name: code, unit: scale.attr("unit"), step: in.number("scale", scale.attr("value")), origin: in.number("origin", origin.attr("value"))}
	// The origin has a unit of its own.
	if scaleMV, ok := unitMV(t.unit); ok {
		if originMV, ok := unitMV(origin.attr("unit")); ok {
			t.origin *= originMV / scaleMV
		}
	}
	t.samples, t.counts = value.child("digits").numbers(unicode.IsSpace)
	return t, in.err
}
