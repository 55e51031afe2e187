package live

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"sync"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/cardiotwin/cardiotwin/internal/atomicfile"
	"github.com/cardiotwin/cardiotwin/internal/fsinfo"
	"github.com/cardiotwin/cardiotwin/tui/internal/screen"
	"github.com/cardiotwin/cardiotwin/tui/internal/view"
	"github.com/cardiotwin/cardiotwin/twin"
	"github.com/cardiotwin/cardiotwin/twin/record"
)

// File is a run and the place where it is kept. It is safe for concurrent use.
type File struct {
	runner *Runner
	// writing is held through a save, and mu only for a moment, so that no frame waits for the disk.
	writing sync.Mutex

	mu      sync.Mutex
	run     *record.Run // nil until the calibration has ended
	parts   map[string][]byte
	path    string
	savedAs string // path, in the words of the last save
	dirty   bool   // the disk lacks something
	written bool   // by this session
	err     error
}

// Status returns the file's path, which is empty before the first save, and why the last save failed.
func (f *File) Status() (path string, err error) {
	f.mu.Lock()
	defer f.mu.Unlock()
	return f.path, f.err
}

// savedPath is empty unless this session has written the file.
func (f *File) savedPath() string {
	f.mu.Lock()
	defer f.mu.Unlock()
	if !f.written {
		return ""
	}
	return f.path
}

// lightened returns a File with the same path and no run, if the disk has all of this one; or else f itself.
func (f *File) lightened() *File {
	if !f.writing.TryLock() { // the save under way may yet fail
		return f
	}
	defer f.writing.Unlock()
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.run == nil || f.dirty {
		return f
	}
	return &File{runner: f.runner, path: f.path, savedAs: f.savedAs, written: f.written}
}

// AddPart adds a part to the state and the run, and returns the command that saves it.
func (f *File) AddPart(s *view.State, part screen.SavePart) tea.Cmd {
	s.Parts = view.WithPart(s.Parts, part.Name, part.Data)
	f.runner.keep(f)
	f.mu.Lock()
	defer f.mu.Unlock()
	f.parts, f.dirty = view.WithPart(f.parts, part.Name, part.Data), true
	if f.run == nil {
		return nil
	}
	return func() tea.Msg { f.save(f.runner.Folder(), true); return f.notice() }
}

// finish gives the file the run that a calibration has made.
func (f *File) finish(run *record.Run) {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.run, f.dirty = run, true
}

// save writes what the disk lacks: over the run's own file if inPlace allows, and else into dir.
func (f *File) save(dir string, inPlace bool) {
	f.writing.Lock()
	defer f.writing.Unlock()
	f.mu.Lock()
	if f.run == nil || !f.dirty {
		f.mu.Unlock()
		return
	}
	run, path := *f.run, f.path
	for name, data := range f.parts {
		run.Parts = view.WithPart(run.Parts, name, data)
	}
	f.dirty = false
	f.mu.Unlock()

	var err error
	savedAs := path
	if path == "" || !inPlace || rewrite(path, &run) != nil {
		path, err = record.Save(dir, &run)
		savedAs = fsinfo.SavedAs(path, run.Name)
	}
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.err = err; err != nil {
		f.dirty = true
		return
	}
	f.path, f.savedAs, f.written = path, savedAs, true
}

// rewrite replaces a file with the same run and more parts. Another program may have put a different run there.
func rewrite(path string, run *record.Run) error {
	old, err := record.Open(path)
	if err != nil {
		return err
	}
	sameMap := func(a, b *twin.Member) bool { return a.Seed == b.Seed && a.Fit.RMSEMV == b.Fit.RMSEMV }
	if !slices.EqualFunc(old.Result.Members, run.Result.Members, sameMap) {
		return errors.New("the file holds another run")
	}
	for name, data := range run.Parts {
		old.Parts = view.WithPart(old.Parts, name, data)
	}
	return atomicfile.Write(path, func(w io.Writer) error { return record.Write(w, old) })
}

func (f *File) notice() screen.Notice {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.err != nil {
		return screen.Notice{Text: fmt.Sprintf("Not saved; S saves elsewhere: %v", f.err), Failed: true}
	}
	return screen.Notice{Text: "Saved " + f.savedAs, Saved: true}
}
