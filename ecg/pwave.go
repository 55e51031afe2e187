package ecg

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// PWave says whether a P wave comes before a shape of beat, at a steady PR.
type PWave int

// A P wave that is hidden in the T wave before a premature beat counts as none.
const (
	PWaveUnknown PWave = iota
	PWaveYes
	PWaveNo
)

var pWaveNames = []string{"unknown", "yes", "no"}

// String returns "unknown", "yes" or "no".
func (p PWave) String() string {
	if p < 0 || int(p) >= len(pWaveNames) {
		return fmt.Sprintf("PWave(%d)", int(p))
	}
	return pWaveNames[p]
}

// MarshalText writes what String returns.
func (p PWave) MarshalText() ([]byte, error) { return []byte(p.String()), nil }

// UnmarshalText reads what MarshalText writes.
func (p *PWave) UnmarshalText(text []byte) error {
	i := slices.Index(pWaveNames, string(text))
	if i < 0 {
		return fmt.Errorf("%q says nothing of a P wave: use yes, no or unknown", text)
	}
	*p = PWave(i)
	return nil
}

const (
	// The time before a QRS is searched in blocks, whose means are free of most noise.
	blockMs, blocks = 8, 56
	// humpBlocks is half the length of a P wave.
	humpBlocks = 6
	// furthestPMs is the longest time from the top of a P wave to the QRS that it brings.
	furthestPMs = 310
	// mostPBeats are enough to show a P wave.
	mostPBeats = 24
	// minPMV is the least height of a P wave, as the RMS over the leads.
	minPMV = 0.015
	// minPLikeness is the correlation of a steady P wave with those of the other beats.
	minPLikeness = 0.55
)

// prelude holds each lead's blocks before a QRS. The last ends at the onset.
type prelude [][blocks]float64

// tWaveEnds returns the time in Clean at which each beat's T wave ends, or 0 if that is not known.
// It comes before the rhythm is read, so no P wave bounds these T waves yet.
func (a *Analysis) tWaveEnds() []int {
	ends := make([]int, len(a.Beats))
	for number := 1; number <= len(a.Morphologies); number++ {
		if t, err := a.Target(Choice{Morphology: number}); err == nil && t.QTMs > 0 {
			for _, i := range a.beatsOf(number) {
				ends[i] = int(a.onsetOf(a.Beats[i]) + t.QTMs)
			}
		}
	}
	return ends
}

// preludes returns those of a morphology's beats, where they were recorded. Each is
// made level up to the end of the T wave before it. Otherwise the corner at that
// end would pass for a P wave, and the wave's last limb for the start of a true one.
func (a *Analysis) preludes(number int, tWaveEnds []int) (all []prelude) {
	m := &a.Morphologies[number-1]
	for _, i := range a.beatsOf(number) {
		onset := int(a.onsetOf(a.Beats[i]))
		if m.Paced {
			onset -= int(max(0, m.OnsetMs-m.ArtefactMs))
		}
		from := onset - blocks*blockMs
		if onset < 200 || slices.ContainsFunc(a.timing, func(l Lead) bool { return a.gaps[l].count(from, onset) > briefGapMs }) {
			continue
		}
		p, firstClear := make(prelude, len(a.timing)), 0
		if i > 0 {
			firstClear = min((tWaveEnds[i-1]-from)/blockMs, blocks-1)
		}
		for k, l := range a.timing {
			for j := range blocks * blockMs {
				p[k][j/blockMs] += sampleAt(a.Clean[l], from+j) / blockMs
			}
			for j := range firstClear {
				p[k][j] = p[k][firstClear]
			}
		}
		if all = append(all, p); len(all) == mostPBeats {
			break
		}
	}
	return all
}

// medianPrelude levels each prelude at its onset, and takes their median.
func medianPrelude(all []prelude) prelude {
	out, column := make(prelude, len(all[0])), make([]float64, len(all))
	for l := range out {
		for j := range blocks {
			for k, p := range all {
				column[k] = p[l][j] - (p[l][blocks-1]+p[l][blocks-2]+p[l][blocks-3])/3
			}
			slices.Sort(column)
			out[l][j] = sortedQuantile(column, 0.5)
		}
	}
	return out
}

