package eikonal

import (
	"math/rand/v2"
	"testing"
)

// Nodes are added, moved up and taken at random, with gaps from far less than a batch to far more than all the buckets.
func TestTheQueueGivesEachNodeOnceAndNoneTooSoon(t *testing.T) {
	const span = 0.25
	rng := rand.New(rand.NewPCG(1, 2))
	m := newMarch(200)
	for _, gap := range []float64{1e-3, 3, 300, 1e6, 1e30} {
		m.reset(span)
		queued, now := map[int32]bool{}, -gap
		for range 2000 {
			for range rng.IntN(4) {
				v, time := rng.Int32N(200), now+gap*(rng.Float64()-0.05)
				if !queued[v] || time < m.nodes[v].time {
					m.nodes[v].time, queued[v] = time, true
					m.front.add(v)
				}
			}
			batch := m.front.next()
			if len(batch) == 0 && len(queued) > 0 {
				t.Fatalf("with gaps of %g: the queue has lost %d nodes", gap, len(queued))
			}
			// A node that is added behind the front joins the front's batch.
			latest := now + span
			for _, v := range batch {
				if !queued[v] {
					t.Fatalf("with gaps of %g: node %d was not queued", gap, v)
				}
				delete(queued, v)
				m.nodes[v].place, now = notQueued, max(now, m.nodes[v].time)
			}
			for _, v := range batch {
				if first := m.nodes[v].time; now > latest && first > latest && now-first > span {
					t.Fatalf("with gaps of %g: one batch runs from %g to %g", gap, first, now)
				}
			}
			for v := range queued {
				if m.nodes[v].time < now {
					t.Fatalf("with gaps of %g: a node at %g still waits at %g", gap, m.nodes[v].time, now)
				}
			}
		}
	}
}
