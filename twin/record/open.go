package record

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strings"

	"github.com/cardiotwin/cardiotwin/ecg"
)

// Open reads a saved run. The lengths and indices in what it returns agree with
// each other. Its text is as the file has it, and may hold control codes.
func Open(path string) (*Run, error) {
	file, size, err := openFile(path)
	if err != nil {
		return nil, fmt.Errorf("%s: %w%s", path, err, advice(err))
	}
	defer file.Close()
	run, err := Read(file, size)
	if err != nil {
		return nil, fmt.Errorf("%s: %w%s", path, err, advice(err))
	}
	return run, nil
}

func advice(err error) string {
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return "; check the path"
	case errors.Is(err, ErrNotRun):
		return "; give a " + Extension + " file that a calibration wrote"
	case errors.Is(err, ErrDamaged), errors.Is(err, ErrTooLarge):
		return "; copy it again or repeat the calibration"
	case errors.Is(err, ErrNewer):
		return "; update cardiotwin"
	}
	return ""
}

// openFile opens only regular files: a pipe could block for ever.
func openFile(path string) (*os.File, int64, error) {
	info, err := os.Stat(path)
	if err != nil {
		return nil, 0, errors.Unwrap(err)
	}
	if !info.Mode().IsRegular() {
		return nil, 0, ErrNotRun
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, 0, errors.Unwrap(err)
	}
	return file, info.Size(), nil
}

// Read is Open for a run that is not in a file of its own.
func Read(file io.ReaderAt, size int64) (*Run, error) {
	r, head, err := readManifest(file, size)
	if err != nil {
		return nil, err
	}
	run := &Run{Name: head.Name, Input: head.Input, Hashes: head.Hashes, Program: head.Program, Target: new(ecg.Target)}
	r.json("settings.json", &run.Settings)
	r.json("target.json", run.Target)
	run.Heart = readHeart(r)
	if r.has(heartWarningsName) {
		r.json(heartWarningsName, &run.HeartWarnings)
	}
	run.Result = readResult(r, len(run.Heart.Nodes), run.Target.Leads.Len())
	readRecovery(r, run.Result, len(run.Heart.Nodes), run.Target)
	if r.err != nil {
		return nil, r.err
	}
	if err := run.check(); err != nil {
		return nil, damaged("%v", err)
	}
	run.History = readHistory(r, run)
	for entry := range r.entries {
		if name, ok := strings.CutPrefix(entry, partsFolder); ok && validPart(name) {
			if run.Parts == nil {
				run.Parts = make(map[string][]byte)
			}
			run.Parts[name] = r.bytes(entry)
		}
	}
	if r.err != nil {
		return nil, r.err
	}
	return run, nil
}

func readManifest(file io.ReaderAt, size int64) (*reader, manifest, error) {
	var head manifest
	if size > 2*MaxBytes {
		return nil, head, fmt.Errorf("%w: over %d MiB", ErrTooLarge, MaxBytes>>20)
	}
	r, err := newReader(file, size)
	if err != nil {
		return nil, head, err
	}
	if !r.has(manifestName) {
		return nil, head, ErrNotRun
	}
	// A newer version may change the other fields' types, and so fail to decode.
	r.json(manifestName, &head)
	switch {
	case head.Format == formatName && head.Version > FormatVersion:
		return nil, head, fmt.Errorf("%w (version %d, and this program reads up to %d)", ErrNewer, head.Version, FormatVersion)
	case r.err == nil && head.Format != formatName:
		return nil, head, ErrNotRun
	case head.Version < 1:
		r.fail("it has no format version")
	}
	for _, name := range head.Entries {
		if !r.has(name) {
			r.fail("%q is missing", name)
		}
	}
	return r, head, r.err
}

// savedID returns the ID of the run at path, or "" if there is none.
func savedID(path string) string {
	file, size, err := openFile(path)
	if err != nil {
		return ""
	}
	defer file.Close()
	_, head, err := readManifest(file, size)
	if err != nil {
		return ""
	}
	return head.ID
}
