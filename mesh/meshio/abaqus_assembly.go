package meshio

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"gonum.org/v1/gonum/spatial/r3"
)

// abaqusInstance is a part as it was placed in the model.
type abaqusInstance struct {
	elements numbering
	first    int32 // the place of its first element
}

// readInstance places a part. A first line of data shifts it, and a second turns
// it about the line through two points, by an angle in degrees. The mesh may be
// the instance's own, and follow those lines.
func (r *abaqusReader) readInstance(k abaqusKeyword) {
	i := slices.IndexFunc(r.parts, func(p *abaqusPart) bool { return p.name == k.parameters["PART"] })
	if i < 0 {
		r.failf("the instance is of the part %.40q, which the file lacks", k.parameters["PART"])
		return
	}
	numbers := func() (v [7]float64) {
		for j, value := range r.dataLine() {
			if j < len(v) {
				v[j] = r.real(value)
			}
		}
		return v
	}
	shift, turn := numbers(), numbers()
	from, to := r3.Vec{X: turn[0], Y: turn[1], Z: turn[2]}, r3.Vec{X: turn[3], Y: turn[4], Z: turn[5]}
	move := func(p r3.Vec) r3.Vec {
		if p = r3.Add(p, r3.Vec{X: shift[0], Y: shift[1], Z: shift[2]}); turn[6] == 0 {
			return p
		}
		return r3.Add(from, r3.Rotate(r3.Sub(p, from), turn[6]*math.Pi/180, r3.Sub(to, from)))
	}
	mesh := r.parts[i]
	if len(mesh.file.Points) == 0 {
		mesh = newAbaqusPart(mesh.name)
	}
	r.current = mesh
	r.endInstance = func() {
		r.instances[k.parameters["NAME"]] = abaqusInstance{mesh.elements, int32(len(r.model.file.CellTypes))}
		r.place(mesh, move)
		r.current, r.endInstance = &r.model, nil
	}
}

// place adds a copy of a part to the model. A part with no sets becomes one set.
func (r *abaqusReader) place(p *abaqusPart, move func(r3.Vec) r3.Vec) {
	m := &r.model
	r.resolve(p)
	r.resolve(m)
	// Instances repeat their part, so a small file could stand for a huge mesh.
	if size := len(m.file.Points) + len(p.file.Points) + len(m.file.Connectivity) + len(p.file.Connectivity); size > 10*len(r.data) {
		r.fail(errors.New("the file repeats its parts many times over; give the heart's part alone"))
	}
	if r.err != nil {
		return
	}
	firstNode, firstCell := int32(len(m.file.Points)), int32(len(m.file.CellTypes))
	for _, point := range p.file.Points {
		m.file.Points = append(m.file.Points, move(point))
	}
	for i, kind := range p.file.CellTypes {
		for _, n := range p.file.Cell(i) {
			m.file.Connectivity = append(m.file.Connectivity, firstNode+n)
		}
		if m.file.addCell(kind); len(p.setNames) == 0 {
			r.addToSet(m, p.name, firstCell+int32(i))
		}
	}
	m.resolved = len(m.file.Connectivity)
	for _, name := range p.setNames {
		for _, place := range p.sets[name] {
			r.addToSet(m, name, firstCell+place)
		}
	}
	r.fail(m.file.checkSize())
}

// abaqusInput matches a keyword line that takes its data from another file: the keyword, and that file.
var abaqusInput = regexp.MustCompile(`(?i)^\*[ \t]*(include|node|element)[ \t]*,.*?\binput[ \t]*=[ \t]*("[^"]*"|[^,]*)`)

// cutAtInput splits a text at the first such line, and returns the file's name.
// The line stays in the part before, unless all that it does is include the file.
func cutAtInput(text []byte) (before []byte, name string, after []byte, found bool) {
	for s := (scanner{data: text}); s.more(); {
		start := s.pos
		line := s.line()
		if !bytes.HasPrefix(line, []byte("*")) {
			continue
		}
		if match := abaqusInput.FindSubmatch(line); match != nil {
			if before = text[:s.pos]; bytes.EqualFold(match[1], []byte("include")) {
				before = text[:start]
			}
			return before, strings.ReplaceAll(strings.Trim(string(match[2]), "\" \t"), `\`, "/"), text[s.pos:], true
		}
	}
	return text, "", nil, false
}

// withIncludes returns an input file with the files that it includes in their
// places. Those must lie in its own folder or below. It lists the ones that it read, even with an error.
func withIncludes(data []byte, dir string) (whole []byte, paths []string, err error) {
	if _, _, _, found := cutAtInput(data); !found {
		return data, nil, nil
	}
	root, err := os.OpenRoot(dir)
	if err != nil {
		return nil, nil, err
	}
	defer root.Close()
	const mostFiles = 200 // which also ends a file that includes itself
	files, bytesLeft := 0, int64(maxFileBytes-len(data))
	var expand func(text []byte) error
	expand = func(text []byte) error {
		for {
			before, name, after, found := cutAtInput(text)
			if whole, text = append(append(whole, before...), '\n'), after; !found {
				return nil
			}
			if files++; files > mostFiles {
				return fmt.Errorf("it includes more than %d files, or itself; write it as one file", mostFiles)
			}
			included, err := readInside(root, filepath.FromSlash(name), bytesLeft)
			if err != nil {
				return fmt.Errorf("it includes %.80q, which %w", name, err)
			}
			bytesLeft -= int64(len(included))
			paths = append(paths, filepath.Join(dir, name))
			if err := expand(included); err != nil {
				return err
			}
		}
	}
	err = expand(data)
	return whole, paths, err
}

func readInside(root *os.Root, name string, mostBytes int64) ([]byte, error) {
	info, err := root.Stat(name)
	if err != nil || !info.Mode().IsRegular() {
		return nil, errors.New("is not a file in the same folder or below it; copy it there and name it so")
	}
	if info.Size() > mostBytes {
		return nil, fmt.Errorf("takes it over the limit of %d MiB; coarsen the mesh", maxFileBytes>>20)
	}
	in, err := root.Open(name)
	if err != nil {
		return nil, errors.New("cannot be opened; check its permissions")
	}
	defer in.Close()
	data, err := io.ReadAll(io.LimitReader(in, mostBytes))
	if err == nil {
		data, err = plainText(data)
	}
	if err != nil {
		return nil, fmt.Errorf("cannot be read: %w", err)
	}
	return data, nil
}
