package voxels

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"strings"

	"gonum.org/v1/gonum/spatial/r3"
)

// niftiLayout is where a version of NIfTI keeps each field, after nifti1.h and nifti2.h.
type niftiLayout struct {
	name string
	size int
	// The types of dim, of the real numbers, of vox_offset, of the two codes, and of xyzt_units.
	dimType, realType, offsetType, codeType, unitsType sample

	magic, datatype, dim, pixdim, voxOffset, sclSlope, units, qformCode, quatern, srow int
}

var (
	nifti1 = niftiLayout{
		name: "NIfTI-1", size: 348,
		dimType: sample{signed, 2}, realType: sample{float, 4}, offsetType: sample{float, 4}, codeType: sample{signed, 2}, unitsType: sample{unsigned, 1},
		magic: 344, datatype: 70, dim: 40, pixdim: 76, voxOffset: 108, sclSlope: 112, units: 123, qformCode: 252, quatern: 256, srow: 280,
	}
	nifti2 = niftiLayout{
		name: "NIfTI-2", size: 540,
		dimType: sample{signed, 8}, realType: sample{float, 8}, offsetType: sample{signed, 8}, codeType: sample{signed, 4}, unitsType: sample{signed, 4},
		magic: 4, datatype: 12, dim: 16, pixdim: 104, voxOffset: 168, sclSlope: 176, units: 500, qformCode: 344, quatern: 352, srow: 400,
	}
	niftiSamples = map[int]sample{
		2: {unsigned, 1}, 512: {unsigned, 2}, 768: {unsigned, 4}, 1280: {unsigned, 8},
		256: {signed, 1}, 4: {signed, 2}, 8: {signed, 4}, 1024: {signed, 8}, 16: {float, 4}, 64: {float, 8},
	}
)

// niftiOrder returns the byte order of a NIfTI header, or nil if head starts none.
func niftiOrder(head []byte) binary.ByteOrder {
	for _, order := range []binary.ByteOrder{binary.LittleEndian, binary.BigEndian} {
		for _, l := range []*niftiLayout{&nifti1, &nifti2} {
			if len(head) < l.magic+4 || order.Uint32(head) != uint32(l.size) {
				continue
			}
			if m := head[l.magic:]; m[0] == 'n' && (m[1] == '+' || m[1] == 'i') && m[2] == l.name[len(l.name)-1] && m[3] == 0 {
				return order
			}
		}
	}
	return nil
}

type niftiHeader struct {
	*niftiLayout
	data  []byte
	order binary.ByteOrder
}

// numbers returns count numbers of one type, from an offset.
func (n *niftiHeader) numbers(at int, s sample, count int) []float64 {
	values := make([]float64, count)
	for i := range values {
		values[i] = s.value(s.bits(n.data[at+i*s.bytes:], n.order))
	}
	return values
}

func readNIfTI(s *source) (*header, error) {
	head, _ := s.Peek(sniffBytes)
	n := niftiHeader{niftiLayout: &nifti1, order: niftiOrder(head)}
	if n.order.Uint32(head) == uint32(nifti2.size) {
		n.niftiLayout = &nifti2
	}
	n.data = make([]byte, n.size)
	if _, err := io.ReadFull(s, n.data); err != nil {
		return nil, damaged(err)
	}
	h := &header{order: n.order}
	h.Format = n.name
	datatype, known := int(n.numbers(n.datatype, sample{signed, 2}, 1)[0]), false
	if h.sample, known = niftiSamples[datatype]; !known {
		return nil, fmt.Errorf("the voxels have NIfTI's type %d, such as colours or complex numbers; save the labels as integers", datatype)
	}
	if scale := n.numbers(n.sclSlope, n.realType, 2); !math.IsNaN(scale[0]-scale[0]) && !math.IsNaN(scale[1]-scale[1]) {
		h.slope, h.intercept = scale[0], scale[1]
	}
	if err := n.readSize(h); err != nil {
		return nil, err
	}
	n.readAxes(h)

	offset := n.numbers(n.voxOffset, n.offsetType, 1)[0]
	if !(offset >= 0 && offset <= maxBytes) {
		return nil, damaged(errors.New("its voxels start at no possible place"))
	}
	if n.data[n.magic+1] == '+' {
		// Four bytes follow the header even where vox_offset was left at 0.
		h.skipExpanded = max(int64(offset)-int64(n.size), 4)
		return h, nil
	}
	stem, _ := CutExtension(s.name)
	if h.files, h.skipExpanded = []string{stem + ".img"}, int64(offset); strings.HasSuffix(s.name, ".HDR") {
		h.files[0] = stem + ".IMG"
	}
	return h, nil
}

