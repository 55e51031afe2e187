package ecgio

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"regexp"
	"slices"
	"sort"
	"strconv"
	"strings"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/internal/textfile"
)

// EDF is Kemp and co-authors 1992 (doi:10.1016/0013-4694(92)90009-7), EDF+ is Kemp and
// Olivan 2003 (doi:10.1016/S1388-2457(03)00123-8), and BDF is the same with 24-bit samples.
const (
	edfBlockBytes = 256 // of the header, and of each signal's description
	edfMagic      = "0       "
	bdfMagic      = "\xffBIOSEMI"
)

var (
	// edfCounts matches the header from its size to its number of signals.
	edfCounts = regexp.MustCompile(`^(?s)[ \d]{8}.{44}[-+ \d]{8}[-+ \d.,eE]{8}[ \d]{4}$`)
	scalpSite = regexp.MustCompile(`(?i)^(?:eeg|fp[12z]|cz)`)
	scalpC    = regexp.MustCompile(`(?i)^c\d`)
)

func isEDF(src *source) bool {
	return bytes.HasPrefix(src.head, []byte(bdfMagic)) ||
		bytes.HasPrefix(src.head, []byte(edfMagic)) && len(src.head) >= edfBlockBytes && edfCounts.Match(src.head[184:edfBlockBytes])
}

// edfFile is the layout of the data records. The fields of the header that
// describe the patient and the date are never looked at.
type edfFile struct {
	data          *io.SectionReader
	format        string
	sampleBytes   int64
	start         int64 // of the first record
	recordBytes   int64
	records       int64
	recordSeconds float64
	signals       []edfSignal
	// clock is the signal that dates each record of a discontinuous file, or nil.
	clock        *edfSignal
	firstSeconds float64
	warnings     []ecg.Warning
}

type edfSignal struct {
	trace
	offset, perRecord int64 // in bytes within a record, and in samples
}

func readEDF(src *source, opts Options) (*ecg.Recording, error) {
	f, err := parseEDF(src)
	if err != nil {
		return nil, err
	}
	last, err := f.secondsAt(f.records - 1)
	if err != nil {
		return nil, err
	}
	isEEG := slices.ContainsFunc(f.signals, func(s edfSignal) bool { return scalpSite.MatchString(s.name) })
	var all strip
	for _, s := range f.signals {
		if strings.HasSuffix(s.name, "DF Annotations") || s.perRecord == 0 {
			continue
		}
		if isEEG && scalpC.MatchString(s.name) {
			s.name = "EEG " + s.name // C1 to C6 are on the scalp here, not the chest
		}
		s.samples = s.sampleAt(last) + s.perRecord
		s.counts = func(from, to int64) ([]float64, error) { return f.counts(s, from, to) }
		all.traces = append(all.traces, s.trace)
	}
	return readStrips(f.format, []strip{all}, opts, f.warnings...)
}

func edfText(field []byte) string {
	text, _ := textfile.Decode(bytes.Trim(field, "\x00"))
	return strings.TrimSpace(text)
}

func parseEDF(src *source) (*edfFile, error) {
	f := &edfFile{data: src.data, format: "edf", sampleBytes: 2}
	if src.head[0] == bdfMagic[0] {
		f.format, f.sampleBytes = "bdf", 3
	}
	cutShort := errors.New("its EDF header is truncated: copy it again")
	if len(src.head) < edfBlockBytes {
		return nil, cutShort
	}
	var in fields
	stated := in.number("number of records", edfText(src.head[236:244]))
	f.recordSeconds = in.number("record duration", edfText(src.head[244:252]))
	count := in.number("number of signals", edfText(src.head[252:256]))
	switch {
	case in.err != nil:
		return nil, in.err
	case count < 1 || count > maxSignals:
		return nil, fmt.Errorf("its EDF header claims %g signals, and the limit is %d: export the ECG leads alone", count, maxSignals)
	case f.recordSeconds <= 0:
		return nil, notECG("it is an EDF file of annotations alone")
	}
	descriptions := make([]byte, int(count)*edfBlockBytes)
	if _, err := f.data.ReadAt(descriptions, edfBlockBytes); err != nil {
		return nil, cutShort
	}
	if err := f.describe(descriptions); err != nil {
		return nil, err
	}
	f.start = edfBlockBytes + int64(len(descriptions))
	// A recorder that was not stopped cleanly leaves −1 for the number of records.
	f.records = (f.data.Size() - f.start) / f.recordBytes
	var err error
	if f.warnings, err = shortfall("the file", f.records, max(stated, 1), "data records"); err != nil {
		return nil, err
	}
	if stated >= 1 && stated < float64(f.records) {
		f.records = int64(stated)
	}
	if string(src.head[193:197]) == "DF+D" {
		return f, f.findClock()
	}
	return f, nil
}

