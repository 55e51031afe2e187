package prepare

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/cardiotwin/cardiotwin/internal/voxels"
	"github.com/cardiotwin/cardiotwin/mesh"
	"github.com/cardiotwin/cardiotwin/mesh/internal/labelmap"
)

// Labels says which of a label map's numbers mark each part. The first three are needed.
type Labels struct{ LV, Muscle, RV, RVWall, Scar []int }

// String returns the text that [ParseLabels] reads.
func (l Labels) String() string { return labelmap.Labels(l).String() }

// ParseLabels reads a list such as lv=1,muscle=2,rv=3,rv-wall=4,scar=5. A part with several labels is written muscle=2+6.
func ParseLabels(list string) (*Labels, error) {
	var labels labelmap.Labels
	roles := labels.Roles()
	for item := range strings.SplitSeq(list, ",") {
		name, numbers, _ := strings.Cut(item, "=")
		i := slices.IndexFunc(roles, func(r labelmap.Role) bool { return strings.EqualFold(r.Name, strings.TrimSpace(name)) })
		if i < 0 {
			return nil, fmt.Errorf("%.20q is no part; use lv, muscle, rv, rv-wall and scar, as in lv=1,muscle=2,rv=3", name)
		}
		for number := range strings.SplitSeq(numbers, "+") {
			label, err := strconv.Atoi(strings.TrimSpace(number))
			if err != nil {
				return nil, fmt.Errorf("%s needs a whole number, as in %[1]s=2, or several, as in %[1]s=2+6", roles[i].Name)
			}
			*roles[i].Labels = append(*roles[i].Labels, label)
		}
	}
	if err := labels.Check(); err != nil {
		return nil, err
	}
	return (*Labels)(&labels), nil
}

// IsLabelMap reports whether a file is an image in NIfTI, NRRD or MetaImage, by its content or else by its name.
func IsLabelMap(path string) bool { return voxels.Is(path) || voxels.HasExtension(path) }

// LabelMap is what an image holds.
type LabelMap struct {
	Format    string     `json:"format"`
	Voxels    [3]int     `json:"voxels"`
	SpacingMm [3]float64 `json:"spacing_mm"`
	Frames    int        `json:"frames"`
	// Frame is the one that Labels describes, from 0.
	Frame  int     `json:"frame"`
	Labels []Label `json:"labels"`
	// Volumes is nil if no heart can be made, and Fault then says why.
	Volumes  *mesh.Volumes `json:"volumes"`
	Fault    error         `json:"-"`
	Warnings []Warning     `json:"warnings"`
}

// Label is one of the numbers in a label map.
type Label struct {
	Label    int     `json:"label"`
	VolumeML float64 `json:"volume_ml"`
	// Part is its name as for [ParseLabels], or empty if it is no part of the ventricles.
	Part string `json:"part"`
}

// InspectLabelMap reads files.Heart and finds its parts as [Load] does, but makes no mesh.
func InspectLabelMap(ctx context.Context, files Files) (*LabelMap, error) {
	image, err := readImage(ctx, files)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", files.Heart, err)
	}
	m := &LabelMap{Format: image.Format, Voxels: image.Size, SpacingMm: image.SpacingMm(), Frames: len(image.Frames), Labels: []Label{}}
	l, parts := loader{files: files}, map[int]string{}
	found, err := labelmap.Interpret(image, (*labelmap.Labels)(files.Labels), files.Frame)
	if m.Fault = err; err == nil {
		m.Frame, m.Volumes = found.Frame, &found.Voxels
		l.noteLabels(image, found)
		for _, role := range found.Labels.Roles() {
			for _, label := range *role.Labels {
				parts[label] = role.Name
			}
		}
	} else if f := files.Frame; f != nil && *f >= 0 && *f < m.Frames {
		m.Frame = *f
	}
	counts := image.Frames[m.Frame].Counts()
	for _, label := range slices.Sorted(maps.Keys(counts)) {
		m.Labels = append(m.Labels, Label{label, float64(counts[label]) * image.VoxelMm3() / 1000, parts[label]})
	}
	m.Warnings = append([]Warning{}, l.Warnings...)
	return m, nil
}
