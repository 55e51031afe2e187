// Package rank finds the value that has a given place in the order of some numbers.
package rank

import "slices"

// Quantile sorts the values, and returns the one that a share of the others lie below. That of none is 0.
func Quantile(values []float64, share float64) float64 {
	if len(values) == 0 {
		return 0
	}
	slices.Sort(values)
	return values[int(share*float64(len(values)-1))]
}

// Select puts at x[k] the value that sorting would, with no larger one before it and no smaller
// one after (Hoare's selection). It uses no random numbers, so ties always fall the same way.
func Select(x []float64, k int) { SelectWith[struct{}](x, nil, k) }

// SelectWith is Select, and moves each of items, unless that is nil, along with its value in x.
func SelectWith[T any](x []float64, items []T, k int) {
	for low, high := 0, len(x)-1; low < high; {
		pivot, i, j := x[k], low, high
		for i <= j {
			for x[i] < pivot {
				i++
			}
			for x[j] > pivot {
				j--
			}
			if i <= j {
				if x[i], x[j] = x[j], x[i]; items != nil {
					items[i], items[j] = items[j], items[i]
				}
				i, j = i+1, j-1
			}
		}
		if j < k {
			low = i
		}
		if k < i {
			high = j
		}
	}
}
