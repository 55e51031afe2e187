package viewer

import (
	"bytes"
	"compress/zlib"
	"math"
)

// packed is a list of 16-bit integers, which unpack in script/data.js reads.
// Each is stored as its difference from the one Stride places before it, since
// neighbours are alike. All the low bytes come first, then the high ones, and
// zlib compresses the whole. JSON writes Bytes in base64.
type packed struct {
	Stride int    `json:"stride"`
	Bytes  []byte `json:"bytes"`
}

func pack(n, stride int, value func(i int) int) packed {
	planes := make([]byte, 2*n)
	for i := range n {
		step := value(i)
		if i >= stride {
			step -= value(i - stride)
		}
		planes[i], planes[n+i] = byte(step), byte(step>>8)
	}
	var out bytes.Buffer
	w := zlib.NewWriter(&out)
	w.Write(planes) // a Buffer cannot fail
	w.Close()
	return packed{stride, out.Bytes()}
}

// levels are numbers rounded to Low + Step × level. The level −1 stands for none.
type levels struct {
	packed
	Low  float64 `json:"low"`
	Step float64 `json:"step"`
}

func newLevels[T float32 | float64](values []T) levels {
	const steps = 2000 // 0.1 ms on a map of 200 ms
	low, high := math.Inf(1), math.Inf(-1)
	for _, v := range values {
		if v := float64(v); finite(v) {
			low, high = min(low, v), max(high, v)
		}
	}
	l := levels{Step: 1}
	if low <= high {
		l.Low, l.Step = low, max(high/steps-low/steps, 1e-9)
	}
	l.packed = pack(len(values), 1, func(i int) int {
		if v := float64(values[i]); finite(v) {
			return int(math.Round((v - l.Low) / l.Step))
		}
		return -1
	})
	return l
}
