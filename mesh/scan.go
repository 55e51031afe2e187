package mesh

import (
	"errors"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"
)

// Scan is what a heart keeps of the label map that it was made from, so that the
// two can be compared. It holds no text from the image.
type Scan struct {
	// Slices run from the base to the apex, and then along the heart.
	Slices []Slice `json:"slices"`
	// Voxels and Covered are the volumes of the label map and of the heart, over the
	// slices that have labels. Whole includes what was added beyond them.
	Voxels  Volumes `json:"voxels"`
	Covered Volumes `json:"covered"`
	Whole   Volumes `json:"whole"`
}

// Volumes are the usual measures of a cardiac scan. The LV's muscle includes all of the septum.
type Volumes struct {
	LVCavityML float64 `json:"lv_cavity_ml"`
	RVCavityML float64 `json:"rv_cavity_ml"`
	LVMassG    float64 `json:"lv_mass_g"`
}

// Slice is a plane through a label map, in the frame of the heart's nodes.
type Slice struct {
	// LongAxis is set for a plane along the heart, and not across it.
	LongAxis bool `json:"long_axis"`
	// Corner is the top left of the picture. Right and Down are the sides of one square pixel.
	Corner r3.Vec `json:"corner_mm"`
	Right  r3.Vec `json:"right_mm"`
	Down   r3.Vec `json:"down_mm"`
	// Pixels holds Width of them for each row, from the top.
	Width  int      `json:"width"`
	Pixels []Tissue `json:"pixels"`
}

// Tissue is what a label was taken to be.
type Tissue uint8

// The tissues. OtherTissue is any label that is no part of the ventricles, such as an atrium.
const (
	NoTissue Tissue = iota
	LVBlood
	LVMuscle
	RVBlood
	RVMuscle
	ScarTissue
	OtherTissue
)

// String returns a name for a legend, such as "LV cavity".
func (t Tissue) String() string {
	return nameOf("Tissue", int(t), "background", "LV cavity", "LV muscle", "RV cavity", "RV wall", "scar", "other")
}

// Height returns the number of rows.
func (s *Slice) Height() int { return len(s.Pixels) / s.Width }

// Validate reports a scan that cannot be drawn. A nil one is valid.
func (s *Scan) Validate() error {
	const mostSlices, mostPixelsAcross = 32, 512
	if s == nil {
		return nil
	}
	broken := func(c Slice) bool {
		return c.Width < 1 || c.Width > mostPixelsAcross || len(c.Pixels)%c.Width != 0 || c.Height() < 1 || c.Height() > mostPixelsAcross ||
			slices.Max(c.Pixels) > OtherTissue || !finite(c.Corner) || !finite(r3.Cross(c.Right, c.Down)) || r3.Norm2(r3.Cross(c.Right, c.Down)) < 1e-6
	}
	if len(s.Slices) == 0 || len(s.Slices) > mostSlices || slices.ContainsFunc(s.Slices, broken) {
		return errors.New("the slices of the heart's label map are damaged; prepare the heart again")
	}
	return nil
}
