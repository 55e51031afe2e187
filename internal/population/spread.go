package population

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/spatial/r3"
)

// spread is how a quantity varies among patients: a normal distribution, cut off
// at maxDeviations.
type spread struct{ mean, sd float64 }

const maxDeviations = 2.8

func deviation(rng *rand.Rand) float64 {
	return min(max(rng.NormFloat64(), -maxDeviations), maxDeviations)
}

// draw returns the mean if rng is nil.
func (s *spread) draw(rng *rand.Rand) float64 {
	if rng == nil {
		return s.mean
	}
	return s.mean + s.sd*deviation(rng)
}

// drawScaled draws with the standard deviation multiplied by a factor.
func (s *spread) drawScaled(rng *rand.Rand, factor float64) float64 {
	return s.mean + s.sd*factor*deviation(rng)
}

// ratio is like spread, for a positive quantity whose logarithm is normal.
type ratio struct{ median, logSD float64 }

// draw returns the median if rng is nil.
func (r *ratio) draw(rng *rand.Rand) float64 {
	if rng == nil {
		return r.median
	}
	return r.median * math.Exp(r.logSD*deviation(rng))
}

// between draws evenly from a range.
func between(rng *rand.Rand, low, high float64) float64 { return low + (high-low)*rng.Float64() }

// scatter draws a vector whose components each have the given standard deviation.
func scatter(rng *rand.Rand, sd float64) r3.Vec {
	return r3.Scale(sd, r3.Vec{X: deviation(rng), Y: deviation(rng), Z: deviation(rng)})
}

// choose draws an index in proportion to its weight.
func choose(rng *rand.Rand, weights []float64) int {
	var sum float64
	for _, w := range weights {
		sum += w
	}
	left := sum * rng.Float64()
	for i, w := range weights {
		if left -= w; left < 0 {
			return i
		}
	}
	return len(weights) - 1
}

// drawField draws a smooth function of place, with a mean of 0 and a standard deviation of 1.
func drawField(wavelengthMm float64, rng *rand.Rand) func(r3.Vec) float64 {
	const waves = 4
	var along [waves]r3.Vec
	var phases [waves]float64
	for i := range waves {
		along[i], phases[i] = r3.Scale(2*math.Pi/wavelengthMm*between(rng, 0.6, 1.4), r3.Unit(scatter(rng, 1))), between(rng, 0, 2*math.Pi)
	}
	return func(p r3.Vec) (sum float64) {
		for i := range waves {
			sum += math.Sin(r3.Dot(along[i], p) + phases[i])
		}
		return sum * math.Sqrt(2.0/waves)
	}
}
