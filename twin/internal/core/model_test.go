package core_test

import (
	"slices"
	"testing"

	"github.com/cardiotwin/cardiotwin/ecg/leadfield"
	"github.com/cardiotwin/cardiotwin/internal/testenv"
	"github.com/cardiotwin/cardiotwin/mesh"
	"github.com/cardiotwin/cardiotwin/sampledata"
	"github.com/cardiotwin/cardiotwin/twin/internal/core"
)

// The model is new, so each caller may be the one that builds a part of it.
func TestConcurrentCallersShareAModel(t *testing.T) {
	shape := sampledata.DefaultShape()
	shape.SpacingMm, shape.RVWallMm = 4, 5
	model := core.NewModel(must(sampledata.NewHeart(shape)), leadfield.Unbounded{}, "")
	simulate := func(i int) []leadfield.Channels {
		if i < 2 {
			must(model.Prepare(t.Context(), speeds, 2, func(string, float64) {}))
		}
		own := speeds
		own.Endo += 0.1 * float64(i%2) // needs another solver
		activation := must(model.Activate(own, model.Sources([]core.Junction{{Coord: mesh.Coord{AB: 0.5, RT: 0.2 * float64(i)}}})))
		return must(model.Render(activation, core.Projection{Anisotropy: 2}, 0, 100))
	}
	for i, got := range testenv.Together(4, simulate) {
		if !slices.Equal(got, simulate(i)) {
			t.Errorf("caller %d gets another ECG than it does alone", i)
		}
	}
}
