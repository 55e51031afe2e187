//go:build !amd64 && !arm64

package leadfield

// These are functions, not variables, so that their arguments stay on the stack.

func sweepDown(s *cgState, from, to int, beta *Channels) {
	sweepDownGo(s, from, to, beta)
}

func sweepUp(s *cgState, from, to int, sum *Channels) {
	sweepUpGo(s, from, to, sum)
}

func advance(s *cgState, from, to int, alpha, sum *Channels) {
	advanceGo(s, from, to, alpha, sum)
}

func blend(out *Channels, values []Channels, weights *[3][3]float32, line, layer int) {
	blendGo(out, values, weights, line, layer)
}

func respond(z, rest, response []Channels, amounts *[8]Channels) {
	respondGo(z, rest, response, amounts)
}
