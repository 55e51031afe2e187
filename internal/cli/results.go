package cli

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/internal/pattern"
	"github.com/cardiotwin/cardiotwin/internal/verdict"
	"github.com/cardiotwin/cardiotwin/twin"
	"github.com/cardiotwin/cardiotwin/twin/record"
)

// results adds the rows that sum up a run.
func (s *sheet) results(run *record.Run) {
	s.finding(run)
	s.beat(run.Target)
	fit := run.Result.Fit
	s.row("Fit", "RMSE %.3f mV (%.3f with a single scale), correlation %.3f", fit.RMSEMV, fit.RMSESingleScaleMV, fit.Correlation)
	for _, lead := range run.Settings.LeaveOut {
		s.row("Left out", "%v is predicted with correlation %.3f", lead, fit.LeftOut[lead.String()])
	}
	s.activation(run.Result)
	if p := run.Result.Repolarisation; p != nil {
		s.row("T wave", "RMSE %.3f mV, correlation %.3f", p.RMSEMV, p.Correlation)
		s.row("Recovery", "action potentials of %.0f ms on average; dispersion %.0f ms", p.MeanAPDMs, p.DispersionMs)
	}

	members := run.Result.Members
	byRMSE := func(a, b *twin.Member) int { return cmp.Compare(a.Fit.RMSEMV, b.Fit.RMSEMV) }
	s.row("Runs", "%d of %d, RMSE %.3f to %.3f mV; %.1f s of work", len(members), run.Settings.Runs,
		slices.MinFunc(members, byRMSE).Fit.RMSEMV, slices.MaxFunc(members, byRMSE).Fit.RMSEMV, fit.Seconds)
}

// finding adds what the twin says of the patient, as against how well it fits.
func (s *sheet) finding(run *record.Run) {
	for _, line := range verdict.Find(run.Heart, run.Target, run.Settings, run.Result).Lines() {
		s.row(line.Label, "%s", line.Text)
	}
	if origins := run.Result.Activation.Origins; len(origins) > 1 { // a lone one is in the finding
		s.origins(origins)
	}
	if shape := verdict.Ectopics(run.Target); shape > 0 {
		s.row("Ectopics", "the strip also has ectopic beats; add --beat %d to locate them", shape)
	}
	if e := run.Reported().Expectation; e != nil && e.Shape != (twin.Shape{}) {
		s.row("Heart", "built-in, with %s to suit the ECG; this is no measurement", e.Shape)
	}
}

func (s *sheet) origins(origins []twin.Origin) {
	for i, o := range origins {
		if label := fmt.Sprint("Origin ", i+1); o.RadiusMm > 0 {
			s.row(label, "%s: %s, within %.0f mm", verdict.Candidate(origins, i), pattern.Percent(o.Probability), o.RadiusMm)
		} else {
			s.row(label, "%s", verdict.Candidate(origins, i))
		}
	}
}

func (s *sheet) beat(t *ecg.Target) {
	kind := "QRS"
	if t.Paced {
		kind = "paced QRS"
	}
	if t.BeatsFound == 1 {
		s.row("Beat", "%s %.0f ms, the only beat", kind, t.QRSMs)
	} else {
		s.row("Beat", "%s %.0f ms, the median of %d of %s", kind, t.QRSMs, t.BeatsUsed, count(t.BeatsFound, "beat"))
	}
	if t.QTMs > 0 {
		s.row("QT", "%.0f ms", t.QTMs)
	} else if t.NoTWave != "" {
		s.row("QT", "none: %s", t.NoTWave)
	}
}

func (s *sheet) activation(result *twin.Result) {
	a := result.Activation
	s.row("Activation", "%.0f ms from first to last; 90%% band ±%.0f ms at the median node", a.TotalMs, a.BandWidthMs.Median/2)
	order := "after"
	if a.LVMinusRVMs < 0 {
		order = "before"
	}
	// A single run has no spread, and a zero would read as certainty.
	if len(result.Members) == 1 {
		s.row("Free walls", "LV %.0f ms %s RV", math.Abs(a.LVMinusRVMs), order)
		return
	}
	s.row("Free walls", "LV %.0f ms %s RV (SD %.1f ms between runs)", math.Abs(a.LVMinusRVMs), order, a.LVMinusRVSigmaMs)
	s.row("Variability", "SD %.1f ms at the median node, from %.1f to %.1f", a.SigmaMs.Median, a.SigmaMs.Min, a.SigmaMs.Max)
}
