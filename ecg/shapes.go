package ecg

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
)

// shape is a morphology in the making, with the times of its beats.
type shape struct {
	Morphology
	// all are the group's beats, and times those that the median was taken over.
	all, times []int
}

func (a *Analysis) findBeats() {
	shapes, leftOver := a.findShapes()
	if a.removeBlurredSpikes(shapes) {
		shapes, leftOver = a.findShapes()
	}
	for _, sp := range a.spikes {
		a.SpikesMs = append(a.SpikesMs, (sp.fromMs+sp.toMs)/2)
	}
	for _, s := range shapes {
		if !a.measure(&s) {
			leftOver = append(leftOver, s.all...)
			continue
		}
		a.Morphologies = append(a.Morphologies, s.Morphology)
		for _, at := range s.all {
			a.Beats = append(a.Beats, Beat{float64(at), len(a.Morphologies)})
		}
	}
	for _, at := range leftOver {
		a.Beats = append(a.Beats, Beat{TimeMs: float64(at)})
	}
	slices.SortFunc(a.Beats, byTime)
}

func byTime(p, q Beat) int { return cmp.Compare(p.TimeMs, q.TimeMs) }

// findShapes detects the beats, groups them, and takes each group's median over
// the beats that the ends of the recording do not cut.
func (a *Analysis) findShapes() (shapes []shape, leftOver []int) {
	n, leads := a.Clean.Len(), a.timing
	if n <= aloneMs && isQRSAlone(&a.Clean, leads) {
		return []shape{a.newShape([]int{n / 2}, []int{n / 2})}, nil
	}
	sl := slopes(&a.Clean, leads)
	var times, spoilt []int
	for _, at := range detectBeats(sl, minContrast) {
		if a.isSpoilt(at) {
			spoilt = append(spoilt, at)
		} else {
			times = append(times, at)
		}
	}
	groups, leftOver := groupBeats(sl, times)
	if len(groups) == 0 {
		groups, leftOver = groupTachycardia(sl)
	}
	leftOver = append(leftOver, spoilt...)
	room := coreMs
	if n < beforeMs+afterMs {
		room = minQRSMs // a lone beat may be cropped close
	}
	for _, g := range groups {
		whole := slices.DeleteFunc(slices.Clone(g.times), func(at int) bool { return at < room || at >= n-room })
		if len(whole) == 0 {
			leftOver = append(leftOver, g.times...)
			continue
		}
		shapes = append(shapes, a.newShape(g.times, whole))
	}
	return shapes, leftOver
}

// newShape takes each lead's median over the beats that were recorded in it.
func (a *Analysis) newShape(all, times []int) shape {
	s := shape{all: all, times: times}
	s.CentreMs, s.cycleMs = beforeMs, cycle(all)
	working := a.workingLeads()
	var used, variances []float64
	for l, x := range a.Clean {
		var noiseMV float64
		recorded := slices.DeleteFunc(slices.Clone(times), a.gaps[l].spoils)
		if len(recorded) > 0 {
			s.Median[l], noiseMV = medianLead(x, a.gaps[l], recorded)
		}
		if s.Median[l] == nil {
			s.Median[l], s.Unusable[l] = make([]float64, beforeMs+afterMs+1), true
		} else if slices.Contains(working, Lead(l)) {
			used, variances = append(used, float64(len(recorded))), append(variances, noiseMV*noiseMV)
		}
	}
	if len(used) > 0 {
		s.BeatsUsed, s.NoiseMV = int(median(used)), math.Sqrt(stat.Mean(variances, nil))
	}
	return s
}

// measure finds a shape's QRS window, and reports whether it is a QRS at all.
func (a *Analysis) measure(s *shape) bool {
	n, leads, m := a.Clean.Len(), a.workingLeads(), &s.Morphology
	onset, offset := delineate(&m.Median, leads, beforeMs-s.times[len(s.times)-1], beforeMs+n-1-s.times[0], m.cycleMs)
	m.OnsetMs, m.OffsetMs = float64(onset), float64(offset)
	if !a.isQRS(m, len(s.times) == 1 && n < loneMs) {
		return false
	}
	if m.excludeSpike(leads, s.times, a.spikes); m.Paced {
		m.skipLatency(leads)
	}
	return true
}
