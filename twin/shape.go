package twin

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"sync"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/internal/learned"
	"github.com/cardiotwin/cardiotwin/mesh"
)

// Shape is how a heart's LV differs from the usual one's.
type Shape struct {
	ExtraDiameterMm float64 `json:"extra_diameter_mm"`
	ExtraWallMm     float64 `json:"extra_wall_mm"`
}

// Family gives one heart in other shapes.
type Family interface {
	// Allow returns as much of a shape as does not go against what is known.
	Allow(Shape) Shape
	// Reshape returns a new heart, which is then put in the usual one's torso.
	Reshape(Shape) *mesh.Heart
}

// String describes a shape that is not zero, as in "the LV 7 mm wider".
func (s Shape) String() string {
	var parts []string
	if s.ExtraDiameterMm != 0 {
		parts = append(parts, fmt.Sprintf("the LV %g mm wider", s.ExtraDiameterMm))
	}
	if s.ExtraWallMm != 0 {
		parts = append(parts, fmt.Sprintf("the LV wall %g mm thicker", s.ExtraWallMm))
	}
	return strings.Join(parts, " and ")
}

// An ECG tells a shape only roughly, and each shape needs its own table and lead
// field. So the measures go in steps, up to two from what a healthy heart's ECG suggests.
const (
	usualDiameterMm, diameterStepMm = 51, 7
	usualWallMm, wallStepMm         = 7.3, 3
	// keptShapes bounds the models that are kept in memory beside the usual one.
	keptShapes = 2
)

// family holds the models of one heart in its several shapes.
type family struct {
	options ModelOptions
	usual   *Model

	mu     sync.Mutex
	others []*Model // the latest last
}

// For returns the model to fit a beat on. That is m itself, unless it has
// a Family and the beat suggests a dilated or a thick-walled heart.
func (m *Model) For(target *ecg.Target, s Settings) *Model {
	if m.family == nil {
		return m
	}
	if _, err := s.observe(target); err != nil || s.Without.Shape || !(Job{Settings: s}).procedure().Learned {
		return m.family.usual
	}
	// A conducted beat says more of the shape than an ectopic one.
	if sinus := s.sinusBeside(target); sinus != nil {
		target = sinus.Target
	}
	belief := learned.BuiltIn().Believe(learned.BeatOf(target, s.LeaveOut), nil)
	if belief.Unlike > unfamiliarFrom {
		return m.family.usual
	}
	extra := func(measure learned.Measure, usualMm, stepMm float64) float64 {
		return stepMm * min(max(math.Round((belief.Measures[measure].Mean-usualMm)/stepMm), 0), 2)
	}
	return m.family.shaped(Shape{extra(learned.LVDiameter, usualDiameterMm, diameterStepMm), extra(learned.LVWall, usualWallMm, wallStepMm)})
}

func (f *family) shaped(s Shape) *Model {
	if s = f.options.Family.Allow(s); s == (Shape{}) {
		return f.usual
	}
	f.mu.Lock()
	defer f.mu.Unlock()
	var m *Model
	if i := slices.IndexFunc(f.others, func(m *Model) bool { return m.shape == s }); i >= 0 {
		m = f.others[i]
		f.others = slices.Delete(f.others, i, i+1)
	} else {
		h := f.options.Family.Reshape(s)
		h.Torso = f.usual.Heart().Torso
		m = NewModel(h, f.options)
		m.family, m.shape = f, s
	}
	f.others = append(slices.Delete(f.others, 0, max(len(f.others)+1-keptShapes, 0)), m)
	return m
}
