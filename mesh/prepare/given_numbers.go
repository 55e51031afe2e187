package prepare

import (
	"errors"
	"maps"
	"math"
	"slices"

	"github.com/cardiotwin/cardiotwin/mesh"
	"github.com/cardiotwin/cardiotwin/mesh/meshio"
)

// sortLabels finds an array that numbers the surfaces, in whatever way, and
// tells from the shape what each number stands for.
func (l *loader) sortLabels(f *meshio.File) ([]mesh.Surface, string, error) {
	for _, array := range f.Arrays {
		if !looksLikeLabels(array) || array.OnCells && len(f.Triangles()) == 0 {
			continue
		}
		values, err := l.transfer(f, array)
		if err != nil {
			return nil, "", err
		}
		if labels := l.boundary.meaningOf(values, array.Name); labels != nil {
			if f == l.shell && len(l.files.Patches) > 0 {
				return labels, "the patches", nil
			}
			return labels, "the array " + array.Name, nil
		}
	}
	return nil, "", errors.New("no array gives each endocardium a number of its own; label the base, the epicardium and both endocardia, or use --lv-endo and --rv-endo")
}

func looksLikeLabels(a meshio.Array) bool {
	const most = 32
	seen := map[float64]bool{}
	for _, v := range a.Values {
		if math.IsNaN(v) {
			continue
		}
		if seen[v] = true; v != math.Trunc(v) || len(seen) > most {
			return false
		}
	}
	return a.Components <= 1 && len(seen) > 1
}

// meaningOf returns nil unless the numbers mark the whole of two cavities. A
// number that covers much of the outside is the epicardium's.
func (s *boundary) meaningOf(values []float64, name string) []mesh.Surface {
	members := map[float64][]int32{}
	for _, n := range s.where(func(n int32) bool { return !math.IsNaN(values[n]) }) {
		members[values[n]] = append(members[values[n]], n)
	}
	labels := make([]mesh.Surface, len(values))
	var cavities []patch
	for _, value := range slices.Sorted(maps.Keys(members)) {
		p := s.patchOf(members[value])
		switch open := s.meanOpenness(p); {
		case open < cavityOpenness && s.shareOutside(p) < 0.1:
			cavities = append(cavities, p)
			paint(labels, p, mesh.LVEndo)
		case open > outsideOpenness && p.area > 0.25*s.total && value != 0: // 0 is often all the rest
			paint(labels, p, mesh.Epi)
		}
	}
	// Cobiveco's class and our own arrays number the LV first.
	ordered := slices.Contains([]string{"class", "surface", "endo"}, name)
	if len(cavities) > 2 { // as when the RV's septum has a number of its own
		ordered = false
		cavities = s.patches(func(n int32) bool { return labels[n] == mesh.LVEndo })
	}
	if len(cavities) != 2 || min(cavities[0].area, cavities[1].area) < smallestCavity*s.total {
		return nil
	}
	paint(labels, cavities[1], mesh.RVEndo)
	open := s.openness()
	if missed := s.where(func(n int32) bool { return open[n] < 0.4 && !isEndo(labels[n]) }); s.patchOf(missed).area > smallestCavity*s.total {
		return nil
	}
	if !ordered {
		outside := s.where(func(n int32) bool { return open[n] > outsideOpenness && !isEndo(labels[n]) })
		if len(outside) > 0 && s.lvEvidence(labels, outside) < 0 {
			swapSides(labels)
		}
	}
	return labels
}

func paint(labels []mesh.Surface, p patch, surface mesh.Surface) {
	for _, n := range p.nodes {
		labels[n] = surface
	}
}

// shareOutside is the part of a patch that sees nearly all the sky.
func (s *boundary) shareOutside(p patch) (share float64) {
	for _, n := range p.nodes {
		if s.openness()[n] > 0.95 {
			share += s.area[n] / p.area
		}
	}
	return share
}