func (n *niftiHeader) readSize(h *header) error {
	dim := n.numbers(n.dim, n.dimType, 8)
	if dim[0] < 1 || dim[0] > 7 {
		return damaged(fmt.Errorf("it claims %g dimensions", dim[0]))
	}
	size := [8]int{1, 1, 1, 1, 1, 1, 1, 1}
	for i := 1; i <= int(dim[0]); i++ {
		size[i] = int(min(max(dim[i], -1), 1<<40))
	}
	h.Size, h.volumes = [3]int(size[1:4]), 1
	for axis, count := range size[4:] {
		if count == 1 {
			continue
		} else if h.volumes != 1 {
			return errors.New("the image has more than four dimensions; save one label map, or one for each time")
		}
		h.volumes, h.layered = count, axis > 0
	}
	return nil
}

// readAxes prefers the sform to the qform, as most programs do.
func (n *niftiHeader) readAxes(h *header) {
	codes, pixdim := n.numbers(n.qformCode, n.codeType, 2), n.numbers(n.pixdim, n.realType, 4)
	spacing := [3]float64{math.Abs(pixdim[1]), math.Abs(pixdim[2]), math.Abs(pixdim[3])}
	q, s := n.qform(spacing, pixdim[0] < 0), n.sform()
	hasQ, hasS := codes[0] > 0 && q.check() == nil, codes[1] > 0 && s.check() == nil
	const unitSlack = 1e-3
	isUnit := func(mm [3]float64) bool {
		return math.Abs(mm[0]-1)+math.Abs(mm[1]-1)+math.Abs(mm[2]-1) < unitSlack
	}
	// Some programs write an identity for the sform, and leave the spacing in pixdim.
	lostSpacing := hasS && isUnit(s.SpacingMm()) && !isUnit(spacing) && min(spacing[0], spacing[1], spacing[2]) > 0
	g := s
	switch {
	case hasQ && (!hasS || lostSpacing):
		g = q
	case lostSpacing:
		for i := range g.Step {
			g.Step[i] = r3.Scale(spacing[i], g.Step[i])
		}
		h.Doubts = append(h.Doubts, "the header's sform has no spacing, so that of its pixdim is used")
	case !hasS:
		g = Grid{Step: [3]r3.Vec{{X: spacing[0]}, {Y: spacing[1]}, {Z: spacing[2]}}}
	case hasQ && q.determinant()*s.determinant() < 0:
		h.Doubts = append(h.Doubts, "the header's qform and sform are mirror images, and the sform is used; give --mirror if the qform is right")
	}
	h.Origin, h.Step, h.Oriented = g.Origin, g.Step, hasQ || hasS && !lostSpacing

	mm := 1.0
	switch int(n.numbers(n.units, n.unitsType, 1)[0]) & 7 {
	case 1:
		mm = 1000
	case 3:
		mm = 0.001
	}
	h.scale(-mm, -mm, mm) // NIfTI's +x is right, and its +y anterior
}

func (n *niftiHeader) sform() Grid {
	m := n.numbers(n.srow, n.realType, 12)
	column := func(i int) r3.Vec { return r3.Vec{X: m[i], Y: m[4+i], Z: m[8+i]} }
	return Grid{Origin: column(3), Step: [3]r3.Vec{column(0), column(1), column(2)}}
}

// qform turns the axes by a unit quaternion, of which the header leaves out the real part.
func (n *niftiHeader) qform(spacing [3]float64, leftHanded bool) Grid {
	v := n.numbers(n.quatern, n.realType, 6)
	imaginary, real := r3.Vec{X: v[0], Y: v[1], Z: v[2]}, 0.0
	if rest := 1 - r3.Norm2(imaginary); rest > 1e-7 {
		real = math.Sqrt(rest)
	} else {
		imaginary = r3.Unit(imaginary)
	}
	if leftHanded {
		spacing[2] = -spacing[2]
	}
	turn := r3.Rotation{Real: real, Imag: imaginary.X, Jmag: imaginary.Y, Kmag: imaginary.Z}
	return Grid{
		Origin: r3.Vec{X: v[3], Y: v[4], Z: v[5]},
		Step:   [3]r3.Vec{turn.Rotate(r3.Vec{X: spacing[0]}), turn.Rotate(r3.Vec{Y: spacing[1]}), turn.Rotate(r3.Vec{Z: spacing[2]})},
	}
}
