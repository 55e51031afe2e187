package prepare

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/internal/geom"
	"github.com/cardiotwin/cardiotwin/internal/rank"
	"github.com/cardiotwin/cardiotwin/mesh"
)

// clearEvidence is the least lvEvidence that leaves no doubt.
const clearEvidence = 0.5

// lvEvidence is positive if the cavity labelled LV is the rounder one, has the
// thicker wall and has the hollow side of the septum. A swap changes only its sign.
func (s *boundary) lvEvidence(labels []mesh.Surface, epicardium []int32) float64 {
	epi := newNearest(s.points, epicardium)
	var score [2]float64
	for v, surface := range endocardia {
		wall, other := labelled(s, labels, surface), newNearest(s.points, labelled(s, labels, endocardia[1-v]))
		var depths []float64
		var septum []int32
		for i := 0; i < len(wall); i += 1 + len(wall)/500 {
			_, mm := epi.to(s.points[wall[i]])
			depths = append(depths, mm)
			if _, across := other.within(s.points[wall[i]], mm); across < mm {
				septum = append(septum, wall[i])
			}
		}
		// A low quantile leaves out the septum, which is far from the epicardium.
		score[v] = math.Log(rank.Quantile(depths, 0.3)) + 2*s.hollowness(wall) + 2*s.hollowness(septum)
	}
	return score[mesh.LV] - score[mesh.RV]
}

// hollowness is 1 for a wall that everywhere faces its own centre, 0 for a flat
// one, and negative for one that bulges.
func (s *boundary) hollowness(wall []int32) (mean float64) {
	centre, area := s.centre(wall), s.patchOf(wall).area
	for _, n := range wall {
		mean += s.area[n] / area * r3.Dot(s.normal[n], geom.Unit(r3.Sub(centre, s.points[n])))
	}
	return mean
}

func swapSides(labels []mesh.Surface) {
	for n, label := range labels {
		if isEndo(label) {
			labels[n] = mesh.LVEndo + mesh.RVEndo - label
		}
	}
}
