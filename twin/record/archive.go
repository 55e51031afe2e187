package record

import (
	"archive/zip"
	"bytes"
	"encoding/json"
	"fmt"
	"hash"
	"io"
	"time"

	"github.com/cardiotwin/cardiotwin/internal/finitejson"
	"github.com/cardiotwin/cardiotwin/internal/parallel"
)

const (
	maxEntries   = 4096
	maxJSONBytes = 64 << 20
	// maxJSONItems bounds the objects, arrays and strings in one entry: three
	// bytes of text can otherwise ask for hundreds of bytes of memory.
	maxJSONItems = 4_000_000
	// maxJSONObjects bounds the objects alone, which are the largest.
	maxJSONObjects = 400_000
	// maxDeflateRatio is more than the deflate format can reach.
	maxDeflateRatio = 1100
)

// entryTime dates every entry, so that a run does not tell when a patient was seen.
var entryTime = time.Date(2000, time.January, 1, 0, 0, 0, 0, time.UTC)

// writer adds entries to a zip. After the first error it does nothing.
type writer struct {
	zip *zip.Writer
	// digest, while set, takes in every entry.
	digest hash.Hash
	names  []string
	total  int
	err    error
}

func newWriter(w io.Writer) *writer {
	z := zip.NewWriter(w)
	z.RegisterCompressor(zip.Deflate, func(w io.Writer) (io.WriteCloser, error) { return deflater{w}, nil })
	return &writer{zip: z}
}

// add writes an entry by zip.Deflate or zip.Store. The latter suits
// floating-point arrays, which shrink too little to pay for the time.
func (w *writer) add(name string, method uint16, data []byte) {
	if w.total += len(data); w.err == nil && w.total > MaxBytes {
		w.err = fmt.Errorf("%w: over %d MiB; use fewer runs or a coarser mesh", ErrTooLarge, MaxBytes>>20)
	}
	if w.err != nil {
		return
	}
	w.names = append(w.names, name)
	parallel.Do(func() {
		if w.digest != nil {
			fmt.Fprintln(w.digest, name, len(data))
			w.digest.Write(data)
		}
	}, func() {
		var entry io.Writer
		if entry, w.err = w.zip.CreateHeader(&zip.FileHeader{Name: name, Method: method, Modified: entryTime}); w.err == nil {
			_, w.err = entry.Write(data)
		}
	})
}

func (w *writer) json(name string, v any) {
	if w.err != nil {
		return
	}
	var text []byte
	if text, w.err = finitejson.Marshal(v); w.err == nil {
		w.err = checkJSONSize(name, text)
	}
	w.add(name, zip.Deflate, text)
}

func (w *writer) close() error {
	if w.err != nil {
		return w.err
	}
	return w.zip.Close()
}

func checkJSONSize(name string, text []byte) error {
	objects := bytes.Count(text, []byte("{"))
	items := objects + bytes.Count(text, []byte("[")) + bytes.Count(text, []byte(`"`))/2
	if len(text) > maxJSONBytes || objects > maxJSONObjects || items > maxJSONItems {
		return fmt.Errorf("%w: %s holds more than any calibration writes", ErrTooLarge, name)
	}
	return nil
}

// reader takes entries from a zip. After the first error it returns nothing.
type reader struct {
	entries map[string]*zip.File
	err     error
}

// newReader checks the sizes that the entries declare. archive/zip then holds
// each entry to its word, and checks its CRC.
func newReader(file io.ReaderAt, size int64) (*reader, error) {
	z, err := zip.NewReader(file, size)
	if err != nil {
		if start := make([]byte, 4); readsAt(file, start) && string(start) == "PK\x03\x04" {
			return nil, damaged("it is cut short")
		}
		return nil, ErrNotRun
	}
	if len(z.File) > maxEntries {
		return nil, fmt.Errorf("%w: it has over %d entries", ErrTooLarge, maxEntries)
	}
	r := &reader{entries: make(map[string]*zip.File)}
	var total uint64
	for _, entry := range z.File {
		if total += min(entry.UncompressedSize64, MaxBytes+1); total > MaxBytes {
			return nil, fmt.Errorf("%w: it expands to over %d MiB", ErrTooLarge, MaxBytes>>20)
		}
		if entry.CompressedSize64 > uint64(size) || entry.UncompressedSize64 > maxDeflateRatio*entry.CompressedSize64 {
			return nil, damaged("%q declares an impossible size", entry.Name)
		}
		if r.has(entry.Name) {
			return nil, damaged("%q is there twice", entry.Name)
		}
		r.entries[entry.Name] = entry
	}
	return r, nil
}

func readsAt(file io.ReaderAt, start []byte) bool {
	n, _ := file.ReadAt(start, 0)
	return n == len(start)
}

func damaged(format string, args ...any) error {
	return fmt.Errorf("%w: %s", ErrDamaged, fmt.Sprintf(format, args...))
}

func (r *reader) fail(format string, args ...any) {
	if r.err == nil {
		r.err = damaged(format, args...)
	}
}

func (r *reader) has(name string) bool { return r.entries[name] != nil }

func (r *reader) bytes(name string) []byte {
	if !r.has(name) {
		r.fail("%s is missing", name)
	}
	if r.err != nil {
		return nil
	}
	entry, err := r.entries[name].Open()
	if err != nil {
		r.fail("%q: %v", name, err)
		return nil
	}
	defer entry.Close()
	data := bytes.NewBuffer(make([]byte, 0, r.entries[name].UncompressedSize64+bytes.MinRead))
	if _, err := data.ReadFrom(entry); err != nil {
		r.fail("%q: %v", name, err)
		return nil
	}
	return data.Bytes()
}

func (r *reader) json(name string, v any) {
	text := r.bytes(name)
	if r.err == nil {
		r.err = checkJSONSize(name, text)
	}
	if r.err != nil {
		return
	}
	if err := json.Unmarshal(text, v); err != nil {
		r.fail("%s: %v", name, err)
	}
}
