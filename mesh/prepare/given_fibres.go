package prepare

import (
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/internal/geom"
	"github.com/cardiotwin/cardiotwin/mesh/meshio"
)

var (
	fibreNames = []string{"fibre", "fiber", "fibres", "fibers", "f0", "fiberorientation", "fiber_orientation", "fiberdirection", "lon"}
	sheetNames = []string{"sheet", "sheets", "s0", "sheetorientation", "sheet_orientation", "sheetdirection"}
)

// directions holds a unit or zero vector for each node. Either field may be nil.
type directions struct {
	fibre, sheet []r3.Vec
	source       string
}

// takeFibresAsGiven is for tissue that has no computed fibres to fall back on.
func (l *loader) takeFibresAsGiven() error {
	d, err := l.givenDirections()
	if err != nil || d.fibre == nil {
		return err
	}
	for _, n := range usedNodes(&l.Heart.Mesh) {
		if d.fibre[n] == (r3.Vec{}) {
			return l.blame(fmt.Errorf("%s has no direction at node %d; give every node one", d.source, n))
		}
		if d.sheet != nil && d.sheet[n] == (r3.Vec{}) {
			d.sheet[n] = across(r3.Vec{}, d.fibre[n])
		}
	}
	l.Heart.Fibre, l.Heart.Sheet = d.fibre, d.sheet
	return nil
}

// takeFibres replaces the heart's fibres and sheets with the files'.
func (l *loader) takeFibres() error {
	h, used := l.Heart, usedNodes(&l.Heart.Mesh)
	d, err := l.givenDirections()
	if err != nil {
		return err
	}
	if d.fibre != nil && l.files.Fibres == "" && allParallel(d.fibre, used) {
		l.warnf(WarnFibres, "%s has one direction everywhere, so it is taken for a placeholder", d.source)
		d.fibre = nil
	}
	if d.fibre != nil && l.files.Mirror && l.files.Fibres == "" && l.looksPrepared() && l.windsBackward(d.fibre) {
		d.fibre = nil // they were made by rule for the mirror image
	}
	if d.fibre == nil {
		l.notef("Fibres", "rule-based, %+d° at the endocardium to %+d° at the epicardium", endoHelixDeg, epiHelixDeg)
		return nil
	}
	// Directions at random would give a half.
	if alignment(used, h.Sheet, func(n int32) r3.Vec { return d.fibre[n] }) > 0.4 {
		l.warnf(WarnFibres, "the fibres of %s do not lie in the wall; check that they are in the mesh's frame", d.source)
	}
	sheet, text := l.chooseSheets(d, used)
	missing := 0
	for _, n := range used {
		if d.fibre[n] == (r3.Vec{}) {
			missing++
			continue
		}
		if s := sheet(n); s != (r3.Vec{}) {
			h.Sheet[n] = s
		}
		h.Fibre[n], h.Sheet[n] = d.fibre[n], across(h.Sheet[n], d.fibre[n])
	}
	if missing > 0 {
		l.warnf(WarnFibres, "%s has no direction at %d of the nodes, which get rule-based fibres", d.source, missing)
	}
	l.notef("Fibres", "from %s, with %s", d.source, text)
	return nil
}

// chooseSheets picks the direction that crosses the wall, since programs differ
// on whether that is the sheet or its normal. A zero vector keeps the computed one.
func (l *loader) chooseSheets(d directions, used []int32) (sheet func(node int32) r3.Vec, text string) {
	if d.sheet == nil || allParallel(d.sheet, used) {
		return func(int32) r3.Vec { return r3.Vec{} }, "computed sheets"
	}
	sheet = func(n int32) r3.Vec { return d.sheet[n] }
	normal := func(n int32) r3.Vec { return geom.Unit(r3.Cross(d.fibre[n], d.sheet[n])) }
	if alignment(used, l.Heart.Sheet, normal) > 0.8 {
		return normal, "its sheets turned to cross the wall"
	}
	return sheet, "its sheets"
}

// alignment is the mean |cosine| between two fields.
func alignment(used []int32, a []r3.Vec, b func(node int32) r3.Vec) (mean float64) {
	for _, n := range used {
		mean += math.Abs(r3.Dot(a[n], b(n))) / float64(len(used))
	}
	return mean
}

