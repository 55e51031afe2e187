package eikonal

import (
	"math"
	"unsafe"
)

// reopenMs is the gain for which a node that the front has passed is opened
// again. Under anisotropy a node can depend on a later one, so a single pass
// is inexact, by about 1 ms at worst.
const reopenMs = 0.01

// march is the working memory of one solve.
type march struct {
	*Solver
	cells   []cell
	nodes   []node
	front   []entry // a binary heap
	slots   []int32 // of each node in the front, or −1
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
	_       float64 // so that no node lies across two cache lines
}

type entry struct {
	time float32
	node int32
}

func (m *march) reset() {
	for i := range m.nodes {
		m.nodes[i], m.slots[i] = node{time: never, passed: never, trigger: never}, -1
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
		m.lookAhead()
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

// lookAhead fetches what the next nodes will need, since the front leaps about the
// mesh. The earliest is nearly always next, and then one of its two children in the heap.
func (m *march) lookAhead() {
	if len(m.front) < 3 {
		return
	}
	next, after := m.front[0].node, m.front[1+oneIf(m.front[2].time < m.front[1].time)].node
	prefetchList(m.corners.of(after))
	prefetchList(m.endoCorners.of(after))
	prefetchList(m.neighbours.of(next))
	prefetchItems(unsafe.Pointer(unsafe.SliceData(m.cells)), unsafe.Sizeof(cell{}), m.corners.of(next))
	prefetchItems(unsafe.Pointer(unsafe.SliceData(m.endo)), unsafe.Sizeof(triangle{}), m.endoCorners.of(next))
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
		m.queue(v)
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

// queue puts v on the front, or moves it up there.
func (m *march) queue(v int32) {
	n := &m.nodes[v]
	n.trigger = n.time
	if m.slots[v] < 0 {
		m.slots[v] = int32(len(m.front))
		m.front = append(m.front, entry{})
	}
	m.siftUp(m.slots[v], entry{float32(n.time), v})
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
	m.slots[e.node] = slot
}

// pop takes the earliest node off the front.
func (m *march) pop() int32 {
	first, size := m.front[0].node, int32(len(m.front)-1)
	last := m.front[size]
	m.front[size].time = float32(never) // so that it is not taken for a child
	var hole int32
	for child := int32(1); child < size; child = 2*hole + 1 {
		child += int32(oneIf(m.front[child+1].time < m.front[child].time))
		m.place(hole, m.front[child])
		hole = child
	}
	m.siftUp(hole, last)
	m.front = m.front[:size]
	m.slots[first] = -1
	return first
}
