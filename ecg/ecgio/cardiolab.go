package ecgio

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/ecg/ecgio/internal/arrayfile"
	"github.com/cardiotwin/cardiotwin/internal/fsinfo"
	"github.com/cardiotwin/cardiotwin/internal/textfile"
)

// GE's CardioLab (Prucka) exports two files of one name. The .inf has the rate and
// the channels' names. The samples are in mV, with all the channels of one time
// together: as text in a .txt, or as little-endian doubles in a .bin.

var (
	cardioLabStart   = regexp.MustCompile(`(?is)Number of Channels?[\s",;]*=.*Data Sampling Rate`)
	cardioLabChannel = regexp.MustCompile(`^[\s"]*\d+(?:[\s",;]+(.*?))?[\s",;]*$`)
)

func isCardioLabHeader(src *source) bool { return startsText(src, cardioLabStart) }

// beside returns the first file that has a path's name and one of some extensions, in either case.
func beside(path string, extensions ...string) (string, bool) {
	path = fsinfo.WithoutGzip(path)
	stem := strings.TrimSuffix(path, filepath.Ext(path))
	for _, ext := range extensions {
		for _, name := range []string{stem + ext, stem + strings.ToUpper(ext)} {
			if fsinfo.IsFile(name) {
				return name, true
			}
		}
	}
	return "", false
}

// cardioLabHeaderOf returns the path of the .inf that describes a file of samples.
func cardioLabHeaderOf(src *source) (string, bool) {
	if ext := innerExtension(src.path); ext != ".txt" && ext != ".bin" {
		return "", false
	}
	path, ok := beside(src.path, ".inf")
	if !ok {
		return "", false
	}
	f, header, err := open(path)
	if err != nil {
		return "", false
	}
	defer f.Close()
	return path, isCardioLabHeader(header)
}

func isCardioLabSamples(src *source) bool {
	_, ok := cardioLabHeaderOf(src)
	return ok
}

func cardioLabSamplesOf(src *source) (string, bool) {
	return beside(src.path, ".txt", ".bin", ".txt.gz", ".bin.gz")
}

// cardioLabFiles returns the samples and the header of the export that a file
// is a part of, and for any other file that file alone.
func cardioLabFiles(src *source) []string {
	if header, ok := cardioLabHeaderOf(src); ok {
		return []string{src.path, header}
	}
	if samples, ok := cardioLabSamplesOf(src); ok && isCardioLabHeader(src) && samples != src.path {
		return []string{samples, src.path}
	}
	return []string{src.path}
}

// isMainCardioLab counts an export once: by its text if it has both kinds of samples.
func isMainCardioLab(src *source) bool {
	main, _ := cardioLabSamplesOf(src)
	return strings.EqualFold(fsinfo.WithoutGzip(main), src.path)
}

// lacksSamples keeps a header that has lost its samples from being passed over in silence.
func lacksSamples(src *source) bool {
	_, ok := cardioLabSamplesOf(src)
	return !ok && strings.EqualFold(filepath.Ext(src.path), ".inf")
}

func readCardioLabHeader(src *source, opts Options) (*ecg.Recording, error) {
	path, ok := cardioLabSamplesOf(src)
	if !ok || !strings.EqualFold(filepath.Ext(src.path), ".inf") {
		return nil, errors.New("it is the header of a CardioLab export, whose samples are missing: keep the .inf and the .txt or .bin together, under one name")
	}
	f, samples, err := open(path)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	if isGzip(samples) {
		if samples, err = gzipContent(samples); err != nil {
			return nil, err
		}
	}
	return readCardioLab(samples, opts)
}

func readCardioLab(src *source, opts Options) (*ecg.Recording, error) {
	path, _ := cardioLabHeaderOf(src)
	text, err := textfile.Read(path, maxHeaderBytes)
	if err != nil {
		return nil, fmt.Errorf("its .inf file: %w", err)
	}
	e, err := parseCardioLabHeader(text)
	if err != nil {
		return nil, err
	}
	if strings.EqualFold(filepath.Ext(src.path), ".bin") {
		return e.readDoubles(src, opts)
	}
	return e.read(newTable(src.text()), opts)
}

func parseCardioLabHeader(text string) (*labExport, error) {
	e := &labExport{format: "ge-cardiolab"}
	var channels float64
	inList := false
	for line := range strings.SplitSeq(text, "\n") {
		if m := cardioLabChannel.FindStringSubmatch(line); m != nil && inList {
			e.names, e.unitsMV = append(e.names, m[1]), append(e.unitsMV, 1)
			continue
		}
		key, value := headerField(line, "=")
		switch amount, _ := measurement(value); {
		case strings.HasPrefix(key, "number of channel"):
			channels = amount
		case key == "points for each channel":
			e.samples = amount
		case key == "data sampling rate":
			e.rateHz = amount
		case strings.HasPrefix(key, "channel number"):
			inList = true
		}
	}
	if float64(len(e.names)) != channels {
		return nil, fmt.Errorf("its .inf file is truncated or damaged: it lists %d of its %g channels; export it again", len(e.names), channels)
	}
	return e, nil
}

func (e *labExport) readDoubles(src *source, opts Options) (*ecg.Recording, error) {
	picks, err := e.pickLeads(opts)
	if err != nil {
		return nil, err
	}
	all := arrayfile.Doubles(src.data, int64(len(e.names)))
	warnings, err := shortfall("the file", all.Shape[0], e.samples, "samples")
	if err != nil {
		return nil, err
	}
	if e.samples > 0 && float64(all.Shape[0]) > e.samples {
		return nil, fmt.Errorf("it holds more than the %.0f samples that its .inf file states, so the two do not belong together: export them again", e.samples)
	}
	rateHz := cmp.Or(opts.RateHz, e.rateHz)
	from, to, err := opts.Window.clip(all.Shape[0], rateHz)
	for i := 0; i < len(picks) && err == nil; i++ {
		picks[i].MV, err = all.Index(1, int64(picks[i].index)).Floats(from, to)
	}
	if err == nil {
		_, err = opts.scale(picks, nil, statedScale{unitMV: 1})
	}
	if err != nil {
		return nil, err
	}
	return opts.recording(e.format, excerpt{picks, rateHz, from, []float64{e.rateHz}}, warnings)
}
