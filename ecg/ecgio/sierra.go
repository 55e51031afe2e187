package ecgio

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode"

	"gonum.org/v1/gonum/floats"

	"github.com/cardiotwin/cardiotwin/ecg"
)

const sierraRoot = "restingecgdata"

// readSierra reads Philips XML. Version 1.03 describes the signals in elements,
// and 1.04 also in attributes of the waveform, which may have been resampled.
func readSierra(src *source, opts Options) (*ecg.Recording, error) {
	root, err := parseXML(src, sierraRoot)
	if err != nil {
		return nil, err
	}
	acquired := root.child("dataacquisition", "signalcharacteristics")
	rhythm, err := sierraRhythm(root.child("waveforms", "parsedwaveforms"), acquired)
	if err != nil {
		return nil, err
	}
	beat, err := sierraBeat(root.child("waveforms", "repbeats"), acquired)
	if err == nil {
		return readStrips("philips-sierra", []strip{rhythm, beat}, opts)
	} else if independentLeads(rhythm.names()) < allIndependent {
		return nil, err
	}
	return readStrips("philips-sierra", []strip{rhythm}, opts)
}

// sierraScale returns a trace that has only its rate and scale.
func sierraScale(waves, acquired *node) (trace, error) {
	var in fields
	return trace{
		unit:   "uV",
		rateHz: in.number("sampling rate", cmp.Or(waves.attr("samplespersecond"), waves.attr("samplespersec"), acquired.text("samplingrate"))),
		step:   in.number("resolution", cmp.Or(waves.attr("resolution"), acquired.text("resolution"), acquired.text("signalresolution"))),
	}, in.err
}

func sierraRhythm(waves, acquired *node) (s strip, err error) {
	if waves.text() == "" {
		return s, nil
	}
	t, err := sierraScale(waves, acquired)
	var in fields
	stated := in.number("duration", waves.attr("durationperchannel")) * t.rateHz / 1000
	offset := in.number("signal offset", cmp.Or(waves.attr("signaloffset"), acquired.text("signaloffset")))
	valid := in.number("number of leads", cmp.Or(waves.attr("numberofleads"), acquired.text("numberchannelsvalid"), "12"))
	if err = cmp.Or(err, in.err); err != nil {
		return s, err
	}
	names := strings.Fields(waves.attr("leadlabels"))
	if len(names) == 0 {
		// Any further leads follow the standard twelve.
		names = slices.Concat(twelveLeads, make([]string, maxSierraLeads))[:int(min(max(valid, 1), maxSierraLeads))]
	}
	if len(names) > maxSierraLeads || stated < 0 || stated > ecg.MaxSamples {
		return s, fmt.Errorf("it claims %d leads of %.0f samples, and the limit is %d of %d: export it again", len(names), stated, maxSierraLeads, ecg.MaxSamples)
	}
	leads, err := sierraLeads(waves, len(names), int(math.Round(stated)))
	if err != nil {
		return s, err
	}
	unsigned := strings.EqualFold(cmp.Or(waves.attr("signalsigned"), acquired.text("signalsigned")), "false")
	for _, x := range leads {
		removeOffset(x, offset, unsigned)
	}
	if startsWithLimbs(names) {
		restoreLimbs(leads)
	}
	for i, x := range leads {
		t.name, t.samples, t.counts = names[i], int64(len(x)), held(x)
		s.traces = append(s.traces, t)
	}
	return s, nil
}

const maxSierraLeads = 24

// removeOffset takes counts that were decoded as signed ones of 16 bits.
func removeOffset(x []float64, offset float64, unsigned bool) {
	for i := range x {
		if unsigned && x[i] < 0 {
			x[i] += 1 << 16
		}
		x[i] -= offset
	}
}

// startsWithLimbs allows any spelling, since a cart labels leads in its own language.
func startsWithLimbs(names []string) bool {
	for want := range ecg.V1 {
		if int(want) >= len(names) {
			return false
		}
		if lead, ok := ecg.ParseLead(names[want]); !ok || lead != want {
			return false
		}
	}
	return true
}

