package testscan

import (
	"encoding/binary"
	"math"
	"os"
	"path/filepath"
	"slices"
	"testing"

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

// Reordered returns the same map in space, with its axes in another order and some of them reversed.
func (m *Image) Reordered(axes [3]int, reversed [3]bool) *Image {
	other, old := &Image{Origin: m.Origin}, [3]int{1, m.Size[0], m.Size[0] * m.Size[1]}
	var strides [3]int
	first := 0
	for to, a := range axes {
		if other.Size[to], other.Step[to], strides[to] = m.Size[a], m.Step[a], old[a]; reversed[to] {
			other.Origin, first = r3.Add(other.Origin, r3.Scale(float64(m.Size[a]-1), m.Step[a])), first+(m.Size[a]-1)*old[a]
			other.Step[to], strides[to] = r3.Scale(-1, m.Step[a]), -old[a]
		}
	}
	for n := range m.Labels {
		s := other.Size
		other.Labels = append(other.Labels, m.Labels[first+n%s[0]*strides[0]+n/s[0]%s[1]*strides[1]+n/(s[0]*s[1])*strides[2]])
	}
	return other
}

// Private is what the free text of a header holds, and nothing made from it may.
const Private = "DOE^JANE 19570314"

// Write saves images on one grid as the frames of a NIfTI-1 file, and returns its path.
func Write(t testing.TB, frames ...*Image) string {
	t.Helper()
	m, order := frames[0], binary.LittleEndian
	file := make([]byte, 352)
	order.PutUint32(file, 348)
	for at, v := range map[int]int{40: 4, 42: m.Size[0], 44: m.Size[1], 46: m.Size[2], 48: len(frames), 70: 4, 72: 16, 254: 1} {
		order.PutUint16(file[at:], uint16(v))
	}
	put := func(at int, v float64) { order.PutUint32(file[at:], math.Float32bits(float32(v))) }
	put(108, float64(len(file)))
	for i, column := range append(m.Step[:], m.Origin) {
		put(280+4*i, -column.X)
		put(296+4*i, -column.Y)
		put(312+4*i, column.Z)
		if i < 3 {
			put(80+4*i, r3.Norm(column))
		}
	}
	copy(file[148:], Private)
	copy(file[344:], "n+1")
	for _, frame := range frames {
		for _, label := range frame.Labels {
			file = order.AppendUint16(file, uint16(label))
		}
	}
	path := filepath.Join(t.TempDir(), "seg.nii")
	if err := os.WriteFile(path, file, 0o666); err != nil {
		t.Fatal(err)
	}
	return path
}
