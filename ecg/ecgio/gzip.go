package ecgio

import (
	"bytes"
	"compress/gzip"
	"errors"
	"io"
	"path/filepath"
	"strings"

	"github.com/cardiotwin/cardiotwin/ecg/ecgio/internal/inflate"
	"github.com/cardiotwin/cardiotwin/internal/fsinfo"
)

// isGzip allows for a WFDB signal file whose first samples look like the signature.
func isGzip(src *source) bool {
	return bytes.HasPrefix(src.head, []byte("\x1f\x8b\x08")) && !isWFDBSignal(src)
}

// innerExtension returns a file's extension in lower case, or that of the file within a gzip file.
func innerExtension(path string) string {
	return strings.ToLower(filepath.Ext(fsinfo.WithoutGzip(path)))
}

// unwrap returns the file within a gzip file, and any other file as it is.
// Content that is in no format of ECG is unpacked no further than its head.
func unwrap(src *source) (*source, error) {
	if !isGzip(src) {
		return src, nil
	}
	inner, err := gzipHead(src)
	if err != nil {
		return nil, err
	}
	if _, ok := formatOf(inner); !ok && !isZip(inner) {
		return inner, nil
	}
	if isWFDBHeader(inner) || isWFDBSignal(inner) {
		return nil, errors.New("it is a compressed part of a WFDB record, which has several files: unpack them all")
	}
	return gzipContent(src)
}

// gzipContent returns all of the file within a gzip file.
func gzipContent(src *source) (*source, error) {
	data, err := inflate.All(inflate.MaxBytes, src.gunzip)
	return &source{path: fsinfo.WithoutGzip(src.path), data: inMemory(data), head: data[:min(len(data), headBytes)]}, err
}

// gzipHead returns the start of the file within a gzip file.
func gzipHead(src *source) (*source, error) {
	r, err := src.gunzip()
	if err != nil {
		return nil, inflate.ErrDamaged
	}
	head, err := io.ReadAll(io.LimitReader(r, headBytes))
	if err != nil {
		return nil, inflate.ErrDamaged
	}
	return &source{path: fsinfo.WithoutGzip(src.path), data: inMemory(head), head: head}, nil
}

func (s *source) gunzip() (io.Reader, error) {
	return gzip.NewReader(io.NewSectionReader(s.data, 0, s.data.Size()))
}

func inMemory(data []byte) *io.SectionReader {
	return io.NewSectionReader(bytes.NewReader(data), 0, int64(len(data)))
}
