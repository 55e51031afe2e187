package ecgio

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"

	"github.com/cardiotwin/cardiotwin/ecg"
)

// strip is a set of signals that a cart recorded at the same time. A file may
// hold several, such as a rhythm and a median beat.
type strip struct {
	stripKey
	traces []trace
	// staggered marks a strip that join made of leads from different times.
	staggered bool
	// fault is why such a strip cannot be used, and warnings what its joining lost.
	fault    error
	warnings []ecg.Warning
}

// stripKey is what the traces of a strip have in common, besides their length.
type stripKey struct {
	// group tells apart the series or the groups of a file.
	group int
	// averaged marks a median or representative beat.
	averaged bool
	// startSeconds is the time of the first sample, from any origin that the file keeps to.
	startSeconds float64
}

// trace is one signal of a strip, which is decoded only if it is chosen.
type trace struct {
	name    string
	rateHz  float64
	samples int64
	// A count stands for count·step + origin of unit. A step of 0 was not stated.
	step, origin float64
	unit         string
	// group is that of the strip which a joined trace came from.
	group int
	// counts decodes samples from..to, with NaN for a gap.
	counts func(from, to int64) ([]float64, error)
}

// held serves counts that are already in memory.
func held(counts []float64) func(from, to int64) ([]float64, error) {
	return func(from, to int64) ([]float64, error) { return counts[from:to], nil }
}

// packedCounts returns a trace's length and decoder, for signed little-endian counts
// of a size in bytes, in which −32768 marks a gap.
func packedCounts(data []byte, size int64) (samples int64, counts func(from, to int64) ([]float64, error)) {
	return int64(len(data)) / size, func(from, to int64) ([]float64, error) {
		return markGaps(unpackLE(data[from*size:to*size], int(size)), math.MinInt16), nil
	}
}

// stripSet sorts traces into strips by when they were recorded: some carts take
// three leads at a time.
type stripSet struct {
	strips   []strip
	warnings []ecg.Warning
}

func (s *stripSet) add(key stripKey, t trace) error {
	i := slices.IndexFunc(s.strips, func(s strip) bool { return s.stripKey == key && s.traces[0].samples == t.samples })
	if i < 0 {
		i, s.strips = len(s.strips), append(s.strips, strip{stripKey: key})
	}
	if s.strips[i].traces = append(s.strips[i].traces, t); i >= maxSignals || len(s.strips[i].traces) > maxSignals {
		return fmt.Errorf("it holds over the limit of %d signals: export one ECG to a file", maxSignals)
	}
	return nil
}

// checkLength holds a trace against the samples that the file states, and warns
// once for the set. An empty trace is a lead that was not recorded.
func (s *stripSet) checkLength(t trace, stated float64) error {
	if t.samples == 0 {
		return nil
	}
	warnings, err := shortfall(fmt.Sprintf("lead %.8q", t.name), t.samples, stated, "samples")
	if len(s.warnings) == 0 {
		s.warnings = warnings
	}
	return err
}

// shortfall compares how much a part of a file holds with what was stated. A part
// that has lost its end is read with a warning, and one that has lost half is refused.
func shortfall(part string, held int64, stated float64, things string) ([]ecg.Warning, error) {
	const truncated = "%s is truncated: it holds %d of the stated %.0f %s; %s"
	switch {
	case float64(held) >= math.Floor(stated):
		return nil, nil
	case 2*float64(held) <= stated:
		return nil, fmt.Errorf(truncated, part, held, stated, things, "copy or export it again")
	}
	return []ecg.Warning{ecg.Warnf(ecg.WarnGap, truncated, part, held, stated, things, "those were read")}, nil
}

func (s strip) names() []string {
	names := make([]string, len(s.traces))
	for i, t := range s.traces {
		names[i] = decodeLeadName(t.name)
	}
	return names
}

// allIndependent is independentLeads of a whole ECG.
const allIndependent = 8

// independentLeads counts the standard leads among some names, of which two limb leads give the rest.
func independentLeads(names []string) int {
	var limb, chest int
	for _, name := range names {
		if lead, ok := ecg.ParseLead(name); ok && lead < ecg.V1 {
			limb++
		} else if ok {
			chest++
		}
	}
	return min(limb, 2) + chest
}

// bestStrip returns the rhythm or the median beat with the most leads, and of
// equals the longest, completed from the other strips of its kind.
func bestStrip(strips []strip, averaged bool) (best strip, found bool) {
	strips = slices.DeleteFunc(slices.Clone(strips), func(s strip) bool {
		return s.averaged != averaged || !slices.ContainsFunc(s.traces, func(t trace) bool { return t.samples > 0 })
	})
	if len(strips) == 0 {
		return strip{}, false
	}
	return join(slices.MaxFunc(strips, func(a, b strip) int {
		return cmp.Or(cmp.Compare(independentLeads(a.names()), independentLeads(b.names())), cmp.Compare(a.traces[0].samples, b.traces[0].samples))
	}), strips), true
}

