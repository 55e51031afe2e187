//go:build !amd64 && !arm64

package leadfield

var (
	deposit  = depositGo
	collect  = collectGo
	convolve = convolveGo
	flow     = flowGo
)
