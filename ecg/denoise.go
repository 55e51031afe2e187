package ecg

import "gonum.org/v1/gonum/floats"

// denoise returns a beat's leads without the ripple that noise leaves on the PR
// and ST segments, where it would pass for a part of the QRS. Plain smoothing
// would widen the QRS. So the beat is split into bands, and each band is kept
// only at the times when the leads together stand out of its noise. A beat with
// no noise stays as it is. The samples from first to last were recorded.
func denoise(beat *Signal, leads []Lead, first, last int) *Signal {
	// noiseMargin is the power, against the noise's own, up to which a band is dropped.
	const noiseMargin = 10
	first, last = max(first, 0), min(last, beat.Len()-1)
	out, finer := beat.clone(), *beat
	for _, sigma := range []float64{2.5, 5} {
		var band Signal
		power := make([]float64, beat.Len())
		for _, l := range leads {
			coarser := smooth(beat[l], sigma)
			band[l], finer[l] = floats.SubTo(make([]float64, len(coarser)), finer[l], coarser), coarser
			noise := robustSD(band[l][first:last+1]) + 1e-4*coreSize(beat[l])
			for i, v := range band[l] {
				power[i] += v * v / (noise * noise * float64(len(leads)))
			}
		}
		for i, p := range smooth(power, sigma) {
			share := min(1, noiseMargin*noiseMargin/(p*p))
			for _, l := range leads {
				out[l][i] -= share * band[l][i]
			}
		}
	}
	return &out
}
