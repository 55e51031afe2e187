package figure

import (
	"math"
	"slices"

	"github.com/cardiotwin/cardiotwin/internal/render"
	"github.com/cardiotwin/cardiotwin/twin"
	"github.com/cardiotwin/cardiotwin/twin/record"
)

// Recovery is the ensemble's mean recovery time, with isochrones. The result must have a Repolarisation.
func Recovery(r *twin.Result) Quantity {
	return recoveryQuantity(r, "recovery, ms", render.Recovery, r.Repolarisation.Mean, func(recovery, _ float64) float64 { return recovery })
}

// Duration is like Recovery, for the action potential's duration.
func Duration(r *twin.Result) Quantity {
	return recoveryQuantity(r, "duration, ms", render.Duration, r.Repolarisation.APD, func(recovery, activation float64) float64 { return recovery - activation })
}

func recoveryQuantity(r *twin.Result, label string, colours render.Colormap, nodes twin.Map, of func(recoveryMs, activationMs float64) float64) Quantity {
	q := newQuantity(r, label, colours, nodes, func(s twin.SegmentTime) float64 { return s.MeanMs })
	for i, activationMs := range q.segments {
		if !math.IsNaN(activationMs) {
			q.segments[i] = of(r.Repolarisation.Segments[i].MeanMs, activationMs)
		}
	}
	q.paint.Contour = render.Isochrones(q.paint.Scale, 12)
	return q
}

// WholeBeat is Leads from before the QRS to after the T wave, with the correlations of the
// ST segment and the T wave. The run must have a Repolarisation.
func WholeBeat(run *record.Run, maxHeightMM float64) Panel {
	whole, target, result := *run, *run.Target, *run.Result
	whole.Target, whole.Result = &target, &result
	target.Leads, result.Fit.LeadCorrelation = target.WholeBeat(), result.Repolarisation.LeadCorrelation
	result.Members = slices.Clone(result.Members)
	for i, m := range result.Members {
		result.Members[i] = &twin.Member{Simulated: m.Recovery.Simulated}
	}
	return Leads(&whole, maxHeightMM)
}
