package validation

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/r3"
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

// rmseMs compares two maps of one heart as Compare does.
func rmseMs(a, b twin.Map) float64 {
	var differences []float64
	for node, t := range a {
		if d := float64(t - b[node]); !math.IsNaN(d) && !math.IsInf(d, 0) {
			differences = append(differences, d)
		}
	}
	return stat.PopStdDev(differences, nil)
}

// segmentsOf returns each segment's mean time, less the mean of those.
func segmentsOf(h *mesh.Heart, times twin.Map) []float64 {
	sums, counts := make([]float64, mesh.NumSegments), make([]float64, mesh.NumSegments)
	for node, t := range times {
		if s := h.Segment[node]; s > 0 && !math.IsInf(float64(t), 0) {
			sums[s-1], counts[s-1] = sums[s-1]+float64(t), counts[s-1]+1
		}
	}
	floats.Div(sums, counts)
	return centred(sums)
}

// sameNodes reports whether two hearts are one mesh, perhaps in two shapes.
func sameNodes(a, b *mesh.Heart) bool { return &a.Tets[0] == &b.Tets[0] }

// Transfer carries a map to another heart, through the ventricular coordinates.
func Transfer(from *mesh.Heart, times twin.Map, to *mesh.Heart) twin.Map {
	if sameNodes(from, to) {
		return times
	}
	chart, places := mesh.NewChart(from), make([]r3.Vec, len(to.Nodes))
	for node, c := range to.Coords {
		places[node] = chart.Position(c)
	}
	return sample(from, times, places)
}

// sample reads a heart's map at some places, or at the nearest points of its muscle.
func sample(from *mesh.Heart, times twin.Map, places []r3.Vec) twin.Map {
	locator, out := mesh.NewLocator(&from.Mesh), make(twin.Map, len(places))
	for node, at := range places {
		place := locator.Locate(at)
		for i, corner := range from.Tets[place.Tet] {
			out[node] += float32(place.Weights[i]) * times[corner]
		}
	}
	return out
}
