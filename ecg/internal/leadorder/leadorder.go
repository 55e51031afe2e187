// Package leadorder tells from the samples which of some signals are which leads.
//
// The six limb leads are sums of two, by Einthoven's and Goldberger's
// relations, and no other arrangement of the six obeys the same sums. The chest
// leads obey no such law, but each is most like those beside it.
package leadorder

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/combin"
)

// LimbWeights gives I, II, III, aVR, aVL and aVF as sums of I and II.
var LimbWeights = [6][2]float64{{1, 0}, {0, 1}, {-1, 1}, {-0.5, -0.5}, {1, -0.5}, {-0.5, 1}}

// MaxMisfit is the largest LimbMisfit of leads that obey the relations, with
// rounding and with filters that treat each lead on its own.
const MaxMisfit = 0.1

// Products holds the inner product of every pair of signals, which is all that the tests need.
type Products [][]float64

// Of returns the products of signals of one length.
func Of(signals [][]float64) Products {
	return products(signals, 0, func(x []float64, i int) float64 { return x[i] })
}

// OfChanges returns the products of raw signals' changes over a few samples,
// in which the QRS outweighs any offset or wander.
func OfChanges(signals [][]float64) Products {
	const lag = 4
	return products(signals, lag, func(x []float64, i int) float64 { return x[i] - x[i-lag] })
}

func products(signals [][]float64, first int, value func(x []float64, i int) float64) Products {
	p, now := make(Products, len(signals)), make([]float64, len(signals))
	for a := range p {
		p[a] = make([]float64, len(signals))
	}
	for i := first; len(signals) > 0 && i < len(signals[0]); i++ {
		for a, x := range signals {
			// A signal's gap counts as no change, so that one empty column does not hide the rest.
			if now[a] = value(x, i); math.IsNaN(now[a]) {
				now[a] = 0
			}
		}
		for a, row := range p {
			for b := range row {
				row[b] += now[a] * now[b]
			}
		}
	}
	return p
}

// Misfit returns how far signal c is from being w[0]·a + w[1]·b, against the
// largest of a, b and their difference. It is infinite if a and b are flat.
func (p Products) Misfit(c int, w [2]float64, a, b int) float64 {
	size := max(p[a][a], p[b][b], p[a][a]-2*p[a][b]+p[b][b])
	left := p[c][c] - 2*(w[0]*p[c][a]+w[1]*p[c][b]) + w[0]*w[0]*p[a][a] + 2*w[0]*w[1]*p[a][b] + w[1]*w[1]*p[b][b]
	if misfit := math.Sqrt(max(left, 0) / size); !math.IsNaN(misfit) {
		return misfit
	}
	return math.Inf(1)
}

// LimbMisfit returns the largest Misfit if the given signals are I, II, III and so on.
func (p Products) LimbMisfit(limbs []int) (worst float64) {
	for l, c := range limbs {
		worst = max(worst, p.Misfit(c, LimbWeights[l], limbs[0], limbs[1]))
	}
	return worst
}

// FindLimbs returns the signals that fit best as I, II, III, aVR, aVL and aVF,
// or nil if no six obey the relations.
func (p Products) FindLimbs() (best []int) {
	least := MaxMisfit
	for one := range p {
		for two := range p {
			if one == two || len(p) < len(LimbWeights) {
				continue
			}
			limbs := []int{one, two}
			for _, w := range LimbWeights[2:] {
				nearest := -1
				for c := range p {
					if !slices.Contains(limbs, c) && (nearest < 0 || p.Misfit(c, w, one, two) < p.Misfit(nearest, w, one, two)) {
						nearest = c
					}
				}
				limbs = append(limbs, nearest)
			}
			if misfit := p.LimbMisfit(limbs); misfit < least {
				best, least = limbs, misfit
			}
		}
	}
	return best
}

// angle is 0 between signals of one shape, and a right angle between unrelated or flat ones.
func (p Products) angle(a, b int) float64 {
	if cos := p[a][b] / math.Sqrt(p[a][a]*p[b][b]); !math.IsNaN(cos) {
		return math.Acos(max(-1, min(cos, 1)))
	}
	return math.Pi / 2
}

// pathLength sums the angles from each signal to the next, in radians.
func (p Products) pathLength(order []int) (length float64) {
	for i := 1; i < len(order); i++ {
		length += p.angle(order[i-1], order[i])
	}
	return length
}

// ChestIsShuffled reports whether up to six chest leads would change much more
// smoothly in another order. A lead that is like no other is only noisy, and is passed over.
func (p Products) ChestIsShuffled(chest []int) bool {
	const (
		// maxDetour is how much longer the path from V1 to V6 may be than the shortest.
		maxDetour = 1.4
		// minDetour, in radians, keeps leads that are all alike from counting.
		minDetour = 0.3
		alike     = 75 * math.Pi / 180
	)
	kept := slices.DeleteFunc(slices.Clone(chest), func(a int) bool {
		return !slices.ContainsFunc(chest, func(b int) bool { return a != b && p.angle(a, b) < alike })
	})
	if len(kept) < 4 {
		return false
	}
	given := p.pathLength(kept)
	order := make([]int, len(kept))
	for _, permutation := range combin.Permutations(len(kept), len(kept)) {
		for i, k := range permutation {
			order[i] = kept[k]
		}
		if other := p.pathLength(order); given > max(maxDetour*other, other+minDetour) {
			return true
		}
	}
	return false
}
