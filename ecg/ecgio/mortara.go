package ecgio

import (
	"cmp"
	"fmt"
	"regexp"
	"strings"

	"github.com/cardiotwin/cardiotwin/ecg"
)

const mortaraRoot = "ecg"

var (
	hasMortaraRoot = xmlFormat(mortaraRoot)
	mortaraChannel = regexp.MustCompile(`(?i)<(?:[\w.-]+:)?(?:typical_cycle|channel\s[^>]*\b(?:data|sample_freq|units_per_mv)\s*=)`)
)

// isMortara looks for a channel too, as many documents have an element named ECG.
func isMortara(src *source) bool {
	return hasMortaraRoot(src) && mortaraChannel.MatchString(src.headText())
}

// readMortara reads the XML of Mortara's ELI carts, now sold by Welch Allyn.
// Each CHANNEL describes itself in attributes, and TYPICAL_CYCLE describes all
// the leads of the median beat.
func readMortara(src *source, opts Options) (*ecg.Recording, error) {
	root, err := parseXML(src, mortaraRoot)
	if err != nil {
		return nil, err
	}
	var set stripSet
	cycle := root.child("typical_cycle")
	for _, channel := range root.find("channel") {
		if err := addMortara(&set, stripKey{}, channel, root); err != nil {
			return nil, err
		}
	}
	for _, channel := range cycle.all("typical_cycle_channel") {
		if err := addMortara(&set, stripKey{averaged: true}, channel, cycle); err != nil {
			return nil, err
		}
	}
	return readStrips("mortara", set.strips, opts, set.warnings...)
}

// addMortara adds a channel, which has from its parent the attributes that it lacks.
func addMortara(set *stripSet, key stripKey, channel, parent *node) error {
	attr := func(name string) string { return cmp.Or(channel.attr(name), parent.attr(name)) }
	var in fields
	t := trace{name: channel.attr("name"), unit: "mV", rateHz: in.number("SAMPLE_FREQ", attr("sample_freq"))}
	if perMV := in.number("UNITS_PER_MV", attr("units_per_mv")); perMV != 0 {
		t.step = 1 / perMV
	}
	key.startSeconds = in.number("OFFSET", channel.attr("offset")) / 1000
	bits := cmp.Or(in.number("BITS", attr("bits")), 16)
	duration := in.number("DURATION", attr("duration"))
	switch sign, encoding := cmp.Or(attr("format"), "SIGNED"), cmp.Or(attr("encoding"), "BASE64"); {
	case in.err != nil:
		return in.err
	case bits != 8 && bits != 16 && bits != 32, !strings.EqualFold(sign, "SIGNED"), !strings.EqualFold(encoding, "BASE64"):
		return fmt.Errorf("its samples are %.12q of %g bits in %.12q, and only signed ones of 8, 16 or 32 bits in base64 can be read: export it again", sign, bits, encoding)
	}
	data, err := decodeBase64([]byte(channel.attr("data")))
	if err != nil {
		return err
	}
	t.samples, t.counts = packedCounts(data, int64(bits)/8)
	// DURATION may count samples or ms, so only what falls short of both is missing.
	return cmp.Or(set.checkLength(t, min(duration, duration*t.rateHz/1000)), set.add(key, t))
}
