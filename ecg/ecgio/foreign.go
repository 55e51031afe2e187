package ecgio

import (
	"bytes"
	"errors"
	"strings"
)

// unsupported is the error for a format that may hold an ECG but is not read.
// It names the format, and a way to convert it.
type unsupported string

func (u unsupported) Error() string   { return string(u) }
func (u unsupported) Unwrap() []error { return []error{ErrNotECG, errors.ErrUnsupported} }

const (
	hdf5Signature = "\x89HDF\r\n\x1a\n"

	errHDF5    unsupported = `it is an HDF5 file, which cannot be read: save one ECG for NumPy, as in numpy.save("ecg.npy", h5py.File("in.h5")["tracings"][0])`
	errMAT73   unsupported = `it is a MATLAB 7.3 file (HDF5), which cannot be read: load it in MATLAB and save it again with save("ecg.mat", "-v7")`
	errPDF     unsupported = "it is a PDF, which holds a drawing of an ECG and not its samples: export the ECG from the cart or the archive as XML, DICOM or SCP-ECG, or digitise the page and save the leads as CSV"
	errOldXLS  unsupported = "it is an Excel 97-2003 workbook, or an Office file with a password, which cannot be read: save it as .xlsx with no password, or as CSV"
	errSheet   unsupported = "it is an OpenDocument or binary Excel workbook, which cannot be read: save it as .xlsx or CSV"
	errArchive unsupported = "it is an archive: unpack it, and give the ECG or the folder that it holds"
	errPacked  unsupported = "it is compressed with bzip2, xz or Zstandard, or with gzip twice, and only plain gzip is read: unpack it"
	errParquet unsupported = `it is a Parquet or Arrow table, which cannot be read: save it as CSV, as in table.to_csv("ecg.csv")`
	errPickle  unsupported = `it is a Python pickle, which is a program and is never run: save the samples with numpy.save("ecg.npy", samples)`
	errOctave  unsupported = `it is in one of Octave's own formats, which cannot be read: save it again with save("-v7", "ecg.mat")`
)

// foreignFormats are known by a signature at an offset.
var foreignFormats = []struct {
	at        int
	signature string
	err       unsupported
}{
	{0, "MATLAB 7.3", errMAT73}, {124, "\x00\x02IM", errMAT73}, {124, "\x02\x00MI", errMAT73},
	// HDF5 may follow a block of its user's, of 512 bytes or a double of that.
	{0, hdf5Signature, errHDF5}, {512, hdf5Signature, errHDF5}, {1024, hdf5Signature, errHDF5}, {2048, hdf5Signature, errHDF5},
	{0, "\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", errOldXLS},
	{30, "mimetypeapplication/vnd.oasis.opendocument.spreadsheet", errSheet},
	{257, "ustar\x00", errArchive}, {257, "ustar  \x00", errArchive}, {0, "7z\xbc\xaf\x27\x1c", errArchive}, {0, "Rar!\x1a\x07", errArchive},
	{4, "1AY&SY", errPacked}, {0, "\xfd7zXZ\x00", errPacked}, {0, "\x28\xb5\x2f\xfd", errPacked}, {0, "\x1f\x8b\x08", errPacked},
	{0, "PAR1\x15", errParquet}, {0, "ARROW1", errParquet},
	{0, "\x80\x04\x95", errPickle}, {0, "\x80\x05\x95", errPickle}, {0, "\x80\x02c", errPickle}, {0, "\x80\x03c", errPickle},
	{0, "Octave-1-", errOctave},
}

// foreignFormat returns the error for a file in a format that is known but not read, or nil.
func foreignFormat(src *source) error {
	for _, f := range foreignFormats {
		if bytes.HasPrefix(src.head[min(f.at, len(src.head)):], []byte(f.signature)) {
			return f.err
		}
	}
	if strings.HasPrefix(strings.TrimSpace(src.headText()), "%PDF-") {
		return errPDF
	}
	return nil
}
