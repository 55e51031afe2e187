package arrayfile

import (
	"bytes"
	"compress/zlib"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
)

// The format is that of MathWorks' "MAT-File Format", level 5, which MATLAB's
// options -v6 and -v7 write. A file is a header and then tagged elements; an
// array is an element that holds its flags, shape, name and content as others.

const (
	mat5HeaderBytes = 128
	mat5TagBytes    = 8
)

// The types of element that are not numbers.
const (
	miMatrix     = 14
	miCompressed = 15
	miUTF8       = 16
)

// mat5Numbers gives the other types, and the wide encodings of text.
var mat5Numbers = map[uint32]element{
	1: {kind: 'i', size: 1}, 2: {kind: 'u', size: 1}, 3: {kind: 'i', size: 2}, 4: {kind: 'u', size: 2},
	5: {kind: 'i', size: 4}, 6: {kind: 'u', size: 4}, 7: {kind: 'f', size: 4}, 9: {kind: 'f', size: 8},
	12: {kind: 'i', size: 8}, 13: {kind: 'u', size: 8}, 17: {kind: 'u', size: 2}, 18: {kind: 'u', size: 4},
}

// The classes of array, in the low byte of its flags.
const (
	mxCell        = 1
	mxStruct      = 2
	mxObject      = 3
	mxChar        = 4
	mxFirstNumber = 6
	mxLastNumber  = 15
	mxOpaque      = 17 // a table, a timetable, a string or any other object of today's MATLAB

	complexFlag = 0x800
	logicalFlag = 0x200
)

// IsMAT5 reports whether a file starts as a MAT-file of level 5 does.
func IsMAT5(head []byte) bool {
	return len(head) >= mat5HeaderBytes && (string(head[124:128]) == "\x00\x01IM" || string(head[124:128]) == "\x01\x00MI")
}

type mat5Reader struct {
	File
	order  binary.ByteOrder
	arrays int // met so far, kept or not
}

// ReadMAT5 lists the arrays in a MAT-file of level 5. Those that are not compressed may be of any size.
func ReadMAT5(data *io.SectionReader) (*File, error) {
	r := &mat5Reader{order: binary.LittleEndian}
	if mark := make([]byte, 1); readAt(data, mark, mat5HeaderBytes-2) && mark[0] == 'M' {
		r.order = binary.BigEndian
	}
	for in := r.elements(after(data, mat5HeaderBytes)); in.at+mat5TagBytes <= in.data.Size(); {
		kind, body := in.next()
		if in.err == nil && kind == miCompressed {
			unpacked, err := r.inflate(func() (io.Reader, error) {
				stream, err := zlib.NewReader(after(body, 0))
				return unterminated{stream}, err
			})
			if err != nil {
				return nil, err
			}
			// The array's own size is not needed, and some writers state it wrongly.
			if len(unpacked) >= mat5TagBytes {
				kind, body = r.order.Uint32(unpacked), inMemory(unpacked[mat5TagBytes:])
			}
		}
		if in.err != nil || kind != miMatrix {
			return nil, errDamaged
		}
		if err := r.addArray("", body, 0); err != nil {
			return nil, err
		}
	}
	return &r.File, nil
}

// unterminated accepts a stream with no end mark, as some MATLABs write. One that
// has lost data shows when its array is measured.
type unterminated struct{ io.Reader }

func (u unterminated) Read(b []byte) (int, error) {
	n, err := u.Reader.Read(b)
	if errors.Is(err, io.ErrUnexpectedEOF) {
		err = io.EOF
	}
	return n, err
}

// mat5Elements steps through elements, and keeps the first error.
type mat5Elements struct {
	data  *io.SectionReader
	order binary.ByteOrder
	at    int64
	err   error
}

func (r *mat5Reader) elements(data *io.SectionReader) *mat5Elements {
	return &mat5Elements{data: data, order: r.order}
}

// next returns an element's type and content, which is empty after an error.
func (in *mat5Elements) next() (kind uint32, body *io.SectionReader) {
	var tag [mat5TagBytes]byte
	complete := readAt(in.data, tag[:], in.at)
	kind, start, size := in.order.Uint32(tag[:]), in.at+8, int64(in.order.Uint32(tag[4:]))
	switch {
	case kind>>16 != 0: // up to four bytes of content share the tag's room
		kind, start, size = kind&0xffff, in.at+4, int64(kind>>16)
		in.at, complete = in.at+8, complete && size <= 4
	case kind == miCompressed:
		in.at = start + size
	default:
		in.at = start + (size+7)/8*8
	}
	if in.err != nil || !complete || start+size > in.data.Size() {
		in.err = errDamaged
		return 0, inMemory(nil)
	}
	return kind, io.NewSectionReader(in.data, start, size)
}

// bytes returns the content of the next element, which must be no longer than a limit.
func (in *mat5Elements) bytes(limit int64) []byte {
	_, body := in.next()
	b := make([]byte, min(body.Size(), limit))
	if body.Size() > limit || !readAt(body, b, 0) {
		in.err = errDamaged
	}
	return b
}

