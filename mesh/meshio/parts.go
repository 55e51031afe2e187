package meshio

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
)

// part is one of the files of a mesh that has several, with its parser.
type part struct {
	path   string
	decode func(*File, []byte) error
}

// partsOf returns the files that a path leads to, or none if its format has only one.
func partsOf(path string) (format string, parts []part, err error) {
	if parts, err = carpParts(path); parts != nil || err != nil {
		return "openCARP", parts, err
	}
	parts, err = tetgenParts(path)
	return "TetGen", parts, err
}

// Files lists the files that [Read] takes for a path: those of an openCARP or TetGen mesh,
// an Abaqus file and all that it includes, or else the path alone.
func Files(path string) (paths []string) {
	if _, parts, err := partsOf(path); err == nil && parts != nil {
		for _, part := range parts {
			paths = append(paths, part.path)
		}
		return paths
	}
	data, err := load(path, func(head []byte, size int64) error {
		if kind, _ := sniff(head, size, strings.ToLower(filepath.Ext(path))); kind.name != abaqus.name {
			return errors.ErrUnsupported // which spares reading the rest
		}
		return nil
	})
	if err == nil {
		data, _ = plainText(data)
		_, paths, _ = withIncludes(data, filepath.Dir(path))
	}
	return append([]string{path}, paths...)
}

// sibling returns the file with a name and an extension in either case, or "".
func sibling(name, extension string) string {
	for _, path := range []string{name + extension, name + strings.ToUpper(extension)} {
		if isRegular(path) {
			return path
		}
	}
	return ""
}

func isRegular(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.Mode().IsRegular()
}

// readParts names the file at fault in its errors, unless that is the one given.
func readParts(given, format string, parts []part) (*File, error) {
	f := &File{Format: format}
	for _, part := range parts {
		data, err := load(part.path, nil)
		if err == nil {
			data, err = plainText(data)
		}
		if err == nil {
			err = part.decode(f, data)
		}
		if err != nil && part.path != given {
			err = fmt.Errorf("%s: %w", filepath.Base(part.path), err)
		}
		if err != nil {
			return nil, err
		}
	}
	return f, nil
}
