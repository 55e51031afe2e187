package ecgio

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/internal/fsinfo"
	"github.com/cardiotwin/cardiotwin/internal/textfile"
)

func isWFDBHeader(src *source) bool {
	lines := headerLines(src.headText())
	if len(lines) == 0 || !recordLine.MatchString(lines[0]) {
		return false
	}
	if len(lines) == 1 || strings.EqualFold(filepath.Ext(src.path), ".hea") {
		return strings.EqualFold(filepath.Ext(src.path), ".hea")
	}
	// A table of numbers or its titles can pass for a record line, but name no file.
	fields := strings.Fields(lines[1])
	_, numeric := parseNumber(fields[0])
	if numeric || len(fields) < 2 || !formatField.MatchString(fields[1]) {
		return false
	}
	return strings.Contains(fields[0], ".") || !slices.ContainsFunc(lines[2:], func(line string) bool { return findSeparator(line) != 0 && !strings.HasPrefix(line, fields[0]) })
}

// findHeader returns the header of the record with a given path and no extension.
func findHeader(record string) (string, bool) {
	for _, ext := range []string{".hea", ".HEA"} {
		if fsinfo.IsFile(record + ext) {
			return record + ext, true
		}
	}
	return "", false
}

func headerBeside(src *source) (string, bool) {
	return findHeader(strings.TrimSuffix(src.path, filepath.Ext(src.path)))
}

// isWFDBSignal knows a signal file, which has no signature, by the header beside it that names it.
func isWFDBSignal(src *source) bool {
	path, ok := headerBeside(src)
	if !ok || path == src.path {
		return false
	}
	f, header, err := open(path)
	if err != nil {
		return false
	}
	defer f.Close()
	return slices.ContainsFunc(headerLines(header.headText()), func(line string) bool {
		return strings.EqualFold(strings.Fields(line)[0], filepath.Base(src.path))
	})
}

func readWFDBSignal(src *source, opts Options) (*ecg.Recording, error) {
	path, _ := headerBeside(src)
	return readRecord(path, opts)
}

func readWFDB(src *source, opts Options) (*ecg.Recording, error) { return readRecord(src.path, opts) }

func loadWFDBHeader(path string) (*wfdbHeader, error) {
	text, err := textfile.Read(path, maxHeaderBytes)
	if err != nil {
		return nil, err
	}
	return parseWFDBHeader(text)
}

func readRecord(path string, opts Options) (*ecg.Recording, error) {
	h, err := loadWFDBHeader(path)
	if err != nil {
		return nil, err
	}
	dir := filepath.Dir(path)
	if h.segments != nil {
		return h.readSegments(dir, opts)
	}
	picks, err := opts.pickLeads(h.names())
	if err != nil {
		return nil, err
	}
	files, err := openSignalFiles(dir, h, picks)
	files.close()
	if err != nil {
		return nil, err
	}
	var warnings []ecg.Warning
	frames, err := h.length(files)
	if err != nil {
		// A record that has lost only its end is read as far as it goes.
		if warnings, _ = shortfall("the signal file", frames, float64(h.frames), "samples"); warnings == nil {
			return nil, err
		}
		h.frames = frames
	}
	perFrame := int64(h.signals[picks[0].index].perFrame)
	rateHz := h.rateHz(perFrame, opts)
	from, to, err := opts.Window.clip(frames*perFrame, rateHz)
	if err != nil {
		return nil, err
	}
	for i := range picks {
		picks[i].MV = gaps(int(to - from))
	}
	if err := h.fill(dir, picks, from, perFrame, opts); err != nil {
		return nil, err
	}
	h.noteScales(picks, opts)
	part := excerpt{picks, rateHz, from, []float64{h.frameHz * float64(perFrame)}}
	return opts.recording("wfdb", part, append(warnings, h.assumptions(picks, opts)...))
}

func (h *wfdbHeader) names() []string {
	names := make([]string, len(h.signals))
	for i, s := range h.signals {
		names[i] = decodeLeadName(s.name)
	}
	return names
}

func (h *wfdbHeader) rateHz(perFrame int64, opts Options) float64 {
	return cmp.Or(opts.RateHz, cmp.Or(h.frameHz, defaultWFDBRateHz)*float64(perFrame))
}

func (h *wfdbHeader) noteScales(picks []pick, opts Options) {
	for i, p := range picks {
		s := h.signals[p.index]
		unit, _ := unitMV(cmp.Or(s.units, "mV"))
		picks[i].noteScale(opts, 1/cmp.Or(s.gain, defaultWFDBGain), unit)
		if opts.GainPerMV != 0 && s.gain == 0 || opts.GainPerMV == 0 && s.units == "" {
			picks[i].stated = statedScale{} // a default is no statement
		}
	}
}

