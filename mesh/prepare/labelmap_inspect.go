package prepare

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/cardiotwin/cardiotwin/mesh"
	"github.com/cardiotwin/cardiotwin/mesh/internal/labelmap"
)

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
