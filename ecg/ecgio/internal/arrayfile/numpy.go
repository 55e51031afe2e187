package arrayfile

import (
	"archive/zip"
	"bytes"
	"encoding/binary"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"codeberg.org/sbinet/npyio/npy"

	"github.com/cardiotwin/cardiotwin/ecg/ecgio/internal/inflate"
)

// The formats are those of NumPy's numpy.lib.format.

const maxNPYHeaderBytes = 64 << 10

var (
	// typeCode matches a plain type, such as '<f8' or '|S3'.
	typeCode = regexp.MustCompile(`^'([<>|=]?)([a-zA-Z])(\d{0,6})(?:\[\w+\])?'$`)
	// recordField matches a field of a record type, such as ('V1', '<f4').
	recordField = regexp.MustCompile(`\(u?'([^']*)', ('[^']*')\)`)
	// npyShape matches the end of a header, which writers other than NumPy spell in their own ways.
	npyShape = regexp.MustCompile(`'shape':\s*\(([\dL,\s]*)\)[\s,]*\}[\s\x00]*$`)
)

// IsNPY reports whether a file starts as one of NumPy's .npy does.
func IsNPY(head []byte) bool { return bytes.HasPrefix(head, npy.Magic[:]) }

// ReadNPY lists the array in an .npy file, or its fields if it has records.
func ReadNPY(data *io.SectionReader) (*File, error) {
	f := &File{}
	return f, f.addNPY("", data)
}

// ReadNPZ lists the arrays in an .npz file. Those that are not compressed may be of any size.
func ReadNPZ(archive *zip.Reader, data *io.SectionReader) (*File, error) {
	f := &File{}
	for _, member := range archive.File {
		name, ok := strings.CutSuffix(member.Name, ".npy")
		if !ok {
			continue
		}
		start, err := member.DataOffset()
		if err != nil || member.CompressedSize64 > uint64(data.Size()) {
			return nil, errDamaged
		}
		content := io.NewSectionReader(data, start, int64(member.CompressedSize64))
		if member.Method != zip.Store {
			if member.UncompressedSize64 > inflate.MaxBytes {
				return nil, inflate.ErrTooLarge
			}
			unpacked, err := f.inflate(func() (io.Reader, error) { return member.Open() })
			if err != nil {
				return nil, err
			}
			content = inMemory(unpacked)
		}
		if err := f.addNPY(name, content); err != nil {
			return nil, err
		}
	}
	return f, nil
}

func (f *File) addNPY(name string, data *io.SectionReader) error {
	header, start, err := npyHeader(data)
	if err != nil {
		return err
	}
	var shape []int64
	for _, n := range header.Descr.Shape {
		shape = append(shape, int64(n))
	}
	fields := [][]string{{"", "", header.Descr.Type}}
	if strings.HasPrefix(header.Descr.Type, "[") {
		fields = recordField.FindAllStringSubmatch(header.Descr.Type, -1)
	}
	var types []element
	var itemBytes int64
	for _, field := range fields {
		types = append(types, npyType(field[2]))
		itemBytes += types[len(types)-1].size
	}
	// Records within records are passed over too.
	if len(types) == 0 || strings.Contains(recordField.ReplaceAllString(header.Descr.Type, ""), "(") || slices.ContainsFunc(types, func(e element) bool { return e.size == 0 }) {
		f.HasObjects = true
		return nil
	}
	a, err := dense(after(data, start), shape, itemBytes, header.Descr.Fortran)
	for i := 0; i < len(types) && err == nil; i++ {
		a.Name, a.element = strings.Trim(name+"."+fields[i][1], "."), types[i]
		if a.IsNumeric() {
			err = f.add(a)
		} else if text := f.npyText(a); text != nil {
			err = f.add(Array{Name: a.Name, Text: text})
		}
		a.offset += types[i].size
	}
	return err
}

// npyHeader returns the header and where the data starts. npyio trusts a header's
// length and spelling, so it is given a checked one, spelled as NumPy does.
func npyHeader(data *io.SectionReader) (header npy.Header, start int64, err error) {
	var prefix [12]byte // the signature, the version and the length
	if !readAt(data, prefix[:], 0) || !IsNPY(prefix[:]) {
		return header, 0, errDamaged
	}
	start, length := int64(12), int64(binary.LittleEndian.Uint32(prefix[8:]))
	if prefix[6] == 1 {
		start, length = 10, length&0xffff
	}
	text := make([]byte, min(length, maxNPYHeaderBytes))
	if length > maxNPYHeaderBytes || !readAt(data, text, start) {
		return header, 0, errDamaged
	}
	shape := npyShape.FindSubmatchIndex(text)
	if shape == nil {
		return header, 0, errDamaged
	}
	// Python 2 ended long integers with an L.
	text = slices.Concat(text[:shape[0]], []byte("'shape': ("), bytes.ReplaceAll(text[shape[2]:shape[3]], []byte("L"), nil), []byte("), }\n"))
	defer func() {
		if recover() != nil { // npyio slices by the places of the keys, whatever their order
			err = errDamaged
		}
	}()
	r, err := npy.NewReader(bytes.NewReader(slices.Concat(npy.Magic[:], []byte{2, 0}, binary.LittleEndian.AppendUint32(nil, uint32(len(text))), text)))
	if err != nil {
		return header, 0, errDamaged
	}
	return r.Header, start + length, nil
}

// npyType reads a type's code. That of Python objects, which are pickled, has no size.
func npyType(code string) element {
	m := typeCode.FindStringSubmatch(code)
	if m == nil || m[2] == "O" {
		return element{}
	}
	e := element{kind: m[2][0], order: binary.LittleEndian}
	if m[1] == ">" {
		e.order = binary.BigEndian
	}
	if e.size, _ = strconv.ParseInt(m[3], 10, 64); e.kind == 'U' {
		e.size *= 4
	}
	return e
}

// npyText decodes a string or a list of them, in bytes (S) or in UTF-32 (U). It returns nil for anything else.
func (f *File) npyText(a Array) (text []string) {
	size, count := a.element.size, int64(1)
	if a = a.Squeeze(); len(a.Shape) == 1 {
		count = a.Shape[0]
	}
	if a.element.kind != 'S' && a.element.kind != 'U' || len(a.Shape) > 1 || !f.admitText(count*size) {
		return nil
	}
	letter := element{'u', 1, a.element.order}
	if a.element.kind == 'U' {
		letter.size = 4
	}
	for i := range count {
		item := a
		if len(a.Shape) == 1 {
			item = a.Index(0, i)
		}
		item.element = letter
		codes, _ := item.Floats(0, size/letter.size)
		text = append(text, fromCodes(codes))
	}
	return text
}

// fromCodes returns the text with some code points, less its padding.
func fromCodes(codes []float64) string {
	letters := make([]rune, len(codes))
	for i, code := range codes {
		letters[i] = rune(code)
	}
	return strings.Trim(string(letters), " \x00")
}
