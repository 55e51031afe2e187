package meshio

import (
	"bytes"
	"cmp"
	"compress/zlib"
	"encoding/base64"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"

	"github.com/cardiotwin/cardiotwin/internal/parallel"
)

var errCutShort = errors.New("its data is cut short; export the file again")

// vtuDecoder reads the arrays of one file.
type vtuDecoder struct {
	order          binary.ByteOrder
	header         scalar // the type of the sizes before binary data
	compressed     bool
	appended       []byte
	appendedBase64 bool
	valuesLeft     int
}

// scalar is a type of number.
type scalar struct {
	size          int // bytes
	float, signed bool
}

var vtuScalars = map[string]scalar{
	"Int8": {1, false, true}, "Int16": {2, false, true}, "Int32": {4, false, true}, "Int64": {8, false, true},
	"UInt8": {size: 1}, "UInt16": {size: 2}, "UInt32": {size: 4}, "UInt64": {size: 8},
	"Float32": {4, true, true}, "Float64": {8, true, true},
}

func (s scalar) read(order binary.ByteOrder, b []byte) float64 {
	bits := uint64(b[0])
	switch s.size {
	case 2:
		bits = uint64(order.Uint16(b))
	case 4:
		bits = uint64(order.Uint32(b))
	case 8:
		bits = order.Uint64(b)
	}
	switch spare := 64 - 8*s.size; {
	case s.float && s.size == 4:
		return float64(math.Float32frombits(uint32(bits)))
	case s.float:
		return math.Float64frombits(bits)
	case s.signed:
		return float64(int64(bits<<spare) >> spare)
	}
	return float64(bits)
}

func newVTUDecoder(doc *vtuDocument, appended []byte) (*vtuDecoder, error) {
	d := &vtuDecoder{
		order: binary.LittleEndian, header: vtuScalars["UInt32"], valuesLeft: maxValues,
		compressed: doc.Compressor != "", appended: appended, appendedBase64: doc.Appended.Encoding == "base64",
	}
	if doc.ByteOrder == "BigEndian" {
		d.order = binary.BigEndian
	} else if doc.ByteOrder != "" && doc.ByteOrder != "LittleEndian" {
		return nil, fmt.Errorf("unknown byte order %.40q", doc.ByteOrder)
	}
	if doc.HeaderType != "" {
		if d.header = vtuScalars[doc.HeaderType]; d.header.size < 4 || d.header.float {
			return nil, fmt.Errorf("unknown header type %.40q", doc.HeaderType)
		}
	}
	if d.compressed && doc.Compressor != "vtkZLibDataCompressor" {
		return nil, fmt.Errorf("the file is compressed by %.40q; save it with zlib or with no compression", doc.Compressor)
	}
	return d, nil
}

// array decodes an array that must have a value for count points or cells.
func (d *vtuDecoder) array(a vtuArray, count int) (Array, error) {
	out := Array{Name: a.Name, Components: max(a.Components, 1)}
	kind, known := vtuScalars[a.Type]
	var err error
	switch {
	case !known:
		err = fmt.Errorf("unknown type %.40q", a.Type)
	case count > d.valuesLeft/out.Components:
		err = errTooManyValues
	case a.Format == "ascii":
		out.Values, err = parseNumbers(a.Text, count*out.Components)
	default:
		out.Values, err = d.binaryValues(a, kind, count*out.Components)
	}
	if err != nil {
		return Array{}, fmt.Errorf("array %.40q: %w", a.Name, err)
	}
	d.valuesLeft -= len(out.Values)
	out.Integer = !kind.float
	return out, nil
}

func parseNumbers(text []byte, count int) ([]float64, error) {
	values := make([]float64, 0, min(count, len(text)/2+1))
	for word := range bytes.FieldsSeq(text) {
		if len(values) == count {
			return nil, fmt.Errorf("it has more than the %d values that the mesh needs", count)
		}
		v, err := parseNumber(word)
		if err != nil {
			return nil, err
		}
		values = append(values, v)
	}
	if len(values) < count {
		return nil, fmt.Errorf("it has %d values, but the mesh needs %d", len(values), count)
	}
	return values, nil
}

func (d *vtuDecoder) binaryValues(a vtuArray, kind scalar, count int) ([]float64, error) {
	var in source
	switch {
	case a.Format == "binary":
		in = source{rest: withoutSpace(a.Text), base64: true}
	case a.Format != "appended":
		return nil, fmt.Errorf("unknown format %.40q", a.Format)
	case a.Offset < 0 || a.Offset > len(d.appended):
		return nil, errCutShort
	default:
		in = source{rest: d.appended[a.Offset:], base64: d.appendedBase64}
	}
	read := d.plain
	if d.compressed {
		read = d.inflate
	}
	raw, err := read(&in, count*kind.size)
	if err != nil {
		return nil, err
	}
	values := make([]float64, count)
	parallel.Ranges(count, func(from, to int) {
		for i := from; i < to; i++ {
			values[i] = kind.read(d.order, raw[i*kind.size:])
		}
	})
	return values, nil
}

