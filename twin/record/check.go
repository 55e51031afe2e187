package record

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/mesh"
	"github.com/cardiotwin/cardiotwin/twin"
)

const (
	// maxMagnitude is beyond any length, time or voltage of a heart, and small
	// enough for a screen to scale and round without overflow.
	maxMagnitude = 1e6
	maxSamples   = 10_000
	maxStepIndex = 1_000_000
)

// check reports the first thing, outside the history, that would trip a reader
// who trusts the run's lengths and indices.
func (r *Run) check() error {
	if r.Heart == nil || r.Target == nil {
		return errors.New("it lacks a heart or a target")
	}
	if r.Result == nil || len(r.Result.Members) == 0 {
		return errors.New("no run has finished")
	}
	// A run still opens if a later version made it with an optimizer of its own.
	settings := r.Settings
	settings.Optimizer = twin.DefaultSettings().Optimizer
	if err := settings.Validate(); err != nil {
		return fmt.Errorf("the settings: %w", err)
	}
	for t := r.Target; t != nil; t = t.Sinus {
		if n := t.Leads.Len(); n < 2 || n > maxSamples || !soundSignal(&t.Leads, n) || !within(t.QRSMs, 0, maxSamples) {
			return errors.New("the target is not a beat of 12 equally long leads")
		}
	}
	if t, n := r.Target, r.Target.Whole.Len(); n > maxSamples || !soundSignal(&t.Whole, n) || n > 0 && n < t.Leads.Len() ||
		t.QTMs != 0 && !within(t.QTMs, t.QRSMs+2*ecg.MarginMs, float64(n-1-ecg.MarginMs)) {
		return errors.New("the target's whole beat does not suit its QRS or its QT")
	}
	if err := checkHeart(r.Heart); err != nil {
		return err
	}
	return r.checkResult()
}

func checkHeart(h *mesh.Heart) error {
	n := len(h.Nodes)
	if len(h.Tets) == 0 {
		return errors.New("the heart has no tetrahedra")
	}
	if len(h.Coords) != n || len(h.Surface) != n || len(h.Segment) != n || len(h.Fibre) != n || len(h.Sheet) != n {
		return fmt.Errorf("the heart's arrays do not all have %d nodes", n)
	}
	for i, tet := range h.Tets {
		if min(tet[0], tet[1], tet[2], tet[3]) < 0 || int(max(tet[0], tet[1], tet[2], tet[3])) >= n {
			return fmt.Errorf("tetrahedron %d names a node that the heart lacks", i)
		}
	}
	for i := range n {
		if !soundVectors(h.Nodes[i], h.Fibre[i], h.Sheet[i]) || !soundCoord(h.Coords[i]) || h.Surface[i] > mesh.Base || h.Segment[i] > mesh.NumSegments {
			return fmt.Errorf("node %d of the heart has an impossible value", i)
		}
	}
	if h.Conduction != nil && (len(h.Conduction) != len(h.Tets) || !within(float64(slices.Min(h.Conduction)), 0, maxMagnitude)) {
		return errors.New("the heart's conduction does not suit its tetrahedra")
	}
	if !soundVectors(h.Electrodes[:]...) || !soundVectors(h.Body.Turn, h.Body.Shift) {
		return errors.New("the heart's electrodes or pose are impossible")
	}
	return h.ValidateTorso()
}

func (r *Run) checkResult() error {
	result, nodes := r.Result, len(r.Heart.Nodes)
	if result.Reported < 0 || result.Reported >= len(result.Members) {
		return errors.New("the reported run is not among the members")
	}
	previous := -1
	for _, m := range result.Members {
		if m == nil || m.Run <= previous || m.Run >= r.Settings.Runs {
			return errors.New("the members are out of order, or more than the settings ask for")
		}
		previous = m.Run
		if !soundMap(m.Activation, nodes) || !soundSignal(&m.Simulated, r.Target.Leads.Len()) {
			return fmt.Errorf("run %d does not suit the heart or the target", m.Run+1)
		}
		if p := m.Parameters; !soundExpectation(m.Expectation) || !soundJunctions(p.Junctions) || !soundVectors(p.Pose.Turn, p.Pose.Shift) || !soundFit(m.Fit) {
			return fmt.Errorf("run %d has an impossible figure", m.Run+1)
		}
	}
	for _, m := range []twin.Map{result.Mean, result.Sigma, result.Low, result.High} {
		if !soundMap(m, nodes) {
			return errors.New("the ensemble's maps do not suit the heart")
		}
	}
	if !soundFit(result.Fit) || !soundActivation(result.Activation) {
		return errors.New("the result has an impossible figure")
	}
	if len(result.Activation.Segments) != mesh.NumSegments {
		return fmt.Errorf("the result does not have %d segments", mesh.NumSegments)
	}
	return r.checkRecovery()
}

