package leadfield

import "github.com/cardiotwin/cardiotwin/internal/simd"

//go:noescape
func slopeAVX2(slope *[3]Channels, own *Channels, z []Channels, terms []slopeTerm)

//go:noescape
func crossAVX2(w []Channels, slopes [][3]Channels, borders []border, factors []float32, isotropic, fibre float32)

func slope(out *[3]Channels, own *Channels, z []Channels, terms []slopeTerm) {
	if simd.Enabled && len(terms) > 0 {
		slopeAVX2(out, own, z, terms)
	} else {
		slopeGo(out, own, z, terms)
	}
}

func cross(w []Channels, slopes [][3]Channels, borders []border, factors []float32, isotropic, fibre float32) {
	if simd.Enabled && len(borders) > 0 {
		crossAVX2(w, slopes, borders, factors, isotropic, fibre)
	} else {
		crossGo(w, slopes, borders, factors, isotropic, fibre)
	}
}
