// Package fsinfo asks the file system small questions, and words its errors for users.
package fsinfo

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/cardiotwin/cardiotwin/internal/safetext"
)

// IsFile reports whether a path leads to something other than a folder.
func IsFile(path string) bool {
	info, err := os.Stat(path)
	return err == nil && !info.IsDir()
}

// IsFolder reports whether a path leads to a folder.
func IsFolder(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.IsDir()
}

// Cause drops the operation and the path from an error of the file system.
func Cause(err error) error {
	if e, ok := errors.AsType[*fs.PathError](err); ok {
		return e.Err
	}
	return err
}

// IsFailure reports whether an error comes from the file system, and not from what was to be written.
func IsFailure(err error) bool {
	_, ok := errors.AsType[*fs.PathError](err)
	return ok
}

// SavedAs words the path that a run of some name was saved at. Where the run had
// to take a number, it says so, lest the older file be taken for this one.
func SavedAs(path, name string) string {
	if stem := safetext.FileName(name); strings.HasPrefix(filepath.Base(path), stem+"-") {
		return path + " (" + stem + filepath.Ext(path) + " holds another fit)"
	}
	return path
}

// WithoutGzip returns the path that a file had before it was compressed.
func WithoutGzip(path string) string {
	if ext := filepath.Ext(path); strings.EqualFold(ext, ".gz") {
		return strings.TrimSuffix(path, ext)
	}
	return path
}

// Stem returns a file's name without its extension, or its two if the last is gzip's.
func Stem(path string) string {
	name := WithoutGzip(filepath.Base(path))
	return strings.TrimSuffix(name, filepath.Ext(name))
}
