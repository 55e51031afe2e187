package cohort

import (
	"cmp"
	"context"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/cardiotwin/cardiotwin/ecg/ecgio"
	"github.com/cardiotwin/cardiotwin/internal/ecginput"
	"github.com/cardiotwin/cardiotwin/internal/fsinfo"
	"github.com/cardiotwin/cardiotwin/twin/record"
)

// Listing is what Find found.
type Listing struct {
	// Records are in the order of the inputs, and by name within a folder.
	Records []Record
	// Ignored holds the paths of the files in folders that are part of no recording.
	Ignored []string
	// Columns holds, by the path of each manifest, the columns that were read, and IgnoredColumns the others.
	Columns, IgnoredColumns map[string][]string
}

type finder struct {
	Listing
	ctx   context.Context
	heart Heart
	// walked and listed go by paths with no links in them.
	walked map[string]bool
	listed map[identity]bool
}

type identity struct {
	path, name string
	heart      Heart
	overrides  ecginput.Overrides
}

// Find lists each recording once. An input is a folder, which is searched with
// all that is in it and not hidden, a manifest, or an ECG. Records get the given
// heart unless a manifest says otherwise. What is damaged or missing is listed
// too, so that it becomes an error row.
func Find(ctx context.Context, inputs []string, heart Heart) (*Listing, error) {
	f := &finder{ctx: ctx, heart: heart, walked: map[string]bool{}, listed: map[identity]bool{}}
	f.Columns, f.IgnoredColumns = map[string][]string{}, map[string][]string{}
	for _, input := range inputs {
		if fsinfo.IsFolder(input) {
			f.walk(input)
		} else if !IsManifest(input) {
			f.addNamed(Record{Input: input, Heart: heart}, "")
		} else if err := f.addManifest(input); err != nil {
			return nil, fmt.Errorf("%s: %w", input, err)
		}
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
	}
	if len(f.Records) == 0 {
		return nil, fmt.Errorf("%s: no ECG was found there; check the path, or ask cardiotwin inspect why a file is none", strings.Join(inputs, ", "))
	}
	nameAll(f.Records)
	return &f.Listing, nil
}

// addNamed adds a recording that the user named, by any of its files.
func (f *finder) addNamed(r Record, name string) {
	main := r.Input
	if files, err := ecgio.Files(r.Input); err == nil {
		main = files[0]
	}
	f.add(r, main, name)
}

func (f *finder) add(r Record, main, name string) {
	if id := (identity{resolved(main), name, r.Heart, r.overrides}); !f.listed[id] {
		f.listed[id] = true
		r.stem = stemOf(cmp.Or(name, defaultName(main)))
		r.Name = r.stem
		f.Records = append(f.Records, r)
	}
}

func resolved(path string) string {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	return absolute(path)
}

// walk follows links, since a cohort is often put together from them.
func (f *finder) walk(dir string) {
	place := resolved(dir)
	if f.walked[place] || f.ctx.Err() != nil {
		return
	}
	f.walked[place] = true
	entries, err := os.ReadDir(dir)
	if err != nil {
		fault := fmt.Errorf("%s: cannot list the folder: %w; check its permissions", dir, fsinfo.Cause(err))
		f.add(Record{Input: dir, Heart: f.heart, fault: fault}, dir, "")
	}
	var files, folders []string
	for _, entry := range entries {
		path := filepath.Join(dir, entry.Name())
		switch {
		case strings.HasPrefix(entry.Name(), "."), entry.Name() == "lost+found":
		case entry.IsDir(), entry.Type()&fs.ModeSymlink != 0 && fsinfo.IsFolder(path):
			folders = append(folders, path)
		case filepath.Ext(path) != record.Extension && entry.Name() != SummaryName && entry.Name() != PageName:
			files = append(files, path)
		}
	}
	f.addFiles(files)
	for _, folder := range folders {
		f.walk(folder)
	}
}

// addFiles reads WFDB and CardioLab headers first, which spares opening a record's
// other files and keeps its segments from counting as records.
func (f *finder) addFiles(paths []string) {
	parts := make(map[string]bool)
	for _, path := range paths {
		if hasExtension(path, ".hea", ".inf") && f.ctx.Err() == nil {
			files, _ := ecgio.Files(path) // a header that is damaged fails again when it is read
			for _, part := range files[min(1, len(files)):] {
				parts[part] = true
			}
		}
	}
	for _, path := range paths {
		switch {
		case parts[path], f.ctx.Err() != nil:
		case ecgio.Sniff(path), isLost(path):
			f.add(Record{Input: path, Heart: f.heart}, path, "")
		default:
			f.Ignored = append(f.Ignored, path)
		}
	}
}

// isLost reports whether a file is named like an ECG but has no content to tell
// by: it is empty, or a link to nothing.
func isLost(path string) bool {
	if !hasExtension(path, ".hea", ".scp", ".edf", ".bdf", ".dcm", ".xml", ".csv", ".xlsx", ".mat", ".npy", ".npz") {
		return false
	}
	file, err := os.Stat(path)
	return err != nil || file.Mode().IsRegular() && file.Size() == 0
}

func hasExtension(path string, extensions ...string) bool {
	return slices.Contains(extensions, strings.ToLower(filepath.Ext(path)))
}
