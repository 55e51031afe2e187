// Package ecgio reads ECG files, telling their format from their content, and
// writes leads as CSV.
package ecgio

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/internal/fsinfo"
)

// ErrNotECG is the cause of Read's error for a file that is no ECG at all, as
// opposed to one that is damaged or needs an option. The error for a format that
// may hold an ECG but is not read, such as HDF5, is errors.ErrUnsupported too.
var ErrNotECG = errors.New("not an ECG file")

// headBytes is how much of a file its format is told from.
const headBytes = 64 << 10

// source is an open file whose format is to be found.
type source struct {
	path string
	data *io.SectionReader
	head []byte // the first headBytes
	// decodedHead is headText's answer.
	decodedHead string
}

// format is one kind of ECG file. To add one, write its functions, with read
// ending in a call of readStrips or recording, and list it in formats.
type format struct {
	matches func(*source) bool
	read    func(*source, Options) (*ecg.Recording, error)
	// isMain looks closer for Sniff, if other things than ECGs match too.
	isMain func(*source) bool
}

// formats are tried in order. Text has no signature, so it comes last.
var formats = []format{
	{isDICOM, readDICOM, holdsWaveforms},
	{isEDF, readEDF, nil},
	{isSCP, readSCP, nil},
	{xmlFormat(aecgRoot), readAECG, nil},
	{xmlFormat(museRoot), readMUSE, nil},
	{xmlFormat(sierraRoot), readSierra, nil},
	{xmlFormat(cardioSoftRoot), readCardioSoft, nil},
	{isMortara, readMortara, nil},
	{isWFDBHeader, readWFDB, nil},
	{isWFDBSignal, readWFDBSignal, nil},
	matlabFormat,
	{isExcel, readExcel, holdsECGSheet},
	numpyFormat,
	{isLabSystem, readLabSystem, nil},
	{isCARTO, readCARTO, nil},
	{isCardioLabHeader, readCardioLabHeader, lacksSamples},
	{isCardioLabSamples, readCardioLab, isMainCardioLab},
	{isText, readText, isSampleTable},
}

func formatOf(src *source) (format, bool) {
	for _, f := range formats {
		if f.matches(src) {
			return f, true
		}
	}
	return format{}, false
}

// Read reads the ECG in a file: WFDB, CSV or text, Excel, MATLAB, NumPy, DICOM,
// HL7 aECG, the XML of GE MUSE, GE CardioSoft, Philips or Mortara, SCP-ECG, EDF,
// BDF, or an export of LabSystem Pro, CARTO or CardioLab. A single file may be
// compressed with gzip. A WFDB record may be named by its header, by a signal
// file, or with no extension. An error is one line that starts with the path.
func Read(path string, opts Options) (*ecg.Recording, error) {
	r, err := read(resolve(path), opts)
	return r, withPath(path, err)
}

func withPath(path string, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%s: %w", path, err)
}

// resolve turns a WFDB record's bare name into the path of its header.
func resolve(path string) string {
	if header, ok := findHeader(path); ok && !fsinfo.IsFile(path) {
		return header
	}
	return path
}

func read(path string, opts Options) (*ecg.Recording, error) {
	if err := opts.Check(); err != nil {
		return nil, err
	}
	f, src, err := open(path)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	if src, err = unwrap(src); err != nil {
		return nil, err
	}
	if len(src.head) == 0 {
		return nil, errors.New("the file is empty: copy or export it again")
	}
	if err := foreignFormat(src); err != nil && !isDICOM(src) && !isWFDBSignal(src) {
		return nil, err
	}
	if format, ok := formatOf(src); ok {
		return format.read(src, opts)
	}
	if zipHolds(src, "xl/workbook.bin") {
		return nil, errSheet
	} else if isZip(src) {
		return nil, errArchive
	}
	return nil, notECG("its content is in no format that can be read")
}

func notECG(why string) error {
	return fmt.Errorf("%w: %s; give WFDB, CSV, Excel, MATLAB, NumPy, DICOM, SCP-ECG, EDF, a cart's XML or an EP lab's text", ErrNotECG, why)
}

// open refuses all but regular files, since opening a pipe may wait for ever.
func open(path string) (*os.File, *source, error) {
	info, err := os.Stat(path)
	switch {
	case err != nil:
		return nil, nil, fileError(err)
	case info.IsDir():
		return nil, nil, notECG("it is a folder")
	case !info.Mode().IsRegular():
		return nil, nil, errors.New("it is a pipe or a device: save the ECG to a file first")
	}
	f, err := os.Open(path)
	if err != nil {
		return nil, nil, fileError(err)
	}
	src := &source{path: path, data: io.NewSectionReader(f, 0, info.Size()), head: make([]byte, min(info.Size(), headBytes))}
	if _, err := io.ReadFull(f, src.head); err != nil {
		f.Close()
		return nil, nil, fileError(err)
	}
	return f, src, nil
}

// fileError drops the path from an error of the file system, as Read adds it.
func fileError(err error) error {
	if errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("%w: check the path", fs.ErrNotExist)
	}
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		return pathErr.Err
	}
	return err
}
