// Package origin tells the junctions that start a wave from those that an earlier wave hides.
package origin

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/internal/geom"
	"github.com/cardiotwin/cardiotwin/twin"
)

// Site is a junction as its twin's activation shows it.
type Site struct {
	twin.Junction
	Point r3.Vec
	// ArrivalMs is when the nearest node is activated, by any wave. It is not finite in scar.
	ArrivalMs float64
	// Starts is set if the junction fires before a wave from elsewhere gets there.
	Starts bool
}

// Sites judges each junction of a twin by the node nearest to it. A junction
// that fires within about the time to that node of another wave may be judged either way.
func Sites(model *twin.Model, m *twin.Member) []Site {
	nodes, used := model.Heart().Nodes, model.Heart().Segment
	speeds := m.Parameters.Speeds
	fastest := max(speeds.Fibre, speeds.Sheet, speeds.Normal, speeds.Endo)
	sites := make([]Site, len(m.Parameters.Junctions))
	for i, j := range m.Parameters.Junctions {
		p := model.Position(j.Coord)
		nearest, distance := 0, math.Inf(1)
		for node := range nodes {
			if q := &nodes[node]; math.Abs(q.X-p.X) < distance && math.Abs(q.Y-p.Y) < distance && used[node] != 0 {
				if d := geom.Distance(*q, p); d < distance {
					nearest, distance = node, d
				}
			}
		}
		arrival := float64(m.Activation[nearest])
		// A point just outside the mesh is moved onto it, and so may be nearer to the node than it seems.
		soonest := j.OnsetMs + distance/fastest/2
		sites[i] = Site{j, p, arrival, arrival >= soonest && !math.IsInf(arrival, 0)}
	}
	return sites
}
