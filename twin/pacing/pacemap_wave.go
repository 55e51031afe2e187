package pacing

import (
	"cmp"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/internal/pattern"
	"github.com/cardiotwin/cardiotwin/mesh"
	"github.com/cardiotwin/cardiotwin/twin"
	"github.com/cardiotwin/cardiotwin/twin/internal/core"
)

// paceSite returns the map of a stimulus at time 0 at any site.
//
// The twin of a focal beat knows more than the assumed network does: when each
// of its junctions fires after its focus. So each keeps its fitted time, earlier
// or later by as much as the network's wave reaches it earlier or later from the
// site than from the focus. Pacing the focus thus gives the twin's own beat.
// In a pre-excited beat the junctions fire from above, and do not move.
func (p *Predictor) paceSite(m *twin.Member, site mesh.Coord) (twin.Map, error) {
	speeds, stimulus := m.Parameters.Speeds, twin.Junction{Coord: site}
	throughWeb := func(from mesh.Coord) (twin.Map, error) {
		return p.model.ActivateNetwork(speeds, p.model.Sources([]twin.Junction{{Coord: from}}), p.web().at(speeds))
	}
	own := slices.Clone(m.Parameters.Junctions)
	if len(m.Origins) == 0 || len(own) < 2 {
		return throughWeb(site)
	}
	slices.SortStableFunc(own, func(a, b twin.Junction) int { return cmp.Compare(a.OnsetMs, b.OnsetMs) })
	focus, junctions := own[0], own[1:]
	for i := range junctions {
		junctions[i].OnsetMs -= focus.OnsetMs
	}
	if !preExcited(m) {
		fromSite, err := throughWeb(site)
		fromFocus, focusErr := throughWeb(focus.Coord)
		if err := cmp.Or(err, focusErr); err != nil {
			return nil, err
		}
		siteAt := p.model.Position(site)
		for i, j := range junctions {
			at := p.model.Position(j.Coord)
			node := core.NearestNode(p.model.Heart(), at)
			if laterMs := fromSite[node] - fromFocus[node]; reached(laterMs) {
				// It fires no sooner than a wave could enter the network and run straight to it, unless it does so in the twin's own beat.
				soonestMs := core.LeastEntryMs + r3.Norm(r3.Sub(at, siteAt))/core.FastestPurkinje
				junctions[i].OnsetMs = max(j.OnsetMs+float64(laterMs), min(j.OnsetMs, soonestMs))
			}
		}
	}
	return p.model.Activate(speeds, p.model.Sources(append(junctions, stimulus)))
}

func preExcited(m *twin.Member) bool {
	e := m.Expectation
	return e != nil && len(e.Patterns) > 0 && e.Patterns[0].Name == pattern.PreExcited.String()
}
