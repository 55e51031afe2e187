package twin

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/internal/geom"
	"github.com/cardiotwin/cardiotwin/internal/learned"
	"github.com/cardiotwin/cardiotwin/mesh"
	"github.com/cardiotwin/cardiotwin/twin/internal/core"
)

// OriginPoint is a place with its share of the probability of an origin.
type OriginPoint struct {
	PositionMm  r3.Vec  `json:"position_mm"`
	Probability float64 `json:"probability"`
}

// originPoints keeps the likeliest places, up to nearly all the probability.
func originPoints(places []learned.Place) (points []OriginPoint) {
	const enough, most = 0.995, 120
	slices.SortStableFunc(places, func(a, b learned.Place) int { return cmp.Compare(b.Probability, a.Probability) })
	for sum := 0.0; sum < enough && len(points) < most; {
		p := places[len(points)]
		sum, points = sum+p.Probability, append(points, OriginPoint{p.PositionMm, p.Probability})
	}
	return points
}

// originCloud is the probability of an origin, as points whose shares sum to 1.
type originCloud []OriginPoint

// pointMm is the standard deviation of the bell that each point stands for.
const pointMm = 4

func bell(a, b r3.Vec, sdMm float64) float64 {
	return math.Exp(-r3.Norm2(r3.Sub(a, b)) / (2 * sdMm * sdMm))
}

// reliance returns that of the reported run's expectation, if it has one.
func (r *Result) reliance() reliance {
	if e := r.Members[r.Reported].Expectation; e != nil {
		return e.reliance()
	}
	return reliance{}
}

// originCloud joins the learned prior's points with the places where the runs ended. It is nil for a conducted beat.
func (r *Result) originCloud(shareOfRuns float64) (cloud originCloud) {
	e := r.Members[r.Reported].Expectation
	if e == nil || len(e.Origins) == 0 {
		return nil
	}
	for _, p := range e.Origins {
		cloud = append(cloud, OriginPoint{p.PositionMm, (1 - shareOfRuns) * p.Probability})
	}
	for _, m := range r.Members {
		if len(m.Origins) > 0 {
			cloud = append(cloud, OriginPoint{m.Origins[0].PositionMm, shareOfRuns / float64(len(r.Members))})
		}
	}
	var sum float64
	for _, p := range cloud {
		sum += p.Probability
	}
	for i := range cloud {
		cloud[i].Probability /= sum
	}
	return cloud
}

// OriginProbability returns the chance that each node of the heart is the one
// nearest to the origin, or nil if the result has no such map. They sum to 1.
func (r *Result) OriginProbability(h *mesh.Heart) []float32 {
	cloud := r.originCloud(r.reliance().runsInDoubt)
	if cloud == nil {
		return nil
	}
	chances, bells := make([]float32, len(h.Nodes)), make([]float64, len(h.Nodes))
	for _, p := range cloud {
		sum := math.SmallestNonzeroFloat64
		for n, at := range h.Nodes {
			if bells[n] = 0; h.Segment[n] != 0 && geom.Distance(at, p.PositionMm) < 5*pointMm {
				bells[n] = bell(at, p.PositionMm, pointMm)
				sum += bells[n]
			}
		}
		for n, share := range bells {
			chances[n] += float32(p.Probability * (share / sum))
		}
	}
	return chances
}

const (
	// candidateMm is the reach of one candidate, and modeMm the width at which the cloud is smoothed to find it.
	candidateMm, modeMm = 28, 10
	// A further candidate is listed if it has this probability.
	leastProbability = 0.05
	mostCandidates   = 4
)

// candidates returns the distinct peaks of the origin's probability, the likeliest first.
func (r *Result) candidates(h *mesh.Heart) (origins []Origin) {
	rely := r.reliance()
	for peaks, rest := r.originCloud(rely.runsInPlace), r.originCloud(rely.runsInDoubt); len(peaks) > 0 && len(origins) < mostCandidates; {
		node := core.NearestNode(h, peaks.peak())
		o := originAt(h.Coords[node], h.Nodes[node])
		var own originCloud
		_, peaks = peaks.split(o.PositionMm)
		own, rest = rest.split(o.PositionMm)
		for _, p := range own {
			o.Probability += p.Probability
		}
		if len(origins) > 0 && o.Probability < leastProbability {
			break
		}
		o.RadiusMm, o.Probability = math.Hypot(own.radiusMm(o.PositionMm, o.Probability), rely.anatomyMm), min(o.Probability, 1)
		origins = append(origins, o)
	}
	slices.SortStableFunc(origins, func(a, b Origin) int { return cmp.Compare(b.Probability, a.Probability) })
	for i := range origins {
		origins[i].countRuns(r.Members)
	}
	return origins
}

// split puts the points in order of their distance from a candidate, and parts those in its reach from the rest.
func (cloud originCloud) split(at r3.Vec) (own, rest originCloud) {
	slices.SortStableFunc(cloud, func(a, b OriginPoint) int {
		return cmp.Compare(geom.Distance(a.PositionMm, at), geom.Distance(b.PositionMm, at))
	})
	n := 0
	for n < len(cloud) && geom.Distance(cloud[n].PositionMm, at) <= candidateMm {
		n++
	}
	return cloud[:n], cloud[n:]
}

// peak climbs from the densest point to the top of the smoothed cloud, by mean shift.
func (cloud originCloud) peak() r3.Vec {
	shift := func(from r3.Vec) (to r3.Vec, density float64) {
		for _, p := range cloud {
			weight := p.Probability * bell(from, p.PositionMm, modeMm)
			to, density = r3.Add(to, r3.Scale(weight, p.PositionMm)), density+weight
		}
		return r3.Scale(1/max(density, math.SmallestNonzeroFloat32), to), density
	}
	at, most := cloud[0].PositionMm, 0.0
	for _, p := range cloud {
		if to, density := shift(p.PositionMm); density > most {
			at, most = to, density
		}
	}
	for range 4 {
		at, _ = shift(at)
	}
	return at
}

// radiusMm returns the distance that holds nine tenths of some points, which are in order of their distance.
func (cloud originCloud) radiusMm(from r3.Vec, total float64) (mm float64) {
	var sum float64
	for _, p := range cloud {
		if sum < 0.9*total {
			mm, sum = geom.Distance(from, p.PositionMm), sum+p.Probability
		}
	}
	return math.Hypot(mm, pointMm)
}

// countRuns sets how many runs ended near the origin, and the RMSE of the best of them, or else of the nearest.
func (o *Origin) countRuns(members []*Member) {
	nearestMm := math.Inf(1)
	for _, m := range members {
		if len(m.Origins) == 0 {
			continue
		}
		mm := geom.Distance(m.Origins[0].PositionMm, o.PositionMm)
		if mm <= sameOriginMm {
			mm, o.Runs = 0, o.Runs+1
		}
		if mm < nearestMm || mm == nearestMm && m.Origins[0].RMSEMV < o.RMSEMV {
			nearestMm, o.RMSEMV = mm, m.Origins[0].RMSEMV
		}
	}
}
