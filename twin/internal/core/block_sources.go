package core

import (
	"math"

	"github.com/cardiotwin/cardiotwin/mesh"
)

// NumRegions is the number of ways in which the muscle's strength as a source may vary over the heart.
const NumRegions = 10

var regionNames = [NumRegions]string{
	"RV free wall", "RV anterior against inferior", "RV base against apex", "septum", "LV anterior", "LV lateral", "LV inferior",
	"LV apex", "LV base", "epicardium against endocardium",
}

// regionsAt returns how much a place belongs to each region. All are smooth, and about 1 at most.
func regionsAt(c mesh.Coord) (shares [NumRegions]float32) {
	round := func(rt, halfWidth float64) float32 {
		x := math.Remainder(c.RT-rt, 1) / halfWidth
		return float32(math.Exp(-x * x))
	}
	height, septal := float32(2*c.AB-1), round(5.0/6, 0.15)
	shares[3], shares[9] = septal, float32(2*c.TM-1)/2
	if c.Ventricle == mesh.RV {
		shares[0], shares[1], shares[2] = 1-septal, round(0.55, 0.2)-round(0.1, 0.2), (1-septal)*height
	} else {
		shares[4], shares[5], shares[6] = round(0.58, 0.14), round(0.33, 0.14), round(0.08, 0.14)
		shares[7], shares[8] = max(-height, 0), max(height, 0)
	}
	return shares
}

// newSources returns the block of each region's strength as a source. It stands
// for all that makes one wall show more than the model's in the ECG, and leaves the
// map alone: more or less muscle, fibrosis, trabeculae. Without it a fit has to
// make up for those by moving the waves.
func newSources(m *Model, _ []*Observation) *projectionBlock {
	spread := 0.4
	if LikenessOf(m.Heart) == Own {
		spread /= 2
	}
	var unknowns []Unknown
	for _, name := range regionNames {
		unknowns = append(unknowns, Unknown{Name: name, Unit: "ln", Low: -1.2, High: 1.2, Prior: normal(0, spread)})
	}
	return &projectionBlock{
		Block: newBlock("sources", unknowns...),
		write: func(x []float64, p *Projection) { p.Sources = [NumRegions]float64(x) },
		read:  func(p Projection) []float64 { return p.Sources[:] },
	}
}

// strengths sets the factor of each place, given its shares in the regions and the logarithm of each region's factor.
func strengths(into []float32, shares [][NumRegions]float32, logs *[NumRegions]float64) {
	var r [NumRegions]float32
	for k, x := range logs {
		r[k] = float32(x)
	}
	for n := range shares {
		s := &shares[n] // the compiler would not unroll a loop
		x := s[0]*r[0] + s[1]*r[1] + s[2]*r[2] + s[3]*r[3] + s[4]*r[4] + s[5]*r[5] + s[6]*r[6] + s[7]*r[7] + s[8]*r[8] + s[9]*r[9]
		// This is near enough to the exponential, always positive, and far quicker.
		root := 1 + x/2 + x*x/8
		into[n] = root * root
	}
}
