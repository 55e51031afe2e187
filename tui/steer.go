package tui

import (
	"context"
	"fmt"
	"reflect"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/cardiotwin/cardiotwin/sampledata"
	"github.com/cardiotwin/cardiotwin/tui/internal/form"
	"github.com/cardiotwin/cardiotwin/tui/internal/live"
	"github.com/cardiotwin/cardiotwin/tui/internal/load"
	"github.com/cardiotwin/cardiotwin/tui/internal/replay"
	"github.com/cardiotwin/cardiotwin/tui/internal/review"
	"github.com/cardiotwin/cardiotwin/tui/internal/screen"
	"github.com/cardiotwin/cardiotwin/tui/internal/steer"
	"github.com/cardiotwin/cardiotwin/tui/internal/view"
	"github.com/cardiotwin/cardiotwin/twin"
	"github.com/cardiotwin/cardiotwin/twin/record"
)

// addedRuns is how many runs one key adds to an ensemble.
const addedRuns = 5

// goOn asks for another number of runs, and keeps those that have finished.
type goOn struct{ runs int }

// steerKeys change or export the calibration, on every tab.
func (a *app) steerKeys() []screen.Key {
	s := a.state()
	var keys []screen.Key
	if saved, ok := a.feed.(*replay.Feed); ok && !saved.Record().Complete() {
		keys = append(keys, screen.Bind("a", "go on", "make the runs that the interruption left undone", func() tea.Cmd { return a.goOn(s.Settings.Runs) }))
	}
	if a.record() != nil {
		keys = append(keys, screen.Bind("x", "export", "write a report, a figure or data", func() tea.Cmd {
			return a.push(steer.Export(a.record(), a.runner.Folder(), a.exporter, a.runner))
		}))
	}
	keys = append(keys,
		screen.Bind("e", "settings", "change the method or the patient's sizes, and fit again", a.editSettings),
		screen.Bind("b", "beat", "review the beat and the leads", a.reviewBeat),
		screen.Bind("r", "restart", "fit again with the next seeds", func() tea.Cmd {
			c := s.Case
			c.Settings.Seed += uint64(c.Settings.Runs)
			return a.calibrate(screen.Calibrate{Case: c})
		}))
	if runs := min(s.Settings.Runs+addedRuns, twin.MaxRuns); keys[0].Names[0] != "a" && runs > s.Settings.Runs {
		keys = append(keys, screen.Bind("a", "add runs", fmt.Sprintf("go on to %d runs", runs), func() tea.Cmd { return a.goOn(runs) }))
	}
	if a.home != nil {
		keys = append(keys, screen.Bind("esc", "back", "go to "+a.home.Title(), a.goHome))
	}
	return keys
}

// record returns the run to export: all of a replay, or what a fit has finished. It may be nil.
func (a *app) record() *record.Run {
	if saved, ok := a.feed.(*replay.Feed); ok {
		return saved.Record()
	}
	return a.state().Record()
}

func (a *app) calibrate(job screen.Calibrate) tea.Cmd {
	if job.Finished == nil && job.Start == nil { // the others go on from twins of the heart as it is
		job.Case = load.Shaped(job.Case)
	}
	return a.follow(a.runner.Start(a.ctx, job))
}

func (a *app) goOn(runs int) tea.Cmd {
	s := a.state()
	switch feed := a.feed.(type) {
	case *replay.Feed:
		s = feed.Whole()
	case *live.Feed:
		if runs >= s.Settings.Runs {
			feed.HandOver()
		}
	}
	job := screen.Calibrate{Case: s.Case, Start: s.Start, History: s.History}
	job.Case.Settings.Runs = runs
	for _, member := range s.Members() {
		if member.Run < runs {
			job.Finished = append(job.Finished, member)
		}
	}
	return a.calibrate(job)
}

func (a *app) editSettings() tea.Cmd {
	c, hearts := a.state().Case, a.start.Hearts
	var offered *sampledata.Person
	if load.TakesPerson(c.Model.Heart()) {
		offered = &c.Person
	}
	return a.push(steer.Settings(c.Settings, offered, "fit", func(s twin.Settings, person sampledata.Person) form.Work {
		next, old := c, c.Settings
		next.Settings, old.Runs = s, s.Runs
		switch {
		case offered != nil && person != c.Person:
			return func(context.Context, func(twin.Progress)) (tea.Msg, error) {
				heart, err := hearts.ForPerson(c.Model.Heart(), person)
				if err != nil {
					return nil, err
				}
				return screen.Calibrate{Case: heart.Give(next)}, nil
			}
		case !reflect.DeepEqual(old, s):
			return form.Done(screen.Calibrate{Case: next})
		case s.Runs != c.Settings.Runs:
			return form.Done(goOn{s.Runs})
		}
		return form.Done(screen.Notice{Text: "Nothing has changed"})
	}))
}

func (a *app) reviewBeat() tea.Cmd {
	return a.push(review.New(a.state().Case, func(c view.Case, changed bool) tea.Msg {
		if !changed {
			return nil
		}
		return screen.Calibrate{Case: c}
	}))
}

// quit first offers, once, to save elsewhere a run that the disk has refused.
func (a *app) quit() tea.Cmd {
	if a.runner.Unsaved() == nil || a.warnedUnsaved {
		return tea.Quit
	}
	a.warnedUnsaved = true
	return a.push(steer.SaveElsewhere(a.runner, "Save it and quit; or press Esc and then q to quit anyway.", func(screen.Notice) tea.Msg { return tea.QuitMsg{} }))
}

func (a *app) saveElsewhere() tea.Cmd {
	return a.push(steer.SaveElsewhere(a.runner, "", func(saved screen.Notice) tea.Msg { return saved }))
}
