package prepare

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/cardiotwin/cardiotwin/internal/standin"
	"github.com/cardiotwin/cardiotwin/internal/voxels"
	"github.com/cardiotwin/cardiotwin/mesh"
	"github.com/cardiotwin/cardiotwin/mesh/internal/labelmap"
	"github.com/cardiotwin/cardiotwin/mesh/meshio"
)

// IsLabelMap reports whether a file is an image in NIfTI, NRRD or MetaImage, by its content or else by its name.
func IsLabelMap(path string) bool { return voxels.Is(path) || voxels.HasExtension(path) }

func (l *loader) readLabelMap(ctx context.Context) error {
	f := &l.files
	switch {
	case len(f.Keep) > 0:
		return errors.New("it is a label map; in place of --keep, name its parts with --labels lv=1,muscle=2,rv=3")
	case len(f.Patches) > 0:
		return errors.New("a label map cannot be joined to other files; give one file with all the labels")
	case f.Surfaces+f.LVEndo+f.RVEndo != "":
		return errors.New("a label map's surfaces follow from its labels; leave out --surfaces, --lv-endo and --rv-endo")
	case cmp.Or(f.Unit, meshio.Millimetre) != meshio.Millimetre:
		return errors.New("a label map's header gives its unit; leave out --mesh-units, and give any other files in mm")
	}
	l.opts.report("reading the label map", 0)
	image, err := readImage(ctx, *f)
	if err != nil {
		return err
	}
	found, err := labelmap.Interpret(image, (*labelmap.Labels)(f.Labels), f.Frame)
	if err != nil {
		return err
	}
	done := 0.0
	built, err := found.Build(ctx, f.SpacingMm, func(task string) {
		done += 0.05
		l.opts.report(task, done)
	})
	if err != nil {
		return err
	}
	name, _ := voxels.CutExtension(filepath.Base(f.Heart))
	l.Heart, l.Unit, l.labels = &mesh.Heart{Name: standin.NameOfFile(f.Heart, name), Mesh: built.Mesh, Scan: built.Scan}, meshio.Millimetre, built.Surface
	l.file, l.cells = fileOf(&built.Mesh), make([]int32, len(built.Tets))
	for t := range l.cells {
		l.cells[t] = int32(t)
	}
	l.noteLabels(image, found)
	l.noteShape(built)
	l.takeScarLabels(found.Labels.Scar, built.Labels)
	l.scanner = &scanner{
		oriented:       image.Oriented && !(found.AlongVoxels && isAxial(image.Grid)),
		mirrorEvidence: func() (float64, error) { return built.MirrorEvidence(ctx) },
	}
	return nil
}

func readImage(ctx context.Context, files Files) (*voxels.Image, error) {
	image, err := voxels.Read(ctx, files.Heart)
	if err == nil && files.Mirror {
		image.Mirror()
	}
	return image, err
}

func (l *loader) noteLabels(image *voxels.Image, found *labelmap.Map) {
	mm := image.SpacingMm()
	text := fmt.Sprintf("%s, voxels of %.3g × %.3g × %.3g mm", image.Format, mm[0], mm[1], mm[2])
	if last := len(image.Frames) - 1; last > 0 {
		if text += fmt.Sprintf("; frame %d of 0 to %d", found.Frame, last); l.files.Frame == nil {
			text += ", the end of diastole"
		}
	}
	l.notef("Label map", "%s", text)

	if text = found.Labels.String() + ", told from their shapes"; l.files.Labels != nil {
		text = found.Labels.String() + ", as given"
	}
	if found.SharedMuscle {
		text += "; the muscle includes the RV's wall"
	}
	if len(found.Unused) > 0 {
		text += "; left out: " + labelmap.Listed(found.Unused)
	}
	l.notef("Labels", "%s", text)
	for _, doubt := range image.Doubts {
		l.warnf(WarnAssumed, "%s", doubt)
	}
	if scar := found.Labels.Scar; scar != nil && l.files.Labels == nil {
		healthy := found.Labels
		healthy.Muscle, healthy.Scar = slices.Concat(healthy.Muscle, scar), nil
		l.warnf(WarnAssumed, "what lies within the LV's wall (label %s) is taken for scar; if it is muscle, give --labels %s", labelmap.Listed(scar), healthy)
	}
	if unnamed := found.UnnamedMuscle; len(unnamed) > 0 {
		l.warnf(WarnAssumed, "what lies within the LV's wall (label %s) is taken for healthy muscle; if it is scar, name it so in --labels", labelmap.Listed(unnamed))
	}
	if found.StraysML >= 1 {
		l.warnf(WarnIslands, "%.0f mL of labels do not touch the heart, and are left out", found.StraysML)
	}
}

