package record

import (
	"bytes"
	"compress/flate"
	"io"
	"slices"
	"sync"

	"github.com/cardiotwin/cardiotwin/internal/parallel"
)

// deflater compresses each write in pieces, side by side. A piece ends with a flush,
// which leaves the stream on a whole byte, so the pieces join into one stream.
// Their size is fixed, so that the bytes do not depend on the cores.
type deflater struct{ to io.Writer }

const pieceBytes = 1 << 20

var flateWriters = sync.Pool{New: func() any {
	w, _ := flate.NewWriter(nil, flate.BestSpeed) // only an unknown level fails
	return w
}}

func (d deflater) Write(data []byte) (int, error) {
	plain := slices.Collect(slices.Chunk(data, pieceBytes))
	packed := make([]bytes.Buffer, len(plain))
	parallel.Ranges(len(plain), func(from, to int) {
		w := flateWriters.Get().(*flate.Writer)
		defer flateWriters.Put(w)
		for i := from; i < to; i++ { // a Buffer takes every write
			w.Reset(&packed[i])
			w.Write(plain[i])
			w.Flush()
		}
	})
	for i := range packed {
		if _, err := packed[i].WriteTo(d.to); err != nil {
			return 0, err
		}
	}
	return len(data), nil
}

// Close ends the stream with an empty stored block that is marked as the last (RFC 1951, section 3.2.4).
func (d deflater) Close() error {
	_, err := d.to.Write([]byte{1, 0, 0, 0xff, 0xff})
	return err
}
