package ecg

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// aloneMs is the longest signal that is taken for a QRS alone, as modelling
// pipelines store it: it has no PR or ST segment for the QRS to stand out from.
const aloneMs = 280

// isQRSAlone reports whether a short signal is shaped like one QRS: a few large
// swings that differ among the leads, and that end near where they began.
func isQRSAlone(s *Signal, leads []Lead) bool {
	const mostSwings, mostLeft = 4.5, 0.6
	var path, size, left float64
	for _, l := range leads {
		x := smooth(s[l], 2.5)
		path += floats.Distance(x[1:], x[:len(x)-1], 1)
		size += span(s[l])
		left += math.Abs(x[len(x)-1] - x[0])
	}
	return path > size && path < mostSwings*size && left < mostLeft*size && !inStep(slopes(s, leads))
}

// inStep reports whether all the leads are one signal at different scales, as from a generator.
func inStep(slopes [][]float64) bool {
	for _, x := range slopes[1:] {
		if math.Abs(floats.Dot(x, slopes[0])) < 0.999*floats.Norm(x, 2)*floats.Norm(slopes[0], 2) {
			return false
		}
	}
	return true
}
