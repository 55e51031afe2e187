package leadfield

import (
	"cmp"
	"context"
	"fmt"

	"github.com/cardiotwin/cardiotwin/internal/cache"
	"github.com/cardiotwin/cardiotwin/mesh"
)

// Torso is the body that a heart's Torso field names: the built-in one or the
// user's skin, with lungs and with blood in the heart, or else Unbounded{}. It
// solves eq. 17 by finite elements. The zero value is an ordinary adult.
type Torso struct {
	// The conductivities, in S/m, from 0.005 to 5. Zero stands for the usual value.
	Lung   float64 // 0.0389
	Blood  float64 // 0.7
	Muscle float64 // the ventricles' own, within and between the cells together: 0.22
	Body   float64 // all the rest: 0.22
	// LungScale multiplies the lungs' length, width and depth, up to 1.5. Zero stands for 1.
	LungScale float64
	// SpacingMm is that of the grid at the heart, from 1 to 8. Zero stands for 3.
	SpacingMm float64
}

// torsoVersion changes with anything that changes a cached field.
const torsoVersion = 3

// Prepare implements Conductor. It takes one core.
func (t Torso) Prepare(ctx context.Context, h *mesh.Heart, opts Options) (Field, error) {
	t, err := t.withDefaults()
	if err != nil {
		return nil, err
	}
	if h.Torso.Unbounded && !h.Torso.HasSkin() {
		return Unbounded{}.Prepare(ctx, h, opts)
	}
	f := newTorsoField(h)
	shape := *h
	shape.Fibre, shape.Sheet, shape.Segment, shape.Conduction = nil, nil, nil, nil
	entry := cache.At(opts.CacheDir, "leadfield", fmt.Sprintf("%d %x %v", torsoVersion, shape.Hash(), t))
	if cache.Load(entry, f.stored()) {
		return f, nil
	}
	if err := h.ValidateTorso(); err != nil {
		return nil, err
	}
	b := torsoBuilder{Torso: t, anatomy: newAnatomy(h, t.LungScale), field: f, progress: opts.Progress}
	if err := b.anatomy.checkReaches(h); err != nil {
		return nil, err
	}
	if err := b.build(ctx); err != nil {
		return nil, err
	}
	cache.Store(entry, f.stored())
	return f, nil
}

func (t Torso) withDefaults() (Torso, error) {
	t.Lung, t.Blood = cmp.Or(t.Lung, 0.0389), cmp.Or(t.Blood, 0.7)
	t.Muscle, t.Body = cmp.Or(t.Muscle, bodyConductivity), cmp.Or(t.Body, bodyConductivity)
	t.LungScale, t.SpacingMm = cmp.Or(t.LungScale, 1), cmp.Or(t.SpacingMm, 3)
	for _, sigma := range []float64{t.Lung, t.Blood, t.Muscle, t.Body} {
		if !(sigma >= 0.005 && sigma <= 5) {
			return t, fmt.Errorf("the torso has a conductivity of %g S/m; it must be from 0.005 to 5", sigma)
		}
	}
	if !(t.LungScale > 0 && t.LungScale <= 1.5) {
		return t, fmt.Errorf("the lungs' scale is %g; it must be above 0 and at most 1.5", t.LungScale)
	}
	if !(t.SpacingMm >= 1 && t.SpacingMm <= 8) {
		return t, fmt.Errorf("the torso's grid has a spacing of %g mm; it must be from 1 to 8", t.SpacingMm)
	}
	return t, nil
}
