package live

import (
	"fmt"
	"time"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/cardiotwin/cardiotwin/tui/internal/screen"
	"github.com/cardiotwin/cardiotwin/tui/internal/view"
	"github.com/cardiotwin/cardiotwin/twin"
)

// frameGap is the least time between two frames of a running fit. Events in
// between are folded together, which leaves the cores to the fit.
const frameGap = 100 * time.Millisecond

// Feed is a live calibration as the screens see it. It implements screen.Feed.
type Feed struct {
	calibration *calibration
	stop        func()
	state       *view.State
	applied     int // events of the history
	end         *ending
}

// news says that a feed's calibration has moved on.
type news struct{ feed *Feed }

func newFeed(job screen.Calibrate, c *calibration, stop func()) *Feed {
	f := &Feed{calibration: c, stop: stop, state: view.New(job.Case), applied: len(job.History)}
	f.state.Start = job.Start
	f.state.Apply(job.History...)
	return f
}

// State returns the calibration as of the last frame.
func (f *Feed) State() *view.State { return f.state }

// Stop ends the calibration, which then saves its finished runs.
func (f *Feed) Stop() { f.stop() }

// HandOver says that the next calibration takes over this one's finished runs, so that a part of it need not be saved.
func (f *Feed) HandOver() { f.calibration.handedOver.Store(true) }

// Start waits for the first events.
func (f *Feed) Start() tea.Cmd { return f.await(0) }

// await blocks until there is news, so a paused or finished fit costs nothing.
func (f *Feed) await(gap time.Duration) tea.Cmd {
	return func() tea.Msg {
		time.Sleep(gap)
		<-f.calibration.changed
		return news{f}
	}
}

// Receive folds in all the events since the last frame.
func (f *Feed) Receive(msg tea.Msg) tea.Cmd {
	if part, ok := msg.(screen.SavePart); ok {
		return f.calibration.file.AddPart(f.state, part)
	}
	if n, ok := msg.(news); !ok || n.feed != f {
		return nil
	}
	var events []twin.Event
	events, f.end = f.calibration.since(f.applied)
	f.state.Apply(events...)
	f.applied += len(events)
	switch {
	case f.end == nil:
		return f.await(frameGap)
	case f.end.err != nil && f.end.hasRun:
		return screen.Send(screen.Notice{Text: f.calibration.file.notice().Text + ", but " + f.end.err.Error(), Failed: true})
	case f.end.err != nil:
		return screen.Send(screen.Notice{Text: f.end.err.Error(), Failed: true})
	case !f.end.hasRun:
		return nil
	}
	return screen.Send(f.calibration.file.notice())
}

// NotSaved is the Status of a calibration whose save failed.
const NotSaved = "not saved"

// Status says whether the fit is running.
func (f *Feed) Status() string {
	runs := fmt.Sprintf("%d/%d", len(f.state.Members()), len(f.state.Runs))
	switch _, unsaved := f.calibration.file.Status(); {
	case unsaved != nil:
		return NotSaved
	case f.end != nil && f.end.err != nil:
		return "failed " + runs
	case f.end != nil:
		return "done " + runs
	case f.calibration.controller.Paused():
		return "paused " + runs
	case f.state.Progress != nil:
		return "preparing"
	}
	return "fitting " + runs
}

// Keys pause and step the fit while it lasts.
func (f *Feed) Keys() []screen.Key {
	if f.end != nil {
		return nil
	}
	control := &f.calibration.controller
	pause := screen.Act("space", "pause", "pause the fit", control.Pause)
	if control.Paused() {
		pause = screen.Act("space", "resume", "let the fit go on", control.Resume)
	}
	return []screen.Key{pause, screen.Act("n", "step", "pause, and take one step", control.Step)}
}
