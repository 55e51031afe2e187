package prepare

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/cardiotwin/cardiotwin/mesh/meshio"
)

// Scar is a region of the heart's file where conduction is slow or blocked.
type Scar struct {
	// Array names a point or cell array. Empty means the cells' region tags.
	Array string
	// Tags are the array's values in the scar. With none, the array must run
	// from 0 in healthy muscle to 1 in full scar.
	Tags []int
	// Speed is a share of the healthy speeds: 0 blocks.
	Speed float64
}

// tagNames are the arrays, on cells or on points, in which a scar's tags are looked for first.
var tagNames = []string{"tag", "tags", "elemtag", "elemtags", "region", "regions", "regionid", "physical", "gmsh:physical", "material", "id"}

// ParseScars reads a list with commas between its items. Each is a region tag
// (3), an array (lge) or a value of an array (zone=2), whose name holds for the
// numbers after it. An item blocks, unless a suffix such as @0.3 gives its speed.
func ParseScars(list string) ([]Scar, error) {
	var scars []Scar
	var array string
	for item := range strings.SplitSeq(list, ",") {
		var s Scar
		where, speed, slowed := strings.Cut(item, "@")
		if slowed {
			var err error
			if s.Speed, err = strconv.ParseFloat(strings.TrimSpace(speed), 64); err != nil || !(s.Speed >= 0 && s.Speed <= 1) {
				return nil, errors.New("the speed after @ must be from 0, which blocks, to 1, which is healthy")
			}
		}
		name, value, named := strings.Cut(where, "=")
		if name = strings.TrimSpace(name); named {
			array = name
		} else {
			value = name
		}
		if tag, err := strconv.Atoi(strings.TrimSpace(value)); err == nil {
			s.Array, s.Tags = array, []int{tag}
		} else if s.Array = name; named || name == "" {
			return nil, errors.New("give region tags or arrays, as in 3,4 or lge or zone=2@0.5")
		}
		scars = append(scars, s)
	}
	return scars, nil
}

// applyScars sets the conduction. Where scars overlap, the slowest counts.
func (l *loader) applyScars() error {
	h := l.Heart
	conduction := filled(len(h.Tets), float32(1))
	if a, ok := l.file.CellArray(arrayConduction); ok && a.Components <= 1 {
		for t, cell := range l.cells {
			if conduction[t] = float32(a.Values[cell]); !(conduction[t] >= 0 && conduction[t] <= math.MaxFloat32) {
				return l.blame(fmt.Errorf("the array %s is %g in cell %d; it must be 0 or more", a.Name, a.Values[cell], cell))
			}
		}
	}
	for _, s := range l.files.Scars {
		if err := l.applyScar(s, conduction); err != nil {
			return l.blame(err)
		}
	}
	var total, slowed, blocked float64
	for t, c := range conduction {
		v := volumeOf(h.Nodes, h.Tets[t])
		if total += v; c == 0 {
			blocked += v
		} else if c < 1 {
			slowed += v
		}
	}
	if blocked > 0.9*total {
		return l.blame(fmt.Errorf("the scar blocks %.0f%% of the muscle; check which values mark it", 100*blocked/total))
	}
	if slices.ContainsFunc(conduction, func(c float32) bool { return c != 1 }) {
		h.Conduction = conduction
		l.notef("Scar", "%.1f%% of the muscle is blocked and %.1f%% is slowed", 100*blocked/total, 100*slowed/total)
	}
	return nil
}

func (l *loader) applyScar(s Scar, conduction []float32) error {
	if !(s.Speed >= 0 && s.Speed <= 1) {
		return fmt.Errorf("a scar's speed is %g; it must be from 0 to 1", s.Speed)
	}
	a, err := l.scarArray(s)
	if err != nil {
		return err
	}
	density := make([]float64, len(a.Values))
	for i, v := range a.Values {
		if len(s.Tags) == 0 {
			density[i] = v
		} else if slices.ContainsFunc(s.Tags, func(tag int) bool { return float64(tag) == v }) {
			density[i] = 1
		}
	}
	for _, tag := range s.Tags {
		if !slices.Contains(a.Values, float64(tag)) {
			return fmt.Errorf("the array %s is nowhere %d; check the scar's tags", a.Name, tag)
		}
	}
	found := false
	for t, tet := range l.Heart.Tets {
		var d float64
		if a.OnCells {
			d = density[l.cells[t]]
		} else {
			d = amongNodes([4]float64{density[tet[0]], density[tet[1]], density[tet[2]], density[tet[3]]})
		}
		if !(d >= 0 && d <= 1) {
			return fmt.Errorf("the array %s reaches %g; a scar's array runs from 0 to 1, or give its tags, as in --scar %[1]s=2", a.Name, d)
		}
		conduction[t], found = min(conduction[t], float32(1-d*(1-s.Speed))), found || d > 0
	}
	if !found {
		return fmt.Errorf("the array %s marks no tetrahedron as scar; check the scar's array", a.Name)
	}
	return nil
}

// amongNodes is the median, so that a mask keeps a sharp edge and about its
// volume. A value out of range is passed on.
func amongNodes(v [4]float64) float64 {
	slices.Sort(v[:])
	if !(v[0] >= 0) {
		return v[0]
	} else if v[3] > 1 {
		return v[3]
	}
	return (v[1] + v[2]) / 2
}

func (l *loader) scarArray(s Scar) (meshio.Array, error) {
	names, wanted := tagNames, "region tags"
	if s.Array != "" {
		names, wanted = []string{s.Array}, fmt.Sprintf("array %.40q", s.Array)
	}
	if a, ok := findArray(l.file, 1, names...); ok {
		return a, nil
	}
	if a, tags := l.file.Regions(); s.Array == "" && len(tags) > 1 {
		return a, nil
	}
	var there []string
	for _, a := range l.file.Arrays {
		if a.Components <= 1 && len(there) < 12 {
			there = append(there, a.Name)
		}
	}
	if there == nil {
		return meshio.Array{}, fmt.Errorf("the volume mesh has no %s for the scar, nor any other array; add one", wanted)
	}
	return meshio.Array{}, fmt.Errorf("the mesh has no %s for the scar; name one of %s", wanted, strings.Join(there, ", "))
}
