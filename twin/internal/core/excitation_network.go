package core

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/eikonal"
	"github.com/cardiotwin/cardiotwin/internal/geom"
	"github.com/cardiotwin/cardiotwin/mesh"
)

// MinNetworkJunctions is the fewest junctions that make a network.
const MinNetworkJunctions = 16

// networkTopAB is the level that a Purkinje network usually reaches.
const networkTopAB = 0.88

// network ties the junctions' onsets to a Purkinje network. The first junctions
// are the roots of fascicles, each with a delay of its own after its bundle's.
// The terminals are spread over the endocardium, and fire when the network
// reaches them from the nearest root, give or take a smooth deviation. A focal
// beat also has a focus, which runs ahead of the network.
//
// The search moves the roots or the focus, and the times and speeds: twenty
// unknowns at most. The refinement moves every junction as well.
type network struct {
	roots, terminals, bundles *Block
	focus                     *Block // nil in a conducted beat
	muscle                    muscle

	chart *mesh.Chart
	// list has the roots, then any focus, and from firstTerminal on the terminals.
	list          []eikonal.Start
	firstTerminal int
	// homes are the places, one for each terminal, whose distance from a root sets its onset.
	homes []r3.Vec
	deviations

	// These are of the latest starts.
	rootAt      [numRoots]r3.Vec
	feeder      []int     // for each terminal, the root that reaches it first
	perTerminal []float64 // working memory
}

// newNetwork sets out a conduction system of n junctions, of which the focus is one unless it is nil.
func newNetwork(s setting, n int, focus *Block) *network {
	// In a focal beat the roots play a small part, and are left to the refinement.
	w := &network{roots: newRoots(s.qrsMs, focus == nil), focus: focus, bundles: newBundles(s.qrsMs), muscle: s.patient.muscle, chart: s.model.Chart()}
	for _, c := range usualRoots {
		w.list = append(w.list, eikonal.Start{Coord: c})
	}
	if focus != nil {
		w.list = append(w.list, eikonal.Start{})
	}
	w.firstTerminal = len(w.list)
	places := spreadTerminals(n-w.firstTerminal, networkTopAB, s.rng)
	for _, c := range places {
		w.list, w.homes = append(w.list, eikonal.Start{Coord: c}), append(w.homes, w.chart.Position(c))
	}
	w.terminals, w.feeder, w.perTerminal = newTerminals(places), make([]int, len(places)), make([]float64, len(places))
	w.deviations = coupleNeighbours(places, w.homes)
	for _, b := range w.blocks() {
		b.drawTimeMeans(s.rng)
	}
	return w
}

func (w *network) blocks() []*Block {
	if w.focus == nil {
		return []*Block{w.roots, w.terminals, w.muscle.Block, w.bundles}
	}
	return []*Block{w.roots, w.focus, w.terminals, w.muscle.Block, w.bundles}
}

func (w *network) junctions(shiftMs float64) []Junction { return junctionsAt(w.starts(), shiftMs) }

func (*network) placeEnergy() float64 { return 0 }

func (w *network) starts() []eikonal.Start {
	networkMs, leftDelayMs := w.bundles.X[atFirstOnset], w.bundles.X[atLeftDelay]
	if w.focus != nil {
		focus := &w.list[numRoots]
		placeFrom(focus, w.focus.X)
		focus.Ventricle, focus.OnsetMs = sideOf(w.focus.X[atAB]), networkMs
		networkMs += w.focus.X[atHeadStart]
	}
	bundleMs := [2]float64{mesh.LV: max(0, leftDelayMs), mesh.RV: max(0, -leftDelayMs)}
	for r := range numRoots {
		root, x := &w.list[r], w.roots.X[r*perJunction:]
		placeFrom(root, x)
		root.OnsetMs = networkMs + bundleMs[root.Ventricle] + x[atOnset]
		w.rootAt[r] = w.chart.Position(root.Coord)
	}
	w.timeTerminals()
	for j := range w.list {
		w.list[j].OnsetMs = max(w.list[j].OnsetMs, earliestOnsetMs)
	}
	return w.list
}