func (l *loader) noteShape(h *labelmap.Heart) {
	if h.SliceMm > 0 {
		l.notef("Slices", "%.3g mm apart, moved into line by up to %.1f mm", h.SliceMm, h.ShiftMm)
	}
	var assumed []string
	if h.AddedRVWallMm > 0 {
		assumed = append(assumed, fmt.Sprintf("an RV wall of %.1f mm", h.AddedRVWallMm))
	}
	if n := h.SkippedSlices; n > 0 {
		assumed = append(assumed, fmt.Sprintf("%d slice%s without labels", n, strings.Repeat("s", min(n-1, 1))))
	}
	if h.ClosedApex {
		assumed = append(assumed, "the apex")
	}
	if n := len(h.AssumedValves); n == 4 {
		assumed = append(assumed, "the base with its four valves and outflow tracts")
	} else if n > 0 {
		assumed = append(assumed, "the "+inWords(h.AssumedValves)+" valve"+strings.Repeat("s", min(n-1, 1)))
	}
	if assumed != nil {
		beyond := ""
		if h.AssumedShare >= 0.01 {
			beyond = fmt.Sprintf("; %.0f%% of the muscle lies beyond the labelled slices", 100*h.AssumedShare)
		}
		l.notef("Assumed", "%s%s", inWords(assumed), beyond)
		l.warnf(WarnAssumed, "what the label map lacks is assumed: %s", inWords(assumed))
	}

	voxels, heart := h.Scan.Voxels, h.Scan.Covered
	for _, row := range []struct {
		name, unit            string
		voxels, heart, inFull float64
	}{
		{"LV cavity", "mL", voxels.LVCavityML, heart.LVCavityML, h.Scan.Whole.LVCavityML},
		{"RV cavity", "mL", voxels.RVCavityML, heart.RVCavityML, h.Scan.Whole.RVCavityML},
		{"LV mass", "g", voxels.LVMassG, heart.LVMassG, h.Scan.Whole.LVMassG},
	} {
		l.notef(row.name, "%.0f %s over the labelled slices, where the voxels have %.0f; %.0f in all", row.heart, row.unit, row.voxels, row.inFull)
		if off := row.heart/row.voxels - 1; math.Abs(off) > 0.1 {
			l.warnf(WarnLabelMap, "the heart's %s differs from the voxels' by %+.0f%%; compare its surfaces with the slices", row.name, 100*off)
		}
	}
}

// inWords joins items as a sentence does.
func inWords(items []string) string {
	if last := len(items) - 1; last > 0 {
		return strings.Join(items[:last], ", ") + " and " + items[last]
	}
	return strings.Join(items, "")
}

// takeScarLabels makes the labels the region tags of the tetrahedra. A scar blocks unless Files.Scars gives it a speed.
func (l *loader) takeScarLabels(scar, ofTets []int) {
	if ofTets == nil {
		return
	}
	tags := meshio.Array{Name: meshio.TagArray, OnCells: true, Integer: true, Components: 1}
	for _, label := range ofTets {
		tags.Values = append(tags.Values, float64(label))
	}
	l.file.Arrays, l.files.Scars = append(l.file.Arrays, tags), slices.Clone(l.files.Scars)
	for _, label := range scar {
		given := slices.ContainsFunc(l.files.Scars, func(s Scar) bool { return slices.Contains(s.Tags, label) })
		if !slices.Contains(ofTets, label) {
			l.warnf(WarnLabelMap, "the scar of label %d is smaller than a tetrahedron, and is lost; give a finer --spacing", label)
		} else if !given {
			l.files.Scars = append(l.files.Scars, Scar{Tags: []int{label}})
		}
	}
}
