package voxels

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"gonum.org/v1/gonum/spatial/r3"
)

// nrrdSamples has each type's names, after teem.sourceforge.net/nrrd/format.html.
var nrrdSamples = map[sample][]string{
	{signed, 1}:   {"signed char", "int8", "int8_t"},
	{unsigned, 1}: {"uchar", "unsigned char", "uint8", "uint8_t"},
	{signed, 2}:   {"short", "short int", "signed short", "signed short int", "int16", "int16_t"},
	{unsigned, 2}: {"ushort", "unsigned short", "unsigned short int", "uint16", "uint16_t"},
	{signed, 4}:   {"int", "signed int", "int32", "int32_t"},
	{unsigned, 4}: {"uint", "unsigned int", "uint32", "uint32_t"},
	{signed, 8}:   {"longlong", "long long", "long long int", "signed long long", "signed long long int", "int64", "int64_t"},
	{unsigned, 8}: {"ulonglong", "unsigned long long", "unsigned long long int", "uint64", "uint64_t"},
	{float, 4}:    {"float"},
	{float, 8}:    {"double"},
}

var nrrdEncodings = map[string]encoding{
	"raw": raw, "gzip": deflated, "gz": deflated, "bzip2": bzipped, "bz2": bzipped,
	"ascii": decimal, "text": decimal, "txt": decimal, "hex": hexadecimal,
}

func readNRRD(s *source) (*header, error) {
	h, f, lines := &header{order: binary.LittleEndian}, &fields{text: map[string]string{}}, &lineReader{source: s}
	h.Format = "NRRD"
	for line, ok := lines.next(); ok && line != ""; line, ok = lines.next() {
		// A field is "name: text". A program's own is "name:=text", and keeps its "=".
		name, text, _ := strings.Cut(line, ":")
		if name = strings.ToLower(name); strings.HasPrefix(text, "=") {
			f.text[name+"="] = strings.TrimSpace(text[1:])
		} else if f.text[name] = strings.TrimSpace(text); name == "data file" || name == "datafile" {
			h.files = dataFiles(f.text[name], lines)
		}
	}
	if lines.err != nil {
		return nil, lines.err
	}
	for s, names := range nrrdSamples {
		if slices.Contains(names, f.word("type")) {
			h.sample = s
		}
	}
	var known bool
	if h.encoding, known = nrrdEncodings[f.word("encoding")]; !known || h.sample.bytes == 0 {
		f.failf("the header's type or encoding is missing, or none that NRRD defines for numbers")
	}
	if endian := f.word("endian"); endian == "big" {
		h.order = binary.BigEndian
	} else if endian != "little" && h.sample.bytes > 1 && h.encoding != decimal {
		f.failf("the header does not say whether its numbers are little or big endian")
	}
	h.skipLines = int64(f.integers(1, 0, "line skip", "lineskip")[0])
	if skip := h.takeSkip(f, "byte skip", "byteskip"); h.encoding == deflated || h.encoding == bzipped {
		h.skipExpanded = skip
	} else {
		h.skipStored = skip
	}
	if err := h.readNRRDAxes(f); err != nil {
		return nil, err
	}
	h.readSegments(f)
	return h, f.err
}

var nrrdDirection = regexp.MustCompile(`none|\([^)]*\)`)

func (h *header) readNRRDAxes(f *fields) error {
	dimension := f.integers(1, 0, "dimension")[0]
	if dimension == 2 {
		return errFlat
	} else if dimension != 3 && dimension != 4 {
		return fmt.Errorf("the header gives %d dimensions; save one label map, or one for each time", dimension)
	}
	sizes, kinds := f.integers(dimension, 0, "sizes"), strings.Fields(f.word("kinds"))
	directions := nrrdDirection.FindAllString(f.word("space directions"), 5)
	if directions != nil && len(directions) != dimension {
		return damaged(errors.New("the header's space directions are not one for each axis"))
	}

	// Of four axes, one is not in space: it counts times, or layers of segments.
	space := []int{0, 1, 2}
	if h.volumes = 1; dimension == 4 {
		other := slices.Index(directions, "none")
		if other < 0 {
			other = slices.IndexFunc(kinds, func(kind string) bool { return kind != "domain" && kind != "space" && kind != "???" })
		}
		switch other {
		case 0:
			space, h.volumes, h.interleaved = []int{1, 2, 3}, sizes[0], true
		case -1, 3:
			h.volumes = sizes[3]
		default:
			return errors.New("the axis of time lies between those of space; save it as the first or the last")
		}
		if other >= 0 && other < len(kinds) && strings.HasSuffix(kinds[other], "color") {
			return errors.New("the voxels are colours; save the labels as integers")
		}
	}

	spacings := f.numbers(dimension, "spacings")
	for i, axis := range space {
		var step [3]float64
		if h.Size[i], step[i] = sizes[axis], 1; directions != nil {
			step = [3]float64{}
			copy(step[:], parseNumbers(directions[axis]))
		} else if spacings != nil && !math.IsNaN(spacings[axis]) {
			step[i] = spacings[axis]
		}
		h.Step[i] = vector(step[:])
	}
	if text := f.word("space origin"); text != "" && text != "none" {
		if origin := parseNumbers(text); len(origin) < 3 {
			f.failf("the header's space origin is not a position")
		} else if !math.IsNaN(origin[0]) {
			h.Origin = vector(origin)
		}
	}
	mm := nrrdUnitMm(f, space[0])
	switch strings.TrimSuffix(f.word("space"), "-time") {
	case "right-anterior-superior", "ras", "rast":
		h.scale(-mm, -mm, mm)
	case "left-anterior-superior", "las", "last":
		h.scale(mm, -mm, mm)
	case "left-posterior-superior", "lps", "lpst", "scanner-xyz":
		h.scale(mm, mm, mm)
	case "3d-left-handed":
		h.scale(-mm, mm, mm)
		return nil
	default:
		h.scale(mm, mm, mm)
		return nil
	}
	h.Oriented = directions != nil
	return nil
}

func vector(v []float64) r3.Vec { return r3.Vec{X: v[0], Y: v[1], Z: v[2]} }

func nrrdUnitMm(f *fields, firstAxis int) float64 {
	units := strings.Fields(f.word("space units"))
	if perAxis := strings.Fields(f.word("units")); len(units) == 0 && len(perAxis) > firstAxis {
		units = perAxis[firstAxis:]
	}
	if len(units) > 0 {
		switch strings.Trim(units[0], `"`) {
		case "m":
			return 1000
		case "cm":
			return 10
		case "um", "µm", "micron", "microns":
			return 0.001
		}
	}
	return 1
}

// readSegments reads where 3D Slicer put each segment. Its older files give each a layer of its own.
func (h *header) readSegments(f *fields) {
	for i := range MaxLabels {
		prefix := fmt.Sprintf("Segment%d_", i)
		if f.word(prefix+"ID=", prefix+"Name=", prefix+"Layer=") == "" {
			return
		}
		h.layered = true
		h.segments = append(h.segments, segment{f.integers(1, i, prefix+"Layer=")[0], f.integers(1, 1, prefix+"LabelValue=")[0]})
	}
}
