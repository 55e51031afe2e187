package core

import (
	"context"
	"slices"

	"github.com/cardiotwin/cardiotwin/ecg/leadfield"
)

// MostFineNodes is the size up to which all of a fit uses the heart's own mesh. Tests may lower it.
var MostFineNodes = 50_000

// coarseCopy stands in for a larger mesh during a fit. Its nodes are the table's slots.
// It is safe for concurrent use.
type coarseCopy struct {
	nodes     []int32 // of the mesh, one for each slot
	lumps     *leadfield.Lumps
	regions   [][NumRegions]float32
	durations *durationBasis
}

func newCoarseCopy(p *Prepared) *coarseCopy {
	c := &coarseCopy{nodes: p.table.Nodes()[:slices.Max(p.table.Slots())+1]}
	c.lumps = leadfield.NewLumps(p.Heart, p.Tissue(), p.field, p.table.Slots(), c.nodes)
	for _, node := range c.nodes {
		c.regions = append(c.regions, regionsAt(p.Heart.Coords[node]))
	}
	return c
}

// weigh sets the slots' weights at a projection.
func (c *coarseCopy) weigh(bySlot []leadfield.Channels, p Projection) {
	factors := make([]float32, len(c.nodes))
	strengths(factors, c.regions, &p.Sources)
	c.lumps.Weights(bySlot, p.Pose, p.anisotropy(), factors)
}

// onCoarseCopy returns the preset with only two stages that march the full mesh: its last
// Measure, and its second Correct, after which only the times still move. With no
// correction a twin's RMSE nearly doubles, and further ones do not lower it.
func (p Preset) onCoarseCopy() *Preset {
	var stages []Stage
	corrections := 0
	for i, stage := range p.Stages {
		switch stage.(type) {
		case Measure:
			if slices.Contains(p.Stages[i+1:], stage) {
				stage = Estimate{}
			}
		case Correct:
			if corrections++; corrections != 2 {
				continue
			}
		}
		stages = append(stages, stage)
	}
	p.Stages = stages
	return &p
}

// Estimate stands in for a Measure that is not the run's last. Its outcomes
// have no map, and of their scores only the table's RMSE.
type Estimate struct{}

// Do implements Stage.
func (Estimate) Do(_ context.Context, r *Run) error {
	h := r.Hypothesis
	r.energy(h)
	var outcomes []*Outcome
	for _, b := range h.Beats {
		outcomes = append(outcomes, &Outcome{Twin: h.twin(b), Score: Score{RMSEMV: b.RMSEMV()}})
	}
	r.Measured = append(r.Measured, outcomes)
	return nil
}
