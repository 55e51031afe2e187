package core

import (
	"math"

	"github.com/cardiotwin/cardiotwin/ecg"
	"github.com/cardiotwin/cardiotwin/ecg/leadfield"
)

// maxGain bounds a lead's gain, both ways, against the single scale.
const maxGain = 1.5

// The prior on the scale. The torso gives true millivolts, so the scale is near 1.
const (
	usualScale  = 1.2
	scaleSpread = 0.3 // of its logarithm
)

// numGroups counts the gains: one for the limb leads together, then one per chest lead.
const numGroups = 7

func groupOf(lead ecg.Lead) int { return max(0, int(lead-ecg.V1)+1) }

// smoothLoss is SmoothLoss. A group's squared error at gain k is
// yy − 2k·ys + k²·ss, where y is the target and s the simulation, so all
// follows from those three sums.
type smoothLoss struct {
	*Observation
	// folded is the target as the channels see it: ys is its product with them.
	folded [][8]float64
	// The limb leads' ss is ii·I² + 2·cross·I·II + iiii·II².
	ii, cross, iiii float64
	yy              [numGroups]float64
	used            [numGroups]float64 // 1 or 0
	minScale        float64
}

func newSmoothLoss(o *Observation, _ bool) comparer {
	l := &smoothLoss{Observation: o, folded: make([][8]float64, o.Leads.Len()), minScale: 0.05 * o.RMSMV()}
	for _, lead := range o.fitted {
		group := groupOf(lead)
		l.used[group] = 1
		var mix [2]float64
		if group == 0 {
			mix = leadfield.LimbMix[lead]
			l.ii, l.cross, l.iiii = l.ii+mix[0]*mix[0], l.cross+mix[0]*mix[1], l.iiii+mix[1]*mix[1]
		}
		for t, y := range o.Leads[lead] {
			l.yy[group] += y * y
			l.folded[t][0] += mix[0] * y
			l.folded[t][1] += mix[1] * y
			if group > 0 {
				l.folded[t][group+1] = y
			}
		}
	}
	return l
}

func (l *smoothLoss) sums(simulated []leadfield.Channels) (ys, ss [numGroups]float64) {
	var limbYS, limbSS float64
	for t := range simulated {
		one, two, y := float64(simulated[t][0]), float64(simulated[t][1]), &l.folded[t]
		limbYS += y[0]*one + y[1]*two
		limbSS += l.ii*one*one + 2*l.cross*one*two + l.iiii*two*two
	}
	ys[0], ss[0] = limbYS, limbSS
	for c := 2; c < 8; c += 2 {
		var ys0, ss0, ys1, ss1 float64
		for t := range simulated {
			s0, s1, y := float64(simulated[t][c]), float64(simulated[t][c+1]), &l.folded[t]
			ys0, ss0, ys1, ss1 = ys0+y[c]*s0, ss0+s0*s0, ys1+y[c+1]*s1, ss1+s1*s1
		}
		ys[c-1], ss[c-1], ys[c], ss[c] = ys0, ss0*l.used[c-1], ys1, ss1*l.used[c]
	}
	return ys, ss
}

func (l *smoothLoss) compare(simulated, bySample []leadfield.Channels) (float64, Alignment) {
	ys, ss := l.sums(simulated)
	var allYS, allSS float64
	for g := range ys {
		allYS, allSS = allYS+ys[g], allSS+ss[g]
	}
	scale := l.minScale
	if allYS > l.minScale*allSS {
		scale = allYS / allSS
	}
	a := Alignment{Scale: scale}
	var factors [numGroups]float64
	var singleMSE float64
	for g := range factors {
		k := scale
		if ss[g] > 0 {
			k = min(max(ys[g]/ss[g], scale/maxGain), scale*maxGain)
		}
		factors[g] = k
		a.MSE += (l.yy[g] - 2*k*ys[g] + k*k*ss[g]) / l.values
		singleMSE += (l.yy[g] - 2*scale*ys[g] + scale*scale*ss[g]) / l.values
	}
	a.MSE = max(0, a.MSE)
	for lead := range ecg.NumLeads {
		a.Gains[lead] = factors[groupOf(lead)] / scale
	}
	// Part of the error is taken without the gains, so that the fit leans on
	// them only as far as it must. A scale far from 1 is unphysical: a large one
	// would let waves that cancel pass the mesh's own noise off as signal.
	const share = 0.25
	energy, slope := l.misfit((1-share)*a.MSE + share*max(0, singleMSE))
	byPrior, byLogScale := heavyTailed(0, scaleSpread).energy(math.Log(scale / usualScale))
	if bySample == nil {
		return energy + byPrior, a
	}

	slope /= l.values
	byScale := byLogScale / scale
	for g, k := range factors { // only a gain at its bound follows the scale
		byScale += slope * (1 - share) * 2 * (k*ss[g] - ys[g]) * k / scale
	}
	var viaScale float64
	if scale > l.minScale {
		viaScale = byScale / allSS
	}
	var byYS, bySS [numGroups]float64
	for g, k := range factors {
		byYS[g] = -2*slope*((1-share)*k+share*scale) + viaScale
		bySS[g] = (slope*((1-share)*k*k+share*scale*scale) - viaScale*scale) * l.used[g]
	}
	l.spread(bySample, simulated, &byYS, &bySS)
	return energy + byPrior, a
}

// spread turns derivatives by the sums into derivatives by the samples.
func (l *smoothLoss) spread(bySample, simulated []leadfield.Channels, byYS, bySS *[numGroups]float64) {
	for t := range simulated {
		s, y, out := &simulated[t], &l.folded[t], &bySample[t]
		one, two := float64(s[0]), float64(s[1])
		out[0] = float32(byYS[0]*y[0] + 2*bySS[0]*(l.ii*one+l.cross*two))
		out[1] = float32(byYS[0]*y[1] + 2*bySS[0]*(l.cross*one+l.iiii*two))
		for c := 2; c < 8; c++ {
			out[c] = float32(byYS[c-1]*y[c] + 2*bySS[c-1]*float64(s[c]))
		}
	}
}
