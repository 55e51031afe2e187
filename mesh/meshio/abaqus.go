package meshio

import (
	"bytes"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/spatial/r3"
)

// abaqusStart matches any comments, and then a keyword that an input file starts with.
var abaqusStart = regexp.MustCompile(`(?i)^\s*(\*\*[^\r\n]*\s+)*\*(heading|preprint|part|node|include)\s*[,\r\n]`)

// abaqusReader reads an Abaqus input file: lines of values parted by commas, each
// under a keyword line such as "*ELEMENT, TYPE=C3D4, ELSET=LV". Only the nodes, the
// elements and their sets matter here.
type abaqusReader struct {
	scanner
	// model is what lies outside every part, with a copy of each part that is placed.
	model     abaqusPart
	parts     []*abaqusPart
	current   *abaqusPart
	instances map[string]abaqusInstance
	// endInstance places the instance that is being read, if one is.
	endInstance func()
	// sectionSets are the element sets that are given a material.
	sectionSets map[string]bool
	members     int // of all sets so far
}

// abaqusPart is a mesh that numbers its own nodes and elements.
type abaqusPart struct {
	name            string
	file            File // its Connectivity holds node numbers until resolve is called
	nodes, elements numbering
	resolved        int // the length of Connectivity that holds places
	setNames        []string
	sets            map[string][]int32 // the places of their elements
}

func newAbaqusPart(name string) *abaqusPart {
	return &abaqusPart{name: name, sets: map[string][]int32{}}
}

// abaqusKeyword is a keyword line, in upper case and without spaces.
type abaqusKeyword struct {
	name       string
	parameters map[string]string
}

func parseAbaqusKeyword(line string) abaqusKeyword {
	plain := strings.NewReplacer(" ", "", "\t", "", `"`, "").Replace(strings.ToUpper(strings.TrimPrefix(line, "*")))
	name, rest, _ := strings.Cut(plain, ",")
	k := abaqusKeyword{name, map[string]string{}}
	for parameter := range strings.SplitSeq(rest, ",") {
		key, value, _ := strings.Cut(parameter, "=")
		k.parameters[key] = value
	}
	return k
}

func decodeAbaqus(data []byte) (*File, error) {
	r := &abaqusReader{scanner: scanner{data: data}, model: *newAbaqusPart(""), instances: map[string]abaqusInstance{}, sectionSets: map[string]bool{}}
	r.current = &r.model
	for r.more() {
		if r.dataLine() != nil { // of a keyword that does not matter
			continue
		}
		line := string(r.line())
		for tries := 0; strings.HasSuffix(line, ",") && tries < 8 && r.continuesKeyword(); tries++ {
			line += string(r.line())
		}
		r.keyword(parseAbaqusKeyword(line))
	}
	if r.endInstance != nil {
		r.fail(errFileCutShort)
	}
	if len(r.instances) == 0 {
		for _, p := range r.parts {
			r.place(p, func(p r3.Vec) r3.Vec { return p })
		}
	}
	if r.resolve(&r.model); r.err != nil {
		return nil, r.err
	}
	r.tagElements()
	return &r.model.file, nil
}

// continuesKeyword tells more parameters from data, since some programs end every line with a comma.
func (r *abaqusReader) continuesKeyword() bool {
	ahead := r.scanner
	line := ahead.line()
	return bytes.ContainsRune(line, '=') && line[0] != '*'
}

// dataLine returns the next line's values, or nil if a keyword or the end comes first.
func (r *abaqusReader) dataLine() [][]byte {
	for r.more() && bytes.HasPrefix(r.data[r.pos:], []byte("**")) {
		r.line()
	}
	if r.pos == len(r.data) || r.data[r.pos] == '*' {
		return nil
	}
	values := bytes.SplitN(bytes.TrimRight(r.line(), ", \t"), []byte(","), maxArrays)
	for i := range values {
		values[i] = bytes.TrimSpace(values[i])
	}
	return values
}

