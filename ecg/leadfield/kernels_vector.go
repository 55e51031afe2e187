//go:build amd64 || arm64

package leadfield

import "github.com/cardiotwin/cardiotwin/internal/simd"

//go:noescape
func depositVector(bins []bin, times []float32, weights []Channels, shift float32)

//go:noescape
func collectVector(byTime []float32, bySteps []Channels, times []float32, weights []Channels, shift float32)

//go:noescape
func convolveVector(out, in []Channels, taps []float32)

//go:noescape
func flowVector(w, z []Channels, start []int32, links []link, isotropic, fibre float32)

// vectorPart returns how many of n nodes go to a kernel that takes eight at a time.
func vectorPart(n int) int {
	if !simd.Enabled {
		return 0
	}
	return n &^ 7
}

func deposit(bins []bin, times []float32, weights []Channels, shift float32) {
	n := vectorPart(len(times))
	if n > 0 {
		depositVector(bins, times[:n], weights, shift)
	}
	depositGo(bins, times[n:], weights[n:], shift)
}

func collect(byTime []float32, bySteps []Channels, times []float32, weights []Channels, shift float32) {
	n := vectorPart(len(times))
	if n > 0 {
		collectVector(byTime, bySteps, times[:n], weights, shift)
	}
	collectGo(byTime[n:], bySteps, times[n:], weights[n:], shift)
}

func convolve(out, in []Channels, taps []float32) {
	if simd.Enabled && len(out) > 0 {
		convolveVector(out, in[:len(out)+len(taps)-1], taps)
	} else {
		convolveGo(out, in, taps)
	}
}

func flow(w, z []Channels, start []int32, links []link, isotropic, fibre float32) {
	if simd.Enabled && len(w) > 0 {
		flowVector(w, z, start, links, isotropic, fibre)
	} else {
		flowGo(w, z, start, links, isotropic, fibre)
	}
}
