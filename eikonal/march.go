package eikonal

import "math"

// reopenMs is the gain for which a node that the front has passed is opened
// again. Under anisotropy a node can depend on a later one, so a single pass
// is inexact, by about 1 ms at worst.
const reopenMs = 0.01

// march is the working memory of one solve.
type march struct {
	*Solver
	nodes []node
	front []entry // a binary heap
	flood flood
}

// node is what a march knows of a mesh node; the assembly knows this layout.
type node struct {
	time float64
	// passed is the time that the node last gave its neighbours, +Inf before that.
	passed float64
	// trigger is the time below which the front needs to hear of the node.
	trigger float64
	slot    int32 // in the front, or −1
}

type entry struct {
	time float32
	node int32
}

func newMarch(s *Solver) *march {
	return &march{Solver: s, nodes: make([]node, len(s.heart.Nodes))}
}

func (m *march) reset() {
	for i := range m.nodes {
		m.nodes[i] = node{never, never, never, -1}
	}
	m.front = m.front[:0]
}

// run takes the front through the heart, and through a network unless that is nil.
func (m *march) run(network *coupling) {
	for v := range m.nodes {
		if m.nodes[v].time < never {
			m.queue(int32(v))
		}
	}
	if network != nil {
		network.start(m)
	}
	for len(m.front) > 0 {
		a := m.pop()
		n := &m.nodes[a]
		n.passed, n.trigger = n.time, n.time-reopenMs
		passThroughWall(m.nodes, m.cells, m.corners.of(a), n.time)
		if m.speeds.Endo > 0 {
			m.passAlongLayer(a)
		}
		if network != nil {
			network.enter(m, a)
		}
		for _, v := range m.neighbours.of(a) {
			if n := &m.nodes[v]; n.time < n.trigger {
				m.queue(v)
			}
		}
	}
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

// queue puts v on the front, or moves it up there.
func (m *march) queue(v int32) {
	n := &m.nodes[v]
	n.trigger = n.time
	if n.slot < 0 {
		n.slot = int32(len(m.front))
		m.front = append(m.front, entry{})
	}
	m.siftUp(n.slot, entry{float32(n.time), v})
}

func (m *march) siftUp(slot int32, e entry) {
	for slot > 0 && m.front[(slot-1)/2].time > e.time {
		m.place(slot, m.front[(slot-1)/2])
		slot = (slot - 1) / 2
	}
	m.place(slot, e)
}

func (m *march) place(slot int32, e entry) {
	m.front[slot] = e
	m.nodes[e.node].slot = slot
}

// pop takes the earliest node off the front.
func (m *march) pop() int32 {
	first, size := m.front[0].node, int32(len(m.front)-1)
	last := m.front[size]
	var hole int32
	for child := int32(1); child < size; child = 2*hole + 1 {
		if m.front[child+1].time < m.front[child].time && child+1 < size {
			child++
		}
		m.place(hole, m.front[child])
		hole = child
	}
	m.siftUp(hole, last)
	m.front = m.front[:size]
	m.nodes[first].slot = -1
	return first
}
