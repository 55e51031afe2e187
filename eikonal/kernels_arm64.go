package eikonal

import "github.com/cardiotwin/cardiotwin/internal/simd"

//go:noescape
func lowerCeilingsNEON(ceilings []uint16, w *wave, from int)

//go:noescape
func lowerTicksNEON(ticks, owners, ceilings []uint16, w *wave)

//go:noescape
func toTimesNEON(times []float32, ticks []uint16, correction []float32, tickMs, firstMs float32)

//go:noescape
func passThroughWallNEON(nodes []node, cells []cell, corners []int32, ta float64)

func passThroughWall(nodes []node, cells []cell, corners []int32, ta float64) {
	if simd.Enabled && len(corners) > 0 {
		passThroughWallNEON(nodes, cells, corners, ta)
	} else {
		passThroughWallGo(nodes, cells, corners, ta)
	}
}

func lowerCeilings(ceilings []uint16, w *wave, from int) {
	if simd.Enabled {
		lowerCeilingsNEON(ceilings, w, from)
	} else {
		lowerCeilingsGo(ceilings, w, from)
	}
}

func lowerTicks(ticks, owners, ceilings []uint16, w *wave) {
	if simd.Enabled {
		lowerTicksNEON(ticks, owners, ceilings, w)
	} else {
		lowerTicksGo(ticks, owners, ceilings, w)
	}
}

func toTimes(times []float32, ticks []uint16, correction []float32, tickMs, firstMs float32) {
	if simd.Enabled {
		toTimesNEON(times, ticks, correction, tickMs, firstMs)
	} else {
		toTimesGo(times, ticks, correction, tickMs, firstMs)
	}
}
