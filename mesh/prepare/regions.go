package prepare

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/cardiotwin/cardiotwin/mesh/meshio"
)

// emptyCell is VTK's type for a cell that is not there. Giving it to a cell leaves
// the cell out, and keeps the others' places in the arrays.
const emptyCell meshio.CellType = 0

// regionTags returns the cell array that divides the file's cells of highest
// dimension into regions, and its values there in rising order. An array that
// programs are known to use for that goes before any other of a few whole numbers.
func regionTags(f *meshio.File) (array meshio.Array, tags []int) {
	const mostRegions = 256
	dimension := highestDimension(f)
	rank := func(a meshio.Array) int {
		if i := slices.Index(tagNames, strings.ToLower(a.Name)); i >= 0 {
			return i
		}
		return len(tagNames)
	}
	for _, a := range slices.SortedStableFunc(slices.Values(f.Arrays), func(a, b meshio.Array) int { return rank(a) - rank(b) }) {
		if !a.OnCells || a.Components > 1 || a.Name == arrayConduction || strings.HasPrefix(a.Name, "vtk") {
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

func highestDimension(f *meshio.File) (dimension int) {
	for _, kind := range f.CellTypes {
		dimension = max(dimension, kind.Dimension())
	}
	return dimension
}

// keepRegions leaves out the cells whose tags the user did not list.
func (l *loader) keepRegions() error {
	keep := l.files.Keep
	if len(keep) == 0 {
		return nil
	}
	if len(l.files.Patches) > 0 {
		return errors.New("--keep chooses within one file; give only the patches that you want")
	}
	array, tags := regionTags(l.file)
	if tags == nil {
		return errors.New("its cells have no region tags for --keep to choose from; cut the mesh down to the ventricles (in ParaView: Clip)")
	}
	for _, tag := range keep {
		if !slices.Contains(tags, tag) {
			return fmt.Errorf("no cell has the tag %d for --keep; the array %s holds %s", tag, array.Name, listOf(tags))
		}
	}
	dimension := highestDimension(l.file)
	for i, kind := range l.file.CellTypes {
		if kind.Dimension() == dimension && !slices.Contains(keep, int(array.Values[i])) {
			l.file.CellTypes[i] = emptyCell
		}
	}
	l.notef("Regions", "%s of the array %s", listOf(keep), array.Name)
	return nil
}

// listOf spells tags as --keep takes them.
func listOf(tags []int) string {
	const most = 40
	var words []string
	for _, tag := range tags[:min(len(tags), most)] {
		words = append(words, strconv.Itoa(tag))
	}
	if len(tags) > most {
		words = append(words, "...")
	}
	return strings.Join(words, ",")
}
