package core

import "math"

// The range of the slowness, the factor that divides all the muscle's speeds.
const (
	MinSlowness = 0.5
	MaxSlowness = 2.5
)

// usualSlowness is the prior on the logarithm of the slowness.
var usualSlowness = heavyTailed(0, 0.2)

// muscle is the block of the muscle's speeds, which all of a patient's beats share.
type muscle struct{ *Block }

func newMuscle(prior Prior) muscle {
	return muscle{newBlock("muscle", Unknown{
		Name: "slowness", Unit: "ln", Low: math.Log(MinSlowness), High: math.Log(MaxSlowness),
		Prior: prior, Searched: true, Step: 0.02,
	})}
}

func (m muscle) slowness() float64 { return math.Exp(m.X[0]) }

// pull adds a beat's derivative by the slowness to the block's gradient.
func (m muscle) pull(bySlowness float64) { m.ByX[0] += bySlowness * m.slowness() }