// readStrips ends the readers of the carts' formats. It takes the rhythm, unless
// the cart's median beat has more leads or the rhythm's were not recorded together.
func readStrips(format string, strips []strip, opts Options, warnings ...ecg.Warning) (*ecg.Recording, error) {
	rhythm, hasRhythm := bestStrip(strips, false)
	median, hasMedian := bestStrip(strips, true)
	switch {
	case !hasRhythm && !hasMedian:
		return nil, errors.New("it holds no waveforms: export it again with the signals, not the report alone")
	case !hasRhythm, independentLeads(median.names()) > independentLeads(rhythm.names()):
		return median.read(format, opts, warnings)
	}
	part, err := rhythm.cut(opts)
	apart := rhythm.staggered || errors.Is(err, errGroupsDisagree) || err == nil && hasMedian && part.takeTurns(opts.Window == Window{})
	if apart && countLeads(median.names()) >= minLeads {
		if t := median.traces[0]; opts.Window.ToMs*t.rateHz > 1000*float64(t.samples) {
			opts.Window = Window{} // it was meant for the rhythm
		}
		return median.read(format, opts, warnings)
	}
	if err != nil {
		return nil, err
	}
	return opts.recording(format, part, slices.Concat(warnings, rhythm.warnings))
}

func (s strip) read(format string, opts Options, warnings []ecg.Warning) (*ecg.Recording, error) {
	part, err := s.cut(opts)
	if err != nil {
		return nil, err
	}
	r, err := opts.recording(format, part, slices.Concat(warnings, s.warnings))
	if err == nil {
		r.Averaged = s.averaged
	}
	return r, err
}

// cut decodes the part of a strip that the options ask for.
func (s strip) cut(opts Options) (excerpt, error) {
	picks, err := opts.pickLeads(s.names())
	if err = cmp.Or(s.fault, err); err != nil {
		return excerpt{}, err
	}
	first := s.traces[picks[0].index]
	rateHz := cmp.Or(opts.RateHz, first.rateHz)
	if rateHz == 0 {
		return excerpt{}, errNoRate
	}
	from, to, err := opts.Window.clip(first.samples, rateHz)
	if err != nil {
		return excerpt{}, err
	}
	for i, p := range picks {
		t := s.traces[p.index]
		if t.samples != first.samples || t.rateHz != first.rateHz {
			return excerpt{}, fmt.Errorf("leads %v and %v differ in length or rate: export it again, or skip one with --leads", picks[0].Lead, p.Lead)
		}
		if picks[i].MV, err = t.millivolts(from, to, opts); err != nil {
			return excerpt{}, fmt.Errorf("lead %v: %w", p.Lead, err)
		}
		unit, _ := unitMV(t.unit)
		picks[i].noteScale(opts, math.Abs(t.step), unit)
	}
	part := excerpt{picks, rateHz, from, []float64{first.rateHz}}
	if !s.averaged && !s.staggered && !part.beatsCoincide(func(p pick) int { return s.traces[p.index].group }) {
		return excerpt{}, errGroupsDisagree
	}
	return part, nil
}

var errNoRate = errors.New("it states no sample rate: give it, as in --rate 500")

func (t trace) millivolts(from, to int64, opts Options) ([]float64, error) {
	unit, known := unitMV(cmp.Or(opts.Units, t.unit))
	step, origin := t.step*unit, t.origin*unit
	switch {
	case opts.GainPerMV != 0 && t.step != 0:
		step, origin = math.Copysign(1/opts.GainPerMV, t.step), t.origin/math.Abs(t.step)/opts.GainPerMV
	case opts.GainPerMV != 0:
		step, origin = 1/opts.GainPerMV, 0
	case t.step == 0:
		return nil, errors.New("it states no scale: give --gain in counts per mV")
	case !known:
		return nil, fmt.Errorf("its unit %.20q is no voltage: give --units or --gain", t.unit)
	}
	x, err := t.counts(from, to)
	for i, v := range x {
		x[i] = v*step + origin
	}
	return x, err
}

// leadOfCode names a lead by its number in SCP-ECG, which ISO/IEEE 11073 (MDC) shares.
func leadOfCode(code int64) (name string, ok bool) {
	switch {
	case code == 1, code == 2:
		return (ecg.I + ecg.Lead(code-1)).String(), true
	case code >= 3 && code <= 8:
		return (ecg.V1 + ecg.Lead(code-3)).String(), true
	case code >= 61 && code <= 64:
		return (ecg.III + ecg.Lead(code-61)).String(), true
	}
	return "", false
}

var leadCode = regexp.MustCompile(`^(?:5\.6\.3-9-|2:)0*([1-9]\d{0,4})$`)

// leadOfCodeText reads a code of the schemes SCPECG and MDC. That of a lead outside the standard twelve has no name.
func leadOfCodeText(text string) (name string, isCode bool) {
	m := leadCode.FindStringSubmatch(text)
	if m == nil {
		return "", false
	}
	name, _ = leadOfCode(integer(m[1]))
	return name, true
}

// decodeLeadName spells out a lead that is named by its code, as in files converted from DICOM.
func decodeLeadName(name string) string {
	lead, _ := leadOfCodeText(name)
	return cmp.Or(lead, name)
}
