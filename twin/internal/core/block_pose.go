package core

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/internal/learned"
	"github.com/cardiotwin/cardiotwin/mesh"
)

// The bounds of the pose, about and along each axis of the body.
const (
	MaxTurnRad = 0.5
	MaxShiftMm = 30
	// MaxLearnedTurnRad is wider, since the learned prior itself expects the
	// hearts of some old or heavy patients to be turned by nearly MaxTurnRad.
	MaxLearnedTurnRad = 0.75
)

// newPose returns the block of the heart's turn and shift in the torso. It is
// held if the electrodes were measured, since they then fix the pose.
func newPose(m *Model, _ []*Observation) *projectionBlock {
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

// newLearnedPose is newPose with the prior that the beats' ECGs suggest.
func newLearnedPose(m *Model, observations []*Observation) *projectionBlock {
	b := newPose(m, observations)
	if b.held {
		return b
	}
	// The networks give the pose of an ordinary heart whose centre is at the origin.
	centre, axes := m.Heart.Body.Apply(m.centre()), learned.AxesOf(m.Chart())
	tilt := r3.Norm(r3.Sub(m.Heart.Body.Matrix().MulVec(axes.ToBase), mesh.UsualAxes().ToBase))
	already := [...]float64{learned.ShiftX: centre.X, learned.ShiftY: centre.Y, learned.ShiftZ: centre.Z}
	// The networks' spread counts the electrodes' errors too, which no pose can mend.
	const shareOfSpread = 0.8
	for i := range b.Unknowns {
		// A heart that does not lie as usual was tilted by what is known of the patient.
		const usualTiltRad = 0.12
		u, isTurn := &b.Unknowns[i], learned.Measure(i) <= learned.TurnZ
		if isTurn {
			u.Low, u.High = -MaxLearnedTurnRad, MaxLearnedTurnRad
		}
		if isTurn && tilt > usualTiltRad {
			continue
		}
		var weighted, weights float64
		for _, o := range observations {
			e := o.Expected.Measures[i]
			weighted, weights = weighted+e.Mean/(e.SD*e.SD), weights+1/(e.SD*e.SD)
		}
		u.Prior = normal(u.clamp(weighted/weights-already[i]), shareOfSpread*math.Sqrt(float64(len(observations))/weights))
		b.X[i] = u.Prior.Mean
	}
	return b
}
