package ecgio

import (
	"cmp"
	"errors"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat"

	"github.com/cardiotwin/cardiotwin/internal/fsinfo"
)

// Sniff reports whether a file is the main file of a recording, for sorting
// through a folder: a WFDB header but not its signal or annotation files, and a
// table of samples but not a list of labels. It reads little of the file, so
// Read may still find it damaged, or need an option.
func Sniff(path string) bool {
	if strings.HasPrefix(filepath.Base(path), "._") || !fsinfo.IsFile(path) {
		return false // "._" marks macOS's notes on the file of the same name
	}
	f, src, err := open(path)
	if err != nil {
		return hasECGExtension(path)
	}
	defer f.Close()
	if src, err = unwrap(src); err != nil {
		return holdsDamagedECG(path)
	}
	if isWFDBSignal(src) {
		return false
	}
	format, ok := formatOf(src)
	return ok && (format.isMain == nil || format.isMain(src)) || hasECGExtension(path)
}

// hasECGExtension keeps a ruined recording from being passed over in silence.
func hasECGExtension(path string) bool {
	return slices.Contains([]string{".hea", ".scp", ".edf", ".bdf"}, innerExtension(path))
}

// holdsDamagedECG judges a gzip file that cannot be unpacked by the name of what it holds.
func holdsDamagedECG(path string) bool {
	return hasECGExtension(path) || slices.Contains([]string{".csv", ".tsv", ".txt", ".xml", ".dcm", ".mat", ".npy"}, innerExtension(path))
}

func holdsWaveforms(src *source) bool {
	_, _, err := dicomGroups(src)
	return !errors.Is(err, ErrNotECG)
}

func isSampleTable(src *source) bool {
	if otherText.MatchString(src.headText()) {
		return false
	}
	t, err := openTable(src.text())
	if err != nil {
		return !errors.Is(err, ErrNotECG) && strings.ContainsAny(src.headText(), "\r\n")
	}
	return t.holdsSamples()
}

// A table with no names that is taken for an ECG has this many columns.
const fewestColumns, mostColumns = 8, 16

// holdsSamples takes a table whose header names the leads, unless each row has
// a name as in a table of measurements, and any other whose columns run like signals.
func (t *table) holdsSamples() bool {
	const enoughRows = 500
	rows := t.peek(enoughRows)
	width := len(trimEmpty(rows[0].cells))
	signals := countSignals(columnValues(rows, width))
	if slices.ContainsFunc(t.headings, func(cells []string) bool { return countLeads(cells) >= minLeads }) || slices.ContainsFunc(t.titles, namesLeads) {
		_, _, timed := parseTime(cmp.Or(rows[0].cells...))
		return timed || signals >= minLeads
	}
	return signals >= minLeads && width >= fewestColumns && width <= mostColumns
}

// countSignals counts the columns whose values follow on from each other, and both rise and fall.
func countSignals(columns [][]float64) (n int) {
	const fewestRows = 30
	for _, x := range columns {
		x = slices.DeleteFunc(slices.Clone(x), math.IsNaN)
		levels := len(slices.Compact(slices.Sorted(slices.Values(x))))
		if len(x) >= fewestRows && levels > 4 && !slices.IsSorted(x) && smoothness(x) > minSmoothness {
			n++
		}
	}
	return n
}

// minSmoothness is passed by a signal, and not by a list of measurements.
const minSmoothness = 0.5

// smoothness is the correlation of each value with the next.
func smoothness(x []float64) float64 {
	if len(x) < 3 {
		return 0
	}
	return stat.Correlation(x[1:], x[:len(x)-1], nil)
}

// Files lists the files that Read takes a recording from, the main one first.
// For WFDB those are the header, the signal files and any segments' files; a
// segment's header is a main file too, which a list of recordings may leave out.
// For CardioLab they are the samples and the .inf.
// Files that are named but missing are not listed. An error starts with the path.
func Files(path string) ([]string, error) {
	files, err := filesOf(resolve(path))
	return files, withPath(path, err)
}

func filesOf(path string) ([]string, error) {
	f, src, err := open(path)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	if isWFDBSignal(src) {
		path, _ = headerBeside(src)
	} else if !isWFDBHeader(src) {
		return cardioLabFiles(src), nil
	}
	h, err := loadWFDBHeader(path)
	if err != nil {
		return nil, err
	}
	files, seen := []string{path}, map[string]bool{path: true}
	add := func(h *wfdbHeader, more ...string) {
		for _, s := range h.signals {
			if isPlainName(s.file) {
				more = append(more, filepath.Join(filepath.Dir(path), s.file))
			}
		}
		for _, file := range more {
			if !seen[file] && fsinfo.IsFile(file) {
				files, seen[file] = append(files, file), true
			}
		}
	}
	add(h)
	for _, s := range h.segments {
		if part, err := s.header(filepath.Dir(path)); err == nil {
			header, _ := findHeader(filepath.Join(filepath.Dir(path), s.name))
			add(part, header)
		}
	}
	return files, nil
}
