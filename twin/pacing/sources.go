package pacing

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/eikonal"
	"github.com/cardiotwin/cardiotwin/mesh"
	"github.com/cardiotwin/cardiotwin/twin"
)

// The left Purkinje network that a LeftBundle lead captures. It is assumed, not
// fitted: the ECG of a blocked bundle says nothing of what lies past the block.
const (
	networkJunctions = 40
	networkTopAB     = 0.88
	// networkRatio is its speed in a straight line over the fibre speed: 2.2 m/s to 0.65.
	networkRatio = 2.2 / 0.65
)

// sources returns the places where a lead starts a wave.
func (p *Predictor) sources(l Lead, speeds eikonal.Speeds) []eikonal.Source {
	junctions := []twin.Junction{{Coord: l.Coord(), OnsetMs: l.DelayMs}}
	if l.Kind == LeftBundle {
		tip := p.model.Position(l.Coord())
		for i := range networkJunctions {
			// A sunflower spiral covers the wall evenly, whose area below a level grows as ab^1.5.
			c := mesh.Coord{AB: networkTopAB * math.Pow((float64(i)+0.5)/networkJunctions, 1/1.5), RT: math.Mod(float64(i)*math.Phi, 1)}
			if at := p.model.Position(c); !p.scar().blocks(at) {
				travelMs := r3.Norm(r3.Sub(at, tip)) / (networkRatio * speeds.Fibre)
				junctions = append(junctions, twin.Junction{Coord: c, OnsetMs: l.DelayMs + travelMs})
			}
		}
	}
	return p.model.Sources(junctions)
}
