package twin

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/internal/learned"
	"github.com/cardiotwin/cardiotwin/internal/parallel"
	"github.com/cardiotwin/cardiotwin/mesh"
)

// Repolarisation sums up an ensemble's recovery.
type Repolarisation struct {
	// TWaveFit is the reported member's.
	TWaveFit
	// MeanAPDMs is the action potential's duration, averaged over the nodes and the runs.
	MeanAPDMs float64 `json:"mean_apd_ms"`
	// DispersionMs is the span of the middle 95% of Mean.
	DispersionMs float64 `json:"dispersion_ms"`
	// BandWidthMs is the width of the 90% band.
	BandWidthMs Spread `json:"band_width_ms"`
	// Segments has the recovery times. Entry i is mesh.Segment(i+1).
	Segments []SegmentTime `json:"segments"`
	// Mean and Sigma are over the runs' recovery times, and Low and High bound the 90% band.
	// APD is the runs' mean duration.
	Mean, Sigma, Low, High, APD Map `json:"-"`
}

// addRepolarisation sums up the members' recovery, or warns that they have none for want of a T wave.
func (r *Result) addRepolarisation(h *mesh.Heart) {
	maps := make([]Map, len(r.Members))
	for i, m := range r.Members {
		if m.Recovery == nil {
			if m.NoTWave != "" {
				r.Warnings = append(r.Warnings, ecg.Warnf(ecg.WarnNoTWave, "only the activation is fitted, since %s", m.NoTWave))
			}
			return
		}
		maps[i] = m.Recovery.Times
	}
	p := &Repolarisation{TWaveFit: r.Members[r.Reported].Recovery.TWaveFit}
	p.Mean, p.Sigma = meanAndSigma(maps)
	p.Low, p.High = r.recoveryBand(h, p.Mean, p.Sigma)
	p.APD = p.Mean.less(r.Mean)
	parallel.Do(
		func() { p.MeanAPDMs, p.BandWidthMs = p.APD.mean(), p.High.less(p.Low).spread() },
		func() { p.DispersionMs = p.Mean.DispersionMs() })
	p.Segments = segmentTimes(h, p.Mean, p.Sigma, p.Low, p.High)
	r.Repolarisation = p
}

// DispersionMs returns the span of the middle 95% of the times.
func (m Map) DispersionMs() float64 {
	times := m.times()
	if len(times) == 0 {
		return 0
	}
	slices.Sort(times)
	return stat.Quantile(0.975, stat.Empirical, times, nil) - stat.Quantile(0.025, stat.Empirical, times, nil)
}

// spreadFactor multiplies the runs' own spreads, so that the band holds 90% of simulated patients' true times.
const spreadFactor = 1.7

// recoveryBand returns the limits that should hold the true recovery time at 90% of the nodes. It adds
// in squares what the T wave leaves open, the runs' scatter, and the part of the activation's band that recovery inherits.
func (r *Result) recoveryBand(h *mesh.Heart, mean, sigma Map) (low, high Map) {
	var variances [mesh.NumSegments]float64
	var inherited float64
	for _, m := range r.Members {
		inherited += (1 + m.Recovery.Coupling) / float64(len(r.Members))
		for i, ms := range m.Recovery.SpreadMs {
			variances[i] += ms * ms / float64(len(r.Members))
		}
	}
	low, high = make(Map, len(mean)), make(Map, len(mean))
	for node, scatter := range sigma {
		own := learned.Z90 * math.Sqrt(spreadFactor*spreadFactor*variances[max(h.Segment[node], 1)-1]+float64(scatter*scatter))
		half := float32(math.Hypot(own, inherited*float64(r.High[node]-r.Low[node])/2))
		low[node], high[node] = mean[node]-half, mean[node]+half
	}
	return low, high
}