// describe reads the signals' fields, each of which is listed for all signals before the next.
func (f *edfFile) describe(block []byte) error {
	n := len(block) / edfBlockBytes
	var in fields
	for i := range n {
		field := func(at, width int) string { return edfText(block[at*n+i*width:][:width]) }
		low, high := in.number("physical minimum", field(104, 8)), in.number("physical maximum", field(112, 8))
		lowCount, highCount := in.number("digital minimum", field(120, 8)), in.number("digital maximum", field(128, 8))
		perRecord := in.number("number of samples in a record", field(216, 8))
		if in.err != nil || perRecord < 0 || perRecord > 1e8 {
			return cmp.Or(in.err, fmt.Errorf("its signal %d claims %g samples in a record: export it again", i+1, perRecord))
		}
		s := edfSignal{offset: f.recordBytes, perRecord: int64(perRecord)}
		s.name, s.unit, s.rateHz = field(0, 16), field(96, 8), float64(s.perRecord)/f.recordSeconds
		if highCount != lowCount {
			s.step = (high - low) / (highCount - lowCount)
			s.origin = low - s.step*lowCount
		}
		f.signals = append(f.signals, s)
		f.recordBytes += s.perRecord * f.sampleBytes
	}
	if f.recordBytes == 0 {
		return errors.New("its signals have no samples: export it again")
	}
	return nil
}

func (f *edfFile) findClock() (err error) {
	i := slices.IndexFunc(f.signals, func(s edfSignal) bool { return strings.HasSuffix(s.name, "DF Annotations") })
	if i < 0 {
		return errors.New("it is a discontinuous EDF+ file with no annotations to date its records: export it again")
	}
	f.clock = &f.signals[i]
	f.firstSeconds, err = f.secondsAt(0)
	return err
}

// secondsAt returns when a record starts, counted from the first.
func (f *edfFile) secondsAt(record int64) (float64, error) {
	if f.clock == nil {
		return float64(record) * f.recordSeconds, nil
	}
	note := make([]byte, min(f.clock.perRecord*f.sampleBytes, 32))
	if _, err := f.data.ReadAt(note, f.start+record*f.recordBytes+f.clock.offset); err != nil {
		return 0, fileError(err)
	}
	onset, _, _ := strings.Cut(string(note), "\x14")
	seconds, err := strconv.ParseFloat(onset, 64)
	if seconds -= f.firstSeconds; err != nil || !(seconds < 1e9) || record > 0 && seconds <= 0 {
		return 0, fmt.Errorf("its data record %d has no time of its own: export it again", record+1)
	}
	return seconds, nil
}

func (s edfSignal) sampleAt(seconds float64) int64 { return int64(math.Round(seconds * s.rateHz)) }

// counts reads only the records that the samples lie in. Time between records is a gap.
func (f *edfFile) counts(s edfSignal, from, to int64) ([]float64, error) {
	first := sort.Search(int(f.records), func(record int) bool {
		seconds, err := f.secondsAt(int64(record))
		return err != nil || s.sampleAt(seconds)+s.perRecord > from
	})
	x := gaps(int(to - from))
	for record := int64(first); record < f.records; record++ {
		seconds, err := f.secondsAt(record)
		if err != nil {
			return nil, err
		}
		start := s.sampleAt(seconds)
		if start >= to {
			break
		}
		skip := max(from-start, 0)
		raw := make([]byte, max(0, min(s.perRecord, to-start)-skip)*f.sampleBytes)
		if _, err := f.data.ReadAt(raw, f.start+record*f.recordBytes+s.offset+skip*f.sampleBytes); err != nil {
			return nil, fileError(err)
		}
		copy(x[start+skip-from:], unpackLE(raw, int(f.sampleBytes)))
	}
	return x, nil
}
