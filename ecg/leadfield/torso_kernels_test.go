package leadfield

import (
	"math/rand/v2"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/cardiotwin/cardiotwin/internal/simd"
)

// Each kernel gets a little random input, so that this is quick under emulation too.
func TestVectorAndPortableTorsoKernelsAgree(t *testing.T) {
	if !simd.Available {
		t.Skip("this processor has no vector kernels")
	}
	defer func(was bool) { simd.Enabled = was }(simd.Enabled)
	const nodes, line, layer = 80, 4, 20
	weights := [3][3]float32{{0.1, 0.7, 0.2}, {0.3, 0.55, 0.15}, {0.05, 0.6, 0.35}}
	for name, kernel := range map[string]func(s *cgState, from, to int, factor, sum *Channels){
		"sweepDown": func(s *cgState, from, to int, factor, _ *Channels) { sweepDown(s, from, to, factor) },
		"sweepUp":   func(s *cgState, from, to int, _, sum *Channels) { sweepUp(s, from, to, sum) },
		"advance":   advance,
		"blend":     func(s *cgState, from, _ int, _, sum *Channels) { blend(sum, s.x[from:], &weights, line, layer) },
		"respond":   func(s *cgState, from, to int, _, _ *Channels) { respond(s.x[from:to], s.r, s.p, (*[8]Channels)(s.t)) },
	} {
		for _, count := range []int{0, 1, 37} {
			var results [2][][]Channels
			for i := range results {
				rng := rand.New(rand.NewPCG(5, uint64(count)))
				vector := func() []Channels { return randomChannels(rng, nodes) }
				s := &cgState{x: vector(), r: vector(), p: vector(), t: vector(), u: vector(), line: line, layer: layer}
				for _, v := range vector() {
					s.rows = append(s.rows, cgRow{links: [3]float32(v[:]), diagonal: v[3]})
				}
				others := vector()
				simd.Enabled = i == 0
				kernel(s, layer+1, layer+1+count, &others[0], &others[1])
				results[i] = [][]Channels{s.x, s.r, s.p, s.t, s.u, others}
			}
			if diff := cmp.Diff(results[1], results[0]); diff != "" {
				t.Errorf("%s on %d nodes (-portable +vector):\n%s", name, count, diff)
			}
		}
	}
}