func (in *mat5Elements) integers(limit int64) (values []int64) {
	for b := in.bytes(4 * limit); len(b) >= 4; b = b[4:] {
		values = append(values, int64(int32(in.order.Uint32(b))))
	}
	return values
}

// addArray adds an array and all that it holds. One within another is given its name.
func (r *mat5Reader) addArray(name string, body *io.SectionReader, depth int) error {
	const maxNameBytes = 256
	if r.arrays++; r.arrays > maxArrays || depth > maxDepth {
		return errTooMany
	}
	if body.Size() == 0 {
		return nil
	}
	in := r.elements(body)
	flags := append(in.integers(2), 0)[0]
	class := flags & 0xff
	if class == mxOpaque || class == mxObject {
		r.HasObjects = true
		return in.err
	}
	shape := in.integers(maxAxes)
	if own := string(in.bytes(maxNameBytes)); depth == 0 {
		name = own
	}
	switch {
	case in.err != nil, name == "": // the array with no name holds the objects' insides
		return in.err
	case class == mxCell:
		return r.addCells(name, in, depth)
	case class == mxStruct:
		return r.addFields(name, in, slices.ContainsFunc(shape, func(n int64) bool { return n > 1 }), depth)
	case class == mxChar:
		return r.addText(name, in, shape)
	case class >= mxFirstNumber && class <= mxLastNumber && flags&(complexFlag|logicalFlag) == 0:
		// Whatever its class, an array may be stored in any type that holds its values.
		kind, numbers := in.next()
		e, ok := mat5Numbers[kind]
		if !ok {
			return errDamaged
		}
		a, err := dense(numbers, shape, e.size, true)
		if a.Name, a.element = name, (element{e.kind, e.size, r.order}); err != nil {
			return err
		}
		return r.add(a)
	}
	return nil
}

// addCells adds each cell, and one array of text in their place if all are single strings.
func (r *mat5Reader) addCells(name string, in *mat5Elements, depth int) error {
	first, cells := len(r.Arrays), 0
	for in.at < in.data.Size() && in.err == nil {
		_, body := in.next()
		cells++
		if err := r.addArray(fmt.Sprintf("%s{%d}", name, cells), body, depth+1); err != nil {
			return err
		}
	}
	if added := r.Arrays[first:]; cells > 0 && len(added) == cells && !slices.ContainsFunc(added, func(a Array) bool { return len(a.Text) != 1 }) {
		list := Array{Name: name}
		for _, a := range added {
			list.Text = append(list.Text, a.Text[0])
		}
		r.Arrays = append(r.Arrays[:first], list)
	}
	return in.err
}

// addFields adds the fields of a struct, or of each struct in an array of them.
func (r *mat5Reader) addFields(name string, in *mat5Elements, isArray bool, depth int) error {
	const keptFieldBytes, maxNamesBytes = 64, 1 << 20
	width := append(in.integers(1), 0)[0]
	names := in.bytes(maxNamesBytes)
	if len(names) == 0 || in.err != nil {
		return in.err
	} else if width < 1 {
		return errDamaged
	}
	for index := 1; in.at < in.data.Size() && in.err == nil; index++ {
		owner := name
		if isArray {
			owner = fmt.Sprintf("%s(%d)", name, index)
		}
		for padded := range slices.Chunk(names, int(width)) {
			field, _, _ := bytes.Cut(padded[:min(len(padded), keptFieldBytes)], []byte{0})
			_, body := in.next()
			if err := r.addArray(owner+"."+string(field), body, depth+1); err != nil {
				return err
			}
		}
	}
	return in.err
}

// addText adds the rows of a matrix of characters.
func (r *mat5Reader) addText(name string, in *mat5Elements, shape []int64) error {
	if len(shape) != 2 || shape[0] < 1 || shape[1] < 1 {
		return r.add(Array{Name: name, Text: []string{""}})
	}
	kind, body := in.next()
	if in.err != nil || !r.admitText(body.Size()) {
		return in.err
	}
	var codes []float64
	if e, ok := mat5Numbers[kind]; ok {
		codes, _ = Array{data: body, element: element{'u', e.size, r.order}}.Floats(0, body.Size()/e.size)
	} else if kind == miUTF8 {
		var text strings.Builder
		io.Copy(&text, body) // whatever is missing shows in the count below
		for _, letter := range text.String() {
			codes = append(codes, float64(letter))
		}
	}
	if int64(len(codes)) != shape[0]*shape[1] {
		return nil
	}
	return r.add(Array{Name: name, Text: textRows(codes, shape[0])})
}

// textRows returns the rows of a matrix of characters that is stored column by column.
func textRows(codes []float64, rows int64) (text []string) {
	for row := range rows {
		var letters []float64
		for i := row; i < int64(len(codes)); i += rows {
			letters = append(letters, codes[i])
		}
		text = append(text, fromCodes(letters))
	}
	return text
}
