package cohort

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"sync"
	"sync/atomic"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/ecg/ecgio"
	"github.com/cardiotwin/cardiotwin/internal/ecginput"
	"github.com/cardiotwin/cardiotwin/internal/fault"
	"github.com/cardiotwin/cardiotwin/internal/heartinput"
	"github.com/cardiotwin/cardiotwin/internal/version"
	"github.com/cardiotwin/cardiotwin/twin"
	"github.com/cardiotwin/cardiotwin/twin/record"
	"github.com/cardiotwin/cardiotwin/twin/report"
)

// sharedHeart is prepared by the first record that needs it, and dropped by the last.
type sharedHeart struct {
	fingerprint func() string
	users       atomic.Int64

	mu       sync.Mutex // held until the tables are built
	model    *twin.Model
	hash     string
	warnings []ecg.Warning
	err      error
	ready    bool // the tables are built
}

// coreShare is how many cores a record may use for its runs, and for its heart's tables.
type coreShare struct{ fit, tables int }

// do calibrates a record and saves its run before its outcome, which says that the run is there.
func (s *session) do(ctx context.Context, i int, cores coreShare) error {
	if ctx.Err() != nil {
		return ctx.Err()
	}
	r := s.records[i]
	heart := s.hearts[r.Heart]
	defer func() {
		if heart.users.Add(-1) == 0 {
			heart.model = nil
		}
	}()
	// A file that changes from here on is found out by the next job.
	o := outcome{Fingerprint: s.fingerprintOf(r), Program: version.String()}
	run, err := s.calibrate(ctx, r, heart, cores)
	if err != nil && ctx.Err() != nil {
		return ctx.Err()
	}
	if o.Summary, err = s.conclude(r, run, err); err != nil {
		return err
	}
	if err := s.store.put(r.Name, o); err != nil {
		return err
	}
	return s.end(i, o.Summary)
}

// conclude saves whatever runs a record finished, and the stack of a panic, and returns its summary.
func (s *session) conclude(r Record, run *record.Run, failure error) (summary report.Summary, err error) {
	var file string
	if run != nil && run.Result != nil {
		if file, err = s.save(run); errors.Is(err, errDisk) {
			return summary, err
		} else if err != nil && failure == nil { // the run itself was refused, and the next may not be
			failure = fmt.Errorf("%s: %w", r.Input, err)
		}
	}
	if failure == nil {
		summary = report.Summarize(run, file)
		summary.Input = r.Input
		return summary, nil
	}
	if stack := fault.StackOf(failure); stack != "" {
		if err := s.store.putStack(r.Name, stack); err != nil {
			return summary, err
		}
		failure = fmt.Errorf("%w, with the file %s", failure, stackFile(r.Name))
	}
	summary = report.Failure(r.Input, failure)
	summary.RunFile = file
	return summary, nil
}

func (s *session) save(run *record.Run) (file string, err error) {
	if s.NoRuns {
		return "", nil
	}
	err = s.store.persist(func() (err error) {
		file, err = record.Save(s.Dir, run)
		return err
	})
	if err != nil {
		return "", err
	}
	return filepath.Base(file), nil
}

// calibrate returns a run with the error if some of its members had finished.
func (s *session) calibrate(ctx context.Context, r Record, heart *sharedHeart, cores coreShare) (run *record.Run, err error) {
	defer fault.Catch(&err) // one odd file among thousands must not end the night's work
	if run, err = s.read(r); err != nil {
		return nil, err
	}
	if err = s.fit(ctx, run, r.Heart, heart, cores); err != nil {
		err = fmt.Errorf("%s: %w", r.Input, err)
	}
	return run, err
}

// read returns a run that has its target, and lacks its heart and result.
func (s *session) read(r Record) (*record.Run, error) {
	if r.fault != nil {
		return nil, r.fault
	}
	options, beat, err := r.overrides.Apply(s.Read, s.Beat)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", r.Input, err)
	}
	run, err := s.readAs(r, options, beat)
	if given := r.overrides.String(); err != nil && given != "" { // the error speaks of flags
		err = fmt.Errorf("%w (its row in the manifest has %s)", err, given)
	}
	return run, err
}

func (s *session) readAs(r Record, options ecgio.Options, beat ecg.Choice) (*record.Run, error) {
	recording, err := s.Open(r.Input, options)
	if err != nil {
		return nil, err
	}
	run := &record.Run{Name: r.Name, Input: filepath.Base(r.Input), Settings: s.Settings}
	run.Hashes = map[string]string{"ecg": fmt.Sprintf("%x", recording.Hash())}
	if _, run.Target, err = ecginput.Target(r.Input, recording, beat); err != nil {
		return nil, err
	}
	return run, nil
}

// fit has a heart's first record prepare it and build its tables, on the cores
// of the records that wait for it.
func (s *session) fit(ctx context.Context, run *record.Run, files Heart, heart *sharedHeart, cores coreShare) (err error) {
	heart.mu.Lock()
	release := sync.OnceFunc(heart.mu.Unlock)
	defer release()
	if heart.model == nil && heart.err == nil {
		if heart.model, heart.warnings, heart.err = s.Prepare(ctx, files); heart.err == nil {
			heart.hash = heartinput.Hash(heart.model.Heart())
		}
	}
	if heart.err != nil {
		return heart.err
	}
	building, task := !heart.ready, ""
	job := twin.Job{Target: run.Target, Settings: s.Settings, Workers: max(cores.fit, cores.tables)}
	if !building {
		job.Workers = cores.fit
		release()
	}
	job.SkipEnsembles = true // their maps are not saved
	job.Emit = func(e twin.Event) {
		if e.Progress != nil && e.Progress.Task != task {
			task = e.Progress.Task
			s.mu.Lock()
			s.watch(task, nil)
			s.mu.Unlock()
		} else if e.Progress == nil && building {
			heart.ready, building = true, false
			release()
		}
		if !s.NoRuns {
			run.History = append(run.History, e)
		}
	}
	model, hash := heartinput.Shaped(heart.model, heart.hash, run.Target, s.Settings)
	run.Heart, run.HeartWarnings, run.Hashes["heart"] = model.Heart(), heart.warnings, hash
	run.Result, err = model.Calibrate(ctx, job)
	return err
}
