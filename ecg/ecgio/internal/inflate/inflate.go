// Package inflate unpacks compressed data within a limit, so that a small file
// cannot take up a machine's memory.
package inflate

import (
	"errors"
	"fmt"
	"io"
)

// MaxBytes is the most that the compressed parts of one file may unpack to.
const MaxBytes = 128 << 20

var (
	// ErrTooLarge is the error for data that unpacks to more than its limit.
	ErrTooLarge = fmt.Errorf("it inflates to over the limit of %d MB: unpack it, or save it without compression", MaxBytes>>20)
	// ErrDamaged is the error for a stream that ends early or fails its checksum.
	ErrDamaged = errors.New("its compressed data is truncated or damaged: copy it again")
)

// All returns the data of the stream that open makes, if that has at most limit
// bytes. It opens the stream twice, first only to measure it, so that nothing
// is allocated for a stream that is refused.
func All(limit int64, open func() (io.Reader, error)) ([]byte, error) {
	r, err := open()
	if err != nil {
		return nil, ErrDamaged
	}
	size, err := io.Copy(io.Discard, io.LimitReader(r, limit+1))
	if size > limit {
		return nil, ErrTooLarge
	} else if err != nil {
		return nil, ErrDamaged
	}
	data := make([]byte, size)
	if r, err = open(); err == nil {
		_, err = io.ReadFull(r, data)
	}
	if err != nil {
		return nil, ErrDamaged
	}
	return data, nil
}
