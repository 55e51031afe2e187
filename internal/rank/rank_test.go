package rank

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestSelectionAgreesWithSorting(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for n := 1; n < 60; n++ {
		x := make([]float64, n)
		for i := range x {
			x[i] = float64(rng.IntN(20))
		}
		sorted, items, k := slices.Sorted(slices.Values(x)), slices.Clone(x), rng.IntN(n)
		SelectWith(x, items, k)
		if slices.Max(x[:k+1]) != sorted[k] || slices.Min(x[k:]) != sorted[k] || !slices.Equal(x, items) {
			t.Fatalf("place %d of %v, with the items %v", k, x, items)
		}
		if got := Quantile(x, 0.5); got != sorted[(n-1)/2] {
			t.Fatalf("the median of %v is %g", x, got)
		}
	}
}
