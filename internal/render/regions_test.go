package render

import (
	"math"
	"testing"
)

func TestRegionsHoldTheirShares(t *testing.T) {
	chances := make([]float32, 1000)
	for i := range 900 {
		chances[(i*7)%len(chances)] = float32(math.Exp(-float64(i)/100) * (1 - math.Exp(-0.01)))
	}
	valueOf := regionValues(chances, chances)
	for i, share := range RegionShares {
		// The densest n of an exponential hold 1 − exp(−n/100).
		nodes, want := 0.0, -100*math.Log(1-share)
		for _, chance := range chances {
			if RegionPaint.Level(float64(valueOf(chance))) >= RegionValue(i) {
				nodes++
			}
		}
		if math.Abs(nodes-want) > 2 {
			t.Errorf("the region of %g has %g nodes, not %.0f", share, nodes, want)
		}
	}
}
