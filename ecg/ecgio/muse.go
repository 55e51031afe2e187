package ecgio

import (
	"cmp"
	"fmt"
	"hash/crc32"
	"math"
	"strings"

	"github.com/cardiotwin/cardiotwin/ecg"
)

const museRoot = "restingecg"

// readMUSE reads the XML that GE's MUSE exports: a median and a rhythm waveform, each lead in base64.
func readMUSE(src *source, opts Options) (*ecg.Recording, error) {
	root, err := parseXML(src, museRoot)
	if err != nil {
		return nil, err
	}
	var set stripSet
	var warnings []ecg.Warning
	for i, waveform := range root.find("waveform") {
		var in fields
		rateHz := in.number("SampleBase", waveform.text("samplebase")) * math.Pow(10, in.number("SampleExponent", waveform.text("sampleexponent")))
		for _, lead := range waveform.all("leaddata") {
			t, intact, err := museTrace(lead)
			if err = cmp.Or(in.err, err); err != nil {
				return nil, err
			}
			if !intact {
				warnings = []ecg.Warning{ecg.Warnf(ecg.WarnChecksum, "a lead's checksum is wrong: the file was edited or damaged after it was exported")}
			}
			t.rateHz = rateHz
			key := stripKey{i, averagedName.MatchString(waveform.text("waveformtype")), museStart(lead, t)}
			stated := in.number("LeadSampleCountTotal", lead.text("leadsamplecounttotal"))
			if err := cmp.Or(in.err, set.checkLength(t, stated)); err != nil {
				return nil, err
			}
			if err := set.add(key, t); err != nil {
				return nil, err
			}
		}
	}
	return readStrips("ge-muse", set.strips, opts, append(set.warnings, warnings...)...)
}

// museStart returns when a lead starts, in seconds. LeadTimeOffset is in ms.
// LeadOffsetFirstSample is, to some writers, the number of the lead's first
// sample, and to others the size of a filler at the start of its data; the data
// shows which.
func museStart(lead *node, t trace) float64 {
	offsetMs, _ := number("", lead.text("leadtimeoffset"))
	first, _ := number("", lead.text("leadoffsetfirstsample"))
	if !(first > 0 && t.rateHz > 0) {
		return offsetMs / 1000
	}
	// The filler's size may be in bytes, of which a sample has two.
	if filler := first / 2; filler >= 2 && filler < float64(t.samples) {
		if x, _ := t.counts(0, int64(filler)); len(idleSpans(x, len(x))) == 1 {
			return offsetMs / 1000
		}
	}
	return cmp.Or(offsetMs/1000, first/t.rateHz)
}

func museTrace(lead *node) (t trace, intact bool, err error) {
	var in fields
	t = trace{name: lead.text("leadid"), unit: cmp.Or(lead.text("leadamplitudeunits"), "uV")}
	t.step = in.number("LeadAmplitudeUnitsPerBit", lead.text("leadamplitudeunitsperbit"))
	size := cmp.Or(in.number("LeadSampleSize", lead.text("leadsamplesize")), 2)
	data, err := lead.child("waveformdata").base64()
	if err = cmp.Or(in.err, err); err != nil {
		return t, false, err
	}
	if size != 1 && size != 2 && size != 4 {
		return t, false, fmt.Errorf("its samples claim %g bytes each, not 1, 2 or 4: export it again", size)
	}
	t.samples, t.counts = packedCounts(data, int64(size))
	sum := strings.TrimLeft(lead.text("leaddatacrc32"), "0")
	return t, sum == "" || uint32(integer(sum)) == crc32.ChecksumIEEE(data), nil
}
