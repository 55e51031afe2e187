package ecgio

import (
	"cmp"
	"fmt"
	"math"
)

// number reads a field that must be a finite number; an empty one is 0.
func number(what, text string) (float64, error) {
	v, ok := parseNumber(cmp.Or(text, "0"))
	if !ok || math.IsNaN(v) {
		return 0, fmt.Errorf("its %s %.20q is not a number: export it again", what, text)
	}
	return v, nil
}

// fields reads many numbers, and keeps the first error.
type fields struct{ err error }

func (f *fields) number(what, text string) float64 {
	v, err := number(what, text)
	f.err = cmp.Or(f.err, err)
	return v
}

// roundRate undoes the rounding of a sample interval that was written with few digits.
func roundRate(hz float64) float64 {
	if math.Abs(hz-math.Round(hz)) < 5e-4*hz {
		return math.Round(hz)
	}
	return hz
}

// signedLE reads a little-endian two's complement integer of 1 to 8 bytes.
func signedLE(b []byte) int64 {
	v := int64(int8(b[len(b)-1]))
	for i := len(b) - 2; i >= 0; i-- {
		v = v<<8 | int64(b[i])
	}
	return v
}

// unpackLE reads signed little-endian integers of a size in bytes.
func unpackLE(data []byte, size int) []float64 {
	x := make([]float64, len(data)/size)
	for i := range x {
		x[i] = float64(signedLE(data[i*size : (i+1)*size]))
	}
	return x
}

// markGaps replaces the count that stands for no sample.
func markGaps(x []float64, gap float64) []float64 {
	for i, v := range x {
		if v == gap {
			x[i] = math.NaN()
		}
	}
	return x
}
