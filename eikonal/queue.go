package eikonal

const numBuckets = 1024

// A node's place in the queue is the number of its bucket, or one of these.
const (
	notQueued = -1
	inBatch   = -2
	// beyond is later than all the buckets.
	beyond = numBuckets
)

// queue hands out the nodes of the front in batches, the earliest first. A batch spans
// so short a time that its nodes seldom depend on each other, and it has no order.
// A node that moves up to an earlier bucket stays unheeded in the later one.
type queue struct {
	nodes []node
	// Bucket i starts at base + i/perTime, and those before current are empty.
	buckets       [numBuckets + 1][]int32
	base, perTime float64
	current       int32
	batch         []int32
}

// reset empties the queue, and sets the span of a batch. What is added then
// waits beyond the buckets, until the earliest time is known.
func (q *queue) reset(span float64) {
	for i := range q.buckets {
		q.buckets[i] = q.buckets[i][:0]
	}
	q.base, q.perTime, q.current = -never, 1/span, beyond
}

// add queues v at its present time, or moves it up to that.
func (q *queue) add(v int32) {
	n := &q.nodes[v]
	n.trigger = n.time
	bucket := int32(beyond)
	if at := (n.time - q.base) * q.perTime; at < float64(q.current) {
		bucket = q.current
	} else if at < beyond {
		bucket = int32(at)
	}
	if n.place != inBatch && n.place != bucket {
		q.buckets[bucket], n.place = append(q.buckets[bucket], v), bucket
	}
}

// next returns the earliest batch, which is empty at the end and is valid until
// the next call. The caller sets each node's place to notQueued as it deals with it.
func (q *queue) next() []int32 {
	for {
		for q.current < beyond && len(q.buckets[q.current]) == 0 {
			q.current++
		}
		q.takeCurrent()
		if q.current < beyond && len(q.batch) > 0 || q.current == beyond && len(q.batch) == 0 {
			return q.batch
		}
		if q.current == beyond {
			q.startFromBatch()
		}
	}
}

// takeCurrent moves the nodes that are still in the current bucket to the batch.
func (q *queue) takeCurrent() {
	q.batch = q.batch[:0]
	for _, v := range q.buckets[q.current] {
		if n := &q.nodes[v]; n.place == q.current {
			q.batch, n.place = append(q.batch, v), inBatch
		}
	}
	q.buckets[q.current] = q.buckets[q.current][:0]
}

// startFromBatch lays the buckets out from the batch's earliest time, and puts its nodes back.
func (q *queue) startFromBatch() {
	q.base, q.current = never, 0
	for _, v := range q.batch {
		q.base = min(q.base, q.nodes[v].time)
	}
	for _, v := range q.batch {
		q.nodes[v].place = notQueued
		q.add(v)
	}
}
