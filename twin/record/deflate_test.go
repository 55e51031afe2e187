package record

import (
	"bytes"
	"compress/flate"
	"io"
	"testing"
)

func TestConcurrentPiecesJoinIntoOneStream(t *testing.T) {
	for _, size := range []int{0, 1, pieceBytes, 2*pieceBytes + 7} {
		plain := make([]byte, size)
		for i := range plain {
			plain[i] = byte(i * i >> 9)
		}
		var stream bytes.Buffer
		d := deflater{&stream}
		if _, err := d.Write(plain); err != nil || d.Close() != nil {
			t.Fatal(err)
		}
		if got, err := io.ReadAll(flate.NewReader(&stream)); err != nil || !bytes.Equal(got, plain) || stream.Len() > 0 {
			t.Errorf("%d bytes come back as %d, with %d left over: %v", size, len(got), stream.Len(), err)
		}
	}
}
