package cli

import (
	"cmp"
	"context"
	"fmt"
	"strings"

	"github.com/cardiotwin/cardiotwin/mesh/prepare"
)

type labelMapFacts struct {
	Input string `json:"input"`
	Kind  string `json:"kind"`
	*prepare.LabelMap
}

var partNames = map[string]string{"lv": "LV cavity", "muscle": "muscle", "rv": "RV cavity", "rv-wall": "RV wall", "scar": "scar"}

// warnNoHeart is the code for a label map that can be read but not meshed.
const warnNoHeart = "no-heart"

// showLabelMap describes even a map that no heart can be made of, with the cause as a warning.
func (in *inspection) showLabelMap(ctx context.Context, path string) error {
	if in.to != "" {
		return usagef("%s is a label map, and --to is for an ECG; use cardiotwin prepare", path)
	}
	files := in.heart.files
	files.Heart = path
	m, err := prepare.InspectLabelMap(ctx, files)
	if err != nil {
		return err
	}
	if m.Fault != nil {
		m.Warnings = append(m.Warnings, prepare.Warning{Code: warnNoHeart, Message: m.Fault.Error()})
	}
	format := m.Format
	if m.Format = strings.ToLower(format); in.asJSON {
		return in.printJSON(labelMapFacts{path, "label map", m})
	}
	s := newSheet(path)
	s.row("Label map", "%s, %d x %d x %d voxels of %.3g x %.3g x %.3g mm", format, m.Voxels[0], m.Voxels[1], m.Voxels[2], m.SpacingMm[0], m.SpacingMm[1], m.SpacingMm[2])
	if m.Frames > 1 {
		s.row("Frame", "%d of 0 to %d", m.Frame, m.Frames-1)
	}
	for _, l := range m.Labels {
		s.row(fmt.Sprint("Label ", l.Label), "%6s mL  %s", roughly(l.VolumeML, 0), cmp.Or(partNames[l.Part], "not used"))
	}
	if m.Volumes != nil {
		s.row("LV mass", "%6.0f g", m.Volumes.LVMassG)
	}
	s.warnings(heartWarnings(m.Warnings))
	return in.print(s)
}
