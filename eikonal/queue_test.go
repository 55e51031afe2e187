package eikonal

import (
	"math"
	"math/rand/v2"
	"testing"
)

// Nodes are added, moved up and taken at random, with gaps from far less than a bucket to far more than all of them.
func TestTheQueueAlwaysGivesTheEarliestNode(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	m := newMarch(200)
	m.front.nearing = func([]int32) {}
	for _, spanMs := range []float64{1e-3, 3, 300, 1e6, 1e30} {
		m.reset()
		queued, now := map[int32]bool{}, -spanMs
		for range 2000 {
			for range rng.IntN(4) {
				v, time := rng.Int32N(200), now+spanMs*(rng.Float64()-0.05)
				if !queued[v] || time < m.nodes[v].time {
					m.nodes[v].time, queued[v] = time, true
					m.front.add(v)
				}
			}
			if m.front.refill() != (len(queued) > 0) {
				t.Fatalf("over %g ms: the queue is wrong about having %d nodes", spanMs, len(queued))
			}
			if len(queued) == 0 {
				continue
			}
			earliest := math.Inf(1)
			for v := range queued {
				earliest = min(earliest, m.nodes[v].time)
			}
			v := m.front.pop()
			if now = m.nodes[v].time; !queued[v] || float32(now) != float32(earliest) {
				t.Fatalf("over %g ms: got node %d at %g ms, want one at %g", spanMs, v, now, earliest)
			}
			delete(queued, v)
		}
	}
}
