package twin

import (
	"cmp"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/internal/geom"
	"github.com/cardiotwin/cardiotwin/mesh"
	"github.com/cardiotwin/cardiotwin/twin/internal/core"
)

// Origin is a place where a paced or ectopic beat may start.
type Origin struct {
	mesh.Coord
	Segment string `json:"segment"`
	// Site is a name that mesh.Site gives.
	Site       string `json:"site,omitempty"`
	PositionMm r3.Vec `json:"position_mm"`
	// Probability is that this is the right candidate. If it is, the true origin
	// lies within RadiusMm 9 times in 10. Both are zero without the learned prior.
	Probability float64 `json:"probability,omitempty"`
	RadiusMm    float64 `json:"radius_mm,omitempty"`
	// RMSEMV is that of the best twin that starts here.
	RMSEMV float64 `json:"rmse_mv"`
	// Runs counts those that ended here.
	Runs int `json:"runs"`
}

const (
	// sameOriginMm is the distance within which two origins count as one.
	sameOriginMm = 18
	// equallyGood is the ratio of RMSEs within which two origins both stand.
	equallyGood = 1.3
)

// originsOf returns the origin of a run's own outcome, and then those of its search's other optima.
func (m *Model) originsOf(own *core.Outcome, others [][]*core.Outcome) []Origin {
	origins := []Origin{m.originOf(own)}
	origins[0].Runs = 1
	for _, other := range others {
		origins = append(origins, m.originOf(other[0]))
	}
	return origins
}

func (m *Model) originOf(o *core.Outcome) Origin {
	first := slices.MinFunc(o.Junctions, func(a, b core.Junction) int { return cmp.Compare(a.OnsetMs, b.OnsetMs) })
	origin := originAt(first.Coord, m.Position(first.Coord))
	origin.RMSEMV = o.RMSEMV
	return origin
}

func originAt(c mesh.Coord, positionMm r3.Vec) Origin {
	return Origin{Coord: c, Segment: mesh.SegmentOf(c).String(), Site: mesh.SiteOf(c).String(), PositionMm: positionMm}
}

// poolOrigins groups the members' origins. Each group is stood for by the
// origin with the most others near it.
func poolOrigins(members []*Member) (pooled []Origin) {
	var all []Origin
	var focal int
	for _, m := range members {
		all = append(all, m.Origins...)
		focal += min(len(m.Origins), 1)
	}
	if 2*focal <= len(members) {
		return nil
	}
	bestMV := slices.MinFunc(all, func(a, b Origin) int { return cmp.Compare(a.RMSEMV, b.RMSEMV) }).RMSEMV
	for len(all) > 0 {
		support := func(o Origin) (sum float64) {
			for _, other := range all {
				sum += (float64(other.Runs) + 0.01*bestMV/max(other.RMSEMV, 1e-9)) * max(0, 1-geom.Distance(o.PositionMm, other.PositionMm)/(2*sameOriginMm))
			}
			return sum
		}
		group := slices.MaxFunc(all, func(a, b Origin) int { return cmp.Compare(support(a), support(b)) })
		group.Runs = 0
		all = slices.DeleteFunc(all, func(o Origin) bool {
			if geom.Distance(group.PositionMm, o.PositionMm) > sameOriginMm {
				return false
			}
			group.Runs, group.RMSEMV = group.Runs+o.Runs, min(group.RMSEMV, o.RMSEMV)
			return true
		})
		if len(pooled) == 0 || group.RMSEMV <= equallyGood*bestMV {
			pooled = append(pooled, group)
		}
	}
	return pooled
}
