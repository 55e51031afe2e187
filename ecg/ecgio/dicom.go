package ecgio

import (
	"bufio"
	"cmp"
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/cardiotwin/cardiotwin/ecg"
)

// The attributes of the waveform module, DICOM PS3.3, C.10.9.
const (
	tagCodeValue      tag = 0x0008_0100
	tagCodeMeaning    tag = 0x0008_0104
	tagGroupOffset    tag = 0x0018_1068
	tagOriginality    tag = 0x003a_0004
	tagChannelCount   tag = 0x003a_0005
	tagSampleCount    tag = 0x003a_0010
	tagFrequency      tag = 0x003a_001a
	tagGroupLabel     tag = 0x003a_0020
	tagChannels       tag = 0x003a_0200
	tagChannelLabel   tag = 0x003a_0203
	tagChannelSource  tag = 0x003a_0208
	tagSensitivity    tag = 0x003a_0210
	tagUnits          tag = 0x003a_0211
	tagCorrection     tag = 0x003a_0212
	tagBaseline       tag = 0x003a_0213
	tagTimeSkew       tag = 0x003a_0214
	tagSampleSkew     tag = 0x003a_0215
	tagChannelOffset  tag = 0x003a_0218
	tagWaveforms      tag = 0x5400_0100
	tagBitsAllocated  tag = 0x5400_1004
	tagInterpretation tag = 0x5400_1006
	tagPadding        tag = 0x5400_100a
	tagWaveformData   tag = 0x5400_1010
)

func isWaveformSequence(t tag) bool {
	return t == tagWaveforms || t == tagChannels || t == tagChannelSource || t == tagUnits
}

func isWaveformTag(t tag) bool {
	return t>>16 == tagChannels>>16 || t>>16 == tagWaveforms>>16 || t == tagGroupOffset || t >= tagCodeValue && t <= tagCodeMeaning
}

var averagedName = regexp.MustCompile(`(?i)median|repres|averag|templ`)

// dicomGroups returns a file's multiplex groups.
func dicomGroups(src *source) (*dicomParser, []dataset, error) {
	p, err := openDICOM(src)
	if err != nil {
		return nil, nil, err
	}
	top, err := p.dataset(p.data.Size(), 0)
	if err == nil && len(top[tagWaveforms].items) == 0 {
		err = fmt.Errorf("%w: it is a DICOM picture or report, with no waveforms; export the ECG as a waveform object", ErrNotECG)
	}
	return p, top[tagWaveforms].items, err
}

func readDICOM(src *source, opts Options) (*ecg.Recording, error) {
	p, groups, err := dicomGroups(src)
	if err != nil {
		return nil, err
	}
	var set stripSet
	var warnings []ecg.Warning
	for i, group := range groups {
		names, disputed := p.channelNames(group[tagChannels].items)
		if disputed && len(opts.Leads) == 0 {
			warnings = []ecg.Warning{ecg.Warnf(ecg.WarnAssumed, "the leads' codes and names disagree, so those that give more standard leads were taken; --leads sets them")}
		}
		traces, err := p.traces(group, names)
		if err != nil {
			return nil, err
		}
		key := stripKey{group: i, averaged: averagedName.MatchString(p.text(group[tagGroupLabel]))}
		if len(traces) > 0 && p.text(group[tagOriginality]) == "DERIVED" && float64(traces[0].samples) <= 2*traces[0].rateHz {
			key.averaged = true
		}
		for k, t := range traces {
			key.startSeconds = p.startSeconds(group, group[tagChannels].items[k], t.rateHz)
			if err := set.add(key, t); err != nil {
				return nil, err
			}
		}
	}
	return readStrips("dicom", set.strips, opts, warnings...)
}

// startSeconds returns the time of a channel's first sample, by C.10.9.1.1 and
// C.10.9.1.4.3. It drops a skew of under a sample, which comes from an
// amplifier that converts its channels in turn.
func (p *dicomParser) startSeconds(group, channel dataset, rateHz float64) float64 {
	value := func(e element) float64 {
		v, _ := number("", p.text(e)) // one that is no number states no offset
		return v
	}
	start := value(group[tagGroupOffset])/1000 + value(channel[tagChannelOffset])
	if skew := cmp.Or(value(channel[tagTimeSkew])*rateHz, value(channel[tagSampleSkew])); math.Abs(skew) >= 1 && rateHz > 0 {
		start += skew / rateHz
	}
	return start
}

