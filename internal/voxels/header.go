package voxels

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"
)

// Input past these limits is refused before memory is allocated for it.
const (
	maxVoxels = 1 << 29 // in one frame
	maxSide   = 32767
	maxFrames = 1000
	maxBytes  = 4 << 30 // of all frames, once expanded
	// maxHeaderBytes bounds a header of text.
	maxHeaderBytes = 1 << 20
	// maxDeflateRatio is more than the deflate format can reach.
	maxDeflateRatio = 1100
)

// header is what all the formats say of their voxels. Its Image has no Frames yet.
type header struct {
	Image
	// volumes counts the frames or layers. They follow one another, unless interleaved
	// says that all the values of one voxel come together.
	volumes     int
	interleaved bool
	// layered is set if the volumes are known to be parts of one map, not times.
	layered bool
	// segments are those of a 3D Slicer segmentation, in its order.
	segments []segment

	sample sample
	order  binary.ByteOrder
	// A stored value v stands for slope × v + intercept, unless slope is 0.
	slope, intercept float64

	encoding encoding
	// files hold equal shares of the voxels. With none, the voxels follow the header.
	files []string
	// skipLines and then skipStored bytes come before the voxels in each file, and
	// skipExpanded bytes once it is expanded.
	skipLines, skipStored, skipExpanded int64
	// atEnd says that the voxels end each file, once it is expanded, whatever comes before them.
	atEnd bool
}

// takeSkip reads a count of bytes to skip, where NRRD and MetaImage both write -1 for atEnd.
func (h *header) takeSkip(f *fields, names ...string) int64 {
	skip := f.integers(1, 0, names...)[0]
	h.atEnd = skip < 0
	return int64(max(skip, 0))
}

// sample is a type of number.
type sample struct {
	kind  sampleKind
	bytes int
}

type sampleKind int

const (
	unsigned sampleKind = iota
	signed
	float
)

// bits reads the sample that starts data.
func (s sample) bits(data []byte, order binary.ByteOrder) uint64 {
	switch s.bytes {
	case 1:
		return uint64(data[0])
	case 2:
		return uint64(order.Uint16(data))
	case 4:
		return uint64(order.Uint32(data))
	}
	return order.Uint64(data)
}

// value interprets a sample's bits.
func (s sample) value(bits uint64) float64 {
	switch unused := 64 - 8*s.bytes; {
	case s.kind == unsigned:
		return float64(bits)
	case s.kind == signed:
		return float64(int64(bits<<unused) >> unused)
	case s.bytes == 4:
		return float64(math.Float32frombits(uint32(bits)))
	}
	return math.Float64frombits(bits)
}

var errFlat = errors.New("the image is a single slice; give a label map of the whole of both ventricles")

func (h *header) checkSize() error {
	x, y, z := h.Size[0], h.Size[1], h.Size[2]
	voxels := float64(x) * float64(y) * float64(z)
	switch {
	case min(x, y, z, h.volumes) < 1:
		return fmt.Errorf("the header gives a size of %d × %d × %d × %d, so the file is damaged; export it again", x, y, z, h.volumes)
	case voxels > maxVoxels || max(x, y, z) > maxSide:
		return fmt.Errorf("the header claims %d × %d × %d voxels, over the limit of %d million or %d a side; crop the image to the heart",
			x, y, z, maxVoxels/1_000_000, maxSide)
	case h.volumes > maxFrames || voxels*float64(h.volumes*h.sample.bytes) > maxBytes:
		return fmt.Errorf("the header claims %d frames of %d × %d × %d voxels, over the limit of %d frames or %d GiB; save one frame, cropped to the heart",
			h.volumes, x, y, z, maxFrames, maxBytes>>30)
	case min(x, y, z) == 1:
		return errFlat
	}
	return nil
}

// fields are the lines of a header of text, by their names in lower case.
// The first fault is kept in err, so that a reader can check once.
type fields struct {
	text map[string]string
	err  error
}

// first returns the first of some synonyms that is there.
func (f *fields) first(names ...string) (name, text string) {
	for _, name := range names {
		if text, ok := f.text[strings.ToLower(name)]; ok {
			return name, text
		}
	}
	return names[0], ""
}

// word returns a field in lower case.
func (f *fields) word(names ...string) string {
	_, text := f.first(names...)
	return strings.ToLower(text)
}

func (f *fields) failf(format string, args ...any) {
	if f.err == nil {
		f.err = fmt.Errorf(format+"; export the label map again", args...)
	}
}

// numbers returns a field of count numbers, or nil if it is missing or wrong.
func (f *fields) numbers(count int, names ...string) []float64 {
	name, text := f.first(names...)
	if text == "" {
		return nil
	}
	values := parseNumbers(text)
	if len(values) != count {
		f.failf("the header's %q must be %d numbers", name, count)
		return nil
	}
	return values
}

// parseNumbers returns nil unless all of the text is numbers, between spaces, commas or brackets.
func parseNumbers(text string) (values []float64) {
	for word := range strings.FieldsFuncSeq(text, func(r rune) bool { return strings.ContainsRune(" \t,()", r) }) {
		v, err := strconv.ParseFloat(word, 64)
		if err != nil {
			return nil
		}
		values = append(values, v)
	}
	return values
}

// integers is numbers for whole ones. They are all `missing` if the field is.
func (f *fields) integers(count, missing int, names ...string) []int {
	values, whole := f.numbers(count, names...), make([]int, count)
	for i := range whole {
		if whole[i] = missing; values == nil {
			continue
		}
		if v := values[i]; v != math.Trunc(v) || math.Abs(v) > 1e15 {
			f.failf("the header's %q is not a whole number of a possible size", names[0])
		} else {
			whole[i] = int(v)
		}
	}
	return whole
}

// lineReader reads a header of text, and leaves its source at the byte after it.
type lineReader struct {
	*source
	used int
	err  error
}

// next returns a line without its ending, and false at the end of the file or on an error.
func (r *lineReader) next() (string, bool) {
	var line []byte
	for {
		c, err := r.ReadByte()
		if r.used++; r.used > maxHeaderBytes {
			r.err = fmt.Errorf("the header is over the limit of %d MiB, so the file is damaged; export it again", maxHeaderBytes>>20)
			return "", false
		}
		if err != nil && err != io.EOF {
			r.err = damaged(err)
			return "", false
		}
		if err != nil || c == '\n' {
			return strings.Trim(string(line), " \t\r\ufeff"), err == nil || len(line) > 0
		}
		line = append(line, c)
	}
}

func damaged(err error) error {
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return errCutShort
	}
	return fmt.Errorf("the file is damaged (%w); copy or export it again", err)
}

var errCutShort = errors.New("the file ends before all the voxels that its header claims; copy or export it again")
