// Package report turns a run into what other programs read: a summary as one
// line of JSON, exports of its traces, parameters and maps, a report and a figure.
package report

import (
	"cmp"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/cardiotwin/cardiotwin/internal/atomicfile"
	"github.com/cardiotwin/cardiotwin/mesh/meshio"
	"github.com/cardiotwin/cardiotwin/twin/record"
)

// Format is a kind of export.
type Format struct {
	Extension string // with its dot
	// Content says in a few words what the file holds.
	Content string
	// Write writes the one file that has the extension. Export adds any that belong with it.
	Write func(io.Writer, *record.Run) error
}

// carpSet is the extension that stands for all of openCARP's files.
const carpSet = ".pts"

// Exporter writes exports. The package's functions of the same names use the zero value.
type Exporter struct {
	// CacheDir is that of twin.ModelOptions. The report of a focal beat simulates a
	// pace map, and without the lead field that the calibration left there, it takes seconds more.
	CacheDir string
	// WholeBeat makes a .csv go on from the QRS to after the T wave. Any export of a run that has no T wave is then refused.
	WholeBeat bool
}

// Formats lists every kind of export.
func Formats() []Format { return Exporter{}.formats() }

func (e Exporter) formats() []Format {
	return []Format{
		{".html", "a self-contained report with a 3-D heart, to read or print", e.writeHTML},
		{".png", "a figure of the ECG, maps, bullseyes and convergence, at 300 dpi", writePNG},
		{".svg", "a figure with lines and text that can be edited", writeSVG},
		{".pdf", "a figure on one page, for a journal", writePDF},
		{".csv", "the measured and simulated traces of the 12 leads", e.writeCSV},
		{".json", "the settings, and every run's parameters and results", writeJSON},
		{".vtu", "the heart with its activation maps, for ParaView", writeVTU},
		{".dat", "an activation time for each node, for openCARP", carpFile(".act.dat")},
		{carpSet, "openCARP's mesh, activation and stimuli, in several files", carpFile(carpSet)},
	}
}

// FormatOf returns the format that a file's extension asks for.
func FormatOf(path string) (Format, error) { return Exporter{}.formatOf(path) }

func (e Exporter) formatOf(path string) (Format, error) {
	formats := e.formats()
	i := slices.IndexFunc(formats, func(f Format) bool { return strings.EqualFold(f.Extension, filepath.Ext(path)) })
	if i >= 0 {
		return formats[i], nil
	}
	var known []string
	for _, f := range formats {
		known = append(known, f.Extension)
	}
	return Format{}, fmt.Errorf("%s: the extension names no export; use one of %s", path, strings.Join(known, ", "))
}

// Files returns the files that an export to path consists of, each named by its
// path. There is only one, except for openCARP's set.
func Files(path string, run *record.Run) ([]meshio.Output, error) { return Exporter{}.Files(path, run) }

// Files is like the function Files.
func (e Exporter) Files(path string, run *record.Run) ([]meshio.Output, error) {
	format, err := e.formatOf(path)
	if err != nil {
		return nil, err
	}
	if e.WholeBeat && run.Reported().Recovery == nil {
		return nil, fmt.Errorf("the run has no T wave: %s", cmp.Or(run.Reported().NoTWave, "only its QRS was fitted"))
	}
	if format.Extension != carpSet {
		return []meshio.Output{{Name: path, Write: func(w io.Writer) error { return format.Write(w, run) }}}, nil
	}
	dir, name := filepath.Split(path)
	files, err := carpFiles(strings.TrimSuffix(name, filepath.Ext(name)), run)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	for i := range files {
		files[i].Name = dir + files[i].Name
	}
	return files, nil
}

// Export creates or replaces the Files of path, each whole or not at all, in
// the format that its extension asks for.
func Export(path string, run *record.Run) error { return Exporter{}.Export(path, run) }

// Export is like the function Export.
func (e Exporter) Export(path string, run *record.Run) error {
	files, err := e.Files(path, run)
	if err != nil {
		return err
	}
	for _, file := range files {
		if err := atomicfile.Write(file.Name, file.Write); err != nil {
			return err
		}
	}
	return nil
}
