package ecg

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// A notch filter rings after every QRS, which would move the offset. So hum is
// instead fitted as a sinusoid, between the beats, and subtracted everywhere.
const (
	// humBlockS is the length of one fit: short enough to follow a grid that is 0.2 Hz off.
	humBlockS = 0.8
	// minHumS is the shortest signal with enough quiet time to fit.
	minHumS = 0.5
	// minHumMV is the amplitude below which hum is left alone.
	minHumMV = 0.002
)

// removeMains subtracts 50 and 60 Hz hum, or its alias, from each lead that has some.
func removeMains(s *Signal, rateHz float64) {
	if float64(s.Len()) < minHumS*rateHz {
		return
	}
	for _, hz := range []float64{50, 60} {
		alias := math.Abs(hz - rateHz*math.Round(hz/rateHz))
		if alias < 30 {
			continue // it lies among the QRS's own frequencies
		}
		f := newHumFitter(alias/rateHz, min(int(humBlockS*rateHz), s.Len()))
		for _, x := range s {
			f.remove(x)
		}
	}
}

// humFitter fits a sinusoid of one frequency to blocks of one length.
type humFitter struct {
	cos, sin, taper []float64
	lag             int     // about half a period, in samples
	gain            float64 // of the second difference over lag, at this frequency
}

func newHumFitter(cyclesPerSample float64, block int) *humFitter {
	omega := 2 * math.Pi * cyclesPerSample
	f := &humFitter{lag: max(1, int(math.Round(0.5/cyclesPerSample)))}
	f.gain = 1 - math.Cos(omega*float64(f.lag))
	for i := range block {
		sin, cos := math.Sincos(omega * float64(i))
		t := math.Sin(math.Pi * (float64(i) + 0.5) / float64(block))
		f.sin, f.cos, f.taper = append(f.sin, sin), append(f.cos, cos), append(f.taper, t*t)
	}
	return f
}

func (f *humFitter) remove(x []float64) {
	// The second difference keeps the hum, in phase, and drops the slow waves.
	fast := make([]float64, len(x))
	for i := f.lag; i < len(x)-f.lag; i++ {
		fast[i] = (x[i] - (x[i-f.lag]+x[i+f.lag])/2) / f.gain
	}
	block := len(f.taper)
	type sinusoid struct {
		from int
		a, b float64
	}
	var fits []sinusoid
	var amplitudes, rests []float64
	for next := 0; next < len(x)-block/2; next += block / 2 {
		from := min(next, len(x)-block)
		a, b, rest := f.fit(fast[from : from+block])
		fits = append(fits, sinusoid{from, a, b})
		// A block that is a straight line was not recorded, and says nothing of the hum.
		if amplitude := math.Hypot(a, b); amplitude > 1e-9 {
			amplitudes, rests = append(amplitudes, amplitude), append(rests, rest)
		}
	}
	if median(amplitudes) < max(minHumMV, median(rests)) {
		return
	}
	hum, weight := make([]float64, len(x)), make([]float64, len(x))
	for _, s := range fits {
		for i, t := range f.taper {
			hum[s.from+i] += t * (s.a*f.cos[i] + s.b*f.sin[i])
			weight[s.from+i] += t
		}
	}
	floats.Div(hum, weight)
	floats.Sub(x, hum)
}

// fit returns a and b of a·cos + b·sin and the typical residual. It reweights
// (Cauchy) so that the QRS and pacing spikes count for next to nothing.
func (f *humFitter) fit(y []float64) (a, b, rest float64) {
	rest = math.Inf(1)
	for range 4 {
		var cc, ss, cs, yc, ys, sumW, sumR float64
		inverse := 1 / rest
		for i, v := range y {
			c, s := f.cos[i], f.sin[i]
			r := math.Abs(v - a*c - b*s)
			w := f.taper[i] / (1 + r*r*inverse*inverse)
			cc, ss, cs = cc+w*c*c, ss+w*s*s, cs+w*c*s
			yc, ys = yc+w*v*c, ys+w*v*s
			sumW, sumR = sumW+w, sumR+w*r
		}
		// At half the sample rate the sine vanishes; the ridge keeps b at zero there.
		ss += 1e-9 * sumW
		det := cc*ss - cs*cs
		a, b = (yc*ss-ys*cs)/det, (ys*cc-yc*cs)/det
		rest = max(sumR/sumW, 1e-6)
	}
	return a, b, rest
}
