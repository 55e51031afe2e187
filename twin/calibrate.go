package twin

import (
	"context"
	"fmt"
	"runtime"
	"slices"
	"sync"
	"time"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/internal/fault"
	"github.com/cardiotwin/cardiotwin/internal/parallel"
	"github.com/cardiotwin/cardiotwin/twin/internal/core"
)

// Job describes a calibration. Only Target and Settings are required.
type Job struct {
	Target   *ecg.Target
	Settings Settings
	// Workers bounds the runs in progress at once; 0 means one per core. The
	// result does not depend on it.
	Workers    int
	Controller *Controller
	// Finished holds runs to keep from an earlier calibration of the same
	// target. Only the other runs below Settings.Runs are made.
	Finished []*Member
	// Start is a twin to refit from, with its pinned junctions held.
	Start *Parameters
	// Emit receives the events, one at a time. The runs wait for it.
	Emit func(Event)
	// SkipEnsembles leaves each Event's Ensemble nil, which saves time on a fine mesh.
	SkipEnsembles bool
}

// calibration is a job in progress.
type calibration struct {
	Job
	model *Model
	// observations has the target's, and then that of any beat that is fitted beside it.
	observations []*core.Observation
	prepared     *core.Prepared
	expectation  *Expectation // nil unless the procedure uses the learned prior
	began        time.Time

	mu      sync.Mutex // guards members, and orders the events
	members []*Member
}

// Calibrate fits the model to a beat.
//
// If ctx ends first or anything fails, it returns the error together with the
// ensemble of the runs that have finished, or nil if none has. A panic, in Emit
// too, is such a failure: its error wraps one that has a method Stack() []byte.
func (m *Model) Calibrate(ctx context.Context, job Job) (*Result, error) {
	c, err := m.newCalibration(job)
	if err != nil {
		return nil, err
	}
	var missing []int
	for index := range c.Settings.Runs {
		if !slices.ContainsFunc(c.members, func(m *Member) bool { return m.Run == index }) {
			missing = append(missing, index)
		}
	}
	if len(missing) > 0 {
		if err = c.prepare(ctx); err == nil {
			err = c.runAll(ctx, missing)
		}
	}
	return Summarize(m.Heart(), c.Target, c.members), err
}

func (m *Model) newCalibration(job Job) (*calibration, error) {
	observation, err := job.Settings.observe(job.Target)
	if err != nil {
		return nil, err
	}
	if err := m.Heart().Validate(); err != nil {
		return nil, err
	}
	if job.Start != nil {
		if err := job.Start.validate(); err != nil {
			return nil, err
		}
	}
	if job.Controller == nil {
		job.Controller = new(Controller)
	}
	if job.Workers <= 0 {
		job.Workers = runtime.GOMAXPROCS(0)
	}
	c := &calibration{Job: job, model: m, observations: []*core.Observation{observation}, began: job.Controller.now()}
	for _, member := range job.Finished {
		if len(member.Activation) != len(m.Heart().Nodes) {
			return nil, fmt.Errorf("run %d was made on another heart", member.Run+1)
		}
		if member.Run < job.Settings.Runs {
			c.members = append(c.members, member)
		}
	}
	return c, nil
}

// prepare builds or loads all that the runs share.
func (c *calibration) prepare(ctx context.Context) (err error) {
	c.prepared, err = c.model.core.Prepare(ctx, c.Settings.Speeds, c.Workers, func(task string, fraction float64) {
		c.emit(Event{Progress: &Progress{task, fraction}})
	})
	if err == nil && c.procedure().Learned {
		c.expect()
	}
	return err
}

// runAll makes the given runs, and stops them all at the first failure.
func (c *calibration) runAll(ctx context.Context, indices []int) error {
	return parallel.Each(ctx, c.Workers, len(indices), func(ctx context.Context, i int) error {
		err := fault.Guard(func() error { return c.addMember(ctx, indices[i]) })()
		if fault.StackOf(err) != "" {
			return fmt.Errorf("run %d: %w", indices[i]+1, err)
		}
		return err
	})
}

func (c *calibration) addMember(ctx context.Context, index int) error {
	member, err := c.run(ctx, index)
	if err == nil {
		c.emit(Event{Member: member})
	}
	return err
}

// emit stamps an event and passes it on. A member joins the ensemble here, so
// that the stream and the result agree.
func (c *calibration) emit(e Event) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if e.Member != nil {
		c.members = append(c.members, e.Member)
	}
	if c.Emit == nil {
		return
	}
	if e.Member != nil && !c.SkipEnsembles {
		e.Ensemble = Summarize(c.model.Heart(), c.Target, c.members)
	}
	e.Seconds = c.Controller.now().Sub(c.began).Seconds()
	c.Emit(e)
}
