package cohort

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/ecg/ecgio"
	"github.com/cardiotwin/cardiotwin/twin"
	"github.com/cardiotwin/cardiotwin/twin/report"
)

// Job describes the calibration of a cohort. Listing, Dir, Settings and Prepare are needed.
type Job struct {
	Listing *Listing
	// Dir gets the runs, the summary and its web page.
	Dir      string
	Settings twin.Settings
	// Read and Beat say how to read each ECG, and which of its beats to fit, unless its row in a manifest does.
	Read ecgio.Options
	Beat ecg.Choice
	// Open reads an ECG. Nil stands for ecgio.Read.
	Open func(input string, o ecgio.Options) (*ecg.Recording, error)
	// Prepare is called once for each heart that has work left, perhaps for
	// several at a time. The warnings go to each of the heart's records.
	Prepare func(context.Context, Heart) (*twin.Model, []ecg.Warning, error)

	Shard Shard
	// Workers is the number of cores to use; 0 stands for all. No result depends on it.
	Workers int
	// Force calibrates again what is finished.
	Force bool
	// NoRuns keeps the summary alone.
	NoRuns bool

	// Watch is told of the work as it goes on. Report gets each record of the
	// shard in the listing's order, those finished earlier too, and stops the job
	// by an error. No two calls of either overlap.
	Watch  func(Progress)
	Report func(report.Summary) error
}

// Progress counts the records of a shard.
type Progress struct {
	Total int
	// Skipped were finished before this job, and Done by it, of which Failed are errors.
	Skipped, Done, Failed int
	// Task is set while a heart's tables are built, and Latest when a record has just ended.
	Task   string
	Latest *report.Summary
}

// Tally is what a job did. It is valid beside an error too.
type Tally struct {
	Progress
	// Rows is the length of the summary, which holds other shards' records as well.
	Rows int
	// Page is the path of the cohort's web page. It is empty if none was written, as when a file of the user's own has that name.
	Page string
}

// session is a job in progress.
type session struct {
	Job
	records []Record
	store   *store
	hearts  map[Heart]*sharedHeart

	mu       sync.Mutex // guards what follows, and orders the calls of Watch and Report
	progress Progress
	ended    []bool // by record
	// unreported are the indices of the records that Report has yet to get.
	unreported []int
}

// Run calibrates the shard's records that are not finished, and writes the
// summary of all that have ended, in any shard. A record that fails becomes an
// error row, and is tried again by the next job. Run itself fails only when ctx
// ends or nothing more can be saved.
func (j Job) Run(ctx context.Context) (Tally, error) {
	s, err := j.begin()
	if err != nil {
		return Tally{}, err
	}
	defer s.store.sweep()
	todo, err := s.plan(ctx)
	if err != nil {
		return Tally{Progress: s.progress}, err
	}
	err = s.work(ctx, todo)
	tally, summaryErr := s.writeSummary(false)
	if err == nil {
		err = summaryErr
	}
	return tally, err
}

// Merge calibrates nothing, and writes the summary with a row for every record.
// One that has not ended, as when its shard ran out of time, is an error row.
func (j Job) Merge(ctx context.Context) (Tally, error) {
	j.Shard, j.Force = Shard{}, false
	s, err := j.begin()
	if err != nil {
		return Tally{}, err
	}
	defer s.store.sweep()
	todo, err := s.plan(ctx)
	for _, i := range todo {
		if err == nil {
			err = s.end(i, s.outcomeOf(s.records[i]).Summary)
		}
	}
	if err != nil {
		return Tally{Progress: s.progress}, err
	}
	return s.writeSummary(true)
}

func (j Job) begin() (*session, error) {
	if j.Shard != (Shard{}) && !j.Shard.valid() {
		return nil, errShard
	}
	key, err := j.settingsKey()
	if err = errors.Join(j.Settings.Validate(), err); err != nil {
		return nil, err
	}
	if j.Workers <= 0 {
		j.Workers = runtime.GOMAXPROCS(0)
	}
	if j.Open == nil {
		j.Open = ecgio.Read
	}
	s := &session{Job: j, records: j.Listing.Records, hearts: map[Heart]*sharedHeart{}}
	s.ended, s.unreported = make([]bool, len(s.records)), j.Shard.of(s.records)
	s.progress.Total = len(s.unreported)
	for _, i := range s.unreported {
		if h := s.records[i].Heart; s.hearts[h] == nil {
			s.hearts[h] = &sharedHeart{fingerprint: sync.OnceValue(h.fingerprint)}
		}
	}
	if s.store, err = openStore(j.Dir, key); err != nil {
		return nil, err
	}
	return s, s.store.putIgnored(j.Listing.Ignored)
}

