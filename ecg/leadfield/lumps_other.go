//go:build !amd64

package leadfield

var (
	slope = slopeGo
	cross = crossGo
)