// timeTerminals sets the terminals' places and onsets, once the roots have theirs.
func (w *network) timeTerminals() {
	terminals, msPerMm := w.list[w.firstTerminal:], w.purkinjeSlowness()
	for i, home := range w.homes {
		side, firstMs := terminals[i].Ventricle, math.Inf(1)
		for r := range numRoots {
			if w.list[r].Ventricle != side {
				continue
			}
			if t := w.list[r].OnsetMs + msPerMm[side]*geom.Distance(home, w.rootAt[r]); t < firstMs {
				firstMs, w.feeder[i] = t, r
			}
		}
		w.perTerminal[i] = firstMs
	}
	w.addDeviations(w.perTerminal, w.terminals)
	for i, onsetMs := range w.perTerminal {
		placeFrom(&terminals[i], w.terminals.X[i*perJunction:])
		terminals[i].OnsetMs = onsetMs
	}
}

// purkinjeSlowness returns each ventricle's network's ms per mm.
func (w *network) purkinjeSlowness() [2]float64 {
	logs := w.bundles.X[atPurkinjeSlowness:]
	return [2]float64{math.Exp(logs[mesh.LV]), math.Exp(logs[mesh.RV])}
}

func (w *network) pull(byStart []eikonal.StartGradient) {
	for j := range byStart {
		if w.list[j].OnsetMs == earliestOnsetMs { // it can only move later
			byStart[j].OnsetMs = min(byStart[j].OnsetMs, 0)
		}
	}
	byRootAt, byRootOnset := w.pullTerminals(byStart[w.firstTerminal:])
	leftDelayMs := w.bundles.X[atLeftDelay]
	var byNetwork float64
	for r := range numRoots {
		byX, byOnset := w.roots.ByX[r*perJunction:], byRootOnset[r]+byStart[r].OnsetMs
		pullPlace(&byStart[r], w.roots.X[r*perJunction:], byX)
		pullPosition(w.chart, w.list[r].Coord, byRootAt[r], byX)
		byX[atOnset] += byOnset
		byNetwork += byOnset
		if w.list[r].Ventricle == sideOf(leftDelayMs) { // its bundle is the later one
			w.bundles.ByX[atLeftDelay] += byOnset * math.Copysign(1, leftDelayMs)
		}
	}
	w.bundles.ByX[atFirstOnset] += byNetwork
	if w.focus != nil {
		pullPlace(&byStart[numRoots], w.focus.X, w.focus.ByX)
		w.focus.ByX[atHeadStart] += byNetwork
		w.bundles.ByX[atFirstOnset] += byStart[numRoots].OnsetMs
	}
}

// pullTerminals passes the derivatives by the terminals on to their own unknowns
// and the networks' slowness. It returns those by the roots' positions and onsets.
func (w *network) pullTerminals(byTerminal []eikonal.StartGradient) (byRootAt [numRoots]r3.Vec, byRootOnset [numRoots]float64) {
	msPerMm := w.purkinjeSlowness()
	clear(w.perTerminal)
	for i, home := range w.homes {
		pullPlace(&byTerminal[i], w.terminals.X[i*perJunction:], w.terminals.ByX[i*perJunction:])
		byOnset, r := byTerminal[i].OnsetMs, w.feeder[i]
		floats.AddScaled(w.perTerminal, byOnset, w.deviationMs[i])
		side, away := usualRoots[r].Ventricle, r3.Sub(w.rootAt[r], home)
		byDistance, distance := byOnset*msPerMm[side], geom.Length(away)
		w.bundles.ByX[atPurkinjeSlowness+int(side)] += byDistance * distance
		byRootOnset[r] += byOnset
		byRootAt[r] = r3.Add(byRootAt[r], r3.Scale(byDistance/max(distance, 1e-6), away))
	}
	for k, byDeviation := range w.perTerminal {
		w.terminals.ByX[k*perJunction+atOnset] += byDeviation
	}
	return byRootAt, byRootOnset
}
