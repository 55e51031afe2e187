// Package arrayfile lists the arrays in MATLAB and NumPy files. It reads numbers
// and text only: objects, functions and pickles are passed over undecoded.
package arrayfile

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/cardiotwin/cardiotwin/ecg/ecgio/internal/inflate"
)

// Limits of a file.
const (
	maxArrays = 100_000
	maxDepth  = 16 // of structs and cells within each other
	maxAxes   = 32
	// maxTextBytes is the size of a text that is decoded; a longer one names no leads.
	maxTextBytes     = 16 << 10
	maxFileTextBytes = 4 << 20
)

var (
	errDamaged = errors.New("its arrays are truncated or damaged: copy or save it again")
	errTooMany = fmt.Errorf("it holds over the limit of %d arrays, %d deep: save the ECG in a file of its own", maxArrays, maxDepth)
)

// File is what a file holds.
type File struct {
	// Arrays are in the file's order, with structs and cells flattened.
	Arrays []Array
	// HasObjects is set if something was passed over that may hold samples, such as a MATLAB table or a pickle.
	HasObjects bool

	inflated, text int64 // bytes so far
}

// admitText reports whether a text of some size is within the limits, and if so counts it.
func (f *File) admitText(size int64) bool {
	if size > maxTextBytes || f.text+size > maxFileTextBytes {
		return false
	}
	f.text += size
	return true
}

func (f *File) add(a Array) error {
	if f.Arrays = append(f.Arrays, a); len(f.Arrays) > maxArrays {
		return errTooMany
	}
	return nil
}

// inflate unpacks a part of the file, within what is left of the limit.
func (f *File) inflate(open func() (io.Reader, error)) ([]byte, error) {
	data, err := inflate.All(inflate.MaxBytes-f.inflated, open)
	f.inflated += int64(len(data))
	return data, err
}

// Array is numbers, which stay in the file until they are asked for, or else strings.
type Array struct {
	// Name is as the file's own language spells it: "ecg", "record.leads" or "beats{2}".
	Name  string
	Shape []int64
	// Text holds the strings of an array that has no numbers.
	Text []string

	data    io.ReaderAt
	offset  int64
	strides []int64 // in bytes, along each axis
	element element
}

// element is how a number is stored.
type element struct {
	kind  byte // 'i', 'u' or 'f'
	size  int64
	order binary.ByteOrder
}

func (e element) valid() bool {
	return (e.kind == 'i' || e.kind == 'u' || e.kind == 'f') && (e.size == 2 || e.size == 4 || e.size == 8 || e.size == 1 && e.kind != 'f')
}

func (e element) decode(b []byte) float64 {
	var bits uint64
	switch e.size {
	case 1:
		bits = uint64(b[0])
	case 2:
		bits = uint64(e.order.Uint16(b))
	case 4:
		bits = uint64(e.order.Uint32(b))
	default:
		bits = e.order.Uint64(b)
	}
	switch unused := 64 - 8*e.size; {
	case e.kind == 'u':
		return float64(bits)
	case e.kind == 'i':
		return float64(int64(bits<<unused) >> unused)
	case e.size == 2:
		return half(uint16(bits))
	case e.size == 4:
		return float64(math.Float32frombits(uint32(bits)))
	}
	return math.Float64frombits(bits)
}

// half decodes IEEE 754's binary16, with its subnormal numbers: an ECG in volts is full of them.
func half(bits uint16) float64 {
	sign, exponent, fraction := 1-2*float64(bits>>15), int(bits>>10&0x1f), float64(bits&0x3ff)
	switch exponent {
	case 0:
		return sign * math.Ldexp(fraction, -24)
	case 0x1f:
		return math.NaN()
	}
	return sign * math.Ldexp(1024+fraction, exponent-25)
}

// dense describes items that follow each other from the start of data, with the
// first axis varying fastest (as in MATLAB and Fortran) or the last. It fails if data is too short.
func dense(data *io.SectionReader, shape []int64, itemBytes int64, firstFastest bool) (Array, error) {
	a := Array{Shape: shape, data: data, strides: make([]int64, len(shape))}
	if len(shape) > maxAxes || slices.ContainsFunc(shape, func(n int64) bool { return n < 0 }) {
		return a, errDamaged
	}
	if slices.Contains(shape, 0) {
		a.Shape, a.strides = []int64{0}, []int64{0}
		return a, nil
	}
	size := itemBytes
	for i := range shape {
		if !firstFastest {
			i = len(shape) - 1 - i
		}
		if shape[i] > data.Size()/size {
			return a, errDamaged
		}
		a.strides[i], size = size, size*shape[i]
	}
	if size > data.Size() {
		return a, errDamaged
	}
	return a, nil
}

// Doubles returns a file of bare little-endian doubles as rows of a given width, less any part of a row at its end.
func Doubles(data *io.SectionReader, width int64) Array {
	a, _ := dense(data, []int64{data.Size() / 8 / width, width}, 8, false)
	a.element = element{'f', 8, binary.LittleEndian}
	return a
}

// IsNumeric reports whether the array holds numbers.
func (a Array) IsNumeric() bool { return a.element.valid() }

// Index returns the part of a numeric array at an index of an axis, which the result lacks.
func (a Array) Index(axis int, i int64) Array {
	a.offset += i * a.strides[axis]
	a.Shape, a.strides = slices.Delete(slices.Clone(a.Shape), axis, axis+1), slices.Delete(slices.Clone(a.strides), axis, axis+1)
	return a
}

// Squeeze returns a numeric array without its axes of length 1.
func (a Array) Squeeze() Array {
	for axis := slices.Index(a.Shape, 1); axis >= 0; axis = slices.Index(a.Shape, 1) {
		a = a.Index(axis, 0)
	}
	return a
}

// Stride returns the bytes from one number to the next along an axis.
func (a Array) Stride(axis int) int64 { return a.strides[axis] }

// Floats reads numbers from..to of a numeric array with one axis, or the number in one with none.
func (a Array) Floats(from, to int64) ([]float64, error) {
	const blockBytes = 64 << 10
	stride := a.element.size
	if len(a.strides) > 0 {
		stride = max(stride, a.strides[0])
	}
	perBlock := max(1, min(blockBytes/stride, to-from))
	block := make([]byte, (perBlock-1)*stride+a.element.size)
	x := make([]float64, 0, to-from)
	for at := from; at < to; at += perBlock {
		n := min(perBlock, to-at)
		if wanted := block[:(n-1)*stride+a.element.size]; !readAt(a.data, wanted, a.offset+at*stride) {
			return nil, errDamaged
		}
		for i := range n {
			x = append(x, a.element.decode(block[i*stride:]))
		}
	}
	return x, nil
}

// readAt reports whether it could fill b.
func readAt(data io.ReaderAt, b []byte, at int64) bool {
	n, _ := data.ReadAt(b, at)
	return n == len(b)
}

// after returns what follows an offset.
func after(data *io.SectionReader, at int64) *io.SectionReader {
	return io.NewSectionReader(data, at, max(0, data.Size()-at))
}

func inMemory(data []byte) *io.SectionReader {
	return io.NewSectionReader(bytes.NewReader(data), 0, int64(len(data)))
}
