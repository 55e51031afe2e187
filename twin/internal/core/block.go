package core

import (
	"math"
	"math/rand/v2"
)

// Unknown describes one number that a calibration fits.
type Unknown struct {
	Name string
	// Unit is empty for a ventricular coordinate or a ratio.
	Unit      string
	Low, High float64
	Prior     Prior
	// Searched marks an unknown that the global search moves.
	Searched bool
	// Guesses are values at which the search's first particles start, as
	// fractions of the range. In those particles the other unknowns keep their values.
	Guesses []float64
	// Step is the size of the refinement's first moves. Zero holds the unknown.
	Step float64
	// Place marks a coordinate, as against a time or a speed.
	Place bool
	// Periodic lets the refinement pass the bounds.
	Periodic bool
}

func (u *Unknown) clamp(x float64) float64 { return min(max(x, u.Low), u.High) }

func (u *Unknown) fraction(x float64) float64 { return (x - u.Low) / (u.High - u.Low) }

// Prior is what is believed of an unknown before the ECG is seen. An unknown
// starts at the mean. With a spread of zero, all values are equally likely.
type Prior struct {
	Mean, Spread float64
	// HeavyTailed suits what is near its mean in health and far from it in disease.
	HeavyTailed bool
}

func normal(mean, spread float64) Prior { return Prior{Mean: mean, Spread: spread} }

func heavyTailed(mean, spread float64) Prior {
	return Prior{Mean: mean, Spread: spread, HeavyTailed: true}
}

// energy returns the negative log probability of x, up to a constant, and its slope.
// The heavy tails are those of Student's t with three degrees of freedom.
func (p Prior) energy(x float64) (energy, slope float64) {
	d, s := x-p.Mean, p.Spread
	switch {
	case s == 0 || d == 0:
		return 0, 0
	case p.HeavyTailed:
		return 2 * math.Log1p(d*d/(3*s*s)), 4 * d / (3*s*s + d*d)
	}
	return d * d / (2 * s * s), d / (s * s)
}

// Block is a group of unknowns that belong together, with their present values.
// Beats that hold the same block share its unknowns.
type Block struct {
	Name     string
	Unknowns []Unknown
	// X has the value of each unknown, and ByX the derivative of the energy by it
	// at the last gradient that was taken.
	X, ByX []float64
}

// newBlock returns a block with each unknown at its prior's mean.
func newBlock(name string, unknowns ...Unknown) *Block {
	b := &Block{Name: name, Unknowns: unknowns, X: make([]float64, len(unknowns)), ByX: make([]float64, len(unknowns))}
	for i, u := range unknowns {
		b.X[i] = u.Prior.Mean
	}
	return b
}

// priorEnergy returns the energy of the block's prior at its present values.
func (b *Block) priorEnergy() (sum float64) {
	for i, x := range b.X {
		// A search leaves most unknowns at their means, and this loop is in its hot path.
		if p := &b.Unknowns[i].Prior; x != p.Mean {
			energy, _ := p.energy(x)
			sum += energy
		}
	}
	return sum
}

// addPriorGradient adds the prior's derivatives to ByX, and returns its energy.
func (b *Block) addPriorGradient() (sum float64) {
	for i, x := range b.X {
		energy, slope := b.Unknowns[i].Prior.energy(x)
		sum, b.ByX[i] = sum+energy, b.ByX[i]+slope
	}
	return sum
}

// drawTimeMeans moves the mean of each time that has a normal prior at random.
// Each run then has its own prior, so that an ensemble spans what the ECG leaves open.
func (b *Block) drawTimeMeans(rng *rand.Rand) {
	const shareOfSpread = 0.5
	for i := range b.Unknowns {
		if u := &b.Unknowns[i]; !u.Prior.HeavyTailed && !u.Place {
			u.Prior.Mean += shareOfSpread * u.Prior.Spread * rng.NormFloat64()
		}
	}
}

// anchor starts the block at the given values, and replaces its prior by one
// that keeps each unknown within about the given number of its steps from there.
func (b *Block) anchor(at []float64, steps float64) {
	copy(b.X, at)
	for i := range b.Unknowns {
		u := &b.Unknowns[i]
		u.Prior, u.Guesses = heavyTailed(at[i], steps*u.Step), []float64{u.fraction(at[i])}
	}
}

// adopt takes the values of another block of the same kind, and leaves them out of any search.
func (b *Block) adopt(from *Block) {
	copy(b.X, from.X)
	for i := range b.Unknowns {
		b.Unknowns[i].Searched = false
	}
}

// Variable is one unknown of a block, for a stage that moves several blocks as one vector.
type Variable struct {
	*Unknown
	X, ByX *float64
}

// variablesOf lists the blocks' unknowns in order.
func variablesOf(blocks []*Block) (list []Variable) {
	for _, b := range blocks {
		for i := range b.Unknowns {
			list = append(list, Variable{&b.Unknowns[i], &b.X[i], &b.ByX[i]})
		}
	}
	return list
}
