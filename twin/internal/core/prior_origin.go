package core

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/internal/learned"
)

// originPrior is the learned belief on where a focus lies.
type originPrior struct {
	// cells are the likeliest ones, in order.
	cells  []learned.Place
	weight float64
}

func newOriginPrior(s setting) originPrior {
	const mostCells = 48
	places := s.Expected.Origins.Places(s.model.Chart())
	slices.SortStableFunc(places, func(a, b learned.Place) int { return cmp.Compare(b.Probability, a.Probability) })
	return originPrior{cells: places[:mostCells], weight: s.trust.originWeight}
}

// energy returns the negative logarithm of the density at a point, weighted, and its gradient.
func (p originPrior) energy(at r3.Vec) (float64, r3.Vec) {
	// Each cell is a bell about as wide as itself. The floor leaves the whole heart possible.
	const cellMm, floor = 5.5, 1e-5
	density, toward := floor, r3.Vec{}
	for _, place := range p.cells {
		away := r3.Sub(at, place.PositionMm)
		if square := r3.Norm2(away) / (cellMm * cellMm); square < 36 {
			part := place.Probability * math.Exp(-square/2)
			density, toward = density+part, r3.Add(toward, r3.Scale(part, away))
		}
	}
	return -p.weight * math.Log(density), r3.Scale(p.weight/(density*cellMm*cellMm), toward)
}

// guesses returns a few of the likeliest places that lie apart.
func (p originPrior) guesses() (places []learned.Place) {
	const most, apartMm = 8, 8
	for _, place := range p.cells {
		near := func(other learned.Place) bool { return r3.Norm(r3.Sub(other.PositionMm, place.PositionMm)) < apartMm }
		if len(places) < most && !slices.ContainsFunc(places, near) {
			places = append(places, place)
		}
	}
	return places
}
