package ecgio

import (
	"archive/zip"
	"bytes"
	"errors"
	"slices"
	"strings"
)

func isZip(src *source) bool { return bytes.HasPrefix(src.head, []byte("PK\x03\x04")) }

func openZip(src *source) (*zip.Reader, error) {
	archive, err := zip.NewReader(src.data, src.data.Size())
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) { // no member is ever written out
		return nil, errors.New("its ZIP container is truncated or damaged: copy or save it again")
	}
	return archive, nil
}

// zipHolds reports whether a file is a ZIP archive with a member whose name has
// an ending. If the list at the archive's end is lost, its head must serve.
func zipHolds(src *source, ending string) bool {
	if !isZip(src) {
		return false
	}
	archive, err := openZip(src)
	if err != nil {
		return bytes.Contains(src.head, []byte(ending))
	}
	return slices.ContainsFunc(archive.File, func(f *zip.File) bool { return strings.HasSuffix(f.Name, ending) })
}
