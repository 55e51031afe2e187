package ecgio

import (
	"cmp"
	"errors"
	"slices"

	"github.com/cardiotwin/cardiotwin/ecg"
)

// scpFile is what the sections say about the signals.
type scpFile struct {
	leads []scpLead
	// subtracted is set if the rhythm is stored less the reference beat.
	subtracted   bool
	beat, rhythm scpData
	locations    scpQRSLocations
}

type scpLead struct {
	name string
	sampleRange
}

// sampleRange includes both ends, and counts from 1 as the file does.
type sampleRange struct{ first, last int64 }

func (r sampleRange) length() int64 { return max(0, r.last-r.first+1) }

// scpData is section 5 or 6.
type scpData struct {
	stepNV, intervalUS float64
	differences        int64
	// bimodal is set if the signal between the QRS complexes has a lower rate.
	bimodal bool
	tables  []huffmanTable
	leads   [][]byte
}

func readSCP(src *source, opts Options) (*ecg.Recording, error) {
	record, err := parseSCP(src)
	if err != nil {
		return nil, err
	}
	if record.longTerm && record.sections[scpRhythm] == nil && record.sections[scpBeat] == nil {
		return nil, errors.New("it is a long-term recording of SCP-ECG 3, which cannot be read: export it as SCP-ECG 2, EDF or HL7 aECG")
	}
	f, err := record.signals()
	if err != nil {
		return nil, err
	}
	restorable := f.canRestoreRhythm()
	if !restorable && f.beat.leads == nil {
		return nil, errors.New("its rhythm is stored against a reference beat that is missing: export it without high compression")
	}
	var set stripSet
	for i, lead := range f.leads {
		if f.rhythm.leads != nil && restorable {
			t := f.rhythmTrace(i)
			err = set.add(stripKey{startSeconds: float64(lead.first) / max(t.rateHz, 1)}, t)
		}
		if err == nil && f.beat.leads != nil {
			err = set.add(stripKey{averaged: true}, f.beatTrace(i))
		}
		if err != nil {
			return nil, err
		}
	}
	var warnings []ecg.Warning
	if record.edited {
		warnings = append(warnings, ecg.Warnf(ecg.WarnChecksum, "the file's checksum is wrong, as after anonymising; those of its signals are right"))
	}
	if !restorable {
		warnings = append(warnings, ecg.Warnf(ecg.WarnAssumed, "the file does not say how to undo its rhythm's compression, so its reference beat was taken; export it without high compression to use the rhythm"))
	}
	return readStrips("scp-ecg", set.strips, opts, warnings...)
}

func (r *scpRecord) signals() (*scpFile, error) {
	f := &scpFile{}
	in := cursor{data: r.sections[scpLeads]}
	count, flags := in.uint(1), in.uint(1)
	f.subtracted = flags&1 != 0
	for range count {
		lead := scpLead{sampleRange: sampleRange{in.uint(4), in.uint(4)}}
		lead.name, _ = leadOfCode(in.uint(1))
		f.leads = append(f.leads, lead)
	}
	if in.short && r.sections[scpLeads] != nil {
		return nil, errSCPDamaged
	}
	f.countFromOne()
	tables, err := parseHuffman(r.sections[scpHuffman])
	if err != nil {
		return nil, err
	}
	err = cmp.Or(f.beat.parse(r.sections[scpBeat], count, tables), f.rhythm.parse(r.sections[scpRhythm], count, tables))
	f.locations = parseQRSLocations(r.sections[scpLocations])
	return f, err
}

// countFromOne mends the leads of writers that number the first sample 0. Some
// count the last from 0 too and some do not; a lead has an even number of samples.
func (f *scpFile) countFromOne() {
	i := slices.IndexFunc(f.leads, func(l scpLead) bool { return l.first == 0 && l.last > 0 })
	if i < 0 {
		return
	}
	lastShift := f.leads[i].last % 2
	for i := range f.leads {
		f.leads[i].first++
		f.leads[i].last += lastShift
	}
}

func (d *scpData) parse(section []byte, leads int64, tables []huffmanTable) error {
	if len(section) == 0 {
		return nil
	}
	in := cursor{data: section}
	d.stepNV, d.intervalUS, d.differences = float64(in.uint(2)), float64(in.uint(2)), in.uint(1)
	d.bimodal, d.tables = in.uint(1) == 1, tables
	lengths := cursor{data: in.take(2 * leads)}
	for range leads {
		d.leads = append(d.leads, in.take(lengths.uint(2)))
	}
	if in.short || d.differences > 2 {
		return errSCPDamaged
	}
	return nil
}

func (d *scpData) trace(name string) trace {
	t := trace{name: name, step: d.stepNV / 1000, unit: "uV"}
	if d.intervalUS > 0 {
		t.rateHz = roundRate(1e6 / d.intervalUS)
	}
	return t
}

// decode returns up to a number of a lead's stored samples.
func (d *scpData) decode(lead int, limit int64) []float64 {
	x := decodeHuffman(d.tables, d.leads[lead], limit)
	undoDifferences(x, d.differences)
	return x
}

func (f *scpFile) beatTrace(lead int) trace {
	t := f.beat.trace(f.leads[lead].name)
	if t.samples = f.beatSamples(); t.samples == 0 {
		// With no section 4, only the padding of the data blurs its length.
		t.samples = int64(len(f.beat.decode(lead, maxBeatSamples)))
		for other := range min(len(f.leads), int(ecg.NumLeads)) {
			t.samples = min(t.samples, int64(len(f.beat.decode(other, maxBeatSamples))))
		}
	}
	t.counts = func(from, to int64) ([]float64, error) {
		x := f.beat.decode(lead, to)
		if int64(len(x)) < to {
			return nil, errSCPDamaged
		}
		return x[from:], nil
	}
	return t
}

const maxBeatSamples = 8000

func (f *scpFile) beatSamples() int64 {
	if f.beat.intervalUS == 0 {
		return 0
	}
	return int64(float64(f.locations.beatMs) * 1000 / f.beat.intervalUS)
}

func (f *scpFile) rhythmTrace(lead int) trace {
	span := f.leads[lead].sampleRange
	t := f.rhythm.trace(f.leads[lead].name)
	if t.samples = span.length(); f.rhythm.bimodal {
		t.rateHz = f.beat.trace("").rateHz
	}
	t.counts = func(from, to int64) ([]float64, error) {
		x := f.rhythm.decode(lead, span.length())
		if f.rhythm.bimodal {
			x = f.undoDecimation(x, span)
		}
		if int64(len(x)) < span.length() {
			return nil, errSCPDamaged
		}
		if f.subtracted {
			if err := f.addReferenceBeat(x, lead); err != nil {
				return nil, err
			}
		}
		return x[from:to], nil
	}
	return t
}
