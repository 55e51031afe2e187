package mapview

import (
	"gonum.org/v1/gonum/spatial/r2"

	"github.com/cardiotwin/cardiotwin/internal/render"
	"github.com/cardiotwin/cardiotwin/mesh"
)

// Nudge moves a place one step on the bullseye, or across the gap between the
// ventricles, and reports whether moveTo took it. Arrows count left, right, up, down, and round again.
func Nudge(from mesh.Coord, arrow int, moveTo func(r2.Vec) bool) bool {
	const step = 0.07 // of the bullseye's radius: about 5 mm
	direction := [...]r2.Vec{{X: -1}, {X: 1}, {Y: 1}, {Y: -1}}[arrow%4]
	for steps := 1.0; steps <= 3; steps++ {
		if moveTo(r2.Add(render.BullseyePoint(from), r2.Scale(steps*step, direction))) {
			return true
		}
	}
	return false
}
