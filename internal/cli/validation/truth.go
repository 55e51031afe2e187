package validation

import (
	"math"

	"gonum.org/v1/gonum/stat"

	"github.com/cardiotwin/cardiotwin/mesh"
	"github.com/cardiotwin/cardiotwin/twin"
)

// Truth compares an ensemble with the true map, over the nodes. An ECG does not
// fix the zero of time, so the mean difference is removed first.
type Truth struct {
	Correlation float64 `json:"correlation"`
	RMSEMs      float64 `json:"rmse_ms"`
	// InBand is the share of the nodes whose true time lies in the 90% band, and
	// InTwoSigma the share within twice eq. 24's σ of the mean.
	InBand      float64 `json:"in_band"`
	InTwoSigma  float64 `json:"in_two_sigma"`
	BandWidthMs float64 `json:"band_width_ms"` // the median
}

// Compare measures a result against a true map on the same nodes.
func Compare(r *twin.Result, truth twin.Map) Truth {
	var nodes []int
	var got, want []float64
	for node, t := range truth {
		if sum := float64(t + r.Mean[node]); !math.IsNaN(sum) && !math.IsInf(sum, 0) {
			nodes, got, want = append(nodes, node), append(got, float64(r.Mean[node])), append(want, float64(t))
		}
	}
	out := Truth{Correlation: stat.Correlation(got, want, nil), BandWidthMs: r.Activation.BandWidthMs.Median}
	shift, share := stat.Mean(got, nil)-stat.Mean(want, nil), 1/float64(len(nodes))
	for i, node := range nodes {
		t := want[i] + shift
		out.RMSEMs += share * (t - got[i]) * (t - got[i])
		if t >= float64(r.Low[node]) && t <= float64(r.High[node]) {
			out.InBand += share
		}
		if math.Abs(t-got[i]) <= 2*float64(r.Sigma[node]) {
			out.InTwoSigma += share
		}
	}
	out.RMSEMs = math.Sqrt(out.RMSEMs)
	return out
}

// Transfer carries a map to another heart, through the ventricular coordinates.
func Transfer(from *twin.Model, times twin.Map, to *mesh.Heart) twin.Map {
	locator, out := mesh.NewLocator(&from.Heart().Mesh), make(twin.Map, len(to.Nodes))
	for node, c := range to.Coords {
		place := locator.Locate(from.Position(c))
		for i, corner := range from.Heart().Tets[place.Tet] {
			out[node] += float32(place.Weights[i]) * times[corner]
		}
	}
	return out
}
