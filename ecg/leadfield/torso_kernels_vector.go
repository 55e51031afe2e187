//go:build amd64 || arm64

package leadfield

import "github.com/cardiotwin/cardiotwin/internal/simd"

//go:noescape
func sweepDownVector(s *cgState, from, to int, beta *Channels)

//go:noescape
func sweepUpVector(s *cgState, from, to int, sum *Channels)

//go:noescape
func advanceVector(s *cgState, from, to int, alpha, sum *Channels)

//go:noescape
func blendVector(out *Channels, values []Channels, weights *[3][3]float32, line, layer int)

//go:noescape
func respondVector(z, rest, response []Channels, amounts *[8]Channels)

func sweepDown(s *cgState, from, to int, beta *Channels) {
	if simd.Enabled {
		sweepDownVector(s, from, to, beta)
	} else {
		sweepDownGo(s, from, to, beta)
	}
}

func sweepUp(s *cgState, from, to int, sum *Channels) {
	if simd.Enabled {
		sweepUpVector(s, from, to, sum)
	} else {
		sweepUpGo(s, from, to, sum)
	}
}

func advance(s *cgState, from, to int, alpha, sum *Channels) {
	if simd.Enabled {
		advanceVector(s, from, to, alpha, sum)
	} else {
		advanceGo(s, from, to, alpha, sum)
	}
}

func blend(out *Channels, values []Channels, weights *[3][3]float32, line, layer int) {
	if simd.Enabled {
		blendVector(out, values, weights, line, layer)
	} else {
		blendGo(out, values, weights, line, layer)
	}
}

func respond(z, rest, response []Channels, amounts *[8]Channels) {
	if simd.Enabled {
		respondVector(z, rest, response, amounts)
	} else {
		respondGo(z, rest, response, amounts)
	}
}
