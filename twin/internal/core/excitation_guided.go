package core

import (
	"fmt"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/eikonal"
	"github.com/cardiotwin/cardiotwin/internal/geom"
	"github.com/cardiotwin/cardiotwin/internal/learned"
	"github.com/cardiotwin/cardiotwin/mesh"
)

// guided starts its junctions as the learned map says. They are spread over the
// endocardium, and each fires when that map reaches it, give or take two things:
// the map's modes, which are the main ways in which the truth differs from it,
// and a smooth deviation of its own. A focal or pre-excited beat also has a focus.
//
// The search moves the modes and the focus. The refinement moves every junction as well.
type guided struct {
	terminals, timing *Block
	focus             *Block // nil in a conducted beat
	muscle            muscle
	deviations

	chart  *mesh.Chart
	origin originPrior
	// list has the terminals, and then any focus.
	list  []eikonal.Start
	homes []r3.Vec
	// expectedMs has the learned map's time at each terminal, and modesMs each mode's.
	expectedMs []float64
	modesMs    [][]float64
	// afterFocus is set if no terminal can fire before the focus's wave could have come to it.
	afterFocus bool

	// These are of the latest starts.
	focusAt     r3.Vec
	held        []bool    // for each terminal, whether it waits for the focus
	perTerminal []float64 // working memory
}

// The unknowns of the timing's block: the terminals' common delay, and then the modes.
const (
	atDelay = iota
	atModes
)

const (
	guidedTopAB = 0.97
	// The prior on the map itself does the holding, so those on the modes and the deviations are loose.
	modeSpread, deviationSpread = 2, 3
)

// newGuided sets out n junctions, of which any focus is one.
func newGuided(s setting, n int) *guided {
	expected := s.Expected
	g := &guided{muscle: s.patient.muscle, chart: s.model.Chart(), afterFocus: expected.Kind == learned.Focal}
	// The muscle between the junctions is later than they are, so they lead the map a little.
	delayMs := -4.0
	if expected.Kind != learned.Conducted {
		g.origin = newOriginPrior(s)
		g.focus, n = newLearnedFocus(g.origin.guesses()), n-1
	}
	if g.afterFocus {
		delayMs = 2 // the wave in the muscle should win where it can
	}
	places := spreadTerminals(n, guidedTopAB, s.rng)
	timing := []Unknown{{Name: "delay", Unit: "ms", Low: delayMs - 12, High: delayMs + 12, Prior: normal(delayMs, 5), Searched: true, Step: 0.5}}
	g.modesMs = make([][]float64, len(expected.Map.Modes))
	for m := range g.modesMs {
		timing = append(timing, Unknown{Name: fmt.Sprint("mode ", m+1), Unit: "standard deviations", Low: -3, High: 3, Prior: normal(0, modeSpread), Searched: true, Step: 0.08})
	}
	// One particle starts at the learned map itself.
	timing[atDelay].Guesses = []float64{0.5}
	for _, c := range places {
		g.list, g.homes = append(g.list, eikonal.Start{Coord: c}), append(g.homes, g.chart.Position(c))
		g.expectedMs = append(g.expectedMs, expected.Map.Mean.At(c))
		for m, mode := range expected.Map.Modes {
			g.modesMs[m] = append(g.modesMs[m], mode.At(c))
		}
	}
	if g.focus != nil {
		g.list = append(g.list, eikonal.Start{})
	}
	g.terminals, g.timing, g.deviations = newTerminals(places), newBlock("timing", timing...), coupleNeighbours(places, g.homes)
	for i := range places {
		g.terminals.Unknowns[i*perJunction+atOnset].Prior.Spread = deviationSpread
	}
	g.held, g.perTerminal = make([]bool, n), make([]float64, n)
	g.timing.drawTimeMeans(s.rng)
	return g
}

func (g *guided) blocks() []*Block {
	if g.focus == nil {
		return []*Block{g.terminals, g.timing, g.muscle.Block}
	}
	return []*Block{g.terminals, g.timing, g.muscle.Block, g.focus}
}

func (g *guided) junctions(shiftMs float64) []Junction { return junctionsAt(g.starts(), shiftMs) }

// LeastEntryMs is how soon a focus's wave can enter the network, through which it runs at no more than FastestPurkinje.
const LeastEntryMs = 12

func (g *guided) starts() []eikonal.Start {
	copy(g.perTerminal, g.expectedMs)
	floats.AddConst(g.timing.X[atDelay], g.perTerminal)
	for m, mode := range g.modesMs {
		floats.AddScaled(g.perTerminal, g.timing.X[atModes+m], mode)
	}
	g.addDeviations(g.perTerminal, g.terminals)
	focus := &g.list[len(g.list)-1]
	if g.focus != nil {
		placeFrom(focus, g.focus.X)
		focus.Ventricle, focus.OnsetMs = sideOf(g.focus.X[atAB]), g.focus.X[atOnset]
		g.focusAt = g.chart.Position(focus.Coord)
	}
	for i, onsetMs := range g.perTerminal {
		earliestMs := float64(earliestOnsetMs)
		if g.afterFocus {
			earliestMs = focus.OnsetMs + LeastEntryMs + geom.Distance(g.homes[i], g.focusAt)/FastestPurkinje
		} else if g.focus != nil {
			earliestMs = focus.OnsetMs + LeastEntryMs
		}
		placeFrom(&g.list[i], g.terminals.X[i*perJunction:])
		g.list[i].OnsetMs, g.held[i] = max(onsetMs, earliestMs), onsetMs < earliestMs
	}
	return g.list
}

func (g *guided) placeEnergy() float64 {
	if g.focus == nil {
		return 0
	}
	energy, _ := g.origin.energy(g.focusAt)
	return energy
}

func (g *guided) pull(byStart []eikonal.StartGradient) {
	var byFocusOnset float64
	var byFocusAt r3.Vec
	clear(g.perTerminal)
	for i, home := range g.homes {
		pullPlace(&byStart[i], g.terminals.X[i*perJunction:], g.terminals.ByX[i*perJunction:])
		byOnset := byStart[i].OnsetMs
		if g.held[i] {
			if away := r3.Sub(g.focusAt, home); g.afterFocus {
				byFocusAt = r3.Add(byFocusAt, r3.Scale(byOnset/FastestPurkinje/max(r3.Norm(away), 1e-6), away))
			}
			byFocusOnset, byOnset = byFocusOnset+byOnset, min(byOnset, 0) // it can only move later
		}
		floats.AddScaled(g.perTerminal, byOnset, g.deviationMs[i])
		g.timing.ByX[atDelay] += byOnset
		for m, mode := range g.modesMs {
			g.timing.ByX[atModes+m] += byOnset * mode[i]
		}
	}
	for k, byDeviation := range g.perTerminal {
		g.terminals.ByX[k*perJunction+atOnset] += byDeviation
	}
	if g.focus == nil {
		return
	}
	by := byStart[len(g.homes)]
	_, byPrior := g.origin.energy(g.focusAt)
	var byCoord [atOnset]float64
	pullPosition(g.chart, g.list[len(g.homes)].Coord, r3.Add(byFocusAt, byPrior), byCoord[:])
	by.AB, by.RT, by.TM = by.AB+byCoord[atAB], by.RT+byCoord[atRT], by.TM+byCoord[atTM]
	pullPlace(&by, g.focus.X, g.focus.ByX)
	g.focus.ByX[atOnset] += by.OnsetMs + byFocusOnset
}
