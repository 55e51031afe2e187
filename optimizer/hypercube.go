package optimizer

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
)

// maximinHypercube draws several Latin hypercubes of n points in the unit cube
// and returns the one whose closest pair is farthest apart. That takes time in
// proportion to n², unless there is only one design.
func maximinHypercube(rng *rand.Rand, n, dim, designs int) [][]float64 {
	best, trial := newRows(n, dim), newRows(n, dim)
	bestGap := math.Inf(-1)
	for range designs {
		latinHypercube(rng, trial)
		if designs == 1 {
			return trial
		}
		if gap := closestPair(trial, bestGap); gap > bestGap {
			best, trial, bestGap = trial, best, gap
		}
	}
	return best
}

// latinHypercube puts one point in each of the n equal slices of every axis.
func latinHypercube(rng *rand.Rand, points [][]float64) {
	n := len(points)
	column := make([]float64, n)
	for j := range points[0] {
		for i := range column { // an inside-out shuffle
			k := rng.IntN(i + 1)
			column[i] = column[k]
			column[k] = (float64(i) + rng.Float64()) / float64(n)
		}
		for i, u := range column {
			points[i][j] = u
		}
	}
}

// closestPair returns the least squared distance between two of the points. It
// gives up at the first pair no farther than toBeat, as that design has lost.
func closestPair(points [][]float64, toBeat float64) float64 {
	// |a−b|² = |a|² + |b|² − 2a·b leaves one vectorised product for each pair.
	norms := make([]float64, len(points))
	for i, x := range points {
		norms[i] = floats.Dot(x, x)
	}
	const block = 16 // rows that stay in the first-level cache
	least := math.Inf(1)
	for first := 0; first < len(points) && least > toBeat; first += block {
		for k := first + 1; k < len(points); k++ {
			for i := first; i < min(first+block, k); i++ {
				if d := norms[i] + norms[k] - 2*floats.Dot(points[i], points[k]); d < least {
					least = d
				}
			}
		}
	}
	return least
}

// place maps an initial population from the unit cube to the box, and puts the
// caller's start points in its first rows.
func (s *search) place(points [][]float64) {
	for i, x := range points {
		for j, u := range x {
			x[j] = s.lower[j] + u*s.width[j]
		}
		if i < len(s.cfg.Start) {
			copy(x, s.cfg.Start[i])
		}
		s.clip(x)
	}
	s.cfg.Start = nil // the caller's memory
}
