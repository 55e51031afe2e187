package eikonal

import (
	"math"
	"unsafe"
)

// A march runs at speeds that are relative to the fibres', so its times are distances along the fibres, in mm.

// reopenMm is the gain for which a node that the front has passed is opened again. A node can
// depend on one of its own batch, and under anisotropy on a later one, so a single pass is inexact.
const reopenMm = 0.006

// march is the working memory of one solve.
type march struct {
	*Solver
	cells   []cell
	nodes   []node
	front   queue
	flood   flood
	lowered []int32
}

// node is what a march knows of a mesh node; the assembly knows this layout.
type node struct {
	time float64
	// passed is the time that the node last gave its neighbours, +Inf before that.
	passed float64
	// trigger is the time below which the front needs to hear of the node.
	trigger float64
	place   int32 // in the front's queue
}

func newMarch(nodes int) *march {
	m := &march{nodes: make([]node, nodes)}
	m.front.nodes = m.nodes
	return m
}

func (m *march) reset(batchSpan float64) {
	for i := range m.nodes {
		m.nodes[i] = node{time: never, passed: never, trigger: never, place: notQueued}
	}
	m.front.reset(batchSpan)
}

// run takes the front through the heart, and through a network unless that is nil.
func (m *march) run(network *coupling) {
	for v := range m.nodes {
		if m.nodes[v].time < never {
			m.front.add(int32(v))
		}
	}
	if network != nil {
		network.start(m)
	}
	for batch := m.front.next(); len(batch) > 0; batch = m.front.next() {
		for i, a := range batch {
			m.lookAhead(batch[i+1:])
			n := &m.nodes[a]
			n.passed, n.trigger, n.place = n.time, n.time-reopenMm, notQueued
			passThroughWall(m.nodes, m.cells, m.corners.of(a), n.time)
			if m.speeds.Endo > 0 {
				m.passAlongLayer(a)
			}
			if network != nil {
				network.enter(m, a)
			}
			m.queueLowered(m.neighbours.of(a))
		}
	}
}

// lookAhead fetches what the next nodes will need, since the front leaps about the mesh:
// where a far node's lists start, a nearer node's lists, and what the next node's lists name.
func (m *march) lookAhead(rest []int32) {
	if len(rest) == 0 {
		return
	}
	next, near, far := rest[0], rest[min(2, len(rest)-1)], rest[min(6, len(rest)-1)]
	prefetchLists(m.corners.start[far:far+2], m.endoCorners.start[far:far+2], m.neighbours.start[far:far+2])
	prefetchLists(m.corners.of(near), m.endoCorners.of(near), m.neighbours.of(near))
	prefetchItems(unsafe.Pointer(unsafe.SliceData(m.cells)), unsafe.Sizeof(cell{})/4, m.corners.of(next))
	prefetchItems(unsafe.Pointer(unsafe.SliceData(m.endo)), unsafe.Sizeof(triangle{})/4, m.endoCorners.of(next))
	prefetchItems(unsafe.Pointer(unsafe.SliceData(m.nodes)), unsafe.Sizeof(node{}), m.neighbours.of(next))
}

// queueLowered queues those of some nodes that the front needs to hear of.
func (m *march) queueLowered(candidates []int32) {
	m.lowered = resize(m.lowered, len(candidates))
	nodes, lowered, count := m.nodes, m.lowered, 0
	for _, v := range candidates {
		lowered[count] = v
		count += oneIf(nodes[v].time < nodes[v].trigger)
	}
	for _, v := range lowered[:count] {
		m.front.add(v)
	}
}

// oneIf compiles to no branch, and so spares one that could not be predicted.
func oneIf(condition bool) int {
	if condition {
		return 1
	}
	return 0
}

// passAlongLayer gives a's time to the other corners of its endocardial triangles.
func (m *march) passAlongLayer(a int32) {
	ta, k := m.nodes[a].time, 1/(m.speeds.Endo*m.speeds.Endo)
	for _, corner := range m.endoCorners.of(a) {
		t, i := &m.endo[corner>>2], corner&3
		b, c := t.nodes[(i+1)%3], t.nodes[(i+2)%3]
		bc, ac, ab := k*t.opposite[i], k*t.opposite[(i+1)%3], k*t.opposite[(i+2)%3]
		nb, nc := &m.nodes[b], &m.nodes[c]
		if nb.time > ta || ab+bc < ac {
			nb.lower(min(ta+math.Sqrt(ab), fromEdge(ta, nc.passed, ac, ab, bc)))
		}
		if nc.time > ta || ac+bc < ab {
			nc.lower(min(ta+math.Sqrt(ac), fromEdge(ta, nb.passed, ab, ac, bc)))
		}
	}
}

func (n *node) lower(time float64) {
	if time < n.time {
		n.time = time
	}
}
