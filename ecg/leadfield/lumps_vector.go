//go:build amd64 || arm64

package leadfield

import "github.com/cardiotwin/cardiotwin/internal/simd"

//go:noescape
func slopeVector(slope *[3]Channels, own *Channels, z []Channels, terms []slopeTerm)

//go:noescape
func crossVector(w []Channels, slopes [][3]Channels, borders []border, factors []float32, isotropic, fibre float32)

func slope(out *[3]Channels, own *Channels, z []Channels, terms []slopeTerm) {
	if simd.Enabled && len(terms) > 0 {
		slopeVector(out, own, z, terms)
	} else {
		slopeGo(out, own, z, terms)
	}
}

func cross(w []Channels, slopes [][3]Channels, borders []border, factors []float32, isotropic, fibre float32) {
	if simd.Enabled && len(borders) > 0 {
		crossVector(w, slopes, borders, factors, isotropic, fibre)
	} else {
		crossGo(w, slopes, borders, factors, isotropic, fibre)
	}
}