// withoutSpace copies the text only if it has white space within it, as few writers' base64 does.
func withoutSpace(text []byte) []byte {
	text = bytes.TrimSpace(text)
	for _, space := range []byte(" \t\r\n") {
		if bytes.IndexByte(text, space) >= 0 {
			return bytes.Join(bytes.Fields(text), nil)
		}
	}
	return text
}

// sizes reads n words of a header.
func (d *vtuDecoder) sizes(in *source, n int) ([]int, error) {
	raw, err := in.take(n * d.header.size)
	if err != nil {
		return nil, err
	}
	sizes := make([]int, n)
	for i := range sizes {
		size := d.header.read(d.order, raw[i*d.header.size:])
		if size < 0 || size > 8*maxValues {
			return nil, fmt.Errorf("its header gives the impossible size %.0f", size)
		}
		sizes[i] = int(size)
	}
	return sizes, nil
}

func wrongSize(got, want int) error {
	return fmt.Errorf("it has %d bytes, but the mesh needs %d", got, want)
}

func (d *vtuDecoder) plain(in *source, want int) ([]byte, error) {
	size, err := d.sizes(in, 1)
	if err != nil {
		return nil, err
	}
	if size[0] != want {
		return nil, wrongSize(size[0], want)
	}
	return in.take(want)
}

// inflate reads the count of blocks, their full size, the size of the last one
// if it is partial, the compressed size of each, and then the blocks.
func (d *vtuDecoder) inflate(in *source, want int) ([]byte, error) {
	head, err := d.sizes(in, 3)
	if err != nil {
		return nil, err
	}
	blocks, full, last := head[0], head[1], head[2]
	total := blocks * full
	if blocks > 0 && last > 0 {
		total += last - full
	}
	if total != want {
		return nil, wrongSize(total, want)
	}
	sizes, err := d.sizes(in, blocks)
	if err != nil {
		return nil, err
	}
	parts, packed := make([][]byte, blocks), 0
	for i, size := range sizes {
		if parts[i], err = in.take(size); err != nil {
			return nil, err
		}
		packed += size
	}
	// Memory is set aside only for what the file can plausibly hold, or has been seen to.
	const usualRatio = 32
	if want > usualRatio*packed {
		if err := inflateBlocks(parts, full, want, nil); err != nil {
			return nil, err
		}
	}
	data := make([]byte, want)
	return data, inflateBlocks(parts, full, want, data)
}

// inflateBlocks checks that blocks of a full size, and a last one, expand to a total. It keeps them in data, unless that is nil.
func inflateBlocks(blocks [][]byte, full, total int, data []byte) error {
	faults := make([]error, len(blocks))
	parallel.Ranges(len(blocks), func(first, end int) {
		for i := first; i < end; i++ {
			from, to := i*full, (i+1)*full
			if i == len(blocks)-1 {
				to = total
			}
			var into []byte
			if data != nil {
				into = data[from:to]
			}
			if faults[i] = inflateBlock(blocks[i], to-from, into); faults[i] != nil {
				return
			}
		}
	})
	return cmp.Or(faults...)
}

func inflateBlock(block []byte, size int, into []byte) error {
	z, err := zlib.NewReader(bytes.NewReader(block))
	var kept int
	var rest int64
	if err == nil {
		kept, err = io.ReadFull(z, into)
	}
	if err == nil { // the checksum is read only at the end
		rest, err = io.Copy(io.Discard, io.LimitReader(z, int64(size-kept+1)))
	}
	if err != nil {
		return fmt.Errorf("its compressed data is damaged (%w); export the file again", err)
	}
	if kept+int(rest) != size {
		return fmt.Errorf("a compressed block does not have the %d bytes that its header gives; export the file again", size)
	}
	return nil
}

// source hands out raw or base64 data. It decodes no further than it must,
// because a header may be encoded with its data or padded on its own.
type source struct {
	rest    []byte
	base64  bool
	decoded []byte
}

func (s *source) take(n int) ([]byte, error) {
	from := &s.rest
	if s.base64 {
		from = &s.decoded
		for len(s.decoded) < n {
			chars := (n - len(s.decoded) + 2) / 3 * 4
			if chars > len(s.rest) {
				return nil, errCutShort
			}
			if pad := bytes.IndexByte(s.rest[:chars], '='); pad >= 0 {
				chars = pad/4*4 + 4
			}
			var err error
			if s.decoded, err = base64.StdEncoding.AppendDecode(s.decoded, s.rest[:chars]); err != nil {
				return nil, errors.New("its base64 data is damaged or cut short; export the file again")
			}
			s.rest = s.rest[chars:]
		}
	}
	if n > len(*from) {
		return nil, errCutShort
	}
	taken := (*from)[:n]
	*from = (*from)[n:]
	return taken, nil
}
