package core

import "gonum.org/v1/gonum/spatial/r3"

// The bounds of the pose, about and along each axis of the body.
const (
	MaxTurnRad = 0.5
	MaxShiftMm = 30
)

// newPose returns the block of the heart's turn and shift in the torso. It is
// held if the electrodes were measured, since they then fix the pose.
func newPose(m *Model) *projectionBlock {
	const turnSpreadRad, shiftSpreadMm = 0.2, 12
	var unknowns []Unknown
	for _, axis := range []string{"x", "y", "z"} {
		unknowns = append(unknowns, Unknown{Name: "turn about " + axis, Unit: "rad", Low: -MaxTurnRad, High: MaxTurnRad, Prior: normal(0, turnSpreadRad)})
	}
	for _, axis := range []string{"x", "y", "z"} {
		unknowns = append(unknowns, Unknown{Name: "shift along " + axis, Unit: "mm", Low: -MaxShiftMm, High: MaxShiftMm, Prior: normal(0, shiftSpreadMm)})
	}
	return &projectionBlock{
		Block: newBlock("pose", unknowns...),
		held:  m.Heart.ElectrodesMeasured,
		write: func(x []float64, p *Projection) {
			p.Pose.Turn, p.Pose.Shift = r3.Vec{X: x[0], Y: x[1], Z: x[2]}, r3.Vec{X: x[3], Y: x[4], Z: x[5]}
		},
		read: func(p Projection) []float64 {
			turn, shift := p.Pose.Turn, p.Pose.Shift
			return []float64{turn.X, turn.Y, turn.Z, shift.X, shift.Y, shift.Z}
		},
	}
}
