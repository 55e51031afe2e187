//go:build !amd64 && !arm64

package leadfield

var (
	slope = slopeGo
	cross = crossGo
)
