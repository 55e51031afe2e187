package ecgio

import (
	"bufio"
	"bytes"
	"encoding/base64"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strconv"
	"strings"

	"golang.org/x/text/runes"
	"golang.org/x/text/transform"
)

// Limits of an XML file, which is held whole.
const (
	maxXMLBytes    = 64 << 20
	maxXMLElements = 300_000
	maxXMLDepth    = 100
	// maxXMLAttributes are kept of an element; no cart writes a tenth as many.
	maxXMLAttributes = 1000
)

// node is an XML element. Names are in lower case, without their namespace.
type node struct {
	name     string
	attrs    []xml.Attr
	content  []byte
	children []*node
}

// xmlFormat knows a format by the name of its root element.
func xmlFormat(root string) func(*source) bool {
	start := regexp.MustCompile(`(?i)<(?:[\w.-]+:)?` + root + `[\s>]`)
	// A text that only speaks of the format has words before any markup.
	markup := regexp.MustCompile(`^\s*(?:[^<\r\n]*[\r\n]\s*){0,3}<`)
	return func(src *source) bool { return markup.MatchString(src.headText()) && start.MatchString(src.headText()) }
}

// parseXML returns the one element with a name. Entities are left as they are
// written, and no DTD is read.
func parseXML(src *source, root string) (*node, error) {
	if src.data.Size() > maxXMLBytes {
		return nil, fmt.Errorf("it is over the limit of %d MB for XML: export a shorter part, or EDF or WFDB", maxXMLBytes>>20)
	}
	// Carts leave control characters and bare ampersands in the text that people typed.
	d := xml.NewDecoder(referenceFilter{bufio.NewReader(transform.NewReader(src.text(), runes.Remove(runes.Predicate(isBarredFromXML))))})
	d.Strict = false
	// The bytes have told the encoding already; an editor that changes it leaves the declaration as it was.
	d.CharsetReader = func(_ string, r io.Reader) (io.Reader, error) { return r, nil }
	document, err := buildTree(d)
	if err != nil {
		return nil, err
	}
	switch found := document.find(root); len(found) {
	case 0:
		return nil, notECG("it is XML of another kind")
	case 1:
		return found[0], nil
	default:
		return nil, fmt.Errorf("it holds %d ECGs: export each to a file of its own", len(found))
	}
}

// isBarredFromXML is the opposite of Char in section 2.2 of XML 1.0.
func isBarredFromXML(r rune) bool {
	return r < ' ' && r != '\t' && r != '\n' && r != '\r' || r == 0xfffe || r == 0xffff
}

// referenceFilter turns a reference to a barred character, such as &#x14;, into
// a space. The XML decoder reads through ReadByte alone.
type referenceFilter struct{ *bufio.Reader }

var characterReference = regexp.MustCompile(`^#(?:x([[:xdigit:]]+)|(\d+));`)

func (f referenceFilter) ReadByte() (byte, error) {
	b, err := f.Reader.ReadByte()
	if b != '&' {
		return b, err
	}
	const longest = 12
	ahead, _ := f.Peek(longest)
	m := characterReference.FindSubmatch(ahead)
	if m == nil {
		return b, nil
	}
	hexadecimal, _ := strconv.ParseInt(string(m[1]), 16, 32)
	if !isBarredFromXML(rune(hexadecimal + integer(string(m[2])))) {
		return b, nil
	}
	_, err = f.Discard(len(m[0]))
	return ' ', err
}

func buildTree(d *xml.Decoder) (*node, error) {
	open := []*node{{}}
	for elements := 0; ; {
		token, err := d.Token()
		if errors.Is(err, io.EOF) {
			return open[0], nil
		} else if err != nil {
			line, _ := d.InputPos()
			return nil, fmt.Errorf("its XML is truncated or damaged at line %d: copy or export it again", line)
		}
		parent := open[len(open)-1]
		switch t := token.(type) {
		case xml.StartElement:
			if elements++; elements > maxXMLElements || len(open) > maxXMLDepth {
				return nil, fmt.Errorf("its XML is over the limit of %d elements, %d deep: export it without annotations", maxXMLElements, maxXMLDepth)
			}
			n := &node{name: strings.ToLower(t.Name.Local), attrs: t.Attr[:min(len(t.Attr), maxXMLAttributes)]}
			parent.children, open = append(parent.children, n), append(open, n)
		case xml.EndElement:
			open = open[:len(open)-1]
		case xml.CharData:
			parent.content = append(parent.content, t...)
		}
	}
}

// find returns the outermost elements of a name below n.
func (n *node) find(name string) (found []*node) {
	for _, c := range n.children {
		if c.name == name {
			found = append(found, c)
		} else {
			found = append(found, c.find(name)...)
		}
	}
	return found
}

// all returns the elements at a path below n.
func (n *node) all(path ...string) (found []*node) {
	if len(path) == 0 {
		return []*node{n}
	}
	for _, c := range n.children {
		if c.name == path[0] {
			found = append(found, c.all(path[1:]...)...)
		}
	}
	return found
}

// child returns the first element at a path, or an empty one.
func (n *node) child(path ...string) *node {
	if found := n.all(path...); len(found) > 0 {
		return found[0]
	}
	return &node{}
}

func (n *node) text(path ...string) string { return string(bytes.TrimSpace(n.child(path...).content)) }

func (n *node) attr(name string) string {
	for _, a := range n.attrs {
		if strings.EqualFold(a.Name.Local, name) {
			return strings.TrimSpace(a.Value)
		}
	}
	return ""
}

func (n *node) base64() ([]byte, error) { return decodeBase64(n.content) }

func decodeBase64(text []byte) ([]byte, error) {
	packed := bytes.TrimRight(bytes.Join(bytes.Fields(text), nil), "=")
	data, err := base64.RawStdEncoding.AppendDecode(nil, packed)
	if err != nil {
		return nil, errors.New("its waveform is not valid base64: export it again")
	}
	return data, nil
}

// numbers returns a trace's length and decoder, for counts that are written out between separators.
func (n *node) numbers(separates func(rune) bool) (samples int64, counts func(from, to int64) ([]float64, error)) {
	for range bytes.FieldsFuncSeq(n.content, separates) {
		samples++
	}
	return samples, func(from, to int64) ([]float64, error) {
		x := make([]float64, 0, to-from)
		var i int64
		for word := range bytes.FieldsFuncSeq(n.content, separates) {
			if i++; i <= from || i > to {
				continue
			}
			v, ok := parseNumber(string(word))
			if !ok {
				return nil, fmt.Errorf("its sample %d is %.20q, not a number: export it again", i, word)
			}
			x = append(x, v)
		}
		return x, nil
	}
}
