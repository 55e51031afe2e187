package mesh

import "gonum.org/v1/gonum/spatial/r3"

// Heart is a biventricular mesh with all that a simulation needs. It stays in
// the frame of the file that it came from, and is not changed once built.
type Heart struct {
	Name string
	Mesh

	// One value per node.
	Coords  []Coord
	Surface []Surface
	Segment []Segment
	Fibre   []r3.Vec // unit length; the sign has no meaning
	Sheet   []r3.Vec // unit length, across the wall

	// Conduction scales the speeds in each tetrahedron: 1 is healthy and 0
	// blocks. It is nil when the whole heart is healthy.
	Conduction []float32

	// Electrodes share the frame of the nodes.
	Electrodes Electrodes
	// ElectrodesMeasured is set when the electrodes are the patient's own, so
	// that the heart's pose among them is known.
	ElectrodesMeasured bool
	// Body takes the nodes to the frame of the built-in torso: +x left,
	// +y posterior, +z up, with the origin at the centre of the ventricles.
	Body Rigid
	// Torso is the body that carries the heart's currents to the electrodes.
	Torso Torso

	// Scan is nil unless the heart was made from a label map. It is only for display.
	Scan *Scan
}

// Ventricle names a side of the heart. The two meet in the middle of the septum.
type Ventricle uint8

// The ventricles, numbered as in the `tv` array of a mesh file.
const (
	LV Ventricle = iota
	RV
)

// Coord is a place in ventricular coordinates, after Schuler et al.,
// "Cobiveco: Consistent biventricular coordinates" (doi:10.1016/j.media.2021.102247).
// The three coordinates fill the wall of each ventricle.
type Coord struct {
	Ventricle Ventricle `json:"ventricle"`
	// AB is 0 at the apex and 1 at the base.
	AB float64 `json:"ab"`
	// RT has period 1. In both ventricles it is 0 at the posterior junction,
	// runs over the free wall to 2/3 at the anterior junction, and returns
	// through the septum.
	RT float64 `json:"rt"`
	// TM is 0 on the endocardium, and 1 on the epicardium and in the middle of
	// the septum.
	TM float64 `json:"tm"`
}

// Surface says which surface a node lies on.
type Surface uint8

// The surfaces. A node on the rim of the base has the label of the wall there.
const (
	Interior Surface = iota
	LVEndo
	RVEndo
	Epi
	Base
)

// Segment is one of the 17 AHA segments (1 to 17) or a region of the RV free
// wall (from 18). Zero marks a node that no tetrahedron uses.
type Segment uint8

// Electrode indexes Electrodes.
type Electrode int

// The electrodes that the 12 leads are made from.
const (
	RA Electrode = iota
	LA
	LL
	V1
	V2
	V3
	V4
	V5
	V6
	NumElectrodes
)

// Electrodes holds a position for each Electrode, in mm.
type Electrodes [NumElectrodes]r3.Vec