// real reads a number, which may have Fortran's D for an exponent. A blank is 0.
func (r *abaqusReader) real(word []byte) float64 {
	v, err := parseNumber(word)
	if err != nil && len(word) > 0 {
		var fortran error
		if v, fortran = parseNumber(bytes.Replace(bytes.ToUpper(word), []byte("D"), []byte("E"), 1)); fortran != nil {
			r.failf("%w", err)
		}
	}
	return v
}

func (r *abaqusReader) keyword(k abaqusKeyword) {
	switch k.name {
	case "NODE":
		if system := k.parameters["SYSTEM"]; system != "" && system != "R" {
			r.failf("the nodes are not in rectangular coordinates; write the file again from Abaqus/CAE")
		}
		r.readNodes()
	case "ELEMENT":
		r.readElements(k)
	case "ELSET":
		r.readSet(k)
	case "SOLIDSECTION", "SHELLSECTION", "MEMBRANESECTION":
		r.sectionSets[k.parameters["ELSET"]] = true
	case "PART":
		r.current = newAbaqusPart(k.parameters["NAME"])
		if r.parts = append(r.parts, r.current); len(r.parts) > maxArrays {
			r.failf("the file is over the limit of %d parts", maxArrays)
		}
	case "ENDPART":
		r.current = &r.model
	case "INSTANCE":
		r.readInstance(k)
	case "ENDINSTANCE":
		if r.endInstance != nil {
			r.endInstance()
		}
	case "SYSTEM":
		if r.dataLine() == nil { // with no data it restores the global system
			return
		}
		fallthrough
	case "NGEN", "NFILL", "NCOPY", "NMAP", "ELGEN", "ELCOPY", "INCLUDE":
		r.failf("*%s is not read; import the file into Abaqus/CAE and write it again, which lists every node and element", k.name)
	}
}

func (r *abaqusReader) readNodes() {
	p := r.current
	for values := r.dataLine(); values != nil; values = r.dataLine() {
		if len(values) < 4 {
			r.failf("a node needs its number, x, y and z, parted by commas")
			return
		}
		if !p.nodes.addNew(r.whole(r.real(values[0])), len(p.file.Points)) {
			r.failf("node %.20s is defined twice", values[0])
		}
		p.file.Points = append(p.file.Points, r3.Vec{X: r.real(values[1]), Y: r.real(values[2]), Z: r.real(values[3])})
		r.fail(p.file.checkSize())
	}
}

var (
	abaqusSolid = regexp.MustCompile(`^[A-Z]*[CQ]3D(\d+)`)
	abaqusFace  = regexp.MustCompile(`^(?:(?:R|M|SFM|F)3D|D?S|STRI|D?C(?:PS|PE|AX|2D))([34689])`)

	abaqusSolids = map[string]CellType{"4": Tetrahedron, "10": QuadraticTetrahedron, "8": Hexahedron, "20": 25, "27": 29, "6": Wedge, "15": 26, "5": Pyramid}
	abaqusFaces  = map[string]CellType{"3": Triangle, "6": 22, "4": Quadrilateral, "8": 23, "9": 28}
)

// readElements passes over beams, springs and the like.
func (r *abaqusReader) readElements(k abaqusKeyword) {
	p, name := r.current, k.parameters["TYPE"]
	var kind CellType
	if match := abaqusSolid.FindStringSubmatch(name); match != nil {
		if kind = abaqusSolids[match[1]]; kind == 0 {
			r.failf("the element type %.20s is not read; mesh the heart with C3D4 or C3D10", name)
		}
	} else if match := abaqusFace.FindStringSubmatch(name); match != nil {
		kind = abaqusFaces[match[1]]
	} else if name == "" {
		r.failf("*ELEMENT has no TYPE")
	}
	if kind == 0 {
		return
	}
	for values := r.dataLine(); values != nil; values = r.dataLine() {
		for want := 1 + shapes[kind].points; len(values) != want; {
			more := r.dataLine()
			if values = append(values, more...); more == nil || len(values) > want {
				r.failf("an element of type %.20s needs its number and %d nodes, parted by commas", name, want-1)
				return
			}
		}
		if !p.elements.addNew(r.whole(r.real(values[0])), len(p.file.CellTypes)) {
			r.failf("element %.20s is defined twice", values[0])
		}
		r.addToSet(p, k.parameters["ELSET"], int32(len(p.file.CellTypes)))
		for _, node := range values[1:] {
			p.file.Connectivity = append(p.file.Connectivity, r.whole(r.real(node)))
		}
		p.file.addCell(kind)
		r.fail(p.file.checkSize())
	}
}

