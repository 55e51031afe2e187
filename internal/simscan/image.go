package simscan

import (
	"encoding/binary"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"
)

// Relabelled returns a copy in which each voxel has the label that a function gives it.
func (m *Image) Relabelled(label func(n int, old int16) int16) *Image {
	other := *m
	other.Labels = slices.Clone(m.Labels)
	for n, old := range m.Labels {
		other.Labels[n] = label(n, old)
	}
	return &other
}

// Renumbered returns a copy with new numbers for the labels from 1 on. A 0 erases one.
func (m *Image) Renumbered(numbers ...int16) *Image {
	numbers = append([]int16{0}, numbers...)
	return m.Relabelled(func(_ int, old int16) int16 { return numbers[old] })
}

// NIfTI returns a NIfTI-1 file whose frames are images on one grid. The header has room for 79 bytes of description.
func NIfTI(description string, frames ...*Image) []byte {
	// These are offsets of the header's fields.
	const (
		dim, datatype, bitpix, pixdim, voxOffset = 40, 70, 72, 76, 108
		descrip, sformCode, srowX, srowY, srowZ  = 148, 254, 280, 296, 312
		magic, headerSize                        = 344, 348
	)
	const int16Type, scannerFrame = 4, 1
	m, order := frames[0], binary.LittleEndian
	file := make([]byte, headerSize+4)
	order.PutUint32(file, headerSize)
	putInt := func(at, v int) { order.PutUint16(file[at:], uint16(v)) }
	putFloat := func(at int, v float64) { order.PutUint32(file[at:], math.Float32bits(float32(v))) }
	for i, n := range [...]int{4, m.Size[0], m.Size[1], m.Size[2], len(frames), 1, 1, 1} {
		putInt(dim+2*i, n)
	}
	putInt(datatype, int16Type)
	putInt(bitpix, 16)
	putInt(sformCode, scannerFrame)
	putFloat(voxOffset, float64(len(file)))
	for i, column := range append(m.Step[:], m.Origin) {
		// NIfTI's x points right and its y forward, against ours.
		putFloat(srowX+4*i, -column.X)
		putFloat(srowY+4*i, -column.Y)
		putFloat(srowZ+4*i, column.Z)
		if i < len(m.Step) {
			putFloat(pixdim+4*(i+1), r3.Norm(column))
		}
	}
	copy(file[descrip:descrip+79], description)
	copy(file[magic:], "n+1")
	for _, frame := range frames {
		for _, label := range frame.Labels {
			file = order.AppendUint16(file, uint16(label))
		}
	}
	return file
}
