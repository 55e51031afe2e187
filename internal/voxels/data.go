package voxels

import (
	"bufio"
	"bytes"
	"compress/bzip2"
	"compress/gzip"
	"compress/zlib"
	"context"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"path"
	"regexp"
	"strconv"
	"strings"

	"github.com/cardiotwin/cardiotwin/internal/fsinfo"
)

// encoding is how the voxels are stored.
type encoding int

const (
	raw      encoding = iota
	deflated          // with the wrapping of gzip or of zlib
	bzipped
	decimal
	hexadecimal
)

// maxFiles bounds the data files of one header.
const maxFiles = 10_000

var numberedName = regexp.MustCompile(`^(\S*%0?\d?d[^\s%]*)\s+(-?\d{1,6})\s+(-?\d{1,6})\s+(-?\d{1,6})(\s+\d)?$`)

// dataFiles reads the name of a detached header's data, in the three forms that NRRD and
// MetaImage share: one name, a pattern with its first, last and step, or LIST and a name on each line after.
func dataFiles(text string, lines *lineReader) (names []string) {
	if text == "LIST" || strings.HasPrefix(text, "LIST ") {
		for name, ok := lines.next(); ok && len(names) <= maxFiles; name, ok = lines.next() {
			if name != "" {
				names = append(names, name)
			}
		}
	} else if m := numberedName.FindStringSubmatch(text); m != nil && strings.Count(text, "%") == 1 {
		n, _ := strconv.Atoi(m[2])
		last, _ := strconv.Atoi(m[3])
		step, _ := strconv.Atoi(m[4])
		for ; step != 0 && (last-n)*step >= 0 && len(names) <= maxFiles; n += step {
			names = append(names, fmt.Sprintf(m[1], n))
		}
	}
	if names == nil {
		return []string{text}
	}
	return names
}

func (h *header) readFrames(ctx context.Context, s *source) ([]Frame, error) {
	c, total := newCollector(h), h.Len()*h.volumes
	if h.files == nil {
		err := h.readShare(ctx, s, c, total, h.skipExpanded)
		return c.finish(), err
	}
	if len(h.files) > maxFiles || total%len(h.files) != 0 {
		return nil, fmt.Errorf("the voxels cannot be shared evenly among the header's %d data files; export the label map as one file", len(h.files))
	}
	folder, err := s.folder()
	if err != nil {
		return nil, err
	}
	for _, name := range h.files {
		if err := h.readDetached(ctx, folder, name, c, total/len(h.files)); err != nil {
			return nil, fmt.Errorf("its data file %.80q: %w", name, err)
		}
	}
	return c.finish(), nil
}

var errOutside = errors.New("it lies outside the header's folder, and is not read; put it beside the header, and name it there without a folder")

// findData returns the path within a folder of a data file that a header names, and its size.
func findData(folder fs.FS, name string) (string, int64, error) {
	if name = path.Clean(strings.ReplaceAll(name, `\`, "/")); !fs.ValidPath(name) || strings.Contains(name, ":/") {
		return "", 0, errOutside
	}
	info, err := fs.Stat(folder, name)
	if errors.Is(err, fs.ErrNotExist) {
		// A pair of files is often compressed afterwards.
		name += ".gz"
		info, err = fs.Stat(folder, name)
	}
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return "", 0, errors.New("it is missing; put it beside the header")
	case errors.Is(err, fs.ErrPermission):
		return "", 0, fs.ErrPermission
	case err != nil: // a link that leads out of the folder
		return "", 0, errOutside
	case !info.Mode().IsRegular():
		return "", 0, errors.New("it is not a regular file")
	}
	return name, info.Size(), nil
}

func (h *header) readDetached(ctx context.Context, folder fs.FS, name string, c *collector, count int) error {
	name, size, err := findData(folder, name)
	if err != nil {
		return err
	}
	withFile := func(read func(*source) error) error {
		file, err := folder.Open(name)
		if err != nil {
			return fsinfo.Cause(err)
		}
		defer file.Close()
		if h.encoding == raw && strings.HasSuffix(name, ".gz") {
			return read(newSource(file, name, size))
		}
		return read(&source{Reader: bufio.NewReader(file), most: size})
	}
	skip := h.skipExpanded
	if h.atEnd && h.encoding != decimal {
		// Only reading a compressed file tells its length.
		err := withFile(func(s *source) error {
			r, err := h.dataOf(s)
			if err != nil {
				return err
			}
			length, err := io.Copy(io.Discard, io.LimitReader(r, maxBytes))
			skip = max(length-int64(count)*int64(h.sample.bytes), 0)
			return err
		})
		if err != nil {
			return damaged(err)
		}
	}
	return withFile(func(s *source) error { return h.readShare(ctx, s, c, count, skip) })
}

// readShare reads count values from one file, which start skip bytes into its expanded data.
func (h *header) readShare(ctx context.Context, s *source, c *collector, count int, skip int64) error {
	need, most := int64(count)*int64(h.sample.bytes), s.most
	switch h.encoding {
	case deflated:
		most *= maxDeflateRatio
	case decimal:
		need = int64(count)
	case bzipped: // whose ratio has no useful bound
		most = maxBytes
	}
	if need > most || skip > most-need || h.skipStored > s.most {
		return errCutShort
	}
	r, err := h.dataOf(s)
	if err == nil {
		_, err = io.CopyN(io.Discard, r, skip)
	}
	if err != nil {
		return damaged(err)
	}
	if h.encoding == decimal {
		return c.readDecimal(ctx, r, count)
	}
	if err := c.readBinary(ctx, r, count); err != nil {
		return err
	}
	// A compressed stream checks its sum only when it is read to its end.
	switch _, err := io.CopyN(io.Discard, r, 1); {
	case err == nil && h.atEnd:
		return errors.New("the header puts the voxels at the end of the file, after other data; save the label map again without a byte skip")
	case err != nil && err != io.EOF && h.encoding != hexadecimal:
		return damaged(err)
	}
	return nil
}

// dataOf skips the lines and the stored bytes that come before a file's data, and expands the rest.
func (h *header) dataOf(s *source) (io.Reader, error) {
	for lines := h.skipLines; lines > 0; {
		if c, err := s.ReadByte(); err != nil {
			return nil, err
		} else if c == '\n' {
			lines--
		}
	}
	if _, err := io.CopyN(io.Discard, s, h.skipStored); err != nil {
		return nil, err
	}
	return h.encoding.expand(s.Reader)
}

func (e encoding) expand(r *bufio.Reader) (io.Reader, error) {
	switch e {
	case deflated:
		if head, _ := r.Peek(2); !bytes.Equal(head, gzipMagic) {
			return zlib.NewReader(r)
		}
		return gzip.NewReader(r)
	case bzipped:
		return bzip2.NewReader(r), nil
	case hexadecimal:
		return hex.NewDecoder(withoutSpace{r}), nil
	}
	return r, nil
}

// withoutSpace drops the white space from a text.
type withoutSpace struct{ io.Reader }

func (w withoutSpace) Read(p []byte) (kept int, err error) {
	n, err := w.Reader.Read(p)
	for _, c := range p[:n] {
		if c > ' ' {
			p[kept] = c
			kept++
		}
	}
	return kept, err
}
