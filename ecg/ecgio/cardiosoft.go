package ecgio

import (
	"cmp"
	"math"
	"regexp"
	"strings"

	"github.com/cardiotwin/cardiotwin/ecg"
)

const cardioSoftRoot = "cardiologyxml"

// readCardioSoft reads the XML of GE's CardioSoft and CASE, in which UK Biobank
// holds its ECGs. A resting ECG has a rhythm in StripData and a beat in
// MedianSamples, and an exercise test a list of each.
func readCardioSoft(src *source, opts Options) (*ecg.Recording, error) {
	root, err := parseXML(src, cardioSoftRoot)
	if err != nil {
		return nil, err
	}
	var set stripSet
	if err := addCardioSoft(&set, root, trace{}, false); err != nil {
		return nil, err
	}
	return readStrips("ge-cardiosoft", set.strips, opts, set.warnings...)
}

// perCount matches the end of a unit such as "uVperLsb".
var perCount = regexp.MustCompile(`(?i)\s*(?:per|/)\s*(?:lsb|bit)$`)

// addCardioSoft adds the leads in an element and below it. The rate and the
// scale in inherited hold until an element states its own.
func addCardioSoft(set *stripSet, block *node, inherited trace, averaged bool) error {
	var in fields
	inherited.rateHz = cmp.Or(in.number("SampleRate", block.text("samplerate")), inherited.rateHz)
	if step := in.number("Resolution", block.text("resolution")); step != 0 {
		inherited.step = step
		inherited.unit = cmp.Or(perCount.ReplaceAllString(block.child("resolution").attr("units"), ""), "uV")
	}
	stated := in.number("ChannelSampleCountTotal", block.text("channelsamplecounttotal"))
	first, last := in.number("FirstValid", block.text("firstvalid")), in.number("LastValid", block.text("lastvalid"))
	leads := block.all("waveformdata")
	if in.err != nil && len(leads) > 0 {
		return in.err
	}
	key := stripKey{group: len(set.strips), averaged: averaged || strings.Contains(block.name, "median")}
	for _, lead := range leads {
		t := inherited
		t.name = lead.attr("lead")
		samples, counts := lead.numbers(isCommaOrSpace)
		t.samples, t.counts = samples, func(from, to int64) ([]float64, error) {
			x, err := counts(from, to)
			return markGaps(x, math.MinInt16), err
		}
		if err := set.checkLength(t, stated); err != nil {
			return err
		}
		// A median beat fills only a part of its room if the heart is fast.
		if key.averaged && first >= 0 && last > first && first < float64(samples) {
			t = t.shifted(-int64(first), int64(min(last+1, float64(samples)))-int64(first))
		}
		if err := set.add(key, t); err != nil {
			return err
		}
	}
	for _, child := range block.children {
		if err := addCardioSoft(set, child, inherited, key.averaged); err != nil {
			return err
		}
	}
	return nil
}

func isCommaOrSpace(r rune) bool { return r == ',' || r == ';' || r <= ' ' }
