package arrayfile

import (
	"encoding/binary"
	"io"
	"regexp"
)

// A MAT-file of level 4, as WFDB's wfdb2mat and the PhysioNet Challenges write,
// has no signature. Each matrix has a header of five integers and its name.

const (
	mat4HeaderBytes  = 20
	maxMAT4NameBytes = 64
)

var (
	mat4Numbers = []element{{kind: 'f', size: 8}, {kind: 'f', size: 4}, {kind: 'i', size: 4}, {kind: 'i', size: 2}, {kind: 'u', size: 2}, {kind: 'u', size: 1}}
	mat4Name    = regexp.MustCompile(`^([A-Za-z]\w*)\x00`)
)

// The kinds of matrix. A third is sparse.
const (
	mat4Numeric = 0
	mat4Text    = 1
)

type mat4Header struct {
	name          string
	element       element
	kind          int64
	rows, columns int64
	complex       bool
	bytes         int64 // of the header, with the name
}

func parseMAT4Header(b []byte) (h mat4Header, ok bool) {
	if len(b) < mat4HeaderBytes {
		return h, false
	}
	// The type's decimal digits give the byte order, a zero, the kind of number and the kind of matrix.
	var order binary.ByteOrder = binary.LittleEndian
	var machine int64
	if order.Uint32(b) >= 1000 {
		order, machine = binary.BigEndian, 1000
	}
	field := func(i int) int64 { return int64(order.Uint32(b[4*i:])) }
	code, nameBytes := field(0)-machine, field(4)
	if code < 0 || code/10 >= int64(len(mat4Numbers)) || code%10 > 2 || field(3) > 1 || nameBytes > min(maxMAT4NameBytes, int64(len(b)-mat4HeaderBytes)) {
		return h, false
	}
	name := mat4Name.FindSubmatch(b[mat4HeaderBytes:][:nameBytes])
	if name == nil {
		return h, false
	}
	h = mat4Header{string(name[1]), mat4Numbers[code/10], code % 10, field(1), field(2), field(3) == 1, mat4HeaderBytes + nameBytes}
	h.element.order = order
	return h, true
}

// IsMAT4 reports whether a file starts as a MAT-file of level 4 does.
func IsMAT4(head []byte) bool {
	_, ok := parseMAT4Header(head)
	return ok
}

// ReadMAT4 lists the matrices in a MAT-file of level 4.
func ReadMAT4(data *io.SectionReader) (*File, error) {
	f := &File{}
	for count := 0; data.Size() > 0; count++ {
		head := make([]byte, min(data.Size(), mat4HeaderBytes+maxMAT4NameBytes))
		data.ReadAt(head, 0) // zeros, should it fail, are no header
		h, ok := parseMAT4Header(head)
		if !ok {
			return nil, errDamaged
		} else if count == maxArrays {
			return nil, errTooMany
		}
		a, err := dense(after(data, h.bytes), []int64{h.rows, h.columns}, h.element.size, true)
		if err != nil {
			return nil, err
		}
		a.Name, a.element = h.name, h.element
		size := h.rows * h.columns * h.element.size
		switch {
		case h.complex:
			size *= 2
		case h.kind == mat4Numeric:
			f.Arrays = append(f.Arrays, a)
		case h.kind == mat4Text && size > 0 && f.admitText(size):
			codes, _ := Array{data: a.data, element: h.element}.Floats(0, h.rows*h.columns)
			f.Arrays = append(f.Arrays, Array{Name: h.name, Text: textRows(codes, h.rows)})
		}
		// A reader of the whole file keeps sections from nesting deeper with each matrix.
		whole, start, length := data.Outer()
		data = io.NewSectionReader(whole, start+h.bytes+size, max(0, length-h.bytes-size))
	}
	return f, nil
}