func (p *dicomParser) traces(group dataset, names []string) ([]trace, error) {
	channels, samples := group[tagChannels].items, p.unsigned(group[tagSampleCount])
	layout, err := p.layout(group)
	switch {
	case err != nil:
		return nil, err
	case layout.channels != int64(len(channels)):
		return nil, fmt.Errorf("it claims %d channels but describes %d: export it again", layout.channels, len(channels))
	case samples*layout.channels*layout.size > layout.data.Size():
		return nil, fmt.Errorf("it is truncated: its waveform data cannot hold the %d samples that it claims; export it again", samples)
	}
	var in fields
	traces := make([]trace, len(channels))
	for i, c := range channels {
		units := c[tagUnits].first()
		traces[i] = trace{
			name: names[i], samples: samples, rateHz: in.number("sampling frequency", p.text(group[tagFrequency])),
			step: in.number("channel sensitivity", p.text(c[tagSensitivity])) *
				cmp.Or(in.number("sensitivity correction", p.text(c[tagCorrection])), 1),
			origin: in.number("channel baseline", p.text(c[tagBaseline])),
			unit:   cmp.Or(p.text(units[tagCodeValue]), p.text(units[tagCodeMeaning])),
			counts: func(from, to int64) ([]float64, error) { return layout.counts(int64(i), from, to) },
		}
	}
	return traces, in.err
}

// channelNames goes by the codes, since their meanings may be in any language.
// But some converters number the leads 1 to 12 as they come, which makes III the
// code of V1; so where the two are disputed, those that give more leads win.
func (p *dicomParser) channelNames(channels []dataset) (names []string, disputed bool) {
	var byCode, byWords []string
	for _, channel := range channels {
		source := channel[tagChannelSource].first()
		words := p.text(source[tagCodeMeaning])
		coded, isCode := leadOfCodeText(p.text(source[tagCodeValue]))
		if !isCode {
			// A label never disputes a code: the wire marked V4 may be on V4R.
			if _, ok := ecg.ParseLead(words); !ok {
				words = p.text(channel[tagChannelLabel])
			}
			coded = words
		}
		if lead, ok := ecg.ParseLead(words); !ok {
			words = coded
		} else if isCode && lead.String() != coded {
			disputed = true
		}
		byCode, byWords = append(byCode, coded), append(byWords, words)
	}
	if distinctLeads(byWords) > distinctLeads(byCode) {
		return byWords, disputed
	}
	return byCode, disputed
}

func distinctLeads(names []string) int {
	seen := map[ecg.Lead]bool{}
	for _, name := range names {
		if lead, ok := ecg.ParseLead(name); ok {
			seen[lead] = true
		}
	}
	return len(seen)
}

// dicomLayout is how a group's samples are interleaved.
type dicomLayout struct {
	data              *io.SectionReader
	channels, size    int64
	signed, bigEndian bool
	padding           []byte // the sample that marks a gap, if there is one
}

func (p *dicomParser) layout(group dataset) (dicomLayout, error) {
	kind := cmp.Or(p.text(group[tagInterpretation]), "SS")
	size := map[string]int64{"SB": 1, "UB": 1, "SS": 2, "US": 2, "SL": 4, "UL": 4}[kind]
	if bits := p.unsigned(group[tagBitsAllocated]); size == 0 || bits != 8*size {
		return dicomLayout{}, fmt.Errorf("its samples are of type %.8q in %d bits, which no ECG uses: export it with 16-bit samples", kind, bits)
	}
	data, padding := group[tagWaveformData], group[tagPadding]
	return dicomLayout{
		data:     io.NewSectionReader(p.data, data.at, min(data.length, p.data.Size()-data.at)),
		channels: p.unsigned(group[tagChannelCount]), size: size,
		signed: strings.HasPrefix(kind, "S"), bigEndian: p.order == binary.BigEndian,
		padding: p.peek(padding.at, min(padding.length, size)),
	}, nil
}

func (l dicomLayout) counts(channel, from, to int64) ([]float64, error) {
	frame := make([]byte, l.channels*l.size)
	r := bufio.NewReaderSize(io.NewSectionReader(l.data, from*int64(len(frame)), (to-from)*int64(len(frame))), 64<<10)
	x := make([]float64, to-from)
	for i := range x {
		if _, err := io.ReadFull(r, frame); err != nil {
			return nil, fileError(err)
		}
		b := frame[channel*l.size:][:l.size]
		// A padding value of 0, which some writers give, would blank the baseline.
		isGap := slices.Equal(b, l.padding) && signedLE(b) != 0
		if l.bigEndian {
			slices.Reverse(b)
		}
		switch v := signedLE(b); {
		case isGap:
			x[i] = math.NaN()
		case l.signed:
			x[i] = float64(v)
		default:
			x[i] = float64(v & (1<<(8*l.size) - 1))
		}
	}
	return x, nil
}