func allParallel(field []r3.Vec, used []int32) bool {
	first := slices.IndexFunc(used, func(n int32) bool { return field[n] != (r3.Vec{}) })
	return first < 0 || !slices.ContainsFunc(used, func(n int32) bool { return r3.Norm2(r3.Cross(field[n], field[used[first]])) > 1e-6 })
}

func (l *loader) givenDirections() (d directions, err error) {
	path := l.files.Fibres
	if path == "" {
		if a, ok := findArray(l.file, 3, fibreNames...); ok {
			d.fibre, d.source = l.ownDirections(a), "the array "+a.Name
		} else if a, ok := findArray(l.file, 1, fibreNames...); ok {
			return d, l.blame(fmt.Errorf("the array %s needs three components for each node or cell", a.Name))
		}
		if a, ok := findArray(l.file, 3, sheetNames...); ok {
			d.sheet = l.ownDirections(a)
		}
		return d, nil
	}
	f, err := l.read(path)
	if err != nil {
		return d, err
	}
	if d, err = l.directionsIn(f); err != nil {
		return d, fmt.Errorf("%s: %w", path, err)
	}
	d.source = filepath.Base(path)
	return d, nil
}

// ownDirections reads an array that is laid out as the heart's file is.
func (l *loader) ownDirections(a meshio.Array) []r3.Vec {
	vectors := a.Vectors()
	for i, v := range vectors {
		vectors[i] = geom.Unit(v)
	}
	if !a.OnCells {
		return vectors
	}
	// Two steps toward the main axis of each node's cells, which ignores their signs.
	mean := make([]r3.Vec, len(l.Heart.Nodes))
	for range 2 {
		sums := make([]r3.Vec, len(mean))
		for t, tet := range l.Heart.Tets {
			v := vectors[l.cells[t]]
			for _, n := range tet {
				if mean[n] == (r3.Vec{}) {
					mean[n] = v
				}
				sums[n] = geom.Plus(sums[n], math.Copysign(1, r3.Dot(v, mean[n])), v)
			}
		}
		for n, sum := range sums {
			mean[n] = geom.Unit(sum)
		}
	}
	return mean
}

// directionsIn reads the fibres of another file, matching them by position.
func (l *loader) directionsIn(f *meshio.File) (d directions, err error) {
	fibre, ok := findArray(f, 3, fibreNames...)
	if !ok {
		others := slices.DeleteFunc(slices.Clone(f.Arrays), func(a meshio.Array) bool {
			return a.Components != 3 || slices.Contains(sheetNames, strings.ToLower(a.Name))
		})
		if len(others) != 1 {
			return d, errors.New("it has no array of vectors named fibre or fiber; name the fibres so")
		}
		fibre = others[0]
	}
	if d.fibre, err = l.matchDirections(f, fibre); err != nil {
		return d, err
	}
	if sheet, ok := findArray(f, 3, sheetNames...); ok {
		d.sheet, err = l.matchDirections(f, sheet)
	}
	return d, err
}

func (l *loader) matchDirections(f *meshio.File, a meshio.Array) ([]r3.Vec, error) {
	const reachMm = 8
	places, err := l.inMm(f.Points)
	if err != nil {
		return nil, err
	}
	if a.OnCells {
		centres := make([]r3.Vec, len(f.CellTypes))
		for i := range centres {
			for _, n := range f.Cell(i) {
				centres[i] = geom.Plus(centres[i], 1/float64(len(f.Cell(i))), places[n])
			}
		}
		places = centres
	}
	vectors, index, used := a.Vectors(), newNearest(places, nil), usedNodes(&l.Heart.Mesh)
	matched, far := make([]r3.Vec, len(l.Heart.Nodes)), 0
	for _, n := range used {
		if i, mm := index.within(l.Heart.Nodes[n], reachMm); mm <= reachMm {
			matched[n] = geom.Unit(vectors[i])
		} else {
			far++
		}
	}
	if 10*far > len(used) {
		return nil, fmt.Errorf("read in %s, it has no fibre within %d mm of %d%% of the nodes; give it in the frame and unit of the heart",
			l.Unit, reachMm, 100*far/len(used))
	}
	return matched, nil
}
