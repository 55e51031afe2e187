package eikonal

import "github.com/cardiotwin/cardiotwin/internal/simd"

//go:noescape
func lowerCeilingsAVX2(ceilings []uint16, w *wave, from int)

//go:noescape
func lowerTicksAVX2(ticks, owners, ceilings []uint16, w *wave)

//go:noescape
func lowerTicksAVX512(ticks, owners, ceilings []uint16, w *wave)

//go:noescape
func toTimesAVX2(times []float32, ticks []uint16, correction []float32, tickMs, firstMs float32)

//go:noescape
func passThroughWallAVX2(nodes []node, cells []cell, corners []int32, ta float64)

//go:noescape
func passThroughWallAVX512(nodes []node, cells []cell, corners []int32, ta float64)

func passThroughWall(nodes []node, cells []cell, corners []int32, ta float64) {
	switch {
	case !simd.Enabled || len(corners) == 0:
		passThroughWallGo(nodes, cells, corners, ta)
	case simd.AVX512:
		passThroughWallAVX512(nodes, cells, corners, ta)
	default:
		passThroughWallAVX2(nodes, cells, corners, ta)
	}
}

func lowerCeilings(ceilings []uint16, w *wave, from int) {
	if simd.Enabled {
		lowerCeilingsAVX2(ceilings, w, from)
	} else {
		lowerCeilingsGo(ceilings, w, from)
	}
}

func lowerTicks(ticks, owners, ceilings []uint16, w *wave) {
	switch {
	case !simd.Enabled:
		lowerTicksGo(ticks, owners, ceilings, w)
	case simd.AVX512:
		lowerTicksAVX512(ticks, owners, ceilings, w)
	default:
		lowerTicksAVX2(ticks, owners, ceilings, w)
	}
}

func toTimes(times []float32, ticks []uint16, correction []float32, tickMs, firstMs float32) {
	if simd.Enabled {
		toTimesAVX2(times, ticks, correction, tickMs, firstMs)
	} else {
		toTimesGo(times, ticks, correction, tickMs, firstMs)
	}
}
