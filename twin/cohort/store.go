package cohort

import (
	"archive/zip"
	"bufio"
	"encoding/gob"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"syscall"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/internal/atomicfile"
	"github.com/cardiotwin/cardiotwin/internal/fsinfo"
	"github.com/cardiotwin/cardiotwin/internal/safetext"
	"github.com/cardiotwin/cardiotwin/twin/report"
)

// stateFolder holds, in a folder for each set of settings, an outcome for each record.
const stateFolder = ".cohort"

// outcome is how the work on a record ended. It is stored as a gob, which
// unlike JSON gives an undefined figure back as it was.
type outcome struct {
	// Fingerprint is that of the files that were read.
	Fingerprint string
	Program     string
	// Summary has the run's file without its folder, which may move.
	Summary report.Summary
}

// store is a cohort's folder.
type store struct {
	dir, outcomes string
	// leftovers are the temporary files that were there at the start.
	leftovers []string
}

// openStore fails now, rather than after the first record, if nothing can be saved.
func openStore(dir, settings string) (*store, error) {
	s := &store{dir: dir, outcomes: filepath.Join(dir, stateFolder, settings)}
	if err := checkSummary(filepath.Join(dir, SummaryName)); err != nil {
		return nil, err
	}
	if err := os.MkdirAll(s.outcomes, 0o777); err != nil {
		return nil, s.failure(err)
	}
	for _, folder := range []string{dir, filepath.Join(dir, stateFolder), s.outcomes} {
		entries, _ := os.ReadDir(folder)
		for _, entry := range entries {
			if strings.HasPrefix(entry.Name(), atomicfile.TempPrefix) {
				s.leftovers = append(s.leftovers, filepath.Join(folder, entry.Name()))
			}
		}
	}
	return s, s.write(filepath.Join(s.outcomes, "README"), func(w io.Writer) error {
		_, err := io.WriteString(w, "cardiotwin notes here which records are finished. Without these files it calibrates them again.\n")
		return err
	})
}

// sweep removes what killed processes left. A file that was being written at
// the start has almost surely gone since, and if not, its writer tries again.
func (s *store) sweep() {
	for _, path := range s.leftovers {
		os.Remove(path)
	}
}

// persist repeats a write whose temporary file another shard swept away.
func (s *store) persist(write func() error) (err error) {
	for range 3 {
		if err = write(); !errors.Is(err, fs.ErrNotExist) && !errors.Is(err, syscall.ESTALE) {
			break
		}
	}
	if err != nil {
		return s.failure(err)
	}
	return nil
}

func (s *store) write(path string, fill func(io.Writer) error) error {
	return s.persist(func() error { return atomicfile.Write(path, fill) })
}

// errDisk marks a failure of the file system, which every later record would meet too.
var errDisk = errors.New("cannot save there")

func (s *store) failure(err error) error {
	if !fsinfo.IsFailure(err) {
		return err
	}
	return fmt.Errorf("%s: %w: %w; free some space or check the folder, then run the same command to go on", s.dir, errDisk, fsinfo.Cause(err))
}

func (s *store) path(name string) string { return filepath.Join(s.outcomes, name+".gob") }

func (s *store) put(name string, o outcome) error {
	// A gob would also keep the maps of recovery, which no summary shows and which are some sixty times the rest.
	if whole := o.Summary.Repolarisation; whole != nil {
		p := *whole
		p.Mean, p.Sigma, p.Low, p.High, p.APD = nil, nil, nil, nil, nil
		o.Summary.Repolarisation = &p
	}
	return s.write(s.path(name), func(w io.Writer) error { return gob.NewEncoder(w).Encode(o) })
}

// stackFile is where, within the cohort's folder, a record's panic leaves its stack.
func stackFile(name string) string { return filepath.Join(stateFolder, name+".fault.txt") }

func (s *store) putStack(name, stack string) error {
	return s.write(filepath.Join(s.dir, stackFile(name)), func(w io.Writer) error {
		_, err := io.WriteString(w, stack)
		return err
	})
}

// get takes an outcome that is damaged for none.
func (s *store) get(name string) (o outcome, ok bool) {
	file, err := os.Open(s.path(name))
	if err != nil {
		return o, false
	}
	defer file.Close()
	if gob.NewDecoder(bufio.NewReader(file)).Decode(&o) != nil {
		return o, false
	}
	// A gob drops what is empty, which JSON would then show as null.
	if o.Summary.Warnings == nil {
		o.Summary.Warnings = []ecg.Warning{}
	}
	if fit := o.Summary.Fit; fit != nil && fit.LeftOut == nil {
		fit.LeftOut = map[string]float64{}
	}
	return o, true
}

// hasRun reports whether an outcome's run is there, and not cut short.
func (s *store) hasRun(o outcome) bool {
	archive, err := zip.OpenReader(filepath.Join(s.dir, o.Summary.RunFile))
	if err == nil {
		archive.Close()
	}
	return err == nil
}

// IgnoredPath returns where a job in dir lists the files that were taken for no ECG.
func IgnoredPath(dir string) string { return filepath.Join(dir, stateFolder, "ignored.txt") }

func (s *store) putIgnored(paths []string) error {
	return s.write(IgnoredPath(s.dir), func(w io.Writer) error {
		for _, path := range paths {
			if _, err := fmt.Fprintln(w, safetext.Terminal(path)); err != nil {
				return err
			}
		}
		return nil
	})
}
