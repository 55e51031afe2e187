package meshio

import (
	"maps"
	"slices"
	"strings"
)

// regionNames are what programs call the cells' regions, the likeliest first.
var regionNames = []string{
	TagArray, "tags", "elemtag", "elemtags", "region", "regions", "regionid", "physical", "gmsh:physical", "material", "tetgen:ref", "medit:ref", "label", "id",
}

// Regions returns the cell array that divides the file's cells of highest
// dimension into regions, and its values there in rising order. An array that
// programs are known to use for that goes before any other of a few whole numbers.
func (f *File) Regions() (array Array, tags []int) {
	const mostRegions = 256
	dimension := f.Dimension()
	rank := func(a Array) int {
		if i := slices.Index(regionNames, strings.ToLower(a.Name)); i >= 0 {
			return i
		}
		return len(regionNames)
	}
	for _, a := range slices.SortedStableFunc(slices.Values(f.Arrays), func(a, b Array) int { return rank(a) - rank(b) }) {
		if !a.OnCells || a.Components > 1 || a.Name == "conduction" || strings.HasPrefix(a.Name, "vtk") {
			continue
		}
		seen, usable := map[int]bool{}, true
		for i := 0; usable && i < len(a.Values); i++ {
			if v := a.Values[i]; f.CellTypes[i].Dimension() == dimension {
				seen[int(v)] = true
				usable = v == float64(int32(v)) && len(seen) <= mostRegions
			}
		}
		if usable && len(seen) > 1 {
			return a, slices.Sorted(maps.Keys(seen))
		} else if usable && tags == nil {
			array, tags = a, slices.Sorted(maps.Keys(seen))
		}
	}
	return array, tags
}

// Dimension returns the highest of the cells': 3 for a volume mesh, 2 for a surface.
func (f *File) Dimension() (dimension int) {
	for _, kind := range f.CellTypes {
		dimension = max(dimension, kind.Dimension())
	}
	return dimension
}