var errSierraShort = errors.New("its waveform is truncated or damaged: copy or export it again")

// sierraLeads decodes leads of one length, which is the stated one unless that is 0.
func sierraLeads(waves *node, count, samples int) (leads [][]float64, err error) {
	method := cmp.Or(waves.attr("compression"), waves.attr("compressmethod"))
	if method == "" && strings.EqualFold(waves.attr("compressflag"), "true") {
		method = "XLI"
	}
	switch method = strings.ToUpper(method); {
	case strings.EqualFold(waves.attr("compressflag"), "false"), method == "", method == "NONE", method == "UNCOMPRESSED":
		all, err := sierraCounts(waves, waves.attr("dataencoding"))
		if samples = cmp.Or(samples, len(all)/count); err != nil || samples == 0 || len(all) < count*samples {
			return nil, cmp.Or(err, errSierraShort)
		}
		return slices.Collect(slices.Chunk(all[:count*samples], samples)), nil
	case method != "XLI":
		return nil, fmt.Errorf("its waveform is compressed by %.20q, and only XLI can be read: export it uncompressed", method)
	}
	data, err := waves.base64()
	for err == nil && len(leads) < count {
		var x []float64
		x, data, err = decodeXLI(data)
		if samples = cmp.Or(samples, len(x)); len(x) < samples {
			return nil, errSierraShort
		}
		leads = append(leads, x[:samples])
	}
	return leads, err
}

// sierraCounts reads uncompressed samples, written out or in base64.
func sierraCounts(n *node, encoding string) ([]float64, error) {
	if strings.EqualFold(encoding, "plain") {
		samples, counts := n.numbers(unicode.IsSpace)
		return counts(0, samples)
	}
	if bits := cmp.Or(n.attr("bitspersample"), n.attr("nbitspersample"), "16"); integer(bits) <= 8 || integer(bits) > 16 {
		return nil, fmt.Errorf("its samples have %.8q bits, and only those of two bytes can be read: export it with 16-bit samples", bits)
	}
	if encoding != "" && !strings.EqualFold(encoding, "base64") {
		return nil, fmt.Errorf("its waveform is encoded as %.20q, and only Base64 and Plain can be read: export it again", encoding)
	}
	data, err := n.base64()
	return unpackLE(data, 2), err
}

// restoreLimbs undoes the storing of III, aVR, aVL and aVF as what is left once
// they are predicted from I and II. Uncompressed exports may hold the leads themselves.
func restoreLimbs(x [][]float64) {
	one, two, three := x[ecg.I], x[ecg.II], x[ecg.III]
	predicted := floats.SubTo(make([]float64, len(one)), two, one)
	if floats.Distance(three, predicted, 2) < floats.Norm(three, 2) {
		return
	}
	for i := range one {
		three[i] = predicted[i] - three[i]
		x[ecg.AVR][i] = -math.Floor((one[i]+two[i])/2) - x[ecg.AVR][i]
		x[ecg.AVL][i] = math.Floor((one[i]-three[i])/2) - x[ecg.AVL][i]
		x[ecg.AVF][i] = math.Floor((two[i]+three[i])/2) - x[ecg.AVF][i]
	}
}

// sierraBeat reads the representative beats, which are padded with the highest count.
func sierraBeat(beats, acquired *node) (strip, error) {
	s := strip{stripKey: stripKey{averaged: true}}
	t, err := sierraScale(beats, acquired)
	if err != nil {
		return s, err
	}
	all := beats.all("repbeat")
	for _, beat := range all[:min(len(all), maxSierraLeads)] {
		t.name = beat.attr("leadname")
		if waveform := beat.all("waveform"); len(waveform) > 0 {
			beat = waveform[0]
		}
		x, err := sierraCounts(beat, beats.attr("dataencoding"))
		if err != nil {
			return s, err
		}
		for len(x) > 0 && x[len(x)-1] == math.MaxInt16 {
			x = x[:len(x)-1]
		}
		if t.samples, t.counts = int64(len(x)), held(markGaps(x, math.MaxInt16)); len(x) > 0 {
			s.traces = append(s.traces, t)
		}
	}
	return s, nil
}