// fill reads the picks' samples from a number on, in mV, into the room that they have.
func (h *wfdbHeader) fill(dir string, picks []pick, from, perFrame int64, opts Options) error {
	files, err := openSignalFiles(dir, h, picks)
	defer files.close()
	if err != nil || len(files) == 0 {
		return err
	}
	if _, err := h.length(files); err != nil {
		return err
	}
	counts := make([][]float64, len(h.signals))
	for _, p := range picks {
		if int64(h.signals[p.index].perFrame) != perFrame {
			return fmt.Errorf("leads %v and %v have different sample rates: skip one with --leads", picks[0].Lead, p.Lead)
		}
		counts[p.index] = p.MV
	}
	for _, f := range files {
		if err := f.read(counts[f.first:f.first+len(f.signals)], from, from+int64(len(picks[0].MV)), perFrame); err != nil {
			return err
		}
	}
	for _, p := range picks {
		if err := h.signals[p.index].toMV(p.MV, opts); err != nil {
			return fmt.Errorf("lead %v: %w", p.Lead, err)
		}
	}
	return nil
}

// length returns the frames in the record. If the files hold fewer than the
// header states, it returns their number with an error.
func (h *wfdbHeader) length(files []*signalFile) (int64, error) {
	if len(files) == 0 {
		return 0, errors.New("it only lays out a multi-segment WFDB record: give that record's header")
	}
	shortest := slices.MinFunc(files, func(a, b *signalFile) int { return cmp.Compare(a.frames, b.frames) })
	if shortest.frames < h.frames {
		return shortest.frames, fmt.Errorf("its signal file %q is truncated: it holds %d of the header's %d samples; copy it again", shortest.signals[0].file, shortest.frames, h.frames)
	}
	return cmp.Or(h.frames, shortest.frames), nil
}

func (h *wfdbHeader) assumptions(picks []pick, opts Options) (warnings []ecg.Warning) {
	if h.frameHz == 0 && opts.RateHz == 0 {
		warnings = append(warnings, ecg.Warnf(ecg.WarnAssumed, "the header gives no sample rate, so WFDB's default of %d Hz was taken; --rate sets it", defaultWFDBRateHz))
	}
	if opts.GainPerMV == 0 && slices.ContainsFunc(picks, func(p pick) bool { return h.signals[p.index].gain == 0 }) {
		warnings = append(warnings, ecg.Warnf(ecg.WarnAssumed, "the header gives no gain, so WFDB's default of %d counts per mV was taken; --gain sets it", defaultWFDBGain))
	}
	return warnings
}

func (s *wfdbSignal) toMV(counts []float64, opts Options) error {
	perMV := opts.GainPerMV
	if perMV == 0 {
		unit, ok := unitMV(cmp.Or(opts.Units, s.units, "mV"))
		if !ok {
			return fmt.Errorf("its unit %.20q is no voltage: give --units or --gain", s.units)
		}
		perMV = cmp.Or(s.gain, defaultWFDBGain) / unit
	}
	for i, v := range counts {
		counts[i] = (v - float64(s.baseline)) / perMV
	}
	return nil
}

// openSignalFiles opens the files that hold the picked signals. The caller
// closes those that it returns, even with an error.
func openSignalFiles(dir string, h *wfdbHeader, picks []pick) (signalFiles, error) {
	var files signalFiles
	for first, end := 0, 0; first < len(h.signals); first = end {
		name := h.signals[first].file
		for end < len(h.signals) && h.signals[end].file == name {
			end++
		}
		if h.signals[first].format == nullFormat || !slices.ContainsFunc(picks, func(p pick) bool { return p.index >= first && p.index < end }) {
			continue
		}
		if !isPlainName(name) {
			return files, fmt.Errorf("the header names the signal file %.80q, which is not in its own folder: put the file beside it, and name it without a path", name)
		}
		f, src, err := open(filepath.Join(dir, name))
		if err != nil {
			if !fsinfo.IsFile(filepath.Join(dir, name)) {
				return files, fmt.Errorf("its signal file %.80q is missing: put it beside the header", name)
			}
			return files, fmt.Errorf("its signal file %.80q: %w", name, err)
		}
		sf := &signalFile{file: f, data: src.data, first: first, signals: h.signals[first:end]}
		files = append(files, sf)
		if err := sf.measure(); err != nil {
			return files, fmt.Errorf("its signal file %.80q %w", name, err)
		}
	}
	return files, nil
}

// isPlainName reports whether a name from a header stays in the header's folder.
func isPlainName(name string) bool { return filepath.IsLocal(name) && !strings.ContainsAny(name, `/\`) }

type signalFiles []*signalFile

func (files signalFiles) close() {
	for _, f := range files {
		f.file.Close()
	}
}

// signalFile is a file of interleaved signals.
type signalFile struct {
	file    *os.File
	data    *io.SectionReader
	first   int // the index in the header of signals[0]
	signals []wfdbSignal
	packing packing
	width   int64 // samples in a frame
	frames  int64 // whole frames in the file
}
