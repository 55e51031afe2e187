package live

import (
	"context"
	"fmt"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/cardiotwin/cardiotwin/internal/fault"
	"github.com/cardiotwin/cardiotwin/tui/internal/screen"
	"github.com/cardiotwin/cardiotwin/tui/internal/view"
	"github.com/cardiotwin/cardiotwin/twin"
)

// calibration is what the goroutine of a fit shares with its Feed.
type calibration struct {
	controller twin.Controller
	changed    chan struct{} // holds a token while there is news
	file       *File
	handedOver atomic.Bool

	mu      sync.Mutex
	history []twin.Event // only ever appended to
	end     *ending
}

type ending struct {
	hasRun bool // at least one run finished
	err    error
}

// Start begins a calibration, which stops when ctx ends.
func (r *Runner) Start(ctx context.Context, job screen.Calibrate) *Feed {
	ctx, stop := context.WithCancel(ctx)
	job.History = view.HistoryOf(job.Finished, job.History)
	c := &calibration{changed: make(chan struct{}, 1), history: slices.Clone(job.History), file: &File{runner: r}}
	r.keep(c.file)
	r.running.Go(func() {
		defer stop()
		end := r.run(ctx, job, c)
		r.mu.Lock()
		r.failure = end.err
		r.mu.Unlock()
		c.update(func() { c.end = &end })
	})
	return newFeed(job, c, stop)
}

func (r *Runner) run(ctx context.Context, job screen.Calibrate, c *calibration) (end ending) {
	defer fault.Catch(&end.err)
	in := job.Case
	before := 0.0 // the clock goes on from the runs that are kept
	if n := len(job.History); n > 0 {
		before = job.History[n-1].Seconds
	}
	result, err := in.Model.Calibrate(ctx, twin.Job{
		Target: in.Target, Settings: in.Settings, Workers: r.Workers,
		Controller: &c.controller, Finished: job.Finished, Start: job.Start,
		Emit: func(e twin.Event) {
			e.Seconds += before
			c.update(func() { c.history = append(c.history, e) }) // never waits for the screen
		},
	})
	if err != nil && (ctx.Err() == nil || fault.StackOf(err) != "") { // a stop is no failure
		end.err = fmt.Errorf("%s: %w", in.Input, err)
	}
	if result == nil || c.handedOver.Load() {
		return end
	}
	history, _ := c.since(0)
	whole := view.State{Case: in, Start: job.Start, History: history, Ensemble: result}
	c.file.finish(whole.Record())
	c.file.save(r.Folder(), true)
	end.hasRun = true
	return end
}

func (c *calibration) update(change func()) {
	c.mu.Lock()
	change()
	c.mu.Unlock()
	select {
	case c.changed <- struct{}{}:
	default:
	}
}

// since returns the events after the first n, and the ending if there is one.
func (c *calibration) since(n int) ([]twin.Event, *ending) {
	c.mu.Lock()
	defer c.mu.Unlock()
	return slices.Clip(c.history[n:]), c.end
}
