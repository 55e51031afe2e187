package eikonal

// The queue's buckets. Their width only matters to its speed.
const (
	bucketsPerMs = 4
	numBuckets   = 1024
)

// These are the slot of a node that is not in the heap.
const (
	notQueued = -1
	waiting   = -2
)

// queue hands out the nodes of the front, earliest first. Only those that are due
// soon are in its heap, which so stays in the processor's nearest cache. The others
// wait in buckets by their time, and stay there unheeded once they have moved to an earlier one.
type queue struct {
	nodes []node
	heap  []entry // binary
	// Bucket i starts at baseMs + i/bucketsPerMs, and those before next have been emptied into the heap.
	buckets [numBuckets][]int32
	beyond  []int32
	baseMs  float64
	next    int
	waiters int
	// nearing hears of each bucket before it is emptied.
	nearing func(nodes []int32)
}

type entry struct {
	time float32
	node int32
}

// reset empties the queue. What is added then waits beyond the buckets, until the earliest time is known.
func (q *queue) reset() {
	for i := range q.buckets {
		q.buckets[i] = q.buckets[i][:0]
	}
	q.heap, q.beyond, q.baseMs, q.next, q.waiters = q.heap[:0], q.beyond[:0], -never, numBuckets, 0
}

// add queues v at its present time, or moves it up to that.
func (q *queue) add(v int32) {
	n := &q.nodes[v]
	n.trigger = n.time
	e, slot := entry{float32(n.time), v}, q.nodes[v].slot
	if slot >= 0 {
		q.siftUp(slot, e)
		return
	}
	q.waiters -= oneIf(slot == waiting)
	switch bucket := (float64(e.time) - q.baseMs) * bucketsPerMs; {
	case bucket >= numBuckets:
		q.beyond = append(q.beyond, v)
	case bucket >= float64(q.next):
		q.buckets[int(bucket)] = append(q.buckets[int(bucket)], v)
	default:
		q.heap = append(q.heap, e)
		q.siftUp(int32(len(q.heap)-1), e)
		return
	}
	q.nodes[v].slot = waiting
	q.waiters++
}

// refill moves buckets into the heap until that has a few nodes, and reports whether it has any.
func (q *queue) refill() bool {
	const few = 4 // the next node, and those that a march looks ahead to
	for len(q.heap) < few && q.waiters > 0 {
		var due []int32
		if q.next < numBuckets {
			due = q.buckets[q.next]
			q.buckets[q.next] = due[:0]
			q.next++
			q.nearing(due)
		} else if len(q.heap) > 0 {
			break
		} else {
			due, q.beyond, q.baseMs, q.next = q.beyond, nil, never, 1
			for _, v := range due {
				if q.nodes[v].slot == waiting {
					q.baseMs = min(q.baseMs, float64(float32(q.nodes[v].time)))
				}
			}
		}
		for _, v := range due {
			if q.nodes[v].slot == waiting {
				q.add(v)
			}
		}
	}
	return len(q.heap) > 0
}

func (q *queue) siftUp(slot int32, e entry) {
	for slot > 0 && q.heap[(slot-1)/2].time > e.time {
		q.put(slot, q.heap[(slot-1)/2])
		slot = (slot - 1) / 2
	}
	q.put(slot, e)
}

func (q *queue) put(slot int32, e entry) {
	q.heap[slot] = e
	q.nodes[e.node].slot = slot
}

// pop takes the earliest node off the heap.
func (q *queue) pop() int32 {
	first, size := q.heap[0].node, int32(len(q.heap)-1)
	last := q.heap[size]
	q.heap[size].time = float32(never) // so that it is not taken for a child
	var hole int32
	for child := int32(1); child < size; child = 2*hole + 1 {
		child += int32(oneIf(q.heap[child+1].time < q.heap[child].time))
		q.put(hole, q.heap[child])
		hole = child
	}
	q.siftUp(hole, last)
	q.heap = q.heap[:size]
	q.nodes[first].slot = notQueued
	return first
}
