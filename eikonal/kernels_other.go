//go:build !amd64 && !arm64

package eikonal

var (
	lowerCeilings   = lowerCeilingsGo
	lowerTicks      = lowerTicksGo
	passThroughWall = passThroughWallGo
	toTimes         = toTimesGo
)
