package leadfield

import (
	"math"
	"testing"

	"github.com/cardiotwin/cardiotwin/mesh"
)

func Prepared(t testing.TB, c Conductor, h *mesh.Heart, opts Options) Field {
	t.Helper()
	f, err := c.Prepare(t.Context(), h, opts)
	if err != nil {
		t.Fatal(err)
	}
	return f
}

func FieldAt(h *mesh.Heart, f Field, pose mesh.Rigid) []Channels {
	z := make([]Channels, len(h.Nodes))
	f.At(z, pose)
	return z
}

func WeightsOf(h *mesh.Heart, z []Channels) []Channels {
	w := make([]Channels, len(z))
	NewTissue(h).Weights(w, z, 3)
	return w
}

// Misfit is the norm of the difference over that of want.
func Misfit(got, want []Channels) float64 {
	var difference, norm float64
	for n := range want {
		for i, v := range want[n] {
			d := float64(got[n][i] - v)
			difference, norm = difference+d*d, norm+float64(v)*float64(v)
		}
	}
	return math.Sqrt(difference / norm)
}

type Volumes struct{ Lung, Blood, Muscle, All float64 }

// VolumesML measures what is painted on the grid of a heart's solve.
func VolumesML(h *mesh.Heart) Volumes {
	a := newAnatomy(h, 1)
	g := newGrid(latticeOver(newTorsoField(h).bounds, 3), a.chest, a.bounds)
	side := func(axis, i int) float64 { return (g.planes[axis][i/2+1] - g.planes[axis][i/2]) / 20 }
	var ml [muscle + 1]float64
	nx, ny := len(g.samples[0]), len(g.samples[1])
	for i, m := range a.paint(g) {
		ml[m] += side(0, i%nx) * side(1, i/nx%ny) * side(2, i/nx/ny)
	}
	return Volumes{ml[lung], ml[blood], ml[muscle], ml[flesh] + ml[lung] + ml[blood] + ml[muscle]}
}
