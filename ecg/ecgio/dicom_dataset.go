package ecgio

import (
	"bytes"
	"compress/flate"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/cardiotwin/cardiotwin/ecg/ecgio/internal/inflate"
)

// The encoding of data sets is that of DICOM PS3.5, chapter 7, and of files that of PS3.10.
const (
	dicomPreambleBytes = 128
	undefinedLength    = 0xffffffff

	maxDICOMDepth    = 32
	maxDICOMElements = 500_000
)

type tag uint32

const (
	tagTransferSyntax tag = 0x0002_0010
	tagItem           tag = 0xfffe_e000
	tagItemEnd        tag = 0xfffe_e00d
	tagSequenceEnd    tag = 0xfffe_e0dd
)

// dataset holds where the elements that describe waveforms lie. All others,
// the patient's among them, are passed over unread.
type dataset map[tag]element

type element struct {
	at, length int64
	items      []dataset // of a sequence
}

type dicomParser struct {
	data     *io.SectionReader
	order    binary.ByteOrder
	implicit bool
	at       int64
	elements int
}

var errDICOMDamaged = errors.New("its DICOM structure is truncated or damaged: copy or export it again")

func hasPreamble(head []byte) bool {
	return bytes.HasPrefix(head[min(len(head), dicomPreambleBytes):], []byte("DICM"))
}

// isDICOM also takes the bare data sets that some archives store, which name their class near the start.
func isDICOM(src *source) bool {
	bare := bytes.HasPrefix(src.head, []byte{2, 0}) || bytes.HasPrefix(src.head, []byte{8, 0})
	return hasPreamble(src.head) || bare && bytes.Contains(src.head, []byte("1.2.840.10008."))
}

// openDICOM reads the file's meta information, and stands at the start of its data set.
func openDICOM(src *source) (*dicomParser, error) {
	p := &dicomParser{data: src.data, order: le}
	if hasPreamble(src.head) {
		p.at = dicomPreambleBytes + 4
	}
	var syntax string
	for bytes.Equal(p.peek(p.at, 2), []byte{2, 0}) {
		t, _, length, err := p.header()
		if err != nil {
			return nil, err
		}
		if t == tagTransferSyntax {
			syntax = p.text(element{at: p.at, length: length})
		}
		p.at += length
	}
	switch syntax {
	case "1.2.840.10008.1.2.2":
		p.order = binary.BigEndian
	case "1.2.840.10008.1.2.1.99":
		data, err := inflate.All(inflate.MaxBytes, func() (io.Reader, error) {
			return flate.NewReader(io.NewSectionReader(p.data, p.at, p.data.Size())), nil
		})
		if err != nil {
			return nil, err
		}
		p.data, p.at = inMemory(data), 0
	}
	// The first element shows whether types are explicit; some writers state the wrong syntax.
	vr := p.peek(p.at+4, 2)
	p.implicit = len(vr) < 2 || vr[0] < 'A' || vr[0] > 'Z' || vr[1] < 'A' || vr[1] > 'Z'
	return p, nil
}

// peek returns up to n bytes from a place in the file.
func (p *dicomParser) peek(at, n int64) []byte {
	b := make([]byte, n)
	got, _ := p.data.ReadAt(b, at)
	return b[:got]
}

// header reads an element's tag, type and length, and stands at its value.
func (p *dicomParser) header() (t tag, vr string, length int64, err error) {
	if p.elements++; p.elements > maxDICOMElements {
		return 0, "", 0, fmt.Errorf("it holds over the limit of %d DICOM elements: export it without annotations", maxDICOMElements)
	}
	b := p.peek(p.at, 12)
	if len(b) < 8 {
		return 0, "", 0, errDICOMDamaged
	}
	t = tag(p.order.Uint16(b))<<16 | tag(p.order.Uint16(b[2:]))
	p.at += 8
	if p.implicit || t>>16 == tagItem>>16 {
		return t, "", int64(p.order.Uint32(b[4:])), nil
	}
	switch vr = string(b[4:6]); vr {
	case "OB", "OD", "OF", "OL", "OV", "OW", "SQ", "SV", "UC", "UN", "UR", "UT", "UV":
		if p.at += 4; len(b) < 12 {
			return 0, "", 0, errDICOMDamaged
		}
		return t, vr, int64(p.order.Uint32(b[8:])), nil
	}
	return t, vr, int64(p.order.Uint16(b[6:])), nil
}

// end returns where a value that starts here ends, or the end of the file if a delimiter ends it.
func (p *dicomParser) end(length int64) (int64, error) {
	if length == undefinedLength {
		return p.data.Size(), nil
	}
	if p.at+length > p.data.Size() {
		return 0, errDICOMDamaged
	}
	return p.at + length, nil
}

// dataset reads elements up to an end or a delimiter, and at the top no further than the waveforms.
func (p *dicomParser) dataset(end int64, depth int) (dataset, error) {
	set := dataset{}
	for p.at < end {
		t, vr, length, err := p.header()
		if err != nil || t == tagItemEnd || depth == 0 && t > tagWaveforms {
			return set, err
		}
		e := element{at: p.at, length: length}
		if length == undefinedLength || isWaveformSequence(t) {
			e.items, err = p.sequence(vr, length, depth+1)
		} else {
			p.at, err = p.end(length)
		}
		if err != nil {
			return nil, err
		}
		if isWaveformTag(t) {
			set[t] = e
		}
		if depth == 0 && t == tagWaveforms {
			break
		}
	}
	return set, nil
}

func (p *dicomParser) sequence(vr string, length int64, depth int) (items []dataset, err error) {
	end, err := p.end(length)
	if err != nil || depth > maxDICOMDepth {
		return nil, errDICOMDamaged
	}
	if vr == "UN" { // a sequence that its writer did not know has implicit types
		defer func(was bool) { p.implicit = was }(p.implicit)
		p.implicit = true
	}
	for p.at < end {
		t, _, length, err := p.header()
		if err != nil || t == tagSequenceEnd {
			return items, err
		}
		itemEnd, err := p.end(length)
		if err != nil || t != tagItem {
			return nil, errDICOMDamaged
		}
		if vr == "OB" || vr == "OW" { // a fragment of a compressed picture
			p.at = itemEnd
			continue
		}
		item, err := p.dataset(itemEnd, depth)
		if err != nil {
			return nil, err
		}
		items = append(items, item)
	}
	return items, nil
}

func (p *dicomParser) text(e element) string {
	const longest = 128
	return strings.Trim(string(p.peek(e.at, min(e.length, longest))), " \x00")
}

// unsigned reads a value of type US or UL; one that is absent is 0.
func (p *dicomParser) unsigned(e element) int64 {
	switch b := p.peek(e.at, min(e.length, 4)); len(b) {
	case 2:
		return int64(p.order.Uint16(b))
	case 4:
		return int64(p.order.Uint32(b))
	}
	return 0
}

// first returns the first item of a sequence, or an empty one.
func (e element) first() dataset {
	if len(e.items) == 0 {
		return nil
	}
	return e.items[0]
}