func (r *abaqusReader) addToSet(p *abaqusPart, name string, places ...int32) {
	if name == "" || len(places) == 0 {
		return
	}
	if r.members += len(places); r.members > min(maxValues, 1000*len(r.data)) || len(p.setNames) > maxArrays {
		r.fail(errors.New("the file's element sets are over the limit; save it with fewer"))
		return
	}
	if p.sets[name] == nil {
		p.setNames = append(p.setNames, name)
	}
	p.sets[name] = append(p.sets[name], places...)
}

// readSet reads element numbers and the names of other sets or, with GENERATE, ranges.
func (r *abaqusReader) readSet(k abaqusKeyword) {
	p, name, first := r.current, k.parameters["ELSET"], int32(0)
	elements := p.elements
	if instance, ok := r.instances[k.parameters["INSTANCE"]]; ok && p == &r.model {
		elements, first = instance.elements, instance.first
	}
	add := func(number int32) {
		if place, known := elements.find(number); known { // or else of a type that was passed over
			r.addToSet(p, name, first+place)
		}
	}
	_, generate := k.parameters["GENERATE"]
	for values := r.dataLine(); values != nil; values = r.dataLine() {
		if generate {
			values = append(values, nil, nil)
			from, to, step := int(r.whole(r.real(values[0]))), int(r.whole(r.real(values[1]))), max(int(r.whole(r.real(values[2]))), 1)
			if r.members += max(to-from, 0) / step; r.members > min(maxValues, 1000*len(r.data)) {
				r.failf("the set from %d to %d is over the limit; list its elements", from, to)
			}
			for number := from; number <= to && r.err == nil; number += step {
				add(int32(number))
			}
			continue
		}
		for _, value := range values {
			if number, err := strconv.ParseInt(string(value), 10, 32); err == nil {
				add(int32(number))
			} else {
				r.addToSet(p, name, p.sets[parseAbaqusKeyword(string(value)).name]...)
			}
		}
	}
}

// resolve turns the node numbers of a part's elements into places.
func (r *abaqusReader) resolve(p *abaqusPart) {
	for ; p.resolved < len(p.file.Connectivity) && r.err == nil; p.resolved++ {
		number := &p.file.Connectivity[p.resolved]
		place, known := p.nodes.find(*number)
		if !known {
			r.fail(fmt.Errorf("an element uses node %d, which the file lacks", *number))
		}
		*number = place
	}
}

// tagElements numbers the element sets from 1 in the file's order, and tags each
// element with one: a set that is given a material if there are several such,
// and else the smallest, since many files also have a set of everything.
func (r *abaqusReader) tagElements() {
	m, f := &r.model, &r.model.file
	names := slices.DeleteFunc(slices.Clone(m.setNames), func(name string) bool { return !r.sectionSets[name] })
	if len(names) < 2 {
		// Abaqus/CAE starts the names of its own sets, such as those behind a surface, with _.
		names = slices.DeleteFunc(slices.Clone(m.setNames), func(name string) bool { return name[0] == '_' })
	}
	if len(names) == 0 {
		return
	}
	tags := tagArray()
	tags.Values = make([]float64, len(f.CellTypes))
	for i, name := range names {
		for _, place := range m.sets[name] {
			if other := int(tags.Values[place]); other == 0 || len(m.sets[name]) < len(m.sets[names[other-1]]) {
				tags.Values[place] = float64(i + 1)
			}
		}
		f.TagNames = append(f.TagNames, TagName{f.CellTypes[m.sets[name][0]].Dimension(), i + 1, name})
	}
	f.Arrays = append(f.Arrays, tags)
}