// hump is the height of a wave that goes out to a block and comes back. The foot of a T wave has none.
func (p prelude) hump(at int) float64 {
	var sum float64
	for l := range p {
		x := &p[l]
		top := (x[at-1] + x[at] + x[at+1]) / 3
		sum += (top - x[at-humpBlocks]) * (top - x[min(at+humpBlocks, blocks-1)])
	}
	return math.Sqrt(max(sum, 0) / float64(len(p)))
}

// around returns the leads about a block, end to end, each less its trend.
func (p prelude) around(at int) (wave []float64) {
	for l := range p {
		x := cut(p[l][:], at-humpBlocks-1, at+humpBlocks+2)
		mid := float64(len(x)-1) / 2
		var tilt, norm float64
		for i, v := range x {
			tilt, norm = tilt+v*(float64(i)-mid), norm+(float64(i)-mid)*(float64(i)-mid)
		}
		mean := floats.Sum(x) / float64(len(x))
		for i, v := range x {
			wave = append(wave, v-mean-tilt/norm*(float64(i)-mid))
		}
	}
	return wave
}

func correlation(x, y []float64) float64 {
	return floats.Dot(x, y) / (floats.Norm(x, 2)*floats.Norm(y, 2) + 1e-12)
}

// pWave is a P wave in a median prelude.
type pWave struct {
	top  int
	wave []float64
	prMs float64
}

// findPWave looks for a hump that is the same before each beat, no further than clearMs before the QRS.
func findPWave(all []prelude, clearMs float64) (found pWave, ok bool) {
	p := medianPrelude(all)
	var highest float64
	for at := blocks - 4; float64((blocks-at)*blockMs) <= min(clearMs, furthestPMs); at-- {
		h := p.hump(at)
		// The nearest hump is the P wave, unless it is only a notch on the way up to it.
		if ok && found.top-at > humpBlocks {
			break
		}
		if h > max(minPMV, highest) && h >= p.hump(at-1) && h >= p.hump(at+1) && isSteady(all, at) {
			found, highest, ok = pWave{top: at, wave: p.around(at)}, h, true
		}
	}
	if ok {
		found.prMs = (blocks - p.foot(found.top)) * blockMs
	}
	return found, ok
}

// isSteady reports whether most beats have the wave that the others have at a block.
// The waves of atrial fibrillation come at any time.
func isSteady(all []prelude, at int) bool {
	if len(all) == 1 {
		return true
	}
	waves := make([][]float64, len(all))
	sum := make([]float64, len(all[0].around(at)))
	for k, p := range all {
		waves[k] = p.around(at)
		// Each counts alike, so that one artefact does not outweigh the rest.
		floats.Scale(1/(floats.Norm(waves[k], 2)+1e-12), waves[k])
		floats.Add(sum, waves[k])
	}
	likeness := make([]float64, len(all))
	for k, w := range waves {
		likeness[k] = correlation(w, floats.SubTo(make([]float64, len(w)), sum, w))
	}
	return median(likeness) > minPLikeness
}

// foot returns where the wave with its top at a block begins: the corner at which
// it lies furthest under the chord from its top to a time well before it.
func (p prelude) foot(top int) float64 {
	const chordBlocks = 16
	from := max(0, top-chordBlocks)
	far := make([]float64, top+1)
	for j := from; j <= top; j++ {
		for l := range p {
			far[j] += (p[l][j] - p[l][from]) * (p[l][j] - p[l][from])
		}
		far[j] = math.Sqrt(far[j])
	}
	peak := floats.MaxIdx(far)
	foot, deepest := from, 0.0
	for j := from; j < peak; j++ {
		if d := far[peak]*float64(j-from)/float64(peak-from) - far[j]; d > deepest {
			foot, deepest = j, d
		}
	}
	return float64(foot) + 0.5
}

// seenIn reports whether another shape's beats have this P wave at nearly the same PR, and that PR.
func (w pWave) seenIn(all []prelude) (prMs float64, ok bool) {
	const reach, leastLikeness = 3, 0.7
	p, best := medianPrelude(all), leastLikeness
	for at := w.top - reach; at <= w.top+reach; at++ {
		wave := p.around(at)
		size := floats.Norm(wave, 2) / floats.Norm(w.wave, 2)
		if c := correlation(wave, w.wave); c > best && size > 0.5 && size < 2 {
			best, prMs, ok = c, w.prMs+float64((w.top-at)*blockMs), true
		}
	}
	return prMs, ok
}