// plan returns the records with work left, in the order to do it.
func (s *session) plan(ctx context.Context) (todo []int, err error) {
	var group errgroup.Group
	group.SetLimit(s.Workers)
	for _, i := range s.unreported {
		group.Go(func() error {
			s.ended[i] = ctx.Err() == nil && s.isFinished(s.records[i]) && !s.Force
			return ctx.Err()
		})
	}
	if err := group.Wait(); err != nil {
		return nil, err
	}
	todo = slices.DeleteFunc(slices.Clone(s.unreported), func(i int) bool { return s.ended[i] })
	groupByHeart(s.records, todo)
	s.progress.Skipped = s.progress.Total - len(todo)
	s.watch("", nil)
	return todo, s.report()
}

// isFinished also forgets an outcome that no longer holds, so that no summary shows it.
func (s *session) isFinished(r Record) bool {
	o, ok := s.store.get(r.Name)
	renamed := false
	if !ok && r.Name != r.stem && r.stem != "" { // it may have been finished before it had a namesake
		o, ok = s.store.get(r.stem)
		ok, renamed = ok && o.Summary.Input == r.Input, true
	}
	if !ok {
		return false
	}
	succeeded := o.Summary.Status == report.StatusOK
	if o.Fingerprint != s.fingerprintOf(r) || succeeded && !s.NoRuns && o.Summary.RunFile != "" && !s.store.hasRun(o) {
		os.Remove(s.store.path(r.Name))
		return false
	}
	return succeeded && (s.NoRuns || o.Summary.RunFile != "") && (!renamed || s.store.put(r.Name, o) == nil)
}

func (s *session) fingerprintOf(r Record) string {
	return fingerprint(r, s.hearts[r.Heart].fingerprint())
}

// work keeps one record in hand for each worker, and a heart only while one of them needs it.
func (s *session) work(ctx context.Context, todo []int) error {
	heartsLeft := 0
	for _, i := range todo {
		if s.hearts[s.records[i].Heart].users.Add(1) == 1 {
			heartsLeft++
		}
	}
	group, inner := errgroup.WithContext(ctx)
	group.SetLimit(s.Workers)
	for n, i := range todo {
		if inner.Err() != nil {
			break
		}
		if n > 0 && s.records[i].Heart != s.records[todo[n-1]].Heart {
			heartsLeft--
		}
		// Where there are fewer records or hearts than workers, each gets several.
		cores := coreShare{fit: max(s.Workers/(len(todo)-n), 1), tables: max(s.Workers/heartsLeft, 1)}
		group.Go(func() error { return s.do(inner, i, cores) })
	}
	if err := group.Wait(); err != nil {
		return err
	}
	return ctx.Err()
}

func (s *session) end(i int, summary report.Summary) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.ended[i] = true
	if s.progress.Done++; summary.Status != report.StatusOK {
		s.progress.Failed++
	}
	s.watch("", &summary)
	return s.report()
}

func (s *session) watch(task string, latest *report.Summary) {
	if p := s.progress; s.Watch != nil {
		p.Task, p.Latest = task, latest
		s.Watch(p)
	}
}

// report reads outcomes back from the disk, so that none waits in memory for its turn.
func (s *session) report() error {
	for s.Report != nil && len(s.unreported) > 0 && s.ended[s.unreported[0]] {
		summary := s.outcomeOf(s.records[s.unreported[0]]).Summary
		if s.unreported = s.unreported[1:]; summary.RunFile != "" {
			summary.RunFile = filepath.Join(s.Dir, summary.RunFile)
		}
		if err := s.Report(summary); err != nil {
			return err
		}
	}
	return nil
}
