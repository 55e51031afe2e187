package prepare

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/bits"
	"slices"
	"strconv"
	"strings"

	"github.com/cardiotwin/cardiotwin/mesh"
	"github.com/cardiotwin/cardiotwin/mesh/meshio"
)

// emptyCell is VTK's type for a cell that is not there. Giving it to a cell leaves
// the cell out, and keeps the others' places in the arrays.
const emptyCell meshio.CellType = 0

// keepRegions leaves out the cells whose tags the user did not list.
func (l *loader) keepRegions() error {
	keep := l.files.Keep
	if len(keep) == 0 {
		return nil
	}
	if len(l.files.Patches) > 0 {
		return errors.New("--keep chooses within one file; give only the patches that you want")
	}
	array, tags := l.file.Regions()
	if tags == nil {
		return errors.New("its cells have no region tags for --keep to choose from; cut the mesh down to the ventricles (in ParaView: Clip)")
	}
	for _, tag := range keep {
		if !slices.Contains(tags, tag) {
			return fmt.Errorf("no cell has the tag %d for --keep; the array %s holds %s", tag, array.Name, listOf(tags))
		}
	}
	dimension := l.file.Dimension()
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

// tetTags returns the region tag of each of the heart's tetrahedra and the tags in
// rising order, or nil unless there are several.
func (l *loader) tetTags() (ofTet, tags []int) {
	array, tags := l.file.Regions()
	if len(tags) < 2 {
		return nil, nil
	}
	for _, cell := range l.cells {
		ofTet = append(ofTet, int(array.Values[cell]))
	}
	return ofTet, tags
}

// regionFaces returns the tags of the heart's regions, and the boundary nodes of each.
func (l *loader) regionFaces() (tags []int, nodesOf [][]int32) {
	ofTet, tags := l.tetTags()
	nodesOf = make([][]int32, len(tags))
	for t, tag := range ofTet {
		i, _ := slices.BinarySearch(tags, tag)
		for _, n := range l.Heart.Tets[t] {
			if l.boundary.has(n) {
				nodesOf[i] = append(nodesOf[i], n)
			}
		}
	}
	for i, nodes := range nodesOf {
		slices.Sort(nodes)
		nodesOf[i] = slices.Compact(nodes)
	}
	return tags, nodesOf
}

// adviseOnRegions adds what the user can do to an error that says that a mesh is more
// than two ventricles. If it has regions, the advice names them, and those that serve.
func (l *loader) adviseOnRegions(ctx context.Context, err error) error {
	if l.scanner != nil { // a label map takes no --keep, and blame has advice for it
		return err
	}
	ofTet, tags := l.tetTags()
	isMore := errors.Is(err, errAtria) || errors.Is(err, errCavities)
	if tags == nil {
		if isMore {
			return fmt.Errorf("%w; cut it down to the ventricles (in ParaView: Clip), or give its regions a cell array of tags and choose with --keep", err)
		}
		return err
	}
	if !isMore && !isOfShape(err) {
		return err
	}
	volumes := map[int]float64{}
	for t, tag := range ofTet {
		volumes[tag] += volumeOf(l.Heart.Nodes, l.Heart.Tets[t])
	}
	bySize := slices.SortedStableFunc(slices.Values(tags), func(a, b int) int { return cmp.Compare(volumes[b], volumes[a]) })
	var sizes []string
	for _, tag := range slices.Sorted(slices.Values(bySize[:min(len(bySize), 12)])) {
		sizes = append(sizes, fmt.Sprintf("%d (%.0f mL)", tag, volumes[tag]/1000))
	}
	if len(sizes) < len(tags) {
		sizes = append(sizes, fmt.Sprintf("%d smaller ones", len(tags)-len(sizes)))
	}
	cause, _, _ := strings.Cut(err.Error(), ";")
	if keep := l.findVentricles(ctx, ofTet, bySize); keep != nil {
		return fmt.Errorf("%s; give --keep %s as those seem to be the ventricles among its regions %s", cause, listOf(keep), strings.Join(sizes, ", "))
	} else if isMore {
		return fmt.Errorf("%s; choose the ventricles with --keep from its regions %s", cause, strings.Join(sizes, ", "))
	}
	return err
}

// findVentricles returns one region or two that are both ventricles and no more, or
// nil. It tries the pairs of large regions that share most nodes, and then the largest alone.
func (l *loader) findVentricles(ctx context.Context, ofTet, bySize []int) []int {
	const largest, mostPairs, mostAlone = 8, 5, 3
	bySize = bySize[:min(len(bySize), largest)]
	regionsAt := make([]uint8, len(l.Heart.Nodes)) // a bit for each of bySize
	for t, tag := range ofTet {
		if i := slices.Index(bySize, tag); i >= 0 {
			for _, n := range l.Heart.Tets[t] {
				regionsAt[n] |= 1 << i
			}
		}
	}
	var shared [1 << largest]int
	var choices []uint8
	for _, regions := range regionsAt {
		if shared[regions]++; shared[regions] == 1 && bits.OnesCount8(regions) == 2 && len(bySize) > 2 {
			choices = append(choices, regions)
		}
	}
	slices.SortStableFunc(choices, func(a, b uint8) int { return shared[b] - shared[a] })
	choices = choices[:min(len(choices), mostPairs)]
	for i := range min(len(bySize), mostAlone) {
		choices = append(choices, 1<<i)
	}
	l.opts.report("looking for the ventricles among the regions", 0.3)
	for _, regions := range choices {
		keep := slices.DeleteFunc(slices.Clone(bySize), func(tag int) bool { return regions&(1<<slices.Index(bySize, tag)) == 0 })
		part := &mesh.Mesh{Nodes: l.Heart.Nodes}
		for t, tag := range ofTet {
			if slices.Contains(keep, tag) {
				part.Tets = append(part.Tets, l.Heart.Tets[t])
			}
		}
		// The atria alone also pass for a heart, but not for one with a clear LV.
		r, err := FromMesh(ctx, part, Options{})
		if err == nil && !slices.ContainsFunc(r.Warnings, func(w Warning) bool { return w.Code == WarnSides || w.Code == WarnAtria }) {
			return slices.Sorted(slices.Values(keep))
		}
	}
	return nil
}
