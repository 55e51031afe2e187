package core

import (
	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/ecg/leadfield"
	"github.com/cardiotwin/cardiotwin/eikonal"
)

// surrogate is the fast stand-in for the forward model of one beat: the
// travel-time table in place of the solver, on a sample of the nodes, which the
// table calls slots. It allocates nothing.
type surrogate struct {
	table     *eikonal.Table
	front     *eikonal.Front
	renderer  *leadfield.Renderer
	comparer  comparer
	weights   []leadfield.Channels // per slot; the hypothesis keeps them up to date
	mapPriors []mapPrior

	// The defect is what the exact model adds to the table's times, and then to its ECG.
	timeDefect []float32
	ecgDefect  []leadfield.Channels

	// These are of the latest evaluation.
	times     []float32
	simulated []leadfield.Channels
	alignment Alignment
	bySample  []leadfield.Channels
	byTime    []float32
	ecgSlopes [][]leadfield.Channels // working memory for a Gauss–Newton step
}

// mapPrior is a belief about the activation map itself, whichever junctions make it.
type mapPrior interface {
	// energy takes the time at each slot. Unless byTime is nil, it adds its derivatives to that.
	energy(timesMs, byTime []float32) float64
}

func newSurrogate(table *eikonal.Table, o *Observation, weights []leadfield.Channels) *surrogate {
	slots, samples := len(table.Nodes()), o.searchSamples()
	return &surrogate{
		table: table, front: table.NewFront(), comparer: o.loss.newComparer(o, true), weights: weights,
		renderer:   leadfield.NewRenderer(-ecg.MarginMs, samples),
		timeDefect: make([]float32, slots), byTime: make([]float32, slots),
		ecgDefect: make([]leadfield.Channels, samples), bySample: make([]leadfield.Channels, samples),
	}
}

// gather sums the nodes' weights into those of the slots that stand for them.
func gather(bySlot, byNode []leadfield.Channels, slotOfNode []int32) {
	clear(bySlot)
	for node, slot := range slotOfNode {
		if slot >= 0 {
			addChannels(&bySlot[slot], &byNode[node])
		}
	}
}

// addChannels is unrolled, since the compiler would keep a loop.
func addChannels(to, v *leadfield.Channels) {
	to[0], to[1], to[2], to[3] = to[0]+v[0], to[1]+v[1], to[2]+v[2], to[3]+v[3]
	to[4], to[5], to[6], to[7] = to[4]+v[4], to[5]+v[5], to[6]+v[6], to[7]+v[7]
}

// energy returns the misfit of some starts plus the priors on their map. Unless
// byStart is nil, it gets the derivatives by the starts, and bySlowness is set.
func (s *surrogate) energy(starts []eikonal.Start, slowness float64, byStart []eikonal.StartGradient) (energy, bySlowness float64) {
	s.times = s.front.Solve(starts, slowness, s.timeDefect)
	s.simulated = s.renderer.Render(s.times, s.weights)
	for t := range s.simulated {
		addChannels(&s.simulated[t], &s.ecgDefect[t])
	}
	if byStart == nil {
		energy, s.alignment = s.comparer.compare(s.simulated, nil)
		return energy + s.mapEnergy(nil), 0
	}
	energy, s.alignment = s.comparer.compare(s.simulated, s.bySample)
	s.renderer.Backward(s.byTime, s.bySample, s.times, s.weights)
	energy += s.mapEnergy(s.byTime)
	return energy, s.front.Gradient(s.byTime, byStart)
}

func (s *surrogate) mapEnergy(byTime []float32) (sum float64) {
	for _, prior := range s.mapPriors {
		sum += prior.energy(s.times, byTime)
	}
	return sum
}

// correct makes the surrogate agree with the exact model at one set of starts,
// given the exact time and the weights at every node.
func (s *surrogate) correct(starts []eikonal.Start, slowness float64, exactMs []float32, nodeWeights []leadfield.Channels) {
	copy(s.ecgDefect, s.renderer.Render(exactMs, nodeWeights))
	clear(s.timeDefect)
	times := s.front.Solve(starts, slowness, s.timeDefect)
	for slot, node := range s.table.Nodes() {
		s.timeDefect[slot] = exactMs[node] - times[slot]
		times[slot] = exactMs[node]
	}
	for t, approximate := range s.renderer.Render(times, s.weights) {
		for channel, v := range approximate {
			s.ecgDefect[t][channel] -= v
		}
	}
}