func (r *Run) checkEvent(e twin.Event) error {
	switch {
	case !within(e.Seconds, 0, 1e9):
		return errors.New("an impossible time")
	case e.Progress != nil && e.Step == nil && e.Member == nil:
		if !within(e.Progress.Fraction, 0, 1) {
			return errors.New("an impossible fraction")
		}
	case e.Step != nil && e.Progress == nil && e.Member == nil:
		return r.checkStep(e.Step)
	case e.Member == nil || e.Progress != nil || e.Step != nil || r.member(e.Member.Run) == nil:
		return errors.New("neither progress, a step nor a finished run")
	}
	return nil
}

func (r *Run) checkStep(s *twin.Step) error {
	if s.Run < 0 || s.Run >= r.Settings.Runs || s.Index < 0 || s.Index > maxStepIndex ||
		!within(s.Fraction, 0, 1) || !within(s.RMSEMV, 0, maxMagnitude) {
		return errors.New("an impossible step")
	}
	if s.Swarm != nil && !soundSwarm(s.Swarm) {
		return errors.New("an impossible swarm")
	}
	if p := s.Preview; p != nil && !(soundJunctions(p.Junctions) && soundSignal(&p.Simulated, r.Target.Leads.Len())) {
		return errors.New("an impossible preview")
	}
	return nil
}

// member returns the finished run with that number, or nil.
func (r *Run) member(run int) *twin.Member {
	for _, m := range r.Result.Members {
		if m.Run == run {
			return m
		}
	}
	return nil
}

func soundFit(f twin.Fit) bool {
	return soundFigures(f.RMSEMV, f.RMSESingleScaleMV, f.SearchRMSEMV, f.Correlation) && soundFigures(f.LeadCorrelation[:]...)
}

func soundActivation(a twin.Activation) bool {
	return soundFigures(a.TotalMs, a.LVMinusRVMs, a.LVMinusRVSigmaMs, a.SigmaMs.Min, a.SigmaMs.Median, a.SigmaMs.Max) &&
		!slices.ContainsFunc(a.Segments, func(s twin.SegmentTime) bool { return !soundFigures(s.MeanMs, s.SigmaMs, s.LowMs, s.HighMs) })
}

func soundExpectation(e *twin.Expectation) bool {
	const mostPoints = 1000
	return e == nil || len(e.Patterns) > 0 && len(e.Origins) <= mostPoints &&
		!slices.ContainsFunc(e.Patterns, func(p twin.Pattern) bool { return !within(p.Probability, 0, 1) }) &&
		!slices.ContainsFunc(e.SpreadMs[:], func(ms float64) bool { return !within(ms, 1e-6, maxMagnitude) }) &&
		!slices.ContainsFunc(e.Origins, func(p twin.OriginPoint) bool { return !within(p.Probability, 1e-30, 1) || !soundVectors(p.PositionMm) })
}

// soundFigures lets an undefined figure through, which is saved as null.
func soundFigures(xs ...float64) bool { return !slices.ContainsFunc(xs, huge) }

func huge(x float64) bool { return math.Abs(x) > maxMagnitude && !math.IsInf(x, 0) }

func soundSwarm(s *twin.Swarm) bool {
	n := len(s.StateNames)
	if len(s.IDs) != len(s.States) || len(s.States) > 0 && int(slices.Max(s.States)) >= n || !sound(s.Diversity) {
		return false
	}
	return s.Transition == nil || len(s.Transition) == n &&
		!slices.ContainsFunc(s.Transition, func(row []float64) bool { return len(row) != n || !sound(row...) })
}

func soundJunctions(junctions []twin.Junction) bool {
	return !slices.ContainsFunc(junctions, func(j twin.Junction) bool { return !soundCoord(j.Coord) || !sound(j.OnsetMs) })
}

func soundCoord(c mesh.Coord) bool { return c.Ventricle <= mesh.RV && sound(c.AB, c.RT, c.TM) }

func soundVectors(vs ...r3.Vec) bool {
	return !slices.ContainsFunc(vs, func(v r3.Vec) bool { return !sound(v.X, v.Y, v.Z) })
}

func soundSignal(s *ecg.Signal, samples int) bool {
	return !slices.ContainsFunc(s[:], func(lead []float64) bool { return len(lead) != samples || !sound(lead...) })
}

// soundMap lets NaN and the infinities through: they mark nodes that no wave reaches.
func soundMap(m twin.Map, nodes int) bool {
	return len(m) == nodes && !slices.ContainsFunc(m, func(t float32) bool { return huge(float64(t)) })
}

func sound(xs ...float64) bool {
	for _, x := range xs {
		if !within(x, -maxMagnitude, maxMagnitude) {
			return false
		}
	}
	return true
}

// within is false for NaN.
func within(x, low, high float64) bool { return x >= low && x <= high }
