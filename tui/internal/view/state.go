// Package view folds a calibration's events into the one state that every
// screen reads. It cannot tell a live calibration from a replay.
package view

import (
	"slices"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/internal/render"
	"github.com/cardiotwin/cardiotwin/sampledata"
	"github.com/cardiotwin/cardiotwin/twin"
)

// Case is all that is known before the first event. Nothing that it points to
// changes: to alter a case, copy it.
type Case struct {
	// Name is what the header and the saved run call it; Input and Hashes are as in record.Run.
	Name, Input string
	Hashes      map[string]string

	Model         *twin.Model
	Surface       *render.Surface // of Model.Heart
	HeartWarnings []ecg.Warning   // from preparing it
	// Person shaped the built-in heart. A saved run keeps only the heart, and so has the zero Person.
	Person sampledata.Person

	// Analysis and Beat gave Target. Analysis is nil for a saved run, which keeps only the target.
	Analysis *ecg.Analysis
	Beat     ecg.Choice
	Target   *ecg.Target
	Settings twin.Settings
}

// State is a calibration as far as its events have come. Screens only read it.
type State struct {
	Case
	Seconds float64
	// Progress is the work that precedes the runs, and nil once they have begun.
	Progress *twin.Progress
	// Runs has an entry for each run that the settings ask for.
	Runs []Run
	// Ensemble holds the finished runs, and is nil before the first.
	Ensemble *twin.Result
	// History holds the events so far.
	History []twin.Event
	// Start is the edited twin that the runs start from, or nil.
	Start *twin.Parameters
	// Parts are as in record.Run. screen.SavePart adds one.
	Parts map[string][]byte
}

// Run is one run of the ensemble.
type Run struct {
	Number int // from 0
	Steps  []*twin.Step
	// Preview and Swarm are the last that a step carried, or nil.
	Preview *twin.Preview
	Swarm   *twin.Swarm
	// Member is nil until the run has finished.
	Member *twin.Member
}

// New returns the state before any event.
func New(c Case) *State {
	s := &State{Case: c, Runs: make([]Run, max(c.Settings.Runs, 1))}
	for i := range s.Runs {
		s.Runs[i].Number = i
	}
	return s
}

// Apply folds in some events, in order. Where they finish runs and carry no
// ensemble, as saved ones do, it makes one, once for the whole call.
func (s *State) Apply(events ...twin.Event) {
	stale := false
	s.History = append(s.History, events...)
	for _, e := range events {
		s.Seconds = e.Seconds
		switch {
		case e.Progress != nil:
			s.Progress = e.Progress
		case e.Step != nil && s.has(e.Step.Run):
			s.Progress = nil
			s.Runs[e.Step.Run].add(e.Step)
		case e.Member != nil && s.has(e.Member.Run):
			s.Runs[e.Member.Run].Member = e.Member
			s.Progress, s.Ensemble, stale = nil, e.Ensemble, e.Ensemble == nil
		}
	}
	if stale {
		s.Ensemble = twin.Summarize(s.Model.Heart(), s.Target, s.Members())
	}
}

func (s *State) has(run int) bool { return run >= 0 && run < len(s.Runs) }

func (r *Run) add(step *twin.Step) {
	// A run that was interrupted starts again from its first step.
	if last := r.Last(); last != nil && step.Index <= last.Index {
		*r = Run{Number: r.Number}
	}
	r.Steps = append(r.Steps, step)
	if step.Preview != nil {
		r.Preview = step.Preview
	}
	if step.Swarm != nil {
		r.Swarm = step.Swarm
	}
}

// Members returns the finished runs, in order.
func (s *State) Members() []*twin.Member {
	var members []*twin.Member
	for _, r := range s.Runs {
		if r.Member != nil {
			members = append(members, r.Member)
		}
	}
	return members
}

// Fraction is how much of all the runs is done.
func (s *State) Fraction() float64 {
	done := 0.0
	for i := range s.Runs {
		if r := &s.Runs[i]; r.Member != nil {
			done++
		} else if last := r.Last(); last != nil {
			done += last.Fraction
		}
	}
	return done / float64(len(s.Runs))
}

// Focus returns the run to show: the first that is under way, or else the reported one.
func (s *State) Focus() *Run {
	if i := slices.IndexFunc(s.Runs, func(r Run) bool { return r.Member == nil && len(r.Steps) > 0 }); i >= 0 {
		return &s.Runs[i]
	}
	if s.Ensemble != nil {
		if run := s.Ensemble.Members[s.Ensemble.Reported].Run; s.has(run) {
			return &s.Runs[run]
		}
	}
	return &s.Runs[0]
}

// Warnings returns the target's and the heart's warnings and, once there is a result, the fit's.
func (s *State) Warnings() []ecg.Warning {
	if s.Ensemble != nil {
		return slices.Concat(s.Ensemble.Warnings, s.HeartWarnings)
	}
	return slices.Concat(s.Target.Warnings, s.HeartWarnings)
}

// Fitted reports whether the fit sees a lead.
func (c *Case) Fitted(lead ecg.Lead) bool {
	return !c.Target.Unusable[lead] && !slices.Contains(c.Settings.LeaveOut, lead)
}

// Last returns the run's latest step, or nil.
func (r *Run) Last() *twin.Step {
	if len(r.Steps) == 0 {
		return nil
	}
	return r.Steps[len(r.Steps)-1]
}

// Simulated returns the run's best ECG so far, or nil.
func (r *Run) Simulated() *ecg.Signal {
	switch {
	case r.Member != nil:
		return &r.Member.Simulated
	case r.Preview != nil:
		return &r.Preview.Simulated
	}
	return nil
}

// Junctions returns the run's best junctions so far.
func (r *Run) Junctions() []twin.Junction {
	switch {
	case r.Member != nil:
		return r.Member.Parameters.Junctions
	case r.Preview != nil:
		return r.Preview.Junctions
	}
	return nil
}
