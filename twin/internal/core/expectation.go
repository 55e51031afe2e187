package core

import (
	"github.com/cardiotwin/cardiotwin/ecg/leadfield"
	"github.com/cardiotwin/cardiotwin/internal/learned"
	"github.com/cardiotwin/cardiotwin/internal/standin"
	"github.com/cardiotwin/cardiotwin/mesh"
)

// Expectation is what the learned prior expects of a beat, once its kind is chosen.
type Expectation struct {
	*learned.Belief
	Kind learned.Kind
	Map  *learned.Map
}

// Expect gives the observation its expectation, before any run has it.
func (o *Observation) Expect(e *Expectation, likeness Likeness) {
	o.Expected, o.KnownFocal, o.trust = e, e.Kind == learned.Focal, learnedTrust(o.qrsMs, likeness)
}

// Anatomy returns what the learned prior may be told of the heart: nothing of
// one that only stands in for the patient's, and its leads only if the electrodes are the patient's own.
func (p *Prepared) Anatomy() *learned.Anatomy {
	var z []leadfield.Channels
	if p.Heart.ElectrodesMeasured {
		z = make([]leadfield.Channels, len(p.Heart.Nodes))
		p.field.At(z, mesh.Rigid{})
	} else if standin.Is(p.Heart.Name) {
		return nil
	}
	return learned.AnatomyOf(p.Heart, p.Chart(), z)
}
