package typeset

import (
	"math"
	"testing"
)

func TestNumber(t *testing.T) {
	for v, want := range map[float64]string{-0.04: "0.0", -10.06: "−10.1", 3: "3.0", math.Inf(1): "–"} {
		if got := Number(v, 1); got != want {
			t.Errorf("%g is %q, want %q", v, got, want)
		}
	}
}
