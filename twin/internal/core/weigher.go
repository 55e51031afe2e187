package core

import (
	"github.com/cardiotwin/cardiotwin/ecg/leadfield"
)

// weigher computes what each node adds to the leads, and keeps its memory between calls.
type weigher struct {
	model      *Model
	field      leadfield.Field
	z, weights []leadfield.Channels
	strengths  []float32
	scaled     *leadfield.Tissue
	latest     *Projection // that all these are of
}

func newWeigher(m *Model, field leadfield.Field) *weigher {
	n := len(m.Heart.Nodes)
	return &weigher{model: m, field: field, z: make([]leadfield.Channels, n), weights: make([]leadfield.Channels, n), strengths: make([]float32, n)}
}

// at returns the nodes' weights, which are valid until the next call.
func (w *weigher) at(p Projection) []leadfield.Channels {
	p = Projection{Pose: p.Pose, Anisotropy: p.anisotropy(), Sources: p.Sources} // all that the weights depend on
	if w.latest != nil && *w.latest == p {
		return w.weights
	}
	if w.latest == nil || w.latest.Pose != p.Pose {
		w.field.At(w.z, p.Pose)
	}
	tissue := w.model.Tissue()
	if p.Sources != [NumRegions]float64{} {
		if w.latest == nil || w.latest.Sources != p.Sources {
			strengths(w.strengths, w.model.regions(), &p.Sources)
			w.scaled = tissue.Scaled(w.strengths, w.scaled)
		}
		tissue = w.scaled
	}
	tissue.Weights(w.weights, w.z, p.Anisotropy)
	w.latest = &p
	return w.weights
}
