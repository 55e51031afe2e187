package voxels

import (
	"encoding/binary"
	"errors"
	"fmt"
	"regexp"
	"strings"

	"gonum.org/v1/gonum/spatial/r3"
)

var metaImageStart = regexp.MustCompile(`(?m)^\s*(ObjectType\s*=\s*Image|NDims\s*=\s*\d)`)

// metaImageSamples follows MetaIO, in which a long has four bytes on every system.
var metaImageSamples = map[string]sample{
	"met_char": {signed, 1}, "met_short": {signed, 2}, "met_int": {signed, 4}, "met_long": {signed, 4}, "met_long_long": {signed, 8},
	"met_uchar": {unsigned, 1}, "met_ushort": {unsigned, 2}, "met_uint": {unsigned, 4}, "met_ulong": {unsigned, 4}, "met_ulong_long": {unsigned, 8},
	"met_float": {float, 4}, "met_double": {float, 8},
}

func readMetaImage(s *source) (*header, error) {
	h, f, lines := &header{order: binary.LittleEndian}, &fields{text: map[string]string{}}, &lineReader{source: s}
	h.Format = "MetaImage"
	// The name of the data ends the header.
	for f.text["elementdatafile"] == "" {
		line, ok := lines.next()
		if lines.err != nil {
			return nil, lines.err
		} else if !ok {
			return nil, damaged(errors.New("the header has no ElementDataFile"))
		}
		name, text, _ := strings.Cut(line, "=")
		f.text[strings.ToLower(strings.TrimSpace(name))] = strings.TrimSpace(text)
	}
	if name := f.text["elementdatafile"]; !strings.EqualFold(name, "local") {
		h.files, h.skipStored = dataFiles(name, lines), h.takeSkip(f, "HeaderSize")
	}
	var known bool
	if h.sample, known = metaImageSamples[strings.TrimSuffix(f.word("ElementType"), "_array")]; !known {
		f.failf("the header's ElementType is missing, or none that MetaImage defines for numbers")
	}
	is := func(value string, names ...string) bool { return strings.HasPrefix(f.word(names...), value) }
	if is("t", "BinaryDataByteOrderMSB", "ElementByteOrderMSB") {
		h.order = binary.BigEndian
	}
	if is("t", "CompressedData") {
		h.encoding = deflated
	} else if is("f", "BinaryData") {
		h.encoding = decimal
	}
	if err := h.readMetaImageAxes(f); err != nil {
		return nil, err
	}
	return h, f.err
}

// readMetaImageAxes ignores AnatomicalOrientation, as ITK does: the matrix is in the patient's frame already.
func (h *header) readMetaImageAxes(f *fields) error {
	n, channels := f.integers(1, 0, "NDims")[0], f.integers(1, 1, "ElementNumberOfChannels")[0]
	if n == 2 {
		return errFlat
	} else if n != 3 && (n != 4 || channels != 1) {
		return fmt.Errorf("the header gives %d dimensions and %d channels; save one label map, or one for each time", n, channels)
	}
	sizes := f.integers(n, 0, "DimSize")
	if h.Size, h.volumes, h.interleaved = [3]int(sizes), channels, channels > 1; n == 4 {
		h.volumes = sizes[3]
	}
	h.Step = [3]r3.Vec{{X: 1}, {Y: 1}, {Z: 1}}
	matrix, spacing := f.numbers(n*n, "TransformMatrix", "Rotation", "Orientation"), f.numbers(n, "ElementSpacing", "ElementSize")
	for i := range h.Step {
		if h.Oriented = matrix != nil; h.Oriented {
			h.Step[i] = vector(matrix[n*i:])
		}
		if spacing != nil {
			h.Step[i] = r3.Scale(spacing[i], h.Step[i])
		}
	}
	if origin := f.numbers(n, "Offset", "Position", "Origin"); origin != nil {
		h.Origin = vector(origin)
	}
	return nil
}
