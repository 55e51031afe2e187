package eikonal

import (
	"errors"
	"slices"
)

// Network is a Purkinje network: junctions on nodes of the heart, joined by
// fibres that conduct either way. Its waves pass into the muscle, and the
// muscle's can enter it.
type Network struct {
	Junctions []NetworkJunction
	Fibres    []NetworkFibre
}

// NetworkJunction couples a network to one node. Any of its times may be +Inf, for never.
type NetworkJunction struct {
	Node int32
	// StartMs is when an impulse from the His bundle arrives here.
	StartMs float64
	// ExitMs is the delay from the network into the muscle, and EntryMs that from the muscle into the network.
	ExitMs, EntryMs float64
}

// NetworkFibre joins two of a network's junctions, by their indices.
type NetworkFibre struct {
	A, B     int32
	TravelMs float64
}

// coupling is a network during one march. Its times are in the march's units,
// which are the true ones divided by the slowness.
type coupling struct {
	*Network
	slowness float64
	at       lists // the junctions on each node
	fibres   lists // those of each junction
	times    []float64
	pending  []int32
}

func newCoupling(n *Network, nodes int, slowness float64) (*coupling, error) {
	count := int32(len(n.Junctions))
	if slices.ContainsFunc(n.Junctions, func(j NetworkJunction) bool {
		return j.Node < 0 || int(j.Node) >= nodes || !(j.ExitMs >= 0 && j.EntryMs >= 0 && j.StartMs > -never)
	}) {
		return nil, errors.New("a junction of the network is on no node of the heart, or has a delay that is negative or no number")
	}
	if slices.ContainsFunc(n.Fibres, func(f NetworkFibre) bool { return min(f.A, f.B) < 0 || max(f.A, f.B) >= count || !(f.TravelMs >= 0) }) {
		return nil, errors.New("a fibre of the network ends at no junction, or has a time that is negative or no number")
	}
	return &coupling{
		Network: n, slowness: slowness, times: slices.Repeat([]float64{never}, len(n.Junctions)),
		at: newLists(nodes, func(add func(node, junction int32)) {
			for i, j := range n.Junctions {
				add(j.Node, int32(i))
			}
		}),
		fibres: newLists(len(n.Junctions), func(add func(junction, fibre int32)) {
			for i, f := range n.Fibres {
				add(f.A, int32(i))
				add(f.B, int32(i))
			}
		}),
	}, nil
}

// start sends the His bundle's impulses through the network.
func (c *coupling) start(m *march) {
	for i, j := range c.Junctions {
		c.offer(int32(i), j.StartMs/c.slowness)
	}
	c.spread(m)
}

// enter lets the wave that has just passed a node into the network.
func (c *coupling) enter(m *march, node int32) {
	for _, i := range c.at.of(node) {
		c.offer(i, m.nodes[node].time+c.Junctions[i].EntryMs/c.slowness)
	}
	c.spread(m)
}

func (c *coupling) offer(junction int32, time float64) {
	if time < c.times[junction] {
		c.times[junction], c.pending = time, append(c.pending, junction)
	}
}

// spread runs the network to its end at once. That is safe, since it only gives
// the muscle times that the march has yet to come to.
func (c *coupling) spread(m *march) {
	for k := 0; k < len(c.pending); k++ {
		i := c.pending[k]
		for _, fibre := range c.fibres.of(i) {
			f := &c.Fibres[fibre]
			c.offer(f.A+f.B-i, c.times[i]+f.TravelMs/c.slowness)
		}
		j := &c.Junctions[i]
		n := &m.nodes[j.Node]
		if n.lower(c.times[i] + j.ExitMs/c.slowness); n.time < n.trigger {
			m.front.add(j.Node)
		}
	}
	c.pending = c.pending[:0]
}
