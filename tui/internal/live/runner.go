// Package live runs calibrations in the background, feeds their events to the
// screens, and saves them.
package live

import (
	"cmp"
	"fmt"
	"slices"
	"sync"

	"github.com/cardiotwin/cardiotwin/tui/internal/screen"
	"github.com/cardiotwin/cardiotwin/twin/record"
)

// Runner starts a session's calibrations and knows what became of them. They
// save themselves, so nothing that happens to the screen can lose one.
type Runner struct {
	Workers int
	OutDir  string
	// SpareDir takes, as the session ends, a run that OutDir still refuses. Empty stands for none.
	SpareDir string

	running sync.WaitGroup
	writing sync.Mutex // held by Finish
	mu      sync.Mutex // guards OutDir once a calibration has begun, and what follows
	files   []*File
	failure error // of the latest calibration
}

// Opened returns the File of a run that was read from path.
func (r *Runner) Opened(run *record.Run, path string) *File {
	return &File{runner: r, run: run, path: path}
}

// keep makes the runner answer for a file. Of the others that are safely
// on the disk it keeps only the paths, so that a long session holds no old runs.
func (r *Runner) keep(f *File) {
	r.mu.Lock()
	defer r.mu.Unlock()
	for i, old := range r.files {
		if old != f {
			r.files[i] = old.lightened()
		}
	}
	if !slices.Contains(r.files, f) {
		r.files = append(r.files, f)
	}
}

func (r *Runner) kept() []*File {
	r.mu.Lock()
	defer r.mu.Unlock()
	return slices.Clone(r.files)
}

// Folder returns where runs are saved now.
func (r *Runner) Folder() string {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.OutDir
}

// Unsaved returns why a run is not on the disk, or nil if every save has worked.
func (r *Runner) Unsaved() error {
	for _, f := range r.kept() {
		if _, err := f.Status(); err != nil {
			return err
		}
	}
	return nil
}

// SaveIn tries the failed saves again in dir, and returns the notice of the last. If they work, later runs go there too.
func (r *Runner) SaveIn(dir string) (notice screen.Notice, err error) {
	for _, f := range r.kept() {
		if _, failed := f.Status(); failed == nil {
			continue
		}
		f.save(dir, false)
		if _, err = f.Status(); err != nil {
			return screen.Notice{}, err
		}
		notice = f.notice()
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	r.OutDir = dir
	return notice, nil
}

// Finish does some writing that the session should not end in the middle of.
func (r *Runner) Finish(write func() error) error {
	r.writing.Lock()
	defer r.writing.Unlock()
	return write()
}

// Wait waits for every calibration to end, and tries once more any save that
// failed. It returns the saved paths and the first failure.
func (r *Runner) Wait() (saved []string, err error) {
	r.running.Wait()
	r.writing.Lock()
	defer r.writing.Unlock()
	for _, f := range r.kept() {
		f.save(r.Folder(), true)
		if _, failed := f.Status(); failed != nil {
			err = cmp.Or(err, r.rescue(f, failed))
		}
		if path := f.savedPath(); path != "" && !slices.Contains(saved, path) {
			saved = append(saved, path)
		}
	}
	return saved, cmp.Or(err, r.failure)
}

// rescue saves a run in SpareDir, and adds what became of it to the error.
func (r *Runner) rescue(f *File, failed error) error {
	if r.SpareDir == "" {
		return failed
	}
	f.save(r.SpareDir, false)
	if path, err := f.Status(); err == nil {
		return fmt.Errorf("%w; it is in %s instead, so move it from there", failed, path)
	}
	return failed
}
